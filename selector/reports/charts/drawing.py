"""Charts as SVG or PNG. Lines differ in weight and dash, and not only in colour, so they read in black and white."""

import io
import re
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import matplotlib
import numpy as np
import typst
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from selector.errors import SelectorError
from selector.hydraulics.arrays import Floats
from selector.reports.charts.fonts import fonts, warn_of_boxes

INK, GREY, ACCENT = "#17425f", "#6b7785", "#b4500f"
_COLOURS = (INK, ACCENT, "#2e7d4f", "#7a3e9d", "#1f78b4", "#8c6d1f", "#c2185b", "#455a64")
_DASHES = ("-", (0, (6, 2)), (0, (4, 1.5, 1, 1.5)), (0, (1.2, 1.4)), (0, (9, 2, 1, 2, 1, 2)))
_DOT = {"color": INK, "marker": "o", "markersize": 5.5, "linestyle": "", "zorder": 5}
STYLES: dict[str, dict[str, Any]] = {
    "chosen": {"color": INK, "linewidth": 2},
    "limit": {"color": GREY, "linewidth": 0.9},
    "single": {"color": INK, "linewidth": 1, "linestyle": _DASHES[2]},
    "input": {"linewidth": 1.2, "linestyle": _DASHES[4]},
    "system": {"color": ACCENT, "linewidth": 1.3, "linestyle": _DASHES[1]},
    "duty": {"color": "black", "marker": "+", "markersize": 16, "markeredgewidth": 1.1, "linestyle": "", "zorder": 4},
    "point": _DOT | {"markeredgecolor": "white"},
    "unstable": _DOT | {"markerfacecolor": "white"},
    "faulty": _DOT | {"color": "#b3261e", "markerfacecolor": "none", "markersize": 11, "markeredgewidth": 1.6},
}
_SETTINGS: Any = {
    "svg.fonttype": "none",  # text stays text, in any script that the viewer has a font for
    "svg.hashsalt": "selector",
    "text.parse_math": False,
    "text.usetex": False,
    "font.family": "DejaVu Sans",
    "font.size": 8,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "grid.color": "#d9dee3",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
}
_TAG: Any = {"textcoords": "offset points", "va": "center", "fontsize": 7.5, "annotation_clip": False}
_TAG_BOX = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.6}
_SIZE_IN = 7.4, 7.0
_LOCK = threading.Lock()  # Matplotlib's settings are shared by all threads


def numbered_style(number: int) -> dict[str, Any]:
    return {"color": _COLOURS[number % len(_COLOURS)], "linestyle": _DASHES[number % len(_DASHES)], "linewidth": 1.5}


def dots_style(number: int) -> dict[str, Any]:
    return {"color": _COLOURS[number % len(_COLOURS)], "linestyle": "", "marker": "o", "markersize": 2.2}


@dataclass(frozen=True)
class Trace:
    x: Floats
    y: Floats
    style: dict[str, Any]
    label: str = ""  # in the legend
    tag: str = ""  # at the end of the line


@dataclass
class Panel:
    label: str
    traces: list[Trace] = field(default_factory=list)
    top: float | None = None
    bottom: float = 0
    spread: tuple[Floats, ...] = ()  # of the system curves: x, and the lowest and highest y


@dataclass
class Chart:
    """Panels over one axis, in the units shown. The first is the large one."""

    title: str
    x_label: str
    panels: list[Panel]
    x_range: tuple[float, float] | None = None
    band: tuple[float, float] | None = None


