"""`--column`: the user says what a column holds. Its header cell is marked, and every layout then reads it as that."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from selector.errors import OptionError, SelectorError, quote, suggestion
from selector.importing.cells import is_blank
from selector.importing.formats.tables import CHUNK_ROWS, Cell, Numbered, Table, cell_at, is_number, letter, text_of
from selector.importing.headers import CURVES, Header, Named
from selector.importing.labels import fits, read_label
from selector.importing.layouts.details import MOST_DETAIL_ROWS, read_details, unit_in
from selector.text.units import QUANTITIES, parse_unit


@dataclass(frozen=True)
class Naming:
    text: str  # as it was given
    scope: str | None  # a sheet, file or folder
    header: Header | None  # None ignores the column
    target: str


def read_naming(text: str) -> Naming:
    name, _, target = (part.strip() for part in text.partition("="))
    scope, scoped, name = (part.strip() for part in name.rpartition("!"))
    if not name or not target:
        raise OptionError("column", f'{quote(text)} is not NAME=HEADER, as "flow [m3/h]=Q" or "head [m]=B" are')
    header = Header("value", "") if name.casefold() == "value" else CURVES.header(name, misspelt=False)
    if header is None and name != "-":
        known = [field.replace("_", " ") for field in CURVES.fields]
        near = suggestion(name.partition("[")[0].strip(), known) or f" Use {', '.join(known)} or -."
        raise OptionError("column", f"{quote(name)} is no column of a catalog file.{near}")
    if header and header.unit and (quantity := CURVES.fields[header.field].quantity) in QUANTITIES:
        try:
            parse_unit(header.unit, quantity)
        except SelectorError as error:
            raise OptionError("column", f"in {quote(text)}, {error}") from None
    return Naming(text, scope if scoped else None, header, target)


def first_data_row(rows: Sequence[Numbered]) -> int | None:
    """Return the first row of two or more numbers that is followed by another and is no header of it."""
    for index, (_, row) in enumerate(rows[:MOST_DETAIL_ROWS]):
        below = rows[index + 1][1] if index + 1 < len(rows) else row
        if min(sum(map(is_number, each)) for each in (row, below)) > 1 and not _heads(row, below):
            return index
    return None


def _heads(row: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Say whether text, or an empty first cell, stands over a number."""
    over = (cell for at, cell in enumerate(row) if is_number(cell_at(below, at)) and not (at and is_blank(cell)))
    return not all(map(is_number, over))


def header_row(table: Table) -> tuple[int | None, int]:
    """Return the row that heads the numbers, if there is one, and the first row of numbers."""
    rows = table.top
    data = first_data_row(rows)
    if data is None:
        data = next((index for index, (_, row) in enumerate(rows[:MOST_DETAIL_ROWS]) if any(map(is_number, row))), 1)
    width = sum(map(is_number, rows[data][1])) if data < len(rows) else 1
    for index in range(min(data, len(rows)) - 1, max(data - 4, -1), -1):
        filled = [cell for cell in rows[index][1] if text_of(cell)]
        if index and all(map(unit_in, filled)) and sum(map(bool, map(text_of, rows[index - 1][1]))) >= len(filled):
            continue
        detail = len(filled) <= 3 and any(map(is_number, filled)) and read_details("", rows[index : index + 1], CURVES)
        return (index if len(filled) >= min(width, 2) and not detail else None), data
    return None, data


def apply_namings(table: Table, namings: Sequence[Naming], scopes: Collection[str]) -> set[Naming]:
    """Mark the cells that are named, and return the namings that found one."""
    scoped = [each for each in namings if each.scope and any(_matches(scope, each.scope) for scope in scopes)]
    taken = {each.target for each in scoped} | {each.header.field for each in scoped if each.header}
    general = [each for each in namings if not (each.scope or {each.target, each.header and each.header.field} & taken)]
    used = {each for each in namings if not each.scope and each not in general}
    if not table.top:
        return used
    heading, data = header_row(table)
    found = {each: _by_header(table, each, data) for each in (*general, *scoped)}
    width = max(len(row) for _, row in table.top[:MOST_DETAIL_ROWS])
    lettered = {each: at for each in found if not found[each] and (at := _position(each.target, width)) is not None}
    for each, places in found.items():
        for index, at in places:
            _mark(table, index, at, each)
    if lettered and any(is_number(cell) for _, row in table.top[data : data + 5] for cell in row):
        if heading is None:
            heading = data
            table.top.insert(data, (0, [""] * width))
        again = [index for index, (_, row) in enumerate(table.top) if row == table.top[heading][1]]
        for each, at in lettered.items():
            for index in again if len(table.top) < CHUNK_ROWS else [heading]:
                _mark(table, index, at, each)
        used.update(lettered)
    return used | {each for each in found if found[each]}


def _by_header(table: Table, naming: Naming, data: int) -> list[tuple[int, int]]:
    """Find a header above the numbers, wherever its row comes again, or else a label at the start of a row."""
    rows, target = table.top[:MOST_DETAIL_ROWS], naming.target
    for index in range(min(data, len(rows)) - 1, -1, -1):
        if columns := [at for at, cell in enumerate(rows[index][1]) if _matches(text_of(cell), target)]:
            later = range(data, len(table.top) if len(table.top) < CHUNK_ROWS else 0)
            return [
                (each, at)
                for each in (index, *(i for i in later if table.top[i][1] == rows[index][1]))
                for at in columns
            ]
    if re.fullmatch(r"[A-Z]{1,2}|#\d+", target) or is_number(target):
        return []
    leading = ((index, at, cell) for index, (_, row) in enumerate(rows) for at, cell in enumerate(row[:4]))
    return [(index, at) for index, at, cell in leading if _matches(text_of(cell), target)]


def _matches(text: str, wanted: str) -> bool:
    text, wanted = (" ".join(unicodedata.normalize("NFKC", each).casefold().split()) for each in (text, wanted))
    return bool(text) and fnmatchcase(text, re.sub(r"[\[?]", r"[\g<0>]", wanted))


def _position(target: str, width: int) -> int | None:
    """A column goes by its letter, or by # and its number where a header is spelt like a letter."""
    names = {name: at for at in range(width) for name in (letter(at), f"#{at + 1}")}
    return names.get(target.upper())


def _mark(table: Table, index: int, at: int, naming: Naming) -> None:
    number, row = table.top[index]
    cells = [*row, *[""] * (at + 1 - len(row))]
    cell, header = cells[at], naming.header
    if isinstance(cell, Named) and cell.header != header:
        raise OptionError("column", f"{quote(naming.text)} names column {letter(at)} of {table.place} a second time")
    if header and not header.unit and fits(own := read_label(text_of(cell)).unit, header.field):
        header = replace(header, unit=own)
    cells[at] = Named(text_of(cell) or f"column {letter(at)}", header, by_user=True)
    table.top[index] = number, cells
