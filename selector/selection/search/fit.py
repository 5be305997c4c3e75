"""Fitting a whole shortlist to the duty at once: the speed or diameter of each pump, and its operating point."""

from dataclasses import replace

import numpy as np

from selector.errors import OptionError
from selector.hydraulics.arrays import Flags, Floats, Ints, nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.specific_speed import DISPLACEMENT, TypeRange, ns_us, type_for
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance, Points
from selector.hydraulics.pumps.ratings import Ratings
from selector.hydraulics.pumps.rotodynamic import Rotodynamic, neighbours
from selector.hydraulics.systems.system_curve import operating_ray
from selector.selection.fitted import FittedPumps, Match
from selector.selection.given_pump import impeller_m
from selector.selection.request import PumpDuty, Request
from selector.selection.rules import judged
from selector.selection.search.conditions import head_to_reach_m, in_condition, speed_to_reach_rpm
from selector.selection.search.shortlist import at_drive_frequency, at_fixed_speeds, within_reach


@nan_is_unknown
def fit(
    ratings: Ratings, request: Request, duty: PumpDuty, ranges: list[TypeRange], *, leaders: bool = False
) -> list[FittedPumps]:
    """Bring each pump as near to the duty as it comes, and judge it there. Each kind of pump is a batch.

    A search for the `leaders` alone is spared the speeds and stages with which a pump is sure to be far off.
    """
    found = []
    displacement = ratings.type == DISPLACEMENT
    kinds: list[tuple[type[Performance], Flags, bool]] = [
        (Rotodynamic, ~displacement, request.vfd),
        (Displacement, displacement, not (request.speed_rpm or request.drive_hz)),
    ]
    for kind, chosen, variable_speed in kinds:
        if not chosen.any():
            continue
        some = ratings.take(np.flatnonzero(chosen)).with_stages(request.stages)
        speed_rpm = some.speed_rpm
        if request.drive_hz:
            some, speed_rpm = at_drive_frequency(some, request.drive_hz, request.frequency_hz)
        elif not variable_speed:
            some, speed_rpm = at_fixed_speeds(some, request.speed_rpm, request.frequency_hz)
        if leaders and kind is Rotodynamic and len(some) > len(ratings):
            kept = np.flatnonzero(within_reach(some, speed_rpm, request, duty))
            some, speed_rpm = some.take(kept), speed_rpm[kept]
        if not len(some):
            continue
        full = kind.of(some, speed_rpm, some.diameter_m, request.scaling)
        if request.diameter_m:
            full = _with_diameter(full, request.diameter_m, request)
        curves, sized_for = _sized(full, request, duty, variable_speed)
        points, match = _on_the_system(curves, duty, ranges, sized_for, request.tolerance)
        group = points.flow_m3s * duty.system.parallel, duty.system.parallel, duty.system.series
        rated = judged(FittedPumps(request, curves, points, *group, variable_speed, match, bool(request.drive_hz)))
        found.append(replace(rated, others=tuple(in_condition(rated, each) for each in request.others)))
    return found


def _with_diameter(full: Performance, typed_m: float, request: Request) -> Performance:
    """Keep those of a named pump's ratings that can have this impeller."""
    diameters_m, refusal = np.zeros(len(full)), None
    for index in range(len(full)):
        try:
            diameters_m[index] = impeller_m(full.ratings.take(np.array([index])), "the pump", typed_m, request.display)
        except OptionError as error:
            refusal = error
    if not len(kept := np.flatnonzero(diameters_m != 0)) and refusal:
        raise refusal
    return full.of(full.ratings.take(kept), full.speed_rpm[kept], diameters_m[kept], full.scaling)


def _sized(full: Performance, request: Request, duty: PumpDuty, variable_speed: bool) -> tuple[Performance, Ints]:
    """One impeller, or one gear, must give the flow of every condition that states one. Say which needs the most."""
    group = duty.system.parallel, duty.system.series
    stated = {
        place: (each.scaling, each.duty_of_each(*group))
        for place, each in enumerate(request.others, 1)
        if each.sets_flow and not request.vfd
    }
    if variable_speed:
        full = _at_solved_speed(full, *duty.arrays(len(full)))
        needs = [full.speed_rpm, *(speed_to_reach_rpm(full.on(scaling), own) for scaling, own in stated.values())]
        curves = full.at_speed(np.fmax.reduce(needs)) if stated else full
    elif isinstance(full, Rotodynamic) and not request.diameter_m:
        needs = [_trim_m(full, *duty.arrays(len(full)), request.trim_step_m)]
        needs += [_trim_to_reach_m(full.on(scaling), own, request.trim_step_m) for scaling, own in stated.values()]
        curves = full.cut_to(np.fmax.reduce(needs))
    else:
        curves, needs = full, [full.speed_rpm]
    return curves, np.array([0, *stated])[np.fmax(needs, 0).argmax(axis=0)]


