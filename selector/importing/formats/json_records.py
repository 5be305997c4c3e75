"""JSON as tables: one for each kind of list in it, with a row for each point and a column for each key."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from selector.errors import SelectorError
from selector.importing.formats.tables import MOST_COLUMNS, Cell, Table, is_number, with_unit
from selector.importing.headers import CURVES, MEASURED
from selector.importing.labels import is_name, read_label
from selector.text.units import find_unit

Record = dict[str, Cell]
Found = Iterator[tuple[str, Record, Record]]  # the list's name, a point, and what the objects around it say
_NEUTRAL = re.compile("(?i)(pump|specs?|specifications?|meta(data)?|info|details|properties|general|data)")
_MOST_CELLS = 20_000_000


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])', text))


def parse_json(name: str, text: str) -> Any:
    """Read one document, or one on each line."""
    try:
        if re.match(r"\s*\{.*\}[ \t\r]*\n\s*\{", text):
            return [json.loads(line, parse_int=float) for line in text.splitlines() if line.strip()]
        return json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        raise SelectorError(f"{name}, line {error.lineno}: is not sound JSON ({error.msg}); mend it") from None
    except RecursionError:
        raise SelectorError(f"{name}: is nested too deeply to be a table of points") from None


def json_tables(name: str, document: Any) -> Iterator[Table]:
    lists: dict[str, list[Record]] = defaultdict(list)
    cells = 0
    try:
        for title, point, around in _walk(document, "", {}):
            # A rated flow or a motor's power stands beside the curve, and is no part of it.
            if "flow" in map(_field, point) or not any(map(_field, point)):
                around = {key: cell for key, cell in around.items() if read_label(key).field not in MEASURED}
            if read_label(title).field in MEASURED:  # the name of a curve is no model
                around = {key: cell for key, cell in around.items() if cell != title}
            lists[title].append(point | {key: cell for key, cell in around.items() if key not in point})
            if (cells := cells + len(point) + len(around)) > _MOST_CELLS:
                raise SelectorError(f"{name}: is past the limit of {_MOST_CELLS} cells; split the file")
    except RecursionError:
        raise SelectorError(f"{name}: is nested too deeply to be a table of points") from None
    for title, records in lists.items():
        keys = list(dict.fromkeys(key for record in records for key in record))
        if len(keys) > MOST_COLUMNS or len(keys) * len(records) > _MOST_CELLS:
            raise SelectorError(f"{name}: has too many different keys to be a table of points")
        rows: list[list[Cell]] = [[*keys], *([record.get(key, "") for key in keys] for record in records)]
        yield Table(name, title or None, "JSON", None, enumerate(rows, 1))


def _field(key: str) -> str | None:
    header = CURVES.header(key, misspelt=False)
    return header.field if header else None


def _walk(node: Any, title: str, around: Record) -> Found:
    if isinstance(node, list):
        yield from _walk_list(node, title, around, [])
    elif isinstance(node, dict) and len(node) > 1 and all(map(is_number, node)) and all(map(_is_cell, node.values())):
        yield from ((title, {"x": key, "y": _cell(value)}, around) for key, value in node.items())
    elif isinstance(node, dict) and (key_name := _keyed_by(node, title)):
        for key, child in node.items():
            yield from _walk(child, title, around | {key_name: key})
    elif isinstance(node, dict):
        yield from _walk_object(node, title, around)


def _walk_list(items: list[Any], title: str, around: Record, headers: list[str]) -> Found:
    for item in items:
        if isinstance(item, list) and item and all(map(_is_cell, item)):
            if item is items[0] and not any(is_number(_cell(cell)) for cell in item):
                headers = list(map(str, item))
                continue
            keys = headers if len(headers) == len(item) else [*"xy", *(f"y{n}" for n in range(2, len(item)))]
            yield title, dict(zip(keys, map(_cell, item))), around
        else:
            yield from _walk(item, title, around)


def _walk_object(node: dict[str, Any], title: str, around: Record) -> Found:
    node = _with_stated_units(node)
    own = dict(_flat(node))
    series = {key: value for key, value in map(_series, node.items()) if value}
    children = {key: value for key, value in node.items() if _has_points(value) and not _series((key, value))[1]}
    if not series and not children:
        yield title, own, around
    for length in dict.fromkeys(map(len, series.values())):  # lists of one length are the columns of one table
        keys = [key for key, values in series.items() if len(values) == length]
        name = title if keys[0] == next(iter(series)) else f"{title} {keys[0]}".strip()
        for values in zip(*(series[key] for key in keys)) if len(keys) > 1 or length > 2 else ():
            yield name, dict(zip(keys, map(_cell, values))), around | own
    for key, child in children.items():
        # The nearest key that names a quantity titles the list, as in {"head": {"points": [...]}}.
        name = title if read_label(title).field in MEASURED and read_label(key).field not in MEASURED else key
        if isinstance(child, list):
            headers = node.get("columns")
            yield from _walk_list(
                child, name, around | own, list(map(str, headers)) if isinstance(headers, list) else []
            )
        else:
            yield from _walk(child, name, around | own)


def _with_stated_units(node: dict[str, Any]) -> dict[str, Any]:
    """{"x": [...], "xunit": "m3/h"} becomes {"x [m3/h]": [...]}."""
    owners = {key: re.sub(r"(?i)[ _]?units?$", "", key) for key, value in node.items() if isinstance(value, str)}
    owners = {key: owner for key, owner in owners.items() if isinstance(node.get(owner), list) and find_unit(node[key])}
    names = {owner: f"{owner} [{node[key]}]" for key, owner in owners.items()}
    return {names.get(key, key): value for key, value in node.items() if key not in owners}


def _keyed_by(node: dict[str, Any], title: str) -> str | None:
    """Return what the keys are, if they are names of like things, as in {"A": {...}, "B": {...}}."""
    if not node or not all(isinstance(value, dict) or _has_points(value) for value in node.values()):
        return None
    labels = [read_label(key, symbols=False) for key in node]
    if any(label.field for label in labels) or any(_series(item)[1] for item in node.items()):
        return None
    for name in ("diameter", "speed"):
        if all(list(dict(label.details)) == [name] and not label.rest for label in labels):
            return name
    if _field(title) in ("model", "diameter", "speed"):
        return title
    shapes = [set(value) if isinstance(value, dict) else {""} for value in node.values()]
    alike = set.intersection(*shapes) or all(
        is_number(key) or read_label(key).details for keys in shapes for key in keys
    )
    if not alike or (len(node) == 1 and not re.search(r"\d", next(iter(node)))):
        return None
    named = any(_field(key) == "model" for key in shapes[0])
    return "model" if not title and not named and all(map(is_name, node)) else f"{title} key".strip()


def _flat(node: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Cell]]:
    """Yield the single values, with those of inner objects: {"motor": {"rpm": 2900}} gives "motor rpm"."""
    for key, value in node.items():
        name = f"{key} unit" if prefix.casefold() in ("unit ", "units ") else prefix + key
        if _is_cell(value):
            yield name, _cell(value)
        elif isinstance(value, dict) and set(value) == {"value", "unit"} and _is_cell(value["value"]):
            yield name, with_unit(_cell(value["value"]), str(value["unit"]))
        elif isinstance(value, dict) and not _has_points(value):
            yield from _flat(value, prefix if _NEUTRAL.fullmatch(key) else f"{name} ")


def _series(item: tuple[str, Any]) -> tuple[str, list[Any]]:
    """Return a list of numbers with its header, which takes the unit of {"unit": "m", "values": [...]}."""
    key, value = item
    if isinstance(value, dict) and len(value) == 2 and isinstance(value.get("unit"), str):
        key, value = f"{key} [{value['unit']}]", next(each for name, each in value.items() if name != "unit")
    numeric = isinstance(value, list) and all(map(_is_cell, value)) and any(is_number(_cell(each)) for each in value)
    return key, value if numeric else []


def _has_points(value: Any) -> bool:
    if isinstance(value, list):
        return any(not _is_cell(each) or is_number(_cell(each)) for each in value)
    return isinstance(value, dict) and any(is_number(key) or _has_points(each) for key, each in value.items())


def _is_cell(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return "" if math.isnan(value) else value
    return "" if value is None else str(value)
