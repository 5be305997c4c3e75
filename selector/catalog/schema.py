"""Making sure that a database is a catalog of this release: creating, upgrading or declining it."""

import shutil
import sqlite3
import tempfile
import warnings
import weakref
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, inspect, text

from selector.bundled import bundled
from selector.catalog.database import Catalog, file_of, read_from, reading, writing
from selector.catalog.sqlite_files import is_writable, share_side_files
from selector.catalog.storing import rebuild_ratings
from selector.catalog.tables import SCHEMA_REVISION, metadata
from selector.errors import CatalogError, MissingCatalogError


def prepare(catalog: Catalog, *, create: bool) -> None:
    path = file_of(catalog)
    if path and path.is_dir():
        raise CatalogError(f"{catalog} is a folder; name a catalog file, such as {Path(str(catalog), 'pumps.db')}")
    found = None
    if not path or path.exists():
        with reading(catalog) as connection:
            found = _stored_revision(catalog, connection)
        if path:
            share_side_files(path)
    if found == SCHEMA_REVISION:
        return
    if found is None and not create:
        raise MissingCatalogError(
            f"There is no catalog at {catalog}. Check the name, or start one with "
            "'selector catalog import FILE' or 'selector catalog seed'."
        )
    if path and found and not is_writable(path):
        _upgrade_a_copy(catalog)
    elif backup := _upgrade(catalog):
        warnings.warn(f"{catalog} was upgraded for this release; the old one is kept as {backup}", stacklevel=1)


def _upgrade_a_copy(catalog: Catalog) -> None:
    try:
        copy = Path(tempfile.mkdtemp(), "catalog.db")
        weakref.finalize(catalog, shutil.rmtree, copy.parent, ignore_errors=True)
        with reading(catalog) as connection, closing(sqlite3.connect(copy)) as target:
            source: Any = connection.connection.dbapi_connection
            source.backup(target)
    except OSError as error:
        raise CatalogError(f"{catalog} is read-only, and cannot be copied to be upgraded ({error.strerror})") from None
    with Catalog(copy) as upgraded:
        _upgrade(upgraded, back_up=False)
    read_from(catalog, copy)
    slow = "so an upgraded copy is read; to spare that, open it once with write access"
    warnings.warn(f"{catalog} is read-only and from an earlier release, {slow}.", stacklevel=1)


def _upgrade(catalog: Catalog, *, back_up: bool = True) -> str | None:
    """Return where the old catalog is kept."""
    with writing(catalog, migrating=True) as connection:
        found = _stored_revision(catalog, connection)  # another process may have come first
        if found == SCHEMA_REVISION:
            return None
        backup = _back_up(catalog, connection, found) if found and back_up else None
        migrate(connection, SCHEMA_REVISION)
        rebuild_ratings(connection)
        if file_of(catalog) and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise CatalogError(f"{catalog} is damaged, so it was not upgraded; restore a backup")
    return backup


def migrate(connection: Connection, revision: str) -> None:
    from alembic import command, config

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    command.upgrade(settings, revision)


def _stored_revision(catalog: Catalog, connection: Connection) -> str | None:
    """Return None for a database in which a catalog can be started."""
    names = set(inspect(connection).get_table_names())
    ours = names & {"alembic_version", *metadata.tables}
    if not (names if file_of(catalog) else ours):
        return None
    found = None
    if {"alembic_version", "pump_types"} <= names:
        found = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if found is None:
        raise CatalogError(f"{catalog} is a database, but not a pump catalog; name another with --db")
    found = str(found)
    if found != SCHEMA_REVISION and found not in (
        file.name[:4] for file in bundled("migrations").glob("versions/*.py")
    ):
        raise CatalogError(
            f"{catalog} was written by a newer release (format {found}; this one reads up to {SCHEMA_REVISION}). "
            "Upgrade pump-selector to open it."
        )
    return found


def _back_up(catalog: Catalog, connection: Connection, revision: str) -> str:
    label = f"backup_{revision}_{datetime.now(UTC):%Y%m%d_%H%M%S}"
    if path := file_of(catalog):
        copy = path.with_name(f"{path.name}.{label}")
        try:
            with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(copy)) as target:
                source.backup(target)
        except BaseException:
            copy.unlink(missing_ok=True)
            raise
        return str(copy)
    connection.exec_driver_sql(f"CREATE SCHEMA {label}")
    for name in set(inspect(connection).get_table_names()) & {"alembic_version", *metadata.tables}:
        connection.exec_driver_sql(f"CREATE TABLE {label}.{name} AS TABLE {name}")
    return f"the schema {label}"
