"""From published points to ratings. All that is derived here can be rebuilt from the points."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from selector.hydraulics.arrays import Floats, Ints, either, extreme, nan_is_unknown, runs
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.specific_speed import AXIAL, DISPLACEMENT, NO_TYPE, TYPES, TypeRange, assumed_type, ns_us
from selector.hydraulics.laws.trim import EXPONENTS, deepest_trim
from selector.hydraulics.pumps.contours import efficiency_along
from selector.hydraulics.pumps.electrical import with_power_basis
from selector.hydraulics.pumps.published import (
    EFFICIENCY,
    FLOW,
    HEAD,
    INPUT_POWER,
    NPSHR,
    POINT_COLUMNS,
    POWER,
    Curve,
    Pump,
    only_column,
)
from selector.hydraulics.pumps.ratings import CURVES, IMPELLER, Impellers, Ratings, ray_through
from selector.hydraulics.pumps.scaled_efficiency import scaled_efficiencies
from selector.hydraulics.splines import Splines

_STEPS = 12  # between two points of power, in the search for the best point


def impeller_curves(curves: Sequence[Curve]) -> list[Curve]:
    """Return one speed's curves without the one that only holds their shared NPSHr and contours."""
    return list(curves[1:] if len(curves) > 1 and curves[0].diameter_m is None else curves)


@nan_is_unknown
def rate(pumps: Sequence[Pump], ranges: Sequence[TypeRange]) -> Ratings:
    """Return the ratings of one or more pumps, by pump and then speed. `pump_id` is the index in `pumps`."""
    impellers, points, counts, owners, contoured = _as_stated(pumps)
    end = np.cumsum(counts)
    first, last = end - counts, end - 1

    def fitted() -> Ratings:
        splines = _fit(impellers, points, first, last)
        impellers.knots[:] = splines.counts.reshape(-1, CURVES)
        return Ratings(impellers, splines, first, last, np.array(owners), impellers.published_stages[last])

    ratings = fitted()
    telling = impellers.knots[:, np.array([EFFICIENCY, POWER, INPUT_POWER]) - HEAD].any(axis=1)
    impellers.efficiency_lent[:] = ~telling & ~np.repeat(contoured, counts)
    if scaled := list(scaled_efficiencies(ratings, points, np.array(contoured))):
        for impeller, more in scaled:
            points[impeller] = np.vstack([points[impeller], more])
        ratings = fitted()
    _find_best_points(ratings)
    _find_rays(ratings)
    _find_types_and_trims(ratings, ranges)
    return ratings


def _as_stated(pumps: Sequence[Pump]) -> tuple[Impellers, list[Floats], list[int], list[int], list[bool]]:
    """Return the impellers and their points; and each rating's impeller count, pump, and whether it has contours."""
    stated, points, counts, owners, contoured = [], [], [], [], []
    for index, pump in enumerate(pumps):
        groups = pump.by_speed()
        speeds = list(groups)
        bounds = [0, *((a * b) ** 0.5 for a, b in pairwise(speeds)), 1e30]
        kind = TYPES.index(pump.type) if pump.type else NO_TYPE
        limits = pump.min_diameter_m, pump.min_speed_rpm, pump.max_speed_rpm, speeds[0], speeds[-1]
        build = kind, pump.stages or 1, *pump.stage_range, 2 if pump.suction == "double" else 1
        for place, group in enumerate(groups.values()):
            curves = impeller_curves(group)
            min_flow = max((curve.min_flow_m3s for curve in group if curve.min_flow_m3s is not None), default=None)
            whole = [
                _with_shared(curve.points, group[0].points) if curves != group else curve.points for curve in curves
            ]
            basis, whole = with_power_basis(group, whole)
            points += _with_npshr_between(curves, whole)
            for curve in curves:
                own = curve.speed_rpm, curve.diameter_m, min_flow if curve.min_flow_m3s is None else curve.min_flow_m3s
                motor_w = curve.motor_power_w or (group[0].motor_power_w if curves != group else None)
                stated.append((*own, *limits, *bounds[place : place + 2], *build, basis, motor_w))
            counts.append(len(curves))
            owners.append(index)
            contoured.append(curves != group and bool(np.isfinite(group[0].points[:, EFFICIENCY]).any()))
    names = "speed_rpm diameter_m min_flow_m3s min_diameter_m min_speed_rpm max_speed_rpm slowest_rpm fastest_rpm"
    names += (
        " nearest_from_rpm nearest_to_rpm type published_stages min_stages max_stages eyes power_basis motor_power_w"
    )
    rows = np.zeros(len(stated), IMPELLER)
    for name, column in zip(names.split(), np.array(stated, float).T):
        rows[name] = column
    return Impellers(rows), points, counts, owners, contoured


