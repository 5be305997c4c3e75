"""The makers' table: flows across the top and a row of heads for each model, or the other way round."""

import re
from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence

from selector.errors import SelectorError, quote
from selector.importing.blocks import CellBlock, CellColumn, single
from selector.importing.cells import is_blank
from selector.importing.findings import Log
from selector.importing.formats.tables import (
    CHUNK_ROWS,
    Cell,
    Numbered,
    Row,
    Table,
    cell_at,
    is_number,
    letter,
    text_of,
    with_unit,
)
from selector.importing.headers import CURVES, MEASURED, Header, Named
from selector.importing.layouts.details import MOST_DETAIL_ROWS, read_details, unit_in
from selector.text.numbers import split_number
from selector.text.units import find_unit

_FIELD_OF_UNIT = {"flow": "flow", "mass flow": "flow", "length": "head", "pressure": "head"}
_LABELLED = re.compile(r"\s*([^\W\d].*?[\s_=])[\s_]*(at[\s_]*|@\s*)?(\d[^=]*)")


def read_makers_table(table: Table, log: Log) -> Iterator[CellBlock] | None:
    rows = table.top
    start = next((i for i in range(min(len(rows), MOST_DETAIL_ROWS)) if _is_top(rows, i)), None)
    return None if start is None else _tables(table, start, log)


def _at(cell: Cell) -> tuple[Header | None, Cell]:
    """Part a cell of the top row into its label and its number: "Q=5", "l/min 0", "H = 20 m" or "gpm at 10 ft"."""
    match = _LABELLED.fullmatch(cell) if isinstance(cell, str) and len(cell) < 60 else None
    label = _measure(match[1].strip(" _=")) if match else None
    if not match or not label or label.field not in ("flow", "head") or not is_number(number := match[3]):
        return None, cell
    unit = find_unit(split_number(number)[1])
    if match[2] or (unit and _FIELD_OF_UNIT.get(unit.kind) != label.field):
        return (label, number) if unit and unit.kind in _FIELD_OF_UNIT else (None, cell)
    sure = "=" in match[1] or (label.field == "flow" and len(label.unit) > 2)  # "H 20" and "Q1" are names
    return (label, with_unit(number, label.unit) if label.unit else number) if sure else (None, cell)


def _bare(cell: Cell) -> Cell:
    return _at(cell)[1]


def _number_columns(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row) if is_number(_bare(cell))]


def _is_top(rows: Sequence[Numbered], index: int) -> bool:
    """Say whether this is a row of flows, with a label of model or flow on it or next to it."""
    row = rows[index][1]
    numbers = _number_columns(row)
    if len(numbers) < 2 or numbers[0] == 0:
        return False
    if any(text_of(row[at]) and at not in numbers for at in range(numbers[0], numbers[-1])):
        return False
    own = {header.field for cell in row[: numbers[0]] if (header := CURVES.header(cell) or _measure(cell))}
    around = (cell for _, other in rows[max(index - 2, 0) : index + 2] for cell in other)
    near = {header.field for cell in around if (header := CURVES.header(cell))}
    unnamed = not any(map(text_of, row[: numbers[0]]))
    # Over numbers, "Flow" heads a column, and the numbers beside it are diameters or speeds.
    labels = [at for at in range(numbers[0]) if (label := _measure(row[at])) and label.field == "flow"]
    if any(is_number(cell_at(below, at)) for _, below in rows[index + 1 : index + 2] for at in labels[:1]) and own == {
        "flow"
    }:
        return False
    heads_first = own == {"head"} and any(
        _label(below[: numbers[0]], "flow") for _, below in rows[index + 1 : index + 3]
    )
    return bool(own & {"flow", "model", "type"} or heads_first or (unnamed and near & {"model", "type"}))


