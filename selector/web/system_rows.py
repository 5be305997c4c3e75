"""A system file as the rows of a form, and back. Each key of the file is a field, so only comments are lost."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from selector.errors import OptionError, SystemFileError
from selector.hydraulics.systems.fittings import FITTINGS, ROUGHNESS_M
from selector.hydraulics.systems.pipe_sizes import SCHEDULES, TUBE_WALLS
from selector.selection.request.system_file import toml_entries
from selector.selection.request.toml_table import MOST_PARTS
from selector.text.numbers import split_number
from selector.text.options import Option
from selector.text.units import keyboard, usual_unit

SIDES, KINDS = ("suction", "delivery"), ("pipe", "equipment")
_OTHER, _FITTED = "Other sizes and friction", "Fittings"


@dataclass(frozen=True)
class Key:
    name: str
    label: str
    kind: str = "text"  # a quantity, whose unit a bare number gets; or flag
    fold: str = ""
    choices: tuple[str, ...] = ()
    example: str = ""

    def unit(self, system: str) -> str:
        return "" if self.kind in ("text", "flag") else keyboard(usual_unit(self.kind, system or "metric"))


_LEVELS = (
    Key("level", "Level", "length"),
    Key("level_to", "Or up to", "length"),
    Key("pressure", "Gauge pressure", "pressure"),
)
_NAME, _PER_PUMP = Key("name", "Name"), Key("per_pump", "One for each pump", "flag")
KEYS: dict[str, tuple[Key, ...]] = {
    "site": (
        *(Key("altitude", "Altitude", "length"), Key("temperature", "Temperature", "temperature")),
        *(
            Key("velocity", "Lowest velocity", example="0.6 m/s"),
            Key("velocity_to", "Highest velocity", example="3 m/s"),
        ),
        Key("closed", "Closed loop", "flag"),
    ),
    "suction": (*_LEVELS, Key("drawdown", "Well drawdown", example="5 gpm per ft")),
    "delivery": _LEVELS,
    "pipe": (
        *(_NAME, Key("length", "Length", "length"), Key("nominal_size", "Nominal size", example="DN 100, 4 in")),
        *(Key("schedule", "Schedule", choices=tuple(SCHEDULES)), Key("bore", "Or bore", "diameter")),
        *(Key("material", "Material", choices=tuple(ROUGHNESS_M)), _PER_PUMP),
        *(Key(f"fittings.{name}", name.replace("_", " ").capitalize(), fold=_FITTED) for name in FITTINGS),
        Key("k", "Further K", fold=_FITTED),
        *(Key("outside_diameter", "Outside diameter", "diameter", _OTHER), Key("sdr", "SDR", fold=_OTHER)),
        *(Key("wall", "Wall", "diameter", _OTHER), Key("tube", "Copper tube", "text", _OTHER, tuple(TUBE_WALLS))),
        *(Key("roughness", "Roughness", "diameter", _OTHER), Key("hazen_williams", "Hazen-Williams C", fold=_OTHER)),
        Key("friction_factor", "Darcy factor", fold=_OTHER),
    ),
    "equipment": (
        *(_NAME, Key("loss", "Loss", "head"), Key("at_flow", "At a flow of", "flow")),
        *(Key("kv", "Or Kv"), Key("cv", "Or Cv"), _PER_PUMP),
    ),
}


@dataclass
class Row:
    table: str  # site, a side, or such as "suction.pipe"
    cells: dict[str, str] = field(default_factory=dict)
    number: int = 0  # among those of its table

    @property
    def id(self) -> str:
        return f"{self.table}.{self.number}" if self.number else self.table

    @property
    def keys(self) -> tuple[Key, ...]:
        return KEYS[self.table.rpartition(".")[2]]


def numbered(rows: list[Row]) -> list[Row]:
    """Put them in the order of the file: the site, and each side with its pipes and its equipment."""
    found = []
    for table in ("site", *(name for side in SIDES for name in (side, *(f"{side}.{kind}" for kind in KINDS)))):
        own = [row.cells for row in rows if row.table == table][: MOST_PARTS + 1]
        found += (
            [Row(table, cells, at) for at, cells in enumerate(own, 1)]
            if "." in table
            else [Row(table, own[0] if own else {})]
        )
    return found


def rows_of_form(values: Mapping[str, str]) -> list[Row]:
    rows: dict[tuple[str, int], Row] = {}
    for name, text in values.items():
        if match := re.fullmatch(
            r"(site|(?:suction|delivery)(?:\.(?:pipe|equipment)(?=\.\d))?)(?:\.([0-9]{1,3}))?\.([a-z_.0-9]+)", name
        ):
            row = rows.setdefault((match[1], int(match[2] or 0)), Row(match[1]))
            row.cells |= {key.name: text.strip() for key in row.keys if key.name == match[3] and text.strip()}
    return numbered([rows[key] for key in sorted(rows)])


def rows_of_file(text: str) -> list[Row]:
    """A key that the form lacks is refused, as it would be lost."""
    entries = toml_entries(text)
    rows = [_row("site", {key: value for key, value in entries.items() if key not in SIDES})]
    for side in SIDES:
        table = _table(side, entries.get(side, {}))
        rows.append(_row(side, {key: value for key, value in table.items() if key not in KINDS}))
        for kind in KINDS:
            blocks = table.get(kind, [])
            rows += [
                _row(f"{side}.{kind}", _table(kind, each))
                for each in (blocks if isinstance(blocks, list) else [blocks])
            ]
    return numbered(rows)


def _table(name: str, entries: object) -> dict[str, Any]:
    if not isinstance(entries, dict):
        raise OptionError("system", f"its {name} must be a table of keys and values")
    return entries


def _row(table: str, entries: Mapping[str, Any]) -> Row:
    row = Row(table, dict(_cells(entries)))
    if unknown := row.cells.keys() - {key.name for key in row.keys}:
        raise OptionError(
            "system", f"its {table.replace('.', ' ')} cannot have {min(unknown).removesuffix('_to')[:60]!r} like that"
        )
    for key in (key for key in row.keys if key.kind == "flag" and key.name in row.cells):
        row.cells[key.name] = "true" * Option("system", "flag", "").read(row.cells[key.name])
    return row


def _cells(entries: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in entries.items():
        if isinstance(value, dict):
            yield from ((f"{key}.{name}", str(each)) for name, each in value.items())
        elif isinstance(value, list) and len(value) == 2:
            yield from ((key, str(value[0])), (f"{key}_to", str(value[1])))
        else:
            yield key, str(value)


def file_of_rows(rows: list[Row], system: str) -> str:
    """A bare number gets the unit that its label shows, so that the file stands alone."""
    lines = []
    for row in rows:
        lines += [] if row.table == "site" else ["", f"[[{row.table}]]" if row.number else f"[{row.table}]"]
        values = {key.name: _value(row.cells[key.name], key, system) for key in row.keys if row.cells.get(key.name)}
        if values.keys() & {"velocity", "velocity_to"}:
            values = {key.name: f'"{key.example}"' for key in row.keys if key.example} | values
        for name in [name for name in values if name.endswith("_to")]:
            ends = values.get(start := name.removesuffix("_to")), values.pop(name)
            values[start] = f"[{ends[0]}, {ends[1]}]" if ends[0] else ends[1]
        lines += [f"{name} = {value}" for name, value in values.items()]
    return "\n".join(lines).strip() + "\n"


def _value(text: str, key: Key, system: str) -> str:
    number, rest = split_number(text[:400])
    if key.kind == "flag":
        return "true"
    if number and not rest and key.unit(system):
        text = f"{text} {key.unit(system)}"
    plain = re.fullmatch(r"(0|[1-9][0-9]{0,8})(\.[0-9]{1,9})?", text) and key is not _NAME and not key.choices
    return text if plain else json.dumps(text, ensure_ascii=False).replace("\x7f", "")


def field_at_fault(error: OptionError) -> tuple[str, str]:
    """Return the id of the field or the row that an error belongs beside, and its words there."""
    if not isinstance(error, SystemFileError):
        return "flow" if error.option == "flow" else "system", error.problem
    table = "site" if error.table == "the file" else re.sub(",? ", ".", error.table.strip("[]"))
    if error.key:
        return f"{table}.{error.key}", error.fault
    return table.removesuffix(".fittings"), f"this {error.fault}"
