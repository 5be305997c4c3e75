"""Looking at what is stored: a listing, its coverage, or one pump."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from selector.api.catalogs import Location, snapshot, using
from selector.api.options import filters_of
from selector.catalog.database import Catalog, reading
from selector.catalog.loading import load_nameplates, load_pumps
from selector.catalog.names import ListedPump, entries, find_ids, find_one, makers_and_families, only, scope_of
from selector.catalog.shortlist import load_ratings
from selector.errors import OptionError, SelectorError
from selector.importing.checks import check_pumps
from selector.importing.findings import Log
from selector.reports.blocks.catalog import PumpData
from selector.text.display import Display
from selector.text.plain import plain


@dataclass(frozen=True)
class Listing:
    catalog: str
    pumps: list[ListedPump]  # of one page
    total: int
    generic_left_out: bool


def listing(
    catalog: Catalog | Location, options: Mapping[str, object], words: str, page: slice = slice(None)
) -> Listing:
    with using(catalog) as opened, reading(opened) as connection:
        scope = scope_of(connection, filters_of(options))
        ids = find_ids(connection, scope, words)
        return Listing(str(opened), entries(connection, ids[page]), len(ids), scope.generic_left_out)


def names(catalog: Catalog | Location) -> dict[str, list[str]]:
    """Return each maker with its families."""
    with snapshot(catalog) as connection:
        return makers_and_families(connection)


def coverage(
    catalog: Catalog | Location,
    options: Mapping[str, object],
    words: str,
    show: Display,
    size_in: tuple[float, float] = (8.4, 5.6),
) -> bytes:
    """Draw the listed pumps by family; those of a single family, by model."""
    from selector.reports.charts.coverage import coverage_svg

    with snapshot(catalog) as connection:
        scope = scope_of(connection, filters_of(options))
        listed, ratings = entries(connection, find_ids(connection, scope, words)), load_ratings(connection, scope)
    if not listed:
        raise SelectorError("There is no pump to draw; import some, or change the filters.")
    families = {entry.id: f"{entry.manufacturer} {entry.family or ''}".strip() for entry in listed}
    one = len(set(families.values())) == 1
    names = {entry.id: entry.model for entry in listed} if one else families
    ratings = ratings.take(np.flatnonzero(np.isin(ratings.pump_id, list(names))))
    return coverage_svg(ratings, names, families[listed[0].id] if one else None, show, size_in)


def pump_data(catalog: Catalog | Location, options: Mapping[str, object]) -> PumpData:
    if (filters := filters_of(options)).model is None:
        raise OptionError("model", "is missing; name the pump")
    with snapshot(catalog) as connection:
        pump_id = find_one(connection, filters)
        (pump,), ratings = load_pumps(connection, [pump_id]), load_ratings(connection, only(pump_id))
        origins = load_nameplates(connection, [pump_id])[pump_id].origins
    check_pumps([pump], log := Log())
    return PumpData(pump, ratings, origins, plain(log.findings))
