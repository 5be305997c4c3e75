"""The motor of each pump: its poles and supply, and a rating that covers the pump at its speed."""

from typing import NamedTuple

import numpy as np

from selector.hydraulics.arrays import known, nan_is_unknown
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.motors import api610_margin, is_motor_speed, motor_on_drive, motor_on_line, next_motor_w
from selector.hydraulics.pumps.performance import Points
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.fitted import FittedPumps

_TELLING_EFFICIENCY = 0.1  # of the best; below it, a tiny error in efficiency would make a huge one in power


class SizedMotor(NamedTuple):
    """The fields are those of a `RunningPump`."""

    highest_power_w: float | None = None
    motor_power_w: float | None = None
    motor_output_w: float | None = None
    motor_speed_rpm: float | None = None
    motor_frequency_hz: int | None = None
    motor_poles: int | None = None
    frequency_hz: int | None = None
    poles: int | None = None


@nan_is_unknown
def size_motors(pumps: FittedPumps, shapes: Points) -> list[SizedMotor]:
    """Cover the non-overloading power, which is the highest on the curve; after API 610, the rated with a margin."""
    telling = shapes.efficiency >= _TELLING_EFFICIENCY * np.fmax.reduce(shapes.efficiency, axis=1, keepdims=True)
    along_w = np.fmax(np.where(telling, shapes.shaft_power_w, np.nan), shapes.curve_power_w)
    rated_w = np.fmax(pumps.points.shaft_power_w, pumps.points.curve_power_w)
    highest_w = np.fmax(rated_w, np.fmax.reduce(along_w, axis=1))
    # Without the power at the operating point, the highest that is published elsewhere may not be the highest.
    needed_w = np.where(np.isnan(rated_w), np.nan, highest_w).tolist()
    if pumps.request.api610 and isinstance(pumps.curves, Rotodynamic):
        needed_w = [power_w * api610_margin(power_w) for power_w in rated_w.tolist()]
    speeds_rpm = pumps.curves.speed_rpm.tolist(), pumps.curves.ratings.speed_rpm.tolist()
    return [_sized(pumps, *each) for each in zip(highest_w.tolist(), needed_w, *speeds_rpm)]


def _sized(pumps: FittedPumps, highest_w: float, needed_w: float, speed_rpm: float, published_rpm: float) -> SizedMotor:
    request, scaled = pumps.request, abs(speed_rpm / published_rpm - 1) > 1e-6
    driven = pumps.variable_speed or (pumps.on_drive and scaled)
    # NEMA motors are made for 60 Hz, so a speed that only a 50 Hz motor has is a drive's.
    hertz = request.frequency_hz or (60 if scaled and request.motor == "nema" else None)
    motor = on_line = None if driven or (scaled and not is_motor_speed(speed_rpm)) else motor_on_line(speed_rpm, hertz)
    geared = isinstance(pumps.curves, Displacement) and not (request.vfd or pumps.on_drive)
    if not on_line and not geared and (driven or scaled):
        motor = motor_on_drive(speed_rpm, published_rpm, request.frequency_hz, request.motor)
    output = motor.output(speed_rpm) if motor else 1
    rating_w = next_motor_w(needed_w / output, request.motor)
    powers_w = known(highest_w), rating_w, rating_w and rating_w * output
    if motor is None:
        return SizedMotor(*powers_w)
    direct = on_line[:2] if on_line else (None, None)
    return SizedMotor(*powers_w, float(motor.base_rpm), motor.frequency_hz, motor.poles, *direct)
