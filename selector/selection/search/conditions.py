"""Pumps that were fitted to the rated point, in the further conditions."""

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance
from selector.hydraulics.systems.system_curve import operating_ray
from selector.selection.fitted import FittedPumps
from selector.selection.request import PumpDuty, Request
from selector.selection.rules import judged
from selector.selection.rules.rule import SLIGHT

_END_MARGIN = 1.001


def head_to_reach_m(curves: Performance, duty: PumpDuty) -> Floats:
    """Return the duty's head; or more, if that is what keeps the duty's flow within the published curve."""
    if isinstance(curves, Displacement):
        return duty.arrays(len(curves))[1]
    last_m3s, last_m = curves.flow_and_head(curves.last_ray)
    return np.fmax(duty.head_m, np.fmax(last_m, 1e-9) * (duty.flow_m3s / last_m3s) ** 2 * _END_MARGIN)


def speed_to_reach_rpm(curves: Performance, duty: PumpDuty) -> Floats:
    for _ in range(3 if curves.scaling.liquid.viscous else 1):  # there the curve's end moves with the speed
        speed_rpm = curves.speed_for(np.full(len(curves), duty.flow_m3s), head_to_reach_m(curves, duty))
        curves = curves.at_speed(speed_rpm.clip(*curves.ratings.speed_limits_rpm()))
    return curves.speed_rpm


def in_condition(rated: FittedPumps, condition: Request) -> FittedPumps:
    """A stated flow is held by the drive, and else by a valve. Without one, the pump runs where the curves cross."""
    duty, curves = condition.duty_of_each(rated.parallel, rated.series), rated.curves.on(condition.scaling)
    if condition.sets_flow and condition.vfd:
        curves = curves.at_speed(speed_to_reach_rpm(curves, duty))
    guess = curves.ray_towards(rated.points.flow_m3s, duty.system.head_m(np.nan_to_num(rated.points.flow_m3s)))
    ray, beyond = operating_ray(curves, duty.system, curves.last_ray, np.ones(len(curves), bool), guess=guess)
    shortfall = np.abs(beyond)
    if condition.sets_flow:
        flow_m3s, head_m = duty.arrays(len(curves))
        if isinstance(curves, Displacement):  # a valve would only raise its pressure
            reaches = (beyond == 0) & (curves.flow_and_head(ray)[0] >= flow_m3s * (1 - HEAD_TOLERANCE))
        else:
            held = curves.ray_at_flow(flow_m3s)
            reaches = curves.flow_and_head(held)[1] >= head_m - np.abs(head_m) * HEAD_TOLERANCE * (1 + 1e-6)
            ray, beyond = np.where(reaches, held, ray), np.where(reaches, 0, beyond)
        shortfall = np.zeros(len(curves))
        if len(slow := curves.take(rows := np.flatnonzero(~reaches))):
            too_slow = slow.speed_for(flow_m3s[rows], head_to_reach_m(slow, duty)) / slow.speed_rpm - 1
            shortfall[rows] = np.fmax(np.abs(too_slow), SLIGHT)
    points = curves.at(ray).only(beyond == 0)
    group = points.flow_m3s * duty.system.parallel, duty.system.parallel, rated.series
    drive = rated.variable_speed, None, rated.on_drive
    return judged(FittedPumps(condition, curves, points, *group, *drive, shortfall=shortfall))
