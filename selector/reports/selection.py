"""A selection as blocks: the ranking, the near misses, and the tables of losses, control and energy."""

from collections.abc import Mapping, Sequence

from selector.reports.blocks import Block, Column, Facts, Grid, Row, text_column
from selector.reports.phrases import (
    duty_phrase,
    group_phrase,
    hundredths,
    liquid_phrase,
    pump_name,
    speeds_phrase,
    supply_phrase,
    type_phrase,
    whole,
)
from selector.selection.request import Request
from selector.selection.result import Candidate, Duty, Energy, Load, Remark, Result, RunningPump
from selector.text.numbers import figure, percent, plural
from selector.text.units import Display, motor_size

_NPSH_TERMS = {
    "atmosphere_m": "atmosphere",
    "vessel_m": "vessel",
    "vapour_m": "vapour pressure",
    "level_m": "level",
    "losses_m": "suction losses",
}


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


def duty_pairs(duty: Duty, request: Request) -> list[tuple[str, str]]:
    pairs = [("Duty", duty_phrase(duty, request)), ("Liquid", liquid_phrase(request))]
    if duty.npsha_m is not None:
        pairs.append(("NPSHa", npsha_phrase(duty.npsha_m, duty.npsha_terms, request.display)))
    return pairs


def npsha_phrase(npsha_m: float, terms: Mapping[str, float] | None, show: Display) -> str:
    parts = [
        f"{'-' if value < 0 else '+'} {show.number('length', abs(value))} {_NPSH_TERMS[name]}"
        for name, value in (terms or {}).items()
        if value
    ]
    return show.length(npsha_m) + (" = " + " ".join(parts).removeprefix("+ ")) * bool(parts)


def notes_text(notes: Sequence[Remark]) -> str:
    return "\n".join(note.message for note in notes)


def point_columns(request: Request) -> list[Column]:
    unit = request.display.unit
    return [
        Column("Speed", "rpm"),
        Column("Dia.", unit("diameter").symbol),
        Column("Flow", unit("flow").symbol),
        Column("Head", unit("head").symbol),
        Column("Eff.", "%"),
        Column("Power", unit("power").symbol),
        Column("Motor", "hp" if request.motor == "nema" else "kW"),
        Column("NPSHr", unit("length").symbol),
        Column("BEP", "%"),
    ]


def point_cells(pump: RunningPump, request: Request) -> list[str]:
    number = request.display.number
    return [
        whole(pump.speed_rpm),
        number("diameter", pump.diameter_m),
        number("flow", pump.flow_m3s),
        number("head", pump.head_m),
        hundredths(pump.efficiency),
        number("power", pump.shaft_power_w),
        motor_size(pump.motor_power_w, request.motor).split()[0],
        number("length", pump.npshr_m),
        hundredths(pump.bep_flow_ratio, 0),
    ]


def ranking_grid(result: Result) -> Grid:
    request, pumps = result.request, result.candidates
    rows = []
    for pump in pumps:
        details = [
            group_phrase(pump.parallel, pump.series),
            type_phrase(pump),
            supply_phrase(pump),
            f"{pump.basis} curve",
        ]
        details += ["least power"] if pump.least_power and len(pumps) > 1 else []
        if (alone := pump.one_pump_alone) and alone.flow_m3s:
            details.append(
                f"one alone gives {request.display.flow(alone.flow_m3s)} at {request.display.head(alone.head_m)}"
            )
        warnings = [warning.message for warning in pump.warnings]
        rows.append(
            Row(
                [str(pump.rank), pump_name(pump), *point_cells(pump, request)],
                "; ".join(filter(None, details)),
                warnings,
            )
        )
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


def losses_grid(duty: Duty, show: Display) -> Grid:
    length = show.unit("length")
    columns = [
        text_column("Term"),
        Column("Bore", show.unit("diameter").symbol),
        Column("Velocity", f"{length.symbol}/s"),
        Column("Re"),
        Column("f"),
        Column("ΣK"),
        Column("Head", show.unit("head").symbol),
    ]
    rows = [
        Row(
            [
                term.name,
                *(
                    ["", "", "", "", ""]
                    if term.bore_m is None
                    else [
                        show.number("diameter", term.bore_m),
                        show.number("length", term.velocity_ms),
                        whole(term.reynolds),
                        figure(term.friction_factor),
                        figure(term.k),
                    ]
                ),
                show.number("head", term.head_m),
            ]
        )
        for term in duty.head_terms
    ]
    total = [Row(["total", "", "", "", "", "", show.number("head", duty.head_m)])] if rows else []
    return Grid(f"System head at {show.flow(duty.flow_m3s)}", columns, rows + total)


