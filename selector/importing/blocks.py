"""What every layout makes of a table: blocks of cells, sorted by field but not yet read as numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from selector.errors import quote
from selector.importing.formats.tables import Cell, Table, letter


@dataclass(frozen=True)
class CellColumn:
    """The cells of one field, and where each one is in the file. Rows count from 1 and `at` from 0."""

    label: str
    unit: str
    cells: Sequence[Cell]
    rows: Sequence[int]
    at: int | Sequence[int] | None = None

    def where(self, index: int) -> str:
        if self.at is None:
            return f"row {self.rows[index]}, {quote(self.label)}"
        at = self.at if isinstance(self.at, int) else self.at[index]
        return f"row {self.rows[index]}, cell {letter(at)}{self.rows[index]} ({quote(self.label)})"


@dataclass(frozen=True)
class CellBlock:
    """`columns` hold a cell for each of `rows`. `details` hold one cell each, which is true of every row."""

    table: Table
    rows: Sequence[int]
    columns: dict[str, CellColumn]
    details: dict[str, CellColumn] = field(default_factory=dict)
    tag: str = ""  # what tells it from the table's other blocks; {column} stands for it
    unread: Sequence[CellColumn] = ()  # columns that are not understood, and may yet tell two curves apart
    variant: str = ""  # follows the model's name, as "60 V" does


def single(label: str, unit: str, cell: Cell, row: int, at: int | None = None) -> CellColumn:
    return CellColumn(label, unit, [cell], [row], at)
