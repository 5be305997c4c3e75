"""What published curves show of the ways to get an unpublished one: each is hidden in turn, and got from the others.

That gives a trim law, where a fitted one does better than `line`, and a *scatter*: for each of `WAYS`, and for diameter
and efficiency, the sum over the hidden curves of their mean square error per distance carried, and their number.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, Ints, Values, nan_is_unknown
from selector.hydraulics.laws import trim
from selector.hydraulics.pumps.performance import Scaling
from selector.hydraulics.pumps.published import HEAD
from selector.hydraulics.pumps.ratings import Ratings, ray_through

BETWEEN = "between"
WAYS = (BETWEEN, *trim.EXPONENTS, trim.FITTED_LAW)
NO_FIT, OWN_FIT, MAKERS_FIT = range(3)  # where a rating's fitted law is from
OWN_FIT_FROM = 3  # impellers; with fewer, none is left to test a fit on

_SHARES = np.linspace(0.2, 0.8, 7)  # of a hidden curve's flows
_WORTH_IT, _AS_READ = 0.8, 0.002  # a fit must come under this share of the error of `line`, and that must be over this
_LEAST_STEP = 0.02  # in diameter; a curve that is nearer to the others shows nothing
_WORST = 0.25  # no error counts for more, or one misread curve would decide
_LOCI = 2 ** (np.arange(-6, 20) / 8)  # b/a, as in H = cQ^(b/a)
_LAWS = [
    (locus, of_head / slope, of_head)
    for locus, slope in enumerate(_LOCI.tolist())
    for of_head in np.arange(*trim.HEAD_EXPONENT_RANGE, 0.05).round(2).tolist()
    if trim.FLOW_EXPONENT_RANGE[0] <= of_head / slope <= trim.FLOW_EXPONENT_RANGE[1]
]
_LOCUS, _OF_FLOW, _OF_HEAD = map(np.array, zip(*_LAWS))
_NAMED = {name: [law[1:] for law in _LAWS].index(exponents) for name, exponents in trim.EXPONENTS.items()}


class MakersCurves(NamedTuple):
    exponents: tuple[float, float] | None  # of flow and head, if they beat `line` on pumps left out of the fit
    scatter: Floats

    def law_for(self, own_scatter: Floats) -> tuple[float, float] | None:
        """A pump whose two curves follow `line` as closely as the others follow the fit keeps to `line`."""
        (by_line, tested), (by_fit, count) = own_scatter[WAYS.index("line"), 0].tolist(), self.scatter[-1, 0].tolist()
        return None if tested and by_line * count <= by_fit * tested else self.exponents


def distance_between(small_m: Values, diameter_m: Values, large_m: Values) -> Values:
    """Midway it is the gap between the two curves over the diameter, and on either curve it is zero.

    >>> round(distance_between(0.18, 0.2, 0.22), 6)
    0.2
    """
    distance: Values = 2 * abs((diameter_m - small_m) * (large_m - diameter_m)) ** 0.5 / diameter_m
    return distance


def distance_beyond(cut: Values) -> Values:
    """Under a trim law the error grows more slowly than the cut."""
    distance: Values = (1 - cut) ** 0.5
    return distance


@nan_is_unknown
def learn_from_own_curves(ratings: Ratings) -> None:
    """Fill in each rating's scatter, and its trim law where it needs one and has the curves to fit it on."""
    impellers, scatter = ratings.impellers, np.zeros((len(ratings), len(WAYS), 2, 2))
    scatter[:, 0] = _scatter_between(ratings)
    laws, fitted = np.full(len(ratings), _NAMED["line"]), np.zeros(len(ratings), bool)
    needs_a_law = (ratings.trims > 0) & (ratings.min_diameter_m < impellers.diameter_m[ratings.first])
    if len(some := np.flatnonzero(needs_a_law & (ratings.first < ratings.last))):
        cuts = _Cuts.of(ratings.take(some))
        laws[some], fitted[some], held_out = _tested_fit(cuts.mean_errors(), cuts.owner)
        scatter[some, 1:] = cuts.scatter(held_out)
    owner, impeller, _ = ratings.each_impeller()
    impellers.flow_exponent[impeller], impellers.head_exponent[impeller] = _OF_FLOW[laws[owner]], _OF_HEAD[laws[owner]]
    impellers.law_from[impeller] = np.where(fitted, OWN_FIT, NO_FIT)[owner]
    scatter[~fitted, -1] = 0
    impellers.scatter[impeller] = scatter[owner]


