"""The pump does not cavitate."""

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.selection.fitted import FittedPumps
from selector.selection.request import Request
from selector.selection.result import NOT_CHECKED, PASSED, WARNING, Candidate, Changes
from selector.selection.rules.remedies import typed
from selector.selection.rules.rule import Case, Checks, Rule

HIGHEST_SUCTION_NS = 11000


class NpshMargin(Rule):
    code = "npsh_margin"

    def miss(self, pumps: FittedPumps) -> Floats:
        return 1 - pumps.npsha_m / pumps.request.margin.needed_npsha_m(pumps.points.npshr_m)

    def words(self, case: Case) -> Checks:
        npshr_m, npsha_m, length = case.pump.npshr_m, case.pump.npsha_m, case.show.length
        if npshr_m is None:
            yield self.say(
                NOT_CHECKED, f"NPSH is not checked: no NPSHr is published at this flow{_nearest_npshr(case)}"
            )
            return
        needed_m = float(case.request.margin.needed_npsha_m(npshr_m))
        needs = f"NPSHr {length(npshr_m)} needs an NPSHa of {length(needed_m)} with its margin"
        if npsha_m is None:
            yield self.say(NOT_CHECKED, f"{needs}; the NPSHa is not given")
        else:
            yield self.verdict(case, f"{needs}, and has {length(npsha_m)}", f": {length(needed_m - npsha_m)} short")

    def waiver(self, pump: Candidate, request: Request) -> Changes:
        npshr_m = max([pump.npshr_m or 0, *(each.npshr_m or 0 for each in pump.conditions)])
        needed_m = float(request.margin.needed_npsha_m(npshr_m))
        return {"npsha": typed(request.display, "length", needed_m, up=True)}

    def asked_for(self, case: Case) -> bool:
        return case.pump.npsha_m is not None or case.request.stated_margin is not None


def _nearest_npshr(case: Case) -> str:
    pump, shape, show = case.pump, case.pump.shape, case.show
    if pump.flow_m3s is None or np.isnan(shape.npshr_m).all():
        return ""
    nearest = np.where(np.isfinite(shape.npshr_m), np.abs(shape.flow_m3s - pump.flow_m3s), np.inf).argmin()
    words = f"; at {show.flow(shape.flow_m3s[nearest])} it is {show.length(shape.npshr_m[nearest])}"
    if pump.npsha_m is not None and pump.npsha_m < case.request.margin.needed_npsha_m(shape.npshr_m[nearest]):
        words += f", already too much for the NPSHa of {show.length(pump.npsha_m)}"
    return words


class SuctionSpecificSpeed(Rule):
    code = "suction_specific_speed"
    once = True

    def words(self, case: Case) -> Checks:
        nss, limit = case.pump.suction_ns_us, f"{HIGHEST_SUCTION_NS} (US units)"
        if nss is not None and nss > HIGHEST_SUCTION_NS:
            yield self.say(WARNING, f"suction specific speed {nss:.0f} is above {limit}, so keep it near its best flow")
        elif nss is not None:
            yield self.say(PASSED, f"suction specific speed {nss:.0f} is within {limit}")


class NpshAtPartLoad(Rule):
    code = "npsh_at_part_load"

    def words(self, case: Case) -> Checks:
        if case.energy and (load := next((load for load in case.energy.loads if load.npsh_short), None)):
            yield self.say(WARNING, f"at {case.show.flow(load.flow_m3s)} by {load.control}: {load.note}")
