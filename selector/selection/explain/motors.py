"""The motor of each pump: its poles and supply, and a rating that covers the pump in every condition."""

from collections.abc import Sequence
from math import isnan
from typing import NamedTuple

import numpy as np

from selector.hydraulics.arrays import Floats, known, nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps import motors
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.motors import Motor
from selector.hydraulics.pumps.performance import non_overloading_power_w
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.fitted import FittedPumps
from selector.selection.result import FITTED, INSTALLED, SIZED


class SizedMotor(NamedTuple):
    """The fields are those of a `RunningPump`."""

    highest_power_w: float | None
    motor_output_w: float | None
    motor_power_w: float | None
    motor_basis: str | None
    fitted_motor_power_w: float | None
    motor_speed_rpm: float | None = None
    motor_frequency_hz: int | None = None
    motor_poles: int | None = None
    frequency_hz: int | None = None
    poles: int | None = None


class _Demand(NamedTuple):
    """Of one pump in one condition."""

    speed_rpm: float
    highest_w: float  # on its curve
    needed_w: float


@nan_is_unknown
def size_motors(pumps: FittedPumps) -> list[tuple[SizedMotor, ...]]:
    """Return, for each condition, each pump's one motor as it stands there."""
    demands = zip(*map(_demands, pumps.conditions))
    published_rpm, fitted_w = pumps.curves.ratings.speed_rpm.tolist(), _fitted_w(pumps).tolist()
    return list(zip(*(_sized(pumps, *each) for each in zip(demands, published_rpm, fitted_w))))


def _demands(pumps: FittedPumps) -> list[_Demand]:
    """Cover the non-overloading power, which is the highest on the curve; after API 610, the actual with a margin."""
    actual_w = np.fmax(pumps.points.shaft_power_w, pumps.points.curve_power_w)
    highest_w = np.fmax(actual_w, non_overloading_power_w(pumps.shapes))
    # Without the power at the operating point, the highest that is published elsewhere may not be the highest.
    needed_w = np.where(np.isnan(actual_w), np.nan, highest_w).tolist()
    if pumps.request.rules == "api610" and isinstance(pumps.curves, Rotodynamic):
        needed_w = [power_w * motors.api610_margin(power_w) for power_w in actual_w.tolist()]
    return list(map(_Demand, pumps.curves.speed_rpm.tolist(), highest_w.tolist(), needed_w))


def _fitted_w(pumps: FittedPumps) -> Floats:
    """The maker's motor is that of the next larger published impeller, with its published stages."""
    curves, ratings = pumps.curves, pumps.curves.ratings
    fitted_w = ratings.impellers.motor_power_w[curves.large if isinstance(curves, Rotodynamic) else ratings.last]
    return np.where(ratings.stages == ratings.published_stages, fitted_w, np.nan)


def _sized(pumps: FittedPumps, demands: Sequence[_Demand], published_rpm: float, fitted_w: float) -> list[SizedMotor]:
    request, fastest_rpm = pumps.request, max(each.speed_rpm for each in demands)
    motor, on_line = _motor(pumps, fastest_rpm, published_rpm)
    derated = motors.altitude_factor(request.altitude_m)
    outputs = [derated * (motor.output(each.speed_rpm) if motor and not on_line else 1) for each in demands]
    needs_w = [(each.highest_w if isnan(each.needed_w) else each.needed_w) / out for each, out in zip(demands, outputs)]
    needed_w = np.nan if isnan(demands[0].needed_w) else max(each for each in needs_w if not isnan(each))
    own_speed = abs((motor.base_rpm if motor else fastest_rpm) / published_rpm - 1) < motors.SAME_SPEED
    fitted = known(fitted_w) if own_speed else None
    rating_w: float | None
    if request.motor_power_w:
        rating_w, basis = request.motor_power_w, INSTALLED
    elif fitted and not (request.rules and needed_w > fitted * (1 + ROUNDING)):
        rating_w, basis = fitted, FITTED
    else:
        rating_w, basis = motors.next_motor_w(needed_w, request.motor), SIZED
    same = rating_w, basis if rating_w else None, fitted
    found = [
        SizedMotor(known(each.highest_w), rating_w and rating_w * out, *same) for each, out in zip(demands, outputs)
    ]
    if motor is None:
        return found
    hertz, poles = motor.frequency_hz or None, motor.poles or None
    plate = float(motor.base_rpm), hertz, poles, hertz if on_line else None, poles if on_line else None
    return [SizedMotor(*each[:5], *plate) for each in found]


def _motor(pumps: FittedPumps, speed_rpm: float, published_rpm: float) -> tuple[Motor | None, bool]:
    """Return None for a pump with a gear. Also say whether it runs directly on line."""
    request, scaled = pumps.request, abs(speed_rpm / published_rpm - 1) > 1e-6
    driven = pumps.variable_speed or (pumps.on_drive and scaled)
    if base_rpm := request.motor_speed_rpm:
        installed = Motor(*motors.supply(base_rpm, request.frequency_hz) or (0, 0), base_rpm)
        return installed, not driven and abs(speed_rpm / base_rpm - 1) < motors.SAME_SPEED
    # NEMA motors are made for 60 Hz, so a speed that only a 50 Hz motor has is a drive's.
    hertz = request.frequency_hz or (60 if scaled and request.motor == "nema" else None)
    may_be_direct = not driven and (not scaled or motors.is_motor_speed(speed_rpm))
    if may_be_direct and (direct := motors.motor_on_line(speed_rpm, hertz)):
        return direct, True
    geared = isinstance(pumps.curves, Displacement) and not (request.vfd or pumps.on_drive)
    if geared or not (driven or scaled):
        return None, False
    return motors.motor_on_drive(speed_rpm, published_rpm, request.frequency_hz, request.motor), False
