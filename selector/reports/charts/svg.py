"""A chart as SVG, for the page and the sheet alike. Matplotlib is too slow to follow a slider. Lengths are points."""

import json
import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.reports.charts.chart import (
    BAND,
    BAND_COLOUR,
    GREY,
    SIZE_IN,
    Chart,
    Panel,
    Trace,
    short,
)

_FONT, _LETTER, _LINE = 8, 4.7, 11.5  # its size, a letter's usual width, and the distance between lines
_LEFT, _RIGHT, _GAP, _UNDER = 50, 4, 9, 30
_READ_STEPS = 100
_MARKERS = {"s": "m-1 -1h2v2h-2z", "D": "m0 -1.3l1.3 1.3l-1.3 1.3l-1.3 -1.3z", "^": "m0 -1.3l1.3 2.3h-2.6z"}
_MARKERS |= {"v": "m0 1.3l1.3 -2.3h-2.6z", "+": "m-1 0h2m-1 -1v2", "o": "m-1 0a1 1 0 0 0 2 0a1 1 0 0 0 -2 0"}


@dataclass(frozen=True)
class _Frame:
    """A panel's place, and its scales within that."""

    top: float
    width: float
    height: float
    x_limits: tuple[float, float]
    y_limits: tuple[float, float]

    def x(self, value: Any) -> Any:
        return (value - self.x_limits[0]) / (self.x_limits[1] - self.x_limits[0]) * self.width

    def y(self, value: Any) -> Any:
        return (self.y_limits[1] - value) / (self.y_limits[1] - self.y_limits[0]) * self.height


def draw(chart: Chart, size_in: tuple[float, float] = SIZE_IN, *, read_out: bool = False) -> bytes:
    """With `read_out` it carries its figures, for the page's script."""
    width, height = 72 * size_in[0], 72 * size_in[1]
    title = textwrap.wrap(short(chart.title, 160), int((width - _LEFT) / 6.3))
    legend, legend_height = _legend(chart, width)
    top = 4.0 + 12 * len(title) + 3 * bool(title)
    room = height - top - _UNDER - legend_height - _GAP * (len(chart.panels) - 1)
    parts = [_text(_LEFT, 11 + 12 * at, line, 'font-size="9" font-weight="bold"') for at, line in enumerate(title)]
    frames = []
    for panel, share in zip(chart.panels, chart.heights):
        frames.append(
            _Frame(top, width - _LEFT - _RIGHT, room * share / sum(chart.heights), chart.x_limits, panel.y_limits)
        )
        parts += [f'<g transform="translate({_LEFT} {top:.1f})">', *_panel(panel, frames[-1], chart.band), "</g>"]
        top += frames[-1].height + _GAP
    last, middle = frames[-1], 'text-anchor="middle"'
    parts += [
        _text(_LEFT + last.x(at), top + 2, words, middle)
        for at, words in _ticks(chart.x_limits, last.width / 48)
        if last.x(at) < last.width - 8
    ]
    parts.append(_text(_LEFT + last.width / 2, top + 14, chart.x_label, middle))
    parts.append(f'<g transform="translate(0 {height - legend_height:.1f})">{legend}</g>')
    figures = f' data-read-out="{escape(json.dumps(_read_out(chart, frames)))}"' if read_out else ""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}pt" height="{height:g}pt" '
        f'viewBox="0 0 {width:g} {height:g}" font-family="\'DejaVu Sans\', Verdana, sans-serif" font-size="{_FONT}"'
        f'{figures}><rect width="100%" height="100%" fill="white"/>{"".join(parts)}</svg>'
    ).encode(errors="replace")


