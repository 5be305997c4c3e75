"""A selection as blocks: the ranking and the near misses."""

from collections.abc import Sequence

from selector.reports.blocks.block import Block, Column, Facts, Grid, Row, cells_in, columns_in, text_column
from selector.reports.blocks.conditions import conditions_grid
from selector.reports.blocks.duty import duty_pairs, losses_grid
from selector.reports.blocks.energy import energies_grid, energy_grid, reduced_flow_grid
from selector.reports.blocks.phrases import (
    group_phrase,
    label_phrase,
    order_phrase,
    pump_name,
    reasons_of,
    speeds_phrase,
    supply_phrase,
    type_phrase,
)
from selector.selection.explain.uncertainty import rank_spans
from selector.selection.request import Request
from selector.selection.result import FITTED, Remark, Result, RunningPump
from selector.text.display import motor_size
from selector.text.numbers import hundredths, plural


def selection_blocks(result: Result) -> list[Block]:
    """Without a candidate, the headline and the advice come first."""
    request, notes = result.request, notes_text(result.notes)
    summary = Facts("", [*duty_pairs(result.duty, request), ("Ns (US)", speeds_phrase(result))])
    opening: list[Block] = [summary, losses_grid(result.duty, request.display)]
    if not result.candidates:
        return [*opening, notes, ranking_grid(result), misses_facts(result)]
    first = result.candidates[0]
    control = reduced_flow_grid(first.reduced_flow, request, f" for {pump_name(first)}")
    energy = energy_grid(first.energy, [first], request, f" of {pump_name(first)}")
    return [
        *opening,
        ranking_grid(result),
        conditions_grid(first, request, f" of {pump_name(first)}"),
        energies_grid(result.candidates),
        control,
        energy,
        misses_facts(result),
        notes,
    ]


def notes_text(notes: Sequence[Remark]) -> str:
    return "\n".join(note.message for note in notes)


_POINT = {"Speed": "speed", "Dia.": "diameter", "Flow": "flow", "Head": "head", "Eff.": "ratio", "Power": "power"}


def point_columns(request: Request) -> list[Column]:
    show, motor = request.display, Column("Motor", "hp" if request.motor == "nema" else "kW")
    return [*columns_in(show, _POINT), motor, Column("NPSHr", show.unit("length").symbol), Column("BEP", "%")]


def point_cells(pump: RunningPump, request: Request) -> list[str]:
    show, motor = request.display, motor_size(pump.motor_power_w or pump.motor_estimate_w, request.motor).split()[0]
    point = pump.speed_rpm, pump.diameter_m, pump.flow_m3s, pump.head_m, pump.efficiency, pump.drawn_power_w
    npshr, of_bep = show.number("length", pump.npshr_m), hundredths(pump.bep_flow_ratio, 0)
    *cells, efficiency, power = cells_in(show, _POINT, point)
    mark = "*" * bool(pump.wire_to_water and pump.efficiency)
    if pump.efficiency_estimate:
        efficiency = f"~{hundredths(pump.efficiency_estimate, 0)}"
        power = power if pump.drawn_power_w else f"~{show.number('power', pump.shaft_power_estimate_w)}"
    return [*cells, efficiency + mark, power + mark, "~" * bool(pump.motor_estimate_w) + motor, npshr, of_bep]


def marks_footnote(pumps: Sequence[RunningPump]) -> str:
    wire = " * Wire to water, with the motor's input." * any(pump.wire_to_water for pump in pumps)
    return wire + " ~ An estimate, not the maker's figure." * any(pump.efficiency_estimate for pump in pumps)


def ranking_grid(result: Result) -> Grid:
    request, pumps = result.request, result.candidates or result.other_types
    rows = []
    for place, pump in enumerate(pumps, 1):
        details = [group_phrase(pump.parallel, pump.series), order_phrase(pump), type_phrase(pump), supply_phrase(pump)]
        details.append(label_phrase(pump))
        details += ["the maker's motor"] * (pump.motor_basis == FITTED)
        details.append(f"{pump.basis} curve")
        details += ["least power"] if pump.least_power and len(pumps) > 1 else []
        details += [f"level with {rank_spans(pump.level_with)}"] * bool(pump.level_with)
        if (alone := pump.one_pump_alone) and alone.flow_m3s:
            details.append(
                f"one alone gives {request.display.flow(alone.flow_m3s)} at {request.display.head(alone.head_m)}"
            )
        warnings = [warning.message for warning in pump.warnings if warning not in pump.failures]
        cells = [str(place), pump_name(pump), *point_cells(pump, request)]
        rows.append(Row(cells, "; ".join(filter(None, details)), warnings))
    shown = f"The top {len(pumps)}" if result.more_candidates else plural(len(pumps), "candidate")
    sources = list(dict.fromkeys(pump.source for pump in pumps if not pump.generic))
    footnote = "Power is at the shaft; BEP is the share of the best-efficiency flow." + marks_footnote(pumps)
    footnote += (
        " Flow, head and power are the group's." if any(pump.parallel * pump.series > 1 for pump in pumps) else ""
    )
    footnote += " Level ranks differ by less than their error bands." * any(pump.level_with for pump in pumps)
    footnote += " NPSH is not checked." if result.duty.npsha_m is None else ""
    footnote += f" Curves from {', '.join(sources[:3])}{' and others' * (len(sources) > 3)}." if sources else ""
    title = f"{shown}, by {'yearly energy' if request.rank == 'energy' else 'efficiency at the operating point'}"
    if result.other_types:
        title = "Of another type than the duty calls for, by efficiency at the operating point"
    return Grid(title, [Column("#"), text_column("Pump"), *point_columns(request)], rows, footnote)


def misses_facts(result: Result) -> Facts:
    pairs = [
        (pump_name(miss), f"at {miss.speed_rpm:.0f} rpm: " + "; and ".join(reasons_of(miss)))
        for miss in result.near_misses[len(result.other_types) :]
    ]
    return Facts("Near misses", pairs)


def checks_facts(pump: RunningPump, title: str = "Checks") -> Facts:
    return Facts(title, [(check.status.replace("_", " "), check.message) for check in pump.checks])
