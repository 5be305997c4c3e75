"""The system curve that the options describe: through the duty, or from a system file."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from selector.errors import OptionError
from selector.hydraulics.liquids import Liquid
from selector.hydraulics.systems.piping import Installation, Pipe
from selector.hydraulics.systems.system_curve import SystemCurve
from selector.text.display import Display

THICKEST_WATER_M2S = 1.8e-6  # at its freezing point


def system_through(flow_m3s: float, head_m: float, static_m: float, display: Display) -> SystemCurve:
    if static_m > head_m * (1 + 1e-9):
        raise OptionError(
            "static_head",
            f"{display.head(static_m)} is above the head of {display.head(head_m)}, of which it is a part",
        )
    return SystemCurve(static_m, max(head_m - static_m, 0) / flow_m3s**2)


def stated_system(flow_m3s: float, values: Mapping[str, Any], display: Display) -> SystemCurve:
    if values["head"] is None:
        raise OptionError(
            "head", 'is missing; give it with its unit, such as "32 m", or describe the pipes with --system'
        )
    head_m, static_m = (values[name].of_liquid("head", display.density_kgm3) for name in ("head", "static_head"))
    return system_through(flow_m3s, head_m, static_m, display)


def piped_system(installation: Installation, liquid: Liquid) -> SystemCurve:
    for part in installation.parts:
        if isinstance(part, Pipe) and part.hazen_williams and liquid.viscosity_m2s > THICKEST_WATER_M2S:
            thicker = f"holds for water, and this --liquid or --viscosity of {1e6 * liquid.viscosity_m2s:.3g} cSt"
            raise OptionError(
                "system", f"{part.name}: hazen_williams {thicker} loses more; give its material or roughness"
            )
    static_m = installation.lift_m + installation.vessel_head_m(liquid)
    shared_m, own_m = (partial(installation.loss_m, liquid=liquid, per_pump=own) for own in (False, True))
    return SystemCurve(static_m, 0, shared_m, own_m if any(part.per_pump for part in installation.parts) else None)


def changed_system(system: SystemCurve, flow_m3s: float, changes: Mapping[str, Any], display: Display) -> SystemCurve:
    """A condition's static head keeps the friction, and its head draws a new curve through its duty."""
    head_m, static_m = (
        changes[name].of_liquid("head", display.density_kgm3) if name in changes else None
        for name in ("head", "static_head")
    )
    if static_m is not None:
        system = replace(system, static_head_m=static_m)
    if head_m is None:
        return system
    if not flow_m3s > 0:
        raise OptionError("head", "needs the flow that it is for")
    # With less head than the static head that it inherits, its levels are lower too.
    static_m = min(system.static_head_m, head_m) if static_m is None else static_m
    return system_through(flow_m3s, head_m, static_m, display)
