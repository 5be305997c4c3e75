"""Cells into numbers in SI, with the decimal mark and the units that the file or the options give."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from selector.errors import SelectorError, flag, quote
from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import SEA_LEVEL_PA
from selector.importing.blocks import CellBlock, CellColumn
from selector.importing.findings import Log
from selector.importing.formats.tables import Cell, is_number, refuse_unreadable
from selector.importing.headers import Vocabulary
from selector.text.numbers import LARGEST, SMALLEST, AmbiguousNumberError, decimal_mark, parse_number, split_number
from selector.text.units import QUANTITIES, Unit, find_unit, keyboard, parse_unit, usual_unit

BLANKS = {"", "-", "--", "---", "–", "—", "−", "n/a", "n.a.", "na", "nan", "null", "none", "n/d"}
_DASH = find_unit("-")


class MissingUnitError(SelectorError):
    """A column has bare numbers, and neither its header nor an option gives their unit."""


def column_problem(place: str, column: CellColumn, error: SelectorError) -> str:
    return f"{place}, column {quote(column.label)}{' ' if isinstance(error, MissingUnitError) else ': '}{error}"


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().casefold() in BLANKS


class Numbers:
    """Reads the numbers of one file."""

    def __init__(self, options: Mapping[str, Any], vocabulary: Vocabulary, log: Log) -> None:
        self.options, self.vocabulary, self.log = options, vocabulary, log
        self.marks: set[str | None] = set()  # that the file's own numbers prove
        self.commas_separate = False

    def study(self, blocks: Iterable[CellBlock]) -> None:
        for block in blocks:
            self.commas_separate = block.table.separator == ","
            for name, column in (block.columns | block.details).items():
                if self.vocabulary.fields[name].quantity:
                    marked = (c for c in dict.fromkeys(column.cells) if isinstance(c, str) and ("." in c or "," in c))
                    self.marks.update(decimal_mark(split_number(cell)[0]) for cell in islice(marked, 300))
        self.marks.discard(None)

    @property
    def mark(self) -> str | None:
        if self.options["decimal"]:
            return "," if self.options["decimal"] == "comma" else "."
        return next(iter(self.marks)) if len(self.marks) == 1 else None

    def plain(self, number: str) -> float:
        """Read a number as `split_number` gives it."""
        try:
            return parse_number(number, self.mark or ("." if self.commas_separate and "," not in number else None))
        except AmbiguousNumberError as error:
            raise SelectorError(f"{error}; settle it with --decimal point or --decimal comma") from None

    def unit_of(self, column: CellColumn, quantity: str) -> Unit | None:
        """Return the unit of the column's bare numbers, if the header or an option gives one."""
        supplied: Unit | None = self.options.get(f"{quantity}_unit")
        if column.unit and (quantity == "ratio" or find_unit(column.unit) is not _DASH):
            unit = parse_unit(column.unit, quantity)
            if supplied and supplied != unit:
                self.log.warn(
                    "option_unused",
                    f"{flag(quantity + '_unit')} is not used for {quote(column.label)}, which is in {unit.symbol}",
                )
            return unit
        if quantity in ("speed", "ratio") or self.options["units"]:
            return supplied or usual_unit(quantity, self.options["units"] or "metric")
        return supplied

    def one(self, cell: Cell, quantity: str, unit: Unit | None) -> float:
        """Return NaN for a blank. Pressure and mass flow are those of water."""
        if is_blank(cell):
            return np.nan
        refuse_unreadable(cell)
        if isinstance(cell, str):
            number, rest = split_number(cell.strip().removeprefix("'").lstrip("Øø⌀ "))
            if not number or (rest and not find_unit(rest.strip("[]"))) or rest == "-":
                raise SelectorError(f"{quote(cell)} is not a number; mend it, or leave the cell empty")
            value = self.plain(number)
            unit = parse_unit(rest.strip("[]"), quantity) if rest and quantity != "count" else unit
        else:
            value = self.plain(f"{cell:.17e}" if np.isfinite(cell) else "")
        if quantity == "count" or (value == 0 and unit is None):
            return value
        if unit is None:
            own = f"{flag(quantity + '_unit')} {keyboard(usual_unit(quantity, 'metric'))}, or "
            option = own if f"{quantity}_unit" in self.options else ""
            raise MissingUnitError(f"has no unit; write it in the header, or give {option}--units metric|us")
        return _in_si(np.array(value), unit, quantity).item()

    def many(
        self, column: CellColumn, quantity: str, unit: Unit | None
    ) -> tuple[Floats, list[tuple[int, SelectorError]]]:
        """Read a column. Cells that cannot be read become NaN, and are listed with their errors."""
        if unit and (values := self._all_plain(column)) is not None:
            return _in_si(values, unit, quantity), []
        if not column.unit and quantity != "ratio":
            unit = _unit_in_cells(column, quantity, unit)
        read: dict[Cell, float] = {}
        errors: dict[Cell, SelectorError] = {}
        for cell in dict.fromkeys(column.cells):
            try:
                read[cell] = self.one(cell, quantity, unit)
            except MissingUnitError:
                raise
            except SelectorError as error:
                read[cell], errors[cell] = np.nan, error
        failures = [(index, errors[cell]) for index, cell in enumerate(column.cells) if cell in errors]
        return np.array([read[cell] for cell in column.cells]), failures

    def _all_plain(self, column: CellColumn) -> Floats | None:
        """The quick way, for a column that holds only bare numbers and empty cells."""
        cells: Any = column.cells
        try:
            text = "\0".join(cells)
            if self.mark == "," and "." not in text:
                text = text.replace(",", ".")
            elif "." in text and self.mark != "." and (self.mark or not self.commas_separate):
                return None
            if "_" in text or not text.isascii():
                return None
            values = np.array([float(cell or "nan") for cell in text.split("\0")])
        except (TypeError, ValueError):
            return None
        size = np.abs(values)
        sound = len(values) == len(cells) and not ((size > LARGEST) | ((size > 0) & (size < SMALLEST))).any()
        return values if sound else None


def _unit_in_cells(column: CellColumn, quantity: str, supplied: Unit | None) -> Unit | None:
    """A unit that is written in one cell holds for the bare numbers beside it. Among several, they have none."""
    written = {
        split_number(cell)[1].strip("[]") for cell in set(column.cells) if isinstance(cell, str) and is_number(cell)
    }
    units = {unit for text in written if (unit := find_unit(text)) and unit.kind in QUANTITIES[quantity][0]}
    return supplied if not units else units.pop() if len(units) == 1 else None


def _in_si(values: Floats, unit: Unit, quantity: str) -> Floats:
    """A gauge's reading is counted from the standard atmosphere."""
    return values * unit.for_liquid(quantity).factor - SEA_LEVEL_PA * (unit.datum == "absolute")
