"""Given pumps together on a system: each one's figures at a crossing, and what the crossings come to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from selector.catalog.loading import Nameplate
from selector.hydraulics.arrays import known
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps.performance import Performance
from selector.hydraulics.systems.groups import Crossing, GroupCurve, SampledCurve, surplus
from selector.selection.explain.as_built import as_built
from selector.selection.fitted import FittedPumps
from selector.selection.request import Request
from selector.selection.result import RunningPump
from selector.selection.rules import check, judged
from selector.selection.rules.rule import Case


@dataclass(frozen=True, eq=False, repr=False)
class Group:
    request: Request
    curves: list[Performance]  # one for each pump
    sampled: list[SampledCurve]
    plates: Mapping[int, Nameplate]
    parallel: bool
    on_drive: list[bool]

    @property
    def counts(self) -> tuple[int, int]:
        """How many are in parallel, and in series."""
        return (len(self.curves), 1) if self.parallel else (1, len(self.curves))

    def in_condition(self, condition: Request) -> "Group":
        """Equal pumps still share one sampled curve."""
        curves = [curve.on(condition.scaling) for curve in self.curves]
        sampled = {old: SampledCurve.of(curve, condition.system) for old, curve in zip(self.sampled, curves)}
        return replace(self, request=condition, curves=curves, sampled=[sampled[old] for old in self.sampled])

    def pumps(self, crossing: Crossing | None = None) -> list[RunningPump]:
        return [self._pump(place, crossing) for place in range(len(self.curves))]

    def _pump(self, place: int, crossing: Crossing | None) -> RunningPump:
        curve, request, shut_by_m = self.curves[place], self.request, None
        total_m3s = np.array([crossing.flow_m3s if crossing else np.nan])
        if crossing is None:
            points = curve.at(curve.first_ray).only(np.array([False]))
        elif np.isnan(crossing.rays[place]):
            points = curve.at(curve.first_ray).only(np.array([self.sampled[place].shut_off_known]))
            points = replace(points, flow_m3s=np.zeros(1), efficiency=np.zeros(1), shaft_power_w=points.curve_power_w)
            shut_by_m = crossing.head_m
        else:
            points = curve.at(crossing.rays[place : place + 1])
        if crossing and not self.parallel and place:  # in series each pump has the head of those before it
            before_m = sum(
                np.interp(at, each.ray, each.head_m) for at, each in zip(crossing.rays[:place], self.sampled)
            )
            request = replace(request, stated_npsha_m=known(request.npsha_m(total_m3s, total_m3s)[0] + before_m))
        fitted = judged(FittedPumps(request, curve, points, total_m3s, *self.counts, on_drive=self.on_drive[place]))
        ((pump,),) = as_built(fitted, self.plates)
        check(Case(pump, fitted, 0, shut_by_m=shut_by_m))
        return pump

    def verdict(self, crossings: Sequence[Crossing], paths: Sequence[GroupCurve]) -> tuple[str, str]:
        """Return the status and its words."""
        system, flow, head = self.request.system.common, self.request.display.flow, self.request.display.head
        ceiling_m = (max if self.parallel else sum)([each.closed_above_m for each in self.sampled])
        if not all(crossing.determinate for crossing in crossings):
            flat = f"the pump's curve is flat at {head(crossings[0].head_m)}, where it meets the system"
            return "indeterminate", f"The flow is not determined: {flat}."
        if stable := sum(crossing.stable for crossing in crossings):
            several = f"{len(crossings)} crossings, of which {stable} stable."
            message = several if len(crossings) > 1 else "One stable operating point."
            if ceiling_m < system.static_head_m:
                message += " It cannot start from rest: the static head is above the shut-off head."
            return "running", message
        if not paths:
            shared = "head" if self.parallel else "flow"
            return "beyond_curve", f"The pumps' published curves have no {shared} in common."
        last = max(paths, key=lambda path: path.flow_m3s.max())
        end = int(np.argmax(last.flow_m3s - 1e-12 * last.head_m))
        if surplus(last, system)[end] > 0:
            ends = f"The published curve ends at {flow(last.flow_m3s[end])} and {head(last.head_m[end])}"
            needs = f"the system needs only {head(system.head_at(last.flow_m3s[end]))}"
            return "beyond_curve", f"{ends}, where {needs}. Throttle, slow or trim the pump."
        if ceiling_m <= system.static_head_m * (1 + ROUNDING):
            return "cannot_lift", f"Cannot lift: {self._shortfall(paths)}."
        if np.isinf(ceiling_m):
            limit = "the displacement pump's highest published pressure, which is its limit"
            return "beyond_curve", f"The system needs more than {limit}."
        return "beyond_curve", "The system would hold a pump to less flow than its curve is published for."

    def _shortfall(self, paths: Sequence[GroupCurve]) -> str:
        system, head = self.request.system.common, self.request.display.head
        if not all(each.shut_off_known for each in self.sampled):
            highest = head(max(path.head_m.max() for path in paths))
            return f"the static head of {head(system.static_head_m)} is far above the highest published head, {highest}"
        short_m = max(min((system.head_m(path.flow_m3s) - path.head_m).min() for path in paths), 0)
        return f"the head is {head(short_m)} short of the system's, whose static head is {head(system.static_head_m)}"
