"""Pumps that run together can also run beside a stronger one, or alone."""

from selector.selection.result import PASSED, WARNING
from selector.selection.rules.rule import Case, Checks, Rule


class DeadHeaded(Rule):
    code = "dead_headed"

    def words(self, case: Case) -> Checks:
        if case.shut_by_m is not None:
            head = case.show.head(case.shut_by_m)
            yield self.say(
                WARNING, f"is dead-headed: it cannot open against {head}, delivers nothing and will overheat"
            )


class OnePumpAlone(Rule):
    code = "one_pump_alone"

    def words(self, case: Case) -> Checks:
        alone, pump, request, show = case.alone, case.pump, case.request, case.show
        if alone is None:
            return
        if alone.flow_m3s is None and request.system.head_at(pump.flow_range_m3s[1]) < pump.head_range_m[0]:
            yield self.say(WARNING, "one pump alone runs past the end of its published curve; throttle it")
        elif alone.flow_m3s is None:
            yield self.say(WARNING, "one pump alone does not reach the system's head within its published curve")
        else:
            troubles, needed_m = "", float(request.margin.needed_npsha_m(alone.npshr_m or 0))
            if alone.npshr_m and alone.npsha_m is not None and alone.npsha_m < needed_m:
                troubles += f", with too little margin over an NPSHr of {show.length(alone.npshr_m)}"
                troubles += f" (NPSHa {show.length(alone.npsha_m)} against {show.length(needed_m)} needed)"
            if alone.shaft_power_w and pump.motor_output_w and alone.shaft_power_w > pump.motor_output_w:
                troubles += f", overloading its motor with {show.power(alone.shaft_power_w)}"
            if alone.flow_m3s < (pump.min_flow_m3s or 0):
                troubles += ", below its minimum flow"
            gives = f"one pump alone gives {show.flow(alone.flow_m3s)} at {show.head(alone.head_m)}"
            yield self.say(WARNING if troubles else PASSED, gives + troubles)
