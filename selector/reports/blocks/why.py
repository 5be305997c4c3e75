"""The answer of `why` as blocks."""

from collections.abc import Iterator

from selector.hydraulics.laws.specific_speed import NS_PER_NQ
from selector.reports.blocks.block import Block, Facts
from selector.reports.blocks.conditions import conditions_grid
from selector.reports.blocks.duty import duty_pairs, losses_grid, npsha_phrase
from selector.reports.blocks.energy import energy_grid, reduced_flow_grid
from selector.reports.blocks.phrases import (
    band_sentences,
    group_phrase,
    motor_phrase,
    order_phrase,
    pump_name,
    source_phrase,
    supply_phrase,
    type_phrase,
)
from selector.reports.blocks.selection import checks_facts, notes_text
from selector.selection.why import Explanation
from selector.text.numbers import figure, percent


def why_blocks(answer: Explanation) -> list[Block]:
    pump, request = answer.pump, answer.request
    verdict = f"{pump_name(pump)} {'meets' if answer.passes else 'does not meet'} the duty"
    remedies = [remedy.message for remedy in answer.remedies] or ["No small change makes it pass."] * (
        not answer.passes
    )
    return [
        Facts(verdict, [*duty_pairs(answer.duty, request), *_steps(answer)]),
        losses_grid(answer.duty, request.display),
        conditions_grid(pump, request),
        checks_facts(pump),
        reduced_flow_grid(pump.reduced_flow, request),
        energy_grid(pump.energy, [pump], request),
        Facts("What would pass", [("-", remedy) for remedy in remedies]),
        notes_text(answer.notes),
    ]


def _steps(answer: Explanation) -> Iterator[tuple[str, str]]:
    pump, request, show = answer.pump, answer.request, answer.request.display
    duty = request.duty_of_each(pump.parallel, pump.series)
    flow_m3s, head_m = duty.flow_m3s, duty.head_m
    if pump.standby:
        yield "Quantity", order_phrase(pump)
    if group := group_phrase(pump.parallel, pump.series):
        yield "Each pump", f"{show.flow(flow_m3s)} at {show.head(head_m)}, with {group}"
    yield "Speed", f"{pump.speed_rpm:.0f} rpm, {supply_phrase(pump)}"
    formula = f"{pump.speed_rpm:.0f} × √{figure(flow_m3s, 4)} / {figure(head_m / pump.stages, 4)}^0.75"
    nq = f"nq = {formula} = {figure(pump.ns_us / NS_PER_NQ)} (rpm, m³/s, m a stage)"
    yield "Specific speed", f"{nq}, so Ns {pump.ns_us:.0f}: {answer.duty_type or 'no type'}"
    yield "Pump", f"{type_phrase(pump)}; source: {source_phrase(pump)}"
    if pump.diameter_m:
        limits = f"{show.diameter(pump.min_diameter_m)} to {show.diameter(pump.max_diameter_m)}"
        yield "Impeller", f"{show.diameter(pump.diameter_m)}, of {limits}"
    if pump.impeller_label:
        yield "Impeller label", pump.impeller_label
    yield "Curve", pump.derivation
    if factors := pump.viscosity_correction:
        names = ("B" if name == "b" else name.replace("_", " ") for name in factors)
        yield "Viscosity", ", ".join(f"{name} {figure(value)}" for name, value in zip(names, factors.values()))
    point = f"{show.flow(pump.flow_m3s)} at {show.head(pump.head_m)}, where the curve meets the system's"
    yield "Operating point", "none within the published curve" if pump.flow_m3s is None else point
    if band := band_sentences(pump, show):
        yield "Error band", band
    if pump.efficiency_estimate:
        division = f"{show.power(pump.hydraulic_power_w)} / {percent(pump.efficiency_estimate)}"
        usual = "with an efficiency that is usual for its size and shape, and not its maker's"
        yield "Estimated power", f"ρ g Q H / η = {division} = {show.power(pump.shaft_power_estimate_w)}, {usual}"
    if pump.efficiency and pump.drawn_power_w:
        division = f"{show.power(pump.hydraulic_power_w)} / {percent(pump.efficiency, 1)}"
        name = "Input power" if pump.wire_to_water else "Shaft power"
        yield name, f"ρ g Q H / η = {division} = {show.power(pump.drawn_power_w)}"
    if pump.input_power_w and not pump.wire_to_water:
        yield "Input power", f"{show.power(pump.input_power_w)}, from its published curve"
    if pump.shaft_power_w or pump.motor_power_w:
        yield "Motor", motor_phrase(pump, request) + " each" * bool(group)
    if pump.npsha_terms and pump.npsha_m is not None:
        yield "NPSHa there", npsha_phrase(pump.npsha_m, pump.npsha_terms, show)
