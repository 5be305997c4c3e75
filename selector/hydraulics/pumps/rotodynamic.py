"""Radial, mixed-flow and axial pumps: trim, the affinity laws, stages, and then the liquid's corrections."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, Ints, either, nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws import viscosity
from selector.hydraulics.laws.affinity import speed_factors
from selector.hydraulics.laws.trim import efficiency_loss, trim_factors
from selector.hydraulics.pumps.performance import Performance, Points, Scaling
from selector.hydraulics.pumps.published import HEAD
from selector.hydraulics.pumps.ratings import Ratings, ray_through

Scatter = list[list[list[float]]]  # see `hidden_curves`
_SETTLED = 1e-8  # the error that such a step leaves is a small part of it
_MOST_PASSES = 40  # of an iteration; a few are enough as a rule


class Carried(NamedTuple):
    """How one curve was got from the published ones, in plain numbers."""

    published_rpm: float
    speed_ratio: float
    diameter_m: float
    small_m: float
    large_m: float
    small_lent: float  # whether its efficiency is another impeller's
    large_lent: float
    cut: float
    law_from: int
    flow_exponent: float  # of its fitted law
    head_exponent: float
    b: float
    stages: int
    published_stages: int
    points: int  # of the larger published curve
    scatter: Scatter


@dataclass(frozen=True, eq=False, repr=False)
class Rotodynamic(Performance):
    small: Ints  # the published impellers on either side, or the same one twice
    large: Ints
    fraction: Floats  # of the way from small to large
    cut: Floats  # diameter over that of the smallest published impeller, where a trim law applies; else 1
    flow_scale: Floats  # by speed and trim law together
    head_scale: Floats  # and by `head_gain`
    head_gain: Floats  # by the number of stages, and a slurry's ratio
    water_bep_flow_m3s: Floats
    b: Floats  # of the viscosity method; up to 1 it changes nothing
    flow_factor: Floats
    efficiency_factor: Floats  # by viscosity, and a slurry's ratio

    @classmethod
    @nan_is_unknown
    def of(cls, ratings: Ratings, speed_rpm: Floats, diameter_m: Floats, scaling: Scaling) -> Self:
        impellers, diameters_m = ratings.impellers, ratings.impellers.diameter_m
        small, large, trimmed = neighbours(ratings, diameter_m)
        small_m, large_m = diameters_m[small], diameters_m[large]
        fraction = np.where(small < large, (diameter_m - small_m) / (large_m - small_m), 1)
        cut = np.where(trimmed & (small == large), diameter_m / large_m, 1)

        def between(figure: Floats) -> Floats:
            lower = figure[small]
            mixed: Floats = lower + fraction * (figure[large] - lower)
            return mixed

        speed_ratio = speed_rpm / ratings.speed_rpm
        by_speed, by_trim = speed_factors(speed_ratio), trim_factors(cut, *ratings.trim_exponents(scaling.trim_law))
        flow_scale, head_scale = by_speed.flow * by_trim.flow, by_speed.head * by_trim.head
        head_gain = ratings.stages / ratings.published_stages * scaling.head_ratio
        bep_m3s = between(impellers.bep_flow_m3s) * by_speed.flow * by_trim.flow
        bep_efficiency = between(impellers.bep_efficiency) - efficiency_loss(cut, scaling.trim_loss)

        b, flow_factor = np.zeros(len(cut)), np.ones(len(cut))
        efficiency_factor = flow_factor * scaling.efficiency_ratio
        if scaling.liquid.viscous:
            stage_head_m = between(impellers.bep_head_m) * head_scale / ratings.published_stages
            b = viscosity.parameter_b(scaling.liquid.viscosity_m2s, bep_m3s, stage_head_m, speed_rpm)
            # Past its limit the method says nothing; holding B there only keeps a rejected pump's figures finite.
            held = np.minimum(b, viscosity.HIGHEST_B)
            flow_factor = viscosity.flow_factor(held)
            efficiency_factor *= viscosity.efficiency_factor(held)
        return cls(
            ratings=ratings,
            scaling=scaling,
            speed_rpm=speed_rpm,
            speed_ratio=speed_ratio,
            diameter_m=np.where(trimmed, diameter_m, large_m),
            first_ray=between(impellers.first_ray),
            last_ray=between(impellers.last_ray),
            min_flow_m3s=between(impellers.min_flow_m3s) * by_speed.flow,
            bep_flow_m3s=np.where(np.isnan(bep_efficiency), np.nan, bep_m3s * flow_factor),
            bep_efficiency=bep_efficiency * efficiency_factor,
            small=small,
            large=large,
            fraction=fraction,
            cut=cut,
            flow_scale=flow_scale,
            head_scale=head_scale * head_gain,
            head_gain=head_gain,
            water_bep_flow_m3s=bep_m3s,
            b=b,
            flow_factor=flow_factor,
            efficiency_factor=efficiency_factor,
        )

    def _head_factor(self, water_flow_m3s: Floats) -> Floats:
        if not self.scaling.liquid.viscous:
            return self.flow_factor
        factor = viscosity.head_factor(self.flow_factor, water_flow_m3s / self.water_bep_flow_m3s)
        return np.maximum(factor, viscosity.LEAST_HEAD_FACTOR)

    def _point(self, ray: Floats, radius: Floats) -> tuple[Floats, Floats]:
        flow_m3s = ray * radius * self.ratings.ray_scale * self.flow_scale
        return flow_m3s * self.flow_factor, ((1 - ray) * radius) ** 2 * self.head_scale * self._head_factor(flow_m3s)

    def flow_and_head(self, ray: Floats) -> tuple[Floats, Floats]:
        lower, upper, _ = self.ratings.read_pair(self.small, self.large, ray, power=False)
        return self._point(ray, (lower + self.fraction * (upper - lower))[0])

    @nan_is_unknown
    def at(self, ray: Floats) -> Points:
        lower, upper, past = self.ratings.read_pair(self.small, self.large, ray, power=True)
        radius, efficiency, *coefficients = lower + self.fraction * (upper - lower)
        flow_m3s, head_m = self._point(ray, radius)
        # Below half the best efficiency the loss fades, or it would turn efficiency negative near shut-off.
        best = self.ratings.impellers.bep_efficiency[self.large]
        loss = efficiency_loss(self.cut, self.scaling.trim_loss)
        kept = 1 - either(loss / np.fmax(efficiency, best / 2), self.cut * 0)
        kept = kept.clip(0.1, 1) * self.efficiency_factor
        work = self.flow_scale * self.head_scale * self.flow_factor * self._head_factor(flow_m3s / self.flow_factor)
        powers_w = np.array(coefficients) * radius**3 * work * self.scaling.liquid.relative_density / kept
        # The eye is not cut, so NPSHr is read at the actual flow whatever the trim.
        pair = np.array([self.small, self.large])
        below, above = self.ratings.npshr_m(pair, flow_m3s / self.speed_ratio, self.speed_ratio)
        npshr_m = either(below + self.fraction * (above - below), np.fmax(below, above))
        one_sided = np.zeros(len(ray), bool)
        one_sided[past] = True
        return self._points(flow_m3s, head_m, efficiency * kept, powers_w, npshr_m, one_sided)

    def on_water(self, flow_m3s: Floats, head_m: Floats) -> tuple[Floats, Floats]:
        """Return the duty on water that becomes this one on the liquid."""
        flow_m3s = flow_m3s / self.flow_factor
        return flow_m3s, head_m / self._head_factor(flow_m3s)

    def ray_towards(self, flow_m3s: Floats, head_m: Floats) -> Floats:
        flow_m3s, head_m = self.on_water(flow_m3s, head_m)
        return ray_through(flow_m3s / self.flow_scale, head_m / self.head_scale, self.ratings.ray_scale)

    def speed_change(self, from_m3s: Floats, from_m: Floats, to_m3s: Floats, to_m: Floats) -> Floats:
        """Return the ratio of speeds that carries a point to a similar one."""
        scale = self.ratings.ray_scale
        change: Floats = (to_m3s / scale + np.sqrt(to_m)) / (from_m3s / scale + np.sqrt(from_m))
        return change

    @nan_is_unknown
    def speed_for(self, flow_m3s: Floats, head_m: Floats) -> Floats:
        def speed_rpm(curves: Rotodynamic, rows: Ints | slice) -> Floats:
            ray = curves.ray_towards(flow_m3s[rows], head_m[rows]).clip(curves.first_ray, curves.last_ray)
            return curves.speed_rpm * curves.speed_change(*curves.flow_and_head(ray), flow_m3s[rows], head_m[rows])

        return self._settled(self.speed_rpm, speed_rpm, Rotodynamic.at_speed)

    def diameter_for(self, flow_m3s: Floats, head_m: Floats, smallest_m: Floats) -> Floats:
        """Return the diameter that meets this duty at the present speed, from `smallest_m` up to the largest."""
        below_published = (smallest_m < self.ratings.impellers.diameter_m[self.ratings.first]).any()
        law = self.scaling.trim_law if below_published else None

        def diameter_m(curves: Rotodynamic, rows: Ints | slice) -> Floats:
            flow, head = curves.on_water(flow_m3s[rows], head_m[rows])
            duty = flow / curves.speed_ratio, head / curves.speed_ratio**2 / curves.head_gain
            return _trim(curves.ratings, *duty, law).clip(smallest_m[rows], curves.ratings.diameter_m)

        return self._settled(self.diameter_m, diameter_m, Rotodynamic.cut_to)

    def cut_to(self, diameter_m: Floats) -> Self:
        return self.of(self.ratings, self.speed_rpm, diameter_m, self.scaling)

    @nan_is_unknown
    def _settled(
        self, start: Floats, solve: Callable[[Self, Ints | slice], Floats], moved: Callable[[Self, Floats], Self]
    ) -> Floats:
        """The viscosity factors depend a little on the speed or diameter sought, so solve again until that stands.

        Each pass starts where the secant through the last two puts it.
        """
        found = solve(self, slice(None))
        if not self.scaling.liquid.viscous:
            return found
        rows, tried, gave, trial = np.arange(len(self)), start, found, found
        for _ in range(_MOST_PASSES):
            if not len(moving := np.flatnonzero(np.abs(gave / tried - 1) > _SETTLED)):
                break
            rows, before, gave_before, tried = rows[moving], tried[moving], gave[moving], trial[moving]
            found[rows] = gave = solve(moved(self.take(rows), tried), rows)
            slope = (gave - gave_before) / (tried - before)
            trial = np.where(np.abs(slope) < 0.5, tried + (gave - tried) / (1 - slope), gave)
        return found

    def ray_at_flow(self, flow_m3s: Floats) -> Floats:
        """Each published neighbour has this flow on a ray that is read off directly, and ours lies between those."""
        published_m3s = flow_m3s / self.flow_factor / self.flow_scale
        heads = self.ratings.curve(HEAD, np.array([self.large, self.small]))
        near = ray_through(published_m3s, heads(published_m3s), self.ratings.ray_scale)
        ends = np.array([self.first_ray, self.last_ray])
        return self._ray_between(flow_m3s, np.sort(either(near, ends), axis=0).clip(*ends))

    def head_at(self, flow_m3s: Floats) -> Floats:
        """Return the head at a flow, for curves of a published diameter; NaN for the others."""
        flow_m3s = flow_m3s / self.flow_factor
        head_m = self.ratings.curve(HEAD, self.large)(flow_m3s / self.speed_ratio) * self.head_scale
        return np.where((self.small == self.large) & (self.cut == 1), head_m * self._head_factor(flow_m3s), np.nan)

    def published_heads_at(self, impellers: Ints, flow_m3s: Floats) -> Floats:
        """Return the heads at a flow with other published impellers in the place of these; a row for each set."""
        ratings, scaling = self.ratings, self.scaling
        if scaling.liquid.viscous:  # each has its own correction
            each = np.tile(np.arange(len(self)), len(impellers))
            others = self.take(each).cut_to(ratings.impellers.diameter_m[impellers.ravel()])
            return others.head_at(flow_m3s[each]).reshape(impellers.shape)
        return ratings.curve(HEAD, impellers)(flow_m3s / self.speed_ratio) * (self.speed_ratio**2 * self.head_gain)

    def compact(self) -> Self:
        moved = (own := self.ratings.compact()).first - self.ratings.first
        return replace(self, ratings=own, small=self.small + moved, large=self.large + moved)

    def carried(self) -> list[Carried]:
        ratings, impellers, large = self.ratings, self.ratings.impellers, self.large
        sizes_m = self.diameter_m, impellers.diameter_m[self.small], impellers.diameter_m[large]
        lent = impellers.efficiency_lent[self.small], impellers.efficiency_lent[large]
        law = self.cut, ratings.law_from, ratings.flow_exponent, ratings.head_exponent
        build = ratings.stages, ratings.published_stages, impellers.knots[large, 0], impellers.scatter[large]
        columns = ratings.speed_rpm, self.speed_ratio, *sizes_m, *lent, *law, self.b, *build
        return list(map(Carried, *(column.tolist() for column in columns)))

    def basis(self, points: Points) -> list[str]:
        scaled = (np.abs(self.speed_ratio - 1) > 1e-6) | (self.cut < 1) | points.one_sided | (self.b > 1)
        scaled |= (self.ratings.stages != self.ratings.published_stages) | (
            self.scaling.head_ratio * self.scaling.efficiency_ratio < 1
        )
        kinds = zip(scaled.tolist(), (self.small < self.large).tolist())
        return ["scaled" if far else "interpolated" if between else "published" for far, between in kinds]


def neighbours(ratings: Ratings, diameter_m: Floats) -> tuple[Ints, Ints, Flags]:
    """Return the published impellers on either side of each diameter, and whether it is less than the larger."""
    published_m, large, least_m = ratings.impellers.diameter_m, ratings.first, diameter_m * (1 - ROUNDING)
    for _ in range(int((ratings.last - ratings.first).max(initial=0))):
        large = np.minimum(large + (published_m[large] < least_m), ratings.last)
    trimmed = diameter_m < published_m[large] * (1 - ROUNDING)
    return np.maximum(large - trimmed, ratings.first), large, trimmed


@nan_is_unknown
def _trim(ratings: Ratings, flow_m3s: Floats, head_m: Floats, law: str | None) -> Floats:
    """Return the diameter for a duty on water at the published speed: between curves if there are two, else by law."""
    diameters, scale = ratings.impellers.diameter_m, ratings.ray_scale
    diameter_m = diameters[ratings.first]
    if law:
        of_flow, of_head = ratings.trim_exponents(law)
        _, similar_m = ratings.curve(HEAD, ratings.first).meet(flow_m3s, head_m, of_head / of_flow)
        diameter_m = diameter_m * ((head_m / similar_m) ** (1 / of_head)).clip(0, 1)

    owner, impeller, _ = ratings.each_impeller()
    inner = impeller > ratings.first[owner]
    owner, large = owner[inner], impeller[inner]
    ray, radius = ray_through(flow_m3s, head_m, scale)[owner], (flow_m3s / scale + np.sqrt(head_m))[owner]
    (lower,), (upper,), _ = ratings.read_pair(large - 1, large, ray, power=False)
    apart = np.flatnonzero(np.isnan(lower))  # nothing lies between these two: if one falls short, take the other
    if len(apart):
        lower[apart] = ratings.read(large[apart] - 1, ray[apart], power=False)[0]
    fraction = np.where(radius < upper, (radius - lower) / (upper - lower), 1)
    between = diameters[large - 1] + fraction * (diameters[large] - diameters[large - 1])
    above = radius > lower * (1 + ROUNDING)
    np.fmax.at(diameter_m, owner[above], between[above])
    return np.asarray(diameter_m)
