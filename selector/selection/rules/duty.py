"""The pump gives the duty's flow, within the tolerance, on its published curve. `operate` has no duty to meet."""

import math
from abc import abstractmethod
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from selector.errors import quote
from selector.hydraulics.arrays import Flags, Floats
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.fitted import FittedPumps, Match
from selector.selection.request import PumpDuty
from selector.selection.result import FAILED, PASSED, WARNING, Check
from selector.selection.rules.remedies import OperatingLimit
from selector.selection.rules.rule import SLIGHT, Case, Checks, Rule
from selector.text.numbers import percent

EXCESS_FLOW, SHORT_FLOW = 0.03, 0.01  # a pump that fits is warned of beyond these


class _Misfits(NamedTuple):
    """Why each pump does not fit, if it does not."""

    too_small: Flags
    too_large: Flags
    pressure_limit: Flags
    beyond_curve: Flags


def _misfits(pumps: FittedPumps, match: Match) -> _Misfits:
    excess = match.flow_ratio > (1 + pumps.request.tolerance) * (1 + 1e-7)
    misfit = (match.beyond != 0) | excess | ~match.reaches
    small = misfit & match.covered & (match.wanted_rpm > pumps.curves.speed_rpm)
    large = excess & ~small & (match.covered | (match.beyond == 0))
    overloaded = ((match.ray < -ROUNDING) | (match.beyond < 0)) & isinstance(pumps.curves, Displacement)
    return _Misfits(small, large, overloaded, misfit & ~(small | large | overloaded))


class _Misfit(OperatingLimit):
    """The size of a miss is at least the change of speed that would mend it."""

    def miss(self, pumps: FittedPumps) -> Floats | None:
        if (match := pumps.match) is None:
            return None
        speed_gap = np.fmax(np.abs(match.wanted_rpm / pumps.curves.speed_rpm - 1), SLIGHT)
        return np.where(getattr(_misfits(pumps, match), self.code), np.fmax(speed_gap, self.outside(pumps, match)), 0)

    def outside(self, pumps: FittedPumps, match: Match) -> Floats | float:
        """Return the fraction by which the duty is outside the published range."""
        return 0

    def words(self, case: Case) -> Checks:
        if case.fitted.match and self.code in case.failed:
            yield self.reason(case, case.fitted.match)

    @abstractmethod
    def reason(self, case: Case, match: Match) -> Check: ...

    def wrong_size(self, case: Case, match: Match, gives: str, impeller: str) -> Check:
        pump, wanted_rpm = case.pump, float(match.wanted_rpm[case.index])
        if not pump.variable_speed:
            rpm = math.ceil(wanted_rpm - 0.01)
            allowed = pump.min_speed_rpm <= rpm <= pump.max_speed_rpm
            speed = f"{rpm} rpm would do" if allowed else f"the {rpm} rpm that would do is outside its limits"
            return self.say(FAILED, "; ".join(filter(None, (gives, impeller, speed))))
        if pump.min_speed_rpm < wanted_rpm < pump.max_speed_rpm:
            message = f"needs about {wanted_rpm:.0f} rpm, where its curves at two published speeds disagree"
        else:
            end, rpm_limit = (
                ("highest", pump.max_speed_rpm) if wanted_rpm > pump.speed_rpm else ("lowest", pump.min_speed_rpm)
            )
            message = (
                f"{gives}; " * bool(gives) + f"needs {wanted_rpm:.0f} rpm, and its {end} speed is {rpm_limit:.0f} rpm"
            )
        return Check("speed_limit", FAILED, message)


def _gives(case: Case, duty: PumpDuty, how: str) -> str:
    if (flow_m3s := case.pump.flow_m3s) is None:
        return ""
    off = percent(abs(flow_m3s / duty.flow_m3s - 1), 1)
    return f"gives {case.show.flow(flow_m3s * case.fitted.parallel)}, {off} {how}"


