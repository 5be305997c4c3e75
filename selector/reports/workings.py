"""The answers of `why`, `operate` and `calc` as blocks."""

from selector.hydraulics.laws.specific_speed import NS_PER_NQ
from selector.reports.blocks import Block, Column, Facts, Grid, Row, text_column
from selector.reports.phrases import (
    group_phrase,
    hundredths,
    pump_name,
    source_phrase,
    supply_phrase,
    type_phrase,
    whole,
)
from selector.reports.selection import (
    checks_facts,
    duty_pairs,
    energy_grid,
    losses_grid,
    notes_text,
    npsha_phrase,
    point_cells,
    point_columns,
    reduced_flow_grid,
)
from selector.selection.calculators import Similarity, SpecificSpeeds
from selector.selection.operate import Operation
from selector.selection.why import Explanation
from selector.text.numbers import figure, percent
from selector.text.units import Display, motor_size


def why_blocks(answer: Explanation) -> list[Block]:
    pump, request, show = answer.pump, answer.request, answer.request.display
    flow_m3s, head_m = request.flow_m3s / pump.parallel, request.head_m / pump.series
    steps = duty_pairs(answer.duty, request)
    if group := group_phrase(pump.parallel, pump.series):
        steps.append(("Each pump", f"{show.flow(flow_m3s)} at {show.head(head_m)}, with {group}"))
    formula = f"{pump.speed_rpm:.0f} × √{figure(flow_m3s, 4)} / {figure(head_m / pump.stages, 4)}^0.75"
    steps += [
        ("Speed", f"{pump.speed_rpm:.0f} rpm, {supply_phrase(pump)}"),
        (
            "Specific speed",
            f"nq = {formula} = {figure(pump.ns_us / NS_PER_NQ)} (rpm, m³/s, m a stage), so Ns {pump.ns_us:.0f}: "
            f"{answer.duty_type or 'no type'}",
        ),
        ("Pump", f"{type_phrase(pump)}; source: {source_phrase(pump)}"),
    ]
    if pump.diameter_m:
        steps.append(
            (
                "Impeller",
                f"{show.diameter(pump.diameter_m)}, of {show.diameter(pump.min_diameter_m)} to "
                f"{show.diameter(pump.max_diameter_m)}",
            )
        )
    steps.append(("Curve", pump.derivation))
    if pump.viscosity_correction:
        steps.append(
            (
                "Viscosity",
                ", ".join(
                    f"{name.replace('_', ' ') if name != 'b' else 'B'} {figure(value)}"
                    for name, value in pump.viscosity_correction.items()
                ),
            )
        )
    if pump.flow_m3s is None:
        steps.append(("Operating point", "none within the published curve"))
    else:
        steps.append(
            (
                "Operating point",
                f"{show.flow(pump.flow_m3s)} at {show.head(pump.head_m)}, where the curve meets the system's",
            )
        )
    if pump.efficiency and pump.shaft_power_w:
        steps.append(
            (
                "Shaft power",
                f"ρ g Q H / η = {show.power(pump.hydraulic_power_w)} / {percent(pump.efficiency, 1)} = "
                f"{show.power(pump.shaft_power_w)}",
            )
        )
        steps.append(("Motor", motor_size(pump.motor_power_w, request.motor) + (" each" if group else "")))
    if pump.npsha_terms and pump.npsha_m is not None:
        steps.append(("NPSHa there", npsha_phrase(pump.npsha_m, pump.npsha_terms, show)))
    verdict = f"{pump_name(pump)} {'meets' if answer.passes else 'does not meet'} the duty"
    remedies = [remedy.message for remedy in answer.remedies] or (
        ["No small change makes it pass."] if not answer.passes else []
    )
    return [
        Facts(verdict, steps),
        losses_grid(answer.duty, show),
        checks_facts(pump),
        reduced_flow_grid(pump.reduced_flow, request),
        energy_grid(pump.energy, request),
        Facts("What would pass", [("-", remedy) for remedy in remedies]),
        notes_text(answer.notes),
    ]


def operation_blocks(answer: Operation) -> list[Block]:
    request, show = answer.request, answer.request.display
    pairs = [("System" if label == "Duty" else label, value) for label, value in duty_pairs(answer.duty, request)]
    pairs += [("Pumps", f"{len(answer.pumps)} in {answer.arrangement}")] if len(answer.pumps) > 1 else []
    blocks: list[Block] = [Facts("", pairs), losses_grid(answer.duty, show), answer.message]
    for point in answer.points:
        stability = "indeterminate" if answer.status == "indeterminate" else "stable" if point.stable else "unstable"
        power = f", {show.power(point.shaft_power_w)}" if point.shaft_power_w else ""
        rows = [
            Row(
                [pump.name, *point_cells(pump, request)],
                f"{pump.basis} curve; source: {source_phrase(pump)}",
                [warning.message for warning in pump.warnings],
            )
            for pump in point.pumps
        ]
        blocks.append(
            Grid(
                f"{show.flow(point.flow_m3s)} at {show.head(point.head_m)}{power}: {stability}",
                [text_column("Pump"), *point_columns(request)],
                rows,
            )
        )
    return [
        *blocks,
        reduced_flow_grid(answer.reduced_flow, request),
        energy_grid(answer.energy, request),
        notes_text(answer.notes),
    ]


def specific_speed_blocks(answer: SpecificSpeeds) -> list[Block]:
    pairs = [
        ("Ns (rpm, US gpm, ft)", whole(answer.ns_us)),
        ("nq (rpm, m³/s, m)", figure(answer.nq, 4)),
        ("Dimensionless, rev/s", figure(answer.dimensionless_rev, 4)),
        ("Dimensionless, rad/s", figure(answer.dimensionless_rad, 4)),
        ("Type", answer.type or "none: a lower speed, or several pumps in parallel, would fit"),
    ]
    return [Facts("Specific speed, per stage", pairs)]


def similarity_blocks(answer: Similarity, show: Display) -> list[Block]:
    points = answer.known, answer.similar
    quantities = {
        "Diameter": ("diameter", "diameter_m"),
        "Speed": ("speed", "speed_rpm"),
        "Flow": ("flow", "flow_m3s"),
        "Head": ("head", "head_m"),
        "Shaft power": ("power", "shaft_power_w"),
    }
    ratios = {
        "Flow coefficient Q/(nD³)": "flow_coefficient",
        "Head coefficient gH/(n²D²)": "head_coefficient",
        "Power coefficient P/(ρn³D⁵)": "power_coefficient",
        "Reynolds number nD²/ν": "reynolds",
    }
    rows = [
        Row(
            [
                f"{label}, {show.unit(quantity).symbol}",
                *(show.number(quantity, getattr(point, name)) for point in points),
            ]
        )
        for label, (quantity, name) in quantities.items()
    ]
    rows.append(Row(["Efficiency, %", *(hundredths(point.efficiency) for point in points)]))
    rows += [Row([label, *(figure(getattr(point, name), 4) for point in points)]) for label, name in ratios.items()]
    title = f"A pump similar to {answer.source}" if answer.source else "Similar pumps"
    footnote = (
        f"Both have Ns {answer.ns_us:.0f}: {answer.type or 'no type'}. The coefficients are the whole pump's, "
        "with n in rev/s."
    )
    return [Grid(title, [text_column(""), Column("Known"), Column("Similar")], rows, footnote), answer.note]
