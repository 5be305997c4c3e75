"""What the pump does at low flow and against a shut valve."""

from selector.selection.result import NOT_CHECKED, PASSED, WARNING
from selector.selection.rules.rule import Case, Checks, Rule
from selector.text.numbers import percent

DROOP = 0.01  # a rise of head with flow that is more than the scatter of a digitized chart


class ReliefValve(Rule):
    code = "relief_valve"
    once = True

    def words(self, case: Case) -> Checks:
        if not case.centrifugal:
            yield self.say(
                WARNING, f"needs a relief valve, set no higher than {case.show.head(case.pump.head_range_m[1])}"
            )


class Droop(Rule):
    code = "drooping_curve"
    once = True

    def words(self, case: Case) -> Checks:
        pump, show = case.pump, case.show
        if not case.centrifugal:
            return
        if pump.droop > DROOP:
            yield self.say(
                WARNING, f"its curve droops by {percent(pump.droop)}, so it may hunt at low flow or in parallel"
            )
        elif pump.shut_off_head_m is None:
            start = show.flow(pump.flow_range_m3s[0])
            yield self.say(NOT_CHECKED, f"droop is not checked: the curve is not published below {start}")
        else:
            yield self.say(PASSED, f"the head does not droop towards its {show.head(pump.shut_off_head_m)} at shut-off")


class Starting(Rule):
    code = "cannot_start"

    def words(self, case: Case) -> Checks:
        if case.fitted.series > 1 and not case.fitted.match and case.fitted.shortfall is None:
            return  # these may be unequal, so `operate` judges them together
        shut_off_m, static_m = case.pump.shut_off_head_m, case.request.system.static_head_m / case.fitted.series
        if shut_off_m is not None and shut_off_m < static_m and case.pump.flow_m3s:
            heads = f"head of {case.show.head(shut_off_m)} is below the static head of {case.show.head(static_m)}"
            yield self.say(WARNING, f"cannot start from rest: its shut-off {heads}")
