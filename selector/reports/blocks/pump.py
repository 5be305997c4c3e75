"""One selected pump's figures as blocks, for the sheet and the web page."""

from collections.abc import Iterator, Sequence

from selector.hydraulics.constants import GRAVITY_MS2
from selector.reports.blocks.block import Column, Facts, Grid, Row, text_column
from selector.reports.blocks.duty import npsha_phrase
from selector.reports.blocks.phrases import group_phrase, motor_phrase, pump_name, source_phrase, supply_phrase
from selector.reports.blocks.selection import point_cells, point_columns, wire_footnote
from selector.selection.explain.duty import duty_notes, duty_of
from selector.selection.request import Request
from selector.selection.result import Candidate, Result
from selector.text.display import Display
from selector.text.numbers import figure, percent, whole

TEST_TOLERANCE = 0.05  # of the efficiency, after ISO 9906 grade 2B
MOST_RUNNERS_UP = 5
UNKNOWN = "not published"


def _or(text: str, otherwise: str = UNKNOWN) -> str:
    return otherwise if text == figure(None) else text


def duty_grid(result: Result, pump: Candidate) -> Grid:
    show, duty = result.request.display, duty_of(result.request, result.request.flow_m3s, (pump.parallel, pump.series))
    in_length = show if show.unit("head").kind == "length" else Display(show.system)
    pressure_pa = (pump.head_m or 0) * result.request.liquid.density_kgm3 * GRAVITY_MS2
    rows = [
        Row([f"{name.capitalize()}, {units.unit(name).symbol}", units.number(name, asked), units.number(name, given)])
        for name, units, asked, given in (
            ("flow", show, duty.flow_m3s, pump.flow_m3s),
            ("head", in_length, duty.head_m, pump.head_m),
            ("pressure", show, duty.pressure_pa, pressure_pa),
        )
    ]
    return Grid("Duty", [text_column(""), Column("Asked"), Column("Delivered")], rows)


def liquid_facts(request: Request) -> Facts:
    liquid, show = request.liquid, request.display
    pairs = [
        ("Liquid", liquid.name),
        ("Temperature", _or(show.show("temperature", liquid.temperature_c), "not given")),
        ("Density", show.show("density", liquid.density_kgm3)),
        ("Viscosity", show.show("viscosity", liquid.viscosity_m2s)),
        ("Vapour pressure, abs", _or(show.show("pressure", liquid.vapour_pressure_pa), "not given")),
        ("Static head", show.head(request.system.static_head_m)),
    ]
    return Facts("", pairs)


def pump_facts(pump: Candidate, request: Request) -> Facts:
    show, centrifugal = request.display, pump.type != "displacement"
    pairs = [
        ("Maker", pump.manufacturer),
        ("Model", pump.model),
        ("Type", pump.type + " (assumed)" * pump.type_assumed),
    ]
    pairs += (
        [("Stages", f"{pump.stages}" + (", double suction" if pump.suction == "double" else ""))] if centrifugal else []
    )
    pairs.append(("Pumps", group_phrase(pump.parallel, pump.series) or "1"))
    if pump.standby:
        pairs.append(("To order", f"{pump.quantity}, with {pump.standby} standby"))
    pairs += [("Speed", f"{pump.speed_rpm:.0f} rpm"), ("Supply", supply_phrase(pump))]
    if pump.variable_speed:
        pairs.append(("Speed limits", f"{pump.min_speed_rpm:.0f} to {pump.max_speed_rpm:.0f} rpm"))
    if centrifugal:
        limits = f"{show.number('diameter', pump.min_diameter_m)} to {show.diameter(pump.max_diameter_m)}"
        pairs.append(("Impeller", _or(show.diameter(pump.diameter_m))))
        if pump.diameter_m:
            pairs.append(("Impeller limits", limits if pump.min_diameter_m != pump.max_diameter_m else "not trimmed"))
    return Facts("Pump", [*pairs, ("Curve", pump.basis), ("Duty's Ns (US)", whole(pump.ns_us))])


