"""A selected pump as EPANET's [CURVES] and [ENERGY] sections."""

import re

import numpy as np

from selector.errors import OptionError, SelectorError
from selector.hydraulics.pumps.motors import motor_efficiency
from selector.reports.blocks.phrases import group_phrase, source_phrase
from selector.selection.request import Request
from selector.selection.result import Candidate
from selector.text.display import Display
from selector.text.numbers import percent
from selector.text.options import Option
from selector.text.units import EPANET_FLOW_UNITS

POINTS = 49  # and the operating point: EPANET's editor holds 50, and joins them with straight lines


_HELP = "The network's flow units; by default those of --flow, else LPS or GPM."
FLOW_UNITS = Option("flow_units", "text", _HELP, "EPANET", choices=tuple(map(str.lower, EPANET_FLOW_UNITS)))


def usual_flow_units(show: Display) -> str:
    typed = (name for name, unit in EPANET_FLOW_UNITS.items() if unit == show.unit("flow"))
    return next(typed, "GPM" if show.system == "us" else "LPS")


def epanet_text(pump: Candidate, request: Request, flow_units: str, pump_id: str) -> tuple[str, list[str]]:
    """Return the text, and the remarks that its comments also hold."""
    if not re.fullmatch(r"[!#-:<-Z^-~]{1,27}", pump_id):
        raise OptionError("pump_id", "must be 1 to 27 plain characters, with no space, quote, bracket or semicolon")
    unit = EPANET_FLOW_UNITS[flow_units]
    show = Display("us" if unit.us else "metric", {"flow": unit})
    curve, duty_m3s = pump.performance, pump.each_pump.flow_m3s or 0
    rays = np.append(
        np.linspace(curve.first_ray[0], curve.last_ray[0], POINTS), curve.ray_at_flow(np.array([duty_m3s]))
    )
    rays = np.sort(rays[np.isfinite(rays)])
    points = curve.take(np.zeros(len(rays), np.intp)).at(rays)
    flows, heads = (
        np.array([float(f"{value:.7g}") for value in values])
        for values in (points.flow_m3s / unit.factor, points.head_m / show.unit("head").factor)
    )

    # EPANET needs head to fall strictly, so a point stays only if it is above all that follow.
    falling = np.append(heads[:-1] > np.maximum.accumulate(heads[::-1])[::-1][1:], True) & np.append(
        np.diff(flows) > 0, True
    )
    kept = np.flatnonzero(falling)
    if len(kept) < 4:  # one or three points would mean a formula to EPANET
        raise SelectorError(
            f"{pump.model} has no falling curve that EPANET could use; model it as a fixed flow or head instead."
        )
    remarks = []
    if len(left_out := points.flow_m3s[~falling & np.append(np.diff(flows) > 0, True)]):
        span = f"{show.number('flow', left_out[0])} to {show.flow(left_out[-1])}"
        remarks.append(
            f"The curve droops or is flat from {span}. That part is left out, and EPANET's figures there are wrong."
        )
        exported_m = np.interp(duty_m3s, points.flow_m3s[kept], points.head_m[kept])
        if abs(exported_m / (pump.each_pump.head_m or 1) - 1) > 1e-4 or duty_m3s < points.flow_m3s[kept[0]] * 0.999:
            remarks.append("The operating point is in that part, so EPANET will find another.")
    if group := group_phrase(pump.parallel, pump.series):
        remarks.append(f"These are one pump's curves; the selection has {group}.")
    efficient = np.flatnonzero(np.isfinite(points.efficiency) & np.append(np.diff(flows) > 0, True))
    if not len(efficient):
        remarks.append("No efficiency is published, so EPANET will use its global one.")
    motor = 1 if pump.wire_to_water else _motor_efficiency(pump, request)
    if len(efficient) and not pump.wire_to_water:
        remarks.append(
            f"EPANET's efficiency is wire to water, so this is the pump's times {percent(motor, 1)} for its motor."
        )
    if abs((gravity := request.liquid.density_kgm3 / 1000) - 1) > 0.005:
        remarks.append(f"For the power on this liquid, set [OPTIONS] SPECIFIC GRAVITY {gravity:.4g}.")

    size = f", {show.diameter(pump.diameter_m)}" if pump.diameter_m else ""
    comments = [f"{pump.name} at {pump.speed_rpm:.0f} rpm{size}", f"Source: {source_phrase(pump)}", pump.derivation]
    units = f"For [OPTIONS] UNITS {flow_units}, with head in {show.unit('head').symbol}."
    comments += [*remarks, f"{units} In [PUMPS], write: {pump_id} node1 node2 HEAD {pump_id}-H"]
    lines = [f"; {comment[:200]}" for comment in comments] + ["[CURVES]", ";PUMP: flow and head"]
    lines += [f"{pump_id}-H  {flows[at]:<12.7g} {heads[at]:.7g}" for at in kept]
    lines += [";EFFICIENCY: flow and percent"] if len(efficient) else []
    lines += [f"{pump_id}-E  {flows[at]:<12.7g} {100 * motor * points.efficiency[at]:.3f}" for at in efficient]
    lines += ["", "[ENERGY]", *([f"PUMP {pump_id} EFFIC {pump_id}-E"] if len(efficient) else [])]
    return "\n".join(lines) + "\n", remarks


def _motor_efficiency(pump: Candidate, request: Request) -> float:
    stated = request.load_profile.motor_efficiency if request.load_profile else None
    return stated or motor_efficiency(pump.motor_power_w or pump.highest_power_w or 0)
