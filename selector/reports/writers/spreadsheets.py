"""Rows as CSV or as a workbook. Text stays text: no cell is ever run as a formula."""

import csv
import io
import re
import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from selector.errors import SelectorError

Value = str | float | None
_FONT = {"font_name": "Arial", "font_size": 10}  # every system has one of its widths, and columns are measured in them
_PRINT_PERCENT, _PAGE_PIXELS = 76, 1200  # between the margins of a Letter page on its side, with some to spare
_USUAL_WIDTH = 11
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


@dataclass(frozen=True)
class Worksheet:
    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Value]]
    widths: Mapping[int, int] = field(default_factory=dict)  # in characters; text in these columns wraps
    number_formats: Mapping[int, str] = field(default_factory=dict)
    hidden: Collection[int] = ()
    letter: bool = False  # its paper; the layout fits A4 too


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
    with xlsxwriter.Workbook(data, {"in_memory": True, "default_format_properties": _FONT}) as book:
        every = {"valign": "top", "border": 1, "border_color": "#d3d9df"}
        head = book.add_format(every | {"bold": True, "font_color": "white", "bg_color": "#17425f", "text_wrap": True})
        for table in sheets:
            sheet = book.add_worksheet(table.name)
            formats = []
            for at, header in enumerate(table.headers):
                style = {"text_wrap": at in table.widths, "num_format": table.number_formats.get(at, "General")}
                formats.append(book.add_format(every | style))
                sheet.set_column(at, at, table.widths.get(at, _USUAL_WIDTH), None, {"hidden": at in table.hidden})
                sheet.write_string(0, at, header, head)
            number = 0
            for number, row in enumerate(table.rows, 1):
                if number > most_rows:
                    raise SelectorError(
                        f"That is past the limit of {most_rows} rows in a workbook; write a CSV file instead."
                    )
                if table.number_formats or len(table.headers) == 1:  # not every program fits a row to its text
                    sheet.set_row(number, min(13 * _lines(row, table) + 3, 409))
                for at, value in enumerate(row):
                    if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
                        value = f"{value} "  # the library would take it for ready-made XML
                    if value is not None and value != "":
                        (sheet.write_string if isinstance(value, str) else sheet.write_number)(
                            number, at, value, formats[at]
                        )
                    elif table.number_formats:  # for its border
                        sheet.write_blank(number, at, None, formats[at])
            sheet.set_row(0, 13 * _lines(table.headers, table) + 15)  # with room for the filter's buttons
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, number, len(table.headers) - 1)
            sheet.set_landscape()
            sheet.set_paper(1 if table.letter else 9)
            sheet.set_margins(0.4, 0.4, 0.5, 0.6)
            sheet.set_print_scale(_PRINT_PERCENT)
            sheet.set_v_pagebreaks(list(_page_breaks(table)))
            sheet.set_footer("&L&A&R&P / &N")
            sheet.print_across()
            sheet.repeat_rows(0)
            sheet.repeat_columns(0)
    return data.getvalue()


def _lines(row: Sequence[Value], table: Worksheet) -> int:
    texts = ((value, table.widths.get(at, _USUAL_WIDTH)) for at, value in enumerate(row) if at not in table.hidden)
    # A capital is about a third wider than the digit by which a column is measured.
    wrapped = (
        textwrap.wrap(re.sub("[A-Z]{2,3}", r"\g<0>_", text[:2000]), width)
        for text, width in texts
        if isinstance(text, str)
    )
    return max(map(len, wrapped), default=1) or 1


def _page_breaks(table: Worksheet) -> Iterator[int]:
    """A table that is too wide goes on over the page, after its first column again, and is never shrunk."""
    pixels = [
        0 if at in table.hidden else 7 * table.widths.get(at, _USUAL_WIDTH) + 5 for at in range(len(table.headers))
    ]
    used = 0
    for at, width in enumerate(pixels):
        if (used := used + width) > _PAGE_PIXELS:
            yield at
            used = pixels[0] + width


def table_bytes(file_name: str, sheets: Sequence[Worksheet], most_rows: int = 1_000_000) -> bytes:
    """Return a workbook, or the first sheet as CSV with the mark that makes spreadsheets read it as UTF-8."""
    if is_workbook_name(file_name):
        return workbook_bytes(sheets, most_rows)
    return csv_text(sheets[0].headers, sheets[0].rows).encode("utf-8-sig")


def is_workbook_name(file_name: str) -> bool:
    if not file_name.lower().endswith((".csv", ".xlsx")):
        raise SelectorError(f"{file_name}: name a file that ends in .csv or .xlsx")
    return file_name.lower().endswith(".xlsx")
