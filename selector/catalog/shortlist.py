"""The ratings that a search may draw on: from the database, or from the memory of a catalog that is kept open."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import sqlalchemy as sa
from sqlalchemy import Connection, CursorResult, Engine, Select, select, union_all

from selector.catalog.driver import ask_driver, driver_batches, driver_rows
from selector.catalog.envelope import BOUNDS, Bounds, Envelope
from selector.catalog.loading import NAMED_PUMPS, type_ranges
from selector.catalog.names import Filters, Scope, in_scope, scope_of
from selector.catalog.tables import pumps, ratings
from selector.errors import CatalogError
from selector.hydraulics.arrays import Flags, Ints, runs
from selector.hydraulics.laws.specific_speed import TypeRange
from selector.hydraulics.pumps.ratings import Ratings

_R = ratings.c
_BOUNDS = select(_R.pump_id, _R.bounds)
_PACKED = select(_R.pump_id, _R.impellers, _R.knots)
# Whatever changes a rating makes a revision, or takes one back.
_STATE = "SELECT max(id), count(undone_at), max(made_at) FROM revisions"
_CHUNK, _MOST_SCOPES = 2000, 32


@dataclass(frozen=True, eq=False, repr=False)
class Shortlist:
    """From the database, through the index of the envelopes."""

    connection: Connection
    scope: Scope
    ranges: list[TypeRange]

    def bounds(self, envelope: Envelope) -> Bounds:
        return _bounds(self.connection.execute(self._in(_BOUNDS, envelope)))

    def within(self, envelope: Envelope) -> Ratings:
        return _unpacked(driver_rows(self.connection.execute(self._in(_PACKED, envelope))))

    def of_pumps(self, pump_ids: Ints) -> Ratings:
        listed = ",".join(map(str, pump_ids.tolist()))  # there can be more than a query takes as parameters
        query = f"SELECT pump_id, impellers, knots FROM ratings WHERE pump_id IN ({listed})"
        return _unpacked(driver_rows(self.connection.exec_driver_sql(query)))

    def _in(self, query: Select[Any], envelope: Envelope) -> sa.CompoundSelect[Any]:
        """The index begins with the kind of pump."""
        kinds = (sa.false(), envelope.rotodynamic(_R)), (sa.true(), envelope.displacement(_R))
        return union_all(*(query.where(_R.displacement == kind, test, in_scope(self.scope)) for kind, test in kinds))


@dataclass(frozen=True, eq=False, repr=False)
class _Stock:
    """Every rating of one state of a catalog, by pump."""

    state: tuple[Any, ...]
    ratings: Ratings
    bounds: Bounds
    displacement: Ints  # the rows of such pumps
    generic: Flags
    ranges: list[TypeRange]
    scopes: dict[Filters, tuple[Scope, Flags]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class _InMemory(Shortlist):
    stock: _Stock
    wanted: Flags

    def _rows(self, envelope: Envelope) -> Ints:
        bounds = self.stock.bounds
        inside = envelope.rotodynamic(bounds) & self.wanted
        if len(some := self.stock.displacement):
            inside[some] = envelope.displacement(bounds.take(some)) & self.wanted[some]
        return np.flatnonzero(inside)

    def bounds(self, envelope: Envelope) -> Bounds:
        return self.stock.bounds.take(self._rows(envelope))

    def within(self, envelope: Envelope) -> Ratings:
        return self.stock.ratings.gathered(self._rows(envelope))

    def of_pumps(self, pump_ids: Ints) -> Ratings:
        first, end = (self.stock.ratings.pump_id.searchsorted(pump_ids, side) for side in ("left", "right"))
        owner, place = runs(end - first)
        return self.stock.ratings.gathered(first[owner] + place)


@dataclass
class _Memory:
    stock: _Stock | None = None
    loading: threading.Lock = field(default_factory=threading.Lock)


_MEMORIES: WeakKeyDictionary[Engine, _Memory] = WeakKeyDictionary()


def keep_in_memory(engine: Engine, keep: bool) -> None:
    """From its next search on, hold a catalog's ratings: about 4 kB for each."""
    if keep:
        _MEMORIES.setdefault(engine, _Memory())
    else:
        _MEMORIES.pop(engine, None)


def shortlist_of(connection: Connection, filters: Filters) -> Shortlist:
    if filters.model is not None or not (stock := _stock(connection)):
        return Shortlist(connection, scope_of(connection, filters), type_ranges(connection))
    if not (found := stock.scopes.get(filters)):
        scope = scope_of(connection, filters)
        wanted = ~(stock.generic & scope.generic_left_out)
        if scope.names:
            named = connection.scalars(select(pumps.c.id).select_from(NAMED_PUMPS).where(*scope.names)).all()
            wanted &= np.isin(stock.bounds.pump_id, named)
        if len(stock.scopes) >= _MOST_SCOPES:
            stock.scopes.clear()
        found = stock.scopes[filters] = scope, wanted
    return _InMemory(connection, found[0], stock.ranges, stock, found[1])


def _stock(connection: Connection) -> _Stock | None:
    """Return it only if it is of the state that this connection sees."""
    if (memory := _MEMORIES.get(connection.engine)) is None:
        return None
    (state,) = ask_driver(connection, _STATE)
    if (stock := memory.stock) and stock.state == state:
        return stock
    if not memory.loading.acquire(blocking=False):
        with memory.loading:  # searching in SQL meanwhile would starve the thread that loads
            return stock if (stock := memory.stock) and stock.state == state else None
    try:
        memory.stock = stock = None  # so that two are never held
        memory.stock = stock = _load(connection, state)
    finally:
        memory.loading.release()
    return stock


def _load(connection: Connection, state: tuple[Any, ...]) -> _Stock:
    order, last_id = (_R.pump_id, _R.speed_rpm), connection.scalar(select(sa.func.max(_R.pump_id))) or 0
    spans = [_R.pump_id.between(start, start + _CHUNK - 1) for start in range(0, last_id + 1, _CHUNK)]
    packed = (row for span in spans for row in driver_rows(connection.execute(_PACKED.where(span).order_by(*order))))
    bounds = _bounds(connection.execute(_BOUNDS.order_by(*order)))
    bounds = replace(bounds, table=np.ascontiguousarray(bounds.table))  # a search reads a few figures of every rating
    generic = np.isin(bounds.pump_id, connection.scalars(select(_R.pump_id).where(_R.generic)).all())
    return _Stock(
        state, _unpacked(packed), bounds, np.flatnonzero(bounds.displacement), generic, type_ranges(connection)
    )


def load_ratings(connection: Connection, scope: Scope) -> Ratings:
    return _unpacked(driver_rows(connection.execute(_PACKED.where(in_scope(scope)))))


def _bounds(result: CursorResult[Any]) -> Bounds:
    pump_ids: list[int] = []
    packed = bytearray()
    with _undamaged():
        for rows in driver_batches(result):
            pump_ids += map(itemgetter(0), rows)
            packed += b"".join(map(itemgetter(1), rows))
        table = np.frombuffer(packed, "<f8").reshape(len(pump_ids), len(BOUNDS))
    return Bounds(table.T, np.array(pump_ids, np.intp))


def _unpacked(rows: Iterator[Any]) -> Ratings:
    with _undamaged():
        return Ratings.unpack(rows)


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError):
        raise CatalogError(
            "The catalog's derived data is damaged; 'selector catalog check --rebuild' mends it."
        ) from None
