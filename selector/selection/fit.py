"""Fitting a whole shortlist to the duty at once: the speed or diameter of each pump, and its operating point."""

from dataclasses import dataclass, field

import numpy as np

from selector.hydraulics.arrays import Batch, Flags, Floats, Ints, nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.specific_speed import DISPLACEMENT, TYPES, TypeRange, ns_us, type_for
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance, Points
from selector.hydraulics.pumps.ratings import Ratings
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.hydraulics.systems.system_curve import operating_ray
from selector.selection.limits import LIMITS, SLIGHT, exceeded
from selector.selection.request import Request
from selector.selection.shortlist import PumpDuty, at_fixed_speeds


@dataclass(frozen=True)
class FittedPumps(Batch):
    """Pumps of one kind, each as near to the duty as it comes."""

    share: PumpDuty
    variable_speed: bool
    curves: Performance
    points: Points  # unknown where the curve does not meet the system
    wanted_rpm: Floats  # at which this impeller would meet the duty exactly
    covered: Flags  # the published curve has a point that is similar to the duty
    ns_us: Floats
    duty_type: Ints
    misses: Floats = field(repr=False)  # a column for each of `LIMITS`: the fraction by which it is missed, or 0

    def failed(self, index: int) -> set[str]:
        return {code for code, size in zip(LIMITS, self.misses[index].tolist()) if size > 0}


@nan_is_unknown
def fit(ratings: Ratings, request: Request, share: PumpDuty, ranges: list[TypeRange]) -> list[FittedPumps]:
    found = []
    displacement = ratings.type == DISPLACEMENT
    kinds: list[tuple[type[Performance], Flags, bool]] = [
        (Rotodynamic, ~displacement, request.vfd),
        (Displacement, displacement, not request.speed_rpm),
    ]
    for kind, chosen, variable in kinds:
        some = ratings.take(np.flatnonzero(chosen))
        some, speed_rpm = (some, some.speed_rpm) if variable or not len(some) else at_fixed_speeds(some, request)
        if not len(some):
            continue
        curves = kind.of(some, speed_rpm, some.diameter_m, request.scaling)
        duty = np.full(len(some), share.flow_m3s), np.full(len(some), share.head_m)
        if variable:
            curves = _at_solved_speed(curves, *duty)
        elif isinstance(curves, Rotodynamic):
            curves = _trimmed(curves, *duty, request.trim_step_m)
        found.append(_judged(curves, request, share, ranges, variable))
    return found


def _at_solved_speed(curves: Performance, flow_m3s: Floats, head_m: Floats) -> Performance:
    """Each rating serves only the speeds that it is the nearest to, or a pump could pass on a far one's figures."""
    ratings = curves.ratings
    allowed_rpm = curves.speed_for(flow_m3s, head_m).clip(*ratings.speed_limits_rpm())
    own_rpm = allowed_rpm.clip(ratings.nearest_from_rpm, ratings.nearest_to_rpm * (1 - ROUNDING))
    # Two ratings seldom agree exactly, so near their border both are tried.
    off = np.abs(np.log(own_rpm / allowed_rpm))
    kept = np.flatnonzero(~(off > 0.1)) if (off <= 0.1).any() else np.array([off.argmin()])
    return curves.take(kept).at_speed(own_rpm[kept])


def _trimmed(full: Rotodynamic, flow_m3s: Floats, head_m: Floats, step_m: float) -> Rotodynamic:
    ratings, published_m = full.ratings, full.ratings.impellers.diameter_m
    smallest_m = ratings.min_diameter_m

    def cut_to(diameter_m: Floats) -> Rotodynamic:
        return Rotodynamic.of(ratings, full.speed_rpm, diameter_m, full.scaling)

    exact = cut_to(full.diameter_for(flow_m3s, head_m, smallest_m))
    diameter_m = exact.diameter_m
    if step_m:
        rounded_m = np.minimum(np.round(np.ceil(diameter_m / step_m - 1e-6) * step_m, 12), full.diameter_m)
        diameter_m = np.where(diameter_m > smallest_m * (1 + ROUNDING), rounded_m, diameter_m)
    diameter_m = np.where(ratings.trims, diameter_m, published_m[exact.large])
    # A duty read off a maker's chart gets that chart's impeller.
    closest = np.where((step_m > 0) | (ratings.trims == 0), HEAD_TOLERANCE * (1 + ROUNDING), 0)
    for neighbour_m in (published_m[exact.large], published_m[exact.small]):
        off = np.abs(cut_to(neighbour_m).head_at(flow_m3s) / head_m - 1)
        taken = (off < closest) & (neighbour_m >= smallest_m * (1 - ROUNDING))
        diameter_m, closest = np.where(taken, neighbour_m, diameter_m), np.where(taken, off, closest)
    return cut_to(diameter_m)


