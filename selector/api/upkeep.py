"""Checking a catalog, removing from it, and its history."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from selector.api.catalogs import Location, snapshot, using
from selector.api.options import filters_of
from selector.catalog import history
from selector.catalog.backup import back_up
from selector.catalog.database import Catalog, reading, writing
from selector.catalog.history import Change, Revision
from selector.catalog.loading import load_pumps, type_ranges
from selector.catalog.names import find_ids, find_one, scope_of
from selector.catalog.storing import rebuild_ratings
from selector.errors import OptionError, SelectorError, quote
from selector.files import FilePath, user_path
from selector.hydraulics.laws.specific_speed import TYPES, TypeRange
from selector.hydraulics.pumps.published import CHECKED, UNCHECKED, Curve, Pump
from selector.importing.checks import check_pumps
from selector.importing.findings import Log
from selector.text.options import Option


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


def confirm(catalog: Catalog | Location, options: Mapping[str, object]) -> tuple[int | None, list[Change]]:
    """Record that the overlays of these pumps were seen to be right. Return the revision and its changes."""
    filters = filters_of(options)
    if not (filters.model or filters.family or filters.manufacturer):
        raise SelectorError("Name what to confirm: a model, a --family or a --manufacturer.")

    def confirmed(curve: Curve) -> Curve:
        return replace(curve, source=curve.source and curve.source.replace(UNCHECKED, CHECKED))

    with using(catalog) as opened, writing(opened) as connection:
        ids = [find_one(connection, filters)] if filters.model else find_ids(connection, scope_of(connection, filters))
        changes = [
            Change(pump, replace(pump, curves=tuple(map(confirmed, pump.curves))))
            for pump in load_pumps(connection, ids)
            if any(UNCHECKED in (curve.source or "") for curve in pump.curves)
        ]
        return history.commit(connection, "confirm", changes), changes


def undo(catalog: Catalog | Location, expected: int | None = None) -> Revision:
    """With `expected`, only if that is the newest revision that stands."""
    with using(catalog) as opened, writing(opened) as connection:
        undone = history.undo(connection)
        if expected not in (None, undone.number):
            raise SelectorError(f"Revision {expected} is no longer the newest that stands, so nothing was undone.")
        return undone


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


def pump_types(catalog: Catalog | Location, settings: Sequence[str]) -> tuple[list[TypeRange], int | None]:
    """Return the ranges of the types, after any settings such as radial=200-5000, and the revision that those made."""
    wanted = {each.name: each for each in map(_type_range, settings)}
    with using(catalog) as opened, (writing if wanted else reading)(opened) as connection:
        revision = history.commit_ranges(connection, list(wanted.values()))
        return type_ranges(connection), revision


def _type_range(setting: str) -> TypeRange:
    match = re.fullmatch(r"\s*(\w+)\s*=\s*([0-9][0-9.,]*)\s*(?:[-–]|to)\s*([0-9][0-9.,]*)\s*", setting)
    if not match:
        raise OptionError("set", f'{quote(setting)} is not a type with its range of Ns, such as "radial=200-5000"')
    lowest, highest = map(Option("set", "number", "", least=0, most=1e6).read, match.groups()[1:])
    if lowest >= highest:
        raise OptionError("set", f"{quote(setting)} must run from a lower Ns to a higher")
    return TypeRange(Option("set", "text", "", choices=TYPES).read(match[1]), lowest, highest)


def backup(catalog: Catalog | Location, output: FilePath) -> None:
    with using(catalog) as opened:
        back_up(opened, user_path(output))
