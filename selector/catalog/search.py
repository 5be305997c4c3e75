"""Finding pumps: by name, and by the envelopes of their curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, and_, false, func, or_, select, true

from selector.catalog.loading import NAMED_PUMPS, batches
from selector.catalog.tables import families, manufacturers, pumps, ratings
from selector.errors import CatalogError, OptionError, quote, suggestion
from selector.hydraulics.pump import GENERIC, name_key
from selector.hydraulics.ratings import Ratings

Condition = ColumnElement[bool]
_R = ratings.c


@dataclass(frozen=True)
class Filters:
    manufacturer: str | None = None
    family: str | None = None
    model: str | None = None
    generic: bool = False  # keep the generic pumps even beside real ones


@dataclass(frozen=True)
class Scope:
    """The pumps that filters leave."""

    names: Sequence[Condition]  # on `NAMED_PUMPS`
    generic_left_out: bool


@dataclass(frozen=True)
class Window:
    """A pump is wanted if it can reach both `least` figures and come down to both `most` figures."""

    least_flow_m3s: float
    least_head_m: float
    most_flow_m3s: float
    most_head_m: float


@dataclass(frozen=True)
class Speeds:
    published: bool = False
    fixed_rpm: Sequence[float] = ()
    variable: bool = False
    slack: float = 1  # by which a speed may pass a pump's limits


@dataclass(frozen=True)
class Entry:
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


def scope_of(connection: Connection, filters: Filters) -> Scope:
    """Resolve the filters. An unknown name is an error that suggests the nearest."""
    names: list[Condition] = []
    for option, typed, key, shown in (
        ("manufacturer", filters.manufacturer, manufacturers.c.name_key, manufacturers.c.name),
        ("family", filters.family, families.c.name_key, families.c.name),
        ("model", filters.model, pumps.c.model_key, pumps.c.model),
    ):
        if typed is None:
            continue
        known = select(shown).select_from(NAMED_PUMPS).where(*names, shown.is_not(None)).distinct()
        matches = connection.scalars(known.where(key == name_key(typed))).all()
        if not matches:
            hint = suggestion(typed, connection.scalars(known)) or " 'selector catalog list' shows what it has."
            raise OptionError(
                option, f"the catalog has no {option} {quote(typed)}{' within the other filters' * bool(names)}.{hint}"
            )
        names.append(key == name_key(typed))
        if option == "model" and typed in matches:
            names.append(shown == typed)
    generic = manufacturers.c.name_key == name_key(GENERIC)
    some = select(pumps.c.id).select_from(NAMED_PUMPS).where(*names)
    both = select(some.where(generic).exists() & some.where(~generic).exists())
    return Scope(names, not filters.generic and bool(connection.scalar(both)))


def _in_scope(scope: Scope) -> Condition:
    named = _R.pump_id.in_(select(pumps.c.id).select_from(NAMED_PUMPS).where(*scope.names)) if scope.names else true()
    return and_(named, ~_R.generic if scope.generic_left_out else true())


def find_ids(connection: Connection, scope: Scope, text: str = "") -> list[int]:
    """Return the pumps in scope whose names hold every word of `text`, in order of name."""
    query = select(pumps.c.id, manufacturers.c.name_key, families.c.name_key, pumps.c.model_key).select_from(
        NAMED_PUMPS
    )
    real = manufacturers.c.name_key != name_key(GENERIC) if scope.generic_left_out else true()
    words = name_key(text).split()
    # Sorted here, because each database has its own idea of alphabetical order.
    rows = sorted(
        (maker, family or "", model, i)
        for i, maker, family, model in connection.execute(query.where(real, *scope.names))
    )
    return [row[3] for row in rows if all(word in " ".join(row[:3]) for word in words)]


def find_one(connection: Connection, filters: Filters) -> int:
    ids = find_ids(connection, scope_of(connection, filters))
    if len(ids) > 1:
        names = ", ".join(f"{entry.manufacturer} {quote(entry.model)}" for entry in entries(connection, ids[:5]))
        raise OptionError("model", f"{quote(filters.model)} could be {names}; name the maker with --manufacturer")
    return ids[0]


def entries(connection: Connection, ids: Sequence[int]) -> list[Entry]:
    names = pumps.c.id, manufacturers.c.name, families.c.name, pumps.c.model, _R.type, pumps.c.type.is_(None)
    query = select(
        *names, func.coalesce(pumps.c.stages, 1), _R.generic, _R.speed_rpm, _R.high_flow_m3s, _R.high_root_head
    )
    query = query.select_from(NAMED_PUMPS.join(ratings, _R.pump_id == pumps.c.id)).order_by(_R.speed_rpm)
    found: dict[int, Entry] = {}
    for batch in batches(ids):
        for row in connection.execute(query.where(pumps.c.id.in_(batch))):
            *details, speed_rpm, flow_m3s, root_head = row
            slower = found[row[0]].speeds_rpm if row[0] in found else []
            fields: list[Any] = [*details, [*slower, speed_rpm], flow_m3s, root_head**2]
            found[row[0]] = Entry(*fields)
    return [found[pump_id] for pump_id in ids]


def rotodynamic_envelope(window: Window, speeds: Speeds) -> Condition:
    """Speed scales flow and the root of head alike, so one ratio carries a whole envelope."""
    least_root, most_root = window.least_head_m**0.5, window.most_head_m**0.5

    def within(slowest: Any, fastest: Any) -> Condition:
        return and_(
            _R.high_flow_m3s * fastest >= window.least_flow_m3s,
            _R.high_root_head * fastest >= least_root,
            _R.low_flow_m3s * slowest <= window.most_flow_m3s,
            _R.low_root_head * slowest <= most_root,
        )

    ways = [within(1, 1)] if speeds.published else []
    ways += [_serves(rpm, speeds.slack) & within(rpm / _R.speed_rpm, rpm / _R.speed_rpm) for rpm in speeds.fixed_rpm]
    if speeds.variable:
        one_speed_does_both = and_(
            _R.low_root_head * window.least_flow_m3s <= _R.high_flow_m3s * most_root,
            _R.low_flow_m3s * least_root <= _R.high_root_head * window.most_flow_m3s,
        )
        ways.append(within(_R.lowest_rpm / _R.speed_rpm, _R.highest_rpm / _R.speed_rpm) & one_speed_does_both)
    return or_(false(), *ways) & (_R.type != "displacement")


def displacement_envelope(window: Window, speeds: Speeds, slip_factor: float) -> Condition:
    """Speed scales the swept flow, which is `high_flow_m3s`, and leaves the pressure limits alone."""
    slowest, fastest = (_R.lowest_rpm, _R.highest_rpm) if speeds.variable else (speeds.fixed_rpm[0],) * 2
    most_slip = (_R.high_flow_m3s - _R.low_flow_m3s) * slip_factor
    return and_(
        _R.type == "displacement",
        _R.high_flow_m3s / _R.speed_rpm * fastest >= window.least_flow_m3s,
        _R.high_flow_m3s / _R.speed_rpm * slowest - most_slip <= window.most_flow_m3s,
        _R.high_root_head >= window.least_head_m**0.5,
        _R.low_root_head <= window.most_head_m**0.5,
    )


def _serves(speed_rpm: float, slack: float) -> Condition:
    nearest = and_(_R.nearest_from_rpm <= speed_rpm, _R.nearest_to_rpm > speed_rpm)
    return and_(nearest, _R.lowest_rpm <= speed_rpm * slack, _R.overspeed_rpm >= speed_rpm / slack)


def load_ratings(connection: Connection, scope: Scope, *envelopes: Condition) -> Ratings:
    """Return the ratings in scope that lie in any of the envelopes; with none given, all of them."""
    # The bound on flow holds for every row. It leads SQLite to scan the narrow index and not the wide table.
    inside = (_R.high_flow_m3s >= 0) & or_(*envelopes) if envelopes else true()
    rows = connection.execute(select(_R.pump_id, _R.impellers, _R.knots).where(inside, _in_scope(scope))).all()
    ids, impellers, knots = zip(*rows) if rows else ((), (), ())
    try:
        return Ratings.unpack(ids, impellers, knots)
    except (ValueError, TypeError):
        raise CatalogError(
            "The catalog's derived data is damaged; 'selector catalog check --rebuild' mends it."
        ) from None


def published_speeds(connection: Connection, scope: Scope) -> list[float]:
    """Return the commonest published speeds of the pumps in scope."""
    query = select(_R.speed_rpm).where(_in_scope(scope)).group_by(_R.speed_rpm)
    return list(connection.scalars(query.order_by(func.count().desc(), _R.speed_rpm).limit(6)))


def only(pump_id: int) -> Scope:
    return Scope([pumps.c.id == pump_id], False)
