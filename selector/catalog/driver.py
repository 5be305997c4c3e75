"""Queries that every search makes go straight through the driver, as wrapping them costs as much as running them."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import chain
from typing import Any

from sqlalchemy import Connection, CursorResult


def ask_driver(connection: Connection, query: str, values: Sequence[int] = ()) -> Sequence[Any]:
    """Return the rows of a query, in which {} stands for the list of values."""
    marks = ",".join(["?" if connection.dialect.name == "sqlite" else "%s"] * len(values))
    with closing(connection.connection.cursor()) as cursor:
        cursor.execute(query.format(marks), values)
        return cursor.fetchall()


def driver_batches(result: CursorResult[Any]) -> Iterator[Sequence[Any]]:
    with result:
        while rows := result.cursor.fetchmany(2000):
            yield rows


def driver_rows(result: CursorResult[Any]) -> Iterator[Any]:
    return chain.from_iterable(driver_batches(result))