def _with_shared(points: Floats, shared: Floats) -> Floats:
    """Add the shared NPSHr, and the efficiency that the contours give, to an impeller that lacks its own."""
    added = [points]
    if np.isnan(points[:, NPSHR]).all():
        added.append(only_column(shared, NPSHR))
    contours = shared[np.isfinite(shared[:, HEAD] + shared[:, EFFICIENCY]), :POWER]
    if len(contours) and np.isfinite(points[:, EFFICIENCY]).sum() < 2:
        heads = points[np.isfinite(points[:, HEAD])]
        crossings = efficiency_along(heads[:, FLOW], heads[:, HEAD], contours)
        added.append(np.full((len(crossings), len(POINT_COLUMNS)), np.nan))
        added[-1][:, [FLOW, EFFICIENCY]] = crossings
    return np.vstack(added)


def _with_npshr_between(curves: Sequence[Curve], points: list[Floats]) -> list[Floats]:
    """An impeller with no NPSHr, between two that have it, gets theirs in proportion to its diameter.

    A maker who prints it for the smallest too does so because that needs more, so the largest's would be too low.
    """
    given = [at for at, own in enumerate(points) if np.isfinite(own[:, NPSHR]).any()] if len(points) > 2 else []
    points = list(points)
    for small, large in (pair for pair in pairwise(given) if pair[1] > pair[0] + 1):
        ends = [points[at][np.isfinite(points[at][:, NPSHR])][:, [FLOW, NPSHR]] for at in (small, large)]
        flows = np.union1d(ends[0][:, 0], ends[1][:, 0])
        of_small, of_large = (np.interp(flows, each[:, 0], each[:, 1], np.nan, np.nan) for each in ends)
        sizes_m = [curve.diameter_m or 0 for curve in curves]
        for at in range(small + 1, large):
            share = (sizes_m[at] - sizes_m[small]) / (sizes_m[large] - sizes_m[small])
            added = np.full((len(flows), len(POINT_COLUMNS)), np.nan)
            added[:, FLOW], added[:, NPSHR] = flows, of_small + share * (of_large - of_small)
            points[at] = np.vstack([points[at], added[np.isfinite(added[:, NPSHR])]])
    return points


def _fit(impellers: Impellers, points: list[Floats], first: Ints, last: Ints) -> Splines:
    impeller, _ = runs(np.array([len(block) for block in points]))
    table = np.vstack(points)
    displacement = impellers.type[impeller] == DISPLACEMENT
    if displacement.any():
        heads = Splines.through(impeller, table[:, FLOW], table[:, HEAD], len(impellers))
        head_m = either(table[:, HEAD], heads.take(impeller)(table[:, FLOW]))
        table[displacement, HEAD] = np.where(np.isnan(table[:, HEAD]), np.nan, table[:, FLOW])[displacement]
        table[displacement, FLOW] = head_m[displacement]
    # Trimming leaves the eye alone, so an impeller without NPSHr takes that of the largest one that has it.
    has_npshr = np.bincount(impeller, np.isfinite(table[:, NPSHR]), len(impellers)) > 0
    donor = np.repeat(np.maximum.reduceat(np.where(has_npshr, np.arange(len(impellers)), -1), first), last - first + 1)
    borrowers = np.flatnonzero(~has_npshr & (donor >= 0))
    if len(borrowers):
        table = np.vstack([table, *(only_column(points[donor[i]], NPSHR) for i in borrowers)])
        impeller = np.concatenate([impeller, np.repeat(borrowers, [len(points[donor[i]]) for i in borrowers])])
    curve, flows = CURVES * impeller[:, np.newaxis] + np.arange(CURVES), np.repeat(table[:, FLOW], CURVES)
    return Splines.through(curve.ravel(), flows, table[:, HEAD:].ravel(), CURVES * len(impellers))


def knots_of(ratings: Ratings, quantity: int) -> tuple[Ints, Floats, Floats]:
    """Return the impeller, x and y of every knot of one quantity."""
    curves = ratings.curve(quantity, np.arange(len(ratings.impellers)))
    impeller, place = runs(curves.counts)
    x, y, _ = curves.knots[curves.first[impeller] + place].T
    return impeller, x, y


