"""Bytes into tables of cells, whatever the encoding, separator or kind of workbook."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from selector.errors import OptionError, SelectorError, quote
from selector.files import MEGABYTE
from selector.importing.findings import Log
from selector.importing.workbooks import is_workbook, read_sheets
from selector.text.numbers import split_number
from selector.text.units import find_unit

Cell = str | float
Row = Sequence[Cell]
Numbered = tuple[int, Row]  # with its row in the file, from 1

LARGEST_FILE = 400 * MEGABYTE
MOST_ROWS, MOST_COLUMNS = 4_000_000, 2_000
CHUNK_ROWS = 50_000

_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF8: "utf-8-sig", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950", "cp1252"]


@dataclass
class Table:
    """`top` is the first chunk of rows that hold anything, which is all of a small table; `rest` streams on."""

    file: str
    sheet: str | None
    how: str  # it was read
    separator: str | None
    rest: Iterator[Numbered]
    top: list[Numbered] = field(init=False)

    def __post_init__(self) -> None:
        self.top = self.more()

    @property
    def place(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {quote(self.sheet)}"

    def more(self) -> list[Numbered]:
        return list(islice(self.rest, CHUNK_ROWS))


def text_of(cell: Cell) -> str:
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"


def cell_at(row: Row, index: int) -> Cell:
    return row[index] if 0 <= index < len(row) else ""


def is_number(cell: Cell) -> bool:
    """Say whether a cell is a number, with or without a unit."""
    if not isinstance(cell, str):
        return True
    number, rest = split_number(cell)
    return bool(number) and (not rest or find_unit(rest.strip("[]")) is not None)


def read_tables(
    name: str, data: bytes, encoding: str | None, log: Log, progress: Callable[[float], None] | None = None
) -> Iterator[Table]:
    if is_workbook(data):
        for sheet, rows in read_sheets(name, data):
            yield Table(name, sheet, "workbook", None, _filled(name, enumerate(rows, 1)))
        return
    encoding = find_encoding(name, data, encoding, log)
    stream = io.BytesIO(data)
    lines = io.TextIOWrapper(stream, encoding, newline="")
    first = list(islice(lines, 200))
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', first[0] if first else "", re.IGNORECASE):
        first[0] = "\n"
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _find_separator(first)

    def parsed() -> Iterator[Numbered]:
        reader = csv.reader(chain(first, lines), delimiter=separator, skipinitialspace=True)
        line = 0
        try:
            for number, row in enumerate(reader, 1):
                if reader.line_num - line > 1 and any(re.search(f"\n.*\\d[{separator}].*\\d", cell) for cell in row):
                    raise csv.Error("a quotation mark opens here and runs on over the rows below")
                line = reader.line_num
                if progress and not number % CHUNK_ROWS:
                    progress(stream.tell() / len(data))
                yield number, row
        except csv.Error as error:
            raise SelectorError(
                f"{name}, line {line + 1}: {error}; mend the line, or save the file again as CSV"
            ) from None

    yield Table(name, None, f"{encoding} text with {_SEPARATORS[separator]}", separator, _filled(name, parsed()))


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


def find_encoding(name: str, data: bytes, stated: str | None, log: Log) -> str:
    """Return an encoding in which all of the data is text."""
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"SQLite format", b"\x1f\x8b")):
        raise SelectorError(f"{name}: is not a table; give CSV, TSV, xlsx, xls or ods")
    encoding = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), stated)
    if encoding is None and b"\0" in data[:200]:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    if encoding is None:
        encoding = "utf-8" if _is_text(data, "utf-8") else _code_page(data)
        if encoding != "utf-8" and re.search(rb"[\x80-\xff]{2}", data[:MEGABYTE]):
            log.warn(
                "encoding_guessed",
                f"{name}: is not UTF-8, and is read as {encoding}; if names come out wrong, give --encoding",
            )
    if not _is_text(data, encoding):
        raise SelectorError(
            f"{name}: is not {encoding} text; save it as UTF-8 CSV, or name its encoding with --encoding"
        )
    return encoding


def _is_text(data: bytes, encoding: str) -> bool:
    try:
        text = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
        return not any("\0" in piece for piece in iter(lambda: text.read(MEGABYTE), ""))
    except UnicodeError:
        return False
    except (LookupError, ValueError):
        raise OptionError("encoding", f"{quote(encoding)} is not an encoding; try utf-8 or cp1252") from None


def _code_page(data: bytes) -> str:
    """Lone accents and signs are Western; detectors guess wildly on those, and well on whole foreign words."""
    if re.search(rb"[\x80-\xff]{4}", data[:MEGABYTE]):
        from charset_normalizer import from_bytes

        letters = re.findall(rb"[\x80-\xff]", data[:100_000])
        if sum(letter >= b"\xe0" for letter in letters) > 0.7 * len(letters) and re.search(
            rb"[\xc0-\xdf][\xe0-\xff]{3}", data[:100_000]
        ):
            return "cp1251"  # capitals followed by small letters; a few such words are too little for the detector
        lines = dict.fromkeys(re.findall(rb"[^\n,;\t]*[\x80-\xff][^\n,;\t]*", data[:MEGABYTE][:200_000]))
        if best := from_bytes(b" ".join(lines), cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "cp1252" if _is_text(data, "cp1252") else "latin-1"


def _find_separator(lines: list[str]) -> str:
    """Take the separator that gives the most numbers, and then the most rows with several cells."""

    def score(separator: str) -> tuple[int, int]:
        try:
            rows = [
                row[:MOST_COLUMNS]
                for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)
                if len(row) > 1
            ]
        except csv.Error:
            return 0, 0
        # Cut at its decimal commas, a row falls into pieces that still hold the true separator.
        whole = [row for row in rows if not any(re.search(r"\d[;\t|]|[;\t|]\d", cell[:100]) for cell in row)]
        return sum(is_number(cell) for row in whole or rows[:1] for cell in row[:50]), len(rows)

    return max(_SEPARATORS, key=score)