def short(name: str, most: int = 48) -> str:
    name = re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", name)
    return name if len(name) <= most else name[: most - 1] + "…"


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows it, with or without pyplot."""
        self.savefig(data := io.BytesIO(), format="png", dpi=110)
        return data.getvalue()


@contextmanager
def new_figure(size_in: tuple[float, float]) -> Iterator[Figure]:
    with _LOCK, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # it only measures the text
        yield _Figure(figsize=size_in, layout="constrained")


def svg_of(figure: Figure) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return data.getvalue().replace(b"'DejaVu Sans'", b"'DejaVu Sans', Verdana, sans-serif")


def add_legend(figure: Figure, entries: Sequence[tuple[Any, str]]) -> None:
    if entries:
        handles, labels = zip(*entries)
        columns = int(figure.get_figwidth() * 14.5 // (max(map(len, labels)) + 7)) or 1
        rows = -(-len(labels) // columns)
        texts = [
            f"\u200b{label}" if label.startswith("_") else label for label in labels
        ]  # or the legend would hide it
        figure.legend(
            handles, texts, loc="outside lower center", ncols=-(-len(labels) // rows), handlelength=3, columnspacing=1.4
        )


def draw(chart: Chart, size_in: tuple[float, float] = _SIZE_IN) -> bytes:
    with new_figure(size_in) as figure:
        _plot(chart, figure)
        return svg_of(figure)


def figure_of(chart: Chart) -> Figure:
    with new_figure(_SIZE_IN) as figure:
        _plot(chart, figure)
        figure.draw_without_rendering()  # ticks take their style when they are first drawn
        return figure


def _plot(chart: Chart, figure: Figure) -> None:
    filled = [any(np.isfinite(trace.y).any() for trace in panel.traces) for panel in chart.panels]
    heights = [3 if len(filled) > 2 else 1, *(1 if has else 0.5 for has in filled[1:])]
    axes = figure.subplots(len(chart.panels), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    right = max(np.nanmax(trace.x, initial=0) for panel in chart.panels for trace in panel.traces)
    axes[0].set_xlim(chart.x_range or (0, 1.13 * right))
    legend: dict[str, Any] = {}
    for axis, panel, has_data in zip(axes, chart.panels, filled):
        axis.set_ylabel(panel.label)
        axis.grid(has_data)
        axis.set_axisbelow(True)
        if not has_data:
            axis.set_yticks([])
            axis.text(0.5, 0.5, "not published", transform=axis.transAxes, ha="center", va="center", color=GREY)
            continue
        for trace in panel.traces:
            (line,) = axis.plot(trace.x, trace.y, **trace.style)
            legend.setdefault(trace.label, line)
        if panel.spread:
            legend["Band of system curves"] = axis.fill_between(*panel.spread, color=ACCENT, alpha=0.1, linewidth=0)
        top = panel.top or 1.18 * max(np.nanmax(trace.y, initial=0) for trace in panel.traces) or 1
        axis.set_ylim(panel.bottom, top)
        axis.yaxis.set_major_locator(MaxNLocator(8 if axis is axes[0] else 4, steps=[1, 2, 2.5, 5, 10]))
        _tag_lines(axis, panel.traces, top)
        if chart.band:
            legend.setdefault("Preferred region", axis.axvspan(*chart.band, color="#e7edf2", linewidth=0, zorder=0))
    axes[-1].set_xlabel(chart.x_label)
    title = textwrap.fill(short(chart.title, 160), int(11 * figure.get_figwidth()) - 10)
    axes[0].set_title(title, loc="left", fontweight="bold", fontsize=9)
    figure.align_ylabels()
    add_legend(figure, [(handle, label) for label, handle in legend.items() if label])


def _tag_lines(axis: Axes, traces: Sequence[Trace], top: float) -> None:
    """Write each tag at the end of its line, moved down where it would cover another."""
    ends = [
        (trace.y[known[-1]], trace.x[known[-1]], trace)
        for trace in traces
        if trace.tag and len(known := np.flatnonzero(np.isfinite(trace.y)))
    ]
    left, right = axis.get_xlim()
    placed: list[tuple[float, float]] = []
    for y, x, trace in sorted(ends, key=lambda end: -end[0]):
        y = max(y, 0.03 * top)
        for other_x, other_y in placed:
            if abs(x - other_x) < 0.11 * (right - left) and abs(other_y - y) < 0.05 * top:
                y = other_y - 0.05 * top
        placed.append((x, y))
        axis.annotate(trace.tag, (x, y), (3, 0), color=trace.style["color"], bbox=_TAG_BOX, **_TAG)


def image_bytes(svg: bytes, file_name: str) -> bytes:
    """Return the chart in the format that the file's name asks for."""
    if file_name.lower().endswith(".svg"):
        return svg
    if not file_name.lower().endswith(".png"):
        raise SelectorError(f"{file_name}: name a chart that ends in .svg or .png")
    warn_of_boxes(svg.decode())
    source = b'#set page(width: auto, height: auto, margin: 6pt)\n#image(bytes(sys.inputs.chart), format: "svg")'
    return typst.compile(source, format="png", ppi=170, font_paths=fonts(), sys_inputs={"chart": svg.decode()})
