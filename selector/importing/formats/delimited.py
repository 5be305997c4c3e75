"""The cells of CSV and TSV text, whatever its separator."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice

from selector.errors import SelectorError
from selector.importing.formats.tables import CHUNK_ROWS, MOST_COLUMNS, Numbered, Table, is_number

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}


def read_delimited(name: str, data: bytes, encoding: str, progress: Callable[[float], None] | None) -> Table:
    stream = io.BytesIO(data)
    lines = io.TextIOWrapper(stream, encoding, newline="")
    first = list(islice(lines, 200))
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', first[0] if first else "", re.IGNORECASE):
        first[0] = "\n"
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _find_separator(first)
    if separator == " ":
        rows = enumerate(map(_split_at_spaces, chain(first, lines)), 1)
        return Table(name, None, f"{encoding} text with spaces", separator, rows)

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
            problem = f"{error}; mend the line, or save the file again as CSV"
            raise SelectorError(f"{name}, line {line + 1}: {problem}") from None

    return Table(name, None, f"{encoding} text with {_SEPARATORS[separator]}", separator, parsed())


def _find_separator(lines: list[str]) -> str:
    """Take the separator that gives the most numbers, and then the most rows with several cells."""

    def score(separator: str) -> tuple[int, int]:
        try:
            reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            rows = [row[:MOST_COLUMNS] for row in reader if len(row) > 1]
        except csv.Error:
            return 0, 0
        # Cut at its decimal commas, a row falls into pieces that still hold the true separator.
        whole = [row for row in rows if not any(re.search(r"\d[;\t|]|[;\t|]\d", cell[:100]) for cell in row)]
        return sum(is_number(cell) for row in whole or rows[:1] for cell in row[:50]), len(rows)

    best = max(_SEPARATORS, key=score)
    # Spaces also group thousands, so they separate only where nothing else does. Commas may be decimal marks.
    if best != "," and score(best)[0]:
        return best
    spaced = [sum(map(is_number, line.split()[:50])) for line in lines if not re.search(r"[;|]|,\s|\s,", line)]
    numbers = [count for count in spaced if count > 1]
    return " " if len(numbers) > 1 and sum(numbers) + (best == ",") > score(best)[0] else best


def _split_at_spaces(line: str) -> list[str]:
    """A unit in brackets stays with its header. A line with a label and a colon, or a comment, is one cell."""
    line = line.strip()
    if re.match(r"[^\W\d][^:]{0,40}:\s", line) or (line.startswith("#") and line.count(" ") > 20):
        return [line]
    return [
        cell.strip('"') for cell in re.findall(r'"[^"]*"|[^\s\[(]+(?: ?[\[(][^\])]*[\])]\S*)?|\S+', line.lstrip("#"))
    ]
