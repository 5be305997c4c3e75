"""The duty as blocks: its liquid, and the terms of its head and its NPSHa."""

from collections.abc import Mapping

from selector.reports.blocks.block import Column, Grid, Row, text_column
from selector.reports.blocks.phrases import duty_phrase, liquid_phrase
from selector.selection.request import Request
from selector.selection.result import Duty
from selector.text.display import Display
from selector.text.numbers import figure, whole

_NPSH_TERMS = {"vapour_m": "vapour pressure", "losses_m": "suction losses"}


def duty_pairs(duty: Duty, request: Request) -> list[tuple[str, str]]:
    pairs = [("Duty", duty_phrase(duty, request)), ("Liquid", liquid_phrase(request))]
    if duty.npsha_m is not None:
        pairs.append(("NPSHa", npsha_phrase(duty.npsha_m, duty.npsha_terms, request.display)))
    return pairs


def npsha_phrase(npsha_m: float, terms: Mapping[str, float] | None, show: Display) -> str:
    named = [(_NPSH_TERMS.get(key, key.removesuffix("_m")), value) for key, value in (terms or {}).items() if value]
    parts = [f"{'-' if value < 0 else '+'} {show.number('length', abs(value))} {name}" for name, value in named]
    return show.length(npsha_m) + (" = " + " ".join(parts).removeprefix("+ ")) * bool(parts)


def losses_grid(duty: Duty, show: Display) -> Grid:
    pipe = [Column("Bore", show.unit("diameter").symbol), Column("Velocity", f"{show.unit('length').symbol}/s")]
    columns = [text_column("Term"), *pipe, *map(Column, ("Re", "f", "ΣK")), Column("Head", show.unit("head").symbol)]
    rows = []
    for term in duty.head_terms:
        cells = [show.number("diameter", term.bore_m), show.number("length", term.velocity_ms), whole(term.reynolds)]
        cells = [*cells, figure(term.friction_factor), figure(term.k)] if term.bore_m else [""] * 5
        rows.append(Row([term.name, *cells, show.number("head", term.head_m)]))
    total = [Row(["total", *[""] * 5, show.number("head", duty.head_m)])] if rows else []
    return Grid(f"System head at {show.flow(duty.flow_m3s)}", columns, rows + total)
