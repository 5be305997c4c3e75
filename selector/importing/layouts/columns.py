"""A row of headers with the data below it: the catalog file, a data sheet, a test log or a schedule."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from selector.errors import SelectorError, quote
from selector.importing.blocks import CellBlock, CellColumn
from selector.importing.findings import Log
from selector.importing.formats.tables import CHUNK_ROWS, Numbered, Row, Table, cell_at, is_number, text_of
from selector.importing.headers import CURVES, Header, Vocabulary
from selector.importing.layouts.details import MOST_DETAIL_ROWS, carried_on, detail_label, read_details, unit_in
from selector.text.units import find_unit


@dataclass(frozen=True)
class Heading:
    """The header row of a table, with the units of the row below it."""

    row: Row
    headers: dict[int, Header]  # by column
    aside: set[int]  # columns that hold labelled details
    body: list[Numbered]


def find_header_row(
    rows: Sequence[Numbered], vocabulary: Vocabulary, enough: Callable[[Collection[str]], bool]
) -> int | None:
    for index, (_, row) in enumerate(rows[:MOST_DETAIL_ROWS]):
        headers = {at: header for at, cell in enumerate(row) if (header := vocabulary.header(cell))}
        # A measured field with a number beside it is a label, as in "Flow | 100 | Head | 32".
        labels = {at for at, h in headers.items() if vocabulary.fields[h.field].measured}
        named = [h.field for at, h in headers.items() if not (at in labels and is_number(cell_at(row, at + 1)))]
        if enough(named):
            return index
    return None


def read_heading(
    table: Table, rows: Sequence[Numbered], vocabulary: Vocabulary, log: Log, *, details_beside: bool = True
) -> Heading:
    """Read `rows`, of which the first is the header row."""
    (number, row), body = rows[0], list(rows[1:])
    headers = {at: header for at, cell in enumerate(row) if (header := vocabulary.header(cell))}
    aside = _aside(rows[:40], headers, vocabulary) if details_beside else set()
    headers = {at: header for at, header in headers.items() if at not in aside}
    numeric = [at for at, header in headers.items() if vocabulary.fields[header.field].quantity]
    while body:
        cells = {at: cell_at(body[0][1], at) for at in numeric}
        symbols = any(vocabulary.header(cell, misspelt=False) for cell in cells.values())
        if any(map(is_number, cells.values())) or not (symbols or any(unit_in(c).strip("-") for c in cells.values())):
            break
        for at, cell in cells.items():
            symbol = None if unit_in(cell) else vocabulary.header(cell, misspelt=False)
            unit = symbol.unit if symbol else unit_in(cell) or text_of(cell)
            if unit.strip("-") and headers[at].unit and find_unit(unit) != find_unit(headers[at].unit):
                raise SelectorError(
                    f"{table.place}, row {body[0][0]}: {quote(unit)} stands under {quote(text_of(row[at]))}; "
                    "keep one unit"
                )
            headers[at] = Header(headers[at].field, headers[at].unit or unit)
        del body[0]
    for at, header in headers.items():  # a symbol such as P may mean another thing with the unit below it
        headers[at] = (
            vocabulary.header(f"{text_of(row[at])} [{header.unit}]") or header if len(text_of(row[at])) < 3 else header
        )
    unknown = [
        quote(text_of(cell)) for at, cell in enumerate(row) if text_of(cell) and at not in headers and at not in aside
    ]
    if unknown:
        log.warn(
            "unknown_column",
            f"{table.place}, row {number}: not read, as the header is not known: {', '.join(unknown[:20])}",
        )
    return Heading(row, headers, aside, body)


def _aside(rows: Sequence[Numbered], headers: dict[int, Header], vocabulary: Vocabulary) -> set[int]:
    """Find the columns of labels beside the table, with their values and units."""
    aside: set[int] = set()
    for at in range(max(len(row) for _, row in rows)):
        measured = at in headers and vocabulary.fields[headers[at].field].measured
        if measured or (at + 1 in headers and not detail_label(cell_at(rows[0][1], at + 1), vocabulary)):
            continue
        cells = [cell_at(row, at) for _, row in rows]
        labels = [
            index for index, cell in enumerate(cells) if detail_label(cell, vocabulary) and len(text_of(cell)) > 2
        ]
        alone = labels == [0] and not any(map(text_of, cells[1:])) and text_of(cell_at(rows[0][1], at + 1))
        if at + 1 not in headers and at not in aside and (any(labels) or alone):
            aside |= {at, at + 1}
            if at + 2 not in headers or not any(is_number(cell_at(row, at + 2)) for _, row in rows):
                aside.add(at + 2)
    return aside


def read_columns(
    table: Table, vocabulary: Vocabulary, enough: Callable[[Collection[str]], bool], log: Log
) -> Iterator[CellBlock] | None:
    start = find_header_row(table.top, vocabulary, enough)
    return None if start is None else _sections(table, start, vocabulary, enough, log)


def _sections(
    table: Table, start: int | None, vocabulary: Vocabulary, enough: Callable[[Collection[str]], bool], log: Log
) -> Iterator[CellBlock]:
    """A table may be followed by another with its own details, such as the next impeller's."""
    rows = table.top
    details: dict[str, CellColumn] = {}
    while start is not None:
        heading = read_heading(table, rows[start:], vocabulary, log)
        beside = [
            (n, [cell if at in heading.aside else "" for at, cell in enumerate(row)])
            for n, row in rows[start : start + 40]
        ]
        above = rows[:start]
        body, rows = _split_off(heading, vocabulary, enough) if len(table.top) < CHUNK_ROWS else (heading.body, [])
        start = find_header_row(rows, vocabulary, enough)
        details = carried_on(
            details, read_details(table.place, [*above, *beside, *(rows if start is None else [])], vocabulary)
        )
        read = ", ".join(
            f"{quote(text_of(heading.row[at]))} as {h.field}{f' in {h.unit}' * bool(h.unit)}"
            for at, h in heading.headers.items()
        )
        log.note(f"{table.place}: {table.how}; columns {read}")
        while body:
            yield from _blocks(table, heading, body, details, vocabulary, log)
            body = table.more()


