"""Headers with the data below them: the catalog file, a data sheet, curves side by side or one below another."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise, zip_longest

from selector.errors import SelectorError, quote
from selector.importing.blocks import CellBlock, CellColumn, single
from selector.importing.findings import Log
from selector.importing.formats.tables import CHUNK_ROWS, Numbered, Row, Table, cell_at, is_number, text_of
from selector.importing.headers import CURVES, Named, Vocabulary
from selector.importing.labels import is_name, read_label
from selector.importing.layouts.assembly import Headed, assemble
from selector.importing.layouts.details import MOST_DETAIL_ROWS, carried_on, detail_label, read_details, unit_in
from selector.importing.layouts.heading import Heading, data_rows, find_header_row, read_heading
from selector.importing.layouts.titles import named_by_titles


@dataclass(frozen=True)
class Section:
    """A heading with its rows, and what is said around them."""

    heading: Heading
    body: list[Numbered]
    details: dict[str, CellColumn]
    title: Numbered | None  # a line of its own, just above


Enough = Callable[[Collection[str]], bool]
Rename = Callable[[Sequence[Numbered]], list[Numbered]]


def read_curve_columns(table: Table, log: Log) -> Iterator[CellBlock] | None:
    found = sections(table, CURVES, _has_curves, partial(named_by_titles, table))
    return _curves(table, found, log) if found else None


def _has_curves(fields: Collection[str]) -> bool:
    return "flow" in fields and any(name != "flow" and CURVES.fields[name].measured for name in fields)


def _curves(table: Table, found: list[Section], log: Log) -> Iterator[CellBlock]:
    titles = {section.title[1][0] for section in found if section.title}
    for section in found:
        note_columns(table, section.heading, log)
        details, body = section.details, section.body
        tag = text_of(section.title[1][0]) if section.title and len(titles) > 1 else ""
        if section.title and tag:
            details = details | _titled(tag, section.title[0], len(titles) == len(found))
        while body:
            for block in assemble(table, headed_columns(table, section.heading, body), details, log):
                yield replace(block, tag=tag) if tag else block
            body = table.more()


def _titled(title: str, row: int, all_differ: bool) -> dict[str, CellColumn]:
    """Read the title of one of several tables, such as "Ø200 mm" or "Pump A"."""
    label = read_label(title, symbols=False)
    model = {"model": label.rest} if is_name(label.rest) and (all_differ or label.details) and not label.field else {}
    return {name: single(title, "", text, row) for name, text in (model | dict(label.details)).items()}


def sections(table: Table, vocabulary: Vocabulary, enough: Enough, rename: Rename = list) -> list[Section]:
    """A table may be followed by another with its own details, such as the next impeller's."""
    rows = rename(_with_units_below(table.top, vocabulary))
    start = find_header_row(rows, vocabulary, enough)
    found: list[Section] = []
    details: dict[str, CellColumn] = {}
    while start is not None:
        heading, above = read_heading(table, rows[start:], vocabulary, details_beside=table.how != "JSON"), rows[:start]
        beside = [
            (n, [cell if at in heading.aside else "" for at, cell in enumerate(row)])
            for n, row in rows[start : start + 40]
        ]
        whole = len(table.top) < CHUNK_ROWS
        body, rows = _split_off(heading, vocabulary, enough, rename) if whole else (heading.body, [])
        start = find_header_row(rows := rename(rows), vocabulary, enough)
        own = read_details(table.place, [*above, *beside, *(rows if start is None else [])], vocabulary)
        details = carried_on(details, own)
        title = _title(above[-1]) if above and not read_details(table.place, above[-1:], vocabulary) else None
        found += (
            _parts(Section(heading, body, details, title), vocabulary)
            if whole
            else [Section(heading, body, details, title)]
        )
    return found


def _with_units_below(rows: list[Numbered], vocabulary: Vocabulary) -> list[Numbered]:
    """A row of units may stand above the headers."""
    for index, ((number, row), below) in enumerate(pairwise(rows[:MOST_DETAIL_ROWS])):
        units = [unit_in(cell) for cell in row]
        headed = [at for at, unit in enumerate(units) if unit and vocabulary.header(cell_at(below[1], at))]
        if len(headed) > 1 and not any(map(is_number, [*row, *below[1]])) and not any(map(unit_in, below[1][:1])):
            symbols = all(unit or not vocabulary.header(cell) for unit, cell in zip(units, row))
            return [*rows[:index], below, (number, units), *rows[index + 2 :]] if symbols else rows
    return rows


def _title(entry: Numbered) -> Numbered | None:
    filled = [cell for cell in entry[1] if text_of(cell)]
    return (entry[0], filled) if len(filled) == 1 and not text_of(filled[0]).startswith("#") else None


def _parts(section: Section, vocabulary: Vocabulary) -> list[Section]:
    """Lines such as "Ø200 mm" or "Model: B" among the rows part them into curves under the one heading."""
    parts = [replace(section, body=[])]
    for entry in section.body:
        title = None if len(entry[1]) > 1 and text_of(entry[1][0]) and text_of(entry[1][1]) else _title(entry)
        stated = read_details("", [entry], vocabulary) if title else {}
        if title and (stated or read_label(text_of(title[1][0])).details):
            details = carried_on(parts[-1].details, stated)
            parts.append(replace(section, body=[], details=details, title=None if stated else title))
        else:
            parts[-1].body.append(entry)
    return [part for part in parts if part.body] or parts[:1]


def _split_off(
    heading: Heading, vocabulary: Vocabulary, enough: Enough, rename: Rename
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
        texts = (text_of(cell_at(row, at)) for at in measured)
        return not labelled and any(
            (text[:1].isdigit() or is_number(text)) and not read_label(text).details for text in texts
        )

    def is_header(index: int) -> bool:
        cells = [cell for at in measured if str(cell := cell_at(body[index][1], at))[:1] > "9"]
        if not any(isinstance(cell, Named) or read_label(text_of(cell)).field for cell in cells):
            return False
        near = rename(body[max(index - 2, 0) : index + 5])
        return any(
            number == body[index][0] and find_header_row([(number, row)], vocabulary, enough) == 0
            for number, row in near
        )

    end = next((index for index in range(len(body)) if is_header(index)), len(body))
    while end and not is_data(body[end - 1][1]):
        end -= 1
    return body[:end], body[end:]


def note_columns(table: Table, heading: Heading, log: Log) -> None:
    read = ", ".join(f"{quote(text_of(heading.row[at]))} as {header}" for at, header in heading.headers.items())
    log.note(f"{table.place}: {table.how}; columns {read}")
    table.headings.append((heading.number, heading.headers))


def headed_columns(table: Table, heading: Heading, body: Sequence[Numbered]) -> list[Headed]:
    """Return the columns of some rows, but for those that are empty and unknown, or that the user ignores."""

    def refuse(number: int, problem: str) -> None:
        raise SelectorError(f"{table.place}, row {number}: {problem}")

    if not (body := data_rows(table, heading, body, refuse)):
        return []
    numbers, rows = zip(*body)
    cells = list(zip_longest(*rows, fillvalue=""))
    cells += [("",) * len(rows)] * (len(heading.row) - len(cells))
    found = []
    for at, own in enumerate(cells):
        cell, header = cell_at(heading.row, at), heading.headers.get(at)
        if header or (at not in heading.aside and not isinstance(cell, Named) and any(map(text_of, (cell, *own)))):
            column = CellColumn(text_of(cell), header.unit if header else "", own, numbers, at)
            found.append(Headed(header, column, getattr(cell, "by_user", False)))
    return found