def performance_facts(pump: Candidate, request: Request) -> Facts:
    show, each = request.display, (", each" if pump.parallel * pump.series > 1 else "")
    margin_m = None if pump.npsha_m is None or pump.npshr_m is None else pump.npsha_m - pump.npshr_m
    pairs = [
        ("Wire to water" if pump.wire_to_water else "Efficiency", _or(percent(pump.efficiency, 1))),
        ("Hydraulic power", show.power(pump.hydraulic_power_w)),
        ("Shaft power", _or(show.power(pump.shaft_power_w))),
        *([("Input power", show.power(pump.input_power_w))] if pump.input_power_w else []),
        (f"Highest power{each}", _or(show.power(pump.highest_power_w))),
        (f"Motor{each}", _or(motor_phrase(pump, request), "not sized")),
    ]
    if pump.motor_output_w != pump.motor_power_w:
        pairs.append(
            ("Motor at this speed" if request.altitude_m < 1000 else "Motor, derated", show.power(pump.motor_output_w))
        )
    if pump.type == "displacement":
        pairs.append(
            ("Pressure limit", show.show("pressure", pump.head_range_m[1] * request.liquid.density_kgm3 * GRAVITY_MS2))
        )
    else:
        pairs += [
            (f"Best-eff. flow{each}", _or(show.flow(pump.bep_flow_m3s))),
            ("Share of it", _or(percent(pump.bep_flow_ratio), "unknown")),
            (f"Shut-off head{each}", _or(show.head(pump.shut_off_head_m))),
        ]
    pairs += [
        ("NPSHr", _or(show.length(pump.npshr_m))),
        ("NPSHa", _or(show.length(pump.npsha_m), "not given")),
        ("NPSH margin", _or(show.length(margin_m), "not checked")),
    ]
    return Facts("At the operating point", pairs)


def runners_up_grid(result: Result, chosen: Candidate) -> Grid:
    request = result.request
    others = [pump for pump in result.candidates if pump.rank != chosen.rank][:MOST_RUNNERS_UP]
    rows = [
        Row([whole(pump.rank), pump_name(pump), *point_cells(pump, request)], "; ".join(_standing(pump, chosen)))
        for pump in (chosen, *others)
    ]
    close = (
        f"Acceptance tests allow about {percent(TEST_TOLERANCE)} of the efficiency, so a smaller lead decides nothing."
    )
    footnote = close if others else "No other pump in the catalog meets the duty."
    footnote += wire_footnote([chosen, *others])
    return Grid("Runners-up", [Column("#"), text_column("Pump"), *point_columns(request)], rows, footnote)


def _standing(pump: Candidate, chosen: Candidate) -> Iterator[str]:
    if pump is chosen:
        yield "selected"
    elif pump.wire_to_water != chosen.wire_to_water:
        yield "its efficiency is of another kind"
    elif pump.efficiency and chosen.efficiency:
        lead = chosen.efficiency - pump.efficiency
        close = abs(lead) <= TEST_TOLERANCE * max(pump.efficiency, chosen.efficiency)
        yield f"{100 * abs(lead):.1f} points {'behind' if lead >= 0 else 'ahead'}" + ": within test tolerance" * close
    if pump.energy and pump.energy.yearly_energy_kwh:
        yield f"{pump.energy.yearly_energy_kwh:.0f} kWh a year"
    yield from ["least power"] * pump.least_power + ["generic"] * pump.generic
    if pump.warnings and pump is not chosen:
        yield "warned of " + ", ".join(each.code.replace("_", " ") for each in pump.warnings)


def basis_facts(result: Result, pump: Candidate) -> Facts:
    pairs = [("Data", source_phrase(pump)), (pump.basis.capitalize(), pump.derivation)]
    if factors := pump.viscosity_correction:
        times = (f"{name} × {figure(factors.get(f'{name}_factor'))}" for name in ("flow", "head", "efficiency"))
        pairs.append(("Viscosity", f"B {figure(factors['b'])}; {', '.join(times)}"))
    if pump.npsha_terms and pump.npsha_m is not None:
        pairs.append(("NPSHa", npsha_phrase(pump.npsha_m, pump.npsha_terms, result.request.display)))
    pairs += [("Note", note.message) for note in duty_notes(result.request, result.duty)]
    return Facts("What the figures rest on", pairs)


def comparison_grid(pumps: Sequence[Candidate], request: Request) -> Grid:
    """Put the pumps side by side. A figure that one kind of pump lacks is left as a dash."""
    show, sheets = request.display, []
    for pump in pumps:
        figures = {"Flow": show.flow(pump.flow_m3s), "Head": show.head(pump.head_m)}
        figures |= dict([*pump_facts(pump, request).pairs[2:], *performance_facts(pump, request).pairs])
        if pump.energy:
            figures["Energy, kWh a year"] = whole(pump.energy.yearly_energy_kwh)
        sheets.append(figures | {"Warnings": str(len(pump.warnings))})
    labels = dict.fromkeys(label for figures in sheets for label in figures)
    rows = [Row([label, *(figures.get(label, figure(None)) for figures in sheets)]) for label in labels]
    return Grid("Comparison", [text_column(""), *(Column(f"{pump.rank}. {pump_name(pump)}") for pump in pumps)], rows)