def _find_best_points(ratings: Ratings) -> None:
    """Take the best point at the highest published efficiency, or in the middle of several equal ones."""
    impellers, count = ratings.impellers, len(ratings.impellers)
    heads = ratings.curve(HEAD, np.arange(count))
    stated, flow_m3s, efficiency = knots_of(ratings, EFFICIENCY)
    powered, at_m3s, power_w = knots_of(ratings, POWER)
    # A few points of power can lie far from the peak that they imply, so it is also sought between them.
    pieces = np.flatnonzero((powered[:-1] == powered[1:]) & ~np.isin(powered[1:], stated))
    between = np.linspace(at_m3s[pieces], at_m3s[pieces + 1], _STEPS + 1, axis=1)[:, 1:-1].ravel()
    owners = np.repeat(powered[pieces], _STEPS - 1)
    powered, at_m3s = np.concatenate([powered, owners]), np.concatenate([at_m3s, between])
    power_w = np.concatenate([power_w, ratings.curve(POWER, owners)(between)])
    implied = hydraulic_power_w(at_m3s, heads.take(powered)(at_m3s)) / power_w
    implied[np.isfinite(ratings.curve(EFFICIENCY, powered)(at_m3s))] = np.nan  # stated efficiency governs
    owner, flow_m3s = np.concatenate([stated, powered]), np.concatenate([flow_m3s, at_m3s])
    efficiency = np.concatenate([efficiency, implied])
    efficiency[~(efficiency > 0)] = np.nan
    best = extreme(np.fmax, owner, efficiency, count)
    peak = np.where(efficiency == best[owner], flow_m3s, np.nan)
    bep_m3s = (extreme(np.fmin, owner, peak, count) + extreme(np.fmax, owner, peak, count)) / 2
    start, end = heads.x_range
    impellers.bep_efficiency[:] = best
    impellers.bep_flow_m3s[:] = either(bep_m3s, np.maximum(2 / 3 * end, start))
    impellers.bep_head_m[:] = heads(impellers.bep_flow_m3s.clip(start, end))

    # Slip is nil at zero pressure. Where that point is not published, the line through the two ends gives it.
    most, least = heads(start), heads(end)
    displacement = impellers.type == DISPLACEMENT
    swept_m3s = most + np.maximum(most - least, 0) * start / (end - start)
    impellers.swept_flow_m3s[:] = np.where(displacement, swept_m3s, np.nan)
    for column in (impellers.bep_flow_m3s, impellers.bep_head_m, impellers.bep_efficiency):
        column[displacement] = np.nan


def _find_rays(ratings: Ratings) -> None:
    impellers = ratings.impellers
    owner, impeller, _ = ratings.each_impeller()
    heads = ratings.curve(HEAD, impeller)
    start, end = heads.x_range
    knot_owner, _, head_m = knots_of(ratings, HEAD)
    impellers.ray_scale[:] = (end / np.sqrt(extreme(np.fmax, knot_owner, head_m, len(impellers))))[ratings.last][owner]
    impellers.first_ray[:] = ray_through(start, heads(start), impellers.ray_scale)
    impellers.last_ray[:] = ray_through(end, np.maximum(heads(end), 0), impellers.ray_scale)


def _find_types_and_trims(ratings: Ratings, ranges: Sequence[TypeRange]) -> None:
    impellers, (owner, _, _) = ratings.impellers, ratings.each_impeller()
    ns = ns_us(ratings.speed_rpm, ratings.bep_flow_m3s, ratings.bep_head_m / ratings.stages)
    fastest = np.searchsorted(ratings.pump_id, ratings.pump_id, side="right") - 1  # one type for all of its speeds
    kind = np.where(ratings.type == NO_TYPE, assumed_type(ns, ranges)[fastest], ratings.type)
    smallest_m, largest_m, stated_m = impellers.diameter_m[ratings.first], ratings.diameter_m, ratings.min_diameter_m
    trims = np.isfinite(largest_m) & (kind != DISPLACEMENT) & ((kind != AXIAL) | np.isfinite(stated_m))
    usual_m = np.where(trims & (ratings.first == ratings.last), largest_m * deepest_trim(ns), smallest_m)
    impellers.ns_us[:], impellers.type[:], impellers.trims[:] = ns[owner], kind[owner], trims[owner]
    impellers.flow_exponent[:], impellers.head_exponent[:] = EXPONENTS["line"]  # until `hidden_curves` knows better
    impellers.min_diameter_m[:] = np.minimum(either(stated_m, usual_m), largest_m)[owner]