def _text(x: float, y: float, words: str, more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {more}>{escape(short(words, 200))}</text>'


def _ticks(limits: tuple[float, float], most: float) -> list[tuple[float, str]]:
    low, high = limits
    power = 10.0 ** math.floor(math.log10((high - low) / max(most, 2)))
    step = next(each * power for each in (1, 2, 2.5, 5, 10) if (high - low) / (each * power) <= max(most, 2) + 1e-9)
    return [(n * step, f"{n * step:.8g}") for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def _panel(panel: Panel, frame: _Frame, band: tuple[float, float] | None) -> Iterator[str]:
    size, lines = f'width="{frame.width:.1f}" height="{frame.height:.1f}"', panel.label.split("\n")
    for at, line in enumerate(lines):
        smaller = min(_FONT, _FONT * (frame.height + _GAP) / (_LETTER * len(line)))
        turned = f'transform="rotate(-90)" text-anchor="middle" font-size="{max(smaller, 6):.1f}"'
        yield _text(-frame.height / 2, 9 - _LEFT + 10 * at, line, turned)
    if panel.filled:
        ticks = _ticks(frame.y_limits, min(frame.height / 13, 9))
        yield from (_text(-4, frame.y(at) + 2.8, words, 'text-anchor="end"') for at, words in ticks)
        yield f"<svg {size}>"  # which clips what is in it
        if band:
            left, right = frame.x(np.array(band))
            yield f'<path d="M{left:.1f} 0H{right:.1f}V{frame.height:.1f}H{left:.1f}z" fill="{BAND_COLOUR}"/>'
        grid = [f"M0 {frame.y(at):.1f}h{frame.width:.1f}" for at, _ in ticks]
        grid += [f"M{frame.x(at):.1f} 0v{frame.height:.1f}" for at, _ in _ticks(frame.x_limits, frame.width / 48)]
        yield f'<path d="{"".join(grid)}" stroke="#d9dee3" stroke-width="0.5"/>'
        for shade in panel.shades:
            outline = _path(frame.x(np.append(shade.x, shade.x[::-1])), frame.y(np.append(shade.low, shade.high[::-1])))
            yield f'<path d="{outline}z" fill="{shade.colour}" fill-opacity="{shade.opacity}"/>'
        for trace in sorted(panel.traces, key=lambda each: each.style.get("zorder", 2)):
            yield _stroke(frame.x(trace.x), frame.y(trace.y), trace.style)
        yield "</svg>"
        yield from _tags(panel, frame)
    else:
        yield _text(frame.width / 2, frame.height / 2 + 3, "not published", f'text-anchor="middle" fill="{GREY}"')
    yield f'<rect {size} fill="none" stroke="{GREY}" stroke-width="0.6"/>'


def _tags(panel: Panel, frame: _Frame) -> Iterator[str]:
    for x, y, trace in panel.tags(frame.x_limits, (4.5 / frame.width, 8.5 / frame.height)):
        look = f'font-size="7" fill="{trace.style["color"]}" stroke="white" stroke-width="2" paint-order="stroke"'
        yield _text(frame.x(x) + 2.5, frame.y(y) + 2.5, trace.tag, look)


def _path(x: Floats, y: Floats) -> str:
    """An unknown point breaks the line."""
    known = np.isfinite(x + y)
    moves = np.where(np.append(False, known[:-1]), "L", "M")[known].tolist()
    x, y = (each[known].clip(-1e5, 1e5).tolist() for each in (x, y))
    return "".join([f"{move}{a:.1f} {b:.1f}" for move, a, b in zip(moves, x, y)])


def _stroke(x: Floats, y: Floats, style: dict[str, Any]) -> str:
    colour, thick, dashes, drawn = style["color"], style.get("linewidth", 1.5), style.get("linestyle", "-"), ""
    if dashes and (path := _path(x, y)):
        pattern = "" if dashes == "-" else f' stroke-dasharray="{" ".join(f"{thick * on:.1f}" for on in dashes[1])}"'
        drawn = (
            f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{thick}" stroke-linejoin="round"{pattern}/>'
        )
    if marker := style.get("marker"):
        radius, known = style["markersize"] / 2, np.isfinite(x + y)
        points = zip((x[known] / radius).tolist(), (y[known] / radius).tolist())
        path = "".join([f"M{a:.2f} {b:.2f}{_MARKERS[marker]}" for a, b in points])
        edge = f'stroke="{style.get("markeredgecolor", colour)}" '
        edge += f'stroke-width="{style.get("markeredgewidth", 1) / radius:.2f}"'
        fill = style.get("markerfacecolor", colour)
        drawn += f'<path transform="scale({radius})" d="{path}" fill="{fill}" {edge}/>' * bool(path)
    return drawn


def _legend(chart: Chart, width: float) -> tuple[str, float]:
    """Return it with its height."""
    samples: dict[str, str] = {}
    for panel in (each for each in chart.panels if each.filled):
        for trace in (each for each in panel.traces if each.label and each.label not in samples):
            x = np.array([10.0] if trace.style.get("linestyle") == "" else [0.0, 20.0])
            small = {"markersize": min(trace.style.get("markersize", 0), 9)}
            samples[trace.label] = _stroke(x, np.full(len(x), -3.0), trace.style | small)
    for shade in (shade for panel in chart.panels for shade in panel.shades):
        samples[shade.label] = f'<path d="M0 -7h20v8h-20z" fill="{shade.colour}" fill-opacity="{shade.opacity}"/>'
    if chart.band:
        samples[BAND] = f'<path d="M0 -7h20v8h-20z" fill="{BAND_COLOUR}"/>'
    column = min(max(map(len, samples), default=0) * 4.1 + 34, width)
    columns = int(width // column)
    entries = [
        f'<g transform="translate({at % columns * column + (width - min(columns, len(samples)) * column) / 2 + 4:.1f} '
        f'{8 + at // columns * _LINE})" font-size="7.5">{sample}{_text(24, 0, label)}</g>'
        for at, (label, sample) in enumerate(samples.items())
    ]
    return "".join(entries), math.ceil(len(samples) / columns) * _LINE + 2


def _read_out(chart: Chart, frames: list[_Frame]) -> dict[str, Any]:
    """Each named line at even steps of x: its figure in words, and its height on the page."""
    steps = np.linspace(*chart.x_limits, _READ_STEPS + 1)
    lines = [
        _line_out(trace, steps, frame, panel.label.rpartition("\n")[2])
        for panel, frame in zip(chart.panels, frames)
        for trace in panel.traces
        if trace.read_as and np.isfinite(trace.y).any()
    ]
    box = _LEFT, frames[0].top, frames[0].width, frames[-1].top + frames[-1].height - frames[0].top
    name, _, unit = chart.x_label.partition(", ")
    return {"box": box, "name": name, "unit": unit, "steps": _rounded(steps), "lines": lines}


def _line_out(trace: Trace, steps: Floats, frame: _Frame, unit: str) -> dict[str, Any]:
    order = trace.x.argsort(kind="stable")
    values = np.interp(steps, trace.x[order], trace.y[order], np.nan, np.nan)
    heights = np.where(values <= frame.y_limits[1], frame.top + frame.y(values), np.nan)
    own = {"name": trace.read_as, "unit": unit, "colour": trace.style["color"]}
    return own | {"values": _rounded(values), "heights": _rounded(heights)}


def _rounded(values: Floats) -> list[float | None]:
    return [float(f"{value:.4g}") if math.isfinite(value) else None for value in values.tolist()]
