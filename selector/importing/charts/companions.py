"""The curves of efficiency, power and NPSHr, and the head curve that each goes with."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.importing.charts.axis_titles import EITHER_POWER, INPUT_POWER, OVERALL
from selector.importing.charts.frames import Panel
from selector.importing.charts.heads import Plot
from selector.importing.charts.labels import REACH, Label, distances, matched
from selector.importing.charts.lines import SAME_COLOUR, crosses
from selector.importing.formats.drawings import Stroke

_AGREE = 0.04  # between an efficiency and ρgQH/P
_FAMILY = {INPUT_POWER: "power", EITHER_POWER: "power", OVERALL: "efficiency"}
ELECTRICAL = "it is not surely the pump's own, nor surely its motor's input"


def _family(quantity: str | None) -> str | None:
    return _FAMILY.get(quantity or "", quantity)


def readings_of(
    lines: list[Stroke], panel: Panel, heads: list[Plot], labels: Sequence[Label], strokes: Sequence[Stroke]
) -> list[Plot]:
    """Read each line of a panel on each scale that its label, or else its shape, allows."""
    kinds = {head.label.kind for head in heads if head.label}
    own = {head.label for head in heads}
    labels = [
        each for each in labels if each not in own and ((each.quantity or "head") != "head" or each.kind in kinds)
    ]
    costs = distances(labels, lines, strokes)
    named = {line: labels[row] for at, row in matched(costs, False).items() for line in lines[at : at + 1]}
    found = []
    for at, line in enumerate(lines):
        label = named.get(line)
        plots = [
            plot
            for scale in panel.scales
            if (plot := Plot(line, panel.flow, scale, label)).on_scale and _has_shape(plot)
        ]
        if label and label.quantity:
            plots = [plot for plot in plots if _family(plot.scale.quantity) == _family(label.quantity)]
        elif panel.scales[0].quantity == "head":
            late = all(line.points[0, 0] > head.line.points[len(head.line.points) // 2, 0] for head in heads)
            if late or _is_system_curve(line, panel, heads):  # the first is part of a contour
                continue
        near_input = any(each.quantity in _FAMILY and cost < REACH for each, cost in zip(labels, costs[:, at]))
        for plot in plots:
            said = label.quantity if label and label.quantity else plot.scale.quantity
            plot.left_out = ELECTRICAL * (
                said in _FAMILY or plot.scale.quantity in _FAMILY or (near_input and not label)
            )
            plot.electrical = said == INPUT_POWER
        found += plots
    return found


def _has_shape(plot: Plot) -> bool:
    flow, values, quantity = plot.flow_m3s, plot.values, _family(plot.scale.quantity)
    if values.max() <= 0 or flow[-1] <= 0:
        return False
    if quantity == "efficiency":  # it rises from the origin, ever more slowly
        pitch = (values / np.maximum(flow, 1e-12))[flow > 0.15 * flow[-1]]
        from_origin = values[0] < values.max() * (0.08 + 4 * max(flow[0], 0) / flow[-1])
        one_peak = (
            np.minimum(np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1]) - values
        ).max() < 0.015
        rises = values.max() > 1.03 * values[0] and pitch[-1] < 0.9 * pitch[0]
        return bool(
            values.max() < 0.95
            and from_origin
            and one_peak
            and rises
            and (pitch < 1.06 * np.minimum.accumulate(pitch)).all()
        )
    if quantity == "npshr":
        return bool(values[-1] > 0.9 * values.max() and values.min() > 0)
    return quantity == "power" and values.min() > 0.1 * values.max()


def _is_system_curve(line: Stroke, panel: Panel, heads: list[Plot]) -> bool:
    """H = H₀ + kQ², from no flow up to a head curve."""
    plot = Plot(line, panel.flow, panel.scales[0])
    fit = np.polyval(np.polyfit(plot.flow_m3s**2, plot.values, 1), plot.flow_m3s**2)
    meets = any(
        crosses(line, head.line) or np.hypot(*(head.line.points - line.points[-1]).T).min() < 4 for head in heads
    )
    return bool(meets and np.abs(fit - plot.values).max() < 0.012 * np.ptp(plot.values))


def _owners(plot: Plot, peers: list[Plot], heads: list[Plot]) -> list[Plot]:
    """`peers` are all the lines on its scale. One efficiency or NPSHr holds for any number of stages."""
    if len(heads) == 1:
        return heads
    ending = [head for head in heads if abs(head.flow_m3s[-1] / plot.flow_m3s[-1] - 1) < 0.012]
    if plot.label and plot.label.kind:
        named = [head for head in heads if head.label and head.label.text == plot.label.text]
        return [head for head in named if head in ending or not ending]
    coloured = [head for head in heads if head.line.colour_gap(plot.line) < SAME_COLOUR / 2]
    alone, power = len(peers) == 1, _family(plot.scale.quantity) == "power"
    if len(ending) == 1 or (alone and not power and len(ending) == len(heads)):
        return ending
    if len(coloured) == 1 and len(peers) == len(heads):
        return coloured
    if power and len(peers) == len(heads):
        return [heads[sorted(peers, key=lambda each: -each.values.mean()).index(plot)]]
    trims = all(head.label and head.label.kind == "diameter" for head in heads)
    return heads[:1] if alone and trims and plot.scale.quantity == "npshr" else []


def _implied(head: Plot, power: Plot) -> tuple[Floats, Floats]:
    """Return flows, and η = ρgQH/P at them."""
    start, end = max(head.flow_m3s[0], power.flow_m3s[0]), min(head.flow_m3s[-1], power.flow_m3s[-1])
    flow_m3s = np.linspace(start, end, 21)[3:-1]
    return flow_m3s, hydraulic_power_w(flow_m3s, head.at(flow_m3s)) / power.at(flow_m3s)


def _agree(head: Plot, power: Plot, efficiency: Plot) -> bool:
    flow_m3s, implied = _implied(head, power)
    error = np.abs(efficiency.at(flow_m3s) / implied - 1)
    return (
        power.line is not efficiency.line
        and np.isfinite(error).sum() > 5
        and bool(np.nanmax(error[:-2], initial=0) < _AGREE)
    )


def companions(heads: list[Plot], plots: list[Plot]) -> Iterator[tuple[Plot, Plot]]:
    """Yield each head curve with each curve that goes with it, or would if it were not `left_out`."""
    owners = {plot: _owners(plot, [each for each in plots if each.scale is plot.scale], heads) for plot in plots}
    for head in heads:
        own = [replace(plot) for plot in plots if head in owners[plot] and _covers(plot, head)]
        own = [
            plot
            for plot in own
            if _family(plot.scale.quantity) != "power" or 0.08 < np.nanmax(_implied(head, plot)[1], initial=0) < 0.95
        ]
        yield from ((head, plot) for plot in _settled(head, own))


def _covers(plot: Plot, head: Plot) -> bool:
    shared = min(plot.flow_m3s[-1], head.flow_m3s[-1]) - max(plot.flow_m3s[0], head.flow_m3s[0])
    return bool(shared > 0.3 * np.ptp(head.flow_m3s))


def _settled(head: Plot, plots: list[Plot]) -> list[Plot]:
    """Head, power and efficiency must agree. Of two pairs that do, the less efficient includes the motor."""

    def of(quantity: str) -> list[Plot]:
        return [plot for plot in plots if _family(plot.scale.quantity) == quantity]

    pairs = [(power, eta) for power in of("power") for eta in of("efficiency") if _agree(head, power, eta)]
    pairs.sort(key=lambda pair: -pair[1].values.max())
    for rank, (power, eta) in enumerate(pairs):
        if rank or power.left_out or eta.left_out:
            power.left_out, eta.left_out = (
                each.left_out or ELECTRICAL * (not rank or each not in pairs[0]) for each in (power, eta)
            )
            power.electrical |= bool(rank and power is not pairs[0][0] and eta is not pairs[0][1])
    paired = [plot for pair in pairs for plot in pair]
    lines = [plot.line for plot in paired]
    plots = [plot for plot in plots if plot in paired or plot.line not in lines]
    if pairs:  # a line that could also be NPSHr is that
        npshr = [plot.line for plot in of("npshr")]
        plots = [plot for plot in plots if plot in paired or plot in of("npshr") or plot.line not in npshr]
    doubts = {}
    for plot in (each for each in plots if each not in paired and not each.left_out):
        quantity = plot.scale.quantity
        rivals = [each for each in of(quantity) if each is not plot and not each.left_out]
        labelled = plot.label and plot.label.quantity and not any(each.label and each.label.quantity for each in rivals)
        if any(each.line is plot.line and each is not plot for each in plots):
            doubts[plot] = "nothing tells which scale it is drawn to"
        elif rivals and (not labelled or quantity != "npshr"):
            doubts[plot] = f"nothing tells it from another curve of {quantity}"
        elif (
            quantity != "npshr"
            and of("efficiency")
            and any(not each.left_out or quantity == "efficiency" for each in of("power"))
        ):
            doubts[plot] = "head, power and efficiency do not agree"
    for plot, doubt in doubts.items():
        plot.left_out = doubt
    return _with_input(plots, pairs)


def _with_input(plots: list[Plot], pairs: list[tuple[Plot, Plot]]) -> list[Plot]:
    """Keep the one curve that is surely the motor's input. The efficiency that agrees with it says nothing more."""
    inputs = [plot for plot in plots if plot.electrical]
    if len(inputs) != 1 or sum(plot.line is inputs[0].line for plot in plots) > 1:
        return plots
    inputs[0].left_out = ""
    for eta in (eta for power, eta in pairs if power is inputs[0] and eta.left_out):
        eta.left_out = "it is wire to water, and follows from the input power"
    return plots