class TooSmall(_Misfit):
    code = "too_small"

    def reason(self, case: Case, match: Match) -> Check:
        pump, diameter, impeller = case.pump, case.show.diameter, ""
        if pump.diameter_m and not case.request.diameter_m:
            needed_m = math.ceil(1000 * pump.diameter_m * match.wanted_rpm[case.index] / pump.speed_rpm - 0.01) / 1000
            impeller = f"needs {diameter(needed_m)}, largest is {diameter(pump.max_diameter_m)}"
        return self.wrong_size(case, match, _gives(case, match.duty, "short"), impeller)


class TooLarge(_Misfit):
    code = "too_large"

    def reason(self, case: Case, match: Match) -> Check:
        pump, curve, diameter, impeller = case.pump, case.pump.performance, case.show.diameter, ""
        gives = _gives(case, match.duty, f"too much ({percent(case.request.tolerance)} is allowed)")
        if place := match.sized_for[case.index]:
            size = f"{pump.speed_rpm:.0f} rpm" if pump.variable_speed else diameter(pump.diameter_m)
            needs = f"{quote(case.request.others[place - 1].name)} calls for {size}"
            return self.say(
                FAILED, f"{gives or 'is too large'}, as {needs}; more --tolerance or --vfd would serve both"
            )
        if not match.covered[case.index] or match.wanted_rpm[case.index] > pump.speed_rpm * (1 - 1e-6):
            return self.say(FAILED, f"{gives}, as it runs on past the duty")
        solved = not pump.variable_speed and not case.request.diameter_m
        if isinstance(curve, Rotodynamic) and pump.diameter_m and pump.min_diameter_m and solved:
            needed_m = float(curve.diameter_for(*np.array([[match.duty.flow_m3s], [match.duty.head_m], [1e-3]]))[0])
            nearest = "smallest is" if needed_m < pump.min_diameter_m else "the next size is"
            impeller = f"needs {diameter(round(needed_m, 3))}, {nearest} {diameter(pump.diameter_m)}"
        return self.wrong_size(case, match, gives, impeller)


class PressureLimit(_Misfit):
    code = "pressure_limit"

    def outside(self, pumps: FittedPumps, match: Match) -> Floats:
        return np.fmax(-match.ray, -match.beyond)

    def reason(self, case: Case, match: Match) -> Check:
        head, limit_m = case.show.head, case.pump.head_range_m[1]
        needed = head(match.duty.head_m) if match.duty.head_m > limit_m else "more at this speed"
        return self.say(
            FAILED, f"is published up to {head(limit_m)}, which is its limit, and the system needs {needed}"
        )


class BeyondCurve(_Misfit):
    code = "beyond_curve"

    def outside(self, pumps: FittedPumps, match: Match) -> Floats:
        ray, end = match.ray, match.ray.clip(pumps.curves.first_ray, pumps.curves.last_ray)
        flow_change = end / (1 - end) * (1 - ray) / ray - 1
        return np.asarray(np.abs(ray - end if isinstance(pumps.curves, Displacement) else flow_change))

    def reason(self, case: Case, match: Match) -> Check:
        duty, flow, head = match.duty, case.show.flow, case.show.head
        (least_m3s, most_m3s), (lowest_m, highest_m) = case.pump.flow_range_m3s, case.pump.head_range_m
        span = f"{case.show.number('flow', least_m3s)} to {flow(most_m3s)}"
        if not case.centrifugal:
            message = f"is published from {head(lowest_m)} to {head(highest_m)}, and would run outside that range"
        elif not least_m3s <= duty.flow_m3s <= most_m3s:
            off = percent(max(duty.flow_m3s / most_m3s - 1, 1 - duty.flow_m3s / max(least_m3s, 1e-30)), 1)
            message = f"its published curve covers {span}, and {flow(duty.flow_m3s)} is {off} outside it"
        elif (needed_m := duty.system.head_at(most_m3s)) < lowest_m:
            message = f"would run past the end of its published curve, where it gives {head(lowest_m)} at "
            message += f"{flow(most_m3s)} and the system needs only {head(needed_m)}"
        else:
            message = f"gives at most {head(highest_m)} on its published curve ({span}), "
            message += f"too little for {head(duty.head_m)} at the duty"
        return self.say(FAILED, message)


def _duty_met(case: Case) -> PumpDuty | None:
    match = case.fitted.match
    return match.duty if match and case.failed.isdisjoint(_Misfits._fields) else None


