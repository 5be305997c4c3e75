"""Many pumps at their operating points, as arrays: what the search makes, and the rules judge."""

from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np

from selector.hydraulics.arrays import Batch, Flags, Floats, Ints
from selector.hydraulics.pumps.performance import Performance, Points
from selector.selection.request import PumpDuty, Request


@dataclass(frozen=True, eq=False, repr=False)
class Match(Batch):
    """How each pump's curve lies to the duty."""

    duty: PumpDuty
    ns_us: Floats  # of the duty, at this pump's speed and for one of its stages
    duty_type: Ints
    ray: Floats  # of the point that is similar to the duty
    covered: Flags  # the published curve has that point
    wanted_rpm: Floats  # at which this impeller would meet the duty exactly; if it fits on a viscous liquid, about
    flow_ratio: Floats  # over the duty's, where the curve meets the system or else ends
    reaches: Flags  # it gives the duty, as closely as a chart can be read
    beyond: Floats  # if the curve ends first, the fraction by which it is then above (+) or below (-) the system
    sized_for: Ints  # the condition that sets its impeller, or its one speed; 0 is the rated


@dataclass(frozen=True, eq=False, repr=False)
class FittedPumps(Batch):
    """Pumps of one kind, in one group and one condition. Figures are one pump's."""

    request: Request
    curves: Performance
    points: Points  # unknown where the curve does not meet the system
    total_flow_m3s: Floats
    parallel: int
    series: int
    variable_speed: bool = False
    match: Match | None = None  # `operate` has no duty to meet
    on_drive: bool = False  # the speed was given as a frequency or a percentage
    others: tuple["FittedPumps", ...] = ()  # the same pumps in the further conditions
    shortfall: Floats | None = None  # in one of those: by how much each fails to serve it, or 0
    limits: tuple[str, ...] = ()  # the codes of the hard limits that apply
    misses: Floats = field(default_factory=lambda: np.empty((0, 0)))  # a column for each: its size, or 0

    @property
    def conditions(self) -> tuple["FittedPumps", ...]:
        return self, *self.others

    @cached_property
    def npsha_m(self) -> Floats:
        return self.request.npsha_m(self.total_flow_m3s, self.points.flow_m3s)

    @cached_property
    def shapes(self) -> Points:
        return self.curves.shapes()

    def compact(self) -> "FittedPumps":
        return replace(self, curves=self.curves.compact(), others=tuple(each.compact() for each in self.others))

    def miss(self, *codes: str) -> Floats:
        """Return each pump's largest miss of these limits, in any condition."""
        own = self.misses[:, [code in codes for code in self.limits]].max(axis=1, initial=0)
        return np.asarray(reduce(np.maximum, (each.miss(*codes) for each in self.others), own))

    def miss_except(self, *codes: str) -> Floats:
        return self.miss(*{limit for each in self.conditions for limit in each.limits}.difference(codes))

    def failed(self, index: int) -> set[str]:
        return {code for code, size in zip(self.limits, self.misses[index].tolist()) if size > 0}


Chosen = list[tuple[FittedPumps, int]]  # a few pumps, each as its batch and its row in that