def _load_columns(show: Display) -> list[Column]:
    power = show.unit("power").symbol
    return [
        Column("Pumps"),
        Column("Speed", "rpm"),
        Column("Head", show.unit("head").symbol),
        Column("Pump", "%"),
        Column("Shaft", power),
        Column("Motor", "%"),
        Column("Drive", "%"),
        Column("Input", "kW"),
    ]


def _load_row(lead: list[str], load: Load, show: Display) -> Row:
    cells = [
        whole(load.running),
        whole(load.speed_rpm),
        show.number("head", load.pump_head_m),
        hundredths(load.efficiency),
        show.number("power", load.shaft_power_w),
    ]
    cells += [
        hundredths(load.motor_efficiency),
        hundredths(load.drive_efficiency),
        Display().number("power", load.input_power_w),
    ]
    return Row(lead + cells, load.note)


def reduced_flow_grid(loads: Sequence[Load], request: Request, of: str = "") -> Grid:
    show = request.display
    rows = [_load_row([load.control], load, show) for load in loads]
    return Grid(
        f"Control at {show.flow(request.reduced_flow_m3s)}{of}", [text_column("Method"), *_load_columns(show)], rows
    )


def energy_grid(energy: Energy | None, request: Request, of: str = "") -> Grid:
    show, usage = request.display, request.usage
    if not energy or not usage:
        return Grid("", [], [])
    rows = [
        _load_row([show.number("flow", load.flow_m3s), whole(fraction * usage.hours)], load, show)
        for load, fraction in zip(energy.loads, usage.time_shares)
    ]

    def setting(name: str, words: str) -> str:
        return words + (" (default)" if name in usage.defaults else "")

    settings = [
        setting("profile", f"profile {usage.profile}"),
        setting("hours", f"{usage.hours:g} h a year"),
        setting("control", f"{energy.control} control"),
    ]
    if "motor_efficiency" in usage.defaults:
        settings.append("a premium motor's full-load efficiency (default)")
    if "drive_efficiency" in usage.defaults and any(load.drive_efficiency for load in energy.loads):
        settings.append("a typical drive's efficiency at each load (default)")
    cost = "Give a tariff for the cost." if energy.yearly_energy_kwh else ""
    if energy.yearly_cost:
        terms = (
            setting("years", f"{usage.years} years"),
            setting("interest", f"{percent(usage.interest, 1)} interest"),
            setting("price_growth", f"{percent(usage.price_growth, 1)} price growth"),
        )
        cost = (
            f"At {usage.tariff_per_kwh:g} a kWh: {whole(energy.yearly_cost)} a year, "
            f"and a present value of {whole(energy.present_value)} with {', '.join(terms)}."
        )
    others = ", ".join(
        f"{control} {whole(kwh)} kWh"
        for control, kwh in energy.kwh_by_control.items()
        if control != energy.control and kwh
    )
    yearly = (
        f"{whole(energy.yearly_energy_kwh)} kWh a year" if energy.yearly_energy_kwh else "The yearly energy is unknown"
    )
    footnote = f"{yearly} with {', '.join(settings)}. {cost}" + (f" By other control: {others}." if others else "")
    return Grid(
        f"Energy{of}",
        [Column("Flow", show.unit("flow").symbol), Column("Time", "h"), *_load_columns(show)],
        rows,
        footnote,
    )


def energies_grid(pumps: Sequence[Candidate]) -> Grid:
    columns = [
        Column("#"),
        text_column("Pump"),
        text_column("Control"),
        Column("Energy", "kWh/year"),
        Column("Cost", "a year"),
        Column("Present", "value"),
    ]
    rows = [
        Row(
            [
                str(pump.rank),
                pump_name(pump),
                energy.control,
                *map(whole, (energy.yearly_energy_kwh, energy.yearly_cost, energy.present_value)),
            ]
        )
        for pump in pumps
        if (energy := pump.energy) and len(pumps) > 1
    ]
    return Grid("Yearly energy", columns, rows)


def checks_facts(pump: RunningPump, title: str = "Checks") -> Facts:
    return Facts(title, [(check.status.replace("_", " "), check.message) for check in pump.checks])
