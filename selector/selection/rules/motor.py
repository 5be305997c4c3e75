"""The power is known, and the motor covers it."""

import numpy as np

from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.efficiency import POWER_DISAGREEMENT
from selector.hydraulics.pumps.motors import synchronous_rpm
from selector.selection.result import NOT_CHECKED, PASSED, WARNING, Check
from selector.selection.rules.rule import Case, Checks, Rule
from selector.text.display import motor_size
from selector.text.numbers import percent

POWER_COVERAGE = 0.9  # of the flows of the head curve, for which power must be known


class PowerData(Rule):
    code = "power_disagrees"

    def words(self, case: Case) -> Checks:
        shaft_w, curve_w, power = case.pump.shaft_power_w, case.pump.curve_power_w, case.show.power
        if shaft_w is None:
            yield Check("no_efficiency", WARNING, "neither efficiency nor power is published at this flow")
        elif curve_w and abs(curve_w / shaft_w - 1) > POWER_DISAGREEMENT:
            both = f"its efficiency gives {power(shaft_w)}, but its power curve {power(curve_w)}"
            yield self.say(WARNING, f"{both}; the motor covers the higher")


class MotorRating(Rule):
    code = "motor"

    def words(self, case: Case) -> Checks:
        pump, request, highest_w = case.pump, case.request, case.pump.highest_power_w or 0
        motor, highest = motor_size(pump.motor_power_w, request.motor), case.show.power(highest_w)
        if pump.shaft_power_w is None:
            yield self.say(NOT_CHECKED, "the power is unknown, so no motor is chosen")
            return
        if pump.motor_output_w is None:
            yield self.say(WARNING, f"{highest} is beyond the standard {request.motor.upper()} motors")
            return
        last_m3s = pump.shape.flow_m3s[np.isfinite(pump.shape.shaft_power_w)].max(initial=pump.flow_m3s or 0)
        partly = case.centrifugal and last_m3s < POWER_COVERAGE * pump.flow_range_m3s[1]
        if pump.motor_speed_rpm and pump.motor_speed_rpm > pump.speed_rpm:
            slowed = f"{pump.motor_speed_rpm:.0f} rpm motor, which at {pump.speed_rpm:.0f} rpm"
            motor += f", {slowed} gives {case.show.power(pump.motor_output_w)},"
        else:
            motor += " motor"
        if highest_w > pump.motor_output_w * (1 + ROUNDING):
            yield self.say(WARNING, f"the {motor} does not cover the {highest} at the end of the curve")
        elif pump.type in ("mixed", "axial") and pump.shut_off_head_m is None:
            care = "at lower flows such a pump draws more, so do not start it against a shut valve"
            yield self.say(NOT_CHECKED, f"the {motor} covers the published {highest}; {care}")
        elif not partly:
            yield self.say(PASSED, f"the {motor} covers the highest power on the curve, {highest}")
        if partly:
            sized = f"the {motor} is sized on the power up to {case.show.flow(last_m3s)}"
            yield Check("motor_range", WARNING, f"{sized}; none is published for higher flows")


class MotorOverspeed(Rule):
    code = "motor_overspeed"

    def words(self, case: Case) -> Checks:
        pump = case.pump
        hertz, poles, base_rpm = pump.motor_frequency_hz, pump.motor_poles, pump.motor_speed_rpm
        if hertz and poles and base_rpm and pump.speed_rpm > synchronous_rpm(hertz, poles):
            ratio = pump.speed_rpm / base_rpm
            overspeed = (
                f"an overspeed of {percent(ratio - 1)} for its {hertz} Hz {poles}-pole motor of {base_rpm:.0f} rpm"
            )
            drive = f"the drive runs at {hertz * ratio:.0f} Hz, so ask the motor's maker whether it may"
            yield self.say(WARNING, f"{pump.speed_rpm:.0f} rpm is {overspeed}: {drive}")
