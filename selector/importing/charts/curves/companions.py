"""The curves of efficiency, power and NPSHr: the scale that each is drawn to, and the head curve that it goes with."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.frames import Panel
from selector.importing.charts.axes.titles import EITHER_POWER, INPUT_POWER, OVERALL, family
from selector.importing.charts.curves.heads import Plot
from selector.importing.charts.curves.lines import crosses
from selector.importing.charts.curves.placement import assign
from selector.importing.charts.text.labels import DIAMETER, NAME, NUMBER, SETTING, SPEED, STAGES, Label
from selector.importing.formats.drawings import Stroke

ELECTRICAL = "it is not surely the pump's own, nor surely its motor's input"
_OF_THE_MOTOR = (INPUT_POWER, EITHER_POWER, OVERALL)


def readings_of(
    lines: list[Stroke], panel: Panel, heads: list[Plot], labels: Sequence[Label], strokes: Sequence[Stroke]
) -> list[Plot]:
    """Read each line of a panel on each scale that its shape and its label allow."""
    scales = [scale for scale in panel.scales if scale.quantity != "head"]
    shaped = {
        line: [plot for scale in scales if (plot := Plot(line, panel.flow, scale)).on_scale and _has_shape(plot)]
        for line in lines
    }
    labels = [label for label in labels if panel.box.gap(label.word.box) < 2 * label.word.size]
    of_quantity = _labelled(lines, [each for each in labels if (each.quantity or "head") != "head"], strokes)
    of_head = _labelled(lines, [each for each in labels if any(refers(each, head) for head in heads)], strokes)
    per_stage = any(label.per_stage for label in labels)
    speaks_of_motor = any(label.quantity in _OF_THE_MOTOR for label in labels)
    found = []
    for line, plots in shaped.items():
        said = of_quantity[line].quantity if line in of_quantity else None
        if said:
            plots = [plot for plot in plots if family(plot.scale.quantity) == family(said)]
        elif panel.scales[0].quantity == "head" and _belongs_to_the_heads(line, panel, heads):
            continue
        for plot in plots:
            plot.label = of_head.get(line) or of_quantity.get(line)
            plot.electrical = (said or plot.scale.quantity) == INPUT_POWER
            plot.named = bool(said) or plot.scale.named
            plot.per_stage = family(plot.scale.quantity) == "power" and (per_stage or plot.scale.per_stage)
            is_in_doubt = speaks_of_motor and not said and plot.scale.quantity != "npshr"
            if {said, plot.scale.quantity} & {*_OF_THE_MOTOR} or (is_in_doubt and _kind_in_doubt(plot, labels)):
                plot.left_out = ELECTRICAL
        found += plots
    return _by_elimination(found)


def _kind_in_doubt(plot: Plot, labels: Sequence[Label]) -> bool:
    return any(
        each.quantity in _OF_THE_MOTOR and family(each.quantity) == family(plot.scale.quantity) for each in labels
    )


def _labelled(lines: list[Stroke], labels: list[Label], strokes: Sequence[Stroke]) -> dict[Stroke, Label]:
    sure = assign([label.word for label in labels], lines, strokes).sure
    return {lines[line]: labels[label] for line, label in sure.items()}


def _by_elimination(plots: list[Plot]) -> list[Plot]:
    """A line that fits two scales is on the one that has no line of its own, if the other has."""
    by_line: dict[Stroke, list[Plot]] = {}
    for plot in plots:
        by_line.setdefault(plot.line, []).append(plot)
    taken = {readings[0].scale for readings in by_line.values() if len(readings) == 1}
    kept = []
    for readings in by_line.values():
        on_a_free_scale = [plot for plot in readings if plot.scale not in taken]
        kept += on_a_free_scale or readings
    return kept


def refers(label: Label, head: Plot) -> bool:
    """Say whether a label in another panel is this head curve's, in full or by its number alone."""
    if not head.label or label is head.label:
        return False
    own, other = head.label.naming, label.naming
    if label.kind == NUMBER:
        return label.number in (own.diameter, own.stages) or _numbers(own.name)[-1:] == [f"{label.number:g}"]
    if own.diameter and other.diameter:
        return (own.diameter, own.cut) == (other.diameter, other.cut)
    if own.name and other.name:
        shorter = min(_numbers(own.name), _numbers(other.name), key=len)
        ends_alike = bool(shorter) and _numbers(own.name)[-len(shorter) :] == _numbers(other.name)[-len(shorter) :]
        return own.name == other.name or (ends_alike and label.kind != SETTING)
    return bool(label.kind) and own == other


def _numbers(name: str) -> list[str]:
    return re.findall(r"\d+", name)


def _has_shape(plot: Plot) -> bool:
    flow, values, quantity = plot.flow_m3s, plot.values, family(plot.scale.quantity)
    if values.max() <= 0 or flow[-1] <= 0:
        return False
    if quantity == "npshr":
        return bool(values[-1] > 0.9 * values.max() and values.min() > 0 and values.max() < tol.MOST_NPSHR_M)
    if quantity == "power":
        return bool(values.min() > 0.1 * values.max())
    # Efficiency rises from the origin, ever more slowly, to one peak.
    pitch = (values / np.maximum(flow, 1e-12))[flow > 0.15 * flow[-1]]
    from_origin = values[0] < values.max() * (0.08 + 4 * max(flow[0], 0) / flow[-1])
    dips = np.minimum(np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1]) - values
    rises = values.max() > 1.03 * values[0] and pitch[-1] < 0.9 * pitch[0]
    slows = (pitch < 1.12 * np.minimum.accumulate(pitch)).all()
    return bool(values.max() < tol.HIGHEST_EFFICIENCY / 100 and from_origin and dips.max() < 0.015 and rises and slows)


