"""The scales of a page: rows and columns of numbers that lie in proportion, set exactly on their ticks."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.importing.formats.drawings import Box, Stroke, Word
from selector.text.units import Unit

_MOST_NUMBERS = 2500


@dataclass(frozen=True, eq=False)
class Scale:
    """Positions are x on a level scale, and y on an upright one."""

    level: bool
    log: bool
    slope: float  # of the value, or of its logarithm, against position
    offset: float
    words: list[Word]  # in order of position
    printed: tuple[float, float]  # its first and last numbers
    start: float = 0
    end: float = 0
    line: float | None = None  # where its axis is drawn, in the other direction
    quantity: str = ""
    unit: Unit | None = None
    named: bool = False  # its title names the quantity, and not only a unit

    def values(self, position: Floats) -> Floats:
        linear = self.offset + self.slope * position
        return 10 ** linear.clip(-12, 12) if self.log else linear

    def si(self, position: Floats) -> Floats:
        assert self.unit
        return self.values(position) * self.unit.for_liquid("flow" if self.level else "head").factor

    @property
    def size(self) -> float:
        return float(np.median([word.size for word in self.words]))

    @property
    def span(self) -> float:
        return self.end - self.start

    @property
    def band(self) -> Box:
        """Where its numbers stand, over its whole length."""
        box = Box.around(word.box for word in self.words)
        return (
            box._replace(left=self.start, right=self.end)
            if self.level
            else box._replace(top=self.start, bottom=self.end)
        )

    def overlap(self, other: "Scale") -> float:
        return (min(self.end, other.end) - max(self.start, other.start)) / min(self.span, other.span)


def number_in(text: str) -> float | None:
    """Read a number as a chart prints it. A tick beside it may have been read as a dash.

    >>> number_in("1,500"), number_in("2,5"), number_in("40-"), number_in("0404")
    (1500.0, 2.5, 40.0, None)
    """
    text = text.strip("-–—_·'|[]+十 %").rstrip(".,")
    if re.fullmatch(r"[1-9]\d{0,2}[ .,']\d{3}", text):
        return float(re.sub(r"\D", "", text))
    return (
        float(text.replace(",", ".")) if re.fullmatch(r"(?:0|[1-9]\d{0,5})?(?:[.,]\d{1,4})?", text) and text else None
    )


def rules_of(strokes: Sequence[Stroke], level: bool) -> Floats:
    """Return the straight pieces that are level, or upright, as rows of position, start and end."""
    few = [each.points for each in strokes if len(each.points) < 40]
    pieces = np.vstack([np.empty((0, 4)), *(np.hstack([points[:-1], points[1:]]) for points in few)])
    along, across = (pieces[:, 0::2], pieces[:, 1::2])[:: 1 if level else -1]
    straight = (np.ptp(across, axis=1) < 0.002 * np.ptp(along, axis=1) + 0.02) & (np.ptp(along, axis=1) > 0.5)
    return np.column_stack([across.mean(axis=1), np.sort(along, axis=1)]).compress(straight, axis=0)


def find_scales(phrases: Sequence[Word], strokes: Sequence[Stroke]) -> list[Scale]:
    numbers = {word: value for word in phrases if (value := number_in(word.text)) is not None}
    numbers = dict(list(numbers.items())[:_MOST_NUMBERS])
    rules = {level: rules_of(strokes, level) for level in (True, False)}
    found = []
    for level in (True, False):
        rows = _aligned(list(numbers), level)
        tried = [(run, row) for row in rows for run in _runs(row, numbers, level, rules[level])]
        taken: set[Word] = set()
        for scale, row in sorted(tried, key=lambda each: (-len(each[0].words), each[0].log)):
            if taken.isdisjoint(scale.words):
                taken.update(scale.words)
                found.append(_with_extent(_on_ticks(scale, numbers, rules[not level]), row, rules[level]))
    return found


def _position(word: Word, level: bool) -> float:
    return word.box.x if level else word.box.y


def _aligned(words: list[Word], level: bool) -> Iterator[list[Word]]:
    """Yield the rows, or the columns by their left edges, centres or right edges."""
    for edge in ("y",) if level else ("right", "x", "left"):
        rows: list[list[Word]] = []
        for word in sorted(words, key=lambda word: getattr(word.box, edge)):
            if not rows or getattr(word.box, edge) - getattr(rows[-1][-1].box, edge) > 0.35 * word.size:
                rows.append([])
            rows[-1].append(word)
        yield from (sorted(row, key=lambda word: _position(word, level)) for row in rows if len(row) > 2)


def _runs(row: list[Word], numbers: dict[Word, float], level: bool, rules: Floats) -> Iterator[Scale]:
    """From each two neighbours go on while the numbers fit. They grow to the right, or upwards."""
    at = [_position(word, level) for word in row]
    for log in (False, True):
        values = [(math.log10(numbers[word]) if numbers[word] else math.nan) if log else numbers[word] for word in row]
        done: set[tuple[int, int]] = set()
        for first, second in ((i, i + step) for step in (1, 2) for i in range(len(row) - step)):
            rises = (values[second] - values[first]) * (1 if level else -1) > 0
            if not rises or at[second] - at[first] < 0.8 * row[first].size or (first, second) in done:
                continue
            run = [first, second]
            for index in range(second + 1, len(row)):
                if index - run[-1] > 3:
                    break
                pitch = (at[run[-1]] - at[first]) / (values[run[-1]] - values[first])
                step = (values[index] - values[run[-1]]) * pitch
                fits = abs(at[run[-1]] + step - at[index]) < min(0.4 * row[index].size + 0.02 * step, 0.3 * step)
                if fits and step < 4.2 * max(at[j] - at[i] for i, j in pairwise(run)):
                    run.append(index)
            run = _along_one_axis(run, row, level, rules) if len(run) > 2 else run
            if len(run) > 2 + log:
                done.update(pairwise(run))
                slope, offset = np.polyfit([at[i] for i in run], [values[i] for i in run], 1).tolist()
                yield Scale(
                    level, log, slope, offset, [row[i] for i in run], (numbers[row[run[0]]], numbers[row[run[-1]]])
                )


def _along_one_axis(run: list[int], row: list[Word], level: bool, rules: Floats) -> list[int]:
    """A number of the next panel may fit by chance. It is out of step, and past the end of the axis."""
    at, size = np.array([_position(row[index], level) for index in run]), row[run[0]].size
    rules = rules[_beside(rules, [row[index] for index in run], level) < 3 * size]
    on = (rules[:, 1:2] - size < at) & (at < rules[:, 2:] + size)
    if np.diff(at).max() < 1.3 * np.diff(at).min() or not len(on) or on.sum(axis=1).max() < 0.6 * len(run):
        return run
    return [index for index, held in zip(run, on[on.sum(axis=1).argmax()]) if held]


def _beside(rules: Floats, words: list[Word], level: bool) -> Floats:
    """Return how far each rule that runs along these numbers is from them; infinity if it runs through them."""
    near, far = _across(Box.around(word.box for word in words), level)
    away = np.maximum(rules[:, 0] - far, near - rules[:, 0])
    return np.where(away > -0.3 * words[0].size, away, np.inf)


def _across(box: Box, level: bool) -> tuple[float, float]:
    return (box.top, box.bottom) if level else (box.left, box.right)


def _on_ticks(scale: Scale, numbers: dict[Word, float], rules: Floats) -> Scale:
    """A number is seldom printed exactly at its place, but its tick or grid line is. All are off by much the same."""
    size, near_each = scale.size, []
    for word in scale.words:
        near, far = _across(word.box, scale.level)
        beside = np.maximum(rules[:, 1] - far, near - rules[:, 2])
        off = rules[:, 0] - _position(word, scale.level)
        ticks = (
            ((rules[:, 1] < near - 0.2 * size) | (rules[:, 2] > far + 0.2 * size))
            & (beside < 2 * size)
            & (np.abs(off) < 0.6 * size)
        )
        near_each.append((off[ticks], (rules[ticks, 2] - rules[ticks, 1]) / size))

    def support(shift: float) -> float:
        weights = ((np.abs(off - shift) < 0.1 * size) * (1 + 0.1 * length.clip(0, 2)) for off, length in near_each)
        return float(np.mean([each.max(initial=0) for each in weights]) - 0.3 * abs(shift) / size)

    shift, pairs = max(np.linspace(-0.5, 0.5, 41) * size, key=support), []
    for word, (off, _) in zip(scale.words, near_each):
        if len(off):
            value = math.log10(numbers[word]) if scale.log else numbers[word]
            pairs.append((_position(word, scale.level) + off[np.abs(off - shift).argmin()], value))
    table = np.array(pairs)
    while len(table) >= max(3, 0.6 * len(scale.words)):
        pitch, origin = np.polyfit(table[:, 1], table[:, 0], 1)
        error = np.abs(origin + pitch * table[:, 1] - table[:, 0])
        if error.max() < 0.07 * size and pitch * scale.slope > 0.5:
            return replace(scale, slope=1 / pitch, offset=-origin / pitch)
        table = np.delete(table, error.argmax(), axis=0)
    return scale


def _with_extent(scale: Scale, row: list[Word], rules: Floats) -> Scale:
    """A scale holds along its axis, but not past another's numbers, nor far past its own."""
    at, size = [_position(word, scale.level) for word in scale.words], scale.size
    away = _beside(rules, scale.words, scale.level)
    covers = (rules[:, 1] < at[0] + size) & (rules[:, 2] > at[-1] - size) & (away < 3 * size)
    if not covers.any():
        return replace(scale, start=at[0] - 0.3 * size, end=at[-1] + 0.3 * size)
    line, start, end = rules[covers][away[covers].argmin()].tolist()
    reach = max(1.2 * (at[-1] - at[0]), 3.1 * max(np.diff(at)))
    others = [_position(word, scale.level) for word in row]
    start = max(start, at[0] - reach, *(each for each in others if start + size < each < at[0] - size))
    end = min(end, at[-1] + reach, *(each for each in others if at[-1] + size < each < end - size))
    return replace(scale, start=start, end=end, line=line)
