"""The checks on one pump at its operating point, in words. Missing data is "not checked", never a pass."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from selector.hydraulics.laws import viscosity
from selector.hydraulics.laws.efficiency import POWER_DISAGREEMENT
from selector.hydraulics.laws.npsh import needed_npsha_m
from selector.hydraulics.pumps.motors import api610_margin, base_speed_rpm
from selector.hydraulics.pumps.ratings import FASTEST
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.limits import (
    API610_REGION,
    API610_RESERVE,
    API610_RISE,
    DROOP,
    head_reserve,
    outside_viscosity_types,
)
from selector.selection.request import Request
from selector.selection.result import FAILED, NOT_CHECKED, PASSED, WARNING, Check, Remark, RunningPump
from selector.text.numbers import percent
from selector.text.units import Display, motor_size

PREFERRED, PREFERRED_HIGH_NS, HIGH_NS = (0.7, 1.2), (0.8, 1.2), 4500
HIGHEST_SUCTION_NS = 11000
POWER_COVERAGE = 0.9  # of the flows of the head curve, for which power must be known
_NO_PEAK = "is uncertain, as efficiency is highest where its published curve ends"


@dataclass(frozen=True)
class Case:
    pump: RunningPump
    request: Request
    failed: Collection[str]  # the hard limits that it misses
    parallel: int
    series: int

    @property
    def show(self) -> Display:
        return self.request.display

    @property
    def centrifugal(self) -> bool:
        return self.pump.type != "displacement"

    def limit(self, code: str, message: str, mend: str = "") -> Check:
        return Check(code, FAILED, message + mend) if code in self.failed else Check(code, PASSED, message)


def preferred_region(pump: RunningPump) -> tuple[float, float]:
    return PREFERRED_HIGH_NS if (pump.pump_ns_us or 0) > HIGH_NS else PREFERRED


def _speed(case: Case) -> Iterator[Check]:
    pump = case.pump
    curves, index = pump.batch
    limits = f"{pump.min_speed_rpm:.0f}-{pump.max_speed_rpm:.0f} rpm"
    stated = np.isfinite(curves.ratings.max_speed_rpm[index])
    fastest_rpm = curves.ratings.fastest_rpm[index]
    if "speed_limit" in case.failed:
        yield Check(
            "speed_limit",
            FAILED,
            f"{pump.speed_rpm:.0f} rpm is outside its {'limits' if stated else 'usual limits'} of {limits}",
        )
    elif not stated and pump.speed_rpm > FASTEST * fastest_rpm * (1 + 1e-9):
        yield Check(
            "overspeed",
            WARNING,
            f"runs at {percent(pump.speed_rpm / fastest_rpm)} of its published speed; ask the maker whether it may",
        )
    else:
        yield Check(
            "speed_limit",
            PASSED,
            f"{pump.speed_rpm:.0f} rpm is within {limits}{'' if stated else ', as assumed from its published speeds'}",
        )


def _min_flow(case: Case) -> Iterator[Check]:
    flow_m3s, least_m3s = case.pump.flow_m3s, case.pump.min_flow_m3s
    if least_m3s is None and case.centrifugal:
        yield Check("min_flow", NOT_CHECKED, "the catalog gives no minimum flow")
    elif least_m3s is not None and flow_m3s is not None:
        message = f"{case.show.flow(flow_m3s)} against a minimum flow of {case.show.flow(least_m3s)}"
        yield case.limit("min_flow", message, f"; a bypass of {case.show.flow(least_m3s - flow_m3s)} would make it up")


def _peak_unpublished(pump: RunningPump) -> bool:
    known = pump.line.efficiency[np.isfinite(pump.line.efficiency)]
    inward = len(known) // 10
    return len(known) > 0 and any(
        end[0] == known.max() and end[0] - end[inward] > 0.005 for end in (known, known[::-1])
    )


def _region(case: Case) -> Iterator[Check]:
    ratio, (low, high) = case.pump.bep_flow_ratio, preferred_region(case.pump)
    if case.centrifugal and ratio is None:
        yield Check("preferred_region", NOT_CHECKED, "the best-efficiency flow is unknown")
    elif ratio is not None and low <= ratio <= high and _peak_unpublished(case.pump):
        yield Check("preferred_region", NOT_CHECKED, f"the best-efficiency flow {_NO_PEAK}")
    elif ratio is not None:
        inside = low - 1e-9 <= ratio <= high + 1e-9
        message = (
            f"runs at {percent(ratio)} of its best-efficiency flow, "
            f"{'within' if inside else 'outside'} the preferred {100 * low:.0f}-{percent(high)}"
        )
        yield Check("preferred_region", PASSED if inside else WARNING, message)


def _curve_shape(case: Case) -> Iterator[Check]:
    pump, show = case.pump, case.show
    if not case.centrifugal:
        yield Check(
            "relief_valve", WARNING, f"needs a relief valve, set no higher than {show.head(pump.head_range_m[1])}"
        )
    elif pump.droop > DROOP:
        yield Check(
            "drooping_curve",
            WARNING,
            f"its curve droops by {percent(pump.droop)}, so it may hunt at low flow or in parallel",
        )
    elif pump.shut_off_head_m is None:
        yield Check(
            "drooping_curve",
            NOT_CHECKED,
            f"droop is not checked: the curve is not published below {show.flow(pump.flow_range_m3s[0])}",
        )
    else:
        yield Check(
            "drooping_curve",
            PASSED,
            f"the head does not droop towards its {show.head(pump.shut_off_head_m)} at shut-off",
        )
    static_m = case.request.system.static_head_m / case.series if case.series else 0
    if pump.shut_off_head_m is not None and pump.shut_off_head_m < static_m and pump.flow_m3s:
        yield Check(
            "cannot_start",
            WARNING,
            f"cannot start from rest: its shut-off head of {show.head(pump.shut_off_head_m)} is below the static "
            f"head of {show.head(static_m)}",
        )


def _suction(case: Case) -> Iterator[Check]:
    pump, length = case.pump, case.show.length
    if pump.npshr_m is None:
        message, known = "NPSH is not checked: no NPSHr is published at this flow", np.isfinite(pump.line.npshr_m)
        if known.any() and pump.flow_m3s is not None:
            nearest = np.where(known, np.abs(pump.line.flow_m3s - pump.flow_m3s), np.inf).argmin()
            message += f"; at {case.show.flow(pump.line.flow_m3s[nearest])} it is {length(pump.line.npshr_m[nearest])}"
            if pump.npsha_m is not None and pump.npsha_m < needed_npsha_m(
                pump.line.npshr_m[nearest], case.request.liquid
            ):
                message += f", already too much for the NPSHa of {length(pump.npsha_m)}"
        yield Check("npsh_margin", NOT_CHECKED, message)
    else:
        needed_m = float(needed_npsha_m(np.array(pump.npshr_m), case.request.liquid))
        needs = f"NPSHr {length(pump.npshr_m)} needs an NPSHa of {length(needed_m)} with its margin"
        if pump.npsha_m is None:
            yield Check("npsh_margin", NOT_CHECKED, f"{needs}; the NPSHa is not given")
        else:
            yield case.limit(
                "npsh_margin", f"{needs}, and has {length(pump.npsha_m)}", f": {length(needed_m - pump.npsha_m)} short"
            )
    if pump.suction_ns_us is not None:
        high = pump.suction_ns_us > HIGHEST_SUCTION_NS
        message = (
            f"suction specific speed {pump.suction_ns_us:.0f} is {'above' if high else 'within'} {HIGHEST_SUCTION_NS} "
            "(US units)"
        )
        yield Check(
            "suction_specific_speed",
            WARNING if high else PASSED,
            message + (", so keep it near its best flow" if high else ""),
        )


def _liquid(case: Case) -> Iterator[Check]:
    curves, index = case.pump.batch
    liquid = case.request.liquid
    if case.centrifugal and case.request.shear_sensitive:
        yield Check(
            "shear_sensitive",
            WARNING,
            "an impeller shears the liquid; a displacement pump is gentler (--type displacement)",
        )
    if not liquid.viscous:
        return
    if not isinstance(curves, Rotodynamic):
        yield Check(
            "viscous_drag", WARNING, "power and NPSHr are those on water; viscous drag adds to both, so ask the maker"
        )
        return
    b = curves.b[index]
    method = (
        f"B below {viscosity.HIGHEST_B}, radial pumps to Ns {viscosity.HIGHEST_NS} and "
        f"{1e6 * viscosity.HIGHEST_VISCOSITY_M2S:.0f} cSt"
    )
    outside = (
        f"outside the viscosity method, which holds for {method}: here B is {b:.1f}, "
        f"Ns {case.pump.pump_ns_us or 0:.0f} and the viscosity {case.show.show('viscosity', liquid.viscosity_m2s)}"
    )
    if "viscosity_limit" in case.failed:
        yield Check(
            "viscosity_limit", FAILED, f"{outside}; a displacement pump suits this liquid (--type displacement)"
        )
    elif b > 1 and outside_viscosity_types(curves)[index]:
        yield Check("viscosity_limit", WARNING, f"{outside}; the small correction is applied all the same")
    elif b > 1 and case.pump.bep_flow_m3s is None:
        yield Check("viscosity_limit", WARNING, "the viscosity correction rests on a guessed best-efficiency flow")
    else:
        yield Check(
            "viscosity_limit",
            PASSED,
            f"B is {b:.2f}: "
            f"{'corrected after HI 9.6.7; NPSHr is that on water' if b > 1 else 'no correction is needed'}",
        )


def _power(case: Case) -> Iterator[Check]:
    pump, power = case.pump, case.show.power
    if pump.shaft_power_w is None:
        yield Check("no_efficiency", WARNING, "neither efficiency nor power is published at this flow")
        yield Check("motor", NOT_CHECKED, "the power is unknown, so no motor is chosen")
        return
    if pump.curve_power_w and abs(pump.curve_power_w / pump.shaft_power_w - 1) > POWER_DISAGREEMENT:
        yield Check(
            "power_disagrees",
            WARNING,
            f"its efficiency gives {power(pump.shaft_power_w)}, but its power curve {power(pump.curve_power_w)}; "
            "the motor covers the higher",
        )
    motor, highest_w = motor_size(pump.motor_power_w, case.request.motor), pump.highest_power_w or 0
    if pump.motor_power_w is None:
        yield Check("motor", WARNING, f"{power(highest_w)} is beyond the standard {case.request.motor.upper()} motors")
        return
    last_m3s = pump.line.flow_m3s[np.isfinite(pump.line.shaft_power_w)].max(initial=pump.flow_m3s or 0)
    partly = case.centrifugal and last_m3s < POWER_COVERAGE * pump.flow_range_m3s[1]
    # Below its own speed a motor gives its rated torque, and so less than its rated power.
    motor_rpm = base_speed_rpm(pump.speed_rpm, case.request.frequency_hz) if case.request.vfd else 0
    if highest_w > pump.motor_power_w * (1 + 1e-9):
        yield Check(
            "motor", WARNING, f"the {motor} motor does not cover the {power(highest_w)} at the end of the curve"
        )
    elif highest_w * motor_rpm / pump.speed_rpm > pump.motor_power_w * 1.01:
        needed = power(highest_w * motor_rpm / pump.speed_rpm)
        yield Check(
            "motor_torque",
            WARNING,
            f"{motor} is needed at {pump.speed_rpm:.0f} rpm; "
            f"a {motor_rpm} rpm motor slowed by a drive must be rated {needed} for the torque",
        )
    elif case.centrifugal and pump.type != "radial" and pump.shut_off_head_m is None:
        yield Check(
            "motor",
            NOT_CHECKED,
            f"the {motor} motor covers the published {power(highest_w)}; at lower flows such a pump draws more, "
            "so do not start it against a shut valve",
        )
    elif not partly:
        yield Check("motor", PASSED, f"the {motor} motor covers the highest power on the curve, {power(highest_w)}")
    if partly:
        yield Check(
            "motor_range",
            WARNING,
            f"the {motor} motor is sized on the power up to {case.show.flow(last_m3s)}; "
            "none is published for higher flows",
        )


def _api610(case: Case) -> Iterator[Check]:
    pump, curve = case.pump, case.pump.curve if case.request.api610 else None
    if curve is None or pump.flow_m3s is None or not pump.head_m:
        return
    if not isinstance(curve, Rotodynamic):
        yield Check("api610", NOT_CHECKED, "API 610 is for centrifugal pumps, so its rules are not checked")
        return
    region = f"API 610 asks for {100 * API610_REGION[0]:.0f}-{percent(API610_REGION[1])} of the best-efficiency flow"
    if pump.bep_flow_ratio is None:
        yield Check("api610_region", NOT_CHECKED, f"{region}, which is unknown")
    elif "api610_region" not in case.failed and _peak_unpublished(pump):
        yield Check("api610_region", NOT_CHECKED, f"{region}, which {_NO_PEAK}")
    else:
        yield case.limit("api610_region", f"{region}, and it runs at {percent(pump.bep_flow_ratio, 1)}")
    reserve = head_reserve(curve, np.array([pump.flow_m3s]), np.array([pump.head_m]), pump.variable_speed)[0]
    asked = (
        f"API 610 asks for {percent(API610_RESERVE)} more head from "
        f"{'its top speed' if pump.variable_speed else 'the largest impeller'}"
    )
    if np.isnan(reserve):
        yield Check("api610_head_reserve", NOT_CHECKED, f"{asked}, whose curve is not published at this flow")
    else:
        yield case.limit("api610_head_reserve", f"{asked}, which gives {percent(max(reserve, 0), 1)}")
    if case.parallel > 1:
        asked = f"in parallel API 610 asks for a steady rise of {percent(API610_RISE)} to shut-off"
        if pump.droop > DROOP:
            yield case.limit("api610_head_rise", f"{asked}, but the curve droops")
        elif pump.shut_off_head_m is None:
            yield Check("api610_head_rise", NOT_CHECKED, f"{asked}, which is not published")
        else:
            yield case.limit(
                "api610_head_rise", f"{asked}, and it rises {percent(pump.shut_off_head_m / pump.head_m - 1, 1)}"
            )
    if pump.shaft_power_w and pump.motor_power_w:
        margin = api610_margin(max(pump.shaft_power_w, pump.curve_power_w or 0))
        yield Check(
            "api610_motor", PASSED, f"the motor is at least {percent(margin)} of the rated power, after API 610"
        )


def _data(case: Case) -> Iterator[Check]:
    if doubts := [code.replace("_", " ") for code in case.pump.doubts]:
        yield Check(
            "doubtful_data",
            WARNING,
            f"its data was questioned on import ({', '.join(doubts)}); see 'selector catalog check'",
        )


CHECKS: tuple[Callable[[Case], Iterator[Check]], ...] = (
    _speed,
    _min_flow,
    _region,
    _curve_shape,
    _suction,
    _liquid,
    _power,
    _api610,
    _data,
)


def check(case: Case, first: Iterable[Check] = (), last: Iterable[Check] = ()) -> None:
    """Fill in the pump's checks and warnings. A check that was asked for and cannot be made is a warning too."""
    pump = case.pump
    pump.checks.extend([*first, *(found for function in CHECKS for found in function(case)), *last])
    for each in pump.checks:
        asked = each.code.startswith("api610") or (each.code == "npsh_margin" and pump.npsha_m is not None)
        if each.status in (WARNING, FAILED):
            pump.warnings.append(Remark(each.code, each.message))
        elif each.status == NOT_CHECKED and asked:
            pump.warnings.append(Remark(f"{each.code}_not_checked", each.message))
