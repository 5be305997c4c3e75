"""Bounds on the flow, head, efficiency and power of every curve that a rating can deliver, for the search."""

from collections.abc import Iterator

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, Ints, extreme, nan_is_unknown, runs
from selector.hydraulics.laws.affinity import Factors
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.specific_speed import DISPLACEMENT, RADIAL
from selector.hydraulics.laws.trim import FLOW_EXPONENT_RANGE, HEAD_EXPONENT_RANGE, trim_factors
from selector.hydraulics.laws.viscosity import HIGHEST_B, HIGHEST_NS, SMALL_B, parameter_b
from selector.hydraulics.pumps.curve_fitting import knots_of
from selector.hydraulics.pumps.electrical import AT_SHAFT
from selector.hydraulics.pumps.performance import Performance, Scaling, non_overloading_power_w
from selector.hydraulics.pumps.published import EFFICIENCY, HEAD, INPUT_POWER, POWER
from selector.hydraulics.pumps.ratings import Ratings
from selector.hydraulics.pumps.rotodynamic import Rotodynamic

INTERCEPT = 0.36  # the tangent to a parabola at 60 % of its best flow
NO_BOUND = 1e30
_POWER_SAMPLES = 9
_POWER_MARGIN = 1.3  # for the samples between those taken, and for a curve that follows its longer neighbour


def _deepest_cut(ratings: Ratings) -> Factors[Floats]:
    """Return the least that any trim law leaves of the smallest published curve."""
    cut = np.fmin(ratings.min_diameter_m / ratings.impellers.diameter_m[ratings.first], 1)
    return trim_factors(cut, np.array(FLOW_EXPONENT_RANGE[1]), np.array(HEAD_EXPONENT_RANGE[1]))


def _neighbour_ends(ratings: Ratings) -> Iterator[tuple[Ints, Ints, Floats, Ints]]:
    """For each end at which two neighbouring curves differ: the longer, the shorter, its last ray and the larger."""
    owner, impeller, _ = ratings.each_impeller()
    for ray, beyond in ((ratings.impellers.first_ray, np.less), (ratings.impellers.last_ray, np.greater)):
        large = impeller[(impeller > ratings.first[owner]) & (ray[impeller] != ray[impeller - 1])]
        small_longer = beyond(ray[large - 1], ray[large])
        shorter = large - ~small_longer
        yield large - small_longer, shorter, ray[shorter], large


@nan_is_unknown
def envelopes(ratings: Ratings) -> dict[str, Floats]:
    """Bound the flow and head of every curve that each rating can deliver at its published speed."""
    impellers, count = ratings.impellers, len(ratings.impellers)
    knot_owner, x, y = knots_of(ratings, HEAD)
    displacement = impellers.type[knot_owner] == DISPLACEMENT
    flow_m3s, head_m = np.where(displacement, y, x), np.where(displacement, x, y)
    low = np.array([extreme(np.fmin, knot_owner, values, count) for values in (flow_m3s, np.sqrt(head_m))])
    high = np.array([extreme(np.fmax, knot_owner, values, count) for values in (flow_m3s, np.sqrt(head_m))])
    high[0] = np.fmax(high[0], impellers.swept_flow_m3s)
    published = low.copy(), high.copy()

    # Where one of two neighbours is the longer, the other follows it at a fixed proportion.
    for longer, shorter, edge, large in _neighbour_ends(ratings):
        proportion = ratings.read(shorter, edge, power=False) / ratings.read(longer, edge, power=False)
        low[:, large] = np.fmin(low[:, large], published[0][:, longer] * proportion)
        high[:, large] = np.fmax(high[:, large], published[1][:, longer] * proportion)

    deepest = _deepest_cut(ratings)
    low[:, ratings.first] *= [deepest.flow, np.sqrt(deepest.head)]
    low, high = np.minimum.reduceat(low, ratings.first, axis=1), np.maximum.reduceat(high, ratings.first, axis=1)
    owner, _, _ = ratings.each_impeller()
    impellers.lowest_root_head[:], impellers.highest_root_head[:] = low[1, owner], high[1, owner]
    low[1] *= np.sqrt(ratings.min_stages / ratings.published_stages)
    high[1] *= np.sqrt(ratings.max_stages / ratings.published_stages)
    return {"low_flow_m3s": low[0], "high_flow_m3s": high[0], "low_root_head": low[1], "high_root_head": high[1]}


@nan_is_unknown
def efficiency_ceilings(ratings: Ratings) -> dict[str, Floats]:
    """At its published speed no curve of a rating is above min(top, INTERCEPT × top + slope × Q).

    That bound is concave, so it also holds for whatever is interpolated between points that it holds for.
    """
    count = len(ratings.impellers)
    stated, implied = _stated_corners(ratings), _implied_corners(ratings)
    owner = np.concatenate([stated[0], implied[0]])
    flow_m3s, efficiency = np.concatenate([stated[1], implied[1]]), np.concatenate([stated[2], implied[2]])
    top = np.fmax(extreme(np.fmax, owner, efficiency, count), 0)
    slope = np.fmax(extreme(np.fmax, owner, (efficiency - INTERCEPT * top[owner]) / flow_m3s, count), 0)

    # Past its end a curve follows its longer neighbour, at the proportions that the two have there.
    own_top, own_slope = top.copy(), slope.copy()
    for longer, shorter, edge, large in _neighbour_ends(ratings):
        radius, gain, *_ = ratings.read(shorter, edge, power=True) / ratings.read(longer, edge, power=True)
        gain = np.where(np.isfinite(gain), gain, 1)
        top[large] = np.fmax(top[large], own_top[longer] * gain)
        slope[large] = np.fmax(slope[large], own_slope[longer] * gain / radius)
    slope[ratings.first] /= _deepest_cut(ratings).flow
    top, slope = np.maximum.reduceat(top, ratings.first), np.maximum.reduceat(slope, ratings.first)
    displacement = ratings.type == DISPLACEMENT  # less slip on a viscous liquid can take it anywhere up to one
    return {
        "top_efficiency": np.where(displacement, 1, np.minimum(top, NO_BOUND)),
        "efficiency_slope": np.where(displacement, NO_BOUND, np.minimum(slope, NO_BOUND)),
    }


