"""A table of cells, as every format gives it."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from selector.errors import SelectorError, quote
from selector.files import MEGABYTE
from selector.importing.headers import Header
from selector.text.numbers import exactly, split_number
from selector.text.units import find_unit

Cell = str | float
Row = Sequence[Cell]
Numbered = tuple[int, Row]  # with its row in the file, from 1

LARGEST_FILE = 400 * MEGABYTE
MOST_ROWS, MOST_COLUMNS = 4_000_000, 2_000
CHUNK_ROWS = 50_000
NO_STORED_VALUE = "#FORMULA!"
# As spreadsheets write them in several languages, and the marks of a column that was too narrow.
_ERROR_VALUE = re.compile(
    r"\s*(?:#(?:N/[ABD]|NV|Н/Д|GETTING_DATA|[¡¿]?[^\s!?#]{2,12}[!?]|##+)|Err:\d+)\s*", re.IGNORECASE
)


@dataclass
class Table:
    """`top` is the first chunk of rows that hold anything, which is all of a small table; `rest` streams on."""

    file: str
    sheet: str | None
    how: str  # it was read
    separator: str | None
    rest: Iterator[Numbered]
    top: list[Numbered] = field(init=False)
    page: int = 0  # of a PDF
    title: str = ""  # what its path says that it holds; else its sheet may say
    across: str | None = None  # flow or head, as the user says of numbers across its top
    # Each header row that a layout has read, with what it took each column for.
    headings: list[tuple[int, dict[int, Header]]] = field(default_factory=list)
    splitting: set[int] = field(default_factory=set)  # unread columns that tell its curves apart

    def __post_init__(self) -> None:
        self.rest = _filled(self.file, self.rest)
        self.top = self.more()
        self.title = self.title or self.sheet or ""

    @property
    def place(self) -> str:
        if self.page:
            return f"{self.file}, page {self.page}"
        return self.file if self.sheet is None else f"{self.file}, sheet {quote(self.sheet)}"

    @property
    def part(self) -> str | None:
        return f"page {self.page}" if self.page else self.sheet

    def more(self) -> list[Numbered]:
        return list(islice(self.rest, CHUNK_ROWS))


def text_of(cell: Cell) -> str:
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"


def cell_at(row: Row, index: int) -> Cell:
    return row[index] if 0 <= index < len(row) else ""


def refuse_unreadable(cell: Cell) -> None:
    if cell == NO_STORED_VALUE:
        raise SelectorError("is a formula with no stored value; open the file in a spreadsheet program and save it")
    if isinstance(cell, str) and _ERROR_VALUE.fullmatch(cell):
        raise SelectorError(
            f"holds the error {quote(cell)}; mend its formula, or empty the cell if the value is unknown"
        )


def is_number(cell: Cell) -> bool:
    """Say whether a cell is a number, with or without a unit. An error value counts, so that no layout passes it by."""
    if not isinstance(cell, str) or (cell[:1] in "#E " and _ERROR_VALUE.fullmatch(cell)):
        return True
    number, rest = split_number(cell)
    return bool(number) and (not rest or find_unit(rest.strip("[]")) is not None)


def _filled(name: str, rows: Iterable[Numbered]) -> Iterator[Numbered]:
    for number, row in rows:
        if number > MOST_ROWS or len(row) > MOST_COLUMNS:
            raise SelectorError(
                f"{name}, row {number}: is past the limit of {MOST_ROWS} rows and {MOST_COLUMNS} columns; "
                "split the file"
            )
        for cell in row:
            if not isinstance(cell, str) or cell.strip():
                yield number, row
                break


def with_unit(cell: Cell, unit: str) -> Cell:
    """Write a unit after a bare number."""
    if isinstance(cell, str):
        number, rest = split_number(cell)
        return f"{cell} {unit}" if number and not rest else cell
    return f"{exactly(cell)} {unit}" if math.isfinite(cell) else cell


def letter(at: int) -> str:
    """Name a column as a spreadsheet does.

    >>> letter(0), letter(27)
    ('A', 'AB')
    """
    return (letter(at // 26 - 1) if at > 25 else "") + chr(65 + at % 26)


def roughly(cell: Cell) -> float:
    """Read a number well enough to tell what its column is; NaN if it is none."""
    match = re.match(r"[-+]?\d*\.?\d+", text_of(cell).replace(",", ".")) if is_number(cell) else None
    return float(match[0]) if match else math.nan
