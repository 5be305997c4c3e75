"""Displacement pumps: Q = V n - slip, where slip depends on pressure and viscosity, and power goes with speed."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from selector.hydraulics.arrays import Floats, either, nan_is_unknown
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.pumps.performance import Performance, Points, Scaling
from selector.hydraulics.pumps.published import EFFICIENCY, HEAD, INPUT_POWER, POWER
from selector.hydraulics.pumps.ratings import Ratings


@dataclass(frozen=True, eq=False, repr=False)
class Displacement(Performance):
    """The ray runs from 0 at the highest published pressure to 1 at the lowest. Pressures are heads of water."""

    lowest_m: Floats
    highest_m: Floats

    @classmethod
    def of(cls, ratings: Ratings, speed_rpm: Floats, diameter_m: Floats, scaling: Scaling) -> Self:
        ratio = speed_rpm / ratings.speed_rpm
        lowest_m, highest_m = ratings.curve(HEAD, ratings.last).x_range
        unknown = np.full_like(ratio, np.nan)
        return cls(
            ratings=ratings,
            scaling=scaling,
            speed_rpm=speed_rpm,
            speed_ratio=ratio,
            diameter_m=unknown,
            first_ray=np.zeros_like(ratio),
            last_ray=np.ones_like(ratio),
            min_flow_m3s=ratings.min_flow_m3s * ratio,
            bep_flow_m3s=unknown,
            bep_efficiency=unknown,
            lowest_m=lowest_m,
            highest_m=highest_m,
        )

    def _published(self, ray: Floats) -> tuple[Floats, Floats]:
        pressure_m = self.lowest_m + (1 - ray) * (self.highest_m - self.lowest_m)
        return self.ratings.curve(HEAD, self.ratings.last)(pressure_m), pressure_m

    def _slip_m3s(self, published_m3s: Floats) -> Floats:
        slip: Floats = (self.ratings.swept_flow_m3s - published_m3s) * self.scaling.slip_factor
        return slip

    def flow_and_head(self, ray: Floats) -> tuple[Floats, Floats]:
        published_m3s, pressure_m = self._published(ray)
        flow_m3s = self.ratings.swept_flow_m3s * self.speed_ratio - self._slip_m3s(published_m3s)
        return np.maximum(flow_m3s, 0), pressure_m / self.scaling.liquid.relative_density

    @nan_is_unknown
    def at(self, ray: Floats) -> Points:
        ratings, ratio = self.ratings, self.speed_ratio
        published_m3s, pressure_m = self._published(ray)
        flow_m3s, head_m = self.flow_and_head(ray)
        power_w = ratings.curve(POWER, ratings.last)(pressure_m) * ratio
        useful_w = np.where(pressure_m > 0, hydraulic_power_w(published_m3s, pressure_m), np.nan)
        shaft_w = either(useful_w / ratings.curve(EFFICIENCY, ratings.last)(pressure_m) * ratio, power_w)
        efficiency = np.minimum(hydraulic_power_w(flow_m3s, pressure_m) / shaft_w, 1)
        npshr_m = ratings.npshr_m(ratings.last, pressure_m, ratio)
        powers_w = np.array([power_w, ratings.curve(INPUT_POWER, ratings.last)(pressure_m) * ratio])
        return self._points(flow_m3s, head_m, efficiency, powers_w, npshr_m, np.zeros(len(ray), bool))

    def ray_towards(self, flow_m3s: Floats, head_m: Floats) -> Floats:
        return (self.highest_m - head_m * self.scaling.liquid.relative_density) / (self.highest_m - self.lowest_m)

    def speed_for(self, flow_m3s: Floats, head_m: Floats) -> Floats:
        published_m3s, _ = self._published(self.ray_towards(flow_m3s, head_m).clip(0, 1))
        swept_per_rpm = self.ratings.swept_flow_m3s / self.ratings.speed_rpm
        speed_rpm: Floats = (flow_m3s + self._slip_m3s(published_m3s)) / swept_per_rpm
        return speed_rpm

    def basis(self, points: Points) -> list[str]:
        same_slip = abs(self.scaling.slip_factor - 1) < 1e-6
        return ["published" if same_slip and abs(ratio - 1) < 1e-6 else "scaled" for ratio in self.speed_ratio]