@nan_is_unknown
def learn_from_makers_curves(ratings: Ratings) -> MakersCurves:
    """Take a maker's radial pumps that have several impellers, one rating of each."""
    cuts, scatter = _Cuts.of(ratings), np.zeros((len(WAYS), 2, 2))
    starts = np.searchsorted(cuts.owner, np.arange(len(ratings)))
    by_pump = np.add.reduceat(cuts.mean_errors(), starts, axis=1) / np.bincount(cuts.owner)
    (law,), (fitted,), held_out = _tested_fit(by_pump, np.zeros(len(ratings), np.intp))
    scatter[0], scatter[1:] = _scatter_between(ratings).sum(axis=0), cuts.scatter(held_out[cuts.owner]).sum(axis=0)
    scatter[-1] *= fitted
    return MakersCurves((float(_OF_FLOW[law]), float(_OF_HEAD[law])) if fitted else None, scatter)


def _tested_fit(errors: Floats, group: Ints) -> tuple[Ints, Flags, Ints]:
    """`errors` has a row for each law and a column for each witness, which come in groups.

    Return each group's law, whether that is a fitted one, and for each witness the law that the others chose.
    """
    starts, witness = np.searchsorted(group, np.arange(group[-1] + 1)), np.arange(len(group))
    totals, counts = np.add.reduceat(errors, starts, axis=1), np.bincount(group)
    held_out = (totals[:, group] - errors).round(12).argmin(axis=0)
    by_fit, by_line = np.add.reduceat(errors[held_out, witness], starts), totals[_NAMED["line"]]
    helps = (counts > 1) & (by_fit < _WORTH_IT * by_line) & (by_line > _AS_READ * counts)
    return np.where(helps, totals.argmin(axis=0), _NAMED["line"]), helps, held_out


def _points(ratings: Ratings, impeller: Ints) -> tuple[Floats, Floats, Floats]:
    """Return the flows, heads and efficiencies of some points, in a row for each impeller."""
    start, end = ratings.curve(HEAD, impeller).x_range
    each, flow_m3s = np.repeat(impeller, len(_SHARES)), (start[:, None] + _SHARES * (end - start)[:, None]).ravel()
    head_m = ratings.curve(HEAD, each)(flow_m3s)
    efficiency = ratings.read(each, ray_through(flow_m3s, head_m, ratings.impellers.ray_scale[each]), power=True)[1]
    rows = -1, len(_SHARES)
    return flow_m3s.reshape(rows), head_m.reshape(rows), efficiency.reshape(rows)


def _summed(errors: Floats, distance: Floats, owner: Ints, count: int) -> Floats:
    """`errors` are shares of what was found, by quantity, hidden curve and point."""
    squares = (errors.clip(-2 * _WORST, 2 * _WORST) / distance[:, None]) ** 2
    means = np.minimum(np.nansum(squares, axis=2) / np.isfinite(squares).sum(axis=2), 1)
    sums = [[np.bincount(owner, column, count) for column in (np.nan_to_num(row), np.isfinite(row))] for row in means]
    return np.array(sums).transpose(2, 0, 1)


