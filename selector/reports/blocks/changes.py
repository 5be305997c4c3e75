"""Imports, removals and the history of a catalog, as blocks and as JSON."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from selector.catalog.history import Change, Revision
from selector.hydraulics.pumps.published import DETAILS, QUANTITY_NAMES, Curve, same_curves, same_detail
from selector.reports.blocks.block import Column, Facts, Grid, Row, cells_in, columns_in, text_column
from selector.text.display import Display
from selector.text.numbers import figure, percent, plural
from selector.text.units import keyboard

_QUANTITIES = QUANTITY_NAMES.values()


def changes_json(changes: Sequence[Change]) -> list[dict[str, str]]:
    rows = ((each.pump.manufacturer, each.pump.model, each.kind, change_phrase(each)) for each in changes)
    return [dict(zip(("manufacturer", "model", "change", "message"), row)) for row in rows]


def changes_facts(changes: Sequence[Change], most: int) -> Facts:
    """Changed pumps come first: they are the ones to look at."""
    first = sorted(changes, key=lambda change: change.kind != "changed")[:most]
    pairs = [(change.kind, f"{change.pump.name}: {change_phrase(change)}") for change in first]
    return Facts("", pairs + ([("", f"... and {len(changes) - most} more")] if 0 < most < len(changes) else []))


def change_phrase(change: Change) -> str:
    before, after = change.before, change.after
    if before is None or after is None:
        curves = change.pump.curves
        speeds = ", ".join(f"{speed:g}" for speed in change.pump.by_speed())
        return (
            f"{plural(len(curves), 'curve')} at {speeds} rpm, "
            f"{plural(sum(len(curve.points) for curve in curves), 'point')}"
        )
    parts = []
    for name in DETAILS:
        if not same_detail(was := getattr(before, name), now := getattr(after, name)):
            parts.append(f"{name.replace('_', ' ')} {'not stated' if was is None else was} to {now}")
    old = before.by_speed()
    for speed, curves_now in after.by_speed().items():
        if not same_curves(curves_now, old.get(speed, [])):
            parts.append(f"at {speed:g} rpm, {', '.join(_curve_differences(old.get(speed, []), curves_now))}")
    return "; ".join(parts)


def _curve_differences(before: Sequence[Curve], after: Sequence[Curve]) -> Iterator[str]:
    old, new = ({curve.diameter_m: curve for curve in curves} for curves in (before, after))
    for diameter_m in old | new:
        name = f"the {Display().diameter(diameter_m)} curve" if diameter_m else "the curve"
        if diameter_m not in old or diameter_m not in new:
            yield f"{name} is {'new' if diameter_m in new else 'removed'}"
        elif (was := old[diameter_m].points).shape != (now := new[diameter_m].points).shape:
            yield f"{name} has {plural(len(now), 'point')} for {len(was)}"
        elif not old[diameter_m].same_data(new[diameter_m]):
            fractions = np.fmax.reduce(np.abs(now - was), axis=0) / np.fmax(np.fmax.reduce(was, axis=0), 1e-30)
            moved = [f"{name} by up to {percent(by, 1)}" for name, by in zip(_QUANTITIES, fractions) if by > 1e-9]
            other = (np.isnan(was) != np.isnan(now)).any(axis=0)
            moved += [f"which points give {name}" for name, differs in zip(_QUANTITIES, other) if differs]
            yield f"{name} changes {' and '.join(moved) or 'its source, motor, minimum flow or impeller label'}"


def history_grid(revisions: Sequence[Revision]) -> Grid:
    rows = []
    for revision in revisions:
        files = [f"{file['name']} (SHA-256 {file['sha256'][:12]})" for file in revision.files]
        listed = ", ".join(files[:3]) + (f" and {len(files) - 3} more" if len(files) > 3 else "")
        when, change = revision.made_at.replace("T", " ").removesuffix("Z"), revision.summary
        rows.append(
            Row([str(revision.number), when, revision.action, change + " (undone)" * bool(revision.undone_at)], listed)
        )
    return Grid("", [Column("#"), *map(text_column, ("Date (UTC)", "Action", "Change"))], rows)


def readings_grid(readings: Sequence[Mapping[str, float | None]], show: Display) -> Grid:
    quantities = {"Speed": "speed", "Flow": "flow", "Head": "head", "Power": "power", "Eff.": "ratio"}
    rows = [Row(cells_in(show, quantities, each.values())) for each in readings]
    return Grid("Readings, each at its own speed", columns_in(show, quantities), rows)


def traced_system(system: Mapping[str, float], show: Display) -> tuple[str, str]:
    """Say that a rig's readings trace the system curve, and give it as options."""
    figures = {"flow": system["flow_m3s"], "head": system["head_m"], "static-head": round(system["static_head_m"], 3)}
    units = map(show.unit, ("flow", "head", "head"))
    typed = (
        f'--{name} "{figure(unit.from_si(value), 4)} {keyboard(unit)}"'
        for (name, value), unit in zip(figures.items(), units)
    )
    said = "The speed varies and the head rises with the flow, so these readings trace the system curve, "
    return f"{said}to within {show.head(system['worst_error_m'])}. No pump was stored. For select, give:", " ".join(
        typed
    )


def seen_grid(place: str, columns: Sequence[Mapping[str, Any]]) -> Grid:
    rows = [
        Row(
            [
                each["letter"],
                each["header"] or "(none)",
                ", ".join(filter(None, each["values"][:3])),
                each["taken_as"] or "?",
            ]
        )
        for each in columns
    ]
    return Grid(f"Seen in {place}", list(map(text_column, ("Column", "Header", "First values", "Taken as"))), rows)
