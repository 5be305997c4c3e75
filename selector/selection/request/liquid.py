"""The liquid that the options describe."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from selector.errors import OptionError, quote, suggestion
from selector.hydraulics.constants import SEA_LEVEL_PA
from selector.hydraulics.liquids import NAMED_LIQUIDS, VISCOUS_ABOVE_M2S, WATER, Liquid, water_at
from selector.hydraulics.systems.piping import Installation, atmosphere_pa
from selector.text.options import si

HOTTEST_WATER_C = 350
_OTHER_NAMES = {"freshwater": "water", "cleanwater": "water", "saltwater": "seawater", "kerosine": "kerosene"}
_BY_SPELLING = {name.replace("-", ""): liquid for name, liquid in NAMED_LIQUIDS.items()}
_BY_SPELLING |= {other: NAMED_LIQUIDS[name] for other, name in _OTHER_NAMES.items()}


def read_liquid(values: Mapping[str, Any], site: Installation | None) -> tuple[Liquid, list[str]]:
    """Return the liquid, and what had to be assumed about it."""
    density_kgm3, viscosity = si(values["density"]), values["viscosity"]
    temperature_c = values["temperature"].si if values["temperature"] else site.temperature_c if site else None
    missing = [name for name in ("density", "viscosity") if values[name] is None]
    liquid, assumed = _known_liquid(values["liquid"], temperature_c, missing)
    liquid = replace(liquid, density_kgm3=density_kgm3 or liquid.density_kgm3)
    if viscosity:
        kinematic_m2s = viscosity.of_liquid("viscosity", liquid.density_kgm3)
        liquid = replace(liquid, viscosity_m2s=kinematic_m2s, viscous=kinematic_m2s > VISCOUS_ABOVE_M2S)
    if values["vapour_pressure"]:
        vapour_pa = values["vapour_pressure"].absolute_pa(atmosphere_pa(site.altitude_m) if site else SEA_LEVEL_PA)
        if vapour_pa < 0:
            raise OptionError(
                "vapour_pressure", "is below a perfect vacuum; it is absolute unless it says gauge, as psig does"
            )
        liquid = replace(liquid, vapour_pressure_pa=vapour_pa)
    return liquid, assumed


def _known_liquid(name: str | None, temperature_c: float | None, missing: list[str]) -> tuple[Liquid, list[str]]:
    """Return the liquid that gives the `missing` properties."""
    described = len(missing) < 2
    known = _BY_SPELLING.get(re.sub("[ _-]", "", name.casefold())) if name else None if described else WATER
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
