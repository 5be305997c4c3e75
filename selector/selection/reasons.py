"""How a fitted pump meets the duty, or by how much it misses and what would mend that."""

import math
from collections.abc import Iterator

import numpy as np

from selector.hydraulics.laws.specific_speed import NO_TYPE, TYPES
from selector.hydraulics.pumps.ratings import OVERSPEED
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.hydraulics.systems.system_curve import SystemCurve
from selector.selection.checks import Case
from selector.selection.fit import FittedPumps
from selector.selection.result import FAILED, PASSED, WARNING, Check
from selector.selection.shortlist import PumpDuty
from selector.text.numbers import percent

EXCESS_FLOW, SHORT_FLOW = 0.03, 0.01


def fit_checks(case: Case, fits: FittedPumps, index: int) -> Iterator[Check]:
    pump, show, duty = case.pump, case.show, fits.share
    yield _type(case, fits.ns_us[index], int(fits.duty_type[index]))
    if "too_small" in case.failed or "too_large" in case.failed:
        yield _wrong_size(case, fits, index)
    if "pressure_limit" in case.failed:
        needed = show.head(duty.head_m) if duty.head_m > pump.head_range_m[1] else "more at this speed"
        yield Check(
            "pressure_limit",
            FAILED,
            f"is published up to {show.head(pump.head_range_m[1])}, which is its limit, and the system needs {needed}",
        )
    if "beyond_curve" in case.failed:
        yield Check("beyond_curve", FAILED, _off_the_curve(case, fits.share))
    if pump.flow_m3s is not None and not {"too_small", "too_large", "beyond_curve", "pressure_limit"} & set(
        case.failed
    ):
        if duty.system.static_head_m > 0:
            yield from _other_crossings(case, duty.system)
        off = pump.flow_m3s / duty.flow_m3s - 1
        gives = f"gives {show.flow(pump.flow_m3s * case.parallel)}"
        if off > EXCESS_FLOW:
            yield Check("excess_flow", WARNING, f"{gives}, {percent(off, 1)} more than the duty")
        elif off < -SHORT_FLOW:
            yield Check("short_flow", WARNING, f"{gives}, {percent(-off, 1)} less than the duty, as its curve is flat")
        else:
            yield Check("flow", PASSED, f"{gives} for the duty's {show.flow(case.request.flow_m3s)}")


def _other_crossings(case: Case, system: SystemCurve) -> Iterator[Check]:
    line, show = case.pump.line, case.show
    gap = line.head_m / np.maximum(system.head_m(line.flow_m3s), 1e-9) - 1
    level, blocked = (
        line.flow_m3s[np.abs(gap) < 1e-7],
        line.flow_m3s[(gap < -1e-3) & (line.flow_m3s < (case.pump.flow_m3s or 0))],
    )
    if len(level) > 2:
        span = f"{show.number('flow', level[0])} to {show.flow(level[-1])}"
        yield Check(
            "indeterminate", WARNING, f"its curve lies on the system's from {span}, so the flow is not determined"
        )
    elif len(blocked) and gap[0] > 0:
        yield Check(
            "other_crossing",
            WARNING,
            f"from rest it would settle near {show.flow(blocked[0])}, where its curve first meets the system's",
        )


def _type(case: Case, ns: float, duty_type: int) -> Check:
    pump = case.pump
    calls = (
        f"the duty's Ns of {ns:.0f} at {pump.speed_rpm:.0f} rpm calls for "
        f"{'no type' if duty_type == NO_TYPE else TYPES[duty_type]}"
    )
    if "type" in case.failed and case.request.type:
        return Check("type", FAILED, f"is {pump.type}, and --type asks for {case.request.type}")
    if "type" in case.failed:
        return Check("type", FAILED, f"is {pump.type}, but {calls}; --type any allows it")
    if duty_type == NO_TYPE or TYPES[duty_type] != pump.type:
        return Check("type", WARNING, f"is {pump.type}, though {calls}")
    return Check("type", PASSED, calls + (" (the pump's type is assumed from its curve)" if pump.type_assumed else ""))


