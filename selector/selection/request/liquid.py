"""The liquid that the options describe."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from selector.errors import OptionError, quote, suggestion
from selector.hydraulics import liquids
from selector.hydraulics.constants import WATER_DENSITY_KGM3
from selector.hydraulics.liquids import NAMED_LIQUIDS, SEAWATER, VISCOUS_ABOVE_M2S, WATER, Liquid, water_at
from selector.hydraulics.pumps.performance import Scaling
from selector.hydraulics.systems.piping import Installation, atmosphere_pa
from selector.selection.request.options import SATURATED
from selector.text.numbers import percent
from selector.text.options import si

HOTTEST_WATER_C, HOTTEST_SEAWATER_C = 350, 120
_GLYCOL = re.compile(r"(?i)\b(?:(?:mono ?)?(?:(eth)|prop)ylene[ _-]?glycol|m?(?:(e)|p)g(?![a-z]))")
_OTHER_NAMES = {"freshwater": "water", "cleanwater": "water", "saltwater": "seawater", "kerosine": "kerosene"}
_BY_SPELLING = {name.replace("-", ""): liquid for name, liquid in NAMED_LIQUIDS.items()}
_BY_SPELLING |= {other: NAMED_LIQUIDS[name] for other, name in _OTHER_NAMES.items()}


def read_scaling(values: Mapping[str, Any], site: Installation | None) -> tuple[Scaling, list[str]]:
    """Return the liquid with the rules that carry curves over to it, and what had to be assumed about it."""
    liquid, assumed = _read_liquid(values, site)
    head, efficiency = values["head_ratio"], values["efficiency_ratio"]
    if head or efficiency:
        if values["type"] == "displacement":
            problem = "derates an impeller, and --type displacement has none; give one of them"
            raise OptionError("head_ratio" if head else "efficiency_ratio", problem)
        if not (head and efficiency):
            assumed.append(
                f"The slurry's head and efficiency are both taken as {percent(head or efficiency)} of water's."
            )
        if not values["density"]:
            assumed.append("The slurry's density, which sets the power, is not given; give --density.")
    ratios = head or efficiency or 1, efficiency or head or 1
    return Scaling(liquid, values["trim_law"], values["trim_loss"], values["slip_exponent"], *ratios), assumed


def _read_liquid(values: Mapping[str, Any], site: Installation | None) -> tuple[Liquid, list[str]]:
    density_kgm3, viscosity = si(values["density"]), values["viscosity"]
    temperature_c = values["temperature"].si if values["temperature"] else site.temperature_c if site else None
    missing = [name for name in ("density", "viscosity") if values[name] is None]
    liquid, assumed = _known_liquid(values["liquid"], temperature_c, missing)
    air_pa = atmosphere_pa(site.altitude_m if site else si(values["altitude"]) or 0)
    if values["vapour_pressure"] == SATURATED and site:
        liquid = _saturated(liquid, air_pa + site.suction.pressure_pa, temperature_c, assumed)
    elif values["vapour_pressure"] == SATURATED and not values["npsha"]:
        problem = "saturated is the pressure of the suction vessel; describe that with --system, or give --npsha"
        raise OptionError("vapour_pressure", problem)
    elif values["vapour_pressure"] not in (None, SATURATED):
        if (vapour_pa := values["vapour_pressure"].absolute_pa(air_pa)) < 0:
            raise OptionError(
                "vapour_pressure", "is below a perfect vacuum; it is absolute unless it says gauge, as psig does"
            )
        liquid = replace(liquid, vapour_pressure_pa=vapour_pa)
    liquid = replace(liquid, density_kgm3=density_kgm3 or liquid.density_kgm3)
    if viscosity:
        kinematic_m2s = viscosity.of_liquid("viscosity", liquid.density_kgm3)
        liquid = replace(liquid, viscosity_m2s=kinematic_m2s, viscous=kinematic_m2s > VISCOUS_ABOVE_M2S)
    return liquid, assumed


def _saturated(liquid: Liquid, vessel_pa: float, temperature_c: float | None, assumed: list[str]) -> Liquid:
    """Water at saturation has the temperature of its pressure."""
    if liquid.name == "water" and 620 < vessel_pa < 16e6:
        boiling_c = round(liquids.boiling_point_c(vessel_pa), 1)
        if temperature_c is None:
            liquid = water_at(boiling_c)
            assumed.append("The water is taken at its boiling point in the suction vessel.")
        elif abs(temperature_c - boiling_c) > 3:
            boils = f"At the suction vessel's pressure water boils at {boiling_c:g} °C, and not {temperature_c:.4g} °C"
            assumed.append(f"{boils}; check that pressure, which counts in the head.")
    return replace(liquid, vapour_pressure_pa=vessel_pa)


def _glycol(name: str, kind: str, temperature_c: float | None) -> tuple[Liquid, list[str]]:
    if not (share := re.search(r"(?<![0-9.,])([0-9]+(?:[.,][0-9]+)?) ?(?:wt|vol)?\.? ?%", name)):
        raise OptionError("liquid", f'{quote(name)} needs its concentration, as in "{kind} glycol 40 %"')
    fraction = min(float(share[1].replace(",", ".")) / 100, 1)
    if re.search("(?i)vol|v/v", name):
        glycol_kg = fraction * liquids.GLYCOLS_KGM3[kind]
        fraction = glycol_kg / (glycol_kg + (1 - fraction) * WATER_DENSITY_KGM3)
    if fraction > liquids.MOST_GLYCOL:
        problem = f"glycol is known up to {percent(liquids.MOST_GLYCOL)} by mass; else give --density and --viscosity"
        raise OptionError("liquid", problem)
    glycol, at_c = liquids.Glycol(kind, fraction), 20 if temperature_c is None else temperature_c
    if at_c < glycol.freezing_c:
        freezes = f"{glycol.name} freezes at {glycol.freezing_c:.1f} °C ({glycol.freezing_c * 1.8 + 32:.0f} °F)"
        raise OptionError("temperature", f"{freezes}; give a higher one, or more glycol in --liquid")
    if at_c > liquids.HOTTEST_GLYCOL_C:
        problem = f"glycol is known up to {liquids.HOTTEST_GLYCOL_C} °C; else give --density and --viscosity"
        raise OptionError("temperature", problem)
    return glycol.at(at_c), ["The glycol is taken at 20 °C; give --temperature."] * (temperature_c is None)


def _known_liquid(name: str | None, temperature_c: float | None, missing: list[str]) -> tuple[Liquid, list[str]]:
    """Return the liquid that gives the `missing` properties."""
    described = len(missing) < 2
    if name and missing and (glycol := _GLYCOL.search(name)) and ("%" in name or not described):
        return _glycol(name, "ethylene" if glycol[1] or glycol[2] else "propylene", temperature_c)
    known = _BY_SPELLING.get(re.sub("[ _-]", "", name.casefold())) if name else None if described else WATER
    if name and not known and not described:
        problem = f"{quote(name)} is not one of {', '.join(NAMED_LIQUIDS)}, or a glycol; "
        problem += "give its --density and --viscosity."
        raise OptionError("liquid", problem + suggestion(name, NAMED_LIQUIDS))
    if not known:
        own = replace(WATER, name=name or "liquid", vapour_pressure_pa=None, temperature_c=temperature_c)
        return own, [f"The liquid's {each} is taken as water's; give --{each} if it differs." for each in missing]
    if known is WATER:
        if temperature_c is not None and not -1e-9 <= temperature_c <= HOTTEST_WATER_C:
            problem = f"water is known from 0 to {HOTTEST_WATER_C} °C; else give --density and --viscosity"
            raise OptionError("temperature", problem)
        return WATER if temperature_c is None else water_at(temperature_c), []
    if known is SEAWATER and temperature_c is not None:
        if -1e-9 <= temperature_c <= HOTTEST_SEAWATER_C:
            return liquids.seawater_at(temperature_c), []
        if missing:
            problem = f"seawater is known from 0 to {HOTTEST_SEAWATER_C} °C; else give --density and --viscosity"
            raise OptionError("temperature", problem)
    if temperature_c is not None and abs(temperature_c - 20) > 0.5:
        if missing:
            problem = f"{known.name} is known at 20 °C only; give its --density and --viscosity at this temperature"
            raise OptionError("temperature", problem)
        return replace(known, temperature_c=temperature_c, vapour_pressure_pa=None), []
    return known, [] if described else [
        f"The figures for {known.name} are typical ones at 20 °C; check your product's."
    ]
