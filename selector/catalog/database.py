"""Connections to SQLite or PostgreSQL, their transactions, and their failures in plain words."""

import os
import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from sqlalchemy import URL, Connection, Engine, QueuePool, create_engine, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError, OperationalError

from selector.errors import CatalogError

LOCK_WAIT_S = 30  # for another writer to finish
_WRITE_LOCK = 0x70756D70  # PostgreSQL's advisory lock for writers
_URL_FORM = "write it as postgresql://user:password@host/database, with any @ in the password as %40"

_ADVICE = {
    "locked|lock timeout": "is locked by another program or import; try again when that has finished",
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
            self._path, self._name = target, str(target)
            self._engine = _sqlite_engine(target.absolute())

    def __str__(self) -> str:
        """The path, or the URL without its password."""
        return self._name

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._engine.dispose()


def file_of(catalog: Catalog) -> Path | None:
    return catalog._path


@contextmanager
def reading(catalog: Catalog) -> Iterator[Connection]:
    """Give a connection that sees one state of the catalog, whatever is imported meanwhile."""
    with _connection(catalog) as connection:
        if file_of(catalog):
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


@contextmanager
def writing(catalog: Catalog, *, migrating: bool = False) -> Iterator[Connection]:
    """Give the only writing connection. All that it does is committed together, or not at all."""
    with _connection(catalog) as connection:
        if file_of(catalog):
            # SQLite alters a table by rebuilding it, which foreign keys would cascade to the child rows.
            connection.exec_driver_sql(f"PRAGMA foreign_keys = {'OFF' if migrating else 'ON'}")
            _lock_sqlite(connection)
        else:
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{LOCK_WAIT_S}s'")
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
        yield connection
        connection.commit()


def _lock_sqlite(connection: Connection) -> None:
    """Wait in short turns, between which Ctrl-C is heard."""
    deadline = time.monotonic() + LOCK_WAIT_S
    while True:
        try:
            if not connection.exec_driver_sql("PRAGMA page_count").scalar():
                connection.exec_driver_sql("PRAGMA page_size = 16384")  # a rating fits in a page
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")  # readers never wait for an import
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            return
        except OperationalError as error:
            if "locked" not in str(error.orig) or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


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
        raise CatalogError(f"{catalog} {advice} ({detail}). Nothing was changed.") from None


def _parse_location(text: str) -> URL | Path:
    """Messages here never repeat the text, which may hold a password."""
    if "://" not in text and "password=" not in text and not text.startswith("postgres:"):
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


def _sqlite_engine(path: Path) -> Engine:
    def connect() -> sqlite3.Connection:
        # In a read-only folder SQLite cannot make the side files through which readers and writers agree.
        frozen = path.exists() and not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
        target = f"{path.as_uri()}?immutable=1" if frozen else str(path)
        connection = sqlite3.connect(target, uri=frozen, timeout=3, isolation_level=None, check_same_thread=False)
        connection.execute("PRAGMA mmap_size = 2000000000")  # halves the time to gather a shortlist
        return connection

    return create_engine("sqlite://", creator=connect, poolclass=QueuePool, max_overflow=-1)
