"""Efficiency, NPSHr and power from numbered lines across the head curves. A mark on a curve is a short such line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.importing.charts import tolerances as tol
from selector.importing.charts.curves.heads import Plot
from selector.importing.charts.text.labels import MOTOR, NUMBER, Label
from selector.importing.formats.drawings import Stroke

Crossings = dict[Stroke, list[tuple[Plot, float]]]  # where each line meets the head curves, by x


@dataclass
class Marks:
    head: Plot
    quantity: str
    unit: str
    rows: Floats  # of x, the value, and 1 if it is filled in and not printed
    left_out: str = ""  # why


def _quantity_of(label: Label) -> tuple[str, str] | None:
    """Return the quantity and unit of a number that could stand on a line across the head curves."""
    if label.kind == MOTOR and label.unit:
        return "power", label.unit.symbol
    if label.unit and label.unit.kind == "length":
        return "npshr", label.unit.symbol
    is_percent = label.kind == NUMBER or label.unit is not None
    return ("efficiency", "%") if is_percent and 10 <= label.number <= tol.HIGHEST_EFFICIENCY else None


def _is_efficiency(label: Label) -> bool:
    return _quantity_of(label) == ("efficiency", "%")


def read_marks(
    heads: Sequence[Plot], lines: Sequence[Stroke], labels: Sequence[Label]
) -> tuple[list[Marks], dict[Stroke, Label], list[Stroke]]:
    """Return the marks of each head curve and quantity, the lines with their numbers, and those with none."""
    others = [line for line in lines if not any(_runs_along(line, head.line) for head in heads)]
    crossings = {line: [(head, x) for head in heads for x in _crossings(line, head.line)] for line in others}
    crossings = {line: own for line, own in crossings.items() if own}
    labels = [label for label in labels if _quantity_of(label)]
    numbered = _numbered(crossings, labels)
    short = {line: own for line, own in crossings.items() if line.length < tol.LONGEST_MARK}
    of_efficiency = [line for line, label in numbered.items() if _is_efficiency(label)]
    if sum(line in short for line in of_efficiency) > 0.6 * len(of_efficiency):  # it has marks, and so no contours
        numbered = {line: label for line, label in numbered.items() if line not in of_efficiency}
        numbered |= _numbered(short, [each for each in labels if _is_efficiency(each)])
    loose = [label for label in labels if label not in numbered.values()]
    found = []
    for quantity, unit in dict.fromkeys(filter(None, map(_quantity_of, numbered.values()))):
        own = {line: label for line, label in numbered.items() if _quantity_of(label) == (quantity, unit)}
        for head in heads:
            rows = sorted((x, own[line].number) for line in own for each, x in crossings[line] if each is head)
            if quantity == "efficiency" and rows:
                rows = sorted(rows + _best_point(head, heads, rows, loose))
            if len(rows) > 1:
                found.append(_checked(head, quantity, unit, np.array(rows)))
    return found, numbered, [line for line in crossings if line not in numbered and line not in short]


def _numbered(crossings: Crossings, labels: Sequence[Label]) -> dict[Stroke, Label]:
    """Give each number to the line that is clearly nearest. A line that gets two values keeps the much nearer one."""
    claims: dict[Stroke, list[tuple[float, Label]]] = {}
    for label in labels:
        reach = tol.NUMBER_REACH * label.word.size
        lines = [line for line in crossings if line.box.gap(label.word.box) < 2 * reach]
        if _is_efficiency(label):
            lines = [line for line in lines if not _of_constant_power(line)]
        away = {line: _distance(label, line) for line in lines}
        if min(away.values(), default=np.inf) > tol.NUMBER_REACH:
            continue
        nearest, *rest = sorted(lines, key=away.__getitem__)
        rivals = [away[line] for line in rest if not _same_place(crossings[line], crossings[nearest])]
        if not rivals or rivals[0] > 1.25 * away[nearest] + 0.1:
            claims.setdefault(nearest, []).append((away[nearest], label))
    numbered = {}
    for line, own in claims.items():
        (cost, label), *others = sorted(own, key=lambda claim: claim[0])
        if all(other.number == label.number or further > cost + 0.5 for further, other in others):
            numbered[line] = label
    return numbered


def _distance(label: Label, line: Stroke) -> float:
    """In font sizes. A label stands at an end of its line or on it, and seldom beside it."""
    box, size = label.word.box, label.word.size
    edge = box.distances(line.points) / size
    centre = np.hypot(*(line.points - [box.x, box.y]).T) / size
    at_an_end = (edge + 0.15 * centre)[[0, -1]].min()
    return float(min(at_an_end, centre.min() + 0.1, edge.min() + 0.7))


def _same_place(these: list[tuple[Plot, float]], those: list[tuple[Plot, float]]) -> bool:
    return any(a is b and abs(x - other) < 2 * tol.ON_LINE for a, x in these for b, other in those)


def _runs_along(line: Stroke, head: Stroke) -> bool:
    on_it = np.abs(head.y_at(line.points[:, 0]) - line.points[:, 1]) < tol.ON_LINE
    return line.length > tol.LONGEST_MARK / 2 and bool(on_it.mean() > 0.7)


def _crossings(line: Stroke, head: Stroke) -> Iterator[float]:
    """A contour that ends on the curve, or just short of it, counts too."""
    if line.box.gap(head.box) > tol.CONTOUR_SHORT:
        return
    x, y = line.points.T
    apart = y - np.interp(x, *head.points.T)
    apart[(x < head.box.left - tol.ON_LINE) | (x > head.box.right + tol.ON_LINE)] = np.nan
    through = np.flatnonzero(apart[:-1] * apart[1:] < 0)
    found = (x[through] + np.diff(x)[through] * apart[through] / (apart[through] - apart[through + 1])).tolist()
    found += x[apart == 0].tolist()
    found += [float(x[end]) for end in (0, -1) if abs(apart[end]) < tol.CONTOUR_SHORT + head.width / 2]
    for at, each in enumerate(found):
        if all(abs(each - other) > tol.SAME_CROSSING for other in found[:at]):
            yield min(max(each, head.box.left), head.box.right)


def _of_constant_power(line: Stroke) -> bool:
    """Such lines are long and straight, and fall less steeply than a contour."""
    across, down = line.points[-1] - line.points[0]
    return bool(
        line.length > 3 * tol.LONGEST_MARK and line.bow < 0.012 * line.length and 0.15 * across < down < 1.4 * across
    )


def _best_point(
    head: Plot, heads: Sequence[Plot], rows: list[tuple[float, float]], loose: Sequence[Label]
) -> list[tuple[float, float]]:
    """A number on no line, beside the curve and a little above all of its marks, is its best efficiency."""
    highest = max(value for _, value in rows)
    found = []
    for label in (each for each in loose if _is_efficiency(each)):
        middle = [label.word.box.x, label.word.box.y]
        away = {each: np.hypot(*(each.line.points - middle).T) / label.word.size for each in heads}
        is_nearest = min(heads, key=lambda each: away[each].min()) is head
        if is_nearest and away[head].min() < 2 * tol.NUMBER_REACH and highest < label.number <= highest + tol.PEAK_RISE:
            found.append((float(head.line.points[away[head].argmin(), 0]), label.number))
    return found if len(found) == 1 else []


def _checked(head: Plot, quantity: str, unit: str, rows: Floats) -> Marks:
    rows = rows[np.diff(rows[:, 0], prepend=-np.inf) > tol.ON_LINE]
    printed = np.column_stack([rows, np.zeros(len(rows))])
    if quantity != "efficiency":
        rises = len(rows) > 1 and (np.diff(rows[:, 1]) > 0).all()
        return Marks(head, quantity, unit, printed, "" if rises else "its values do not rise with the flow")
    smooth = _on_a_smooth_curve(head, rows)
    if smooth is None:
        return Marks(head, quantity, unit, printed, "its marks are too few, or lie on no smooth curve")
    return Marks(head, quantity, unit, smooth)


def _on_a_smooth_curve(head: Plot, marks: Floats) -> Floats | None:
    """Leave out the marks that stray from η = aQ + bQ² + cQ³ (+ dQ⁴), or all if many do. That curve fills wide gaps."""
    fewest = max(tol.FEWEST_MARKS, 0.7 * len(marks))

    def terms(x: Floats) -> Floats:
        flow = head.flow.si(x) / head.flow_m3s[-1]
        return np.vander(flow, 5 if len(marks) > 7 else 4)[:, :-1]

    while len(marks) >= fewest:
        fit = np.linalg.lstsq(terms(marks[:, 0]), marks[:, 1])[0]
        error = np.abs(terms(marks[:, 0]) @ fit - marks[:, 1])
        if error.max() < (tol.MARK_SCATTER if len(marks) > 5 else tol.MARK_SCATTER / 2):
            x, between = ((marks[1:] + marks[:-1]) / 2).T
            smooth = (terms(x) @ fit).round(1)
            filled = np.column_stack([x, smooth, np.ones(len(x))])[smooth > between + 1]
            rows = np.vstack([np.column_stack([marks, np.zeros(len(marks))]), filled])
            return rows[rows[:, 0].argsort()] if _is_like_an_efficiency(head, marks, rows[:, 1].max()) else None
        marks = np.delete(marks, error.argmax(), axis=0)
    return None


def _is_like_an_efficiency(head: Plot, marks: Floats, peak: float) -> bool:
    """It rises ever more slowly to one peak, which is little above the highest mark."""
    x, percent = marks.T
    steps, top = np.diff(percent), percent.argmax()
    has_one_peak = (steps[:top] >= 0).all() and (steps[top:] <= 0).all()
    pitch = percent / head.flow.si(x)
    slows = (pitch[1:] < 1.03 * pitch[:-1]).all()
    return bool(has_one_peak and slows and 25 <= peak < percent.max() + tol.PEAK_RISE)
