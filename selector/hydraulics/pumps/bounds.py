"""Bounds on the flow, head and power of every curve that a rating can deliver, for the search."""

from collections.abc import Iterator

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, Ints, extreme, nan_is_unknown
from selector.hydraulics.laws.affinity import Factors
from selector.hydraulics.laws.specific_speed import DISPLACEMENT, RADIAL
from selector.hydraulics.laws.trim import FLOW_EXPONENT_RANGE, HEAD_EXPONENT_RANGE, trim_factors
from selector.hydraulics.laws.viscosity import HIGHEST_B, HIGHEST_NS, SMALL_B, parameter_b
from selector.hydraulics.pumps.curve_fitting import knots_of
from selector.hydraulics.pumps.electrical import AT_SHAFT
from selector.hydraulics.pumps.performance import Performance, Scaling, non_overloading_power_w
from selector.hydraulics.pumps.published import HEAD, INPUT_POWER
from selector.hydraulics.pumps.ratings import Ratings
from selector.hydraulics.pumps.rotodynamic import Rotodynamic

_POWER_SAMPLES = 9
_POWER_MARGIN = 1.3  # for the samples between those taken, and for a curve that follows its longer neighbour


def least_cut(ratings: Ratings) -> Floats:
    """Return the least share of the smallest published diameter to which a trim law may cut."""
    return np.fmin(ratings.min_diameter_m / ratings.impellers.diameter_m[ratings.first], 1)


def _deepest_cut(ratings: Ratings) -> Factors[Floats]:
    """Return the least that any trim law leaves of the smallest published curve."""
    return trim_factors(least_cut(ratings), np.array(FLOW_EXPONENT_RANGE[1]), np.array(HEAD_EXPONENT_RANGE[1]))


def neighbour_ends(ratings: Ratings) -> Iterator[tuple[Ints, Ints, Floats, Ints]]:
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
    for longer, shorter, edge, large in neighbour_ends(ratings):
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
    """Bound the power that a motor is sized for, on water at the published speed, as `outlines` carries it.

    On one parabola power goes as radius³/η, which is convex, so between two impellers it is at most their higher.
    """
    owner, impeller, starts = ratings.each_impeller()
    published = Rotodynamic.of(
        ratings.take(owner), ratings.speed_rpm[owner], ratings.impellers.diameter_m[impeller], Scaling()
    )
    highest_w = np.maximum.reduceat(most_power_w(sampled_power_w(published)) / ratings.sizes() ** 3, starts)
    return {"high_power_w": np.where(has_own_motor(ratings), np.inf, highest_w)}


def sampled_power_w(curves: Performance) -> Floats:
    """Return each curve's non-overloading power, by only a few of the samples that a motor is sized on."""
    return non_overloading_power_w(curves.shapes(_POWER_SAMPLES))


def most_power_w(sampled_w: Floats) -> Floats:
    """Bound the true one; infinite if the samples do not have it."""
    return np.fmin(_POWER_MARGIN * sampled_w, np.inf)


def has_own_motor(ratings: Ratings) -> Flags:
    """Say whether its maker gives its motor's rating or its input."""
    owner, impeller, _ = ratings.each_impeller()
    stated = np.isfinite(ratings.impellers.motor_power_w[impeller]) | (
        ratings.impellers.knots[impeller, INPUT_POWER - HEAD] > 0
    )
    return np.asarray((np.bincount(owner, stated, len(ratings)) > 0) | (ratings.power_basis != AT_SHAFT))
