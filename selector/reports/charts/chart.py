"""A chart as data: panels of lines and points, in the units shown. Its styles are named as Matplotlib names them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from selector.hydraulics.arrays import Floats

INK, GREY, ACCENT = "#17425f", "#6b7785", "#b4500f"
GREEN, RED = "#2e7d4f", "#b3261e"
BAND, BAND_COLOUR = "Preferred region", "#edf2f6"
SIZE_IN = 7.4, 7.0
_COLOURS = (INK, "#c2185b", GREEN, "#7a3e9d", "#0b84c6", "#8c6d1f", "#00897b", "#111111")  # none is the system's
_DASHES = ("-", (0, (6, 2)), (0, (4, 1.5, 1, 1.5)), (0, (1.2, 1.4)), (0, (9, 2, 1, 2, 1, 2)))
_DOT = {"color": INK, "marker": "o", "markersize": 5.5, "linestyle": "", "zorder": 5}
STYLES: dict[str, dict[str, Any]] = {
    "chosen": {"color": INK, "linewidth": 2},
    "limit": {"color": GREY, "linewidth": 0.9},
    "single": {"color": INK, "linewidth": 1, "linestyle": _DASHES[2]},
    "water": {"color": "#0b84c6", "linewidth": 1, "linestyle": _DASHES[3]},
    "contour": {"color": GREEN, "linewidth": 0.5},
    "best": _DOT | {"color": GREEN, "marker": "D", "markersize": 5, "markerfacecolor": "white", "zorder": 4},
    "minimum": {"color": RED, "linewidth": 0.9, "linestyle": _DASHES[2]},
    "available": {"color": "#7a3e9d", "linewidth": 1.1, "linestyle": _DASHES[1]},
    "input": {"linewidth": 1.2, "linestyle": _DASHES[4]},
    "system": {"color": ACCENT, "linewidth": 1.3, "linestyle": _DASHES[1]},
    "duty": {"color": "black", "marker": "+", "markersize": 16, "markeredgewidth": 1.1, "linestyle": "", "zorder": 4},
    "point": _DOT | {"markeredgecolor": "white", "markersize": 7.5, "zorder": 6},
    "unstable": _DOT | {"markerfacecolor": "white"},
    "faulty": _DOT | {"color": RED, "markerfacecolor": "none", "markersize": 11, "markeredgewidth": 1.6},
}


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
    read_as: str = ""  # its name in the read-out under the pointer


@dataclass(frozen=True)
class Shade:
    x: Floats
    low: Floats
    high: Floats
    label: str
    colour: str
    opacity: float


@dataclass
class Panel:
    label: str
    traces: list[Trace] = field(default_factory=list)
    top: float | None = None
    bottom: float = 0
    shades: list[Shade] = field(default_factory=list)

    @property
    def filled(self) -> bool:
        return any(np.isfinite(trace.y).any() for trace in self.traces)

    @property
    def highest(self) -> float:
        return float(max((np.fmax.reduce(trace.y, initial=0) for trace in self.traces), default=0))

    @property
    def y_limits(self) -> tuple[float, float]:
        return self.bottom, self.top or 1.18 * self.highest or 1

    def tags(self, x_limits: tuple[float, float], letter: tuple[float, float]) -> Iterator[tuple[float, float, Trace]]:
        """Place each tag at the end of its line, clear of the others. `letter` is one's size, as shares of the axes."""
        (left, right), (bottom, top) = x_limits, self.y_limits
        wide, high = letter[0] * (right - left), letter[1] * (top - bottom)
        placed: list[tuple[float, float, float]] = []
        for trace in sorted(
            (each for each in self.traces if each.tag), key=lambda each: each.style is STYLES["contour"]
        ):
            if not len(inside := np.flatnonzero((trace.y <= top) & (trace.x <= right))):
                continue
            width, end_x, end_y = wide * (len(trace.tag) + 1), trace.x[inside[-1]], trace.y[inside[-1]]
            x = min(end_x, right - width)
            lifted = x < end_x or trace.style is STYLES["contour"]  # off its own line
            for step in (0,) if trace.style is STYLES["contour"] else (0, -1, 1, -2, 2, -3, -4):
                y = min(max(end_y + high * (step + 0.6 * lifted), bottom + high / 2), top - high / 2)
                if not any(
                    x < end and start < x + width and abs(y - level) < 0.95 * high for start, end, level in placed
                ):
                    placed.append((x, x + width, y))
                    yield x, y, trace
                    break


@dataclass
class Chart:
    """Panels over one axis, in the units shown. The first is the large one."""

    title: str
    x_label: str
    panels: list[Panel]
    x_range: tuple[float, float] | None = None
    band: tuple[float, float] | None = None

    @property
    def x_limits(self) -> tuple[float, float]:
        ends = (np.fmax.reduce(trace.x, initial=0) for panel in self.panels for trace in panel.traces)
        return self.x_range or (0, 1.13 * float(max(ends, default=0)) or 1)

    @property
    def heights(self) -> list[float]:
        return [3 if len(self.panels) > 2 else 1, *(1 if panel.filled else 0.5 for panel in self.panels[1:])]


def short(name: str, most: int = 48) -> str:
    name = re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", name)
    return name if len(name) <= most else name[: most - 1] + "…"
