"""Hard limits, for many pumps at once. `checks.py` puts each into words."""

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws import viscosity
from selector.hydraulics.laws.npsh import needed_npsha_m
from selector.hydraulics.laws.specific_speed import RADIAL
from selector.hydraulics.pumps.performance import SHUT_OFF_FRACTION, Performance, Points
from selector.hydraulics.pumps.ratings import OVERSPEED
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.request import Request

LIMITS = (
    *("type", "too_small", "too_large", "beyond_curve", "pressure_limit"),
    *("speed_limit", "min_flow", "viscosity_limit", "npsh_margin"),
    *("api610_region", "api610_head_reserve", "api610_head_rise"),
)
SAMPLES = 65  # along a curve, for its droop and its highest power
SLIGHT = 1e-12  # the size of a miss that has none

API610_REGION, API610_RESERVE, API610_RISE = (0.8, 1.1), 0.05, 0.10
DROOP = 0.01  # a rise of head with flow that is more than the scatter of a digitized chart
SMALL_B = 2  # up to this the whole correction is under 6 %, so a pump outside the method's types is only warned of


@nan_is_unknown
def exceeded(
    curves: Performance, points: Points, request: Request, parallel: int, total_m3s: Floats, variable: bool
) -> dict[str, Floats]:
    """Return the fraction by which each limit is passed. It is above zero only then, and never for lack of data."""
    slowest_rpm, fastest_rpm = curves.ratings.speed_limits_rpm(OVERSPEED)
    sizes = {
        "speed_limit": np.maximum(curves.speed_rpm / fastest_rpm, slowest_rpm / curves.speed_rpm) - 1,
        "min_flow": 1 - points.flow_m3s / curves.min_flow_m3s,
        "npsh_margin": 1 - request.npsha_m(total_m3s) / needed_npsha_m(points.npshr_m, request.liquid),
    }
    if isinstance(curves, Rotodynamic) and request.liquid.viscous:
        too_thick = np.maximum(
            curves.b / viscosity.HIGHEST_B, request.liquid.viscosity_m2s / viscosity.HIGHEST_VISCOSITY_M2S
        )
        other_type = np.where(outside_viscosity_types(curves) & (curves.b > SMALL_B), 0.01 * curves.b, 0)
        sizes["viscosity_limit"] = np.where(curves.b > 1, np.maximum(1 - 1 / too_thick, other_type), 0)
    if isinstance(curves, Rotodynamic) and request.api610:
        ratio = points.flow_m3s / curves.bep_flow_m3s
        sizes["api610_region"] = np.maximum(API610_REGION[0] - ratio, ratio - API610_REGION[1])
        sizes["api610_head_reserve"] = API610_RESERVE - head_reserve(curves, points.flow_m3s, points.head_m, variable)
        if parallel > 1:
            line = curves.sample(SAMPLES)
            flow_m3s, head_m = line.flow_m3s.reshape(-1, SAMPLES), line.head_m.reshape(-1, SAMPLES)
            rise = shut_off_head_m(flow_m3s, head_m) / points.head_m - 1
            sizes["api610_head_rise"] = np.fmax(API610_RISE - rise, droop(head_m) - DROOP)
    return {code: np.where(size > ROUNDING, size, 0) for code, size in sizes.items()}


def outside_viscosity_types(curves: Performance) -> Flags:
    outside: Flags = (curves.ratings.type != RADIAL) | (curves.ratings.ns_us > viscosity.HIGHEST_NS)
    return outside


@nan_is_unknown
def head_reserve(curves: Rotodynamic, flow_m3s: Floats, head_m: Floats, variable: bool) -> Floats:
    """Return the fraction of head that the largest impeller, or a drive's top speed, would add at the same flow."""
    speed_rpm = curves.ratings.speed_limits_rpm()[1] if variable else curves.speed_rpm
    full = Rotodynamic.of(curves.ratings, speed_rpm, curves.ratings.diameter_m, curves.scaling)
    return full.head_at(flow_m3s) / head_m - 1


def shut_off_head_m(flow_m3s: Floats, head_m: Floats) -> Floats:
    """Take a row of samples for each curve. NaN for a curve that starts too far from zero flow."""
    return np.where(flow_m3s[:, 0] <= SHUT_OFF_FRACTION * flow_m3s[:, -1], head_m[:, 0], np.nan)


def droop(head_m: Floats) -> Floats:
    """Return the most that head rises with flow along each row of samples, as a fraction of the highest."""
    rise: Floats = (head_m - np.minimum.accumulate(head_m, axis=1)).max(axis=1) / head_m.max(axis=1)
    return rise
