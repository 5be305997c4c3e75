"""Which lines are head curves, and the impeller, speed, stages or model of each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.importing.charts.labels import REACH, Label, distances, matched
from selector.importing.charts.lines import crosses
from selector.importing.charts.scales import Scale
from selector.importing.formats.drawings import Stroke

# Near shut-off H goes with D², n² and the number of stages; and how far the exponent may stray, as a fraction.
_LAWS = {"diameter": (2, 0.35), "speed": (2, 0.1), "stages": (1, 0.1)}
_SCATTER = 0.035


@dataclass(eq=False)
class Plot:
    """A line, read on a pair of scales."""

    line: Stroke
    flow: Scale
    scale: Scale
    label: Label | None = None
    left_out: str = ""  # why
    electrical: bool = False  # it is the motor's input power

    @property
    def flow_m3s(self) -> Floats:
        return self.flow.si(self.line.points[:, 0])

    @property
    def values(self) -> Floats:
        return self.scale.si(self.line.points[:, 1])

    def at(self, flow_m3s: Floats) -> Floats:
        return np.asarray(np.interp(flow_m3s, self.flow_m3s, self.values, left=np.nan, right=np.nan))

    @property
    def on_scale(self) -> bool:
        """A short scale beside a head's holds little further than its numbers."""
        y, at = self.line.points[:, 1], [word.box.y for word in self.scale.words]
        start = self.scale.start if self.scale.quantity == "head" else max(self.scale.start, 2.1 * at[0] - 1.1 * at[1])
        return bool(start - 1.5 < y.min() and y.max() < self.scale.end + 1.5)


def head_curves(lines: Sequence[Stroke], flow: Scale, head: Scale) -> list[Plot]:
    """Return the lines that fall and nest, highest first. Those that come from shut-off may cross, as models do."""
    falling = [plot for line in lines if (plot := Plot(line, flow, head)).on_scale and _falls(plot)]
    if not falling:
        return []
    left = min(plot.line.points[0, 0] for plot in falling) + 0.02 * flow.span

    def from_left(plot: Plot) -> bool:
        return bool(plot.line.points[0, 0] < left)

    def straight(plot: Plot) -> bool:
        return plot.line.bow < 0.003 * flow.span

    found: list[Plot] = []
    for plot in sorted(
        falling, key=lambda each: (straight(each), not from_left(each), -np.ptp(each.line.points[:, 0]))
    ):
        crossed = [other for other in found if crosses(plot.line, other.line)]
        at_shut_off = plot.line.points[0, 0] < flow.start + 0.02 * flow.span
        if (at_shut_off and not (crossed and straight(plot))) or not (crossed or (found and straight(plot))):
            found.append(plot)
    return sorted(found, key=lambda plot: -plot.values.max())


def _falls(plot: Plot) -> bool:
    """A head curve may droop a little at first, and have a slight saddle, but it ends at its lowest."""
    height = -plot.line.points[:, 1] / plot.scale.span
    after = height[height.argmax() :]
    rise, fall = height.max() - height[0], height.max() - height[-1]
    saddle = (after - np.minimum.accumulate(after)).max()
    ends_low = height[-1] < after.min() + 0.01 and plot.values[0] > 0.8 * plot.values.max()
    return bool(fall > 0.015 and rise < min(0.12, 0.6 * fall) and saddle < 0.05 and ends_low)


def label_heads(heads: list[Plot], labels: Sequence[Label], strokes: Sequence[Stroke]) -> None:
    """Of the kinds of label, take the one that names the most curves."""
    labels = [each for each in labels if each.kind and each.quantity in (None, "head")]
    costs = distances(labels, [head.line for head in heads], strokes)
    best: dict[Plot, Label] = {}
    for kind in (*_LAWS, "name", "setting", "number", "rating"):
        rows = [at for at, label in enumerate(labels) if label.kind == kind]
        pairs = matched(costs[rows], kind in _LAWS)
        found = {head: labels[rows[pairs[at]]] for at, head in enumerate(heads) if at in pairs}
        if kind in _LAWS:
            listed = list({labels[at].text: labels[at] for at in rows}.values())
            swapped = _in_order(found)
            if all(
                costs[labels.index(label), heads.index(head)] < REACH / 2
                for head, label in swapped.items()
                if label is not found[head]
            ):
                found = swapped
            found = _lawful(found, kind)
            if (
                len(found) < len(listed) == len(heads)
                and len(in_order := _lawful(_in_order(dict(zip(heads, listed))), kind)) == len(heads) > 1
            ):
                found = in_order  # as in a legend whose lines look alike
        elif kind == "number":
            found = _bare_numbers(heads, [labels[at] for at in rows], costs[rows])
        elif kind == "rating" and (best or len(heads) < 2 or len(found) < len(heads)):
            continue
        texts = [label.text for label in found.values()]
        found = {head: label for head, label in found.items() if texts.count(label.text) == 1}
        best = found if len(found) > len(best) else best
    for head, label in _with_bare_sizes(best, heads, labels, costs).items():
        head.label = label


