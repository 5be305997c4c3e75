"""The most merit that each rating could have, from its stored bounds alone. A search fits only those that could lead.

Merit is the efficiency at the operating point; or, ranked by energy, minus the logarithm of the yearly kWh.
"""

from dataclasses import replace

import numpy as np

from selector.catalog.envelope import Bounds, Envelope, Window
from selector.hydraulics.arrays import Floats, nan_is_unknown
from selector.hydraulics.laws import viscosity
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.trim import FLOW_EXPONENT_RANGE
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE
from selector.selection.request import PumpDuty, Request
from selector.selection.search.least_input import LeastInput, Range
from selector.selection.search.reach import Reach, reaches
from selector.selection.search.shortlist import liquid_window

_SHARES = np.linspace(0.005, 1, 200)
_LOW, _HIGH = 1 - 1.01 * HEAD_TOLERANCE, 1 + 1.01 * HEAD_TOLERANCE


@nan_is_unknown
def ceilings(bounds: Bounds, envelope: Envelope, request: Request, duty: PumpDuty) -> Floats:
    """A displacement pump has no ceiling, and a rating that cannot come near the duty after all has -inf."""
    window, found = liquid_window(request, duty, envelope.slack), np.where(bounds.displacement, np.inf, -np.inf)
    for rows, reach, possible in reaches(bounds, envelope, request, duty, window):
        if request.rank == "energy":
            merit = -np.log(_least_kwh(reach))
        else:
            merit = reach.top_efficiency(reach.largest_trim()) * reach.share_of_top(*_parabolas(duty, window))
        found[rows] = np.maximum(found[rows], np.where(possible, np.fmin(merit, np.inf), -np.inf))
    return found


def _parabolas(duty: PumpDuty, window: Window) -> tuple[float, float]:
    """Return the least and most H/Q² of an operating point. On a flat system, a head just short loses much flow."""
    flow_m3s = window.most_flow_m3s * _SHARES
    head_m = np.maximum(duty.system.head_m(flow_m3s), 0)
    first = max(int(np.argmax((flow_m3s >= window.least_flow_m3s) | (head_m >= duty.head_m * _LOW**2))) - 1, 0)
    steepness = head_m[first:] / flow_m3s[first:] ** 2
    return _LOW * steepness.min(), _HIGH * steepness.max()


def _least_kwh(reach: Reach) -> Floats:
    """Whatever the control, some of the pumps give each load's flow at the system's head, or more of both."""
    b, request, duty, profile = reach.bounds, reach.request, reach.duty, reach.request.load_profile
    assert profile
    driven, viscous = request.vfd or bool(request.drive_hz), request.liquid.viscous
    slowed = profile.control == "speed" or (driven and not profile.control)
    most_trim, rated_size = reach.largest_trim(), reach.least_size(duty.flow_m3s, duty.head_m * _LOW)
    top, least_trim = reach.top_efficiency(most_trim), np.maximum(rated_size / reach.fastest, b.smallest_size)

    # The outlines do not hold a law's curves, but its flows are no less than this share of the published ones.
    by_law = (b.least_cut < 1) & (least_trim == b.smallest_size) & (not request.vfd)
    least_trim = np.where(request.vfd, 1, least_trim * np.where(by_law, b.least_cut ** FLOW_EXPONENT_RANGE[1], 1))
    rated_size = np.maximum(np.where(by_law, 0, rated_size), least_trim * reach.slowest)
    least_size = least_trim * np.minimum(b.lowest_rpm / b.speed_rpm, reach.slowest) if slowed else rated_size
    scale = np.where(by_law | viscous, 0, b.least_gain * request.scaling.head_ratio * request.liquid.relative_density)
    idle_w, slope, spread = b.idle_w * scale / top, b.power_slope * scale / top, b.high_shut_off_m / b.low_shut_off_m
    if slowed and viscous:
        factors = reach.factors._replace(least_flow=viscosity.LEAST_FLOW_FACTOR, least_head=viscosity.LEAST_HEAD_FACTOR)
        reach = replace(reach, factors=factors)

    def least_w(flow_m3s: float, head_m: float) -> Floats:
        """Of one pump."""
        needed = reach.least_size(flow_m3s, head_m)
        size = np.maximum(least_size, np.where(by_law, 0, needed))
        farthest_m3s, steepness = flow_m3s / reach.factors.least_flow / size * np.sqrt(spread), head_m / flow_m3s**2
        efficiency = top * reach.share_of_top(steepness, steepness, farthest_m3s)
        shaft_w = hydraulic_power_w(flow_m3s, head_m, request.liquid.density_kgm3) / efficiency
        shaft_w = np.fmax(shaft_w, size**2 * (idle_w * size + slope * flow_m3s))
        return np.where(needed <= most_trim * reach.fastest, shaft_w, np.inf)

    rated_w = least_w(duty.flow_m3s, duty.head_m * _LOW)
    if request.rules != "api610":  # the motor then covers the whole curve
        rated_w = np.fmax(rated_w, rated_size**3 * (idle_w + slope * b.last_flow_m3s))
    speed_ratio = Range(np.asarray(reach.slowest), np.asarray(reach.fastest))
    if request.vfd:
        speed_ratio = Range(rated_size, np.clip(reach.most_size(), reach.slowest, reach.fastest))
    highest_w = b.high_power_w * b.most_gain * (most_trim * speed_ratio.most) ** 3 * request.liquid.relative_density
    power_w = Range(np.where(b.last_flow_m3s > 0, rated_w, np.nan), highest_w / reach.factors.least_efficiency)
    least_input = LeastInput.of(request, power_w, speed_ratio, b.speed_rpm, driven or slowed)

    mean_w, series = np.zeros(len(top)), duty.system.series
    for share, time in zip(profile.flow_shares, profile.time_shares):
        inputs_w = []
        for running in range(1, duty.system.parallel + 1):
            flow_m3s = share * request.flow_m3s / running
            head_m = max(duty.system.shared_by(running, series).head_at(flow_m3s), 0)
            inputs_w.append(running * series * least_input(least_w(flow_m3s * _LOW, head_m * _LOW)) * (head_m > 0))
        mean_w += time * np.min(inputs_w, axis=0)
    return mean_w * profile.hours / 1000
