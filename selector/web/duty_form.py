"""The form of a duty, which the selection page and the workbench share."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fastapi import Request

from selector.api import browsing
from selector.hydraulics.liquids import GLYCOLS_KGM3, NAMED_LIQUIDS
from selector.selection.request.options import FULL
from selector.selection.result import Candidate
from selector.text.display import Display
from selector.text.units import keyboard
from selector.web.fields import Switches, query_values
from selector.web.pages import catalog_of

_LIQUIDS = [*NAMED_LIQUIDS, *(f"{kind} glycol {share} %" for kind in GLYCOLS_KGM3 for share in range(10, 61, 5))]


def name_lists(request: Request) -> dict[str, list[str]]:
    """Return the choices of the drop-downs for makers and families."""
    makers = browsing.names(catalog_of(request))
    families = dict.fromkeys(family for own in makers.values() for family in own)
    return {"manufacturer": list(makers), "family": list(families)}


def form_context(request: Request, show: Display | None, *, asked: bool) -> dict[str, Any]:
    """With an answer, the switch of units shows those of the answer."""
    switches = Switches.of(request, remembered=not asked)
    if show and not switches.units and show.system == "us":
        switches = replace(switches, units="us")
    lists = name_lists(request) | {"liquid": _LIQUIDS}
    return {"values": query_values(request), "switches": switches, "lists": lists}


def as_built(pump: Candidate, options: Mapping[str, str], show: Display) -> dict[str, str]:
    """Return the options that give just this pump, so that the workbench starts from it."""
    build = {"manufacturer": pump.manufacturer, "model": pump.model, "diameter": FULL}
    if pump.diameter_m:
        unit = show.unit("diameter")
        build["diameter"] = f"{math.ceil(1000 * unit.from_si(pump.diameter_m) - 1e-6) / 1000:g} {keyboard(unit)}"
    if not pump.variable_speed and "speed" not in options:
        build["speed"] = f"{pump.speed_rpm:.15g}"
    counts = {"stages": pump.stages, "parallel": pump.parallel, "series": pump.series}
    kept = {name: text for name, text in options.items() if name not in (*counts, "family", "limit", "generic")}
    return kept | build | {name: str(count) for name, count in counts.items() if count > 1}
