"""Plain outlines around every curve that a rating can deliver, from which the search tells what it could do at best.

The affinity laws carry each curve to the largest impeller: one of size s = D / D_largest has its flows divided by s,
its heads by s² and its powers by s³. Then, on water, at the published speed and with the published stages:

- head lies between `low_shut_off_m` - `head_fall` Q² and `high_shut_off_m` - `head_fall` Q²;
- efficiency is at most top × min(1, PEAK - `efficiency_fall` (Q / `best_flow_m3s` - 1)²), where
  top = `top_efficiency` - `trim_drop` (1 - s);
- shaft power is at least (`idle_w` + `power_slope` Q) / top.

A curve between two impellers has its points between theirs on each parabola H = cQ², so the outlines hold it too; its
efficiency, at some flow that the heads allow on that parabola. Those of a trim law they do not hold, and `least_cut`
says how deep one may go.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, Ints, either, extreme, nan_is_unknown, runs
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.pumps.bounds import least_cut, neighbour_ends
from selector.hydraulics.pumps.curve_fitting import knots_of
from selector.hydraulics.pumps.published import EFFICIENCY, HEAD, INPUT_POWER, POWER
from selector.hydraulics.pumps.ratings import Ratings

PEAK = 1.005  # over one, or a second point as high as the best would leave the outline no fall
_POWER_STEPS = 20  # along a curve, at least
_POWER_MARGIN = 0.98  # for what lies between the samples, and between two impellers
_LAST_SAMPLE = 0.95  # of a curve's last telling flow; a motor is sized on samples that reach at least so far


class _Family(NamedTuple):
    """The impellers of all the ratings."""

    ratings: Ratings
    owner: Ints
    size: Floats

    def most(self, impeller: Ints, values: Floats) -> Floats:
        return extreme(np.fmax, self.owner[impeller], values, len(self.ratings))

    def least(self, impeller: Ints, values: Floats) -> Floats:
        return extreme(np.fmin, self.owner[impeller], values, len(self.ratings))

    def mean(self, impeller: Ints, values: Floats, weights: Floats) -> Floats:
        owner, count = self.owner[impeller], len(self.ratings)
        return np.bincount(owner, values * weights, count) / np.bincount(owner, weights, count)

    def slope(self, impeller: Ints, x: Floats, y: Floats) -> Floats:
        """Return that of each rating's straight line through these points, by least squares."""
        off = x - self.mean(impeller, x, ones := np.ones(len(x)))[self.owner[impeller]]
        return np.nan_to_num(self.mean(impeller, off * y, ones) / self.mean(impeller, off**2, ones), posinf=0, neginf=0)


@nan_is_unknown
def outlines(ratings: Ratings) -> dict[str, Floats]:
    impellers, (owner, every, _) = ratings.impellers, ratings.each_impeller()
    family, corners = _Family(ratings, owner, size := ratings.sizes()), _efficiency_corners(ratings)
    own_top = np.fmax(extreme(np.fmax, corners[0], corners[2], len(owner)), 0)

    # Past its end a curve follows its longer neighbour, at the proportions that the two have there.
    top, narrowest, widest = own_top.copy(), np.ones(len(ratings)), np.ones(len(ratings))
    for longer, shorter, edge, _ in neighbour_ends(ratings):
        radius, gain, *_ = ratings.read(shorter, edge, power=True) / ratings.read(longer, edge, power=True)
        np.fmax.at(top, shorter, own_top[longer] * either(gain, np.ones(len(gain))))
        for pick, spread in ((np.fmin, narrowest), (np.fmax, widest)):
            pick.at(spread, owner[longer], radius * size[longer] / size[shorter])

    head_fall, low_m, high_m = _heads(family)
    top_efficiency, (idle_w, power_slope, last_m3s) = family.most(every, top), _powers(family, own_top)
    trim_drop = family.least(every, np.where(size < 1, (top_efficiency[owner] - top) / (1 - size), np.nan))
    best_m3s, efficiency_fall = _efficiencies(family, corners, own_top)
    at_shaft = np.bincount(owner, impellers.knots[:, INPUT_POWER - HEAD]) == 0  # an input may be known where it is not
    return {
        "head_fall": head_fall,
        "low_shut_off_m": low_m * narrowest**2,
        "high_shut_off_m": high_m * widest**2,
        "top_efficiency": top_efficiency,
        "trim_drop": np.nan_to_num(trim_drop),
        "best_flow_m3s": best_m3s,
        "efficiency_fall": efficiency_fall * at_shaft,
        "idle_w": idle_w * narrowest**3 * at_shaft,
        "power_slope": power_slope * narrowest**3 * at_shaft,
        "last_flow_m3s": last_m3s * narrowest,
        "smallest_size": np.fmax(size[ratings.first], ratings.min_diameter_m / ratings.diameter_m),
        "least_cut": least_cut(ratings),
        "trimmed_from_m": np.where(_takes_any_diameter(family), ratings.diameter_m, 0),
        "least_gain": ratings.min_stages / ratings.published_stages,
        "most_gain": ratings.max_stages / ratings.published_stages,
    }