def _off_the_curve(case: Case, duty: PumpDuty) -> str:
    pump, show = case.pump, case.show
    (least_m3s, most_m3s), (lowest_m, highest_m) = pump.flow_range_m3s, pump.head_range_m
    if not case.centrifugal:
        return f"is published from {show.head(lowest_m)} to {show.head(highest_m)}, and would run outside that range"
    span = f"{show.number('flow', least_m3s)} to {show.flow(most_m3s)}"
    if duty.flow_m3s > most_m3s or duty.flow_m3s < least_m3s:
        off = percent(max(duty.flow_m3s / most_m3s - 1, 1 - duty.flow_m3s / max(least_m3s, 1e-30)), 1)
        return f"its published curve covers {span}, and {show.flow(duty.flow_m3s)} is {off} outside it"
    if (needed_m := duty.system.head_at(most_m3s)) < lowest_m:
        return (
            f"would run past the end of its published curve, where it gives {show.head(lowest_m)} at "
            f"{show.flow(most_m3s)} and the system needs only {show.head(needed_m)}"
        )
    return (
        f"gives at most {show.head(highest_m)} on its published curve ({span}), "
        f"too little for {show.head(duty.head_m)} at the duty"
    )


def _wrong_size(case: Case, fits: FittedPumps, index: int) -> Check:
    pump, show, duty = case.pump, case.show, fits.share
    small, wanted_rpm = "too_small" in case.failed, float(fits.wanted_rpm[index])
    parts = []
    if pump.flow_m3s is not None:
        off = percent(abs(pump.flow_m3s / duty.flow_m3s - 1), 1)
        gives = f"gives {show.flow(pump.flow_m3s * case.parallel)}, {off}"
        parts.append(f"{gives} short" if small else f"{gives} too much ({percent(case.request.tolerance)} is allowed)")
    if not fits.covered[index] or (not small and wanted_rpm > pump.speed_rpm * (1 - 1e-6)):
        return Check("too_large", FAILED, "; ".join(parts) + ", as it runs on past the duty")
    if fits.variable_speed and pump.min_speed_rpm < wanted_rpm < pump.max_speed_rpm:
        return Check(
            "speed_limit",
            FAILED,
            f"needs about {wanted_rpm:.0f} rpm, where its curves at two published speeds disagree",
        )
    if fits.variable_speed:
        limit = f"highest speed is {pump.max_speed_rpm:.0f}" if small else f"lowest speed is {pump.min_speed_rpm:.0f}"
        return Check("speed_limit", FAILED, "; ".join([*parts, f"needs {wanted_rpm:.0f} rpm, and its {limit} rpm"]))
    curve = pump.curve
    if isinstance(curve, Rotodynamic) and pump.diameter_m and pump.min_diameter_m:
        if small:
            needed_m = math.ceil(1000 * pump.diameter_m * wanted_rpm / pump.speed_rpm - 0.01) / 1000
            parts.append(f"needs {show.diameter(needed_m)}, largest is {show.diameter(pump.max_diameter_m)}")
        else:
            needed_m = float(
                curve.diameter_for(np.array([duty.flow_m3s]), np.array([duty.head_m]), np.array([1e-3]))[0]
            )
            nearest = "smallest is" if needed_m < pump.min_diameter_m else "the next size is"
            parts.append(f"needs {show.diameter(round(needed_m, 3))}, {nearest} {show.diameter(pump.diameter_m)}")
    slowest_rpm, fastest_rpm = curve.ratings.speed_limits_rpm(OVERSPEED)
    rpm = math.ceil(wanted_rpm - 0.01)
    parts.append(
        f"{rpm} rpm would do"
        if slowest_rpm[0] <= rpm <= fastest_rpm[0]
        else f"the {rpm} rpm that would do is outside its limits"
    )
    return Check("too_small" if small else "too_large", FAILED, "; ".join(parts))
