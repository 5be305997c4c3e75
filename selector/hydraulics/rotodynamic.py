"""Radial, mixed-flow and axial pumps: trim, then the affinity laws, then the viscosity correction."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from selector.hydraulics import viscosity
from selector.hydraulics.basics import ROUNDING, Floats, Ints, either, nan_is_unknown
from selector.hydraulics.delivered import Conditions, Delivered, Points
from selector.hydraulics.pump import HEAD
from selector.hydraulics.ratings import Ratings, ray_through

FLOW_EXPONENT = {"line": 2, "affinity": 1}  # of the diameter, under each trim law; head goes with its square in both
_MOST_PASSES = 40


@dataclass(frozen=True)
class Rotodynamic(Delivered):
    small: Ints  # the published impellers on either side, or the same one twice
    large: Ints
    share: Floats  # of the way from small to large
    cut: Floats  # diameter over that of the smallest published impeller, where a trim law applies; else 1
    water_bep_flow_m3s: Floats
    b: Floats  # of the viscosity method; up to 1 it changes nothing
    flow_factor: Floats

    @classmethod
    @nan_is_unknown
    def of(cls, ratings: Ratings, speed_rpm: Floats, diameter_m: Floats, conditions: Conditions) -> Self:
        rows, diameters = ratings.impellers, ratings.impellers["diameter_m"]
        large = ratings.first
        for _ in range(int((ratings.last - ratings.first).max(initial=0))):
            large = large + ((large < ratings.last) & (diameters[large] < diameter_m * (1 - ROUNDING)))
        trimmed = diameter_m < diameters[large] * (1 - ROUNDING)
        small = large - (trimmed & (large > ratings.first))
        share = np.where(small < large, (diameter_m - diameters[small]) / (diameters[large] - diameters[small]), 1)
        cut = np.where(trimmed & (small == large), diameter_m / diameters[large], 1)

        def between(name: str) -> Floats:
            mixed: Floats = rows[name][small] + share * (rows[name][large] - rows[name][small])
            return mixed

        ratio = speed_rpm / ratings["speed_rpm"]
        bep_m3s = between("bep_flow_m3s") * ratio * cut ** FLOW_EXPONENT[conditions.trim_law]
        b = np.zeros_like(ratio)
        if conditions.liquid.viscous:
            stage_head_m = between("bep_head_m") * (ratio * cut) ** 2 / ratings["stages"]
            b = viscosity.parameter_b(conditions.liquid.viscosity_m2s, bep_m3s, stage_head_m, speed_rpm)
        # Past its limit the method says nothing; holding it there only keeps the rejected pump's arithmetic finite.
        held = np.minimum(b, viscosity.HIGHEST_B)
        flow_factor = viscosity.flow_factor(held)
        best = (between("bep_efficiency") - conditions.trim_loss * (1 - cut)) * viscosity.efficiency_factor(held)
        return cls(
            ratings=ratings,
            conditions=conditions,
            speed_rpm=speed_rpm,
            speed_ratio=ratio,
            diameter_m=np.where(trimmed, diameter_m, diameters[large]),
            first_ray=between("first_ray"),
            last_ray=between("last_ray"),
            min_flow_m3s=between("min_flow_m3s") * ratio,
            bep_flow_m3s=np.where(np.isnan(best), np.nan, bep_m3s * flow_factor),
            bep_efficiency=best,
            small=small,
            large=large,
            share=share,
            cut=cut,
            water_bep_flow_m3s=bep_m3s,
            b=b,
            flow_factor=flow_factor,
        )

    @property
    def _scales(self) -> tuple[Floats, Floats]:
        """What trim law and speed multiply flow and head by."""
        ratio = self.speed_ratio
        return ratio * self.cut ** FLOW_EXPONENT[self.conditions.trim_law], (ratio * self.cut) ** 2

    def _head_factor(self, water_flow_m3s: Floats) -> Floats:
        if not self.conditions.liquid.viscous:
            return self.flow_factor
        return np.maximum(viscosity.head_factor(self.flow_factor, water_flow_m3s / self.water_bep_flow_m3s), 1e-3)

    def _point(self, ray: Floats, radius: Floats) -> tuple[Floats, Floats]:
        flow_scale, head_scale = self._scales
        flow_m3s = ray * radius * self.ratings["ray_scale"] * flow_scale
        return flow_m3s * self.flow_factor, ((1 - ray) * radius) ** 2 * head_scale * self._head_factor(flow_m3s)

    def flow_and_head(self, ray: Floats) -> tuple[Floats, Floats]:
        lower, upper, _ = self.ratings.read_pair(self.small, self.large, ray, power=False)
        return self._point(ray, (lower + self.share * (upper - lower))[0])

    @nan_is_unknown
    def at(self, ray: Floats) -> Points:
        lower, upper, past = self.ratings.read_pair(self.small, self.large, ray, power=True)
        radius, efficiency, coefficient = lower + self.share * (upper - lower)
        flow_m3s, head_m = self._point(ray, radius)
        # Below half the best efficiency the loss fades, or it would turn efficiency negative near shut-off.
        best = self.ratings.impellers["bep_efficiency"][self.large]
        kept = 1 - either(self.conditions.trim_loss * (1 - self.cut) / np.fmax(efficiency, best / 2), self.cut * 0)
        kept = kept.clip(0.1, 1) * viscosity.efficiency_factor(np.minimum(self.b, viscosity.HIGHEST_B))
        flow_scale, head_scale = self._scales
        liquid = self.conditions.liquid
        work = flow_scale * head_scale * self.flow_factor * self._head_factor(flow_m3s / self.flow_factor)
        power_w = coefficient * radius**3 * work * liquid.relative_density / kept
        # The eye is not cut, so NPSHr is read at the actual flow whatever the trim.
        below, above = (
            self.ratings.npshr_m(impeller, flow_m3s / self.speed_ratio, self.speed_ratio)
            for impeller in (self.small, self.large)
        )
        npshr_m = either(below + self.share * (above - below), np.fmax(below, above))
        one_sided = np.zeros(len(ray), bool)
        one_sided[past] = True
        return Points.of(flow_m3s, head_m, efficiency * kept, power_w, npshr_m, liquid, one_sided)

    def on_water(self, flow_m3s: Floats, head_m: Floats) -> tuple[Floats, Floats]:
        """Return the duty on water that becomes this one on the liquid."""
        flow_m3s = flow_m3s / self.flow_factor
        return flow_m3s, head_m / self._head_factor(flow_m3s)

    def ray_towards(self, flow_m3s: Floats, head_m: Floats) -> Floats:
        flow_m3s, head_m = self.on_water(flow_m3s, head_m)
        flow_scale, head_scale = self._scales
        return ray_through(flow_m3s / flow_scale, head_m / head_scale, self.ratings["ray_scale"])

    def speed_change(self, from_m3s: Floats, from_m: Floats, to_m3s: Floats, to_m: Floats) -> Floats:
        """Return the ratio of speeds that carries a point to a similar one."""
        scale = self.ratings["ray_scale"]
        change: Floats = (to_m3s / scale + np.sqrt(to_m)) / (from_m3s / scale + np.sqrt(from_m))
        return change

    @nan_is_unknown
    def speed_for(self, flow_m3s: Floats, head_m: Floats) -> Floats:
        curves = self
        for _ in range(_MOST_PASSES):  # the viscosity factors depend a little on the speed sought
            ray = curves.ray_towards(flow_m3s, head_m).clip(self.first_ray, self.last_ray)
            change = self.speed_change(*curves.flow_and_head(ray), flow_m3s, head_m)
            speed_rpm = curves.speed_rpm * change
            if not self.conditions.liquid.viscous or not (np.abs(change - 1) > ROUNDING).any():
                break
            curves = curves.at_speed(speed_rpm)
        return speed_rpm

    def diameter_for(self, flow_m3s: Floats, head_m: Floats, smallest_m: Floats) -> Floats:
        """Return the diameter that meets this duty at the present speed, from `smallest_m` up to the largest."""
        curves, ratings = self, self.ratings
        below_published = (smallest_m < ratings.impellers["diameter_m"][ratings.first]).any()
        law = self.conditions.trim_law if below_published else None
        for _ in range(_MOST_PASSES):  # as in `speed_for`
            flow, head = curves.on_water(flow_m3s, head_m)
            diameter_m = _trim(ratings, flow / self.speed_ratio, head / self.speed_ratio**2, law)
            diameter_m = diameter_m.clip(smallest_m, ratings["diameter_m"])
            if not self.conditions.liquid.viscous or not (np.abs(diameter_m - curves.diameter_m) > 1e-11).any():
                break
            curves = self.of(ratings, self.speed_rpm, diameter_m, self.conditions)
        return diameter_m

    def head_at(self, flow_m3s: Floats) -> Floats:
        """Return the head at a flow, for curves of a published diameter; NaN for the others."""
        flow_m3s = flow_m3s / self.flow_factor
        head_m = self.ratings.curve(HEAD, self.large)(flow_m3s / self.speed_ratio) * self.speed_ratio**2
        return np.where((self.small == self.large) & (self.cut == 1), head_m * self._head_factor(flow_m3s), np.nan)

    def basis(self, points: Points) -> list[str]:
        scaled = (np.abs(self.speed_ratio - 1) > 1e-6) | (self.cut < 1) | points.one_sided | (self.b > 1)
        names = np.where(scaled, "scaled", np.where(self.small < self.large, "interpolated", "published"))
        return [str(name) for name in names]


@nan_is_unknown
def _trim(ratings: Ratings, flow_m3s: Floats, head_m: Floats, law: str | None) -> Floats:
    """Return the diameter for a duty on water at the published speed: between curves if there are two, else by law."""
    diameters, scale = ratings.impellers["diameter_m"], ratings["ray_scale"]
    diameter_m = diameters[ratings.first]
    if law:
        _, similar_m = ratings.curve(HEAD, ratings.first).meet(flow_m3s, head_m, 2 / FLOW_EXPONENT[law])
        diameter_m = diameter_m * np.sqrt(head_m / similar_m).clip(0, 1)

    owner, impeller, _ = ratings.each_impeller()
    inner = impeller > ratings.first[owner]
    owner, large = owner[inner], impeller[inner]
    ray, radius = ray_through(flow_m3s, head_m, scale)[owner], (flow_m3s / scale + np.sqrt(head_m))[owner]
    (lower,), (upper,), _ = ratings.read_pair(large - 1, large, ray, power=False)
    apart = np.flatnonzero(np.isnan(lower))  # nothing lies between these two: if one falls short, take the other
    if len(apart):
        lower[apart] = ratings.read(large[apart] - 1, ray[apart], power=False)[0]
    share = np.where(radius < upper, (radius - lower) / (upper - lower), 1)
    between = diameters[large - 1] + share * (diameters[large] - diameters[large - 1])
    above = radius > lower * (1 + ROUNDING)
    np.fmax.at(diameter_m, owner[above], between[above])
    return np.asarray(diameter_m)
