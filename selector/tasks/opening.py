"""Which catalog is meant, and opening it."""

import os
from pathlib import Path

from selector.catalog.database import Catalog, reading
from selector.catalog.history import is_untouched
from selector.catalog.schema import prepare
from selector.errors import CatalogError

Location = str | os.PathLike[str] | None


def opened(location: Location, *, create: bool = False) -> Catalog:
    """The user's own catalog is made and seeded on first use. A named one is made only with `create`, and empty."""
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
        from selector.tasks.maintenance import read_generic, store

        store(catalog, read_generic(), action="seed")
