"""Holding equal pumps to a reduced flow: by a delivery valve, by speed, or by a bypass."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from selector.hydraulics.arrays import Batch, Flags, Floats, either, nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance, Points
from selector.hydraulics.systems.system_curve import SystemCurve, operating_ray

CONTROLS = ("throttle", "speed", "bypass")
NpshShort = Callable[[Floats, Points], Flags]  # says where these points lack NPSH, at these total flows


@dataclass(frozen=True)
class PartLoad(Batch):
    """NaN where the method cannot give the flow within the published curve. Flow and head are one pump's."""

    running: Floats  # how many pumps in parallel
    speed_rpm: Floats
    flow_m3s: Floats  # with what a bypass returns
    head_m: Floats  # with what a valve takes
    efficiency: Floats
    shaft_power_w: Floats  # of all pumps
    input_power_w: Floats  # of all pumps, where it is published
    npsh_short: Floats  # 1 where the margin is too small


@nan_is_unknown
def hold(curves: Performance, system: SystemCurve, total_m3s: float, control: str, npsh_short: NpshShort) -> PartLoad:
    """Run as many of the parallel pumps as draw the least power, with enough NPSH if any number has that."""
    best = PartLoad(*np.full((8, len(curves)), np.nan))
    for count in range(system.parallel, 0, -1):
        flow_m3s, running = total_m3s / count, system.shared_by(count, system.series)
        head_m = running.head_at(flow_m3s)
        slowed = _slowed(curves, flow_m3s, head_m) if control == "speed" else curves
        points = slowed.at(_ray(slowed, flow_m3s, running, control))
        able = (points.head_m >= head_m * (1 - HEAD_TOLERANCE)) & (points.flow_m3s >= flow_m3s * (1 - HEAD_TOLERANCE))
        shaft_w, input_w = (each * count * system.series for each in (points.shaft_power_w, points.input_power_w))
        short = npsh_short(points.flow_m3s * count, points)
        point = slowed.speed_rpm, points.flow_m3s, points.head_m, points.efficiency
        held = PartLoad(np.full(len(curves), float(count)), *point, shaft_w, input_w, short.astype(float))
        less = either(held.shaft_power_w, held.input_power_w) < either(best.shaft_power_w, best.input_power_w)
        better = able & (np.isnan(best.running) | np.where(short == best.npsh_short, less, short < best.npsh_short))
        best = PartLoad(*np.where(better, list(vars(held).values()), list(vars(best).values())))
    return best


def _slowed(curves: Performance, flow_m3s: float, head_m: float) -> Performance:
    """Never faster than selected, for which the motor is sized. At the lowest speed a valve does the rest."""
    each = np.ones(len(curves))
    slowest_rpm, _ = curves.ratings.speed_limits_rpm()
    speed_rpm, moving = curves.speed_for(each * flow_m3s, each * head_m), each > 0
    for _ in range(20):  # a bypass makes up the minimum flow, which itself moves with the speed
        least_m3s = curves.min_flow_m3s * speed_rpm / curves.speed_rpm
        if not len(low := np.flatnonzero((least_m3s > flow_m3s) & moving)):
            break
        faster_rpm = curves.take(low).speed_for(least_m3s[low], each[low] * head_m)
        moving[low], speed_rpm[low] = np.abs(faster_rpm / speed_rpm[low] - 1) > ROUNDING, faster_rpm
    if not isinstance(curves, Displacement):  # on a system that needs little head, a valve keeps it on its curve
        speed_rpm = np.fmax(
            speed_rpm, curves.speed_rpm * flow_m3s / curves.flow_and_head(curves.last_ray)[0] * (1 + 1e-6)
        )
    return curves.at_speed(speed_rpm.clip(slowest_rpm, curves.speed_rpm))


def _ray(curves: Performance, flow_m3s: float, system: SystemCurve, control: str) -> Floats:
    each, head_m = np.ones(len(curves)), system.head_at(flow_m3s)
    towards = curves.ray_towards(each * flow_m3s, each * head_m)
    if isinstance(curves, Displacement):  # a valve would only raise its pressure
        return np.where((control != "throttle") & (np.abs(towards - 0.5) <= 0.5 + ROUNDING), towards, np.nan)
    least_m3s = np.fmax(curves.min_flow_m3s, flow_m3s)
    if control == "speed":  # as a rule the speed has put it there already
        ray = towards.clip(curves.first_ray, curves.last_ray)
        if len(off := np.flatnonzero(~(np.abs(curves.flow_and_head(ray)[0] / least_m3s - 1) < ROUNDING))):
            ray[off] = curves.take(off).ray_at_flow(least_m3s[off])
        return ray
    throttled = curves.ray_at_flow(least_m3s)
    if control != "bypass":
        return throttled
    header_m = replace(system, own_loss_m=None).head_at(flow_m3s)  # the bypass leaves from the common header
    bypassed = SystemCurve(header_m, 0, own_loss_m=system.own_loss_m)
    ray, beyond = operating_ray(curves, bypassed, either(throttled, towards), each > 0)
    return np.where(beyond > 0, np.nan, np.fmax(np.where(beyond == 0, ray, np.nan), throttled))
