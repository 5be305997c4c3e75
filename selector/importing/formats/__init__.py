"""Bytes into tables of cells, whatever the encoding, separator or kind of workbook."""

from collections.abc import Callable, Iterator

from selector.importing.findings import Log
from selector.importing.formats.delimited import read_delimited
from selector.importing.formats.encodings import find_encoding
from selector.importing.formats.tables import Table
from selector.importing.formats.workbooks import is_workbook, read_sheets


def read_tables(
    name: str, data: bytes, encoding: str | None, log: Log, progress: Callable[[float], None] | None = None
) -> Iterator[Table]:
    if is_workbook(data):
        yield from (
            Table(name, sheet, "workbook", None, enumerate(rows, 1)) for sheet, rows in read_sheets(name, data, log)
        )
    else:
        yield read_delimited(name, data, find_encoding(name, data, encoding, log), progress)