def _measure(cell: Cell) -> Header | None:
    """Read a label such as "Q m3/h", "m3/h" or "H = total head in metres"."""
    if not isinstance(cell, str) or len(cell) > 200:
        return None
    if isinstance(cell, Named):
        return cell.header if cell.header and cell.header.field in MEASURED else None
    if (unit := find_unit(unit_in(cell))) and unit.kind in _FIELD_OF_UNIT:
        return Header(_FIELD_OF_UNIT[unit.kind], unit_in(cell))
    header = CURVES.header(cell) or CURVES.header(cell.replace("=", " "), misspelt=False)
    if header and CURVES.fields[header.field].measured and not unit_in(cell):
        return Header("head" if header.field == "pressure" else header.field, header.unit)
    return None


def _units_mentioned(rows: Sequence[Numbered], labelled: dict[int, Header]) -> dict[str, set[str]]:
    """Collect the units of flow and head from the labels and titles around the row of flows."""
    found: dict[str, set[str]] = defaultdict(set)
    for _, row in rows:
        for at, cell in enumerate(row):
            if (label := _measure(cell)) and label.unit and at not in labelled:
                found[label.field].add(label.unit)
            elif isinstance(cell, str) and not is_number(cell):
                mention = r"(?i)\b(head|h|tdh|flow|q|capacity)s?\b[^\[(,;]*?(?:[\[(]|\bin )([^\])\s,;]+)"
                for name, written in re.findall(mention, cell[:200]):
                    unit = find_unit(written)
                    if unit and (header := CURVES.header(name)) and _FIELD_OF_UNIT.get(unit.kind) == header.field:
                        found[header.field].add(written)
    return found


def _tables(table: Table, start: int | None, log: Log) -> Iterator[CellBlock]:
    since = 0
    details: dict[str, CellColumn] = {}
    while start is not None:
        start, details = yield from _blocks(table, since, start, details, log)
        since = start or 0