def _scatter_between(ratings: Ratings) -> Floats:
    owner, impeller, _ = ratings.each_impeller()
    inner = (impeller > ratings.first[owner]) & (impeller < ratings.last[owner]) & (ratings.trims[owner] > 0)
    owner, hidden, diameter_m = owner[inner], impeller[inner], ratings.impellers.diameter_m
    flow_m3s, head_m, efficiency = (values.ravel() for values in _points(ratings, hidden))
    each = np.repeat(hidden, len(_SHARES))
    scale = ratings.impellers.ray_scale[each]
    lower, upper, _ = ratings.read_pair(each - 1, each + 1, ray_through(flow_m3s, head_m, scale), power=True)
    fraction = ((flow_m3s / scale + np.sqrt(head_m) - lower[0]) / (upper[0] - lower[0])).clip(0, 1)
    found_m = diameter_m[each - 1] + fraction * (diameter_m[each + 1] - diameter_m[each - 1])
    errors = np.array([diameter_m[each] / found_m, efficiency / (lower[1] + fraction * (upper[1] - lower[1]))]) - 1
    distance = distance_between(diameter_m[hidden - 1], diameter_m[hidden], diameter_m[hidden + 1])
    distance[distance < _LEAST_STEP] = np.nan
    return _summed(errors.reshape(2, -1, len(_SHARES)), distance, owner, len(ratings))


@dataclass(frozen=True)
class _Cuts:
    """Each smaller curve as a trim of its pump's largest. Arrays are by locus, hidden curve and point."""

    ratings: Ratings
    owner: Ints
    cut: Floats
    efficiency: Floats
    flow_m3s: Floats  # where the locus through the point meets the largest curve, or else that curve's nearer end
    head_m: Floats
    log_flow_ratio: Floats  # of the point to that one
    log_head_ratio: Floats

    @classmethod
    def of(cls, ratings: Ratings) -> Self:
        owner, impeller, _ = ratings.each_impeller()
        smaller = impeller < ratings.last[owner]
        owner, hidden = owner[smaller], impeller[smaller]
        flow_m3s, head_m, efficiency = _points(ratings, hidden)
        largest = ratings.curve(HEAD, np.repeat(ratings.last[owner], len(_SHARES)))
        met = np.array([largest.meet(flow_m3s.ravel(), head_m.ravel(), slope) for slope in _LOCI])
        met_m3s, met_m = met.reshape(len(_LOCI), 2, *flow_m3s.shape).transpose(1, 0, 2, 3)
        cut = ratings.impellers.diameter_m[hidden] / ratings.diameter_m[owner]
        return cls(ratings, owner, cut, efficiency, met_m3s, met_m, np.log(flow_m3s / met_m3s), np.log(head_m / met_m))

    def _errors(self, law: Ints) -> tuple[Floats, Floats]:
        """Return the errors in diameter by flow and by head, under a law for each curve. Off the curve they differ."""
        at, true = (_LOCUS[law], np.arange(len(law))), np.log(self.cut)[:, None]
        by_flow, by_head = self.log_flow_ratio[at] / _OF_FLOW[law, None], self.log_head_ratio[at] / _OF_HEAD[law, None]
        return by_flow - true, by_head - true

    def mean_errors(self) -> Floats:
        every = (self._errors(np.full(len(self.cut), law)) for law in range(len(_LAWS)))
        return np.array([np.fmin(np.maximum(*np.abs(errors)), _WORST).mean(axis=1) for errors in every])

    def scatter(self, fitted: Ints) -> Floats:
        """Return it by rating and law, the fitted one last."""
        found, largest = [], np.repeat(self.ratings.last[self.owner], len(_SHARES))
        distance = np.where(self.cut < 1 - _LEAST_STEP, distance_beyond(self.cut), np.nan)
        for law in (*(np.full(len(self.cut), named) for named in _NAMED.values()), fitted):
            (by_flow, by_head), at = self._errors(law), (_LOCUS[law], np.arange(len(law)))
            scale = self.ratings.impellers.ray_scale[largest]
            ray = ray_through(self.flow_m3s[at].ravel(), self.head_m[at].ravel(), scale)
            efficiency = self.ratings.read(largest, ray, power=True)[1].reshape(by_head.shape)
            efficiency -= trim.efficiency_loss(self.cut, Scaling.trim_loss)[:, None]
            errors = np.where(np.abs(by_flow - by_head) < 1e-6, [by_head, self.efficiency / efficiency - 1], np.nan)
            found.append(_summed(errors, distance, self.owner, len(self.ratings)))
        return np.stack(found, axis=1)