def _trim_to_reach_m(full: Rotodynamic, duty: PumpDuty, step_m: float) -> Floats:
    curves, flow_m3s = full, np.full(len(full), duty.flow_m3s)
    for _ in range(3):  # where the curve ends depends a little on the diameter sought
        diameter_m = _trim_m(full, flow_m3s, head_to_reach_m(curves, duty), step_m)
        curves = full.cut_to(diameter_m)
    return diameter_m


def _at_solved_speed(curves: Performance, flow_m3s: Floats, head_m: Floats) -> Performance:
    """Each rating serves only the speeds that it is the nearest to, or a pump could pass on a far one's figures."""
    ratings = curves.ratings
    allowed_rpm = curves.speed_for(flow_m3s, head_m).clip(*ratings.speed_limits_rpm())
    own_rpm = allowed_rpm.clip(ratings.nearest_from_rpm, ratings.nearest_to_rpm * (1 - ROUNDING))
    # Two ratings seldom agree exactly, so near their border both are tried.
    off = np.abs(np.log(own_rpm / allowed_rpm))
    kept = np.flatnonzero(~(off > 0.1)) if (off <= 0.1).any() else np.array([off.argmin()])
    return curves.take(kept).at_speed(own_rpm[kept])


def _trim_m(full: Rotodynamic, flow_m3s: Floats, head_m: Floats, step_m: float) -> Floats:
    ratings, published_m = full.ratings, full.ratings.impellers.diameter_m
    smallest_m = ratings.min_diameter_m
    diameter_m = full.diameter_for(flow_m3s, head_m, smallest_m)
    small, large, trimmed = neighbours(ratings, diameter_m)
    diameter_m = np.where(trimmed, diameter_m, published_m[large])
    if step_m:
        rounded_m = np.minimum(np.round(np.ceil(diameter_m / step_m - 1e-6) * step_m, 12), full.diameter_m)
        diameter_m = np.where(diameter_m > smallest_m * (1 + ROUNDING), rounded_m, diameter_m)
    diameter_m = np.where(ratings.trims, diameter_m, published_m[large])
    # A duty read off a maker's chart gets that chart's impeller.
    closest = np.where((step_m > 0) | (ratings.trims == 0), HEAD_TOLERANCE * (1 + ROUNDING), 0)
    both = np.array([large, small])
    for neighbour_m, off in zip(published_m[both], np.abs(full.published_heads_at(both, flow_m3s) / head_m - 1)):
        taken = (off < closest) & (neighbour_m >= smallest_m * (1 - ROUNDING))
        diameter_m, closest = np.where(taken, neighbour_m, diameter_m), np.where(taken, off, closest)
    return diameter_m


def _on_the_system(
    curves: Performance, duty: PumpDuty, ranges: list[TypeRange], sized_for: Ints, tolerance: float
) -> tuple[Points, Match]:
    """Follow each curve from its point that is similar to the duty to where it meets the system."""
    flow_m3s, head_m = duty.arrays(len(curves))
    towards = curves.ray_towards(flow_m3s, head_m)
    covered = (towards >= curves.first_ray - ROUNDING) & (towards <= curves.last_ray + ROUNDING)
    start = towards.clip(curves.first_ray, curves.last_ray)
    similar = curves.at(start)

    gives_head = np.zeros(len(curves), bool)
    if isinstance(curves, Rotodynamic):
        gives_head = curves.head_at(flow_m3s) >= head_m * (1 - HEAD_TOLERANCE - ROUNDING)
    ray, beyond = operating_ray(curves, duty.system, start, gives_head, similar)
    points = similar if (ray == start).all() else curves.at(ray)
    flow_ratio = points.flow_m3s / flow_m3s
    reaches = gives_head | (flow_ratio >= 1 - (HEAD_TOLERANCE if isinstance(curves, Displacement) else 1e-7))

    if isinstance(curves, Rotodynamic):
        wanted_rpm = curves.speed_rpm * curves.speed_change(similar.flow_m3s, similar.head_m, flow_m3s, head_m)
        if curves.scaling.liquid.viscous:  # that is then a first guess, and only a pump that is off needs better
            off = np.flatnonzero(~reaches | (beyond != 0) | (flow_ratio > 1 + tolerance))
            wanted_rpm[off] = curves.take(off).speed_for(flow_m3s[off], head_m[off])
    else:
        wanted_rpm = curves.speed_for(flow_m3s, head_m)
    ns = ns_us(curves.speed_rpm, flow_m3s, head_m / curves.ratings.stages)
    match = Match(duty, ns, type_for(ns, ranges), towards, covered, wanted_rpm, flow_ratio, reaches, beyond, sized_for)
    return points.only(beyond == 0), match
