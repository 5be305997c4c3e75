"""WebPlotDigitizer's export of several data sets: their names in one row, and X and Y under each."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from selector.errors import quote
from selector.importing.blocks import CellBlock, CellColumn, single
from selector.importing.findings import Log
from selector.importing.formats.tables import Cell, Table, cell_at, letter, text_of
from selector.importing.headers import CURVES, Header, Named
from selector.importing.labels import details_in, read_label
from selector.importing.layouts.details import MOST_DETAIL_ROWS, read_details
from selector.text.units import find_unit

_NUMBER = r"(?<![a-z\d.,])[ød]?(\d+(?:[.,]\d+)?)"
_LARGEST_BARE_DIAMETER = 700


def read_digitizer(table: Table, log: Log) -> Iterator[CellBlock] | None:
    for index, (_, row) in enumerate(table.top[:MOST_DETAIL_ROWS]):
        cells = [text_of(cell).casefold() for cell in row]
        pairs, filled = list(pairwise(cells)).count(("x", "y")), sum(map(bool, cells))
        if index and pairs and filled <= 3 * pairs and cells.count("x") == pairs:
            if filled > 2 * pairs:
                log.warn("unknown_column", f"{table.place}: only the columns headed X and Y are read")
            return _blocks(table, index, log)
    return None


def _blocks(table: Table, axes: int, log: Log) -> Iterator[CellBlock]:
    body = [*table.top[axes + 1 :], *table.rest]
    (number, names), (heading, headers) = table.top[axes - 1 : axes + 1]
    common = read_details(table.place, table.top[: axes - 1], CURVES)
    taken: dict[int, Header] = {}
    table.headings.append((heading, taken))
    for at in (at for at, axis in enumerate(headers) if text_of(axis).casefold() == "x"):
        title = cell_at(names, at)
        name = text_of(title)
        x, y, stated = _axes(title, *headers[at : at + 2])
        points = [(n, cell_at(row, at), cell_at(row, at + 1)) for n, row in body if any(map(text_of, row[at : at + 2]))]
        if not points or any(isinstance(cell, Named) and not cell.header for cell in (title, *headers[at : at + 2])):
            continue
        if y is None:
            advice = f"name it like '200 mm power', 'npshr' or '70 %', or give --column \"head [m]={letter(at + 1)}\""
            log.warn("unknown_column", f"{table.place}: the data set {quote(name)} is not read; {advice}")
            continue
        rows, xs, ys = zip(*points)
        columns = {
            x.field: CellColumn("X", x.unit, xs, rows, at),
            y.field: CellColumn(f"Y, the {y.field}", y.unit, ys, rows, at + 1),
        }
        if contour := stated.pop("efficiency", None):
            columns["efficiency"] = CellColumn(name, "%", [contour] * len(rows), [number] * len(rows), at)
        details = {key: single(f"the {key} in a data set's name", "", cell, number, at) for key, cell in stated.items()}
        taken |= {at: x, at + 1: replace(y, details=tuple(stated.items()))}
        log.note(f"{table.place}: data set {quote(name)} as {'an efficiency contour' if contour else taken[at + 1]}")
        yield CellBlock(table, rows, columns, common | details, name)


def _axes(title: Cell, x: Cell, y: Cell) -> tuple[Header, Header | None, dict[str, str]]:
    """Return what X and Y are, and the details. The user may name the data set, or X and Y."""
    field, unit, stated = _parse_name(text_of(title)[:200])
    own_x, own_y, own = (CURVES.header(cell) if isinstance(cell, Named) else None for cell in (x, y, title))
    said = read_label(text_of(title).replace("x", " ")).field
    if own_y and (said in (None, own_y.field) or own_y.field == "flow" or not field):
        own = own or own_y
    return own_x or Header("flow", ""), own or (Header(field, unit) if field else None), stated


def _with_size(text: str) -> tuple[str, str] | None:
    """Return a diameter that is marked as one, and the text without it and the pump's size, as in "431 200mm"."""
    details, rest = details_in(text)
    diameter = dict(details).get("diameter")
    return (diameter, re.sub(r"(?<!\S)(?!p[12]\b|npsh3)\S*\d\S*", " ", rest)) if diameter else None


def _parse_name(name: str) -> tuple[str | None, str, dict[str, str]]:
    """Return the field, its unit and the details in a name such as 186_1_headxflow, "200 mm power [kW]" or "70 %"."""
    text, stated = name.casefold(), {}
    unit = next((aside for aside in re.findall(r"[\[(]([^\])]+)[\])]", text) if find_unit(aside)), "")
    text = text.replace(unit, " ") if unit else text
    if coded := re.match(r"(\d+(?:[.,]\d+)?|all)[_ ]+(\d{1,3})[_ ]+(?=[a-z])(?!mm|in\b|stage)", text):
        text = f"{coded[1]} {coded[2]} stages {text[coded.end() :]}"
    filler = r"(x|\bvs)[ _.]*(flow|q\b)|\bdefault\b|\bdata ?set( \d+)?|\b(all|iso|x)\b|\bq-?(?=h\b)"
    text = re.sub(filler, " ", text.replace("_", " "))
    text = re.sub(r"\b[56]0 ?hz", " ", re.sub(r"\b(h|p|eta|eff)(?=\d{3})", r"\1 ", text))
    patterns = {"efficiency": r"\s*(%)", "speed": r"\s*(rpm)", "stages": r"[ -]*()stages?"}
    patterns["diameter"] = r'\s*(mm|inch|in\b|"|)'
    for key, ending in patterns.items():
        if key == "diameter" and (sized := _with_size(text)):
            stated[key], text = sized
        elif match := re.search(_NUMBER + ending, text):
            stated[key] = f"{match[1]} {match[2]}".strip()
            after = re.match(r"[^\W\d]*", text[match.end() :])
            doubtful = float(match[1].replace(",", ".")) > _LARGEST_BARE_DIAMETER or (after and find_unit(after[0]))
            if key == "diameter" and not match[2] and doubtful:
                return None, "", {}  # a speed, or a line of equal power or NPSH
            text = text.replace(match[0], " ", 1)
    words = re.findall(r"[^\W_]+", text)
    fields = {header.field if (header := CURVES.header(word)) else None for word in words}
    fields -= {"flow", "diameter", "model"}
    if (whole := CURVES.header(" ".join(words))) and whole.field not in ("flow", "diameter", "model"):
        fields, unit = {whole.field}, unit or whole.unit
    if "efficiency" in stated:
        return ("head" if fields <= {"efficiency", None} and "diameter" not in stated else None), "", stated
    field = fields.pop() if len(fields) == 1 else None if fields else "head"
    return (field if field and CURVES.fields[field].measured else None), unit, stated
