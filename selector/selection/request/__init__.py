"""The one request type, read from options as the user wrote them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from selector.catalog.names import Filters
from selector.errors import OptionError, quote
from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.liquids import Liquid
from selector.hydraulics.pumps.performance import Scaling
from selector.hydraulics.systems.piping import Installation
from selector.hydraulics.systems.system_curve import SystemCurve
from selector.selection.request.liquid import read_liquid
from selector.selection.request.load_profile import LoadProfile, read_load_profile
from selector.selection.request.options import MOST_PUMPS, SELECT_OPTIONS
from selector.text.display import Display
from selector.text.options import Option, as_texts, read_options, si
from selector.text.units import Unit

_EITHER_SYSTEM = ("sg", "cP", "SSU")


@dataclass(frozen=True)
class Request:
    options: dict[str, str]  # as given, with the system file's text: all that it takes to ask again
    display: Display
    flow_m3s: float  # NaN, like the head, if `operate` was given a system file alone
    head_m: float
    system: SystemCurve
    installation: Installation | None
    scaling: Scaling
    tolerance: float
    frequency_hz: int | None
    speed_rpm: float | None
    drive_hz: float | None  # in the place of a speed
    vfd: bool
    trim_step_m: float
    type: str | None
    filters: Filters
    limit: int
    groups: list[tuple[int, int]]  # pumps in parallel, and in series
    shear_sensitive: bool
    stated_npsha_m: float | None
    api610: bool
    motor: str
    reduced_flow_m3s: float | None
    load_profile: LoadProfile | None
    rank: str
    assumptions: list[str]  # about the liquid

    @property
    def liquid(self) -> Liquid:
        return self.scaling.liquid

    def npsha_terms_m(self, flow_m3s: Floats) -> dict[str, Floats] | None:
        if self.stated_npsha_m is not None or not self.installation:
            return None
        return self.installation.npsha_terms_m(flow_m3s, self.liquid)

    def npsha_m(self, flow_m3s: Floats) -> Floats:
        """Return the NPSH available at each total flow; NaN if it is unknown."""
        if terms := self.npsha_terms_m(flow_m3s):
            return sum(terms.values(), np.zeros_like(flow_m3s))
        return np.full_like(flow_m3s, np.nan if self.stated_npsha_m is None else self.stated_npsha_m)


def read_request(given: Mapping[str, object], *, needs_flow: bool = True) -> Request:
    texts = as_texts(SELECT_OPTIONS, given)
    values = read_options(SELECT_OPTIONS, texts)
    flow, head, speed = values["flow"], values["head"], values["speed"]
    if flow is None and (needs_flow or "system" not in texts):
        raise OptionError("flow", 'is missing; give it with its unit, such as "100 m3/h"')
    if values["vfd"] and speed:
        raise OptionError("speed", "fixes the speed, and --vfd solves for it; give one of them")
    installation, file_unit = None, None
    if "system" in texts:
        from selector.selection.request.system_file import parse_system

        installation, file_unit = parse_system(texts["system"], values["units"])
    liquid, assumptions = read_liquid(values, installation)
    display = _display(values, file_unit, liquid)
    flow_m3s = flow.of_liquid("flow", liquid.density_kgm3) if flow else np.nan
    system = _piped_system(texts, installation, liquid) if installation else _system_through(flow_m3s, values, display)
    head_m = system.head_at(flow_m3s) if installation else head.of_liquid("head", liquid.density_kgm3)
    if needs_flow and not head_m > 0:
        raise OptionError("system", f"needs {display.head(head_m)} at that flow, so the liquid runs without a pump")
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
        scaling=Scaling(liquid, values["trim_law"], values["trim_loss"], values["slip_exponent"]),
        tolerance=values["tolerance"].si,
        frequency_hz=int(values["frequency"]) if values["frequency"] in ("50", "60") else None,
        speed_rpm=speed.si if speed and speed.unit.kind == "speed" else None,
        drive_hz=speed.si if speed and speed.unit.kind == "frequency" else None,
        vfd=values["vfd"],
        trim_step_m=values["trim_step"].si,
        type=values["type"],
        filters=Filters(values["manufacturer"], values["family"], values["model"], values["generic"]),
        limit=values["limit"],
        groups=_groups(values["parallel"], values["series"]),
        shear_sensitive=values["shear_sensitive"],
        stated_npsha_m=si(values["npsha"]),
        api610=values["rules"] == "api610",
        motor=values["motor"] or ("nema" if display.system == "us" else "iec"),
        reduced_flow_m3s=_reduced_flow(values["reduced_flow"], values["units"], flow_m3s, liquid),
        load_profile=load_profile,
        rank=values["rank"],
        assumptions=assumptions,
    )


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


def _system_through(flow_m3s: float, values: Mapping[str, Any], display: Display) -> SystemCurve:
    if values["head"] is None:
        raise OptionError(
            "head", 'is missing; give it with its unit, such as "32 m", or describe the pipes with --system'
        )
    head_m, static_m = (values[name].of_liquid("head", display.density_kgm3) for name in ("head", "static_head"))
    if static_m > head_m * (1 + 1e-9):
        raise OptionError(
            "static_head",
            f"{display.head(static_m)} is above the head of {display.head(head_m)}, of which it is a part",
        )
    return SystemCurve(static_m, max(head_m - static_m, 0) / flow_m3s**2)


def _piped_system(texts: Mapping[str, str], installation: Installation, liquid: Liquid) -> SystemCurve:
    for name in ("head", "static_head"):
        if name in texts:
            raise OptionError(name, "follows from the system file; give one of them")
    static_m = installation.lift_m + installation.vessel_head_m(liquid)
    return SystemCurve(static_m, 0, partial(installation.loss_m, liquid=liquid))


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
