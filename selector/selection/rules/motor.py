"""The power is known, and the motor covers it."""

import numpy as np

from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.efficiency import POWER_DISAGREEMENT
from selector.hydraulics.pumps.motors import base_speed_rpm
from selector.selection.result import NOT_CHECKED, PASSED, WARNING, Check
from selector.selection.rules.rule import Case, Checks, Rule
from selector.text.units import motor_size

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


class Motor(Rule):
    code = "motor"

    def words(self, case: Case) -> Checks:
        pump, request, highest_w = case.pump, case.request, case.pump.highest_power_w or 0
        motor, highest = motor_size(pump.motor_power_w, request.motor), case.show.power(highest_w)
        if pump.shaft_power_w is None:
            yield self.say(NOT_CHECKED, "the power is unknown, so no motor is chosen")
            return
        if pump.motor_power_w is None:
            yield self.say(WARNING, f"{highest} is beyond the standard {request.motor.upper()} motors")
            return
        last_m3s = pump.shape.flow_m3s[np.isfinite(pump.shape.shaft_power_w)].max(initial=pump.flow_m3s or 0)
        partly = case.centrifugal and last_m3s < POWER_COVERAGE * pump.flow_range_m3s[1]
        # Below its own speed a motor gives its rated torque, and so less than its rated power.
        motor_rpm = base_speed_rpm(pump.speed_rpm, request.frequency_hz) if request.vfd else 0
        if highest_w > pump.motor_power_w * (1 + ROUNDING):
            yield self.say(WARNING, f"the {motor} motor does not cover the {highest} at the end of the curve")
        elif (rating_w := highest_w * motor_rpm / pump.speed_rpm) > pump.motor_power_w * 1.01:
            slowed = (
                f"a {motor_rpm} rpm motor slowed by a drive must be rated {case.show.power(rating_w)} for the torque"
            )
            yield Check("motor_torque", WARNING, f"{motor} is needed at {pump.speed_rpm:.0f} rpm; {slowed}")
        elif pump.type in ("mixed", "axial") and pump.shut_off_head_m is None:
            care = "at lower flows such a pump draws more, so do not start it against a shut valve"
            yield self.say(NOT_CHECKED, f"the {motor} motor covers the published {highest}; {care}")
        elif not partly:
            yield self.say(PASSED, f"the {motor} motor covers the highest power on the curve, {highest}")
        if partly:
            sized = f"the {motor} motor is sized on the power up to {case.show.flow(last_m3s)}"
            yield Check("motor_range", WARNING, f"{sized}; none is published for higher flows")
