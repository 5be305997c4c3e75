"""What was read from a chart, drawn over the original."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from selector.reports.charts.chart import short
from selector.reports.charts.drawing import new_figure

_COLOURS = {"head": "#e6007e", "efficiency": "#00913f", "power": "#e86a00", "npshr": "#0068e0", "flow": "#6a2fc7"}
_COLOURS["input_power"] = "#8a5a00"
_LEFT_OUT = "#777777"
_PAPER = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}


def overlay_png(picture: Any, page_units: float, title: str, tracing: Any) -> bytes:
    """Draw the ticks that set each axis, and the points of each curve, on a paled copy of the chart."""
    width, height = (side * page_units / max(picture.size) for side in picture.size)
    left, top, right, bottom = tracing.box
    left, top, right, bottom = max(left - 90, 0), max(top - 70, 0), min(right + 90, width), min(bottom + 70, height)
    inches = 11 / max(right - left, bottom - top)
    with new_figure(((right - left) * inches, (bottom - top) * inches + 0.5)) as figure:
        axes = figure.subplots()
        axes.imshow(np.asarray(picture), extent=(0, width, height, 0), alpha=0.55)
        for axis in tracing.axes:
            colour = _COLOURS.get(axis.quantity, _LEFT_OUT)
            for position, value in axis.ticks:
                at = (position, axis.at) if axis.quantity == "flow" else (axis.at, position)
                axes.plot(*at, "+", color=colour, markersize=13, markeredgewidth=1.5)
                inwards = (6, 6) if at[0] < (left + right) / 2 else (-6, 6 if axis.quantity == "flow" else -13)
                _write(
                    axes,
                    f"{value:g} {axis.unit}",
                    at,
                    (inwards[0], inwards[1] + 11 * (axis.quantity == "flow")),
                    colour,
                )
        for curve in tracing.curves:
            quantity, (x, y, *marks) = tracing.quantity(curve), np.array(curve.points).T
            colour = _LEFT_OUT if curve.left_out else _COLOURS[quantity]
            style: Any = (
                {"linestyle": "", "marker": "s"}
                if marks
                else {"linestyle": ":" if curve.left_out else "", "marker": "x" if curve.left_out else "o"}
            )
            axes.plot(x, y, color=colour, markersize=5, markerfacecolor="none", markeredgewidth=1.3, **style)
            for at, value in zip(zip(x, y), marks[0] if marks else ()):
                _write(axes, f"{value:g}", at, (-4, -11), colour)
            if not marks:
                name = f"{'left out: ' * bool(curve.left_out)}{quantity.replace('npshr', 'NPSHr')} {short(curve.label)}"
                _write(axes, name.strip(), (x[len(x) // 9], y[len(x) // 9]), (6, 4), colour)
        axes.set(xlim=(left, right), ylim=(bottom, top))
        axes.set_axis_off()
        axes.set_title(short(title, 150), loc="left", fontweight="bold", fontsize=9, wrap=True)
        figure.savefig(data := io.BytesIO(), format="png", dpi=130)
    return data.getvalue()


def _write(axes: Any, text: str, at: Sequence[float], offset: tuple[float, float], colour: str) -> None:
    axes.annotate(
        text, at, offset, textcoords="offset points", ha="left" if offset[0] > 0 else "right", color=colour, bbox=_PAPER
    )
