"""What the XML of xlsx and ods sheets says, and the reader of their values does not.

That is their size, before they are loaded, and the cells that would pass for empty or for a plain number: errors,
formulas with no stored value, and percentages.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from itertools import product
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from selector.errors import SelectorError
from selector.files import MEGABYTE
from selector.importing.formats.tables import NO_STORED_VALUE

LARGEST_UNPACKED = 300 * MEGABYTE
MOST_CELLS = 10_000_000  # from A1 to the last cell in use: the reader holds that whole rectangle in memory
PERCENT = "%"
Marks = dict[tuple[int, int], str]  # by row and column from 0: an error's text, or PERCENT


def is_percent_format(code: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.|_.', "", code)


def scan_sheets(name: str, data: bytes) -> dict[str, Marks]:
    """Return the marked cells of each sheet."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            limit = f"the limit of {LARGEST_UNPACKED // MEGABYTE} MB"
            raise SelectorError(f"{name}: unpacks to more than {limit}; save it as CSV")
        if any(part.endswith(".bin") and "worksheets/" in part for part in archive.namelist()):
            raise SelectorError(f"{name}: is a binary workbook (xlsb); save it as xlsx or CSV")
        book, relations, styles = (_part(archive, end) for end in ("workbook.xml", "workbook.xml.rels", "styles.xml"))
        targets = {each.get("Id"): posixpath.basename(each.get("Target", "")).lower() for each in relations}
        sheets = {
            targets.get(value): sheet.get("name", "")
            for sheet in book.iterfind(".//{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        # A library that writes formulas stores a zero for each, and asks for them to be calculated on loading.
        uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
        scanner = _Scanner(name, _percent_styles(styles), uncalculated)
        for part in archive.namelist():
            base = posixpath.basename(part).lower()
            if part == "content.xml" or (base in sheets and base.endswith(".xml")):
                with archive.open(part) as xml:
                    scanner.scan(xml, sheets.get(base, ""))
    return scanner.marks


def _part(archive: zipfile.ZipFile, base: str) -> ElementTree.Element:
    """An ods file has none of these."""
    parts = [part for part in archive.namelist() if "/" in part and posixpath.basename(part).lower() == base]
    return ElementTree.fromstring(archive.read(parts[0])) if parts else ElementTree.Element("none")


def _percent_styles(styles: ElementTree.Element) -> set[str]:
    codes = {"9": "0%", "10": "0.00%"}
    codes |= {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(number) for number, code in enumerate(used) if is_percent_format(code)}


class _Scanner:
    def __init__(self, name: str, percent_styles: set[str], uncalculated: bool) -> None:
        self.name, self.percent_styles, self.uncalculated = name, percent_styles, uncalculated
        self.marks: dict[str, Marks] = defaultdict(dict)
        self.earlier_cells = self.rows = self.columns = self.row = self.column = 0
        self.sheet, self.row_repeats, self.formula = "", 1, False
        self.cell: dict[str, str] = {}
        self.value: list[str] | None = None

    def scan(self, xml: IO[bytes], sheet: str) -> None:
        self.sheet, self.parser = sheet, expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.ParseFile(xml)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("sheetData", "table"):
            self.sheet = attributes.get("table:name", self.sheet)
            self.earlier_cells += self.rows * self.columns
            self.rows = self.columns = self.row = 0
        elif tag in ("row", "table-row"):
            self.row_repeats = int(attributes.get("table:number-rows-repeated", 1))
            self.row, self.column = int(attributes.get("r") or self.row + self.row_repeats), 0
        elif tag in ("c", "table-cell", "covered-table-cell"):
            self.cell, self.value, self.formula = attributes, None, "table:formula" in attributes
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            if place := re.fullmatch(r"([A-Z]+)(\d+)", attributes.get("r", "").upper()):
                self.column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(place[1][::-1]))
                self.row = int(place[2])
            if "office:value-type" in attributes:
                self._used()
        elif tag == "f":
            self.formula = True
        elif tag in ("v", "is", "p"):
            self.value = []
            self.parser.CharacterDataHandler = self.value.append
            self._used()

    def _end(self, tag: str) -> None:
        self.parser.CharacterDataHandler = None
        if tag.rpartition(":")[2] in ("c", "table-cell") and (mark := self._mark()):
            self._used()
            first_column = self.column - int(self.cell.get("table:number-columns-repeated", 1))
            places = product(range(self.row - self.row_repeats, self.row), range(first_column, self.column))
            self.marks[self.sheet].update(dict.fromkeys(places, mark))

    def _mark(self) -> str | None:
        cell, text = self.cell, "".join(self.value or ()).strip()
        if cell.get("t") == "e" or cell.get("calcext:value-type") == "error":
            return text if text.startswith(("#", "Err:")) else "#VALUE!"
        stored = text or "office:value-type" in cell or (self.value is not None and cell.get("t", "n") != "n")
        blank_in_ods = "table:formula" in cell and self.value is not None
        if self.formula and (not (stored or blank_in_ods) or (self.uncalculated and text == "0")):
            return NO_STORED_VALUE
        percent = cell.get("office:value-type") == "percentage" or (text and cell.get("s") in self.percent_styles)
        return PERCENT if percent else None

    def _used(self) -> None:
        self.rows, self.columns = max(self.rows, self.row), max(self.columns, self.column)
        if self.earlier_cells + self.rows * max(self.columns, 10) > MOST_CELLS:
            raise SelectorError(
                f"{self.name}: its cells reach row {self.rows} and column {self.columns}, past the limit of "
                f"{MOST_CELLS} cells; delete stray cells far from the table, or save it as CSV"
            )
