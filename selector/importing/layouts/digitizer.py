"""WebPlotDigitizer's export of several data sets: their names in one row, and X and Y under each."""

import re
from collections.abc import Iterator
from itertools import pairwise

from selector.errors import quote
from selector.importing.blocks import CellBlock, CellColumn, single
from selector.importing.findings import Log
from selector.importing.formats.tables import Table, cell_at, text_of
from selector.importing.headers import CURVES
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
    body = table.top[axes + 1 :]
    while more := table.more():
        body += more
    number, names = table.top[axes - 1]
    common = read_details(table.place, table.top[: axes - 1], CURVES)
    for at, axis in enumerate(table.top[axes][1]):
        if text_of(axis).casefold() != "x":
            continue
        name = text_of(cell_at(names, at))
        field, unit, stated = _parse_name(name[:200])
        points = [(n, cell_at(row, at), cell_at(row, at + 1)) for n, row in body if any(map(text_of, row[at : at + 2]))]
        if not points:
            continue
        if field is None:
            advice = "name it like '200 mm head', '200 mm power', 'npshr' or '70 %'"
            log.warn("unknown_column", f"{table.place}: the data set {quote(name)} is not read; {advice}")
            continue
        rows, flows, values = zip(*points)
        columns = {
            "flow": CellColumn("X", "", flows, rows, at),
            field: CellColumn(f"Y, the {field}", unit, values, rows, at + 1),
        }
        if "efficiency" in stated:
            columns["efficiency"] = CellColumn(
                name, "%", [stated.pop("efficiency")] * len(rows), [number] * len(rows), at
            )
        details = {key: single(f"the {key} in a data set's name", "", cell, number, at) for key, cell in stated.items()}
        what = "an efficiency contour" if len(columns) == 3 else field
        log.note(
            f"{table.place}: data set {quote(name)} as "
            f"{what}{''.join(f', {key} {cell}' for key, cell in stated.items())}"
        )
        yield CellBlock(table, rows, columns, common | details)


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
        if match := re.search(_NUMBER + ending, text):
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
