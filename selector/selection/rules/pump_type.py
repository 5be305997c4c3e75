"""The pump is of the type that the duty's specific speed calls for, and has the stages that are asked for."""

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.laws.specific_speed import NO_TYPE, TYPES
from selector.selection.fitted import FittedPumps
from selector.selection.given_pump import stages_built
from selector.selection.request import Request
from selector.selection.result import FAILED, PASSED, WARNING, Candidate, Changes
from selector.selection.rules.rule import SLIGHT, Case, Checks, Rule


class PumpType(Rule):
    code = "type"
    once = True

    def miss(self, pumps: FittedPumps) -> Floats | None:
        own, asked = pumps.curves.ratings.type, pumps.request.type
        if pumps.match is None:
            return None
        chosen = asked == "any" or (not asked and pumps.request.filters.model)  # naming a pump is a choice
        wanted = own if chosen else TYPES.index(asked) if asked else pumps.match.duty_type
        return np.where(own == wanted, 0, SLIGHT)

    def words(self, case: Case) -> Checks:
        pump, match = case.pump, case.fitted.match
        if match is None:
            return
        called_for, ns = match.duty_type.item(case.index), match.ns_us.item(case.index)
        kind = "no type" if called_for == NO_TYPE else TYPES[called_for]
        calls = f"the duty's Ns of {ns:.0f} at {pump.speed_rpm:.0f} rpm calls for {kind}"
        if self.code in case.failed and case.request.type:
            yield self.say(FAILED, f"is {pump.type}, and --type asks for {case.request.type}")
        elif self.code in case.failed:
            yield self.say(FAILED, f"is {pump.type}, but {calls}; --type any allows it")
        elif kind != pump.type:
            yield self.say(WARNING, f"is {pump.type}, though {calls}")
        else:
            yield self.say(PASSED, calls + " (the pump's type is assumed from its curve)" * pump.type_assumed)

    def waiver(self, pump: Candidate, request: Request) -> Changes:
        return {"type": "any"}


class Stages(Rule):
    code = "stages"
    once = True

    def miss(self, pumps: FittedPumps) -> Floats | None:
        asked = pumps.request.stages
        return np.abs(pumps.curves.ratings.stages / asked - 1) if asked else None

    def words(self, case: Case) -> Checks:
        if self.code in case.failed:
            built = stages_built(case.pump.performance.ratings)
            yield self.say(FAILED, f"has {built}, and --stages asks for {case.request.stages}")

    def waiver(self, pump: Candidate, request: Request) -> Changes:
        return {"stages": None}
