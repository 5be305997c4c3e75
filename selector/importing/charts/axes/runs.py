"""The ways in which numbers in a row can make a scale. Each reader in `RUNS` offers those that it finds."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from selector.importing.charts import tolerances as tol
from selector.importing.formats.drawings import Word


@dataclass(frozen=True)
class Number:
    word: Word
    place: float  # along its row; it grows to the right, or upwards
    value: float


@dataclass(frozen=True)
class Run:
    numbers: list[Number]
    handicap: float = 0  # in numbers; a less usual kind of scale must explain that many more
    log: bool = False
    uneven: bool = False
    broken: bool = False  # it is even but for its first step
    needs_ticks: bool = False  # its numbers alone are too little evidence

    @property
    def words(self) -> list[Word]:
        return [number.word for number in self.numbers]

    @property
    def merit(self) -> float:
        return len(self.numbers) - self.handicap


def linear(row: Sequence[Number]) -> Iterator[Run]:
    for numbers in _in_proportion(row, [number.value for number in row]):
        steps = np.diff([number.value for number in numbers])
        in_whole_steps = np.abs(steps / steps.min() - (steps / steps.min()).round()).max() < 0.05
        if len(numbers) > (2 if in_whole_steps else 4):  # a few odd numbers of a table may be in proportion by chance
            yield Run(numbers)


def logarithmic(row: Sequence[Number]) -> Iterator[Run]:
    logarithms = [math.log10(number.value) if number.value else math.nan for number in row]
    for numbers in _in_proportion(row, logarithms):
        if len(numbers) > 3 and numbers[-1].value > 2 * numbers[0].value:
            yield Run(numbers, handicap=0.2, log=True)


def _in_proportion(row: Sequence[Number], values: list[float]) -> Iterator[list[Number]]:
    """From each two neighbours, go on while the numbers fit. One or two that do not are passed over."""
    done: set[tuple[int, int]] = set()
    for first, second in ((at, at + step) for step in (1, 2) for at in range(len(row) - step)):
        if (first, second) in done or not (values[second] > values[first] and _follows(row[first], row[second])):
            continue
        run = [first, second]
        for index in range(second + 1, len(row)):
            last = run[-1]
            if index - last > 3:
                break
            pitch = (row[last].place - row[first].place) / (values[last] - values[first])
            step = (values[index] - values[last]) * pitch
            off = abs(row[last].place + step - row[index].place)
            longest = max(row[b].place - row[a].place for a, b in pairwise(run))
            fits = off < min(tol.NUMBER_OFF_LINE * row[index].word.size + 0.02 * step, 0.3 * step)
            if fits and step < tol.LONGEST_SKIP * longest and _follows(row[last], row[index]):
                run.append(index)
        if len(run) > 2:
            done.update(pairwise(run))
        yield [row[index] for index in run]


def _follows(before: Number, after: Number) -> bool:
    """It is higher, in like type, and clear of the one before."""
    sizes = before.word.size, after.word.size
    clear = after.place - before.place > 0.7 * min(sizes)
    return after.value > before.value and clear and max(sizes) < tol.LIKE_TYPE * min(sizes)


def _stretches(row: Sequence[Number], goes_on: Callable[[list[Number], Number], bool]) -> Iterator[list[Number]]:
    """Yield the longest stretch that starts at each number, unless it only ends a longer one."""
    reached = 0
    for start in range(len(row)):
        end = start + 1
        while end < len(row) and _follows(row[end - 1], row[end]) and goes_on(list(row[start:end]), row[end]):
            end += 1
        if end > reached:
            yield list(row[start:end])
        reached = max(reached, end)


def rounded(row: Sequence[Number]) -> Iterator[Run]:
    """Equal steps whose numbers are printed with too few digits, as 0, 2, 3, 5, 6 for steps of 1.5."""

    def equally_spaced(stretch: list[Number], number: Number) -> bool:
        step = number.place - stretch[-1].place
        return len(stretch) < 2 or abs(step - (stretch[1].place - stretch[0].place)) < 0.25 * number.word.size

    for numbers in (each for each in _stretches(row, equally_spaced) if len(each) > 4):
        printed = np.array([number.value for number in numbers])
        decimals = max(len(re.sub(r"^[^.,]*[.,]?|\D", "", number.word.text)) for number in numbers)
        half, counts = 0.5 * 10.0**-decimals, np.arange(1, len(numbers))
        least = ((printed[1:] - printed[0] - half) / counts).max()
        most = ((printed[1:] - printed[0] + half) / counts).min()
        if least <= most and np.ptp(np.diff(printed)) > half:
            roundings = (round((least + most) / 2, digits) for digits in range(8))
            step = next((each for each in roundings if least - 1e-9 <= each <= most + 1e-9), least)
            exact = [replace(each, value=printed[0] + count * step) for count, each in enumerate(numbers)]
            yield Run(exact, handicap=-0.1)


def uneven(row: Sequence[Number]) -> Iterator[Run]:
    """Numbers whose pitch changes along the axis. They are read from tick to tick."""

    def changes_gently(stretch: list[Number], number: Number) -> bool:
        if len(stretch) < 2:
            return True
        before, last = stretch[-2:]
        gap_ratio = (number.place - last.place) / (last.place - before.place)
        pitch_ratio = gap_ratio * (last.value - before.value) / (number.value - last.value)
        return 1 / tol.PITCH_CHANGE < pitch_ratio < tol.PITCH_CHANGE and gap_ratio < tol.LONGEST_SKIP

    for numbers in _stretches(row, changes_gently):
        if len(numbers) > 4:
            yield Run(numbers, handicap=1.5, uneven=True, needs_ticks=True)


def broken(row: Sequence[Number]) -> Iterator[Run]:
    """An axis that starts at zero, and skips from there to its first number."""
    for numbers in (run.numbers for run in linear(row) if len(run.numbers) > 3):
        first, second = numbers[:2]
        zero = row[row.index(first) - 1]
        if zero.value == 0 and _follows(zero, first):
            gap, step = first.place - zero.place, second.place - first.place
            unbroken = step * first.value / (second.value - first.value)
            if gap < min(2 * step, 0.7 * unbroken):
                yield Run([zero, *numbers], handicap=0.5, uneven=True, broken=True, needs_ticks=True)


def pair(row: Sequence[Number]) -> Iterator[Run]:
    """A low panel may have only two numbers."""
    for before, after in pairwise(row):
        if (
            _follows(before, after)
            and before.value % (after.value - before.value) < 1e-9
            and 2 < (after.place - before.place) / before.word.size < 12
        ):
            yield Run([before, after], needs_ticks=True)


RUNS: tuple[Callable[[Sequence[Number]], Iterator[Run]], ...] = (linear, logarithmic, rounded, uneven, broken, pair)
