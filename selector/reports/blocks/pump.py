"""One selected pump's figures as blocks, for the sheet and the web page."""

from collections.abc import Iterator, Sequence

from selector.hydraulics.constants import GRAVITY_MS2
from selector.reports.blocks.block import Column, Facts, Grid, Row, text_column
from selector.reports.blocks.duty import npsha_phrase
from selector.reports.blocks.phrases import band_sentences, group_phrase, motor_phrase, pump_name, source_phrase
from selector.reports.blocks.selection import marks_footnote, point_cells, point_columns
from selector.selection.explain.duty import duty_of
from selector.selection.request import Request
from selector.selection.result import Candidate, Result
from selector.text.display import Display, motor_size
from selector.text.numbers import figure, percent, whole

TEST_TOLERANCE = 0.05  # of the efficiency, after ISO 9906 grade 2B
MOST_RUNNERS_UP = 5
UNKNOWN = "not published"


def _or(text: str, otherwise: str = UNKNOWN) -> str:
    return otherwise if text == figure(None) else text


def _about(estimate: str, otherwise: str = UNKNOWN) -> str:
    return otherwise if estimate == figure(None) else f"{estimate}, estimate only"


def duty_grid(pump: Candidate, request: Request) -> Grid:
    show, duty = request.display, duty_of(request, request.flow_m3s, (pump.parallel, pump.series))
    in_length = show if show.unit("head").kind == "length" else Display(show.system)
    pressure_pa = pump.head_m and pump.head_m * request.liquid.density_kgm3 * GRAVITY_MS2
    rows = [
        Row([f"{name.capitalize()}, {units.unit(name).symbol}", units.number(name, asked), units.number(name, given)])
        for name, units, asked, given in (
            ("flow", show, duty.flow_m3s, pump.flow_m3s),
            ("head", in_length, duty.head_m, pump.head_m),
            ("pressure", show, duty.pressure_pa, pressure_pa),
        )
    ]
    return Grid("Duty", [text_column(""), Column("Required"), Column("Actual")], rows)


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
    quantity = f"{pump.quantity}" + f", with {pump.standby} standby" * bool(pump.standby)
    pairs = [("Maker", pump.manufacturer), ("Model", pump.model), ("Quantity", quantity)]
    if group := group_phrase(pump.parallel, pump.series):
        pairs += [("Running", group), ("Flow of each", show.flow(pump.each_pump.flow_m3s))]
        pairs += [("Head of each", show.head(pump.each_pump.head_m))] * (pump.series > 1)
    pairs.append(
        ("Type", pump.type + " (assumed)" * pump.type_assumed + ", double suction" * (pump.suction == "double"))
    )
    if centrifugal:
        pairs += [("Stages", f"{pump.stages}"), ("Rated impeller", _or(show.diameter(pump.diameter_m)))]
    if pump.impeller_label:
        pairs.append(("Impeller label", pump.impeller_label))
    if pump.trimmed_obliquely:
        pairs.append(("Oblique cut", "mean diameter; confirm with the maker"))
    if centrifugal and pump.diameter_m:
        limits = f"{show.number('diameter', pump.min_diameter_m)} to {show.diameter(pump.max_diameter_m)}"
        pairs.append(("Impeller limits", limits if pump.min_diameter_m != pump.max_diameter_m else "not trimmed"))
    pairs.append(("Speed", f"{pump.speed_rpm:.0f} rpm"))
    if pump.variable_speed:
        pairs.append(("Speed limits", f"{pump.min_speed_rpm:.0f} to {pump.max_speed_rpm:.0f} rpm"))
    pairs.append(
        (
            "Motor",
            _or(motor_phrase(pump, request), _about(motor_size(pump.motor_estimate_w, request.motor), "not sized")),
        )
    )
    if pump.motor_poles:
        pairs.append(("Supply", f"{pump.motor_frequency_hz} Hz {pump.motor_poles}-pole"))
    pairs.append(
        ("Drive", "direct on line" if pump.frequency_hz else "variable speed" if pump.motor_poles else "drive or gear")
    )
    if pump.motor_output_w != pump.motor_power_w:
        pairs.append(
            ("Motor at this speed" if request.altitude_m < 1000 else "Motor, derated", show.power(pump.motor_output_w))
        )
    return Facts("To order", pairs)


