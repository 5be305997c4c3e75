"""Bytes into tables of cells, whatever the encoding, separator or kind of workbook."""

from collections.abc import Callable, Iterator

from selector.importing.findings import Log
from selector.importing.formats.delimited import read_delimited
from selector.importing.formats.digitizer_project import is_tar, project_in_tar, project_table
from selector.importing.formats.encodings import find_encoding
from selector.importing.formats.json_records import is_json, json_tables, parse_json
from selector.importing.formats.labelled_text import is_labelled, read_labelled
from selector.importing.formats.tables import Table
from selector.importing.formats.workbooks import is_workbook, read_sheets


def read_tables(
    name: str, data: bytes, encoding: str | None, log: Log, progress: Callable[[float], None] | None = None
) -> Iterator[Table]:
    if is_workbook(data):
        for sheet, rows in read_sheets(name, data, log):
            yield Table(name, sheet, "workbook", None, enumerate(rows, 1))
        return
    if is_tar(data):
        data, encoding = project_in_tar(name, data), None
    encoding = find_encoding(name, data, encoding, log)
    start = data[:50_000].decode(encoding, errors="ignore")
    if is_json(start):
        document = parse_json(name, data.decode(encoding))
        yield from [project] if (project := project_table(name, document)) else json_tables(name, document)
    elif is_labelled(start):
        yield read_labelled(name, data.decode(encoding), encoding)
    else:
        yield read_delimited(name, data, encoding, progress)


def is_pdf(data: bytes) -> bool:
    """Readers accept a header anywhere in the first kilobyte."""
    return b"%PDF-" in data[:1024] and not is_picture(data)


def is_picture(data: bytes) -> bool:
    is_webp = data.startswith(b"RIFF") and data[8:12] == b"WEBP"
    return is_webp or data.startswith((b"\x89PNG", b"\xff\xd8\xff"))