def _blocks(
    table: Table, since: int, start: int, details: dict[str, CellColumn], log: Log
) -> Generator[CellBlock, None, tuple[int | None, dict[str, CellColumn]]]:
    """Read one table. Return where another begins that has other columns, and the details that hold by then."""
    rows = table.top
    if len(rows) == CHUNK_ROWS:
        raise SelectorError(
            f"{table.place}: a table with flows across the top is limited to {CHUNK_ROWS} rows; split it"
        )
    first = _number_columns(rows[start][1])[0]
    across = table.across or _across(rows, start, first)
    if not across:
        advice = "so they are taken as flows; if they are heads, give --across head"
        log.warn("layout_assumed", f"{table.place}, row {rows[start][0]}: does not say what its numbers are, {advice}")
    across = across or "flow"
    down = "head" if across == "flow" else "flow"

    def top_label(cells: Row) -> Header | None:
        return _label(cells, across)

    # Below the top row may come the same in another unit, and the label of what stands below.
    end = start + 1
    while end < len(rows) and (top_label(rows[end][1][:first]) or not _number_columns(rows[end][1][first:])):
        end += 1
    above = next((i for i in range(max(start - 2, since), start) if _names_models(rows[i][1])), start)
    zone = rows[above:end]
    labelled = _labelled_columns(table, zone, first, _number_columns(rows[start][1])[-1], log)
    details = details | read_details(table.place, rows[since:above], CURVES)
    titles = [entry for entry in rows[:above] if not any(entry[0] == detail.rows[0] for detail in details.values())]
    mentioned = _units_mentioned([*titles, *zone], labelled)
    log.note(f"{table.place}: {table.how}; {across}s across row {rows[start][0]}, and a curve in each row below")
    spread = _number_columns(rows[start][1])
    table.headings.append((rows[start][0], labelled | dict.fromkeys(spread, Header(down, ""))))
    in_cells = next(filter(None, (_at(rows[start][1][at])[0] for at in spread)), None)

    def unit_for(field: str, label: Header | None) -> str:
        units = {find_unit(written): written for written in mentioned[field]}
        return label.unit if label and label.unit else next(iter(units.values())) if len(units) == 1 else ""

    top, names = rows[start], dict.fromkeys(labelled, ("", 0))
    units: dict[str, str] = {}  # a row without a label is in the unit of the last one of its kind
    for index in range(start + 1, len(rows)):
        previous, (number, row) = rows[index - 1], rows[index]
        if stated := _details_between(table, rows[index]):
            details = details | stated
            continue
        if index < end:
            continue
        heading = _names_models(row) and _is_top(rows, index)
        if heading and (_number_columns(row)[0] != first or row[:first] != rows[start][1][:first]):
            return index, details
        if top_label(row[:first]) or _names_models(row[:first]):  # another table begins
            if _number_columns(row) and not (
                previous is top or (top_label(previous[1][:first]) and _number_columns(previous[1]))
            ):
                top = number, row
            continue
        if not any(at not in labelled and is_number(cell) for at, cell in enumerate(row[first:], first)):
            continue
        for at in _number_columns(row[:first]):
            if not any(text_of(cell_at(heading, at)) for _, heading in zone):
                log.warn(
                    "unknown_column", f"{table.place}: column {letter(at)} is not read, as it has no flow or header"
                )
        own = [label for at, cell in enumerate(row[:first]) if at not in labelled and (label := _measure(cell))]
        if not own and in_cells and in_cells.field == down:
            own = [in_cells]
        field = own[0].field if own else down
        if across == "head" and field != "flow":
            log.warn(
                "unknown_row", f"{table.place}, row {number}: not read, as it gives {field} at heads, not at flows"
            )
            continue
        written = next(
            (unit for at, cell in enumerate(row[:first]) if at not in labelled and (unit := unit_in(cell))), ""
        )
        unit = (written if own else "") or unit_for(field, own[0] if own else None) or units.get(field, "")
        lead = [cell for at, cell in enumerate(row[:first]) if at not in labelled]
        words = [text_of(cell) for cell in lead if not (is_number(cell) or is_blank(cell) or unit_in(cell))]
        named = not any(h.field == "model" and not text_of(cell_at(row, at)) for at, h in labelled.items())
        if words and not own and not named:
            log.warn(
                "unknown_row", f"{table.place}, row {number}: not read, as its label is not known: {quote(words[0])}"
            )
            continue
        units[field] = unit
        used = [at for at in range(first, len(row)) if at not in labelled and not is_blank(row[at])]
        used = [at for at in used if is_number(row[at]) or is_number(_bare(cell_at(top[1], at)))]
        used = [at for at in used if is_number(_bare(cell_at(top[1], at))) or not text_of(cell_at(top[1], at))]
        flows = [_bare(cell_at(top[1], at)) for at in used]
        top_unit = unit_for(across, top_label(top[1][:first]))
        columns = {across: CellColumn(across, top_unit, flows, [top[0]] * len(used), used)}
        columns[field] = CellColumn(field, unit, [row[at] for at in used], [number] * len(used), used)
        for at, header in labelled.items():
            # Rows of efficiency, power or further impellers leave the model's cells empty.
            if (
                text_of(cell_at(row, at))
                or (named and header.field not in ("manufacturer", "family"))
                or header.field == "motor_power"
            ):
                names[at] = text_of(cell_at(row, at)), number
            cell = cell_at(row, at) if names[at][1] == number else names[at][0]
            columns[header.field] = CellColumn(header.field, header.unit, [cell] * len(used), [number] * len(used), at)
        yield CellBlock(table, [number] * len(used), columns, details, words[0] if words else "")
    return None, details


def _details_between(table: Table, entry: Numbered) -> dict[str, CellColumn]:
    """Read a line such as "Speed: 1450 rpm" or "1450 rpm", which holds for the rows below it."""
    number, filled = entry[0], [cell for cell in entry[1] if text_of(cell)]
    speed = re.search(r"(?i)(?<![\d.,])\d{3,4} ?(?:rpm|1/min|min-1)", text_of(filled[0])) if len(filled) == 1 else None
    if speed:
        return {"speed": single("speed", "", speed[0], number)}
    stated = read_details(table.place, [entry], CURVES) if len(filled) <= 3 and len(text_of(filled[0])) > 3 else {}
    return {name: column for name, column in stated.items() if name != "model" and text_of(column.cells[0])}


