"""Finding pumps by name."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, and_, func, select, true

from selector.catalog.loading import NAMED_PUMPS, batches
from selector.catalog.tables import families, manufacturers, pumps, ratings
from selector.errors import OptionError, quote, suggestion
from selector.hydraulics.pumps.published import GENERIC, name_key
from selector.text.options import Option

Condition = ColumnElement[bool]
_R = ratings.c
_MAKERS = select(manufacturers.c.name_key)  # a maker is stored only while it has pumps


@dataclass(frozen=True)
class Filters:
    manufacturer: str | None = None
    family: str | None = None
    model: str | None = None
    generic: bool = False  # keep the generic pumps even beside real ones


@dataclass(frozen=True)
class Scope:
    """The pumps that filters leave."""

    names: tuple[Condition, ...]  # on `NAMED_PUMPS`
    generic_left_out: bool


@dataclass(frozen=True)
class ListedPump:
    """One line of a listing. The highest flow and head are those at the fastest published speed."""

    id: int
    manufacturer: str
    family: str | None
    model: str
    type: str
    type_assumed: bool
    stages: int
    generic: bool
    speeds_rpm: list[float]
    max_flow_m3s: float
    max_head_m: float


def spellings(name: str) -> list[str]:
    """An accent may be part of its letter, as imports store it, or a character of its own, as older catalogs may."""
    return [unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name)]


def scope_of(connection: Connection, filters: Filters) -> Scope:
    """Resolve the filters. An unknown name is an error that suggests the nearest."""
    names: list[Condition] = []
    key: ColumnElement[str]
    for option, typed, key, shown in (
        ("manufacturer", filters.manufacturer, manufacturers.c.name_key, manufacturers.c.name),
        ("family", filters.family, families.c.name_key, families.c.name),
        ("model", filters.model, pumps.c.model_key, pumps.c.model),
    ):
        if typed is None:
            continue
        Option(option, "text", "").read(typed)  # a name from an argument or a sheet may hold what no database takes
        keys = [name_key(form) for form in spellings(typed)]
        known = select(shown).select_from(NAMED_PUMPS).where(*names, shown.is_not(None)).distinct()
        matches = connection.scalars(known.where(key.in_(keys))).all()
        if option == "model" and not matches:  # as a table prints it, after its maker
            key = manufacturers.c.name_key + " " + key
            matches = connection.scalars(known.where(key.in_(keys))).all()
        if not matches:
            hint = suggestion(typed, connection.scalars(known)) or " 'selector catalog list' shows what it has."
            raise OptionError(
                option, f"the catalog has no {option} {quote(typed)}{' within the other filters' * bool(names)}.{hint}"
            )
        names.append(key.in_(keys))
        if option == "model" and typed in matches:
            names.append(shown == typed)
    makers = set(connection.scalars(_MAKERS.select_from(NAMED_PUMPS).where(*names).distinct() if names else _MAKERS))
    return Scope(tuple(names), not filters.generic and name_key(GENERIC) in makers and len(makers) > 1)


def in_scope(scope: Scope) -> Condition:
    named = _R.pump_id.in_(select(pumps.c.id).select_from(NAMED_PUMPS).where(*scope.names)) if scope.names else true()
    return and_(named, ~_R.generic if scope.generic_left_out else true())


def find_ids(connection: Connection, scope: Scope, text: str = "") -> list[int]:
    """Return the pumps in scope whose names hold every word of `text`, in order of name."""
    query = select(pumps.c.id, manufacturers.c.name_key, families.c.name_key, pumps.c.model_key).select_from(
        NAMED_PUMPS
    )
    real = manufacturers.c.name_key != name_key(GENERIC) if scope.generic_left_out else true()
    words = name_key(spellings(text)[0]).split()
    rows = connection.execute(query.where(real, *scope.names)).all()
    names = {pump_id: spellings(f"{maker}\0{family or ''}\0{model}")[0] for pump_id, maker, family, model in rows}
    # Sorted here, as each database has its own idea of alphabetical order, and none puts 65 before 100.
    found = (pump_id for pump_id, name in names.items() if all(word in name for word in words))
    return sorted(found, key=lambda pump_id: (natural_order(names[pump_id]), pump_id))


def natural_order(name: str) -> str:
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(9), name.casefold())


def makers_and_families(connection: Connection) -> dict[str, list[str]]:
    rows = connection.execute(
        select(manufacturers.c.name, families.c.name).select_from(manufacturers.outerjoin(families))
    )
    found: dict[str, list[str]] = {}
    for maker, family in sorted(rows.all(), key=lambda row: (natural_order(row[0]), natural_order(row[1] or ""))):
        found.setdefault(maker, []).extend([family] if family else [])
    return found


def find_one(connection: Connection, filters: Filters) -> int:
    ids = find_ids(connection, scope_of(connection, filters))
    if len(ids) > 1:
        names = ", ".join(f"{entry.manufacturer} {quote(entry.model)}" for entry in entries(connection, ids[:5]))
        raise OptionError(
            "model", f"{quote(filters.model)} could be {names}; put its maker before it, or in --manufacturer"
        )
    return ids[0]


def entries(connection: Connection, ids: Sequence[int]) -> list[ListedPump]:
    names = pumps.c.id, manufacturers.c.name, families.c.name, pumps.c.model, _R.type, pumps.c.type.is_(None)
    query = select(
        *names, func.coalesce(pumps.c.stages, 1), _R.generic, _R.speed_rpm, _R.high_flow_m3s, _R.high_root_head
    )
    query = query.select_from(NAMED_PUMPS.join(ratings, _R.pump_id == pumps.c.id)).order_by(_R.speed_rpm)
    found: dict[int, ListedPump] = {}
    for batch in batches(ids):
        for row in connection.execute(query.where(pumps.c.id.in_(batch))):
            *details, speed_rpm, flow_m3s, root_head = row
            slower = found[row[0]].speeds_rpm if row[0] in found else []
            fields: list[Any] = [*details, [*slower, speed_rpm], flow_m3s, root_head**2]
            found[row[0]] = ListedPump(*fields)
    return [found[pump_id] for pump_id in ids]


def published_speeds(connection: Connection, scope: Scope) -> list[float]:
    """Return the commonest published speeds of the pumps in scope."""
    query = select(_R.speed_rpm).where(in_scope(scope)).group_by(_R.speed_rpm)
    return list(connection.scalars(query.order_by(func.count().desc(), _R.speed_rpm).limit(6)))


def only(pump_id: int) -> Scope:
    return Scope((pumps.c.id == pump_id,), False)