def _belongs_to_the_heads(line: Stroke, panel: Panel, heads: list[Plot]) -> bool:
    """Among the head curves, an unnamed line may be part of a contour, or a system curve H = H₀ + kQ²."""
    if all(line.box.left > head.line.box.x for head in heads):
        return True
    plot = Plot(line, panel.flow, panel.scales[0])
    parabola = np.polyval(np.polyfit(plot.flow_m3s**2, plot.values, 1), plot.flow_m3s**2)
    meets = any(
        crosses(line, head.line) or np.hypot(*(head.line.points - line.points[-1]).T).min() < 4 for head in heads
    )
    return bool(meets and np.abs(parabola - plot.values).max() < 0.012 * np.ptp(plot.values))


# Each takes a line, all the lines on its scale, and the head curves. It returns those that the line goes with.
def _only_head(plot: Plot, peers: list[Plot], heads: list[Plot]) -> list[Plot]:
    return heads if len(heads) == 1 else []


def _by_order_of_size(plot: Plot, peers: list[Plot], heads: list[Plot]) -> list[Plot]:
    """The larger impeller, speed or number of stages takes the more power."""
    is_sized = all(head.label and head.label.kind in (DIAMETER, SPEED, STAGES) for head in heads)
    return _by_order(plot, peers, heads) if is_sized else []


def _by_every_last_flow(plot: Plot, peers: list[Plot], heads: list[Plot]) -> list[Plot]:
    """Where each line ends with a head curve of its own, that is surer than a label among crowded lines."""
    owners = [_by_last_flow(each, peers, heads) for each in peers]
    is_one_to_one = all(owners) and len({own[0] for own in owners}) == len(peers) > 1
    return owners[peers.index(plot)] if is_one_to_one else []


def _by_label(plot: Plot, peers: list[Plot], heads: list[Plot]) -> list[Plot]:
    named = [head for head in heads if plot.label and refers(plot.label, head)]
    return named if len(named) == 1 else []


def _shared(plot: Plot, peers: list[Plot], heads: list[Plot]) -> list[Plot]:
    """One efficiency, NPSHr or power of a stage holds for any number of stages, whose curves end at one flow."""
    is_for_all = plot.per_stage or family(plot.scale.quantity) != "power"
    are_builds = all(not head.label or head.label.kind in (STAGES, NAME) for head in heads)
    ends = [head.flow_m3s[-1] for head in heads]
    end_together = min(ends) > (1 - 3 * tol.SAME_END) * max(ends)
    is_one_pumps = bool(plot.label and plot.label.naming.name and plot.label.kind)
    return heads if len(peers) == 1 and is_for_all and are_builds and end_together and not is_one_pumps else []


def _by_last_flow(plot: Plot, peers: list[Plot], heads: list[Plot]) -> list[Plot]:
    ending = [head for head in heads if abs(head.flow_m3s[-1] / plot.flow_m3s[-1] - 1) < tol.SAME_END]
    return ending if len(ending) == 1 else []


def _by_colour(plot: Plot, peers: list[Plot], heads: list[Plot]) -> list[Plot]:
    coloured = [head for head in heads if head.line.colour_gap(plot.line) < tol.SAME_COLOUR / 2]
    return coloured if len(coloured) == 1 and len(peers) == len(heads) else []


def _by_order(plot: Plot, peers: list[Plot], heads: list[Plot]) -> list[Plot]:
    if family(plot.scale.quantity) != "power" or len(peers) != len(heads):
        return []
    if any(crosses(upper.line, lower.line) for upper, lower in pairwise(heads)):
        return []
    start, end = max(each.flow_m3s[0] for each in peers), min(each.flow_m3s[-1] for each in peers)
    flows_m3s = np.linspace(start, end, 5)
    ranked = sorted(peers, key=lambda each: -each.at(flows_m3s).mean())
    return [heads[ranked.index(plot)]] if start < end else []


def _full_impeller(plot: Plot, peers: list[Plot], heads: list[Plot]) -> list[Plot]:
    """A lone NPSHr among trims is published for the largest."""
    are_trims = all(head.label and head.label.kind == DIAMETER for head in heads)
    return heads[:1] if len(peers) == 1 and are_trims and plot.scale.quantity == "npshr" else []


OWNERS: tuple[Callable[[Plot, list[Plot], list[Plot]], list[Plot]], ...] = (
    *(_only_head, _by_order_of_size, _by_every_last_flow, _by_label, _shared),
    *(_by_last_flow, _by_colour, _by_order, _full_impeller),
)


def companions(heads: list[Plot], plots: list[Plot]) -> dict[Plot, list[Plot]]:
    """Return the readings that go with each head curve, by the first rule in `OWNERS` that tells."""
    found: dict[Plot, list[Plot]] = {head: [] for head in heads}
    for plot in plots:
        peers = [each for each in plots if each.scale is plot.scale]
        owners = next(filter(None, (rule(plot, peers, heads) for rule in OWNERS)), [])
        for head in (each for each in owners if _runs_with(plot, each)):
            own = replace(plot, times=head.stages or 1) if plot.per_stage else replace(plot)
            if plot.per_stage and not head.stages:
                own.left_out, own.electrical = "it is for one stage, and the number of stages is not given", False
            found[head].append(own)
    return found


def _runs_with(plot: Plot, head: Plot) -> bool:
    shared = min(plot.flow_m3s[-1], head.flow_m3s[-1]) - max(plot.flow_m3s[0], head.flow_m3s[0])
    return bool(shared > tol.SHARED_FLOWS * np.ptp(head.flow_m3s))
