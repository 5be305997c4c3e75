"""Induction motors: standard sizes, and the supply that a speed implies."""

from selector.hydraulics.constants import ROUNDING

_IEC_KW = "0.12 0.18 0.25 0.37 0.55 0.75 1.1 1.5 2.2 3 4 5.5 7.5 11 15 18.5 22 30 37 45 55 75 90 110 132 160 200 250"
_IEC_KW += " 315 355 400 450 500 560 630 710 800 900 1000"
_NEMA_HP = (1 / 4, 1 / 3, 1 / 2, 3 / 4, 1, 1.5, 2, 3, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 75, 100, 125, 150)
SIZES_W = {
    "iec": [round(1000 * float(kw), 6) for kw in _IEC_KW.split()],
    "nema": [745.69987158227 * hp for hp in (*_NEMA_HP, *range(200, 501, 50))],
}

# For 2, 4, ... 12 poles.
FULL_LOAD_RPM = {50: (2900, 1450, 960, 720, 575, 480), 60: (3500, 1770, 1170, 870, 690, 575)}
MOST_SLIP = 0.1


def next_motor_w(power_w: float, standard: str) -> float | None:
    """Return the smallest standard motor that covers the power, or None above the largest.

    >>> next_motor_w(11200, "iec")
    15000.0
    """
    return next((size for size in SIZES_W[standard] if size >= power_w * (1 - ROUNDING)), None)


def api610_margin(rated_power_w: float) -> float:
    """Return the motor's least rating over the pump's rated power, after API 610."""
    return 1.25 if rated_power_w < 22e3 else 1.15 if rated_power_w <= 55e3 else 1.10


def synchronous_rpm(frequency_hz: int, poles: int) -> float:
    return 120 * frequency_hz / poles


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


def base_speed_rpm(speed_rpm: float, frequency_hz: int | None) -> int:
    """Return the full-load speed of the slowest motor that a drive takes to this speed with at most 20 % overspeed."""
    speeds = FULL_LOAD_RPM[frequency_hz] if frequency_hz else FULL_LOAD_RPM[50]
    return min((rpm for rpm in speeds if 1.2 * rpm >= speed_rpm), default=speeds[0])