class OtherCrossing(Rule):
    code = "other_crossing"

    def words(self, case: Case) -> Checks:
        duty, shape, show = _duty_met(case), case.pump.shape, case.show
        if not duty or case.pump.flow_m3s is None or duty.system.static_head_m <= 0:
            return
        surplus = shape.head_m / np.maximum(duty.system.head_m(shape.flow_m3s), 1e-9) - 1
        level_m3s = shape.flow_m3s[np.abs(surplus) < 1e-7]
        blocked_m3s = shape.flow_m3s[(surplus < -1e-3) & (shape.flow_m3s < case.pump.flow_m3s)]
        if len(level_m3s) > 2:
            span = f"{show.number('flow', level_m3s[0])} to {show.flow(level_m3s[-1])}"
            message = f"its curve lies on the system's from {span}, so the flow is not determined"
            yield Check("indeterminate", WARNING, message)
        elif len(blocked_m3s) and surplus[0] > 0:
            near = show.flow(blocked_m3s[0])
            yield self.say(WARNING, f"from rest it would settle near {near}, where its curve first meets the system's")


class Flow(Rule):
    code = "flow"

    def words(self, case: Case) -> Checks:
        duty, flow_m3s = _duty_met(case), case.pump.flow_m3s
        if not duty or flow_m3s is None:
            return
        off, gives = flow_m3s / duty.flow_m3s - 1, f"gives {case.show.flow(flow_m3s * case.fitted.parallel)}"
        if off > EXCESS_FLOW:
            yield Check("excess_flow", WARNING, f"{gives}, {percent(off, 1)} more than the duty")
        elif off < -SHORT_FLOW:
            yield Check("short_flow", WARNING, f"{gives}, {percent(-off, 1)} less than the duty, as its curve is flat")
        else:
            yield self.say(PASSED, f"{gives} for the duty's {case.show.flow(case.request.flow_m3s)}")


class ConditionServed(OperatingLimit):
    """In a further condition the pump runs on its published curve, and reaches the flow if one is stated."""

    code = "condition"

    def miss(self, pumps: FittedPumps) -> Floats | None:
        return pumps.shortfall

    def words(self, case: Case) -> Checks:
        if case.fitted.shortfall is None:
            return
        pump, show, parallel, series = case.pump, case.show, case.fitted.parallel, case.fitted.series
        duty = replace(case.request, load=1).duty_of_each(parallel, series)  # these are the pumps that run
        least_m3s, most_m3s = pump.flow_range_m3s
        gives = f"gives {show.flow((pump.flow_m3s or 0) * parallel)} at {show.head((pump.head_m or 0) * series)}"
        if self.code not in case.failed:
            yield self.say(PASSED, f"{gives}, and is checked there like the rated point")
        elif case.request.sets_flow and pump.flow_m3s is not None and pump.flow_m3s < duty.flow_m3s:
            short = (
                f"{gives}, {percent(1 - pump.flow_m3s / duty.flow_m3s, 1)} short of {show.flow(case.request.flow_m3s)}"
            )
            if pump.variable_speed:
                yield Check("speed_limit", FAILED, f"{short}, at its highest speed of {pump.speed_rpm:.0f} rpm")
            else:
                yield Check("too_small", FAILED, short)
        elif case.request.sets_flow and not least_m3s <= duty.flow_m3s <= most_m3s:
            span = f"{show.number('flow', least_m3s)} to {show.flow(most_m3s)}"
            yield Check(
                "beyond_curve", FAILED, f"its published curve covers {span}, and not {show.flow(duty.flow_m3s)}"
            )
        elif (needed_m := duty.system.head_at(most_m3s)) < pump.head_range_m[0]:
            end = f"{show.flow(most_m3s)}, where the system needs only {show.head(needed_m)}"
            yield Check("beyond_curve", FAILED, f"would run past the end of its published curve at {end}")
        else:
            code = "too_small" if case.centrifugal else "pressure_limit"
            yield Check(code, FAILED, f"gives at most {show.head(pump.head_range_m[1])}, too little for the system")