def _judged(
    curves: Performance, request: Request, share: PumpDuty, ranges: list[TypeRange], variable: bool
) -> FittedPumps:
    flow_m3s, head_m = np.full(len(curves), share.flow_m3s), np.full(len(curves), share.head_m)
    towards = curves.ray_towards(flow_m3s, head_m)
    covered = (towards >= curves.first_ray - ROUNDING) & (towards <= curves.last_ray + ROUNDING)
    close = overloaded = np.zeros(len(curves), bool)
    if isinstance(curves, Rotodynamic):
        close = curves.head_at(flow_m3s) >= head_m * (1 - HEAD_TOLERANCE - ROUNDING)
    start = towards.clip(curves.first_ray, curves.last_ray)
    there = curves.at(start)
    ray, beyond = operating_ray(curves, share.system, start, close, there)
    points = there if (ray == start).all() else curves.at(ray)
    flow_ratio = points.flow_m3s / flow_m3s
    if isinstance(curves, Displacement):
        close, overloaded = flow_ratio >= 1 - HEAD_TOLERANCE, (towards < -ROUNDING) | (beyond < 0)
    excess = flow_ratio > (1 + request.tolerance) * (1 + 1e-7)
    misfit = (beyond != 0) | excess | ~(close | (flow_ratio >= 1 - 1e-7))
    if isinstance(curves, Rotodynamic) and not request.liquid.viscous:
        wanted_rpm = curves.speed_rpm * curves.speed_change(there.flow_m3s, there.head_m, flow_m3s, head_m)
    else:
        wanted_rpm = curves.speed_for(flow_m3s, head_m)
    gap = wanted_rpm / curves.speed_rpm - 1
    too_small = misfit & covered & (gap > 0)
    too_large = excess & ~too_small & (covered | (beyond == 0))
    size = np.fmax(np.abs(gap), SLIGHT)

    ns = ns_us(curves.speed_rpm, flow_m3s, head_m / curves.ratings.stages)
    duty_type = type_for(ns, ranges)
    kind = curves.ratings.type
    wanted_type = kind if request.type == "any" else TYPES.index(request.type) if request.type else duty_type
    points = points.only(beyond == 0)
    sizes = {
        "type": (kind != wanted_type) * SLIGHT,
        "too_small": too_small * size,
        "too_large": too_large * size,
        "beyond_curve": (misfit & ~too_small & ~too_large & ~overloaded) * np.fmax(size, _outside(curves, towards)),
        "pressure_limit": overloaded * np.fmax(size, np.fmax(-towards, -beyond)),
        **exceeded(curves, points, request, share.system.parallel, points.flow_m3s * share.system.parallel, variable),
    }
    misses = np.zeros((len(curves), len(LIMITS)))
    for code, values in sizes.items():
        misses[:, LIMITS.index(code)] = np.fmax(values, 0)
    return FittedPumps(share, variable, curves, points, wanted_rpm, covered, ns, duty_type, misses)


def _outside(curves: Performance, ray: Floats) -> Floats:
    """Return the fraction by which the flow would have to change to come within the published range."""
    end = ray.clip(curves.first_ray, curves.last_ray)
    if isinstance(curves, Displacement):
        return np.asarray(np.abs(ray - end))
    return np.asarray(np.abs(end / (1 - end) * (1 - ray) / ray - 1))
