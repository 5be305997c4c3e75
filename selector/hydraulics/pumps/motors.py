"""Induction motors: standard sizes, the supply that a speed implies, and what they give on a drive."""

from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from selector.hydraulics.constants import ROUNDING

_IEC_KW = "0.12 0.18 0.25 0.37 0.55 0.75 1.1 1.5 2.2 3 4 5.5 7.5 11 15 18.5 22 30 37 45 55 75 90 110 132 160 200 250"
_IEC_KW += " 315 355 400 450 500 560 630 710 800 900 1000"
_NEMA_HP = (1 / 4, 1 / 3, 1 / 2, 3 / 4, 1, 1.5, 2, 3, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 75, 100, 125, 150)
SIZES_W = {
    "iec": [round(1000 * float(kw), 6) for kw in _IEC_KW.split()],
    "nema": [745.69987158227 * hp for hp in (*_NEMA_HP, *range(200, 501, 50), 600, 700, 800, 900, 1000, 1250)],
}

# For 2, 4, ... 12 poles.
FULL_LOAD_RPM = {50: (2900, 1450, 960, 720, 575, 480), 60: (3500, 1770, 1170, 870, 690, 575)}
MOST_SLIP = 0.1
SAME_SPEED = 0.03  # motors of the same poles and supply differ by less
MOST_OVERSPEED = 1.2  # on a drive, over the motor's own speed; customary
# What is left of a motor's rating up to each altitude: 3300, 5000, 6600, 8300, 9900 and 11500 ft.
_DERATING = {1006: 1, 1525: 0.97, 2012: 0.94, 2530: 0.90, 3018: 0.86, 3506: 0.82}
HIGHEST_DERATED_M = max(_DERATING)
# Four-pole motors of class IE3 after IEC 60034-30-1, at 50 Hz, below the smallest premium motor.
_SMALL_W, _SMALL_EFFICIENCY = (120, 180, 250, 370, 550, 750), (0.648, 0.699, 0.735, 0.773, 0.808, 0.825)


class Motor(NamedTuple):
    frequency_hz: int
    poles: int
    base_rpm: float  # at full load, directly on its supply

    def output(self, speed_rpm: float) -> float:
        """On a drive it gives its rated torque up to base speed, so P = rating × n/n_base, and its rating above.

        >>> Motor(60, 4, 1760).output(1320), Motor(60, 4, 1760).output(1900)
        (0.75, 1)
        """
        return min(speed_rpm / self.base_rpm, 1)


def next_motor_w(power_w: float, standard: str) -> float | None:
    """Return the smallest standard motor that covers the power, or None above the largest.

    >>> next_motor_w(11200, "iec")
    15000.0
    """
    sizes_w, least_w = SIZES_W[standard], power_w * (1 - ROUNDING)
    return sizes_w[bisect_left(sizes_w, least_w)] if least_w <= sizes_w[-1] else None


def altitude_factor(altitude_m: float) -> float:
    """Thin air cools a motor less. Above `HIGHEST_DERATED_M` this is only the last known figure.

    >>> altitude_factor(800), altitude_factor(1800)
    (1, 0.94)
    """
    return next((factor for up_to_m, factor in _DERATING.items() if altitude_m <= up_to_m), min(_DERATING.values()))


def api610_margin(rated_power_w: float) -> float:
    """Return the motor's least rating over the pump's rated power, after API 610."""
    return 1.25 if rated_power_w < 22e3 else 1.15 if rated_power_w <= 55e3 else 1.10


def synchronous_rpm(frequency_hz: int, poles: int) -> float:
    return 120 * frequency_hz / poles


@lru_cache(maxsize=4096)
def supply(speed_rpm: float, frequency_hz: int | None = None) -> tuple[int, int] | None:
    """Return the frequency and poles of the motor that runs at this speed directly on line, if one does.

    >>> supply(2950), supply(1750), supply(2400)
    ((50, 2), (60, 4), None)
    """
    motors = [
        (abs(speed_rpm - full_load), hertz, poles)
        for hertz, speeds in FULL_LOAD_RPM.items()
        for poles, full_load in zip(range(2, 13, 2), speeds)
        if frequency_hz in (None, hertz) and 1 - MOST_SLIP <= speed_rpm / synchronous_rpm(hertz, poles) <= 1
    ]
    return min(motors)[1:] if motors else None


def is_motor_speed(speed_rpm: float) -> bool:
    """Say whether a nameplate could give this speed: a whole number, near a usual full-load speed."""
    usual_rpm = (rpm for speeds in FULL_LOAD_RPM.values() for rpm in speeds)
    return speed_rpm % 1 == 0 and any(abs(speed_rpm / rpm - 1) < SAME_SPEED for rpm in usual_rpm)


def motor_on_line(speed_rpm: float, frequency_hz: int | None) -> Motor | None:
    found = supply(speed_rpm, frequency_hz)
    return Motor(*found, speed_rpm) if found else None


def motor_on_drive(speed_rpm: float, published_rpm: float, frequency_hz: int | None, standard: str) -> Motor:
    """Return the motor of the published curve if it can reach this speed, and else the supply's slowest that can.

    >>> motor_on_drive(1466, 1760, None, "iec"), motor_on_drive(1466, 1760, 50, "iec")
    (Motor(frequency_hz=60, poles=4, base_rpm=1760), Motor(frequency_hz=50, poles=4, base_rpm=1450))
    """
    own = motor_on_line(published_rpm, frequency_hz)
    if own and (speed_rpm <= MOST_OVERSPEED * own.base_rpm or own.poles == 2):
        return own
    hertz = frequency_hz or (own.frequency_hz if own else 60 if standard == "nema" else 50)
    motors = [Motor(hertz, 2 * pairs, rpm) for pairs, rpm in enumerate(FULL_LOAD_RPM[hertz], 1)]
    return next((motor for motor in reversed(motors) if speed_rpm <= MOST_OVERSPEED * motor.base_rpm), motors[0])


@lru_cache(maxsize=256)
def motor_efficiency(rating_w: float) -> float:
    """Return a premium motor's at full load.

    >>> motor_efficiency(180), round(motor_efficiency(15_000), 2)
    (0.699, 0.93)
    """
    from fluids.pump import CSA_motor_efficiency

    if rating_w < 745:
        return float(np.interp(rating_w, _SMALL_W, _SMALL_EFFICIENCY))
    return float(CSA_motor_efficiency(rating_w, closed=True, poles=4, high_efficiency=True))
