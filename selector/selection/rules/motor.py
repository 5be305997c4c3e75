"""The power is known, and the motor covers it."""

import numpy as np

from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.efficiency import POWER_DISAGREEMENT
from selector.hydraulics.pumps.motors import HIGHEST_DERATED_M, altitude_factor, next_motor_w, synchronous_rpm
from selector.selection.result import FITTED, INSTALLED, NOT_CHECKED, PASSED, SIZED, WARNING, Check
from selector.selection.rules.rule import Case, Checks, Rule
from selector.text.display import motor_size
from selector.text.numbers import percent

POWER_COVERAGE = 0.9  # of the flows of the head curve, for which power must be known
HARDER_THAN_PUBLISHED = 1.05


class PowerData(Rule):
    code = "power_disagrees"

    def words(self, case: Case) -> Checks:
        shaft_w, curve_w, power = case.pump.shaft_power_w, case.pump.curve_power_w, case.show.power
        if case.pump.drawn_power_w is None and (case.pump.flow_m3s is not None or not case.request.further):
            yield Check(
                "no_efficiency", WARNING, "neither efficiency nor power is published at this flow" + _guess(case)
            )
        elif shaft_w and curve_w and abs(curve_w / shaft_w - 1) > POWER_DISAGREEMENT:
            both = f"its efficiency gives {power(shaft_w)}, but its power curve {power(curve_w)}"
            yield self.say(WARNING, f"{both}; the motor covers the higher")


def _guess(case: Case) -> str:
    pump = case.pump
    if not pump.efficiency_estimate or case.request.further:
        return ""
    efficiency = f"{percent(pump.efficiency_estimate)}, ±{100 * (pump.uncertainty.efficiency or 0):.0f} points"
    who = "one such pump" if case.fitted.parallel * case.fitted.series > 1 else "it"
    motor = f", with a motor of {motor_size(pump.motor_estimate_w, case.request.motor)}" * bool(pump.motor_estimate_w)
    return f"; as an estimate only, at {efficiency}, {who} draws {case.show.power(pump.shaft_power_estimate_w)}{motor}"


def _motor(case: Case) -> str:
    """Name the motor, with what it gives if that is less than its rating."""
    pump = case.pump
    whose = {FITTED: "maker's ", INSTALLED: "installed "}.get(pump.motor_basis or "", "")
    motor = whose + motor_size(pump.motor_power_w, case.request.motor)
    if pump.motor_output_w == pump.motor_power_w:
        return f"{motor} motor"
    slowed = pump.motor_speed_rpm and pump.motor_speed_rpm > pump.speed_rpm and not pump.frequency_hz
    where = [f"{pump.speed_rpm:.0f} rpm"] * bool(slowed) + ["this altitude"] * (
        altitude_factor(case.request.altitude_m) < 1
    )
    motor += f", {pump.motor_speed_rpm:.0f} rpm" if slowed else ""
    return f"{motor} motor, which at {' and '.join(where)} gives {case.show.power(pump.motor_output_w)},"


class MotorOverload(Rule):
    """A motor that is given may be too small at the operating point itself."""

    code = "motor_overload"

    def words(self, case: Case) -> Checks:
        pump = case.pump
        drawn_w = max(pump.shaft_power_w or 0, pump.curve_power_w or 0)
        if pump.motor_output_w and drawn_w > pump.motor_output_w * (1 + ROUNDING):
            needed_w = (pump.highest_power_w or drawn_w) * (pump.motor_power_w or 0) / pump.motor_output_w
            size_w = next_motor_w(needed_w, case.request.motor)
            larger = f"; {motor_size(size_w, case.request.motor)} would cover its curve" if size_w else ""
            overload = percent(drawn_w / pump.motor_output_w - 1)
            yield self.say(
                WARNING,
                f"it draws {case.show.power(drawn_w)}, so the {_motor(case)} has an overload of {overload}{larger}",
            )
        harder = case.request.liquid.relative_density * (pump.speed_rpm / pump.published_speed_rpm) ** 3
        if pump.input_power_w and pump.shaft_power_w is None and harder > HARDER_THAN_PUBLISHED:
            more = f"it draws {percent(harder - 1)} more than on water at its published speed"
            yield self.say(WARNING, f"{more}, which may overload its own motor; ask its maker")


class MotorRating(Rule):
    code = "motor"

    def words(self, case: Case) -> Checks:
        pump, request, highest_w = case.pump, case.request, case.pump.highest_power_w or 0
        motor, highest = _motor(case), case.show.power(highest_w)
        if pump.shaft_power_w is None and request.further and pump.flow_m3s is None:
            return
        if pump.shaft_power_w is None:
            unknown = "only its electrical input is published" if pump.input_power_w else "the power is unknown"
            so = f"the {motor} is not checked" if pump.motor_power_w else "no motor is chosen"
            yield self.say(NOT_CHECKED, f"{unknown}, so {so}")
            return
        if pump.motor_basis == SIZED and pump.fitted_motor_power_w and not request.further:
            own = motor_size(pump.fitted_motor_power_w, request.motor)
            yield self.say(WARNING, f"the maker's {own} motor is too small for these rules, so a larger one is chosen")
        if pump.motor_output_w is None:
            yield self.say(WARNING, f"{highest} is beyond the standard {request.motor.upper()} motors")
            return
        last_m3s = pump.shape.flow_m3s[np.isfinite(pump.shape.shaft_power_w)].max(initial=pump.flow_m3s or 0)
        partly = case.centrifugal and last_m3s < POWER_COVERAGE * pump.flow_range_m3s[1]

        if highest_w > pump.motor_output_w * (1 + ROUNDING):
            yield self.say(WARNING, f"the {motor} does not cover the {highest} at the end of the curve")
        elif pump.type in ("mixed", "axial") and pump.shut_off_head_m is None:
            care = "at lower flows such a pump draws more, so do not start it against a shut valve"
            yield self.say(NOT_CHECKED, f"the {motor} covers the published {highest}; {care}")
        elif not partly:
            yield self.say(PASSED, f"the {motor} covers the highest power on the curve, {highest}")
        if partly:
            how = "sized" if pump.motor_basis == SIZED else "checked"
            sized = f"the {motor} is {how} on the power up to {case.show.flow(last_m3s)}"
            yield Check("motor_range", WARNING, f"{sized}; none is published for higher flows")

    def asked_for(self, case: Case) -> bool:
        return case.request.rules == "nfpa20" or case.pump.motor_basis == INSTALLED


class MotorAltitude(Rule):
    code = "motor_altitude"
    once = True

    def words(self, case: Case) -> Checks:
        if case.pump.motor_power_w and case.request.altitude_m > HIGHEST_DERATED_M:
            known = f"a motor's derating is known up to {case.show.length(HIGHEST_DERATED_M)}"
            yield self.say(WARNING, f"{known}, and this one gives less than is shown; ask its maker")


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
