"""The one request type, read from options as the user wrote them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from selector.catalog.names import Filters
from selector.errors import OptionError, quote
from selector.hydraulics.arrays import Flags, Floats
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.npsh import Margin, usual_margin
from selector.hydraulics.liquids import Liquid
from selector.hydraulics.pumps.performance import Points, Scaling
from selector.hydraulics.systems.piping import Installation
from selector.hydraulics.systems.system_curve import SystemCurve
from selector.selection.request.conditions import inherited, read_conditions
from selector.selection.request.liquid import read_scaling
from selector.selection.request.load_profile import LoadProfile, read_load_profile
from selector.selection.request.options import FULL, MOST_PUMPS, MOTOR_OPTIONS, SELECT_OPTIONS
from selector.selection.request.system import changed_system, piped_system, stated_system
from selector.text.display import Display
from selector.text.numbers import split_number
from selector.text.options import Option, as_texts, read_options, si
from selector.text.units import Unit

_EITHER_SYSTEM = ("sg", "cP", "SSU")
_EVERY_OPTION = (*SELECT_OPTIONS, *MOTOR_OPTIONS)


@dataclass(frozen=True)
class PumpDuty:
    """What each of a group's equal pumps must do."""

    flow_m3s: float
    head_m: float
    system: SystemCurve

    def arrays(self, count: int) -> tuple[Floats, Floats]:
        return np.full(count, self.flow_m3s), np.full(count, self.head_m)


@dataclass(frozen=True)
class Request:
    """The rated condition, with all that is asked. Each further condition is a request like it."""

    options: dict[str, str]  # as given, with the system file's text: all that it takes to ask again
    display: Display
    flow_m3s: float  # NaN, like the head, if `operate` was given a system file alone
    head_m: float  # for the first of the groups, which matters only if each pump has lines of its own
    system: SystemCurve
    installation: Installation | None
    scaling: Scaling
    tolerance: float
    frequency_hz: int | None
    speed_rpm: float | None
    drive_hz: float | None  # in the place of a speed
    vfd: bool
    diameter_m: float | None  # as given; infinite for the full one
    trim_step_m: float
    type: str | None
    filters: Filters
    limit: int
    groups: list[tuple[int, int]]  # pumps in parallel, and in series
    shear_sensitive: bool
    stated_npsha_m: float | None
    stated_margin: Margin | None
    rules: str | None
    stages: int | None
    standby: int
    altitude_m: float
    motor: str
    motor_power_w: float | None  # of the motor that is installed
    motor_speed_rpm: float | None
    reduced_flow_m3s: float | None
    load_profile: LoadProfile | None
    rank: str
    assumptions: list[str]  # about the liquid
    name: str = "rated"
    further: bool = False  # than the rated one
    sets_flow: bool = True  # a condition that does not is run where the curves cross
    load: float = 1  # its share of the rated flow, if it needs no more head
    others: tuple["Request", ...] = ()

    @property
    def liquid(self) -> Liquid:
        return self.scaling.liquid

    @property
    def margin(self) -> Margin:
        return self.stated_margin or usual_margin(self.liquid)

    def duty_of_each(self, parallel: int, series: int) -> PumpDuty:
        """At a low flow only as many pumps run as can each keep within their rated flow."""
        parallel = math.ceil(parallel * self.load * (1 - ROUNDING))
        system, flow_m3s = self.system.shared_by(parallel, series), self.flow_m3s / parallel
        return PumpDuty(flow_m3s, system.head_at(flow_m3s) if system.own_loss_m else self.head_m / series, system)

    def npsha_terms_m(self, total_m3s: Floats, own_m3s: Floats) -> dict[str, Floats] | None:
        if self.stated_npsha_m is not None or not self.installation:
            return None
        return self.installation.npsha_terms_m(total_m3s, own_m3s, self.liquid)

    def npsha_m(self, total_m3s: Floats, own_m3s: Floats) -> Floats:
        """Return the NPSH available to a pump at these flows of its group and of itself; NaN if it is unknown."""
        if terms := self.npsha_terms_m(total_m3s, own_m3s):
            return sum(terms.values(), np.zeros_like(total_m3s))
        return np.full_like(total_m3s, np.nan if self.stated_npsha_m is None else self.stated_npsha_m)

    def npsh_short(self, total_m3s: Floats, points: Points) -> Flags:
        return self.npsha_m(total_m3s, points.flow_m3s) < self.margin.needed_npsha_m(points.npshr_m)


