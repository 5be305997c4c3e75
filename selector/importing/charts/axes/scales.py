"""Rows and columns of numbers, proposed as scales and set on their ticks. What they measure is settled later."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from selector.hydraulics.arrays import Flags, Floats
from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.rules import rules_of
from selector.importing.charts.axes.runs import RUNS, Number, Run
from selector.importing.charts.tracings import between_ticks
from selector.importing.formats.drawings import Box, Drawing, Word, phrases_of
from selector.text.units import Unit


@dataclass(frozen=True, eq=False)
class Scale:
    """Positions are x on a level scale, and y on an upright one."""

    level: bool
    ticks: Floats  # rows of position and value: two, or all those of an uneven scale
    log: bool
    words: list[Word]  # its numbers, from the lowest
    start: float
    end: float
    line: float | None = None  # where its axis is drawn, in the other direction
    has_ticks: bool = False  # the numbers of a table have none
    on_grid: bool = False  # the lines of the grid are drawn at its numbers
    quantity: str = ""
    unit: Unit | None = None
    named: bool = False  # a title names the quantity, and not only a unit
    per_stage: bool = False

    def values(self, position: Floats) -> Floats:
        return between_ticks(position, self.ticks, log=self.log)

    def si(self, position: Floats) -> Floats:
        assert self.unit
        return self.values(position) * si_factor(self.unit)

    @cached_property
    def size(self) -> float:
        return float(np.median([word.size for word in self.words]))

    @property
    def span(self) -> float:
        return self.end - self.start

    @cached_property
    def band(self) -> Box:
        """Where its numbers stand, over its whole length."""
        box = Box.around(word.box for word in self.words)
        if self.level:
            return box._replace(left=self.start, right=self.end)
        return box._replace(top=self.start, bottom=self.end)

    def zoomed(self, zoom: float) -> "Scale":
        line = None if self.line is None else self.line * zoom
        words = [word.zoomed(zoom) for word in self.words]
        return replace(
            self, ticks=self.ticks * [zoom, 1], words=words, start=self.start * zoom, end=self.end * zoom, line=line
        )

    def overlap(self, other: "Scale") -> float:
        """Return the share of the shorter that runs beside the other."""
        return (min(self.end, other.end) - max(self.start, other.start)) / min(self.span, other.span)


def si_factor(unit: Unit) -> float:
    """A pressure counts as a head of water, and a mass flow as a volume of it."""
    return unit.for_liquid("head").factor


def number_in(text: str) -> float | None:
    """Read a number as a chart prints it. A tick beside it may have been read as a dash.

    >>> number_in("1,500"), number_in("2,5"), number_in("40-"), number_in("0404")
    (1500.0, 2.5, 40.0, None)
    """
    text = text.strip("-–—_·'|[]+十一 %").rstrip(".,")
    if re.fullmatch(r"[1-9]\d{0,2}[ .,']\d{3}", text):
        return float(re.sub(r"\D", "", text))
    if text and re.fullmatch(r"(?:0|[1-9]\d{0,5})?(?:[.,]\d{1,4})?", text):
        return float(text.replace(",", "."))
    return None


def find_scales(drawing: Drawing) -> list[Scale]:
    """Of the runs that share a number, the one that explains the most is taken."""
    numbers = _numbers(drawing.words)
    in_phrases = {part for phrase in phrases_of(drawing.words) for part in phrase.parts}
    rules = {level: rules_of(drawing.strokes, level=level) for level in (True, False)}
    scales = []
    for level in (True, False):
        along, across = rules[level], rules[not level]
        proposed = [(run, row) for row in _aligned(numbers, level) for reader in RUNS for run in reader(row)]
        taken: set[Word] = set()
        for proposal, row in sorted(proposed, key=lambda each: -each[0].merit):
            run = _along_one_axis(proposal, level, along)
            if run is None or not taken.isdisjoint(run.words):
                continue
            if 2 * len(in_phrases.intersection(run.words)) >= len(run.words):
                continue  # such as the labels "AB 10", "AB 20" and "AB 30"
            if scale := _on_ticks(run, level, across):
                taken.update(run.words)
                scales.append(_with_extent(scale, row, along))
    return [
        replace(scale, ticks=scale.ticks / [1, 1000]) if _has_three_decimals(scale, list(numbers)) else scale
        for scale in scales
    ]


def _has_three_decimals(scale: Scale, page: Sequence[Word]) -> bool:
    """Its 2,000 and 3,000 are 2 and 3, if it starts at 0,000 or the page has several numbers such as 2,5."""
    own = [word.text for word in scale.words if number_in(word.text)]
    for mark in (",", r"\."):
        if all(re.fullmatch(rf"[1-9]\d{{0,2}}{mark}\d{{3}}", text) for text in own):
            decimals = [word for word in page if re.fullmatch(rf"0{mark}\d+|\d+{mark}\d\d?", word.text)]
            return scale.words[0] in decimals or len(decimals) >= tol.FEWEST_DECIMALS
    return False


def _numbers(words: Sequence[Word]) -> dict[Word, float]:
    thousands = [each for each in phrases_of(words) if each.parts and re.fullmatch(r"[1-9]\d? \d{3}", each.text)]
    joined = {part for each in thousands for part in each.parts}
    own = [word for word in words if word not in joined] + thousands
    found = [(word, value) for word in own if (value := number_in(word.text)) is not None]
    return dict(found[: tol.MOST_NUMBERS])


def _aligned(numbers: dict[Word, float], level: bool) -> Iterator[list[Number]]:
    """Yield the rows from left to right, or the columns from the bottom up, by their edges or their centres."""
    edges: list[Callable[[Box], float]] = [lambda box: box.y]
    if not level:
        edges = [lambda box: box.right, lambda box: box.x, lambda box: box.left]
    for edge in edges:
        rows: list[list[Word]] = []
        for word in sorted(numbers, key=lambda word: edge(word.box)):
            if not rows or edge(word.box) - edge(rows[-1][-1].box) > tol.ALIGNED * word.size:
                rows.append([])
            rows[-1].append(word)
        for row in (each for each in rows if len(each) > 1):
            found = [Number(word, word.box.x if level else -word.box.y, numbers[word]) for word in row]
            yield sorted(found, key=lambda number: number.place)


def _positions(numbers: Sequence[Number], level: bool) -> Floats:
    return np.array([number.place if level else -number.place for number in numbers])


def _across(box: Box, level: bool) -> tuple[float, float]:
    return (box.top, box.bottom) if level else (box.left, box.right)


def _beside(rules: Floats, words: list[Word], level: bool) -> Floats:
    """Return how far each rule that runs along these numbers is from them; infinity if it runs through them."""
    near, far = np.median([_across(word.box, level) for word in words], axis=0)
    away = np.maximum(rules[:, 0] - far, near - rules[:, 0])
    return np.where(away > -0.3 * words[0].size, away, np.inf)


def _along_one_axis(run: Run, level: bool, rules: Floats) -> Run | None:
    """A number of the next panel may fit by chance. It is out of step, and past the end of the axis."""
    at, size = _positions(run.numbers, level), run.words[0].size
    rules = rules[_beside(rules, run.words, level) < tol.AXIS_REACH * size]
    on_axis = (rules[:, 1:2] - size < at) & (at < rules[:, 2:] + size)
    if not len(on_axis) or on_axis.sum(axis=1).max() < 0.6 * len(at):
        return None if run.needs_ticks else run
    steps = np.abs(np.diff(at))
    if steps.max() < 1.3 * steps.min():
        return run
    kept = [number for number, held in zip(run.numbers, on_axis[on_axis.sum(axis=1).argmax()]) if held]
    return replace(run, numbers=kept) if len(kept) > 2 else None


def _ticks_near(word: Word, position: float, level: bool, rules: Floats) -> tuple[Floats, Floats]:
    """Return how far off each tick or grid line is that this number could stand for, and its length in font sizes."""
    near, far = _across(word.box, level)
    size, off = word.size, rules[:, 0] - position
    beside = np.maximum(rules[:, 1] - far, near - rules[:, 2]) < tol.TICK_REACH * size
    sticks_out = (rules[:, 1] < near - 0.2 * size) | (rules[:, 2] > far + 0.2 * size)
    own = beside & sticks_out & (np.abs(off) < tol.NUMBER_OFF_TICK * size)
    return off[own], (rules[own, 2] - rules[own, 1]) / size


def _on_ticks(run: Run, level: bool, rules: Floats) -> Scale | None:
    """A number is seldom printed exactly at its place, but its tick or grid line is. All are off by much the same."""
    at, size = _positions(run.numbers, level), float(np.median([word.size for word in run.words]))
    nearby = [_ticks_near(word, position, level, rules) for word, position in zip(run.words, at)]
    shifts = np.linspace(-1, 1, 61) * tol.NUMBER_OFF_TICK * size
    support = -0.3 * np.abs(shifts) / size
    for off, lengths in nearby:
        met = np.abs(off - shifts[:, np.newaxis]) < tol.SAME_SHIFT * size
        support += (met * (1 + 0.1 * lengths.clip(0, 2))).max(axis=1, initial=0) / len(at)
    shift = shifts[support.argmax()]
    ticked, is_grid = np.full(len(at), np.nan), np.zeros(len(at), bool)
    for index, (off, lengths) in enumerate(nearby):
        if len(off):
            nearest = np.abs(off - shift).argmin()
            ticked[index], is_grid[index] = at[index] + off[nearest], lengths[nearest] > tol.GRID_LINE
    has_ticks = bool(np.isfinite(ticked).mean() >= tol.TICKED_SHARE)
    if run.needs_ticks and not has_ticks:
        return None
    is_at_tick = np.abs(ticked - at - shift) < 2 * tol.SAME_SHIFT * size
    ticks = _fitted_ticks(run, at + shift, ticked, is_at_tick, size)
    if not (np.diff(ticks[:, 0]) * (1 if level else -1) > 0.3 * size).all():
        return None
    on_grid = bool((is_grid & is_at_tick).mean() > 0.7)
    if len(ticks) > 2 and not run.log:
        ticks = _with_minor_ticks(ticks, level, run.words[0], rules)
    return Scale(level, ticks, run.log, run.words, at.min(), at.max(), has_ticks=has_ticks, on_grid=on_grid)


def _with_minor_ticks(ticks: Floats, level: bool, word: Word, rules: Floats) -> Floats:
    """On an uneven scale the lines between the numbers count too, if they part every step into the same small ones."""
    near, far = _across(word.box, level)
    beside = np.maximum(rules[:, 1] - far, near - rules[:, 2]) < tol.TICK_REACH * word.size
    lines = np.unique(rules[beside, 0].round(1))
    rows, small_steps = [ticks[:1]], []
    for (start, low), (end, high) in pairwise(ticks.tolist()):
        share = (lines - start) / (end - start)
        between = start + np.sort(share[(share > 0.04) & (share < 0.96)]) * (end - start)
        values = np.linspace(low, high, len(between) + 2)[1:]
        rows.append(np.column_stack([[*between, end], values]))
        small_steps.append(values[0] - low)
    usual = np.median(small_steps)
    is_usual = np.isclose(small_steps, usual)
    if is_usual.mean() < tol.TICKED_SHARE or not re.fullmatch(r"[0.]*(?:1|2|25|2\.5|5)0*", f"{usual:g}"):
        return ticks
    return np.vstack([rows[0], *(each if kept else each[-1:] for each, kept in zip(rows[1:], is_usual))])


def _fitted_ticks(run: Run, printed: Floats, ticked: Floats, is_at_tick: Flags, size: float) -> Floats:
    """Return the ends of the straight line through the ticks; or every tick, if they are sure and lie on none."""
    values = np.array([number.value for number in run.numbers])
    steps = np.log10(values) if run.log else values
    on_line = max(tol.TICK_OFF_LINE * size, tol.EVEN_SCALE * np.ptp(printed))
    is_even = not run.broken and _line_through(steps, ticked, on_line, tol.EVEN_SHARE) is not None
    if not is_even and (run.uneven or (is_at_tick.mean() >= tol.TICKED_SHARE and len(values) > 4)):
        return np.column_stack([np.where(np.isfinite(ticked), ticked, printed), values])
    line = _line_through(steps, ticked, tol.TICK_OFF_LINE * size)
    if line is None:
        line = _line_through(steps, ticked, on_line)
    if line is None:
        line = _line_through(steps, printed, tol.NUMBER_OFF_LINE * size / 2)
    if line is None:
        line = np.polyfit(steps, printed, 1)
    return np.column_stack([np.polyval(line, steps[[0, -1]]), values[[0, -1]]])


def _line_through(steps: Floats, positions: Floats, tolerance: float, share: float = 0.6) -> Floats | None:
    """Leave out the worst until the others fit, as long as that share is left."""
    table = np.column_stack([steps, positions])[np.isfinite(positions)]
    while len(table) >= max(min(3, len(steps)), math.ceil(share * len(steps))):
        line = np.polyfit(table[:, 0], table[:, 1], 1)
        error = np.abs(np.polyval(line, table[:, 0]) - table[:, 1])
        if error.max() < tolerance:
            return line
        table = np.delete(table, error.argmax(), axis=0)
    return None


def _with_extent(scale: Scale, row: list[Number], rules: Floats) -> Scale:
    """A scale holds along its axis, but not past another's numbers, nor far past its own."""
    size, (first, last) = scale.size, sorted(scale.ticks[[0, -1], 0].tolist())
    away = _beside(rules, scale.words, scale.level)
    covers = (rules[:, 1] < first + size) & (rules[:, 2] > last - size) & (away < 3 * tol.AXIS_REACH * size)
    if not covers.any():
        return replace(scale, start=first - 0.3 * size, end=last + 0.3 * size)
    line, start, end = rules[covers][away[covers].argmin()].tolist()
    own = _positions([number for number in row if number.word in scale.words], scale.level)
    reach = max(1.2 * (last - first), 3.1 * max(abs(b - a) for a, b in pairwise(own)))
    others = _positions(row, scale.level)
    start = max(min(start, first), first - reach, *others[(start + size < others) & (others < first - size)])
    end = min(max(end, last), last + reach, *others[(last + size < others) & (others < end - size)])
    if scale.ticks[0, 1] == 0:  # nothing is drawn below zero
        start, end = (max(start, first - size), end) if scale.level else (start, min(end, last + size))
    return replace(scale, start=start, end=end, line=line if away[covers].min() < tol.AXIS_REACH * size else None)
