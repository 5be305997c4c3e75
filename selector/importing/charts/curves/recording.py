"""What was read in chart units, recorded as the axes and curves of a tracing on its page."""

from dataclasses import replace

import numpy as np

from selector.hydraulics.splines import Splines
from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.frames import Frame
from selector.importing.charts.axes.scales import Scale
from selector.importing.charts.curves.heads import Plot
from selector.importing.charts.curves.marks import Marks
from selector.importing.charts.tracings import PICTURE, Axis, TracedCurve, Tracing


def record(
    tracing: Tracing, frame: Frame, beside: dict[Plot, list[Plot]], plots: list[Plot], marks: list[Marks], zoom: float
) -> None:
    """`beside` has the companions of each head curve, and `plots` all readings of the other lines."""
    scales = list(dict.fromkeys(scale for panel in frame.panels for scale in (panel.flow, *panel.scales)))
    tracing.axes = [axis_of(scale, zoom) for scale in scales]
    owned = {plot.line for own in beside.values() for plot in own}
    labelled = [(_label_of(head), head) for head in beside]
    labelled += [(_label_of(head), plot) for head, own in beside.items() for plot in own]
    labelled += [("", plot) for plot in plots if plot.line not in owned]
    recorded = {plot.line for _, plot in labelled if not plot.left_out}
    for label, plot in labelled:
        if plot.left_out and plot.line in recorded:
            continue  # a line that is left out is named once, and not at all if another reading of it stands
        recorded.add(plot.line)
        points = _few_points(plot, zoom, traced=tracing.method == PICTURE)
        axes = scales.index(plot.flow), scales.index(plot.scale)
        tracing.curves.append(TracedCurve(label, points, *axes, plot.left_out, plot.electrical, plot.times))
    for each in marks:
        x, values, filled = each.rows.T
        rows = np.column_stack([x / zoom, each.head.line.y_at(x) / zoom, values, filled]).round(2)
        curve = TracedCurve(_label_of(each.head), rows.tolist(), scales.index(each.head.flow), -1, each.left_out)
        tracing.curves.append(replace(curve, mark_quantity=each.quantity, mark_unit=each.unit))


def _label_of(head: Plot) -> str:
    return str(head.label.naming) if head.label else ""


def axis_of(scale: Scale, zoom: float) -> Axis:
    assert scale.unit
    ticks = [[round(position / zoom, 3), float(f"{value:.9g}")] for position, value in scale.ticks.tolist()]
    beside_numbers = scale.band.y if scale.level else scale.band.x
    at = beside_numbers if scale.line is None else scale.line
    return Axis(scale.quantity, scale.unit.symbol, ticks, scale.log, round(at / zoom, 1))


def _few_points(plot: Plot, zoom: float, *, traced: bool) -> list[list[float]]:
    """Return as few points as give the line again, when the catalog draws its own curve through them."""
    x = plot.line.points[:, 0]
    values = plot.scale.si(plot.line.points[:, 1])
    span = np.ptp(plot.scale.si(np.array([plot.scale.start, plot.scale.end])))
    along = np.concatenate([[0], np.hypot(*np.diff(plot.line.points, axis=0).T).cumsum()])
    for count in (9, 13, 17, 25, 41, 65):
        at = np.interp(np.linspace(0, along[-1], count), along, x)  # so a steep end gets its share
        at = at[np.diff(at, prepend=-np.inf) > tol.CLOSEST_POINTS]
        flows = plot.flow.si(at) + 1  # a spline takes no flow below zero
        spline = Splines.through(np.zeros(len(at), np.intp), flows, plot.scale.si(plot.line.y_at(at)), 1)
        error = np.abs(spline.take(np.zeros(len(x), np.intp))(plot.flow_m3s + 1) - values)
        if np.nanmax(error, initial=0) < (tol.TRACED_POINTS_ERROR if traced else tol.POINTS_ERROR) * span:
            break
    return list((np.column_stack([at, plot.line.y_at(at)]) / zoom).round(3).tolist())
