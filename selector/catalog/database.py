"""Connections to SQLite or PostgreSQL, their transactions, and their failures in plain words."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from sqlalchemy import URL, Connection, Engine, create_engine, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from selector.catalog.driver import ask_driver
from selector.catalog.shortlist import keep_in_memory
from selector.catalog.sqlite_files import (
    changed_under,
    checkpoint,
    foreign_side_file,
    is_writable,
    lock_for_writing,
    sqlite_engine,
)
from selector.errors import CatalogError

LOCK_WAIT_S = 30  # for another writer to finish
_WRITE_LOCK = 0x70756D70  # PostgreSQL's advisory lock for writers
_CONNECTION_STRING = re.compile(r"(?i)(^|[\s;])(host|hostaddr|dbname|port|user|service|server|database)\s*=|password=")
_URL_FORM = "write it as postgresql://user:password@host/database, with any @ in the password as %40"

_ADVICE = {
    "locked|lock timeout": "is locked by another program or import; try again when that has finished",
    "denied for schema|no schema has been selected": "needs the CREATE right on its schema to be made or upgraded; "
    "open it once as its owner, or GRANT USAGE, CREATE ON SCHEMA public to this role",
    "denied for database": "needs the CONNECT right, and the CREATE right on the database for the backup before an "
    "upgrade; open it once as its owner, or GRANT CONNECT, CREATE ON DATABASE to this role",
    "must be owner": "can be upgraded only by the role that owns its tables; open it once as that role",
    "denied for (table|relation)": "needs the SELECT right on its tables to be read, and INSERT, UPDATE and DELETE "
    "to be changed; GRANT them ON ALL TABLES IN SCHEMA public to this role",
    "read-only transaction": "is read-only on this connection; use the primary server, and a role that may write",
    "readonly|read-only|permission denied": "is read-only; get write access to it and its folder, or use a copy",
    "disk is full|no space left|disk i/o": "cannot be written or read; check that its disk has free space",
    "not a database": "is not a pump catalog; to read curves from a file, use 'selector catalog import'",
    "malformed|corrupt|no such|undefined": "is damaged; restore a backup, or import into a new catalog",
    "unable to open": "cannot be opened; check the path and its permissions",
    "connect|resolve|terminat": "cannot be reached; check the address, the login and that the server runs",
}


class Catalog:
    """An open catalog. Close it, or use it in a `with` block. Threads may share one."""

    def __init__(self, location: str | os.PathLike[str]) -> None:
        target = _parse_location(os.fspath(location))
        if isinstance(target, URL):
            self._path = None
            self._name = target.set(query={}).render_as_string(hide_password=True)
            self._engine = _postgres_engine(target)
        else:
            self._path, self._name = Path(os.path.realpath(target)), str(target)
            self._engine = sqlite_engine(self._path, is_writable(self._path))

    def __str__(self) -> str:
        """The path, or the URL without its password."""
        return self._name

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        keep_in_memory(self._engine, False)
        self._engine.dispose()


def file_of(catalog: Catalog) -> Path | None:
    return catalog._path


def for_many_searches(catalog: Catalog) -> Catalog:
    keep_in_memory(catalog._engine, True)
    return catalog


def read_from(catalog: Catalog, copy: Path) -> None:
    """Let a copy stand in for a catalog that may only be read."""
    catalog.close()
    catalog._path, catalog._engine = copy, sqlite_engine(copy, may_write=False)


@contextmanager
def reading(catalog: Catalog) -> Iterator[Connection]:
    """Give a connection that sees one state of the catalog, whatever is imported meanwhile."""
    with _connection(catalog) as connection:
        if path := file_of(catalog):
            ask_driver(connection, "BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        try:
            yield connection
        finally:
            if path and changed_under(connection, path):
                raise CatalogError(f"{catalog} was changed while it was being read; try again.")


@contextmanager
def writing(catalog: Catalog, *, migrating: bool = False) -> Iterator[Connection]:
    """Give the only writing connection. All that it does is committed together, or not at all."""
    with _connection(catalog) as connection:
        if path := file_of(catalog):
            # SQLite alters a table by rebuilding it, which foreign keys would cascade to the child rows.
            connection.exec_driver_sql(f"PRAGMA foreign_keys = {'OFF' if migrating else 'ON'}")
            lock_for_writing(connection, LOCK_WAIT_S)
        else:
            connection.execution_options(isolation_level="READ COMMITTED")  # to see what the writer before has done
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{LOCK_WAIT_S}s'")
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
        yield connection
        connection.commit()
        if path:
            checkpoint(connection, path)


@contextmanager
def _connection(catalog: Catalog) -> Iterator[Connection]:
    driver_error = catalog._engine.dialect.loaded_dbapi.Error
    try:
        with catalog._engine.connect() as connection:
            yield connection
    except (DBAPIError, driver_error) as error:
        cause = getattr(error, "orig", error)
        detail = (str(cause).strip().splitlines() or [""])[0]
        words = f"{type(cause).__name__} {detail}".lower()
        advice = next((text for signs, text in _ADVICE.items() if re.search(signs, words)), "cannot be used")
        if (path := file_of(catalog)) and (side := foreign_side_file(path)):
            advice = f"is held by another account's {side.name}; once its programs have ended, delete the -shm file, "
            advice += "and the -wal file if it is empty"
        raise CatalogError(f"{catalog} {advice} ({detail}). Nothing was changed.") from None


def _parse_location(text: str) -> URL | Path:
    """Messages here never repeat the text, which may hold a password."""
    if "://" not in text and _CONNECTION_STRING.search(text):
        raise CatalogError(f"The catalog's name is a connection string; {_URL_FORM}")
    if "://" not in text and not re.match(r"(?i)postgres(ql)?:|[^/\\:]{2,}:[^/\\]*@", text):
        return Path(text).expanduser()
    if text.startswith("sqlite:///"):
        return Path(text.removeprefix("sqlite:///"))
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise CatalogError(f"The catalog's URL cannot be read; {_URL_FORM}") from None
    if url.get_backend_name() not in ("postgresql", "postgres") or "@" in f"{url.host}{url.database}":
        raise CatalogError(f"A catalog is a file or a PostgreSQL URL; {_URL_FORM}")
    return url.set(drivername="postgresql")


def _postgres_engine(url: URL) -> Engine:
    try:
        return create_engine(
            url.set(drivername="postgresql+psycopg", query={"connect_timeout": "10", **url.query}),
            # A prepared shortlist would keep one plan for every duty.
            connect_args={"prepare_threshold": None, "client_encoding": "utf8"},
            pool_pre_ping=True,
            max_overflow=40,
        )
    except ImportError:
        raise CatalogError("PostgreSQL needs its driver: pip install 'pump-selector[postgres]'") from None
    except (ArgumentError, ValueError):
        raise CatalogError(f"The catalog's URL cannot be read; {_URL_FORM}") from None
