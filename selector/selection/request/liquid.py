"""The liquid that the options describe."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from selector.errors import OptionError, quote, suggestion
from selector.hydraulics.liquids import NAMED_LIQUIDS, VISCOUS_ABOVE_M2S, WATER, Liquid, water_at
from selector.text.options import si

HOTTEST_WATER_C = 350


def read_liquid(values: Mapping[str, Any], file_temperature_c: float | None) -> tuple[Liquid, list[str]]:
    """Return the liquid, and what had to be assumed about it."""
    density_kgm3, viscosity = si(values["density"]), values["viscosity"]
    temperature_c = values["temperature"].si if values["temperature"] else file_temperature_c
    missing = [name for name in ("density", "viscosity") if values[name] is None]
    liquid, assumed = _known_liquid(values["liquid"], temperature_c, missing)
    liquid = replace(liquid, density_kgm3=density_kgm3 or liquid.density_kgm3)
    if viscosity:
        kinematic_m2s = viscosity.si / (liquid.density_kgm3 if viscosity.unit.kind == "dynamic viscosity" else 1)
        liquid = replace(liquid, viscosity_m2s=kinematic_m2s, viscous=kinematic_m2s > VISCOUS_ABOVE_M2S)
    if values["vapour_pressure"]:
        liquid = replace(liquid, vapour_pressure_pa=values["vapour_pressure"].si)
    return liquid, assumed


def _known_liquid(name: str | None, temperature_c: float | None, missing: list[str]) -> tuple[Liquid, list[str]]:
    """Return the liquid that gives the `missing` properties."""
    described = len(missing) < 2
    known = NAMED_LIQUIDS.get(re.sub("[ _]", "-", name.casefold())) if name else None if described else WATER
    if name and not known and not described:
        problem = f"{quote(name)} is not one of {', '.join(NAMED_LIQUIDS)}; give its --density and --viscosity."
        raise OptionError("liquid", problem + suggestion(name, NAMED_LIQUIDS))
    if not known:
        own = replace(WATER, name=name or "liquid", vapour_pressure_pa=None, temperature_c=temperature_c)
        return own, [f"The liquid's {each} is taken as water's; give --{each} if it differs." for each in missing]
    if known is WATER:
        if temperature_c is not None and not -1e-9 <= temperature_c <= HOTTEST_WATER_C:
            problem = f"water is known from 0 to {HOTTEST_WATER_C} °C; else give --density and --viscosity"
            raise OptionError("temperature", problem)
        return WATER if temperature_c is None else water_at(temperature_c), []
    if temperature_c is not None and abs(temperature_c - 20) > 0.5:
        if missing:
            problem = f"{known.name} is known at 20 °C only; give its --density and --viscosity at this temperature"
            raise OptionError("temperature", problem)
        return replace(known, temperature_c=temperature_c, vapour_pressure_pa=None), []
    return known, [] if described else [
        f"The figures for {known.name} are typical ones at 20 °C; check your product's."
    ]
