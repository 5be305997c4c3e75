"""Which catalog is meant, and opening it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from sqlalchemy import Connection

from selector.catalog.database import Catalog as Catalog
from selector.catalog.database import for_many_searches, reading, writing
from selector.catalog.history import commit, is_untouched, plan_import
from selector.catalog.schema import prepare
from selector.errors import CatalogError
from selector.files import FilePath

Location = FilePath | None
_FEW_SEARCHES = 40  # for more, loading every rating pays


def open_catalog(location: Location = None, *, create: bool = False) -> Catalog:
    """Open a catalog file or PostgreSQL URL; by default SELECTOR_DB, or else your own catalog.

    Your own is made on first use, with the generic pumps. A named one is made only with `create`, and empty.
    From its first search until it is closed, it holds the pumps' curves in memory.
    """
    return for_many_searches(_opened(location, create))


def _opened(location: Location, create: bool) -> Catalog:
    if location is not None and not os.fspath(location).strip():
        raise CatalogError("The catalog's name is empty; give a file or URL, or leave --db out.")
    named = location or os.environ.get("SELECTOR_DB")
    catalog = Catalog(named or _own_file())
    try:
        prepare(catalog, create=create or not named)
        if not named:
            _seed_if_new(catalog)
    except BaseException:
        catalog.close()
        raise
    return catalog


@contextmanager
def using(catalog: Catalog | Location, *, create: bool = False) -> Iterator[Catalog]:
    """A job takes an open catalog, or opens one for itself."""
    with nullcontext(catalog) if isinstance(catalog, Catalog) else _opened(catalog, create) as opened:
        yield opened


@contextmanager
def snapshot(catalog: Catalog | Location, searches: int = 1) -> Iterator[Connection]:
    with (
        using(catalog) as opened,
        reading(for_many_searches(opened) if searches > _FEW_SEARCHES else opened) as connection,
    ):
        yield connection


def _own_file() -> Path:
    from platformdirs import user_data_path

    folder = user_data_path("pump-selector", appauthor=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CatalogError(f"{folder} cannot be made ({error.strerror}); name a catalog with --db") from None
    return folder / "catalog.db"


def _seed_if_new(catalog: Catalog) -> None:
    with reading(catalog) as connection:
        new = is_untouched(connection)
    if new:
        from selector.importing.reader import read_generic

        generic = read_generic()
        with writing(catalog) as connection:
            commit(connection, "seed", plan_import(connection, generic.valid), generic.files)