def _takes_any_diameter(family: _Family) -> Flags:
    """Between two curves that share no parabola there is none."""
    first, last = family.ratings.impellers.first_ray, family.ratings.impellers.last_ray
    apart = (np.maximum(first[1:], first[:-1]) > np.minimum(last[1:], last[:-1])) & (np.diff(family.owner) == 0)
    return np.asarray((np.bincount(family.owner[1:], apart, len(family.ratings)) == 0) & (family.ratings.trims > 0))


def _heads(family: _Family) -> tuple[Floats, Floats, Floats]:
    """Return the fall, and the lowest and highest H + fall × Q²; along a piece that is a cubic, like H itself."""
    impeller, flow_m3s, head_m, slope, step_m3s = _hulls(family.ratings, HEAD)
    size = family.size[impeller]
    fall = np.maximum(-family.slope(impeller, (flow_m3s / size) ** 2, head_m / size**2), 0)
    own = fall[family.owner[impeller]]
    shut_off_m = (head_m + own * flow_m3s**2 + (slope + 2 * own * flow_m3s) * step_m3s) / size**2
    return fall, np.maximum(family.least(impeller, shut_off_m), 0), family.most(impeller, shut_off_m)


def _efficiencies(family: _Family, corners: tuple[Ints, Floats, Floats], top: Floats) -> tuple[Floats, Floats]:
    """Return the flow of the outline's peak, and its fall. It is concave, so it holds a piece if it holds its hull."""
    impeller, flow_m3s, share = corners[0], corners[1] / family.size[corners[0]], corners[2] / top[corners[0]]
    best_m3s = family.mean(impeller, flow_m3s, np.fmax(share - 0.9, 0))
    fall = family.least(impeller, (PEAK - share) / (flow_m3s / best_m3s[family.owner[impeller]] - 1) ** 2)
    return np.where(best_m3s > 0, best_m3s, 1), np.where(best_m3s > 0, np.fmin(fall, 1), 0)


