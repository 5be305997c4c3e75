"""Holding equal pumps to a reduced flow: by a delivery valve, by speed, or by a bypass."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from selector.hydraulics.basics import ROUNDING, Batch, Floats, either, nan_is_unknown
from selector.hydraulics.delivered import HEAD_TOLERANCE, Delivered
from selector.hydraulics.displacement import Displacement
from selector.hydraulics.piping import needed_npsha_m
from selector.hydraulics.system import System, settle

CONTROLS = ("throttle", "speed", "bypass")


@dataclass(frozen=True)
class Held(Batch):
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
    curves: Delivered, system: System, total_m3s: float, control: str, npsha_m: Callable[[Floats], Floats]
) -> Held:
    """Run as many of the parallel pumps as draw the least power, with enough NPSH if any number has that."""
    head_m = system.head_at(total_m3s / system.parallel)
    best = np.full((7, len(curves)), np.nan)
    for count in range(system.parallel, 0, -1) if head_m > 0 or control == "throttle" else ():
        flow_m3s = total_m3s / count
        slowed = _slowed(curves, flow_m3s, head_m) if control == "speed" else curves
        points = slowed.at(_ray(slowed, flow_m3s, head_m, control))
        able = (points.head_m >= head_m * (1 - HEAD_TOLERANCE)) & (points.flow_m3s >= flow_m3s * (1 - HEAD_TOLERANCE))
        power_w = points.shaft_power_w * count * system.series
        short = npsha_m(points.flow_m3s * count) < needed_npsha_m(points.npshr_m, curves.conditions.liquid)
        trial = [
            np.full_like(power_w, count),
            slowed.speed_rpm,
            points.flow_m3s,
            points.head_m,
            points.efficiency,
            power_w,
            short,
        ]
        better = np.where(short == best[-1], power_w < best[-2], short < best[-1])
        best = np.where(able & (np.isnan(best[0]) | better), np.array(trial), best)
    return Held(*best)


def _slowed(curves: Delivered, flow_m3s: float, head_m: float) -> Delivered:
    """Never faster than selected, for which the motor is sized. At the lowest speed a valve does the rest."""
    each = np.ones(len(curves))
    slowest_rpm, _ = curves.ratings.speed_limits_rpm()
    speed_rpm = curves.speed_for(each * flow_m3s, each * head_m)
    for _ in range(20):  # a bypass makes up the minimum flow, which itself moves with the speed
        least_m3s = curves.min_flow_m3s * speed_rpm / curves.speed_rpm
        if not (least_m3s > flow_m3s).any():
            break
        speed_rpm = curves.speed_for(np.fmax(least_m3s, flow_m3s), each * head_m)
    return curves.at_speed(speed_rpm.clip(slowest_rpm, curves.speed_rpm))


def _ray(curves: Delivered, flow_m3s: float, head_m: float, control: str) -> Floats:
    each = np.ones(len(curves))
    towards = curves.ray_towards(each * flow_m3s, each * head_m)
    if isinstance(curves, Displacement):  # a valve would only raise its pressure
        return np.where((control != "throttle") & (np.abs(towards - 0.5) <= 0.5 + ROUNDING), towards, np.nan)
    throttled = curves.ray_at_flow(np.fmax(curves.min_flow_m3s, flow_m3s))
    if control != "bypass":
        return throttled
    ray, beyond = settle(curves, System(head_m, 0), either(throttled, towards), each > 0)
    return np.where(beyond > 0, np.nan, np.fmax(np.where(beyond == 0, ray, np.nan), throttled))


def present_value_factor(years: int, interest: float, price_growth: float) -> float:
    """Return today's value of a yearly cost of one, paid at the end of each year.

    >>> round(present_value_factor(10, 0.05, 0.0), 3)
    7.722
    """
    return sum(((1 + price_growth) / (1 + interest)) ** year for year in range(1, years + 1))
