"""Looking at what is stored: one pump, or the coverage of many."""

from collections.abc import Sequence

import numpy as np
from sqlalchemy import Connection

from selector.catalog.envelopes import load_ratings
from selector.catalog.loading import load_nameplates, load_pumps
from selector.catalog.search import ListedPump, Scope, only
from selector.importing.checks import check_pumps
from selector.importing.findings import Log
from selector.reports.catalog import PumpData
from selector.selection.result import plain
from selector.text.units import Display


def profile_of(connection: Connection, pump_id: int) -> PumpData:
    (pump,) = load_pumps(connection, [pump_id])
    log = Log()
    check_pumps([pump], log)
    origins = load_nameplates(connection, [pump_id])[pump_id].origins
    return PumpData(pump, load_ratings(connection, only(pump_id)), origins, plain(log.findings))


def coverage_of(
    connection: Connection,
    scope: Scope,
    listed: Sequence[ListedPump],
    show: Display,
    size_in: tuple[float, float] = (8.4, 5.6),
) -> bytes:
    """Draw the listed pumps by family; those of a single family, by model."""
    from selector.reports.coverage import coverage_svg

    families = {entry.id: f"{entry.manufacturer} {entry.family or ''}".strip() for entry in listed}
    one = len(set(families.values())) == 1
    names = {entry.id: entry.model for entry in listed} if one else families
    ratings = load_ratings(connection, scope)
    ratings = ratings.take(np.flatnonzero(np.isin(ratings.pump_id, list(names))))
    return coverage_svg(ratings, names, families[listed[0].id] if one else None, show, size_in)
