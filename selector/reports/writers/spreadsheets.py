"""Rows as CSV or as a workbook. Text stays text: no cell is ever run as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from selector.errors import SelectorError

Value = str | float | None
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


@dataclass(frozen=True)
class Worksheet:
    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Value]]
    widths: Mapping[int, int] = field(default_factory=dict)  # of text columns; 40 or more wraps
    number_formats: Mapping[int, str] = field(default_factory=dict)


def csv_text(headers: Sequence[str], rows: Iterable[Sequence[Value]]) -> str:
    """An apostrophe goes before text that a spreadsheet would run; the catalog's reader takes it off again."""

    def cell(value: Value) -> str:
        if isinstance(value, str):
            return "'" + value if _FORMULA.match(value) else value
        return "" if value is None else str(value).lower() if isinstance(value, bool) else f"{value:.15g}"

    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(headers)
    writer.writerows(map(cell, row) for row in rows)
    return text.getvalue()


def workbook_bytes(sheets: Sequence[Worksheet], most_rows: int = 1_000_000) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        head = book.add_format(
            {"bold": True, "font_color": "white", "bg_color": "#17425f", "text_wrap": True, "valign": "top"}
        )
        for table in sheets:
            sheet = book.add_worksheet(table.name)
            formats = []
            for at, header in enumerate(table.headers):
                style = {"text_wrap": at in table.widths, "num_format": table.number_formats.get(at, "General")}
                formats.append(book.add_format({"valign": "top", **style}))
                sheet.set_column(at, at, table.widths.get(at, 11))
                sheet.write_string(0, at, header, head)
            number = 0
            for number, row in enumerate(table.rows, 1):
                if number > most_rows:
                    raise SelectorError(
                        f"That is past the limit of {most_rows} rows in a workbook; write a CSV file instead."
                    )
                for at, value in enumerate(row):
                    if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
                        value = f"{value} "  # the library would take it for ready-made XML
                    if value is not None and value != "":
                        (sheet.write_string if isinstance(value, str) else sheet.write_number)(
                            number, at, value, formats[at]
                        )
            sheet.set_row(0, 32)
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, number, len(table.headers) - 1)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(0)
    return data.getvalue()


def table_bytes(file_name: str, sheets: Sequence[Worksheet], most_rows: int = 1_000_000) -> bytes:
    """Return a workbook, or the first sheet as CSV with the mark that makes spreadsheets read it as UTF-8."""
    if is_workbook_name(file_name):
        return workbook_bytes(sheets, most_rows)
    return csv_text(sheets[0].headers, sheets[0].rows).encode("utf-8-sig")


def is_workbook_name(file_name: str) -> bool:
    if not file_name.lower().endswith((".csv", ".xlsx")):
        raise SelectorError(f"{file_name}: name a file that ends in .csv or .xlsx")
    return file_name.lower().endswith(".xlsx")
