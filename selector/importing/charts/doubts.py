"""What is left out of a chart, and why. A missing curve is a nuisance, but a wrong one buys the wrong pump."""

from collections.abc import Sequence

import numpy as np

from selector.hydraulics.constants import WATER_DENSITY_KGM3
from selector.importing.charts.frames import Frame
from selector.importing.charts.heads import Plot, is_envelope
from selector.importing.charts.labels import Label
from selector.importing.charts.lines import crosses
from selector.importing.formats.drawings import Stroke


def leave_out_heads(
    heads: list[Plot], lines: list[Stroke], frame: Frame, labels: Sequence[Label], details: dict[str, str]
) -> None:
    unlabelled = [head for head in heads if not head.label]
    loose = _loose_labels(labels, frame, details) if unlabelled else {}
    if len(heads) == 1 and len(set(loose.values())) < len(loose):
        heads[0].left_out = "the chart has labels for more curves than were found"
    elif len(heads) == 1:
        details |= {kind: text for text, kind in loose.items() if kind == "diameter" and kind not in details}
    elif unlabelled:
        # With no labels at all, the top curve is the pump at full speed; unless the text speaks of one impeller.
        nameless = len(unlabelled) == len(heads) and not loose and not {"diameter", "stages"} & details.keys()
        for head in unlabelled[1:] if nameless and _is_highest(heads, lines) else unlabelled:
            head.left_out = "no label tells its impeller, speed or model"
    if heads and heads == unlabelled and is_envelope(heads):
        for head in heads:
            head.left_out = "the chart is the envelope of a speed-controlled pump, and no curve at a fixed speed"
    for head in heads if frame.doubts else ():
        head.left_out = frame.doubts[0]


def _loose_labels(labels: Sequence[Label], frame: Frame, details: dict[str, str]) -> dict[str, str]:
    """Return the kind of each label in the head's panel that could tell curves apart."""
    return {
        each.text: each.kind
        for each in labels
        if each.kind in ("diameter", "speed", "stages", "setting", "name")
        and frame.panels[0].box.gap(each.word.box) < 3 * each.word.size
        and not ((model := details.get("model")) and (model in each.text or each.text in model))
        and each.text.split()[0] not in details.values()
    }


def _is_highest(heads: list[Plot], lines: list[Stroke]) -> bool:
    """No curve crosses the first, and no line that was not understood starts above it."""
    top, (x, y) = heads[0].line, heads[0].line.points[0]
    starts = [line.points[0] for line in lines if line.length > top.length / 2]
    higher = any(abs(start_x - x) < 10 and start_y < y - 3 for start_x, start_y in starts)
    parallel = heads[1].values.max() > 0.98 * heads[0].values.max()  # two pumps have the shut-off head of one
    return not higher and not parallel and not any(crosses(top, head.line) for head in heads[1:])


def leave_out_others(beside: list[tuple[Plot, Plot]], plots: list[Plot], density: str | None, *, traced: bool) -> None:
    """`beside` are the pairs of a head curve and another, and `plots` all readings of the other lines."""
    other_liquid = density is not None and abs(float(density.replace(",", ".")) / WATER_DENSITY_KGM3 - 1) > 0.02
    powered = {
        head for head, plot in beside if plot.scale.quantity == "power" and not (plot.left_out or plot.electrical)
    }
    for head, plot in (pair for pair in beside if not pair[1].left_out):
        borne_out = plot.scale.quantity == "power" or (plot.scale.quantity == "efficiency" and head in powered)
        if head.left_out:
            plot.left_out = head.left_out
        elif (plot.scale.quantity == "power" or plot.electrical) and other_liquid:
            plot.left_out = f"it is for a liquid of {density} kg/m³"
        elif traced and not borne_out and any(_touch(plot, each) for each in plots):
            plot.left_out = "it runs into another of its kind, and a picture does not show which is which"
    for plot in plots:
        plot.left_out = plot.left_out or "nothing tells which head curve it goes with"


def _touch(this: Plot, that: Plot) -> bool:
    x, y = this.line.points[len(this.line.points) // 5 :].T  # efficiencies all meet at the origin
    near = np.abs(that.line.y_at(x) - y) < 2 + this.line.width
    return this.scale is that.scale and this.line is not that.line and bool(near.any())
