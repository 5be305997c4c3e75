"""Where on its curve the pump runs: above its minimum flow, and near its best efficiency."""

from collections.abc import Iterator

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import ROUNDING
from selector.selection.fitted import FittedPumps
from selector.selection.request import Request
from selector.selection.result import NOT_CHECKED, PASSED, WARNING, Candidate, Changes, RunningPump
from selector.selection.rules.remedies import OperatingLimit, typed
from selector.selection.rules.rule import Case, Checks, Rule
from selector.text.numbers import percent

PREFERRED, PREFERRED_HIGH_NS, HIGH_NS = (0.7, 1.2), (0.8, 1.2), 4500  # of the best-efficiency flow
NO_PEAK = "is uncertain, as efficiency is highest where its published curve ends"


class MinimumFlow(OperatingLimit):
    code = "min_flow"

    def miss(self, pumps: FittedPumps) -> Floats:
        return 1 - pumps.points.flow_m3s / pumps.curves.min_flow_m3s

    def words(self, case: Case) -> Checks:
        flow_m3s, least_m3s, flow = case.pump.flow_m3s, case.pump.min_flow_m3s, case.show.flow
        if least_m3s is None and case.centrifugal:
            yield self.say(NOT_CHECKED, "the catalog gives no minimum flow")
        elif least_m3s is not None and flow_m3s is not None:
            message = f"{flow(flow_m3s)} against a minimum flow of {flow(least_m3s)}"
            yield self.verdict(case, message, f"; a bypass of {flow(least_m3s - flow_m3s)} would make it up")

    def remedies(self, pump: Candidate, request: Request) -> Iterator[Changes]:
        yield from super().remedies(pump, request)
        if pump.min_flow_m3s:
            yield {"flow": typed(request.display, "flow", 1.01 * pump.min_flow_m3s * pump.parallel, up=True)}


def preferred_region(pump: RunningPump) -> tuple[float, float]:
    return PREFERRED_HIGH_NS if (pump.pump_ns_us or 0) > HIGH_NS else PREFERRED


def peak_unpublished(pump: RunningPump) -> bool:
    """Say whether efficiency still rises, by half a point over a tenth of the curve, where its data ends."""
    known = pump.shape.efficiency[np.isfinite(pump.shape.efficiency)].tolist()
    ends = (known, known[::-1]) if known else ()
    return any(end[0] - end[len(known) // 10] > 0.005 and end[0] == max(known) for end in ends)


class PreferredRegion(Rule):
    code = "preferred_region"

    def words(self, case: Case) -> Checks:
        ratio, (low, high) = case.pump.bep_flow_ratio, preferred_region(case.pump)
        if case.centrifugal and ratio is None:
            yield self.say(NOT_CHECKED, "the best-efficiency flow is unknown")
        elif ratio is not None and low <= ratio <= high and peak_unpublished(case.pump):
            yield self.say(NOT_CHECKED, f"the best-efficiency flow {NO_PEAK}")
        elif ratio is not None:
            status, where = (PASSED, "within") if low - ROUNDING <= ratio <= high + ROUNDING else (WARNING, "outside")
            region = f"the preferred {100 * low:.0f}-{percent(high)}"
            yield self.say(status, f"runs at {percent(ratio)} of its best-efficiency flow, {where} {region}")
