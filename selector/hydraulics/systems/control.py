"""Holding equal pumps to a reduced flow: by a delivery valve, by speed, or by a bypass."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from selector.hydraulics.arrays import Batch, Floats, either, nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.npsh import needed_npsha_m
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance
from selector.hydraulics.systems.system_curve import SystemCurve, operating_ray

CONTROLS = ("throttle", "speed", "bypass")


@dataclass(frozen=True)
class PartLoad(Batch):
    """NaN where the method cannot give the flow within the published curve. Flow and head are one pump's."""

    running: Floats  # how many pumps in parallel
    speed_rpm: Floats
    flow_m3s: Floats  # with what a bypass returns
    head_m: Floats  # with what a valve takes
    efficiency: Floats
    shaft_power_w: Floats  # of all pumps
    npsh_short: Floats  # 1 where the margin is too small


@nan_is_unknown
def hold(
    curves: Performance, system: SystemCurve, total_m3s: float, control: str, npsha_m: Callable[[Floats], Floats]
) -> PartLoad:
    """Run as many of the parallel pumps as draw the least power, with enough NPSH if any number has that."""
    head_m = system.head_at(total_m3s / system.parallel)
    best = PartLoad(*np.full((7, len(curves)), np.nan))
    for count in range(system.parallel, 0, -1):
        flow_m3s = total_m3s / count
        slowed = _slowed(curves, flow_m3s, head_m) if control == "speed" else curves
        points = slowed.at(_ray(slowed, flow_m3s, head_m, control))
        able = (points.head_m >= head_m * (1 - HEAD_TOLERANCE)) & (points.flow_m3s >= flow_m3s * (1 - HEAD_TOLERANCE))
        power_w = points.shaft_power_w * count * system.series
        short = npsha_m(points.flow_m3s * count) < needed_npsha_m(points.npshr_m, curves.scaling.liquid)
        running = np.full_like(power_w, count)
        figures = running, slowed.speed_rpm, points.flow_m3s, points.head_m, points.efficiency, power_w, short
        better = np.where(short == best.npsh_short, power_w < best.shaft_power_w, short < best.npsh_short)
        best = PartLoad(*np.where(able & (np.isnan(best.running) | better), figures, list(vars(best).values())))
    return best


def _slowed(curves: Performance, flow_m3s: float, head_m: float) -> Performance:
    """Never faster than selected, for which the motor is sized. At the lowest speed a valve does the rest."""
    each = np.ones(len(curves))
    slowest_rpm, _ = curves.ratings.speed_limits_rpm()
    speed_rpm = curves.speed_for(each * flow_m3s, each * head_m)
    for _ in range(20):  # a bypass makes up the minimum flow, which itself moves with the speed
        least_m3s = curves.min_flow_m3s * speed_rpm / curves.speed_rpm
        if not (least_m3s > flow_m3s).any():
            break
        speed_rpm = curves.speed_for(np.fmax(least_m3s, flow_m3s), each * head_m)
    if not isinstance(curves, Displacement):  # on a system that needs little head, a valve keeps it on its curve
        speed_rpm = np.fmax(
            speed_rpm, curves.speed_rpm * flow_m3s / curves.flow_and_head(curves.last_ray)[0] * (1 + 1e-6)
        )
    return curves.at_speed(speed_rpm.clip(slowest_rpm, curves.speed_rpm))


def _ray(curves: Performance, flow_m3s: float, head_m: float, control: str) -> Floats:
    each = np.ones(len(curves))
    towards = curves.ray_towards(each * flow_m3s, each * head_m)
    if isinstance(curves, Displacement):  # a valve would only raise its pressure
        return np.where((control != "throttle") & (np.abs(towards - 0.5) <= 0.5 + ROUNDING), towards, np.nan)
    throttled = curves.ray_at_flow(np.fmax(curves.min_flow_m3s, flow_m3s))
    if control != "bypass":
        return throttled
    ray, beyond = operating_ray(curves, SystemCurve(head_m, 0), either(throttled, towards), each > 0)
    return np.where(beyond > 0, np.nan, np.fmax(np.where(beyond == 0, ray, np.nan), throttled))