def read_request(given: Mapping[str, object], *, needs_flow: bool = True) -> Request:
    """Without `needs_flow` the pumps are given, and so may their motor be."""
    texts = as_texts(SELECT_OPTIONS if needs_flow else _EVERY_OPTION, given)
    values = read_options(_EVERY_OPTION, texts)
    _refuse_contradictions(texts, values, needs_flow)
    sites: Mapping[str, Installation | None] = {"rated": None}
    file_unit = None
    if "system" in texts:
        from selector.selection.request.system_file import parse_system

        installation, file_unit = parse_system(texts["system"], values["units"], si(values["altitude"]))
        sites = installation.extremes()
    rated, *levels = (replace(_request(texts, values, site, file_unit), name=name) for name, site in sites.items())
    if needs_flow and not rated.head_m > 0:
        needs = rated.display.head(rated.head_m)
        raise OptionError("system", f"needs {needs} at that flow, so the liquid runs without a pump")
    others = [replace(level, sets_flow=False) for level in levels]
    for name, changes in read_conditions(values["also"] or (), sites).items():
        try:
            others.append(replace(_changed(rated, changes, file_unit), name=name))
        except OptionError as error:
            raise OptionError("also", f"{quote(name)}, {error.option.replace('_', '-')}: {error.problem}") from None
    return replace(rated, others=tuple(replace(each, further=True) for each in others))


def _refuse_contradictions(texts: Mapping[str, str], values: Mapping[str, Any], needs_flow: bool) -> None:
    if values["flow"] is None and (needs_flow or "system" not in texts):
        raise OptionError("flow", 'is missing; give it with its unit, such as "100 m3/h"')
    if values["vfd"] and values["speed"]:
        raise OptionError("speed", "fixes the speed, and --vfd solves for it; give one of them")
    for name in ("head", "static_head"):
        if name in texts and "system" in texts:
            raise OptionError(name, "follows from the system file of --system; give one of them")
    if values["motor_speed"] and not values["motor_power"]:
        raise OptionError("motor_speed", "is that of the installed motor; give its --motor-power too")
    if values["rules"] == "nfpa20" and values["type"] == "displacement":
        raise OptionError("rules", "nfpa20 is for centrifugal pumps, and not --type displacement; give one of them")


def _request(
    texts: dict[str, str], values: Mapping[str, Any], installation: Installation | None, file_unit: Unit | None
) -> Request:
    flow, head, speed = values["flow"], values["head"], values["speed"]
    scaling, assumptions = read_scaling(values, installation)
    liquid, groups = scaling.liquid, _groups(values["parallel"], values["series"])
    display = _display(values, file_unit, liquid)
    flow_m3s = flow.of_liquid("flow", liquid.density_kgm3) if flow else np.nan
    system = piped_system(installation, liquid) if installation else stated_system(flow_m3s, values, display)
    head_m = _head_m(system, groups, flow_m3s) if installation else head.of_liquid("head", liquid.density_kgm3)
    load_profile = read_load_profile(values, texts)
    if flow is None and (load_profile or values["reduced_flow"]):
        raise OptionError("flow", "is missing; control and energy need the full flow")
    return Request(
        options=texts,
        display=display,
        flow_m3s=flow_m3s,
        head_m=head_m,
        system=system,
        installation=installation,
        scaling=scaling,
        tolerance=values["tolerance"].si,
        frequency_hz=int(values["frequency"]) if values["frequency"] in ("50", "60") else None,
        speed_rpm=speed.si if speed and speed.unit.kind == "speed" else None,
        drive_hz=speed.si if speed and speed.unit.kind == "frequency" else None,
        vfd=values["vfd"],
        diameter_m=np.inf if values["diameter"] == FULL else si(values["diameter"]),
        trim_step_m=values["trim_step"].si,
        type=values["type"],
        filters=Filters(values["manufacturer"], values["family"], values["model"], values["generic"]),
        limit=values["limit"],
        groups=groups,
        shear_sensitive=values["shear_sensitive"],
        stated_npsha_m=si(values["npsha"]),
        stated_margin=_margin(values["npsh_margin"]) if values["npsh_margin"] else None,
        rules=values["rules"],
        stages=None if values["stages"] == "auto" else values["stages"],
        standby=values["standby"] or 0,
        altitude_m=installation.altitude_m if installation else si(values["altitude"]) or 0,
        motor=values["motor"] or ("nema" if display.system == "us" else "iec"),
        motor_power_w=si(values["motor_power"]),
        motor_speed_rpm=si(values["motor_speed"]),
        reduced_flow_m3s=_reduced_flow(values["reduced_flow"], values["units"], flow_m3s, liquid),
        load_profile=load_profile,
        rank=values["rank"],
        assumptions=assumptions,
    )


