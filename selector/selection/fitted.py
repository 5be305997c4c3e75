"""Many pumps at their operating points, as arrays: what the search makes, and the rules judge."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from selector.hydraulics.arrays import Batch, Flags, Floats, Ints
from selector.hydraulics.pumps.performance import Performance, Points
from selector.hydraulics.systems.system_curve import SystemCurve
from selector.selection.request import Request


@dataclass(frozen=True)
class PumpDuty:
    """What each of a group's equal pumps must do."""

    flow_m3s: float
    head_m: float
    system: SystemCurve

    def arrays(self, count: int) -> tuple[Floats, Floats]:
        return np.full(count, self.flow_m3s), np.full(count, self.head_m)


@dataclass(frozen=True)
class Match(Batch):
    """How each pump's curve lies to the duty."""

    duty: PumpDuty
    ns_us: Floats  # of the duty, at this pump's speed and for one of its stages
    duty_type: Ints
    ray: Floats  # of the point that is similar to the duty
    covered: Flags  # the published curve has that point
    wanted_rpm: Floats  # at which this impeller would meet the duty exactly
    flow_ratio: Floats  # over the duty's, where the curve meets the system or else ends
    reaches: Flags  # it gives the duty, as closely as a chart can be read
    beyond: Floats  # if the curve ends first, the fraction by which it is then above (+) or below (-) the system


@dataclass(frozen=True)
class FittedPumps(Batch):
    """Pumps of one kind, in one group. Figures are one pump's."""

    request: Request
    curves: Performance
    points: Points  # unknown where the curve does not meet the system
    total_flow_m3s: Floats
    parallel: int
    series: int
    variable_speed: bool = False
    match: Match | None = None  # `operate` has no duty to meet
    on_drive: bool = False  # the speed was given as a frequency or a percentage
    limits: tuple[str, ...] = ()  # the codes of the hard limits that apply
    misses: Floats = field(default_factory=lambda: np.empty((0, 0)))  # a column for each: its size, or 0

    @cached_property
    def npsha_m(self) -> Floats:
        return self.request.npsha_m(self.total_flow_m3s)

    def miss(self, code: str) -> Floats:
        return self.misses[:, self.limits.index(code)]

    def failed(self, index: int) -> set[str]:
        return {code for code, size in zip(self.limits, self.misses[index].tolist()) if size > 0}
