"""Drawing with Matplotlib: the figures that Python users get, and those that are no panels of lines."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import typst
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from selector.errors import SelectorError
from selector.reports.charts.chart import BAND, BAND_COLOUR, GREY, SIZE_IN, Chart, short
from selector.reports.charts.fonts import fonts, warn_of_boxes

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
_LOCK = threading.Lock()  # Matplotlib's settings are shared by all threads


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


def figure_of(chart: Chart) -> Figure:
    with new_figure(SIZE_IN) as figure:
        _plot(chart, figure)
        figure.draw_without_rendering()  # ticks take their style when they are first drawn
        return figure


def _plot(chart: Chart, figure: Figure) -> None:
    axes = figure.subplots(len(chart.panels), sharex=True, height_ratios=chart.heights, squeeze=False)[:, 0]
    axes[0].set_xlim(chart.x_limits)
    legend: dict[str, Any] = {}
    for axis, panel in zip(axes, chart.panels):
        axis.set_ylabel(panel.label)
        axis.grid(panel.filled)
        axis.set_axisbelow(True)
        if not panel.filled:
            axis.set_yticks([])
            axis.text(0.5, 0.5, "not published", transform=axis.transAxes, ha="center", va="center", color=GREY)
            continue
        for trace in panel.traces:
            legend.setdefault(trace.label, *axis.plot(trace.x, trace.y, **trace.style))
        for each in panel.shades:
            legend[each.label] = axis.fill_between(
                each.x, each.low, each.high, color=each.colour, alpha=each.opacity, linewidth=0
            )
        axis.set_ylim(panel.y_limits)
        axis.yaxis.set_major_locator(MaxNLocator(8 if axis is axes[0] else 4, steps=[1, 2, 2.5, 5, 10]))
        for x, y, trace in panel.tags(chart.x_limits, (0.015, 0.05 if axis is axes[0] else 0.15)):
            axis.annotate(trace.tag, (x, y), (3, 0), color=trace.style["color"], bbox=_TAG_BOX, **_TAG)
        if chart.band:
            legend.setdefault(BAND, axis.axvspan(*chart.band, color=BAND_COLOUR, linewidth=0, zorder=0))
    axes[-1].set_xlabel(chart.x_label)
    title = textwrap.fill(short(chart.title, 160), int(11 * figure.get_figwidth()) - 10)
    axes[0].set_title(title, loc="left", fontweight="bold", fontsize=9)
    figure.align_ylabels()
    add_legend(figure, [(handle, label) for label, handle in legend.items() if label])


def image_bytes(svg: bytes, file_name: str) -> bytes:
    """Return the chart in the format that the file's name asks for."""
    if file_name.lower().endswith(".svg"):
        return svg
    if not file_name.lower().endswith(".png"):
        raise SelectorError(f"{file_name}: name a chart that ends in .svg or .png")
    warn_of_boxes(svg.decode())
    source = b'#set page(width: auto, height: auto, margin: 6pt)\n#image(bytes(sys.inputs.chart), format: "svg")'
    return typst.compile(source, format="png", ppi=170, font_paths=fonts(), sys_inputs={"chart": svg.decode()})
