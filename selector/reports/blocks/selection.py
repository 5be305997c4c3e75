"""A selection as blocks: the ranking and the near misses."""

from collections.abc import Sequence

from selector.reports.blocks.block import Block, Column, Facts, Grid, Row, cells_in, columns_in, text_column
from selector.reports.blocks.duty import duty_pairs, losses_grid
from selector.reports.blocks.energy import energies_grid, energy_grid, reduced_flow_grid
from selector.reports.blocks.phrases import group_phrase, pump_name, speeds_phrase, supply_phrase, type_phrase
from selector.selection.request import Request
from selector.selection.result import Remark, Result, RunningPump
from selector.text.numbers import hundredths, plural
from selector.text.units import motor_size


def selection_blocks(result: Result) -> list[Block]:
    request = result.request
    blocks: list[Block] = [
        Facts("", [*duty_pairs(result.duty, request), ("Ns (US)", speeds_phrase(result.specific_speeds))]),
        losses_grid(result.duty, request.display),
        ranking_grid(result),
    ]
    if result.candidates:
        first = result.candidates[0]
        blocks += [
            energies_grid(result.candidates),
            reduced_flow_grid(first.reduced_flow, request, f" for {pump_name(first)}"),
            energy_grid(first.energy, request, f" of {pump_name(first)}"),
        ]
    return [*blocks, misses_facts(result), notes_text(result.notes)]


def notes_text(notes: Sequence[Remark]) -> str:
    return "\n".join(note.message for note in notes)


_POINT = {"Speed": "speed", "Dia.": "diameter", "Flow": "flow", "Head": "head", "Eff.": "ratio", "Power": "power"}


def point_columns(request: Request) -> list[Column]:
    show, motor = request.display, Column("Motor", "hp" if request.motor == "nema" else "kW")
    return [*columns_in(show, _POINT), motor, Column("NPSHr", show.unit("length").symbol), Column("BEP", "%")]


def point_cells(pump: RunningPump, request: Request) -> list[str]:
    show, motor = request.display, motor_size(pump.motor_power_w, request.motor).split()[0]
    point = pump.speed_rpm, pump.diameter_m, pump.flow_m3s, pump.head_m, pump.efficiency, pump.shaft_power_w
    npshr, of_bep = show.number("length", pump.npshr_m), hundredths(pump.bep_flow_ratio, 0)
    return [*cells_in(show, _POINT, point), motor, npshr, of_bep]


def ranking_grid(result: Result) -> Grid:
    request, pumps = result.request, result.candidates
    rows = []
    for pump in pumps:
        details = [group_phrase(pump.parallel, pump.series), type_phrase(pump), supply_phrase(pump)]
        details.append(f"{pump.basis} curve")
        details += ["least power"] if pump.least_power and len(pumps) > 1 else []
        if (alone := pump.one_pump_alone) and alone.flow_m3s:
            details.append(
                f"one alone gives {request.display.flow(alone.flow_m3s)} at {request.display.head(alone.head_m)}"
            )
        warnings = [warning.message for warning in pump.warnings]
        cells = [str(pump.rank), pump_name(pump), *point_cells(pump, request)]
        rows.append(Row(cells, "; ".join(filter(None, details)), warnings))
    shown = f"The top {len(pumps)}" if result.more_candidates else plural(len(pumps), "candidate")
    sources = list(dict.fromkeys(pump.source for pump in pumps if not pump.generic))
    footnote = "Power is at the shaft; BEP is the share of the best-efficiency flow."
    footnote += (
        " Flow, head and power are the group's." if any(pump.parallel * pump.series > 1 for pump in pumps) else ""
    )
    footnote += " NPSH is not checked." if result.duty.npsha_m is None else ""
    footnote += f" Curves from {', '.join(sources[:3])}{' and others' * (len(sources) > 3)}." if sources else ""
    title = f"{shown}, by {'yearly energy' if request.rank == 'energy' else 'efficiency at the operating point'}"
    return Grid(title, [Column("#"), text_column("Pump"), *point_columns(request)], rows, footnote)


def misses_facts(result: Result) -> Facts:
    pairs = [
        (pump_name(miss), f"at {miss.speed_rpm:.0f} rpm: " + "; and ".join(reason.message for reason in miss.reasons))
        for miss in result.near_misses
    ]
    return Facts("Near misses", pairs)


def checks_facts(pump: RunningPump, title: str = "Checks") -> Facts:
    return Facts(title, [(check.status.replace("_", " "), check.message) for check in pump.checks])
