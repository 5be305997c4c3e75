"""The row of headers of a table, with the units under it and the details beside it."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from selector.errors import SelectorError, quote
from selector.importing.findings import Log
from selector.importing.formats.tables import Numbered, Row, Table, cell_at, is_number, text_of
from selector.importing.headers import Header, Named, Vocabulary
from selector.importing.layouts.details import MOST_DETAIL_ROWS, detail_label, unit_in
from selector.text.units import find_unit


@dataclass(frozen=True)
class Heading:
    """The header row of a table, with the units of the row below it."""

    row: Row
    number: int  # of that row
    headers: dict[int, Header]  # by column
    aside: set[int]  # columns that hold labelled details
    body: list[Numbered]

    @property
    def unknown(self) -> list[int]:
        """The columns whose header is not known, but for those that the user ignores."""
        texts = (at for at, cell in enumerate(self.row) if text_of(cell) and not isinstance(cell, Named))
        return [at for at in texts if at not in self.headers and at not in self.aside]


def find_header_row(
    rows: Sequence[Numbered], vocabulary: Vocabulary, enough: Callable[[Collection[str]], bool]
) -> int | None:
    for index, (_, row) in enumerate(rows[:MOST_DETAIL_ROWS]):
        headers = {at: header for at, cell in enumerate(row) if (header := vocabulary.header(cell))}
        # A measured field with a number beside it is a label, as in "Flow | 100 | Head | 32".
        labels = {at for at, h in headers.items() if vocabulary.fields[h.field].measured}
        labels -= {at for at in headers if isinstance(row[at], Named) and isinstance(cell_at(row, at + 1), Named)}
        named = [h.field for at, h in headers.items() if not (at in labels and is_number(cell_at(row, at + 1)))]
        if enough(named):
            return index
    return None


def read_heading(
    table: Table, rows: Sequence[Numbered], vocabulary: Vocabulary, *, details_beside: bool = True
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
            overruled = getattr(row[at], "by_user", False)
            if (
                unit.strip("-")
                and headers[at].unit
                and find_unit(unit) != find_unit(headers[at].unit)
                and not overruled
            ):
                raise SelectorError(
                    f"{table.place}, row {body[0][0]}: {quote(unit)} stands under {quote(text_of(row[at]))}; "
                    "keep one unit"
                )
            headers[at] = replace(headers[at], unit=headers[at].unit or unit)
        del body[0]
    for at, header in headers.items():  # a symbol such as P may mean another thing with the unit below it
        if len(text_of(row[at])) < 3 and not isinstance(row[at], Named):
            headers[at] = vocabulary.header(f"{text_of(row[at])} [{header.unit}]") or header
    return Heading(row, number, headers, aside, body)


def _aside(rows: Sequence[Numbered], headers: dict[int, Header], vocabulary: Vocabulary) -> set[int]:
    """Find the columns of labels beside the table, with their values and units."""
    aside: set[int] = set()
    for at in range(max(len(row) for _, row in rows)):
        measured = at in headers and vocabulary.fields[headers[at].field].measured
        if (
            measured
            or isinstance(cell_at(rows[0][1], at), Named)
            or (at + 1 in headers and not detail_label(cell_at(rows[0][1], at + 1), vocabulary))
        ):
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


def warn_unknown(table: Table, heading: Heading, log: Log) -> None:
    if unknown := [quote(text_of(heading.row[at])) for at in heading.unknown]:
        problem = f"not read, as the header is not known: {', '.join(unknown[:20])}"
        log.warn("unknown_column", f"{table.place}, row {heading.number}: {problem}")
