"""What was read from a chart, drawn over the original."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from selector.reports.charts.chart import short
from selector.reports.charts.drawing import new_figure

_COLOURS = {
    "flow": "#6a2fc7",
    "head": "#d10073",
    "efficiency": "#007d36",
    "power": "#b85200",
    "input_power": "#7a5000",
    "npshr": "#0060d0",
}
_NAMES = {"npshr": "NPSHr", "input_power": "input power"}
_LEFT_OUT = "#6b6b6b"
_PAPER = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 0.5}

_POINT: Any = {"marker": "o", "markersize": 4.5, "markerfacecolor": "none", "markeredgewidth": 1.1, "linestyle": ""}
_POINT_LEFT_OUT: Any = {"marker": "x", "markersize": 4.5, "linestyle": ":", "linewidth": 1}
_PRINTED: Any = {"marker": "s", "markersize": 5, "linestyle": ""}
_FILLED_IN: Any = {"marker": "D", "markersize": 5, "markerfacecolor": "white", "markeredgewidth": 0.8, "linestyle": ""}
_TICK: Any = {"marker": "+", "markersize": 12, "markeredgewidth": 1.4, "linestyle": ""}

_MARGIN, _LEAST_MARGIN = 0.12, 30  # for a chart's scales: as a share of its size, and in the page's units
_SIDE_IN, _CROWDED_SIDE_IN = 11, 15
_CROWDED = 100  # numbers and names to write
_LEAST_WIDTH_IN = 6.5  # for the key
_TITLE_IN, _KEY_IN = 0.5, 0.35
_FONT_PT = 8
_LETTER_PT = 0.64 * _FONT_PT  # the width of a digit

# Where a text may go, best first: which side of it faces its point, and the offset of its foot, in points.
_Offset = tuple[str, float, float]
_BY_FLOW_TICK: list[_Offset] = [("left", 3, 6), ("left", 3, 17), ("right", -3, 6), ("left", 3, 28)]
_BY_LEFT_TICK: list[_Offset] = [("left", 8, 2), ("left", 8, 13), ("left", 8, -10), ("left", 36, 2)]
_BY_RIGHT_TICK: list[_Offset] = [("right", -8, 2), ("right", -8, 13), ("right", -8, -10), ("right", -36, 2)]
_BY_CURVE: list[_Offset] = [("center", 0, -4)]
_BY_MARK: list[_Offset] = [("center", 0, -13), ("center", 0, 5), ("left", 6, -4), ("right", -6, -4)]


def overlay_png(picture: Any, page_units: float, title: str, tracing: Any) -> bytes:
    """Draw the ticks that set each axis, and the points of each curve, on a paled copy of the chart."""
    pixel = page_units / max(picture.size)
    left, top, right, bottom = _view(tracing, picture.width * pixel, picture.height * pixel)
    texts = sum(len(curve.points) if curve.axis < 0 else 1 for curve in tracing.curves)
    inches = (_CROWDED_SIDE_IN if texts > _CROWDED else _SIDE_IN) / max(right - left, bottom - top)
    chart_width_in, chart_height_in = (right - left) * inches, (bottom - top) * inches
    width_in, height_in = max(chart_width_in, _LEAST_WIDTH_IN), chart_height_in + _TITLE_IN + _KEY_IN

    with new_figure((width_in, height_in)) as figure:
        figure.set_layout_engine("none")  # the writer must know the scale beforehand
        axes = figure.add_axes((0, _KEY_IN / height_in, chart_width_in / width_in, chart_height_in / height_in))
        crop = [round(edge / pixel) for edge in (left, top, right, bottom)]
        extent = (crop[0] * pixel, crop[2] * pixel, crop[3] * pixel, crop[1] * pixel)
        axes.imshow(np.asarray(picture.crop(crop)), extent=extent, alpha=0.55)
        axes.set(xlim=(left, right), ylim=(bottom, top))
        axes.set_axis_off()

        writer = _Writer(axes, 72 * inches, (left, top, right, bottom))
        for mark in _marks_of(tracing):
            writer.keep_clear(mark)
        for axis in tracing.axes:
            _draw_axis(writer, axis, (left + right) / 2)
        # A mark's number has to stay by its point, while a curve's name can go anywhere along it.
        for curve in sorted(tracing.curves, key=lambda curve: curve.axis >= 0):
            if curve.axis < 0:
                _draw_marks(writer, curve, tracing.quantity(curve))
            else:
                _draw_curve(writer, curve, tracing.quantity(curve), tracing.curves.index(curve) + 1)

        heading = textwrap.fill(short(title, 150), int(12 * width_in))
        figure.text(0.01, 1 - _TITLE_IN / 2 / height_in, heading, va="center", fontweight="bold", fontsize=9)
        _add_key(figure, tracing)
        figure.savefig(data := io.BytesIO(), format="png", dpi=130)
    return data.getvalue()


def _view(tracing: Any, width: float, height: float) -> tuple[float, float, float, float]:
    """Return the part of the page that holds the chart and all its scales."""
    left, top, right, bottom = tracing.box
    margin = max(_MARGIN * max(right - left, bottom - top), _LEAST_MARGIN)
    for axis in tracing.axes:
        if axis.quantity == "flow":
            top, bottom = min(top, axis.at + margin / 2), max(bottom, axis.at - margin / 2)
        else:
            left, right = min(left, axis.at + margin / 2), max(right, axis.at - margin / 2)
    return max(left - margin, 0), max(top - margin, 0), min(right + margin, width), min(bottom + margin, height)


class _Writer:
    """Writes each text where it covers the least of those before it."""

    def __init__(self, axes: Any, points_per_unit: float, view: Sequence[float]) -> None:
        self.axes = axes
        self._scale = points_per_unit
        self._view = np.array(view) * points_per_unit
        self._taken = np.empty((0, 4))  # left, top, right and bottom, in points

    def keep_clear(self, mark: Sequence[float]) -> None:
        x, y, half = mark[0] * self._scale, mark[1] * self._scale, _PRINTED["markersize"] / 2
        self._taken = np.vstack([self._taken, [x - half, y - half, x + half, y + half]])

    def write(
        self, text: str, places: Sequence[Sequence[float]], offsets: list[_Offset], colour: str, **font: Any
    ) -> None:
        choices = [(place, offset) for place in places for offset in offsets]
        place, offset = min(choices, key=lambda choice: self._lost(self._room(text, *choice)))
        self._taken = np.vstack([self._taken, self._room(text, place, offset)])
        side, right, up = offset
        style = {"ha": side, "va": "bottom", "color": colour, "bbox": _PAPER, "fontsize": _FONT_PT, **font}
        self.axes.annotate(text, place, (right, up), textcoords="offset points", **style)

    def _room(self, text: str, place: Sequence[float], offset: _Offset) -> list[float]:
        side, right, up = offset
        width = _LETTER_PT * len(text) + 2
        left = place[0] * self._scale + right - width * {"left": 0, "center": 0.5, "right": 1}[side]
        bottom = place[1] * self._scale - up
        return [left, bottom - _FONT_PT - 1, left + width, bottom]

    def _lost(self, room: list[float]) -> int:
        """Return the area of a text, in square points, that would be on others or off the picture."""
        boxes = np.vstack([self._view, self._taken])
        sides = np.minimum(boxes[:, 2:], room[2:]) - np.maximum(boxes[:, :2], room[:2])
        shared = sides.clip(0).prod(axis=1)
        outside = (room[2] - room[0]) * (room[3] - room[1]) - shared[0]
        return round(float(outside + shared[1:].sum()))


def _draw_axis(writer: _Writer, axis: Any, middle: float) -> None:
    """Its numbers go inside the chart, so as not to cover the printed ones that they are to be compared with."""
    colour = _COLOURS.get(axis.quantity, _LEFT_OUT)
    highest = max(value for _, value in axis.ticks)
    for position, value in axis.ticks:
        if axis.quantity == "flow":
            place, offsets = (position, axis.at), _BY_FLOW_TICK
        elif axis.at < middle:
            place, offsets = (axis.at, position), _BY_LEFT_TICK
        else:
            place, offsets = (axis.at, position), _BY_RIGHT_TICK
        writer.axes.plot(*place, color=colour, **_TICK)
        text = f"{value:g} {short(axis.unit)}" if value == highest else f"{value:g}"
        writer.write(text, [place], offsets, colour, fontweight="bold")


def _colour(curve: Any, quantity: str) -> str:
    return _LEFT_OUT if curve.left_out else _COLOURS.get(quantity, _LEFT_OUT)


def _draw_curve(writer: _Writer, curve: Any, quantity: str, number: int) -> None:
    """Head curves come first in a tracing, so their `number` is their place in a list of labels."""
    colour = _colour(curve, quantity)
    x, y = np.array(sorted(curve.points)).T
    if curve.left_out:
        writer.axes.plot(x, y, color=colour, **_POINT_LEFT_OUT)
    else:
        writer.axes.plot(x, y, color=colour, linewidth=0.5, alpha=0.6)  # it shows which points are one curve's
        writer.axes.plot(x, y, color=colour, **_POINT)
    name = short(curve.label)
    if quantity == "head" and not name:
        name = f"head no. {number}"
    elif quantity != "head":
        name = f"{_NAMES.get(quantity, quantity)} {name}".strip()
    if curve.times > 1:
        name += f" (one stage, × {curve.times})"
    if curve.left_out:
        name = f"left out: {name}"
    # The name sits on its own line, since above it, it could be taken for the next one's.
    along = np.linspace(x[0], x[-1], 25)[3:-1]
    writer.write(name, list(zip(along, np.interp(along, x, y))), _BY_CURVE, colour)


def _draw_marks(writer: _Writer, curve: Any, quantity: str) -> None:
    colour = _colour(curve, quantity)
    for point in curve.points:
        x, y, value = point[:3]
        text = f"{value:.4g}" if quantity == "efficiency" else f"{value:.4g} {short(curve.mark_unit)}"
        if _is_filled_in(point):
            writer.axes.plot(x, y, color=colour, zorder=2.5, **_FILLED_IN)
            writer.write(f"({text})", [(x, y)], _BY_MARK, colour, fontstyle="italic")
        else:
            writer.axes.plot(x, y, color=colour, zorder=2.5, **_PRINTED)
            writer.write(text, [(x, y)], _BY_MARK, colour)


def _marks_of(tracing: Any) -> list[list[float]]:
    return [point for curve in tracing.curves if curve.axis < 0 for point in curve.points]


def _is_filled_in(mark: Sequence[float]) -> bool:
    return len(mark) > 3 and mark[3] == 1


def _add_key(figure: Any, tracing: Any) -> None:
    marks = _marks_of(tracing)
    signs = {"tick": _TICK, "point of a curve": _POINT}
    if not all(map(_is_filled_in, marks)):
        signs["printed mark"] = _PRINTED
    if any(map(_is_filled_in, marks)):
        signs["(filled in, not printed)"] = _FILLED_IN
    if any(curve.left_out for curve in tracing.curves):
        signs["left out"] = _POINT_LEFT_OUT
    handles = [Line2D([], [], color="#333333", **style) for style in signs.values()]
    figure.legend(handles, list(signs), loc="lower left", ncols=len(signs))
