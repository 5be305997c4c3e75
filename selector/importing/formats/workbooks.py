"""The cells of xlsx, xls and ods workbooks."""

import io
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from selector.errors import SelectorError, quote
from selector.importing.findings import Log
from selector.importing.formats.sheet_xml import MOST_CELLS, PERCENT, Marks, is_percent_format, scan_sheets
from selector.importing.formats.tables import Cell
from selector.text.numbers import exactly


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(name: str, data: bytes, log: Log) -> Iterator[tuple[str, Iterator[list[Cell]]]]:
    """Yield the name and rows of each visible sheet."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        marks = scan_sheets(name, data) if data.startswith(b"PK") else _scan_xls(data)
        book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
                sheets.append((sheet.name, _cells(book.get_sheet_by_name(sheet.name), marks.get(sheet.name, {}))))
            elif sheet.typ == SheetTypeEnum.WorkSheet:
                log.warn(
                    "sheet_skipped",
                    f"{name}, sheet {quote(sheet.name)}: is hidden, so it is skipped; unhide it to have it read",
                )
    except (SelectorError, KeyboardInterrupt):
        raise
    except BaseException as error:  # on a damaged file the Rust reader can panic, which is no `Exception`
        raise SelectorError(
            f"{name}: cannot be read as a workbook ({error}); save it again, without a password, as xlsx or CSV"
        ) from None
    for sheet_name, rows in sheets:
        yield sheet_name, ([float(cell) if type(cell) in (int, float) else str(cell) for cell in row] for row in rows)


def _cells(sheet: Any, marks: Marks) -> list[list[Any]]:
    """A marked cell becomes the text that it shows. A cell that is merged downwards holds for each of its rows."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for (row, column), mark in marks.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        if mark != PERCENT:
            rows[row][column] = mark
        elif type(rows[row][column]) in (int, float):
            rows[row][column] = f"{exactly(100 * rows[row][column])} %"
    budget = MOST_CELLS  # ranges that overlap could otherwise take any time
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        below = rows[top + 1 : bottom + 1] if budget > 0 else []
        budget -= len(below)
        for cells in below:
            if column < len(cells):
                cells[column] = rows[top][column]
    return rows


def _scan_xls(data: bytes) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    formats = {key for key, each in book.format_map.items() if is_percent_format(each.format_str or "")}
    marks: dict[str, Marks] = defaultdict(dict)
    for sheet in book.sheets():
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks[sheet.name][row, column] = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
                elif cell.ctype == xlrd.XL_CELL_NUMBER and book.xf_list[cell.xf_index].format_key in formats:
                    marks[sheet.name][row, column] = PERCENT
    return marks
