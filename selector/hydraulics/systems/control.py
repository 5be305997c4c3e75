"""Holding equal pumps to a reduced flow: by a delivery valve, by speed, or by a bypass."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from selector.hydraulics.arrays import Batch, Flags, Floats, either, nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance, Points
from selector.hydraulics.systems.system_curve import SystemCurve, operating_ray

CONTROLS = ("throttle", "speed", "bypass")
NpshShort = Callable[[Floats, Points], Flags]  # says where these points lack NPSH, at these total flows


@dataclass(frozen=True, eq=False, repr=False)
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
def hold(
    curves: Performance, system: SystemCurve, totals_m3s: Sequence[float], control: str, npsh_short: NpshShort
) -> list[PartLoad]:
    """At each total flow, run as many of the parallel pumps as draw the least power; with enough NPSH if any have that.

    Every number of pumps at every flow is worked at once, as on a few pumps a call costs more than its arithmetic.
    """
    counts, totals, size = np.arange(system.parallel, 0, -1), np.array(totals_m3s), len(curves)
    sharing = [(system.shared_by(count, system.series), totals / count) for count in counts.tolist()]
    each_m3s = np.repeat([flows for _, flows in sharing], size)
    head_m = np.repeat([running.head_m(flows) for running, flows in sharing], size)
    running = np.repeat(counts.astype(float), len(totals) * size)
    curves = curves.take(np.tile(np.arange(size), len(counts) * len(totals)))
    slowed = _slowed(curves, each_m3s, head_m) if control == "speed" else curves
    points = slowed.at(_ray(slowed, each_m3s, head_m, system, control))
    able = (points.head_m >= head_m * (1 - HEAD_TOLERANCE)) & (points.flow_m3s >= each_m3s * (1 - HEAD_TOLERANCE))
    powers_w = (each * running * system.series for each in (points.shaft_power_w, points.input_power_w))
    point = slowed.speed_rpm, points.flow_m3s, points.head_m, points.efficiency
    figures = np.array([running, *point, *powers_w, npsh_short(points.flow_m3s * running, points)])

    best = np.full((len(figures), len(totals) * size), np.nan)
    for own, own_able in zip(np.split(figures, len(counts), axis=1), np.split(able, len(counts))):
        this, other = PartLoad(*own), PartLoad(*best)
        less = either(this.shaft_power_w, this.input_power_w) < either(other.shaft_power_w, other.input_power_w)
        better = np.where(this.npsh_short == other.npsh_short, less, this.npsh_short < other.npsh_short)
        best = np.where(own_able & (np.isnan(other.running) | better), own, best)
    return [PartLoad(*own) for own in np.split(best, len(totals), axis=1)]


def _slowed(curves: Performance, flow_m3s: Floats, head_m: Floats) -> Performance:
    """Never faster than selected, for which the motor is sized. At the lowest speed a valve does the rest."""
    slowest_rpm, _ = curves.ratings.speed_limits_rpm()
    speed_rpm, moving = curves.speed_for(flow_m3s, head_m), np.ones(len(curves), bool)
    for _ in range(20):  # a bypass makes up the minimum flow, which itself moves with the speed
        least_m3s = curves.min_flow_m3s * speed_rpm / curves.speed_rpm
        if not len(low := np.flatnonzero((least_m3s > flow_m3s) & moving)):
            break
        faster_rpm = curves.take(low).speed_for(least_m3s[low], head_m[low])
        moving[low], speed_rpm[low] = np.abs(faster_rpm / speed_rpm[low] - 1) > ROUNDING, faster_rpm
    if not isinstance(curves, Displacement):  # on a system that needs little head, a valve keeps it on its curve
        speed_rpm = np.fmax(
            speed_rpm, curves.speed_rpm * flow_m3s / curves.flow_and_head(curves.last_ray)[0] * (1 + 1e-6)
        )
    return curves.at_speed(speed_rpm.clip(slowest_rpm, curves.speed_rpm))


def _ray(curves: Performance, flow_m3s: Floats, head_m: Floats, system: SystemCurve, control: str) -> Floats:
    towards = curves.ray_towards(flow_m3s, head_m)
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
    # The bypass leaves from the common header, so only the loss in a pump's own lines grows with its flow.
    own_lines, header_m = SystemCurve(0, 0, own_loss_m=system.own_loss_m), head_m - system.own_m(flow_m3s)
    thorough = np.ones(len(curves), bool)
    ray, beyond = operating_ray(curves, own_lines, either(throttled, towards), thorough, raised_m=header_m)
    return np.where(beyond > 0, np.nan, np.fmax(np.where(beyond == 0, ray, np.nan), throttled))
