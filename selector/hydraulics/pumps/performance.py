"""Performance curves at a given speed and diameter, on a given liquid: what both kinds of pump have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from selector.hydraulics.arrays import Batch, Flags, Floats, Ints, either, nan_is_unknown
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.slip import slip_factor
from selector.hydraulics.laws.trim import FITTED_LAW
from selector.hydraulics.liquids import WATER, Liquid
from selector.hydraulics.pumps.electrical import AT_SHAFT, INPUT_ONLY
from selector.hydraulics.pumps.ratings import Ratings
from selector.hydraulics.roots import find_roots

HEAD_TOLERANCE = 0.005  # how closely a maker's chart can be read
SHAPE_SAMPLES = 65  # along a curve, for its droop and its highest power
_TELLING_EFFICIENCY = 0.1  # of the best; below it, a tiny error in efficiency would make a huge one in power
SHUT_OFF_FRACTION = 0.01  # a curve that starts below this fraction of its highest flow shows the shut-off head


@dataclass(frozen=True)
class Scaling:
    """The liquid, and the customary rules by which published curves are carried over."""

    liquid: Liquid = WATER
    trim_law: str = FITTED_LAW
    trim_loss: float = 0.2  # efficiency lost for each fraction of diameter cut under a law
    slip_exponent: float = 0.5  # slip goes with dynamic viscosity to the minus this
    head_ratio: float = 1  # of a slurry to water
    efficiency_ratio: float = 1

    @property
    def slip_factor(self) -> float:
        return slip_factor(self.liquid, self.slip_exponent)


@dataclass(frozen=True, eq=False, repr=False)
class Points(Batch):
    flow_m3s: Floats
    head_m: Floats
    efficiency: Floats
    shaft_power_w: Floats  # from the efficiency, which governs; at shut-off from the power curve
    curve_power_w: Floats  # from the published power curve alone
    input_power_w: Floats  # of the motor, where that is published
    npshr_m: Floats
    one_sided: Flags  # between two impellers, of which only one is published this far

    @property
    def drawn_power_w(self) -> Floats:
        """At the shaft if that is known, and else at the wire."""
        return either(self.shaft_power_w, self.input_power_w)

    def rows(self) -> list[Self]:
        """Part the samples of many curves, curve by curve."""
        return list(map(type(self), *vars(self).values()))

    def only(self, valid: Flags) -> Self:
        """Return these points, with the others made unknown."""
        figures: dict[str, Any] = {name: np.where(valid, values, np.nan) for name, values in vars(self).items()}
        figures["one_sided"] = self.one_sided & valid
        return type(self)(**figures)


@dataclass(frozen=True, eq=False, repr=False)
class Performance(Batch, ABC):
    """Curves whose points are addressed by a `ray` that rises with flow, from `first_ray` to `last_ray`."""

    ratings: Ratings
    scaling: Scaling
    speed_rpm: Floats
    speed_ratio: Floats
    diameter_m: Floats
    first_ray: Floats
    last_ray: Floats
    min_flow_m3s: Floats
    bep_flow_m3s: Floats
    bep_efficiency: Floats

    @classmethod
    @abstractmethod
    def of(cls, ratings: Ratings, speed_rpm: Floats, diameter_m: Floats, scaling: Scaling) -> Self: ...

    @abstractmethod
    def flow_and_head(self, ray: Floats) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def at(self, ray: Floats) -> Points: ...

    @abstractmethod
    def ray_towards(self, flow_m3s: Floats, head_m: Floats) -> Floats:
        """Return the point that a change of speed would carry to this duty. It may lie outside the range."""

    @abstractmethod
    def speed_for(self, flow_m3s: Floats, head_m: Floats) -> Floats:
        """Return the speed that meets this duty; where `ray_towards` is out of range, only an estimate."""

    @abstractmethod
    def basis(self, points: Points) -> list[str]:
        """Say for each point whether it is published, interpolated or scaled."""

    def __len__(self) -> int:
        return len(self.speed_rpm)

    @nan_is_unknown
    def _points(
        self, flow: Floats, head: Floats, efficiency: Floats, powers_w: Floats, npshr: Floats, one_sided: Flags
    ) -> Points:
        """`powers_w` are rows from the published curves of power and of input."""
        useful_w, (power_w, input_w) = hydraulic_power_w(flow, head, self.scaling.liquid.density_kgm3), powers_w
        shaft_w = either(np.where(useful_w > 0, useful_w / efficiency, np.nan), power_w)
        if (basis := self.ratings.power_basis).any():
            input_w = np.where(basis == AT_SHAFT, input_w, shaft_w)
            shaft_w, power_w = np.where(basis == INPUT_ONLY, np.nan, [shaft_w, power_w])
        return Points(flow, head, efficiency, shaft_w, power_w, input_w, npshr, one_sided)

    def on(self, scaling: Scaling) -> Self:
        return self.of(self.ratings, self.speed_rpm, self.diameter_m, scaling)

    def at_speed(self, speed_rpm: Floats) -> Self:
        return self.of(self.ratings, speed_rpm, self.diameter_m, self.scaling)

    def compact(self) -> Self:
        return replace(self, ratings=self.ratings.compact())

    def sample(self, count: int) -> Points:
        """Return `count` points along each curve in turn, from end to end."""
        rays = np.linspace(self.first_ray, self.last_ray, count).T.ravel()
        return self.take(np.repeat(np.arange(len(self)), count)).at(rays)

    def shapes(self, count: int = SHAPE_SAMPLES) -> Points:
        """Return a row of samples for each curve."""
        samples = vars(self.sample(count))
        return Points(**{name: values.reshape(-1, count) for name, values in samples.items()})

    def ray_where(self, gap: Callable[[Floats, Floats, Ints], Floats], ends: Floats | None = None) -> Floats:
        """Solve `gap(flow, head, index) = 0` along each curve; NaN if that is out of its range, or of rays `ends`."""

        def along(ray: Floats, index: Ints) -> Floats:
            return gap(*self.take(index).flow_and_head(ray), index)

        ends = np.array([self.first_ray, self.last_ray]) if ends is None else ends
        at_ends = np.round(along(ends.ravel(), np.tile(np.arange(len(self)), 2)), 12).reshape(2, -1)
        return find_roots(along, ends[0], ends[1], at_ends[0], at_ends[1])

    def ray_at_flow(self, flow_m3s: Floats) -> Floats:
        return self.ray_where(lambda flow, _, index: flow - flow_m3s[index])

    def _ray_between(self, flow_m3s: Floats, likely: Floats) -> Floats:
        """As `ray_at_flow`, but look between two rays first."""
        ray = self.ray_where(lambda flow, _, index: flow - flow_m3s[index], likely)
        searched = (likely[0] == self.first_ray) & (likely[1] == self.last_ray)
        if len(missed := np.flatnonzero(np.isnan(ray) & ~searched)):
            ray[missed] = Performance.ray_at_flow(self.take(missed), flow_m3s[missed])
        return ray


def shut_off_head_m(shapes: Points) -> Floats:
    """NaN for a curve that starts too far from zero flow."""
    starts_shut = shapes.flow_m3s[:, 0] <= SHUT_OFF_FRACTION * shapes.flow_m3s[:, -1]
    return np.where(starts_shut, shapes.head_m[:, 0], np.nan)


def non_overloading_power_w(shapes: Points) -> Floats:
    """Return the highest shaft power along each curve, by its efficiency or its power curve."""
    telling = shapes.efficiency >= _TELLING_EFFICIENCY * np.fmax.reduce(shapes.efficiency, axis=1, keepdims=True)
    along_w = np.fmax(np.where(telling, shapes.shaft_power_w, np.nan), shapes.curve_power_w)
    return np.asarray(np.fmax.reduce(along_w, axis=1))


def droop(shapes: Points) -> Floats:
    """Return the most that head rises with flow along each curve, as a fraction of its highest."""
    rise_m = shapes.head_m - np.minimum.accumulate(shapes.head_m, axis=1)
    return np.asarray(rise_m.max(axis=1) / shapes.head_m.max(axis=1))
