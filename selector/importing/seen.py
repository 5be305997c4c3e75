"""What was seen in a file: headers and first values, what each was taken for, and the options that would read it."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from selector.errors import quote
from selector.importing.formats.tables import Cell, Row, Table, cell_at, is_number, letter, roughly, text_of
from selector.importing.headers import CURVES, MEASURED, Header, Named
from selector.importing.labels import read_label
from selector.importing.layouts.details import MOST_DETAIL_ROWS
from selector.importing.layouts.naming import header_row
from selector.text.numbers import split_number

MOST_COLUMNS_SHOWN, MOST_ROWS_SHOWN, MOST_TABLES_SHOWN = 30, 8, 8
_ROW_NUMBERS = [1, 2, 3, 4], [0, 1, 2, 3]
_COEFFICIENT = re.compile(r"(?i)(?:^|[ _])(?:[a-ek]_?\d|[a-e])$|coef|koef|poly|\^[23]|[qx][²³]")


@dataclass(frozen=True)
class SeenColumn:
    letter: str
    header: str
    values: list[str]
    taken_as: str | None
    target: str  # what --column knows it by


@dataclass(frozen=True)
class Seen:
    file: str
    sheet: str | None
    columns: list[SeenColumn]
    scope: str = field(repr=False)  # what --column knows the table by; empty if it is the only one
    namings: list[str] = field(repr=False)  # for --column, with a ? for what is not known
    coefficients: list[str] = field(repr=False)  # the headers, if it seems to hold a polynomial

    @property
    def place(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {quote(self.sheet)}"

    def __str__(self) -> str:
        columns = (
            f"{c.letter} {quote(c.header)} ({', '.join(c.values[:3])}) as {c.taken_as or '?'}" for c in self.columns
        )
        return f"{self.place} has the columns {'; '.join(columns) or 'none'}"


def seen_in(tables: Sequence[Table], options: Mapping[str, Any]) -> list[Seen]:
    filled = [table for table in tables if table.top][:MOST_TABLES_SHOWN]
    return [_seen(table, f"{table.sheet}!" if table.sheet and len(filled) > 1 else "", options) for table in filled]


def _seen(table: Table, scope: str, options: Mapping[str, Any]) -> Seen:
    rows = table.top[: MOST_DETAIL_ROWS + 50]
    heading, data = header_row(table)
    headers: Row = rows[heading][1] if heading is not None else ()
    taken = {at: header for at, cell in enumerate(headers) if (header := CURVES.header(cell))}
    if table.headings:
        number, taken = table.headings[0]
        heading = next((index for index, (own, _) in enumerate(rows) if own == number), 0)
        headers, data = rows[heading][1], max(data, heading + 1)
    body = [row for _, row in rows[data : data + 50]]
    width = min(max(map(len, [headers, *body])), MOST_COLUMNS_SHOWN)
    cells = {at: [cell_at(row, at) for row in body] for at in range(width)}
    cells = {at: own for at, own in cells.items() if any(map(text_of, (cell_at(headers, at), *own)))}
    spelt = {text_of(cell).casefold() for _, row in rows[:data] for cell in row}
    columns = {}
    for at, own in cells.items():
        cell, target = cell_at(headers, at), f"#{at + 1}" if letter(at).casefold() in spelt else letter(at)
        taken_as = str(taken[at]) if at in taken else "ignored" if isinstance(cell, Named) else None
        columns[at] = SeenColumn(
            letter(at), text_of(cell)[:80], [text_of(each)[:40] for each in own[:MOST_ROWS_SHOWN]], taken_as, target
        )
    names = _names_to_give(table, headers, cells, taken, options)
    coefficients = [each.header for at, each in columns.items() if at not in taken and _COEFFICIENT.search(each.header)]
    many = len(coefficients) > 2 or any(re.search("(?i)coef|koef|poly", text) for text in (table.title, *coefficients))
    namings = [f"{scope}{name}={columns[at].target}" for at, name in names.items()]
    return Seen(table.file, table.sheet, list(columns.values()), scope, namings, coefficients if many else [])


def _names_to_give(
    table: Table, headers: Row, cells: dict[int, list[Cell]], taken: dict[int, Header], options: Mapping[str, Any]
) -> dict[int, str]:
    """Suggest the first rising column as the flow, and the next as what the sheet's name says, or else the head."""
    numbers = {at: _numbers(own) for at, own in cells.items() if not isinstance(cell_at(headers, at), Named)}
    free = {at: own for at, own in numbers.items() if at not in taken and len(set(own)) > 1}
    free = {at: own for at, own in free.items() if at or len(numbers) < 3 or own[:4] not in _ROW_NUMBERS}
    free = {at: own for at, own in free.items() if not read_label(text_of(cell_at(headers, at))).other}
    fields = {at: header.field for at, header in taken.items() if header.field in MEASURED and not header.unit}
    found = {header.field for header in taken.values()}
    steps = [at for at, own in free.items() if 3 * len(set(own)) <= len(own)]
    smooth = [at for at in free if at not in steps]
    if "flow" not in found and smooth and len(smooth) + len(found & {*MEASURED}) > 1:
        fields[flow := next((at for at in smooth if free[at][0] < free[at][1]), smooth[0])] = "flow"
        smooth.remove(flow)
    if "flow" in {*found, *fields.values()} and not found & {*MEASURED[1:]} and smooth:
        said = read_label(table.title).field
        fields[smooth[0]] = said if said in MEASURED[1:] else "head"
    names = dict.fromkeys(table.splitting | set(steps[:1] if fields and not found & {"model", "diameter"} else ()), "?")
    for at, name in fields.items():
        in_cells = any(split_number(text_of(cell))[1] for cell in cells.get(at, ()) if is_number(cell))
        known = (
            in_cells or name == "efficiency" or options["units"] or options.get(f"{CURVES.fields[name].quantity}_unit")
        )
        if at not in taken or not (known or is_number(cell_at(headers, at))):
            names[at] = name if known else f"{name} [?]"
    return {at: names[at] for at in sorted(names) if at in cells}


def _numbers(cells: list[Cell]) -> list[float]:
    return [value for value in map(roughly, cells) if not math.isnan(value)]