def _label(cells: Row, field: str) -> Header | None:
    labels = [label for cell in cells if (label := _measure(cell)) and label.field == field]
    return max(labels, key=lambda label: bool(label.unit), default=None)


def _names_models(row: Row) -> bool:
    labels = [header.field for cell in row if (header := CURVES.header(cell, misspelt=False))]
    return bool({"model", "type"} & set(labels)) and (len(labels) > 1 or sum(bool(text_of(cell)) for cell in row) != 2)


def _labelled_columns(table: Table, zone: Sequence[Numbered], first: int, last: int, log: Log) -> dict[int, Header]:
    """Read the headers of the columns beside the flows, which may stand in any row of the heading."""
    labelled: dict[int, Header] = {}
    for at in (*range(first), *range(last + 1, max(len(row) for _, row in zone))):
        cells = [cell for _, row in zone if text_of(cell := cell_at(row, at))]
        cells.sort(key=lambda cell: not isinstance(cell, Named))
        header = next((h for cell in cells if (h := CURVES.header(cell)) and not CURVES.fields[h.field].measured), None)
        if header and header.field not in ("motor_power", *(known.field for known in labelled.values())):
            labelled[at] = Header(header.field, header.unit or next(filter(None, map(unit_in, cells)), ""))
        elif any((label := CURVES.header(cell)) and label.field in ("power", "motor_power") for cell in cells):
            units = [unit for cell in cells if (label := CURVES.header(cell)) and (unit := label.unit)]
            if units and all(known.field != "motor_power" for known in labelled.values()):
                labelled[at] = Header("motor_power", units[0])
            log.warn("motor_rating", f"{table.place}: column {letter(at)} is the motor's rating, and no power curve")
        elif (
            cells
            and not any(isinstance(cell, Named) for cell in cells)
            and not any((label := _measure(cell)) and label.field in ("flow", "head") for cell in cells)
        ):
            log.warn(
                "unknown_column", f"{table.place}: not read, as it is no detail of the pump: {quote(text_of(cells[0]))}"
            )
    if not any(header.field == "model" for header in labelled.values()):
        labelled = {at: Header("model", "") if header.field == "type" else header for at, header in labelled.items()}
    return labelled


def _across(rows: Sequence[Numbered], start: int, first: int) -> str | None:
    """Say whether flows or heads stand across the top. Swapped, they would give a wrong curve that looks right."""
    top, below = rows[start][1], [row for _, row in rows[start + 1 : start + 4]]
    parted = [_at(cell) for cell in top[first:]]
    units = [unit for _, cell in parted if (unit := find_unit(split_number(text_of(cell))[1]))]
    # A header over numbers is a column, such as the rated head, and no label of the top row.
    beside = [cell for at, cell in enumerate(top[:first]) if not any(is_number(cell_at(row, at)) for row in below)]
    over = [cell for _, row in rows[max(start - 1, 0) : start] for cell in row[max(first - 1, 1) :]]
    under = [cell for row in below for cell in row[:first]]
    titles = " ".join(text_of(cell)[:200] for _, row in rows[max(start - 3, 0) : start] for cell in row[:50])
    signs: list[set[str]] = [
        {_FIELD_OF_UNIT[unit.kind] for unit in units if unit.kind in _FIELD_OF_UNIT},
        {label.field for label, _ in parted if label},
        _fields(beside),
        {"head"} if re.search(r"(?i)\b(capacit|flow|gp[mh])[^.]{0,40}\bat\b[^.]{0,25}(head|feet)", titles) else set(),
        {"flow"} if re.search(r"(?i)\bhead[^.]{0,40}\bat\b[^.]{0,25}(flow|capacit)", titles) else set(),
        {"head" if field == "flow" else "flow" for field in _fields(under)},
        _fields(over),
    ]
    return next((field for fields in signs if len(fields) == 1 for field in fields), None)


def _fields(cells: Row) -> set[str]:
    return {label.field for cell in cells if (label := _measure(cell))} & {"flow", "head"}