def _powers(family: _Family, top: Floats) -> tuple[Floats, Floats, Floats]:
    """Return a line that never falls, and a flow up to which a motor is sure to be sized; 0 if there may be none."""
    ratings = family.ratings
    piece_of, start_m3s, end_m3s = _pieces(ratings, (HEAD, EFFICIENCY, POWER), np.ones(len(top), bool))
    first_m3s, last_m3s = ratings.curve(HEAD, piece_of).x_range
    inside = (start_m3s >= first_m3s) & (end_m3s <= last_m3s)
    steps = np.where(inside, np.ceil(_POWER_STEPS * (end_m3s - start_m3s) / (last_m3s - first_m3s)), -1).astype(np.intp)
    piece, step = runs(steps + 1)
    impeller, flow_m3s = piece_of[piece], start_m3s[piece]
    flow_m3s += (end_m3s - start_m3s)[piece] * (step / steps[piece]).clip(0.01, 0.99)
    stated_by, stated_m3s, _ = knots_of(ratings, EFFICIENCY)
    lone = (ratings.impellers.knots[stated_by, EFFICIENCY - HEAD] == 1) & (stated_m3s > 0)  # on no piece of its own
    impeller, flow_m3s = np.append(impeller, stated_by[lone]), np.append(flow_m3s, stated_m3s[lone])
    head_m, stated, power_w = ratings.curve(np.array([[HEAD], [EFFICIENCY], [POWER]]), impeller)(flow_m3s)
    useful_w, size = hydraulic_power_w(flow_m3s, head_m), family.size[impeller]
    shaft_w = either(np.where(useful_w > 0, useful_w / stated, np.nan), power_w)
    throughout = family.most(impeller, np.isnan(shaft_w) * 1.0) == 0
    telling_m3s = np.where(useful_w / shaft_w > top[impeller] / 5, flow_m3s / size, 0)
    last_m3s = family.least(np.arange(len(top)), extreme(np.fmax, impeller, telling_m3s, len(top)))

    known = np.isfinite(shaft_w)
    impeller, flow_m3s, line_w = impeller[known], (flow_m3s / size)[known], (shaft_w * top[impeller] / size**3)[known]
    slope = np.fmin(np.maximum(family.slope(impeller, flow_m3s, line_w), 0), family.least(impeller, line_w / flow_m3s))
    idle_w = np.fmax(family.least(impeller, line_w - slope[family.owner[impeller]] * flow_m3s), 0)
    return _POWER_MARGIN * idle_w, _POWER_MARGIN * slope, np.where(throughout, _LAST_SAMPLE * last_m3s, 0)


def _hulls(ratings: Ratings, quantity: int) -> tuple[Ints, Floats, Floats, Floats, Floats]:
    """A cubic piece lies within the hull of its Bézier points: its ends, and a third along their tangents.

    Return for each such point its impeller, the x, y and slope of its knot, and its step in x from there.
    """
    curves = ratings.curve(quantity, np.arange(len(ratings.impellers)))
    impeller, place = runs(curves.counts)
    knot = curves.first[impeller] + place
    before, after = np.maximum(knot - 1, curves.first[impeller]), np.minimum(knot + 1, curves.last[impeller])
    x, y, slope = np.tile(curves.knots[knot].T, 3)
    return np.tile(impeller, 3), x, y, slope, (curves.knots[np.concatenate([knot, before, after]), 0] - x) / 3


def _pieces(ratings: Ratings, quantities: Sequence[int], wanted: Flags) -> tuple[Ints, Floats, Floats]:
    """Return the impeller and the two ends of each stretch from one knot of any of these curves to the next."""
    impeller, flow_m3s, _ = map(np.concatenate, zip(*(knots_of(ratings, each) for each in quantities)))
    order = np.flatnonzero(wanted[impeller])
    order = order[np.lexsort((flow_m3s[order], impeller[order]))]
    impeller, flow_m3s = impeller[order], flow_m3s[order]
    starts = np.flatnonzero((np.diff(impeller) == 0) & (np.diff(flow_m3s) > 0))
    return impeller[starts], flow_m3s[starts], flow_m3s[starts + 1]


def _efficiency_corners(ratings: Ratings) -> tuple[Ints, Floats, Floats]:
    """Return the impeller, flow and efficiency of points whose hull holds the efficiency curves.

    Where power gives the efficiency, head and power each move one way only between two knots of either curve.
    """
    stated, knot_m3s, efficiency, slope, step_m3s = _hulls(ratings, EFFICIENCY)
    every = np.arange(len(ratings.impellers))
    (start, end), (stated_start, stated_end) = (ratings.curve(each, every).x_range for each in (POWER, EFFICIENCY))
    needed = np.isfinite(start) & ~((stated_start <= start) & (end <= stated_end))
    implied, *ends_m3s = _pieces(ratings, (HEAD, POWER), needed)
    heads_m, powers_w = (ratings.curve(each, implied)(np.array(ends_m3s)) for each in (HEAD, POWER))
    highest = hydraulic_power_w(ends_m3s[1], heads_m.max(axis=0)) / powers_w.min(axis=0)
    return (
        np.concatenate([stated, implied, implied]),
        np.concatenate([knot_m3s + step_m3s, *ends_m3s]),
        np.concatenate([efficiency + slope * step_m3s, highest, highest]),
    )