def _changed(rated: Request, changes: dict[str, str], file_unit: Unit | None) -> Request:
    """A further condition inherits what it does not state: first the liquid is changed, and then the duty."""
    texts = inherited(rated.options, rated.liquid, changes)
    request = _request(texts, read_options(_EVERY_OPTION, texts), rated.installation, file_unit)
    display = replace(rated.display, density_kgm3=request.liquid.density_kgm3)
    stated = {name: value for name, value in read_options(_EVERY_OPTION, texts | changes).items() if name in changes}
    flow_m3s = stated["flow"].of_liquid("flow", display.density_kgm3) if "flow" in stated else rated.flow_m3s
    # As a head, the friction of a stated duty is the same on any liquid, even if it was given as a pressure.
    system = request.system if rated.installation else replace(rated.system, static_head_m=request.system.static_head_m)
    system = changed_system(system, flow_m3s, stated, display)
    duty: dict[str, Any] = {"flow_m3s": flow_m3s, "head_m": _head_m(system, request.groups, flow_m3s)}
    duty["load"] = min(flow_m3s / rated.flow_m3s, 1) if duty["head_m"] <= rated.head_m * (1 + ROUNDING) else 1
    return replace(request, **duty, system=system, display=display, sets_flow="flow" in stated)


def _head_m(system: SystemCurve, groups: list[tuple[int, int]], flow_m3s: float) -> float:
    return float(system.shared_by(*groups[0]).group_head_m(np.array([flow_m3s]))[0])


def _margin(text: str) -> Margin:
    number, unit = split_number(text)
    if unit and unit != "%":
        return Margin(length_m=Option("npsh_margin", "length", "", least=0, most=1000).read(text).si)
    if unit or not number or (ratio := Option("npsh_margin", "number", "", least=0, most=100).read(text)) < 1:
        raise OptionError(
            "npsh_margin", f'{quote(text)} is not a ratio to NPSHr of 1 or more, nor a length such as "0.5 m"'
        )
    return Margin(ratio)


def _display(values: Mapping[str, Any], file_unit: Unit | None, liquid: Liquid) -> Display:
    """Answer in the units that were written. --units overrules those of the other system."""
    typed = {
        name: values[name].unit for name in ("flow", "head", "density", "viscosity", "temperature") if values[name]
    }
    duty = [typed[name] for name in ("flow", "head") if name in typed] or [file_unit]
    system = values["units"] or ("us" if all(unit and unit.us for unit in duty) else "metric")
    if file_unit:
        typed |= {"head": file_unit, "length": file_unit}
    if values["npsha"] and values["npsha"].si:
        typed["length"] = values["npsha"].unit
    if values["units"]:
        typed = {
            name: unit for name, unit in typed.items() if unit.us == (system == "us") or unit.symbol in _EITHER_SYSTEM
        }
    return Display(system, typed, liquid.density_kgm3)


def _groups(parallel: str, series: str) -> list[tuple[int, int]]:
    def counts(name: str, text: str) -> range:
        match = re.fullmatch(r"([0-9]{1,3})(?:\s*[-–]\s*([0-9]{1,3}))?", text)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= MOST_PUMPS:
            raise OptionError(name, f"{quote(text)} is not a number from 1 to {MOST_PUMPS}, or a range such as 1-3")
        return range(int(match[1]), int(match[2] or match[1]) + 1)

    groups = [(across, along) for across in counts("parallel", parallel) for along in counts("series", series)]
    if groups[-1][0] * groups[-1][1] > MOST_PUMPS:
        raise OptionError(
            "series", f"with --parallel this is past the limit of {MOST_PUMPS} pumps in a group; ask for fewer"
        )
    return groups


def _reduced_flow(text: str | None, units: str | None, flow_m3s: float, liquid: Liquid) -> float | None:
    if text is None:
        return None
    kind, whole_m3s = ("ratio", flow_m3s) if text.endswith("%") else ("flow", 1)
    reduced_m3s: float = (
        Option("reduced_flow", kind, "").read(text, units).of_liquid(kind, liquid.density_kgm3) * whole_m3s
    )
    if reduced_m3s > flow_m3s * (1 + ROUNDING):
        raise OptionError("reduced_flow", f"{quote(text)} is above the flow; give a lower one")
    return reduced_m3s
