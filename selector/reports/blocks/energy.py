"""Control at reduced flow, and yearly energy, as blocks."""

from collections.abc import Sequence

import numpy as np

from selector.reports.blocks.block import Column, Grid, Row, cells_in, columns_in, text_column
from selector.reports.blocks.phrases import pump_name
from selector.selection.request import Request
from selector.selection.result import Candidate, Energy, Load, RunningPump
from selector.text.display import Display
from selector.text.numbers import percent, whole

_LOAD = {"Speed": "speed", "Head": "head", "Pump": "ratio", "Shaft": "power", "Motor": "ratio", "Drive": "ratio"}


def _load_columns(show: Display) -> list[Column]:
    return [Column("Pumps"), *columns_in(show, _LOAD), Column("Input", "kW")]


def _load_row(lead: list[str], load: Load, show: Display) -> Row:
    pump = load.speed_rpm, load.pump_head_m, load.efficiency, load.shaft_power_w
    cells = cells_in(show, _LOAD, (*pump, load.motor_efficiency, load.drive_efficiency))
    return Row([*lead, whole(load.running), *cells, Display().number("power", load.input_power_w)], load.note)


def reduced_flow_grid(loads: Sequence[Load], request: Request, of: str = "") -> Grid:
    show = request.display
    rows = [_load_row([load.control], load, show) for load in loads]
    return Grid(
        f"Control at {show.flow(request.reduced_flow_m3s)}{of}", [text_column("Method"), *_load_columns(show)], rows
    )


def energy_grid(energy: Energy | None, pumps: Sequence[RunningPump], request: Request, of: str = "") -> Grid:
    show, profile = request.display, request.load_profile
    if not energy or not profile:
        return Grid("", [], [])
    rows = [
        _load_row([show.number("flow", load.flow_m3s), whole(fraction * profile.hours)], load, show)
        for load, fraction in zip(energy.loads, profile.time_shares)
    ]

    def setting(name: str, words: str) -> str:
        return words + (" (default)" if name in profile.defaults else "")

    settings = [setting("profile", f"profile {profile.profile}"), setting("hours", f"{profile.hours:g} h a year")]
    settings.append(setting("control", f"{energy.control} control"))
    if any(np.isfinite(pump.shape.input_power_w).any() for pump in pumps):
        settings.append("the motor's own input wherever that is published")
    if "motor_efficiency" in profile.defaults and not all(pump.wire_to_water for pump in pumps):
        settings.append("a premium motor's full-load efficiency (default)")
    if "drive_efficiency" in profile.defaults and any(load.drive_efficiency for load in energy.loads):
        settings.append("a typical drive's efficiency at each load (default)")
    cost = "Give a tariff for the cost." if energy.yearly_energy_kwh else ""
    if energy.yearly_cost:
        terms = (
            setting("years", f"{profile.years} years"),
            setting("interest", f"{percent(profile.interest, 1)} interest"),
            setting("price_growth", f"{percent(profile.price_growth, 1)} price growth"),
        )
        cost = (
            f"At {profile.tariff_per_kwh:g} a kWh: {whole(energy.yearly_cost)} a year, "
            f"and a present value of {whole(energy.present_value)} with {', '.join(terms)}."
        )
    compared = energy.kwh_by_control.items()
    others = ", ".join(f"{control} {whole(kwh)} kWh" for control, kwh in compared if control != energy.control and kwh)
    yearly = (
        f"{whole(energy.yearly_energy_kwh)} kWh a year" if energy.yearly_energy_kwh else "The yearly energy is unknown"
    )
    footnote = f"{yearly} with {', '.join(settings)}. {cost}" + (f" By other control: {others}." if others else "")
    columns = [Column("Flow", show.unit("flow").symbol), Column("Time", "h"), *_load_columns(show)]
    return Grid(f"Energy{of}", columns, rows, footnote)


def energies_grid(pumps: Sequence[Candidate]) -> Grid:
    figures = Column("Energy", "kWh/year"), Column("Cost", "a year"), Column("Present", "value")
    rows = []
    for pump in pumps if len(pumps) > 1 else ():
        if energy := pump.energy:
            totals = map(whole, (energy.yearly_energy_kwh, energy.yearly_cost, energy.present_value))
            rows.append(Row([str(pump.rank), pump_name(pump), energy.control, *totals]))
    return Grid("Yearly energy", [Column("#"), text_column("Pump"), text_column("Control"), *figures], rows)
