"""An SQLite catalog that several accounts share.

Writers use a write-ahead log, so that readers never wait. Its two side files belong to whoever makes them, and last
while anyone has the catalog open. An account that may only read therefore never makes them: it uses those that are
there, or else reads the file alone and checks afterwards that nobody changed it meanwhile.
"""

import os
import sqlite3
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Engine, NullPool, QueuePool, create_engine
from sqlalchemy.exc import OperationalError


class _Connection(sqlite3.Connection):
    unguarded_state: tuple[int, int] | None = None


def side_files(path: Path) -> list[Path]:
    return [path.with_name(path.name + ending) for ending in ("-wal", "-shm")]


def is_writable(path: Path) -> bool:
    return not path.exists() or (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK))


def sqlite_engine(path: Path, may_write: bool) -> Engine:
    def connect() -> sqlite3.Connection:
        alone = not may_write and not side_files(path)[0].exists()
        query = "" if may_write else "?immutable=1" if alone else "?mode=ro&readonly_shm=1"
        target = path.as_uri() + query if query else str(path)
        connection = sqlite3.connect(
            target, 3, isolation_level=None, check_same_thread=False, factory=_Connection, uri=bool(query)
        )
        if alone:
            connection.unguarded_state = _state(path)
        return connection

    pooling: dict[str, Any] = {"poolclass": QueuePool, "max_overflow": -1} if may_write else {"poolclass": NullPool}
    return create_engine("sqlite://", creator=connect, **pooling)


def _state(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size


def changed_under(connection: Connection, path: Path) -> bool:
    state = getattr(connection.connection.dbapi_connection, "unguarded_state", None)
    return state is not None and state != _state(path)


def foreign_side_file(path: Path) -> Path | None:
    """Return one that keeps this account from writing a catalog that it may write."""
    theirs = (side for side in side_files(path) if side.exists() and not os.access(side, os.W_OK))
    return next(theirs, None) if os.access(path, os.W_OK) else None


def share_side_files(path: Path) -> None:
    """SQLite gives them the catalog's permissions but not its group, through which a team may write."""
    for side in side_files(path):
        with suppress(OSError, AttributeError):  # it is another's, or this is Windows
            if side.stat().st_gid != (group := path.stat().st_gid):
                os.chown(side, -1, group)


def lock_for_writing(connection: Connection, wait_s: float) -> None:
    """Wait in short turns, between which Ctrl-C is heard."""
    deadline = time.monotonic() + wait_s
    while True:
        try:
            if not connection.exec_driver_sql("PRAGMA page_count").scalar():
                connection.exec_driver_sql("PRAGMA page_size = 16384")  # a rating fits in a page
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            return
        except OperationalError as error:
            if "locked" not in str(error.orig) or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def checkpoint(connection: Connection, path: Path) -> None:
    """Move what was committed from the log into the file itself, so that a plain copy of the file has it."""
    with suppress(OperationalError):
        _, logged, moved = connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").one()
        if logged == moved != -1 or not side_files(path)[0].exists():
            return
    care = "until then, copy it only with 'selector catalog backup'"
    warnings.warn(
        f"The change is stored, but part of it is in {path.name}-wal while others use the catalog; {care}.",
        stacklevel=1,
    )
