"""From a drawing to the tracing of each chart in it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from selector.hydraulics.arrays import nan_is_unknown
from selector.hydraulics.splines import Splines
from selector.importing.charts.axis_titles import titled
from selector.importing.charts.companions import companions, readings_of
from selector.importing.charts.details import detail, in_full, model_of, shared_out, statements
from selector.importing.charts.doubts import leave_out_heads, leave_out_others
from selector.importing.charts.frames import Frame, find_frames
from selector.importing.charts.heads import Plot, head_curves, label_heads
from selector.importing.charts.labels import read_label
from selector.importing.charts.lines import curves_among, lines_in, without_leader
from selector.importing.charts.marks import marked_efficiency
from selector.importing.charts.picture.ocr import parted
from selector.importing.charts.scales import Scale, find_scales, number_in
from selector.importing.charts.tracings import Axis, TracedCurve, Tracing
from selector.importing.formats.drawings import PAGE, Box, Drawing, Word, phrases_of

Elsewhere = Callable[[str], Sequence[str]]  # what the pages that name a model say
_MOST_LINES = 200
_THIN_CST = 20  # makers commonly give their water curves as valid up to this


@nan_is_unknown
def read_charts(drawing: Drawing, blank: Tracing, elsewhere: Elsewhere) -> list[Tracing]:
    """`blank` says where the drawing is from."""
    phrases = phrases_of(drawing.words)
    scales, titles = titled(find_scales(phrases, drawing.strokes), phrases)
    frames = find_frames(scales)
    if not frames and drawing.look_again and any(scale.unit for scale in scales):
        again = replace(drawing, words=_with_missed_titles(drawing, scales), look_again=None)
        return read_charts(again, blank, elsewhere)
    if not frames:  # one axis alone is still a start for someone who corrects it
        lone = [each for each in scales if each.quantity in ("flow", "head") and each.line and each.span > 0.15 * PAGE]
        return [replace(blank, box=[0, 0, PAGE, PAGE], axes=list(map(_axis, lone[:2])), curves=[])] if lone else []
    of_axes = titles | {word for scale in scales if scale.unit for word in scale.words}
    own = shared_out(
        [each for each in phrases if each not in of_axes], [each.box for each in frames], frames[0].head.size
    )
    return [_read(frame, drawing, words, statements(phrases), blank, elsewhere) for frame, words in zip(frames, own)]


def _with_missed_titles(drawing: Drawing, scales: list[Scale]) -> list[Word]:
    """Look again around the longest scales that have no unit."""
    assert drawing.look_again
    words = drawing.words
    for scale in sorted((each for each in scales if not each.unit), key=lambda each: -each.span)[:2]:
        band = scale.band.grown(4 * scale.size)
        wider = (0, 0.2 * band.width) if scale.level else (0.2 * band.height, 0)  # or OCR would enlarge it hugely
        part = Box(band.left - wider[0], band.top - wider[1], band.right + wider[0], band.bottom + wider[1])
        for word in (piece for each in drawing.look_again(part) for piece in parted(each)):
            if band.gap(word.box) == 0 and number_in(word.text) is None:
                under = [each for each in words if each.box.gap(word.box) == 0]
                words = [each for each in words if each not in under or number_in(each.text) is not None] + [word]
    return words


def _read(
    frame: Frame, drawing: Drawing, words: list[Word], page: list[str], blank: Tracing, elsewhere: Elsewhere
) -> Tracing:
    lines = [
        lines_in(drawing.trace(panel.box) if drawing.trace else drawing.strokes, panel.box) for panel in frame.panels
    ]
    curves = [curves_among(own, panel.box)[:_MOST_LINES] for own, panel in zip(lines, frame.panels)]
    strokes = [*drawing.strokes, *(line for own in lines for line in own if drawing.trace)]
    labels = [read_label(word) for word in words if len(word.text) < 60]

    curves[0] = list(map(without_leader, curves[0]))
    heads = head_curves(curves[0], frame.panels[0].flow, frame.head)
    if heads:
        lower = [panel.box for panel in frame.panels[1:]]
        label_heads(heads, [each for each in labels if all(box.gap(each.word.box) > 0 for box in lower)], strokes)
    used = {head.label.word for head in heads if head.label}
    texts = {word.text for word in used}  # they may come again in another panel
    details = _details([word for word in words if word.text not in texts], frame, page, elsewhere, heads)
    if float(viscosity := details.pop("viscosity", "1")) > _THIN_CST:
        frame.doubts.append(f"it is for a liquid of about {viscosity} cSt, and the catalog holds curves on water")
    leave_out_heads(heads, lines[0], frame, labels, details)

    taken = [head.line for head in heads]
    plots = [
        plot
        for panel, own in zip(frame.panels, curves)
        for plot in readings_of([line for line in own if line not in taken], panel, heads, labels, strokes)
    ]
    beside = list(companions([head for head in heads if head.label or not used], plots))
    leave_out_others(beside, plots, details.pop("density", None), traced=drawing.trace is not None)
    unowned = [plot for plot in plots if not any(plot.line is each.line for _, each in beside)]

    tracing = replace(blank, box=[round(each, 1) for each in frame.box], details=details, axes=[], curves=[])
    scales = list(dict.fromkeys(each for panel in frame.panels for each in (panel.flow, *panel.scales)))
    tracing.axes = list(map(_axis, scales))
    for head, plot in [*zip(heads, heads), *beside, *zip(unowned, unowned)]:
        if not plot.left_out or not any(each.points == _few_points(plot, drawing) for each in tracing.curves):
            axes = scales.index(plot.flow), scales.index(plot.scale)
            tracing.curves.append(
                TracedCurve(_name(head, page), _few_points(plot, drawing), *axes, plot.left_out, plot.electrical)
            )
    known = {head for head, plot in beside if plot.scale.quantity == "efficiency" and not plot.left_out}
    others = [line for line in lines[0] if not any(line is plot.line for _, plot in beside)]
    for head, marks, doubt in marked_efficiency(heads, others, [each for each in labels if each.word not in used]):
        if head not in known and not head.left_out:
            tracing.curves.append(
                TracedCurve(_name(head, page), marks.round(2).tolist(), scales.index(head.flow), -1, doubt)
            )
    return tracing


def _name(head: Plot, page: list[str]) -> str:
    if not head.label or not head.label.kind:
        return ""
    return in_full(head.label.text, page) if head.label.kind == "name" else head.label.text


def _details(
    words: list[Word], frame: Frame, page: list[str], elsewhere: Elsewhere, heads: list[Plot]
) -> dict[str, str]:
    model, near = model_of(words, frame.panels[0].box, frame.head.size, page), statements(words)
    # What tells the curves apart is no detail of them all; nor is one pump's, on a chart of several.
    kinds = {head.label.kind for head in heads if head.label}
    names = {
        "manufacturer",
        "speed",
        "density",
        "viscosity",
        *(() if "name" in kinds and len(heads) > 1 else ("stages", "diameter")),
    } - kinds
    scopes = near, page, elsewhere(model) if model else ()
    found = {name: detail(name, *scopes[:: 1 if name in ("speed", "manufacturer") else 2]) for name in sorted(names)}
    return {name: text for name, text in ({"model": model} | found).items() if text}


def _axis(scale: Scale) -> Axis:
    assert scale.unit
    ticks = [
        [round(((math.log10(value) if scale.log else value) - scale.offset) / scale.slope, 3), value]
        for value in sorted(scale.printed)
    ]
    at = scale.line if scale.line is not None else scale.band.y if scale.level else scale.band.x
    return Axis(scale.quantity, scale.unit.symbol, ticks, scale.log, round(at, 1))


def _few_points(plot: Plot, drawing: Drawing) -> list[list[float]]:
    """Return as few points as give the line again, when the catalog draws its own curve through them."""
    x = plot.line.points[:, 0]
    for count in (9, 13, 17, 25, 41, 65):
        at = np.linspace(x[0], x[-1], count)
        spline = Splines.through(np.zeros(count, np.intp), plot.flow.si(at) + 1, plot.scale.si(plot.line.y_at(at)), 1)
        error = np.abs(spline.take(np.zeros(len(x), np.intp))(plot.flow_m3s + 1) - plot.values)
        span = np.ptp(plot.scale.si(np.array([plot.scale.start, plot.scale.end])))
        if np.nanmax(error, initial=0) < (0.003 if drawing.trace else 0.0006) * span:
            break
    return list(np.column_stack([at, plot.line.y_at(at)]).round(2).tolist())
