"""Efficiency from numbered marks on the head curves, or contours across them. A mark is a short contour."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.importing.charts.heads import Plot
from selector.importing.charts.labels import Label
from selector.importing.formats.drawings import Stroke

_SCATTER = 2  # points of efficiency, about a smooth curve
_MARK = 25  # page units; a longer line is a contour
_LEAST = 4  # marks, of which any three would lie on one


def marked_efficiency(
    heads: Sequence[Plot], lines: Sequence[Stroke], labels: Sequence[Label]
) -> Iterator[tuple[Plot, Floats, str]]:
    """Yield each head curve that has marks, their rows of x, y and percent, and why they are left out, if so."""
    others = [line for line in lines if not any(_runs_along(line, head.line) for head in heads)]
    crossings = {line: found for line in others if (found := [(h, x) for h in heads for x in _crossings(line, h.line)])}
    for straight in [own for line, own in crossings.items() if _of_constant_power(line)]:
        crossings = {
            line: own
            for line, own in crossings.items()
            if own is not straight and (line.length > _MARK or not _same_place(own, straight))
        }
    values = _numbered(crossings, labels)
    if sum(line.length < _MARK for line in values) > 0.6 * len(values):  # a chart has marks or contours, not both
        values = _numbered({line: own for line, own in crossings.items() if line.length < _MARK}, labels)
    for head in heads:
        marks = [
            (x, min(own)) for line, own in values.items() if len(own) == 1 for h, x in crossings[line] if h is head
        ]
        if len(marks) > 1:
            smooth = _smooth(head, table := np.array(sorted(marks)))
            x, percent = (smooth if len(smooth) else table).T
            doubt = "" if len(smooth) else "its marks are too few, or lie on no smooth curve"
            yield head, np.column_stack([x, np.interp(x, *head.line.points.T), percent]), doubt


def _numbered(crossings: dict[Stroke, list[tuple[Plot, float]]], labels: Sequence[Label]) -> dict[Stroke, set[float]]:
    """Give each number to the line that is clearly nearest."""
    values: dict[Stroke, set[float]] = {}
    for label in (each for each in labels if each.kind in ("", "number") and 10 <= each.value <= 94 and crossings):
        away = sorted(((_distance(label, line), at, line) for at, line in enumerate(crossings)))
        rivals = [far for far, _, line in away[1:4] if not _same_place(crossings[line], crossings[away[0][2]])]
        if away[0][0] < 1.1 and (not rivals or rivals[0] > 1.25 * away[0][0] + 0.12):
            values.setdefault(away[0][2], set()).add(label.value)
    return values


def _distance(label: Label, line: Stroke) -> float:
    """In font sizes. A label stands at an end of its line or on it, and seldom beside it."""
    away = label.word.box.distances(line.points) / label.word.size
    centre = np.hypot(*(line.points - [label.word.box.x, label.word.box.y]).T) / label.word.size
    return float(min(away[[0, -1]].min(), centre.min(), away.min() + 0.6))


def _same_place(these: list[tuple[Plot, float]], those: list[tuple[Plot, float]]) -> bool:
    return any(a is b and abs(x - other) < 3 for a, x in these for b, other in those)


def _runs_along(line: Stroke, head: Stroke) -> bool:
    return line.length > 15 and bool((np.abs(head.y_at(line.points[:, 0]) - line.points[:, 1]) < 1.5).mean() > 0.7)


def _crossings(line: Stroke, head: Stroke) -> Iterator[float]:
    """A contour that ends on the curve counts too."""
    x, y = line.points.T
    apart = y - head.y_at(x)
    found = [
        float(x[at] + (x[at + 1] - x[at]) * apart[at] / (apart[at] - apart[at + 1]))
        for at in np.flatnonzero(apart[:-1] * apart[1:] < 0)
    ]
    found += x[apart == 0].tolist() + [float(x[end]) for end in (0, -1) if abs(apart[end]) < 1 + head.width]
    yield from (each for at, each in enumerate(found) if all(abs(each - other) > 8 for other in found[:at]))


def _smooth(head: Plot, marks: Floats) -> Floats:
    """Leave out the marks that stray from η = aQ + bQ² + cQ³ (+ dQ⁴), or all if many do. That curve fills wide gaps."""
    marks = marks[np.diff(marks[:, 0], prepend=-np.inf) > 2]
    least = max(_LEAST, 0.7 * len(marks))

    def terms(x: Floats) -> Floats:
        flow = head.flow.si(x) / head.flow_m3s[-1]
        return np.vander(flow, 5 if len(marks) > 7 else 4)[:, :-1]

    while len(marks) >= least:
        fit = np.linalg.lstsq(terms(marks[:, 0]), marks[:, 1])[0]
        error = np.abs(terms(marks[:, 0]) @ fit - marks[:, 1])
        if error.max() < (_SCATTER if len(marks) > 5 else _SCATTER / 3):
            middles = (marks[1:] + marks[:-1]) / 2
            smooth = terms(middles[:, 0]) @ fit
            filled = np.vstack([marks, np.column_stack([middles[:, 0], smooth.round(1)])[smooth - middles[:, 1] > 1]])
            one_peak = not re.search(
                "-.*[+]", "".join("+" if step > 0 else "-" for step in np.diff(marks[:, 1]) if step)
            )
            slows = (np.diff(marks[:, 1] / head.flow.si(marks[:, 0])) < 0).all()
            sound = one_peak and slows and 30 <= filled[:, 1].max() < marks[:, 1].max() + 4
            return filled[filled[:, 0].argsort()] if sound else marks[:0]
        marks = np.delete(marks, error.argmax(), axis=0)
    return marks[:0]


def _of_constant_power(line: Stroke) -> bool:
    """Such lines are straight, and fall less steeply than a contour."""
    across, down = line.points[-1] - line.points[0]
    return bool(line.length > 40 and line.bow < 0.012 * line.length and 0.15 * across < down < 1.7 * across)
