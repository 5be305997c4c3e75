"""Headings of several rows, and headers that say more than a quantity: each column is named from all that is over it.

        Head [m]                      A                 B
Flow    Ø200 mm   Ø180 mm        Q      H    η      Q      H
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from dataclasses import field as default

from selector.importing.cells import is_blank
from selector.importing.formats.tables import Cell, Numbered, Row, Table, cell_at, is_number, text_of, with_unit
from selector.importing.headers import CURVES, MEASURED, Header, Named
from selector.importing.labels import Label, fits, is_name, read_label
from selector.importing.layouts.details import MOST_DETAIL_ROWS, detail_label, unit_in

_MOST_TITLE_ROWS, _MOST_ROWS_BELOW = 6, 3
_VALUE = re.compile(r"(?i)(y|value|values|wert|valeur|valor|valore|waarde|значение)\s*(?:[\[(](.*)[\])])?")


@dataclass
class _Column:
    field: str | None
    unit: str = ""
    serves: str | None = None
    by_user: bool = False
    from_above: bool = False  # only a title, or the sheet's name, gives its quantity
    details: dict[str, str] = default(default_factory=dict)
    names: list[str] = default(default_factory=list)  # what is left of its titles and its header
    tags: list[str] = default(default_factory=list)
    qualified: bool = False  # its own header has words besides its quantity

    def take(self, text: str, label: Label) -> None:
        self.details |= dict(label.details)
        self.names += [label.rest] * bool(label.rest)
        if label.details or label.rest:
            self.tags.append(" ".join([label.rest, *dict(label.details).values()]).strip() if label.field else text)


def named_by_titles(table: Table, rows: Sequence[Numbered]) -> list[Numbered]:
    """Return the rows with their first heading in one row. A plain row of headers is left as it is."""
    for index in range(min(len(rows), MOST_DETAIL_ROWS)):
        flows = [at for at, cell in enumerate(rows[index][1]) if _own(cell, table).field == "flow"]
        end = _first_numbers(rows, index, flows) if flows else None
        again = end and any(_names_flow(cell_at(row, at)) for _, row in rows[index + 1 : end] for at in flows)
        if end and not again:
            return _rewritten(table, rows, index, end)
    return list(rows)


def _names_flow(cell: Cell) -> bool:
    return read_label(text_of(cell)).field == "flow" and not unit_in(cell)


def _is_value(cell: Cell) -> bool:
    return is_number(cell) and not (isinstance(cell, str) and read_label(cell).details)


def _first_numbers(rows: Sequence[Numbered], index: int, flows: list[int]) -> int | None:
    for below in range(index + 1, min(index + 2 + _MOST_ROWS_BELOW, len(rows))):
        if any(_is_value(cell_at(rows[below][1], at)) for at in flows):
            return below
        if is_number(cell_at(rows[index][1], flows[0] + 1)) and not any(map(unit_in, rows[below][1])):
            break  # a label with its value, or flows across the top
    return None


def _own(cell: Cell, table: Table) -> Label:
    text = text_of(cell)
    if isinstance(cell, Named):
        return Label(cell.header.field, cell.header.unit) if cell.header else Label()
    if value := _VALUE.fullmatch(text):
        return Label("value", value[2] or "")
    if (x := re.fullmatch(r"(?i)x\s*(?:[\[(](.*)[\])])?", text)) and read_label(table.title).field in MEASURED[1:]:
        return Label("flow", x[1] or "")
    return read_label(text) if text else Label()


def _rewritten(table: Table, rows: Sequence[Numbered], index: int, end: int) -> list[Numbered]:
    number, row = rows[index]
    body = [each for _, each in rows[end : end + 40]]
    numeric = [at for at in range(max(map(len, [row, *body]))) if any(is_number(cell_at(each, at)) for each in body)]
    own = {at: _own(cell_at(row, at), table) for at in numeric}
    own = {at: label for at, label in own.items() if not label.field or CURVES.fields[label.field].measured}
    own = {at: label for at, label in own.items() if label.field or not isinstance(cell_at(row, at), Named)}
    fields = Counter(label.field for label in own.values())
    several = any(count > 1 for name, count in fields.items() if name not in (None, "flow"))
    simple = all(label.plain or not label.field for label in own.values()) and not several and "value" not in fields
    below = [i for i in range(index + 1, end) if _qualifies(rows[i][1], row, own)]
    complete = fields.keys() - {None, "flow"} and (None not in fields or "head" in fields)
    known = all(CURVES.header(cell_at(row, at)) for at, label in own.items() if label.field)
    if simple and complete and known and not below:
        return list(rows)

    columns = {at: _Column(label.field, label.unit, label.serves) for at, label in own.items()}
    flows = [at for at, label in own.items() if label.field == "flow"]
    titles = [
        i for i in range(max(index - _MOST_TITLE_ROWS, 0), index) if _take_title(rows[i][1], index - i, columns, flows)
    ]
    for at, column in columns.items():
        _take_header(column, row, at, own, spans=bool(below), several=fields[own[at].field] > 1)
        for _, lower in (rows[i] for i in below):
            _take_lower(column, cell_at(lower, at))
    _take_sheet(table, columns)
    cells = [*row, *[""] * (max(numeric) + 1 - len(row))]
    for at, header in _headers(columns).items():
        text = text_of(cells[at]) or header.tag or header.field
        cells[at] = Named(text, header, columns[at].by_user)
    named = [cell.header for cell in cells if isinstance(cell, Named)]
    if len(named) < 2 and not any(header and header.field != "flow" for header in named):
        return list(rows)
    return [
        (number, cells) if i == index else each for i, each in enumerate(rows) if i not in titles and i not in below
    ]


def _qualifies(lower: Row, row: Row, own: dict[int, Label]) -> bool:
    """Say whether a row under the headers tells columns apart, and is no row of units, symbols or numbers."""
    cells = {at: cell for at in own if not is_blank(cell := cell_at(lower, at)) and not unit_in(cell)}
    unnamed = any(not text_of(cell_at(row, at)) for at in cells)
    return len(cells) > 1 and any((unnamed or not _is_value(c)) and not CURVES.header(c) for c in cells.values())


def _take_title(title: Row, distance: int, columns: dict[int, _Column], flows: list[int]) -> bool:
    """Give each column the cell of a title row that stands over it. Return whether the row was one."""
    cells = _title_cells(title)
    kinds = {label.field if label else None for label, _ in cells.values()}
    quantities = [at for at, (label, text) in cells.items() if not label and _quantity_title(text)]
    if len(kinds) != 1 or (distance > 2 and None in kinds) or not (len(cells) > 1 or quantities):
        return False
    starts = [0, *flows[1:]]
    # A title may stand over any column of its group, as a centred one does.
    one_each = len(flows) > 1 and [sum(start <= at for start in starts) - 1 for at in cells] == list(range(len(flows)))
    over = dict(zip(starts, cells.values())) if one_each else cells
    for at, column in columns.items():
        if not (left := [start for start in over if start <= at]):
            continue
        detail, text = over[left[-1]]
        label = read_label(text, symbols=False)
        if detail:
            column.details[detail.field] = str(with_unit(text, detail.unit)) if detail.unit else text
            column.tags.append(text)
        elif label.field in MEASURED and not label.other:
            if column.field in (None, "value"):
                column.field, column.unit, column.from_above = label.field, column.unit or label.unit, True
            elif column.field == label.field:
                column.unit = column.unit or label.unit
            if len(cells) > 1:
                column.take(text, label)
        elif len(cells) > 1 and not (column.field == "flow" and len(flows) == 1):
            column.take(text, Label(rest=text) if label.field else label)
    return len(cells) > 1


def _quantity_title(text: str) -> bool:
    label = read_label(text, symbols=False)
    return label.field in MEASURED and not label.other


def _title_cells(title: Row) -> dict[int, tuple[Header | None, str]]:
    """Return each title by its column, with the label that stands before it, as in "Diameter [mm] | 200 | 180"."""
    found: dict[int, tuple[Header | None, str]] = {}
    label = None
    for at, cell in enumerate(title):
        name, _, value = (part.strip() for part in text_of(cell).partition(":"))
        if (detail := detail_label(name, CURVES)) and not unit_in(cell):
            label = detail
            found |= {at: (label, value)} if value else {}
        elif found and unit_in(cell) and max(found) == at - 1:
            found[at - 1] = label, f"{found[at - 1][1]} {unit_in(cell)}"
        elif name:
            found[at] = label, text_of(cell)
    return found


def _take_header(column: _Column, row: Row, at: int, own: dict[int, Label], *, spans: bool, several: bool) -> None:
    cell, label = cell_at(row, at), own[at]
    if spans and not text_of(cell):  # under a merged header
        at = max((left for left in own if left < at and text_of(cell_at(row, left))), default=at)
        cell, label = cell_at(row, at), own[at]
        column.field, column.unit = label.field or column.field, label.unit or column.unit
    if isinstance(cell, Named):
        column.by_user, said = True, read_label(cell, symbols=False)
        if several and not said.plain and column.field != "flow" and not _VALUE.fullmatch(cell):
            column.take(cell, read_label(cell) if read_label(cell).field == column.field else said)
    elif label.field or not label.unit or (column.field and fits(label.unit, column.field)):
        column.qualified = bool(label.rest)
        column.unit = label.unit or column.unit
        column.take(text_of(cell), label)
    else:
        column.field, column.qualified, column.names = None, True, ["-"]  # in a unit of something else


def _take_lower(column: _Column, cell: Cell) -> None:
    label = read_label(text_of(cell), symbols=column.field is None) if text_of(cell) else Label()
    if unit_in(cell):
        column.unit = unit_in(cell)
    elif label.field is None or label.field in MEASURED:
        column.field, column.unit = label.field or column.field, label.unit or column.unit
        column.take(text_of(cell), label)


def _take_sheet(table: Table, columns: dict[int, _Column]) -> None:
    """A sheet named "Head [m]" says what its columns hold."""
    label = read_label(table.title)
    if label.field in MEASURED[1:] and not label.other:
        for column in columns.values():
            if column.field == "value" or (column.field is None and column.tags and column.names != ["-"]):
                column.from_above = column.field is None
                column.field, column.unit = label.field, column.unit or label.unit


def _headers(columns: dict[int, _Column]) -> dict[int, Header]:
    """Return the columns that the heading settles. "Head loss" beside "Head" is no second pump."""

    def sound(column: _Column) -> bool:
        peers = [each for each in columns.values() if each.field == column.field and each is not column]
        if column.by_user or not (column.qualified or column.from_above):
            return True
        if Label(rest=" ".join(column.names)).other or not column.tags:
            return False
        if any(each.names == column.names and each.field not in (column.field, None) for each in columns.values()):
            return True  # as "Q2" and "H2", or "Head A" and "Efficiency A"
        if column.from_above:
            return bool(column.details) or not any(each.details or not each.from_above for each in peers)
        numbered = column.field == "flow" and "".join(column.names).isdigit()
        return numbered or bool(column.details) or (bool(peers) and all(each.tags for each in peers))

    read = {at: column for at, column in columns.items() if column.field and sound(column)}
    names = {" ".join(column.names) for column in read.values()} - {""}
    headers = {}
    for at, column in read.items():
        name = " ".join(column.names)
        model = {"model": name} if is_name(name) and (len(names) > 1 or column.details) else {}
        details = tuple((model | column.details).items())
        headers[at] = Header(column.field or "", column.unit, " ".join(column.tags), details, column.serves)
    return headers
