"""The rules after API 610, which --rules asks for. They are for centrifugal pumps."""

import numpy as np

from selector.hydraulics.arrays import Floats, nan_is_unknown
from selector.hydraulics.pumps.motors import api610_margin
from selector.hydraulics.pumps.performance import droop, shut_off_head_m
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.fitted import FittedPumps
from selector.selection.result import NOT_CHECKED, PASSED, WARNING
from selector.selection.rules.curve_shape import DROOP
from selector.selection.rules.flow_range import NO_PEAK, peak_unpublished
from selector.selection.rules.rule import Case, Checks
from selector.selection.rules.standards import AfterStandard, ForCentrifugals
from selector.text.numbers import percent

REGION, HEAD_RESERVE, HEAD_RISE = (0.8, 1.1), 0.05, 0.10


class _Api610(AfterStandard):
    rules = "api610"


class Centrifugal(ForCentrifugals):
    code = rules = "api610"
    title = "API 610"


class Region(_Api610):
    code = "api610_region"

    def size(self, pumps: FittedPumps) -> Floats:
        ratio = pumps.points.flow_m3s / pumps.curves.bep_flow_m3s
        return np.maximum(REGION[0] - ratio, ratio - REGION[1])

    def standing(self, case: Case) -> Checks:
        asks = f"API 610 asks for {100 * REGION[0]:.0f}-{percent(REGION[1])} of the best-efficiency flow"
        if case.pump.bep_flow_ratio is None:
            yield self.say(NOT_CHECKED, f"{asks}, which is unknown")
        elif self.code not in case.failed and peak_unpublished(case.pump):
            yield self.say(NOT_CHECKED, f"{asks}, which {NO_PEAK}")
        else:
            yield self.verdict(case, f"{asks}, and it runs at {percent(case.pump.bep_flow_ratio, 1)}")


class HeadReserve(_Api610):
    """The largest impeller, or a drive's top speed, adds head at the same flow."""

    code = "api610_head_reserve"

    @nan_is_unknown
    def reserve(self, pumps: FittedPumps) -> Floats:
        curves, ratings = pumps.curves, pumps.curves.ratings
        speed_rpm = ratings.speed_limits_rpm()[1] if pumps.variable_speed else curves.speed_rpm
        full = Rotodynamic.of(ratings, speed_rpm, ratings.diameter_m, curves.scaling)
        return full.head_at(pumps.points.flow_m3s) / pumps.points.head_m - 1

    def size(self, pumps: FittedPumps) -> Floats:
        return HEAD_RESERVE - self.reserve(pumps)

    def standing(self, case: Case) -> Checks:
        (reserve,) = self.reserve(case.fitted.take(np.array([case.index])))
        means = "its top speed" if case.pump.variable_speed else "the largest impeller"
        asks = f"API 610 asks for {percent(HEAD_RESERVE)} more head from {means}"
        if np.isnan(reserve):
            yield self.say(NOT_CHECKED, f"{asks}, whose curve is not published at this flow")
        else:
            yield self.verdict(case, f"{asks}, which gives {percent(max(reserve, 0), 1)}")


class HeadRise(_Api610):
    code = "api610_head_rise"

    def size(self, pumps: FittedPumps) -> Floats | None:
        if pumps.parallel == 1:
            return None
        shapes = pumps.shapes
        return np.fmax(HEAD_RISE - (shut_off_head_m(shapes) / pumps.points.head_m - 1), droop(shapes) - DROOP)

    def standing(self, case: Case) -> Checks:
        pump, asks = case.pump, f"in parallel API 610 asks for a steady rise of {percent(HEAD_RISE)} to shut-off"
        if case.fitted.parallel == 1 or not pump.head_m:
            return
        if pump.droop > DROOP:
            yield self.verdict(case, f"{asks}, but the curve droops")
        elif pump.shut_off_head_m is None:
            yield self.say(NOT_CHECKED, f"{asks}, which is not published")
        else:
            yield self.verdict(case, f"{asks}, and it rises {percent(pump.shut_off_head_m / pump.head_m - 1, 1)}")


class MotorMargin(_Api610):
    code = "api610_motor"

    def standing(self, case: Case) -> Checks:
        if case.pump.shaft_power_w and case.pump.motor_output_w:
            rated_w = max(case.pump.shaft_power_w, case.pump.curve_power_w or 0)
            margin = api610_margin(rated_w)
            status, stands = (
                (PASSED, "at least") if case.pump.motor_output_w >= 0.999999 * margin * rated_w else (WARNING, "under")
            )
            yield self.say(status, f"the motor is {stands} {percent(margin)} of the rated power, after API 610")