def performance_facts(pump: Candidate, request: Request) -> Facts:
    show, each = request.display, (", each" if pump.parallel * pump.series > 1 else "")
    margin_m = None if pump.npsha_m is None or pump.npshr_m is None else pump.npsha_m - pump.npshr_m
    pairs = [
        (
            "Wire to water" if pump.wire_to_water else "Efficiency",
            _or(percent(pump.efficiency, 1), _about(percent(pump.efficiency_estimate))),
        ),
        (
            "Shaft power" + ", all" * bool(each),
            _or(show.power(pump.shaft_power_w), _about(show.power(pump.shaft_power_estimate_w))),
        ),
        *([("Input power" + ", all" * bool(each), show.power(pump.input_power_w))] if pump.input_power_w else []),
        (f"Non-overloading power{each}", _or(show.power(pump.highest_power_w))),
    ]
    if pump.type == "displacement":
        pairs.append(
            ("Pressure limit", show.show("pressure", pump.head_range_m[1] * request.liquid.density_kgm3 * GRAVITY_MS2))
        )
    else:
        rise = pump.shut_off_head_m and pump.each_pump.head_m and pump.shut_off_head_m / pump.each_pump.head_m - 1
        pairs += [
            (f"BEP flow{each}", _or(show.flow(pump.bep_flow_m3s))),
            ("% of BEP", _or(percent(pump.bep_flow_ratio), "unknown")),
            (f"Minimum flow{each}", _or(show.flow(pump.min_flow_m3s))),
            (f"Shut-off head{each}", _or(show.head(pump.shut_off_head_m))),
            ("Rise to shut-off", _or(percent(rise, 1), "unknown")),
            ("Suction specific speed", f"{pump.suction_ns_us:.0f} (US)" if pump.suction_ns_us else "unknown"),
        ]
    pairs += [
        ("NPSHr", _or(show.length(pump.npshr_m))),
        ("NPSHa", _or(show.length(pump.npsha_m), "not given")),
        ("NPSH margin", _or(show.length(margin_m), "not checked")),
    ]
    return Facts("Performance", [*pairs, ("Curve", pump.basis)])


def runners_up_grid(result: Result, chosen: Candidate) -> Grid:
    request = result.request
    others = [pump for pump in result.candidates if pump.rank != chosen.rank and pump is not chosen][:MOST_RUNNERS_UP]
    rows = [
        Row([whole(pump.rank), pump_name(pump), *point_cells(pump, request)], "; ".join(_standing(pump, chosen)))
        for pump in (chosen, *others)
    ]
    close = (
        f"Acceptance tests allow about {percent(TEST_TOLERANCE)} of the efficiency, so a smaller lead decides nothing."
    )
    alone = "The pump was named, so no other was ranked." if request.filters.model else "No other pump meets the duty."
    footnote = close if others else alone
    footnote += marks_footnote([chosen, *others])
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
    if pump.rank in chosen.level_with:
        yield "within the error bands"
    if pump.energy and pump.energy.yearly_energy_kwh:
        yield f"{pump.energy.yearly_energy_kwh:.0f} kWh a year"
    yield from ["least power"] * pump.least_power + ["generic"] * pump.generic
    if pump.warnings and pump is not chosen:
        yield "warned of " + ", ".join(dict.fromkeys(each.code.replace("_", " ") for each in pump.warnings))


def basis_facts(pump: Candidate, request: Request) -> Facts:
    pairs = [("Data", source_phrase(pump)), (pump.basis.capitalize(), pump.derivation)]
    if band := band_sentences(pump, request.display):
        pairs.append(("Error band", band))
    if factors := pump.viscosity_correction:
        times = (f"{name} × {figure(factors.get(f'{name}_factor'))}" for name in ("flow", "head", "efficiency"))
        pairs.append(("Viscosity", f"B {figure(factors['b'])}; {', '.join(times)}"))
    if pump.npsha_terms and pump.npsha_m is not None:
        pairs.append(("NPSHa", npsha_phrase(pump.npsha_m, pump.npsha_terms, request.display)))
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