def _split_off(
    heading: Heading, vocabulary: Vocabulary, enough: Callable[[Collection[str]], bool]
) -> tuple[list[Numbered], list[Numbered]]:
    """Part the data from the notes, or the next table, below it."""
    body = heading.body
    measured = [at for at, header in heading.headers.items() if vocabulary.fields[header.field].measured]

    def is_data(row: Row) -> bool:
        cells = [cell for at, cell in enumerate(row) if at not in heading.aside and text_of(cell)]
        first = min(heading.headers)
        if cells and cell_at(row, first) == cells[0] and first in measured and detail_label(cells[0], vocabulary):
            return False
        labelled = 1 < len(cells) <= 3 and detail_label(cells[0], vocabulary)
        return not labelled and any(
            text_of(cell_at(row, at))[:1].isdigit() or is_number(cell_at(row, at)) for at in measured
        )

    def is_header(index: int) -> bool:
        cells = (cell_at(body[index][1], at) for at in measured)
        wordy = any(vocabulary.header(cell, misspelt=False) for cell in cells if str(cell)[:1] > "9")
        return wordy and find_header_row(body[index : index + 1], vocabulary, enough) == 0

    end = next((index for index in range(len(body)) if is_header(index)), len(body))
    while end and not is_data(body[end - 1][1]):
        end -= 1
    return body[:end], body[end:]


def data_rows(
    table: Table, heading: Heading, rows: Sequence[Numbered], refuse: Callable[[int, str], None]
) -> list[Numbered]:
    """Leave out comments and repeated headers, and refuse rows that a stray separator has shifted."""
    width = len(heading.row)
    usual = max(width, Counter(len(row) for _, row in rows).most_common(1)[0][0]) if rows else width
    kept = []
    for number, row in rows:
        if row == heading.row or (str(row[0])[:1] == "#" and not any(map(is_number, row))):
            continue
        long = table.separator and len(row) > width and not heading.aside
        if long and (any(map(text_of, row[width:])) or (len(row) > usual and table.separator == ",")):
            advice = f"put quotes round a number or name that holds {quote(table.separator)}"
            refuse(number, f"has {len(row)} cells under {width} headers; {advice}")
            continue
        kept.append((number, row))
    return kept


def _blocks(
    table: Table,
    heading: Heading,
    body: Sequence[Numbered],
    details: dict[str, CellColumn],
    vocabulary: Vocabulary,
    log: Log,
) -> Iterator[CellBlock]:
    def refuse(number: int, problem: str) -> None:
        raise SelectorError(f"{table.place}, row {number}: {problem}")

    body = data_rows(table, heading, body, refuse)
    if not body:
        return
    numbers, rows = zip(*body)
    cells = list(zip_longest(*rows, fillvalue=""))
    cells += [("",) * len(rows)] * (len(heading.row) - len(cells))
    for at, column in enumerate(cells):
        if not text_of(cell_at(heading.row, at)) and at not in heading.aside and any(map(text_of, column)):
            log.warn("unknown_column", f"{table.place}: column {at + 1} is not read, as it has no header")

    # A second column of flows starts a group of its own, as in "Q | H | Q | NPSHr".
    shared: dict[str, CellColumn] = {}
    groups: list[dict[str, CellColumn]] = [{}]
    for at, header in heading.headers.items():
        column = CellColumn(text_of(heading.row[at]), header.unit, cells[at], numbers, at)
        measured = vocabulary.fields[header.field].measured
        complete = list(groups[-1])[:1] == ["flow"] and len(groups[-1]) > 1
        if header.field == "flow" and complete and at < max(heading.headers):
            groups.append({})
        seen = [*groups, shared] if header.field != "flow" else groups[-1:]
        twin = next((group[header.field] for group in seen if header.field in group), None)
        if twin is None:
            (groups[-1] if measured else shared)[header.field] = column
        elif list(twin.cells) == list(column.cells) or (
            twin.unit and column.unit and find_unit(twin.unit) != find_unit(column.unit)
        ):
            log.warn(
                "unknown_column",
                f"{table.place}: {quote(column.label)} is not read, as {quote(twin.label)} gives the {header.field}",
            )
        else:
            raise SelectorError(
                f"{table.place}: both {quote(twin.label)} and {quote(column.label)} give the {header.field}; "
                "keep one, or put the curves below one another with a column that tells them apart"
            )
    for group in groups:
        yield CellBlock(table, numbers, shared | group, details)


def _has_curves(fields: Collection[str]) -> bool:
    return "flow" in fields and any(name != "flow" and CURVES.fields[name].measured for name in fields)


def read_curve_columns(table: Table, log: Log) -> Iterator[CellBlock] | None:
    return read_columns(table, CURVES, _has_curves, log)
