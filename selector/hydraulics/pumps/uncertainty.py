"""How far a curve may lie from the maker's own. Each step that made it adds a part, and the parts add as squares.

Every figure is the half-width of a band that holds nine times in ten. `make accuracy` calibrates the measured ones.
"""

from collections.abc import Sequence
from math import hypot, log
from typing import NamedTuple

import numpy as np

from selector.hydraulics.arrays import Floats, nan_is_unknown
from selector.hydraulics.laws.trim import FITTED_LAW
from selector.hydraulics.laws.viscosity import HIGHEST_B
from selector.hydraulics.pumps import hidden_curves
from selector.hydraulics.pumps.hidden_curves import BETWEEN, NO_FIT, WAYS
from selector.hydraulics.pumps.performance import Performance, Points, Scaling
from selector.hydraulics.pumps.rotodynamic import Carried, Rotodynamic, Scatter


class Part(NamedTuple):
    """Errors as fractions: of the highest head, the diameter, the speed (a shift along H = cQ²) and the efficiency."""

    name: str
    head: float = 0
    diameter: float = 0
    speed: float = 0
    efficiency: float = 0
    measured: bool = True
    witnesses: int = 0  # the maker's own hidden curves that it also rests on

    @property
    def errors(self) -> tuple[float, float, float, float]:
        return self.head, self.diameter, self.speed, self.efficiency

    def times(self, distance: float) -> "Part":
        head, diameter, speed, efficiency = (distance * error for error in self.errors)
        return Part(self.name, head, diameter, speed, efficiency, self.measured, self.witnesses)


TRACING = Part("reading a chart", head=0.003, efficiency=0.01)
# For each unit of distance carried:
READING = Part("reading between published points", head=0.0093, efficiency=0.053)  # of the flows, from one to the next
INTERPOLATION = Part("interpolation", diameter=0.23, efficiency=0.74)
TRIM_LAW = Part("the trim law", diameter=0.2, efficiency=0.85)
SPEED = Part("the change of speed", speed=0.014, efficiency=0.14)  # of ln(n₂/n₁)
VISCOSITY = Part("the viscosity correction", speed=0.0163, efficiency=0.058)  # of (ln B)²
# These are judged, as no data is at hand:
STAGES = Part("the change of stages", speed=0.01, efficiency=0.03, measured=False)
SLURRY = Part("the slurry's ratios", speed=0.15, efficiency=0.3, measured=False)  # of what they take off
LENT_EFFICIENCY = Part("another impeller's efficiency", efficiency=0.08, measured=False)
SLIP = Part("a displacement pump's slip", efficiency=0.05, measured=False)

_NINE_IN_TEN = 1.645  # standard deviations
_USUAL_WEIGHT, _MAKERS_WEIGHT = 1, 2  # as numbers of hidden curves, against the maker's and the pump's own
_BETWEEN_EXPONENTS = 1.5, 2  # how flow and head go with the diameter between published curves, as a rule


def parts_of(curve: Carried, scaling: Scaling, makers_scatter: Scatter | None) -> list[Part]:
    scatters = makers_scatter, curve.scatter
    parts = [READING.times(1 / max(curve.points - 1, 1))]
    if curve.small_m < curve.large_m:
        distance = hidden_curves.distance_between(curve.small_m, curve.diameter_m, curve.large_m)
        parts.append(_learnt(INTERPOLATION, BETWEEN, *scatters).times(distance))
    if curve.cut < 1:
        law = "line" if scaling.trim_law == FITTED_LAW and curve.law_from == NO_FIT else scaling.trim_law
        parts.append(_learnt(TRIM_LAW, law, *scatters).times(hidden_curves.distance_beyond(curve.cut)))
    if (change := abs(log(curve.speed_ratio))) > 1e-6:
        parts.append(SPEED.times(change))
    if curve.b > 1:
        parts.append(VISCOSITY.times(log(min(curve.b, HIGHEST_B)) ** 2))
    if curve.stages != curve.published_stages:
        parts.append(STAGES)
    if (derated := 1 - min(scaling.head_ratio, scaling.efficiency_ratio)) > 0:
        parts.append(SLURRY.times(derated))
    return parts


def _learnt(usual: Part, way: str, makers: Scatter | None, own: Scatter) -> Part:
    """Move the usual errors towards those of the maker's hidden curves, and then towards the pump's own."""
    at, found = WAYS.index(way), []
    of_maker, of_pump = ([[0.0, 0.0]] * 2 if each is None else each[at] for each in (makers, own))
    for error, *evidence in zip((usual.diameter, usual.efficiency), of_maker, of_pump):
        variance = (error / _NINE_IN_TEN) ** 2
        for weight, (squares, count) in zip((_USUAL_WEIGHT, _MAKERS_WEIGHT), evidence):
            variance = (weight * variance + squares) / (weight + count)
        found.append(_NINE_IN_TEN * variance**0.5)
    return Part(usual.name, diameter=found[0], efficiency=found[1], witnesses=int(max(of_maker[0][1], of_pump[0][1])))


class Bands(NamedTuple):
    """Half-widths along curves, in a row for each."""

    head_m: Floats  # at the same flow
    diameter_share: Floats  # the change of impeller that would make up for that
    efficiency_share: Floats  # one for each curve


@nan_is_unknown
def bands(curves: Performance, shapes: Points, parts: Sequence[Sequence[Part]]) -> Bands:
    """With S = -Q dH/dQ, a share δ of the diameter moves the head by δ (b H + a S), and of the speed by δ (2 H + S)."""
    totals = np.array([list(map(hypot, *(part.errors for part in own))) for own in parts])
    head, diameter, speed, efficiency = totals.T[:, :, np.newaxis]
    if not isinstance(curves, Rotodynamic):
        return Bands(shapes.head_m * np.nan, shapes.head_m * np.nan, efficiency[:, 0])
    flow_m3s, head_m = shapes.flow_m3s, shapes.head_m
    fall_m = np.fmax(-flow_m3s * np.gradient(head_m, axis=1) / np.gradient(flow_m3s, axis=1), 0)
    of_law = np.array(curves.ratings.trim_exponents(curves.scaling.trim_law))
    of_flow, of_head = np.where(curves.cut < 1, of_law, np.array(_BETWEEN_EXPONENTS)[:, np.newaxis])[:, :, np.newaxis]
    by_diameter_m, by_speed_m = of_head * head_m + of_flow * fall_m, 2 * head_m + fall_m
    highest_m = np.fmax.reduce(head_m, axis=1, keepdims=True)
    band_m = np.sqrt((head * highest_m) ** 2 + (diameter * by_diameter_m) ** 2 + (speed * by_speed_m) ** 2)
    return Bands(band_m, band_m / by_diameter_m, efficiency[:, 0])
