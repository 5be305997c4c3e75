"""The cells of xlsx, xls and ods workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from selector.errors import SelectorError
from selector.files import MEGABYTE

LARGEST_UNPACKED = 300 * MEGABYTE
MOST_CELLS = 10_000_000  # from A1 to the last cell in use: the reader holds that whole rectangle in memory


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(name: str, data: bytes) -> Iterator[tuple[str, Iterator[list[str | float]]]]:
    """Yield the name and rows of each visible sheet."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if data.startswith(b"PK"):
            _check_size(name, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            (sheet.name, _cells(book.get_sheet_by_name(sheet.name)))
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    except (SelectorError, KeyboardInterrupt):
        raise
    except BaseException as error:  # on a damaged file the Rust reader can panic, which is no `Exception`
        raise SelectorError(
            f"{name}: cannot be read as a workbook ({error}); save it again, without a password, as xlsx or CSV"
        ) from None
    for sheet_name, rows in sheets:
        yield sheet_name, ([_plain(cell) for cell in row] for row in rows)


def _cells(sheet: Any) -> list[list[Any]]:
    """A cell that is merged downwards holds for each of its rows."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    budget = MOST_CELLS  # ranges that overlap could otherwise take any time
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        below = rows[top + 1 : bottom + 1] if budget > 0 else []
        budget -= len(below)
        for row in below:
            if column < len(row):
                row[column] = rows[top][column]
    return rows


def _plain(cell: Any) -> str | float:
    return float(cell) if type(cell) in (int, float) else str(cell)


def _check_size(name: str, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > LARGEST_UNPACKED:
            raise SelectorError(
                f"{name}: unpacks to more than the limit of {LARGEST_UNPACKED // MEGABYTE} MB; save it as CSV"
            )
        extent = _Extent(name)
        for member in members:
            if member.filename.endswith(".bin") and "worksheets/" in member.filename:
                raise SelectorError(f"{name}: is a binary workbook (xlsb); save it as xlsx or CSV")
            if re.search(r"(^content|sheet[^/]*|sheets/[^/]*)\.xml$", member.filename, re.IGNORECASE):
                parser = expat.ParserCreate()
                parser.StartElementHandler = extent.start
                try:
                    with archive.open(member) as xml:
                        parser.ParseFile(xml)
                except (expat.ExpatError, zlib.error) as error:
                    raise ValueError(error) from None


class _Extent:
    """Follows the XML of xlsx or ods sheets, and refuses cells that lie too far out before they are loaded."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.earlier_cells = self.rows = self.columns = self.row = self.column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("sheetData", "table"):
            self.earlier_cells += self.rows * self.columns
            self.rows = self.columns = self.row = 0
        elif tag in ("row", "table-row"):
            self.row = int(attributes.get("r") or self.row + int(attributes.get("table:number-rows-repeated", 1)))
            self.column = 0
        elif tag in ("c", "table-cell", "covered-table-cell"):
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            if place := re.fullmatch(r"([A-Z]+)(\d+)", attributes.get("r", "").upper()):
                self.column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(place[1][::-1]))
                self.row = int(place[2])
            if "office:value-type" in attributes:
                self._used()
        elif tag in ("v", "is", "p"):
            self._used()

    def _used(self) -> None:
        self.rows, self.columns = max(self.rows, self.row), max(self.columns, self.column)
        if self.earlier_cells + self.rows * max(self.columns, 10) > MOST_CELLS:
            raise SelectorError(
                f"{self.name}: its cells reach row {self.rows} and column {self.columns}, past the limit of "
                f"{MOST_CELLS} cells; delete stray cells far from the table, or save it as CSV"
            )