@nan_is_unknown
def viscosity_bounds(ratings: Ratings) -> dict[str, Floats]:
    """Bound the B of the viscosity method at 1 cSt, and the best-efficiency flow, at the published speed.

    Also give the highest B that each is allowed.
    """
    impellers = ratings.impellers
    least_m3s, most_m3s = (each.reduceat(impellers.bep_flow_m3s, ratings.first) for each in (np.minimum, np.maximum))
    stage_m = np.minimum.reduceat(impellers.bep_head_m, ratings.first) / ratings.published_stages
    # A trim law takes more off the flow than B gains from the head.
    least_b = parameter_b(1e-6, most_m3s, stage_m, ratings.speed_rpm)
    least_m3s *= _deepest_cut(ratings).flow
    highest_b = np.where(outside_viscosity_types(ratings), SMALL_B, HIGHEST_B)
    return {
        "least_b": np.nan_to_num(least_b, posinf=0),
        "highest_b": highest_b,
        "low_bep_flow_m3s": np.nan_to_num(least_m3s),
    }


def outside_viscosity_types(ratings: Ratings) -> Flags:
    return np.asarray((ratings.type != RADIAL) | (ratings.ns_us > HIGHEST_NS))


@nan_is_unknown
def power_ceilings(ratings: Ratings) -> dict[str, Floats]:
    """Bound the power that a motor is sized for, on water at the published speed.

    On one parabola power goes as radius³/η, which is convex, so between two impellers it is at most their higher.
    """
    owner, impeller, starts = ratings.each_impeller()
    published = Rotodynamic.of(
        ratings.take(owner), ratings.speed_rpm[owner], ratings.impellers.diameter_m[impeller], Scaling()
    )
    highest_w = np.maximum.reduceat(most_power_w(published), starts) * ratings.max_stages / ratings.published_stages
    unbounded = has_own_motor(ratings) | (ratings.type == DISPLACEMENT)
    return {"high_power_w": np.where(unbounded, NO_BOUND, np.minimum(highest_w, NO_BOUND))}


def most_power_w(curves: Performance) -> Floats:
    """Bound each curve's non-overloading power from a few samples; infinite if those do not have it."""
    return np.nan_to_num(
        _POWER_MARGIN * non_overloading_power_w(curves.shapes(_POWER_SAMPLES)), nan=np.inf, posinf=np.inf
    )


def has_own_motor(ratings: Ratings) -> Flags:
    """Say whether its maker gives its motor's rating or its input."""
    owner, impeller, _ = ratings.each_impeller()
    stated = np.isfinite(ratings.impellers.motor_power_w[impeller]) | (
        ratings.impellers.knots[impeller, INPUT_POWER - HEAD] > 0
    )
    return np.asarray((np.bincount(owner, stated, len(ratings)) > 0) | (ratings.power_basis != AT_SHAFT))


def _stated_corners(ratings: Ratings) -> tuple[Ints, Floats, Floats]:
    """A cubic piece lies within the hull of its Bézier points: its ends, and a third along their tangents."""
    curves = ratings.curve(EFFICIENCY, np.arange(len(ratings.impellers)))
    owner, place = runs(curves.counts)
    knot = curves.first[owner] + place
    x, y, slope = curves.knots[knot].T
    before, after = np.maximum(knot - 1, curves.first[owner]), np.minimum(knot + 1, curves.last[owner])
    steps = (curves.knots[np.array([knot, before, after]), 0] - x) / 3
    return np.tile(owner, 3), (x + steps).ravel(), (y + slope * steps).ravel()


def _implied_corners(ratings: Ratings) -> tuple[Ints, Floats, Floats]:
    """Where power gives the efficiency: between two knots of either curve, head and power each move one way only."""
    every = np.arange(len(ratings.impellers))
    (start, end), (stated_start, stated_end) = (ratings.curve(each, every).x_range for each in (POWER, EFFICIENCY))
    needed = np.isfinite(start) & ~((stated_start <= start) & (end <= stated_end))
    (heads, head_flows, _), (powers, power_flows, _) = knots_of(ratings, HEAD), knots_of(ratings, POWER)
    owner, flow_m3s = np.concatenate([heads, powers]), np.concatenate([head_flows, power_flows])
    order = np.flatnonzero(needed[owner])
    order = order[np.lexsort((flow_m3s[order], owner[order]))]
    owner, flow_m3s = owner[order], flow_m3s[order]
    head_m, power_w = (ratings.curve(each, owner)(flow_m3s) for each in (HEAD, POWER))
    highest = hydraulic_power_w(flow_m3s[1:], np.maximum(head_m[:-1], head_m[1:])) / np.minimum(
        power_w[:-1], power_w[1:]
    )
    return owner[1:], flow_m3s[:-1], np.where(owner[:-1] == owner[1:], highest, np.nan)
