"""Labelled details, such as "Speed | 2900 | rpm", above or beside the points or on a sheet of their own."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from selector.errors import SelectorError, quote
from selector.importing.blocks import CellColumn, single
from selector.importing.formats.tables import Cell, Numbered, Row, cell_at, is_number, text_of
from selector.importing.headers import Header, Vocabulary, names_exactly
from selector.text.units import find_unit

MOST_DETAIL_ROWS = 200


def detail_label(cell: Cell, vocabulary: Vocabulary) -> Header | None:
    header = vocabulary.header(cell, misspelt=False)
    detail = header is not None and not vocabulary.fields[header.field].measured
    if header and detail and (header.field == "speed" or not find_unit(text_of(cell))):
        return header
    return None


def unit_in(cell: Cell) -> str:
    """Return the unit that is all of a cell, with or without brackets."""
    text = re.sub(r"^in (?=\S)", "", text_of(cell).strip("#[]() "))
    return text if find_unit(text) else ""


def read_details(place: str, rows: Sequence[Numbered], vocabulary: Vocabulary) -> dict[str, CellColumn]:
    """Find labels with their value to the right, after a colon, or in the row below."""
    found: dict[str, CellColumn] = {}
    rows = rows[:MOST_DETAIL_ROWS]
    below: Numbered
    for (number, row), below in zip_longest(rows, rows[1:], fillvalue=(0, ())):
        for label, header, unit, cell, at in _pairs(row, below[1], vocabulary):
            detail = single(label, unit or header.unit, cell, number if at >= 0 else below[0], at if at >= 0 else ~at)
            if header.field == "diameter" and not re.search("[0-9#]", text_of(cell)):
                continue  # "Impeller: cast iron"
            if header.field == "suction" and re.search("[0-9]", text_of(cell)):
                continue  # "Suction: DN 80"
            earlier = found.setdefault(header.field, detail)
            plainer = names_exactly(label, header.field) and not names_exactly(earlier.label, header.field)
            if plainer and not vocabulary.fields[header.field].quantity:
                found[header.field] = detail  # "Model" says more than "Name"
            differs = (earlier.unit, earlier.cells) != (detail.unit, detail.cells)
            if differs and vocabulary.fields[header.field].quantity:
                raise SelectorError(
                    f"{place}, {detail.where(0)}: gives {quote(text_of(cell))}, but {earlier.where(0)} gives "
                    f"{quote(text_of(earlier.cells[0]))}; keep one, or give each curve a table of its own"
                )
    return found


def carried_on(earlier: dict[str, CellColumn], new: dict[str, CellColumn]) -> dict[str, CellColumn]:
    """Return the details for a further table. A new model keeps only the maker, the family and the speed."""
    other = "model" in new and "model" in earlier and new["model"].cells != earlier["model"].cells
    return {
        name: each for name, each in earlier.items() if not other or name in ("manufacturer", "family", "speed")
    } | new


def _pairs(row: Row, below: Row, vocabulary: Vocabulary) -> list[tuple[str, Header, str, Cell, int]]:
    """Return label, header, unit, value and the value's column, which is complemented if it is in the row below."""
    filled = [(at, cell) for at, cell in enumerate(row) if text_of(cell).strip(":=")]
    labels = [detail_label(cell, vocabulary) for _, cell in filled]
    if len(filled) > 1 and all(labels) and not any(unit_in(cell) for _, cell in filled[1:2]):
        return [
            (text_of(cell), label, "", cell_at(below, at), ~at) for (at, cell), label in zip(filled, labels) if label
        ]
    pairs = []
    position = 0
    while position < len(filled):
        (at, cell), label = filled[position], labels[position]
        following = filled[position + 1 : position + 3]
        position += 1
        if label and following:
            if len(following) == 2 and unit_in(following[0][1]) and is_number(following[1][1]):
                following.reverse()
            has_unit = len(following) == 2 and vocabulary.fields[label.field].quantity
            unit = unit_in(following[1][1]) if has_unit else ""
            pairs.append((text_of(cell), label, unit, following[0][1], following[0][0]))
            position += 1 + bool(unit)
            continue
        for part in re.split(r"[,;]\s+(?=[^,;:=]{1,30}[:=])", text_of(cell)[:1000]):
            name, *value = re.split(r"\s*[:=]\s*", part, maxsplit=1)
            if value and value[0] and (inline := detail_label(name, vocabulary)):
                pairs.append((name, inline, "", value[0], at))
    return pairs
