"""The rows of a page's tables, as witnesses: a name, and its numbers paired with those of each header above."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.importing.charts.axes.scales import number_in
from selector.importing.formats.drawings import Word
from selector.importing.formats.printed_tables import lines_of

_FEWEST_POINTS = 3
_MOST_HEADERS = 3  # a table may give its flows in several units


@dataclass(frozen=True, eq=False)
class TableRow:
    page: int
    name: str
    pairs: list[Floats]  # for each header, rows of its number and the cell's


def table_rows(page: int, phrases: Sequence[Word]) -> Iterator[TableRow]:
    """A header is a line whose last numbers rise from left to right, and that has no name of a model before them."""
    headers: list[list[tuple[Word, float]]] = []
    for line in lines_of([each for each in phrases if not each.turned]):
        numbers = [(word, value) for word in line if (value := _value(word.text)) is not None]
        is_named = _value(line[0].text) is None and re.search(r"\d\d|\D\d$", line[0].text) and "/h" not in line[0].text
        if is_named:
            pairs = [_paired(header, numbers) for header in headers[-_MOST_HEADERS:]]
            if pairs := [each for each in pairs if len(each) >= _FEWEST_POINTS]:
                yield TableRow(page, line[0].text, pairs)
        elif len(rising := _rising_end(numbers)) >= _FEWEST_POINTS:
            headers.append(rising)


def _value(text: str) -> float | None:
    return number_in(re.sub(r" ?(?:m|ft)$", "", text)) if re.match(r"\d", text) else None


def _rising_end(numbers: list[tuple[Word, float]]) -> list[tuple[Word, float]]:
    start = len(numbers) - 1
    while start > 0 and numbers[start - 1][1] < numbers[start][1]:
        start -= 1
    return numbers[start:]


def _paired(header: list[tuple[Word, float]], cells: list[tuple[Word, float]]) -> Floats:
    pairs = [(above, value) for top, above in header for word, value in cells if abs(word.box.x - top.box.x) < top.size]
    return np.array(pairs).reshape(-1, 2)