def _with_bare_sizes(
    found: dict[Plot, Label], heads: list[Plot], labels: list[Label], costs: Floats
) -> dict[Plot, Label]:
    """Among diameters, a bare 280 or 10.75 by a curve has lost its sign, if it fits their law."""
    units = [label.text.split()[-1] for label in found.values() if label.kind == "diameter"]
    for at, head in enumerate(heads if len(units) > 1 else ()):
        for label, cost in zip(labels, costs[:, at]):
            if (
                head not in found
                and label.kind == "number"
                and cost < REACH / 2
                and (label.value > 94 or "." in label.text)
            ):
                more = found | {head: replace(label, kind="diameter", text=f"{label.value:g} {units[0]}")}
                new = all(each.value != label.value for each in found.values())
                found = more if new and len(_lawful(more, "diameter")) == len(more) else found
    return found


def _in_order(found: dict[Plot, Label]) -> dict[Plot, Label]:
    return dict(zip(found, sorted(found.values(), key=lambda label: -label.value)))


def _lawful(found: dict[Plot, Label], kind: str) -> dict[Plot, Label]:
    """Leave out the label that most offends the law, until none does."""
    exponent, stray = _LAWS[kind]

    def offends(this: Plot, that: Plot) -> bool:
        flow_m3s = np.array(max(this.flow_m3s[0], that.flow_m3s[0]))
        expected = exponent * math.log(found[this].value / found[that].value)
        ratio = np.log(this.at(flow_m3s) / that.at(flow_m3s))
        return not (abs(ratio - expected) < _SCATTER + stray * abs(expected) and ratio * expected >= 0)

    while len(found) > 1:
        offences = {this: sum(offends(this, that) for that in found if that is not this) for this in found}
        if not (worst := max(offences.values())):
            break
        found = {head: label for head, label in found.items() if offences[head] < worst}
    return found


def _bare_numbers(heads: list[Plot], labels: list[Label], costs: Floats) -> dict[Plot, Label]:
    """Bare numbers count only if each curve has one, and their law says what they are. Efficiencies lie between."""
    inches = bool(heads[0].scale.unit and heads[0].scale.unit.us)
    for kind, unit, least, most in (
        ("diameter", "mm", 90, 700),
        ("stages", "stages", 1, 99),
        ("diameter", "in", 3, 30 * inches),
    ):
        rows = [
            at
            for at, label in enumerate(labels)
            if least <= label.value <= most and (kind != "stages" or label.value % 1 == 0)
        ]
        pairs = matched(costs[rows], True)
        if len(pairs) == len(heads) > 1 + (unit != "mm"):
            own = [labels[rows[pairs[at]]] for at in range(len(heads))]
            found = {head: replace(each, kind=kind, text=f"{each.value:g} {unit}") for head, each in zip(heads, own)}
            if len(lawful := _lawful(found, kind)) == len(heads):
                return lawful
    # Else small ones number the curves, for a table to name, and large ones are the names of models.
    for kind, form, least, most in (("setting", "curve {}", 1, len(heads) + 2), ("name", "{}", 100, 99_999)):
        rows = [at for at, label in enumerate(labels) if label.text.isdigit() and least <= label.value <= most]
        if len(pairs := matched(costs[rows], False)) == len(heads) > 1:
            own = [labels[rows[pairs[at]]] for at in range(len(heads))]
            return {head: replace(each, kind=kind, text=form.format(each.text)) for head, each in zip(heads, own)}
    return {}


def is_envelope(heads: Sequence[Plot]) -> bool:
    """An electronic pump's limit runs dead level and then turns a corner, and the curves below may end on it."""
    top, (x, y) = heads[0].line, heads[0].line.points.T
    corner = np.argmax(np.abs(y - y[0]) > max(0.4, top.width / 2))
    beyond = top.y_at(np.array(x[corner] + 0.03 * np.ptp(x)))
    ends = np.array([head.line.points[-1] for head in heads if head.line.points[-1, 0] < x[0] + 0.85 * np.ptp(x)])
    ends_on_it = len(heads) > 3 and len(ends) > 0 and (np.abs(top.y_at(ends[:, 0]) - ends[:, 1]) < 2).any()
    return bool(ends_on_it or (x[corner] - x[0] > 0.12 * np.ptp(x) and beyond - y[corner] > 0.015 * np.ptp(x)))
