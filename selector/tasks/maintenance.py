"""Changing and checking a catalog."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from selector.bundled import bundled
from selector.catalog import history
from selector.catalog.database import Catalog, reading, writing
from selector.catalog.history import Change
from selector.catalog.loading import load_pumps
from selector.catalog.search import Filters, find_ids, find_one, scope_of
from selector.errors import SelectorError
from selector.hydraulics.pumps.published import Pump
from selector.importing.checks import check_pumps
from selector.importing.findings import Log
from selector.importing.options import IMPORT_OPTIONS
from selector.importing.reader import Progress, Reading, Source, no_progress, read_pumps, sources_at
from selector.text.options import as_texts, read_options


@dataclass(frozen=True)
class Outcome:
    changes: Sequence[Change]
    revision: int | None = None  # None if nothing was written


def read_files(sources: Sequence[Source], given: Mapping[str, object], progress: Progress = no_progress) -> Reading:
    return read_pumps(sources, read_options(IMPORT_OPTIONS, as_texts(IMPORT_OPTIONS, given)), progress)


def read_generic() -> Reading:
    return read_files(sources_at([bundled("catalog_seed") / "generic.csv"]), {})


def storable(found: Reading, *, skip_invalid: bool) -> bool:
    return bool(found.valid) and (skip_invalid or not found.log.count("error"))


def preview(catalog: Catalog | None, found: Reading) -> Outcome:
    """Say what storing the valid pumps would change; without a catalog, in a new one."""
    if catalog is None:
        return Outcome([Change(None, pump) for pump in found.valid])
    with reading(catalog) as connection:
        return Outcome(history.plan_import(connection, found.valid))


def store(catalog: Catalog, found: Reading, progress: Progress = no_progress, action: str = "import") -> Outcome:
    """Store the valid pumps in one transaction."""
    done = 0

    def advance(count: int) -> None:
        nonlocal done
        done += count
        progress("Storing", done / len(changes))

    with writing(catalog) as connection:
        changes = history.plan_import(connection, found.valid)
        return Outcome(changes, history.commit(connection, action, changes, found.files, advance) if changes else None)


def remove(catalog: Catalog, filters: Filters) -> Outcome:
    if not (filters.model or filters.family or filters.manufacturer):
        raise SelectorError("Name what to remove: a model, a --family or a --manufacturer.")
    with writing(catalog) as connection:
        ids = [find_one(connection, filters)] if filters.model else find_ids(connection, scope_of(connection, filters))
        changes = [Change(pump, None) for pump in load_pumps(connection, ids)]
        if len(makers := sorted({change.pump.manufacturer for change in changes})) > 1:
            raise SelectorError(f"{' and '.join(makers)} each have that family; name the maker with --manufacturer.")
        return Outcome(changes, history.commit(connection, "remove", changes))


def stored_pumps(catalog: Catalog, filters: Filters) -> Iterator[Pump]:
    with reading(catalog) as connection:
        yield from load_pumps(connection, find_ids(connection, scope_of(connection, filters)))


def check_stored(catalog: Catalog, filters: Filters) -> tuple[int, Log]:
    """Return how many pumps were checked, and the findings."""
    log, count, pumps = Log(), 0, stored_pumps(catalog, filters)
    while batch := list(islice(pumps, 2000)):
        check_pumps(batch, log)
        count += len(batch)
    return count, log
