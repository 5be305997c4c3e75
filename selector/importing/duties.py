"""A schedule's rows, each as the options that its cells give."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from selector.errors import SelectorError, quote
from selector.files import Source
from selector.importing.blocks import CellBlock, CellColumn, single
from selector.importing.cells import Numbers, is_blank
from selector.importing.findings import Log
from selector.importing.formats import read_tables
from selector.importing.formats.tables import Table, cell_at, is_number, letter, refuse_unreadable, text_of
from selector.importing.headers import CURVES, Field, Vocabulary, names_exactly
from selector.importing.layouts.details import read_details
from selector.importing.layouts.heading import Heading, data_rows, find_header_row, read_heading, warn_unknown
from selector.importing.records.identity import type_named
from selector.text.numbers import split_number
from selector.text.options import Option
from selector.text.units import QUANTITIES, find_unit, keyboard

MOST_DUTIES = 20_000
_NUMBERS = ("count", "number", "fraction", "price")
_WITH_UNIT = {"reduced_flow": "flow", "npsh_margin": "length"}  # options of text whose header may give a unit
_SYNONYMS = {
    "also": "conditions, further conditions",
    "tag": "tag no, tag number, item, item no, id, ref, name, pump, pump tag, equipment, equipment no, position",
    "service": "description, duty, application",
    "head": f"{CURVES.fields['head'].synonyms}, pressure, {CURVES.fields['pressure'].synonyms}",
    "static_head": "static, static lift, geodetic head",
    "npsha": "npsh available, npsh avail, available npsh",
    "liquid": "fluid, medium",
    "temperature": "temp, liquid temperature",
    "density": "sg, specific gravity, rho",
    "vapour_pressure": "vapor pressure",
    "vfd": "vsd, variable speed",
    "system": "system file",
    "model": "model name",
}


@dataclass(frozen=True)
class DutyRow:
    place: str
    cells: dict[str, str]  # by option, as it would be typed
    problem: str | None
    own_cells: dict[str, str | float]  # as written, by header: all but those that every answer repeats


def read_duties(source: Source, table: Sequence[Option], settings: Mapping[str, Any], log: Log) -> list[DutyRow]:
    """`table` holds the options that a column may be, and `settings` the decimal mark and the encoding."""
    vocabulary = Vocabulary({option.name: _field(option) for option in table})
    sheets = read_tables(source.name, source.load(), settings["encoding"], log)
    rows = [row for sheet in sheets for row in _rows(sheet, vocabulary, settings, log)]
    if not rows:
        raise SelectorError(
            f"{source.name}: no duties were found. They need headers such as 'tag', "
            "'flow [m3/h]' and 'head [m]' with a row for each"
        )
    if len(rows) > MOST_DUTIES:
        raise SelectorError(f"{source.name}: is past the limit of {MOST_DUTIES} duties; split it")
    return rows


def _field(option: Option) -> Field:
    quantity = option.kind if option.kind in QUANTITIES else "count" if option.kind in _NUMBERS else None
    synonyms = _SYNONYMS.get(option.name) or (
        CURVES.fields[option.name].synonyms if option.name in CURVES.fields else ""
    )
    return Field(_WITH_UNIT.get(option.name, quantity), synonyms, measured=option.name in ("flow", "head"))


def _has_duties(fields: Collection[str]) -> bool:
    return "flow" in fields and len(fields) > 1


def _rows(table: Table, vocabulary: Vocabulary, settings: Mapping[str, Any], log: Log) -> Iterator[DutyRow]:
    """A further header row starts a new table, with its own columns and units."""
    rows = table.top
    first = find_header_row(rows, vocabulary, _has_duties)
    if first is None:
        if rows and table.sheet:
            log.warn("sheet_skipped", f"{table.place}: is not read, as it has no table of duties")
        return
    if len(rows) > MOST_DUTIES + first + 2:
        raise SelectorError(f"{table.place}: is past the limit of {MOST_DUTIES} duties; split it")
    details, starts = read_details(table.place, rows[:first], vocabulary), [first]
    for index in range(first + 2, len(rows)):
        if (
            not any(map(is_number, rows[index][1]))
            and find_header_row(rows[index : index + 1], vocabulary, _has_duties) == 0
        ):
            starts.append(index)
    for start, end in pairwise([*starts, len(rows)]):
        heading = read_heading(table, rows[start:end], vocabulary, details_beside=False)
        warn_unknown(table, heading, log)
        yield from _duties(table, heading, details, Numbers(settings, vocabulary, log))


def _columns(table: Table, heading: Heading, vocabulary: Vocabulary, log: Log) -> dict[str, int]:
    """Of two columns for a label, such as Item and Tag, the one that bears its name is read."""
    columns: dict[str, int] = {}
    for at, header in sorted(
        heading.headers.items(), key=lambda item: not names_exactly(text_of(heading.row[item[0]]), item[1].field)
    ):
        if columns.setdefault(header.field, at) != at:
            kept, other = (quote(text_of(heading.row[each])) for each in (columns[header.field], at))
            if header.field not in ("tag", "service"):
                raise SelectorError(
                    f"{table.place}: both {kept} and {other} give the {header.field}; keep or rename one"
                )
            log.warn("unknown_column", f"{table.place}: {other} is not read, as {kept} gives the {header.field}")
    return columns


def _duties(table: Table, heading: Heading, details: dict[str, CellColumn], numbers: Numbers) -> Iterator[DutyRow]:
    vocabulary, log = numbers.vocabulary, numbers.log
    columns = _columns(table, heading, vocabulary, log)
    refused: dict[int, str] = {}
    kept = {number for number, _ in data_rows(table, heading, heading.body, refused.__setitem__)}
    for number, row in heading.body:
        if number in kept and re.match(r"(?i)(sub)?totals?:?$|notes?:|\* ", next(filter(None, map(text_of, row)))):
            kept.remove(number)
            log.warn("row_skipped", f"{table.place}, row {number}: is taken as a note or a total, and not as a duty")
    labels = {name: (text_of(heading.row[at]), heading.headers[at].unit) for name, at in columns.items()}
    blocks = []
    for number, row in heading.body:
        own = {name: single(*labels[name], cell_at(row, at), number, at) for name, at in columns.items()}
        blocks += [CellBlock(table, [number], own, details)] if number in kept or number in refused else []
    numbers.study(blocks)
    own_cells = _own_cells(heading, {columns.get(name) for name in ("tag", "service", "flow", "head")})
    for block in blocks:
        cells, problem = {}, refused.get(block.rows[0])
        if all(is_blank(column.cells[0]) for column in block.columns.values()):
            continue
        for name, column in (*details.items(), *block.columns.items()):
            try:
                if not is_blank(column.cells[0]):
                    cells[name] = _typed(name, column, vocabulary.fields[name].quantity, numbers)
            except SelectorError as error:
                problem = problem or f"{column.where(0).partition(', ')[2]}: {error}"
        if "type" in cells:
            cells["type"] = type_named(cells["type"]) or cells["type"]
        yield DutyRow(f"{table.place}, row {block.rows[0]}", cells, problem, own_cells[block.rows[0]])


def _own_cells(heading: Heading, repeated: Collection[int | None]) -> dict[int, dict[str, str | float]]:
    """Return them for each row, by its number."""
    headers: dict[str, int] = {}
    for at in (at for at, cell in enumerate(heading.row) if text_of(cell) and at not in repeated):
        name, unit = text_of(heading.row[at]), heading.headers[at].unit if at in heading.headers else ""
        name += f" [{unit}]" * (unit not in name)
        headers[f"{name} ({letter(at)})" if name in headers else name] = at
    return {
        number: {
            name: cell if isinstance(cell := cell_at(row, at), float) else text_of(cell) for name, at in headers.items()
        }
        for number, row in heading.body
    }


def _typed(name: str, column: CellColumn, quantity: str | None, numbers: Numbers) -> str:
    refuse_unreadable(cell := column.cells[0])
    number, rest = split_number(text_of(cell))
    if name == "also":  # a line for each
        return str(cell)
    if not quantity or not number:
        return text_of(cell)
    value = numbers.plain(number) if isinstance(cell, str) else cell
    named = column.unit or ("sg" if quantity == "density" and "gravity" in column.label.casefold() else "")
    if quantity == "count":  # but a price in cents, or hours a day, must not pass for the plain number
        named = named if name == "tariff" or re.search(r"(?i)(/|per )(d|w|mo)", named) else ""
    unit = find_unit(named)
    if unit and unit.symbol == "%" and not isinstance(cell, str) and 0 < cell <= 1:
        raise SelectorError(
            f"{cell:g} could be a fraction or a percentage; format it as a percentage, or write it with %"
        )
    return f"{value:.15g} {rest or (keyboard(unit) if unit else named)}".strip()
