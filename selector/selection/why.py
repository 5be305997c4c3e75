"""One pump's calculation for a duty and, if it fails, the changes that would make it pass."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from sqlalchemy import Connection

from selector.catalog.database import Catalog, reading
from selector.catalog.loading import load_nameplates, type_ranges
from selector.catalog.search import find_one, only
from selector.errors import SelectorError, flag
from selector.hydraulics.laws.npsh import needed_npsha_m
from selector.hydraulics.laws.specific_speed import type_name
from selector.selection.advice import GENERIC_NOTE
from selector.selection.duty import duty_notes, duty_of
from selector.selection.engine import described
from selector.selection.ranking import leaders, merits
from selector.selection.request import Request, read_request
from selector.selection.result import Candidate, Duty, Remark
from selector.selection.search import search
from selector.text.units import keyboard

Changes = dict[str, str | None]


@dataclass(frozen=True)
class Remedy:
    options: Changes  # None drops an option
    message: str


@dataclass(frozen=True)
class Explanation:
    duty: Duty
    passes: bool
    pump: Candidate
    duty_type: str | None
    reasons: list[Remark]
    remedies: list[Remedy]
    notes: list[Remark]
    request: Request = field(repr=False)


def explain(catalog: Catalog, request: Request) -> Explanation:
    with reading(catalog) as connection:
        pump_id = find_one(connection, request.filters)
        pump = _best(connection, pump_id, request)
        reasons = pump.failures
        remedies = list(_remedies(connection, pump_id, pump, request)) if reasons else []
        duty_type = type_name(pump.ns_us, type_ranges(connection))
    duty = duty_of(request, request.flow_m3s)
    notes = duty_notes(request, duty) + ([Remark("generic", GENERIC_NOTE)] if pump.generic else [])
    return Explanation(duty, not reasons, pump, duty_type, reasons, remedies, notes, request)


def _best(connection: Connection, pump_id: int, request: Request) -> Candidate:
    """Return the pump at the speed, and in the group, that ranks highest or else misses by least."""
    found = search(connection, only(pump_id), request, type_ranges(connection))
    batches, passing, misses = found.batches, found.passing, found.misses
    best = passing.take(leaders(merits(passing, batches, request), 1)[:1]) if len(passing) else misses
    return described([best], batches, load_nameplates(connection, [pump_id]), request)[0]


def _remedies(connection: Connection, pump_id: int, pump: Candidate, request: Request) -> Iterator[Remedy]:
    """Offer only what a new calculation shows to pass. What a change leaves failing is mended with it, if it can be."""
    offered: list[Changes] = []
    for changes in [{}, *_hydraulic_changes(pump, request)]:
        for _ in range(2):
            try:
                changed = read_request({**request.options, **changes})
            except SelectorError:
                break
            trial = _best(connection, pump_id, changed)
            failed = {each.code for each in trial.failures}
            if not failed and changes not in offered:
                offered.append(changes)
                yield Remedy(changes, _message(changes, trial, changed))
            if not (waivers := _waivers(trial, failed, changed)):
                break
            changes = changes | waivers


def _waivers(pump: Candidate, failed: set[str], request: Request) -> Changes:
    changes: Changes = {}
    if "type" in failed:
        changes["type"] = "any"
    if "npsh_margin" in failed and pump.npshr_m:
        changes["npsha"] = _typed(
            request, "length", float(needed_npsha_m(np.array(pump.npshr_m), request.liquid)), up=True
        )
    if any(code.startswith("api610") for code in failed):
        changes["rules"] = None
    return changes


def _hydraulic_changes(pump: Candidate, request: Request) -> Iterator[Changes]:
    failed = {each.code for each in pump.failures}
    if not failed & {"too_small", "too_large", "beyond_curve", "speed_limit", "pressure_limit", "min_flow"}:
        return
    curve = pump.curve
    duty = np.array([request.flow_m3s / pump.parallel]), np.array([request.head_m / pump.series])
    yield {"speed": str(math.ceil(curve.speed_for(*duty)[0] - 0.01)), "vfd": None}
    if pump.flow_m3s and pump.flow_m3s > request.flow_m3s:
        yield {"tolerance": f"{math.ceil(100 * (pump.flow_m3s / request.flow_m3s - 1))} %"}
    if not request.installation:
        point = curve.at(curve.ray_at_flow(duty[0]))
        if np.isfinite(point.head_m[0]):
            yield {"head": _typed(request, "head", point.head_m[0] * pump.series, up=False)}
    if pump.flow_m3s and request.installation:
        yield {"flow": _typed(request, "flow", pump.flow_m3s, up=False)}
    if "min_flow" in failed and pump.min_flow_m3s:
        yield {"flow": _typed(request, "flow", 1.01 * pump.min_flow_m3s * pump.parallel, up=True)}
    if "too_large" not in failed:
        yield {"parallel": str(pump.parallel + 1)}
        yield {"series": str(pump.series + 1)}


def _typed(request: Request, quantity: str, value: float, *, up: bool) -> str:
    """Write a value as the user would type it, rounded to three digits on the safe side."""
    unit = request.display.unit(quantity)
    shown = max(unit.from_si(value), 1e-9)
    step = 10.0 ** (math.floor(math.log10(shown)) - 2)
    return f"{(math.ceil if up else math.floor)(shown / step) * step:g} {keyboard(unit)}"


def _message(changes: Changes, pump: Candidate, request: Request) -> str:
    show = request.display
    given = [
        f"{flag(name)} {value!r}" if " " in value else f"{flag(name)} {value}"
        for name, value in changes.items()
        if value
    ]
    dropped = " and without --rules" if "rules" in changes else ""
    how = f"With {' '.join(given)}{dropped}" if given else "Without --rules"
    size = f" with {show.diameter(pump.diameter_m)}" if pump.diameter_m else ""
    return (
        f"{how} it passes: {show.flow(pump.flow_m3s)} at {show.head(pump.head_m)}, at {pump.speed_rpm:.0f} rpm{size}."
    )
