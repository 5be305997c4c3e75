"""Checking a catalog, removing from it, and its history."""

from collections.abc import Iterator, Mapping
from itertools import islice

from selector.api.catalogs import Location, snapshot, using
from selector.api.options import filters_of
from selector.catalog import history
from selector.catalog.database import Catalog, writing
from selector.catalog.history import Change, Revision
from selector.catalog.loading import load_pumps
from selector.catalog.names import find_ids, find_one, scope_of
from selector.catalog.storing import rebuild_ratings
from selector.errors import SelectorError
from selector.hydraulics.pumps.published import Pump
from selector.importing.checks import check_pumps
from selector.importing.findings import Log


def remove(catalog: Catalog | Location, options: Mapping[str, object]) -> tuple[int | None, list[Change]]:
    """Return the revision and its changes."""
    filters = filters_of(options)
    if not (filters.model or filters.family or filters.manufacturer):
        raise SelectorError("Name what to remove: a model, a --family or a --manufacturer.")
    with using(catalog) as opened, writing(opened) as connection:
        ids = [find_one(connection, filters)] if filters.model else find_ids(connection, scope_of(connection, filters))
        changes = [Change(pump, None) for pump in load_pumps(connection, ids)]
        if len(makers := sorted({change.pump.manufacturer for change in changes})) > 1:
            raise SelectorError(f"{' and '.join(makers)} each have that family; name the maker with --manufacturer.")
        return history.commit(connection, "remove", changes), changes


def undo(catalog: Catalog | Location) -> Revision:
    with using(catalog) as opened, writing(opened) as connection:
        return history.undo(connection)


def revisions(catalog: Catalog | Location) -> list[Revision]:
    with snapshot(catalog) as connection:
        return history.list_revisions(connection)


def stored_pumps(catalog: Catalog | Location, options: Mapping[str, object]) -> Iterator[Pump]:
    with snapshot(catalog) as connection:
        yield from load_pumps(connection, find_ids(connection, scope_of(connection, filters_of(options))))


def check_stored(catalog: Catalog | Location, options: Mapping[str, object], *, rebuild: bool) -> tuple[int, Log]:
    """Return how many pumps were checked, and the findings."""
    if rebuild:
        with using(catalog) as opened, writing(opened) as connection:
            rebuild_ratings(connection)
    log, count, pumps = Log(), 0, stored_pumps(catalog, options)
    while batch := list(islice(pumps, 2000)):
        check_pumps(batch, log)
        count += len(batch)
    return count, log
