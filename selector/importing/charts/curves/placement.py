"""Which label belongs to which line: one assignment for them all, in which they are placed alike."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from selector.hydraulics.arrays import Floats
from selector.importing.charts import tolerances as tol
from selector.importing.formats.drawings import Box, Stroke, Word


def _gaps(word: Word, line: Stroke) -> Floats:
    """Return how far the line runs below the middle of the text, square to the line, at places along the text."""
    box = word.box
    x = np.linspace(box.left, box.right, 9)
    drop = line.y_at(x) - (box.y + word.slant * (x - box.x))
    slope = np.nan_to_num((line.y_at(x + 1) - line.y_at(x - 1)) / 2)
    return np.asarray((drop / np.hypot(1, slope))[np.isfinite(drop)])


def _half_height(word: Word) -> float:
    return 0.4 * word.size if word.slant else word.box.height / 2


def _clear_by(word: Word, line: Stroke, side: int) -> float:
    """Return the gap to a line that passes under the text or to its left; with `side` -1, over it or right of it."""
    gaps, half = side * _gaps(word, line), _half_height(word)
    found = [abs(gaps.min() - half)] if len(gaps) > 2 and np.median(gaps) > half / 2 else []
    x, y = line.points.T
    level = x[np.abs(y - word.box.y) < 0.25 * word.size]
    if len(level) and not word.slant and np.ptp(level) < word.size:  # the line is steep there
        gap = word.box.left - level.mean() if side > 0 else level.mean() - word.box.right
        found += [max(gap - 0.3 * word.size, 0)] if gap > -0.3 * word.size else []
    return float(min(found, default=math.inf))


def above(word: Word, line: Stroke) -> float:
    return _clear_by(word, line, 1)


def below(word: Word, line: Stroke) -> float:
    return _clear_by(word, line, -1)


def on_it(word: Word, line: Stroke) -> float:
    gaps = _gaps(word, line)
    return 2 * float(abs(np.median(gaps))) if len(gaps) > 6 else math.inf


def _from_point(word: Word, point: Floats) -> float:
    """Of two points that touch a label, the one at the height of its middle is nearer."""
    off_middle = min(abs(point[1] - word.box.y), word.box.height)
    return float(word.box.distances(point[np.newaxis])[0] + 0.4 * off_middle)


def at_end(word: Word, line: Stroke) -> float:
    return _from_point(word, line.points[-1])


def at_start(word: Word, line: Stroke) -> float:
    return _from_point(word, line.points[0])


# Each gives how far a label is from where it would stand, if it were placed in that way.
PLACEMENTS: tuple[Callable[[Word, Stroke], float], ...] = (at_end, at_start, above, below, on_it)


@dataclass(frozen=True)
class Assignment:
    pairs: dict[int, int]  # the label of each line that has one
    sure: dict[int, int]  # those that no other assignment comes near to changing
    costs: Floats  # for each label and line, in font sizes, in the placement that fits best


def assign(labels: Sequence[Word], lines: Sequence[Stroke], others: Sequence[Stroke]) -> Assignment:
    """`others` are the strokes among which leaders and the samples of a legend are sought."""
    costs = _costs(labels, lines, others)
    solutions = [_solved(each) for each in costs]
    best = min(range(len(costs)), key=lambda at: solutions[at][0])
    total, pairs = solutions[best]
    sure = {}
    for line, label in pairs.items():
        rivals = [_best_without(each, label, line) for each, (own, _) in zip(costs, solutions) if own < total + 1]
        if min(rivals) > total + tol.LABEL_MARGIN:
            sure[line] = label
    return Assignment(pairs, sure, costs[best])


def _solved(costs: Floats) -> tuple[float, dict[int, int]]:
    """Return the least sum of costs, and its pairs. A line with no label costs more than the furthest label does."""
    gains = np.where(costs < tol.LABEL_REACH, costs - tol.NO_LABEL, 0)
    rows, columns = linear_sum_assignment(gains)
    pairs = {line: label for label, line in zip(rows.tolist(), columns.tolist()) if gains[label, line] < 0}
    return float(gains[rows, columns].sum()), pairs


def _best_without(costs: Floats, label: int, line: int) -> float:
    costs = costs.copy()
    costs[label, line] = np.inf
    return _solved(costs)[0]


def _costs(labels: Sequence[Word], lines: Sequence[Stroke], others: Sequence[Stroke]) -> Floats:
    """Return the cost for each placement, label and line. A label may be placed unlike the rest, at a price."""
    costs = np.full((len(PLACEMENTS), len(labels), len(lines)), np.inf)
    pointers = Pointers(lines, others)
    for row, word in enumerate(labels):
        for column, line in enumerate(lines):
            if line.box.gap(word.box) < tol.LABEL_REACH * word.size:
                own = np.array([placement(word, line) for placement in PLACEMENTS]) / word.size
                costs[:, row, column] = np.minimum(own, own.min() + tol.PLACED_UNLIKE)
        pointed = pointers.lines_of(word, costs[:, row].min(initial=np.inf))
        if pointed is not None:
            costs[:, row] += tol.AGAINST_ITS_LEADER if pointed else np.inf
            costs[:, row, pointed] = 0
    return costs


class Pointers:
    """The strokes that lead from a label to its line, or show in a legend how that is drawn."""

    def __init__(self, lines: Sequence[Stroke], others: Sequence[Stroke]) -> None:
        self.lines = lines
        self.strokes = [each for each in others if each not in lines and each.length < tol.LONGEST_LEADER]
        self.ends = np.array([each.points[[0, -1]] for each in self.strokes]).reshape(-1, 2)

    def lines_of(self, word: Word, nearest: float) -> list[int] | None:
        """Return the lines that it is pointed to; None if nothing points. `nearest` is its cost by placement."""
        samples = self._samples_beside(word)
        alike = sorted({at for sample in samples for at in self._drawn_like(sample)})
        if len(alike) == 1 and len(self.lines) > 1:
            return alike
        led = (self._led_to(self.strokes[at // 2], at % 2, word) for at in self._ends_near(word))
        target = next((at for at in led if at is not None), None)
        if target is not None and nearest > tol.TOUCHES_ITS_LINE:
            return [target]
        is_coloured_legend = bool(alike) and max(samples[0].colour) > 0.4 and nearest > 1
        return [] if is_coloured_legend else None

    def legend(self, words: Sequence[Word]) -> dict[Word, list[int]]:
        """Return the lines that look most like the sample beside each word, for the words that have one."""
        samples = {word: own[0] for word in words if (own := self._samples_beside(word))}
        kinds: dict[Word, list[int]] = {}
        for at, line in enumerate(self.lines if samples else ()):
            unlike = {word: _unlikeness(sample, line) for word, sample in samples.items()}
            kinds.setdefault(min(unlike, key=unlike.__getitem__), []).append(at)
        return kinds

    def _ends_near(self, word: Word) -> list[int]:
        """Return the ends that are near it, the nearest first. Stroke n has the ends 2n and 2n + 1."""
        away = word.box.distances(self.ends)
        return sorted(np.flatnonzero(away < tol.LEADER_GAP * word.size).tolist(), key=away.item)

    def _samples_beside(self, word: Word) -> list[Stroke]:
        near = (self.strokes[at // 2] for at in self._ends_near(word))
        return [stroke for stroke in near if self._is_sample(stroke, word)]

    def _is_sample(self, stroke: Stroke, word: Word) -> bool:
        box, size = stroke.box, word.size
        is_beside = box.height < 0.05 * size and abs(box.y - word.box.y) < 0.4 * size and box.right < word.box.left + 1
        if not (is_beside and 0.8 * size < box.width < 7 * size):
            return False
        ends = np.array([box.left + 1, box.right - 1])
        return not any((np.abs(line.y_at(ends) - box.y) < tol.ON_LINE).all() for line in self.lines)

    def _drawn_like(self, sample: Stroke) -> list[int]:
        gaps = [sample.colour_gap(line) + (sample.dashes != line.dashes) for line in self.lines]
        return [at for at, gap in enumerate(gaps) if gap < min(tol.SAME_COLOUR, min(gaps) + 0.08)]

    def _led_to(self, stroke: Stroke, near_end: int, word: Word) -> int | None:
        """Return the line at which a leader from a label ends. It is straight, but may start as an underline."""
        points, size = stroke.points[::-1] if near_end else stroke.points, word.size
        clear = word.box.distances(points) > 0.3 * size
        if not self.lines or not clear[-1] or stroke.length < 0.5 * size:
            return None
        shaft = Stroke(points[max(clear.argmax() - 1, 0) :], 0, ())
        step = shaft.points[-1] - shaft.points[0]
        if shaft.bow > 0.15 * size or np.abs(step).min() < 0.05 or not _aims_at(shaft.points[0], step, word.box, size):
            return None
        from_start, from_tip = (
            np.array([np.hypot(*(line.points - end).T).min() for line in self.lines]) for end in points[[0, -1]]
        )
        is_a_contour = from_start.min() < tol.ON_LINE and from_start.argmin() != from_tip.argmin()
        return int(from_tip.argmin()) if from_tip.min() < tol.LEADER_TIP * size and not is_a_contour else None


def _unlikeness(sample: Stroke, line: Stroke) -> float:
    weights = abs(math.log((sample.width + 0.01) / (line.width + 0.01)))
    return sample.colour_gap(line) + (bool(sample.dashes) != bool(line.dashes)) + weights


def _aims_at(start: Floats, step: Floats, box: Box, size: float) -> bool:
    backwards = start - step / np.hypot(*step) * np.linspace(0, 2 * size, 9)[:, np.newaxis]
    return bool(box.distances(backwards).min() < 0.5 * size)
