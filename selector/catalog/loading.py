"""Stored rows back into pump records."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import TypeVar

import numpy as np
from sqlalchemy import Connection, select

from selector.catalog.driver import ask_driver
from selector.catalog.tables import curves, families, manufacturers, points, pump_types, pumps
from selector.hydraulics.laws.specific_speed import TypeRange
from selector.hydraulics.pumps.published import (
    DETAILS,
    POINT_COLUMNS,
    Curve,
    Pump,
    curve_order,
    is_generic,
)
from selector.hydraulics.pumps.rotodynamic import Scatter

Item = TypeVar("Item")
NAMED_PUMPS = pumps.join(manufacturers).outerjoin(families, pumps.c.family_id == families.c.id)
_TYPES = select(pump_types).order_by(pump_types.c.lowest_ns)


@dataclass(frozen=True)
class Origin:
    """Where a pump's curves at one speed came from."""

    source: str
    revision: int | None
    imported: str | None  # the date
    doubts: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Nameplate:
    """What an answer says about a pump besides its numbers."""

    manufacturer: str
    family: str | None
    model: str
    type_assumed: bool
    makers_scatter: Scatter | None
    origins: dict[float, Origin]  # by published speed
    labels: dict[tuple[float, float | None], str]  # of the impellers that have one, by published speed and diameter

    @property
    def generic(self) -> bool:
        return is_generic(self.manufacturer)


def batches(items: Sequence[Item], size: int = 500) -> Iterator[Sequence[Item]]:
    """Split a list, to bound memory and the number of parameters in a query."""
    return (items[start : start + size] for start in range(0, len(items), size))


def type_ranges(connection: Connection) -> list[TypeRange]:
    return [TypeRange(*row) for row in connection.execute(_TYPES).all()]


def load_pumps(connection: Connection, ids: Sequence[int]) -> Iterator[Pump]:
    """Yield the pumps in the order of `ids`."""
    for batch in batches(ids):
        curves_of = _load_curves(connection, batch)
        details = families.c.name, *(pumps.c[name] for name in DETAILS[1:])
        query = select(pumps.c.id, manufacturers.c.name, pumps.c.model, *details).select_from(NAMED_PUMPS)
        found = {
            pump_id: Pump(maker, model, tuple(sorted(curves_of[pump_id], key=curve_order)), *rest)
            for pump_id, maker, model, *rest in connection.execute(query.where(pumps.c.id.in_(batch)))
        }
        yield from (found[pump_id] for pump_id in batch)


def _load_curves(connection: Connection, pump_ids: Sequence[int]) -> dict[int, list[Curve]]:
    wanted = curves.c.pump_id.in_(pump_ids)
    query = select(points.c.curve_id, points.c.position, points.c.file_row, *(points.c[name] for name in POINT_COLUMNS))
    rows = connection.execute(query.select_from(points.join(curves)).where(wanted))
    table = np.array(list(map(tuple, rows)), float).reshape(-1, 3 + len(POINT_COLUMNS))
    table = table[np.lexsort((table[:, 1], table[:, 0]))]
    curve_ids, file_rows = table[:, 0].copy(), table[:, 2].astype(np.intp)
    found = defaultdict(list)
    for row in connection.execute(select(curves).where(wanted)):
        span = slice(*curve_ids.searchsorted([row.id, row.id + 1]))
        stated = row.min_flow_m3s, row.source, row.doubts, row.revision_id, row.motor_power_w, row.label
        found[row.pump_id].append(
            Curve(row.speed_rpm, row.diameter_m, table[span, 3:], row.file, file_rows[span], *stated)
        )
    return found


# The diameter is read only beside a label, so that the other curves of one speed still give equal rows.
_NAMEPLATES = """
    SELECT pumps.id, makers.name, families.name, model, type, scatter,
        speed_rpm, label, CASE WHEN label IS NOT NULL THEN diameter_m END,
        source, curves.file, doubts, revision_id, made_at
    FROM pumps
        JOIN manufacturers AS makers ON makers.id = pumps.manufacturer_id
        JOIN curves ON curves.pump_id = pumps.id
        LEFT JOIN families ON families.id = pumps.family_id
        LEFT JOIN revisions ON revisions.id = curves.revision_id
        LEFT JOIN maker_scatter ON maker_scatter.manufacturer_id = makers.id
    WHERE pumps.id IN ({}) ORDER BY curves.id
"""


def load_nameplates(connection: Connection, ids: Iterable[int]) -> dict[int, Nameplate]:
    plates: dict[int, Nameplate] = {}
    for batch in batches(sorted(set(ids))):
        for row, _ in groupby(ask_driver(connection, _NAMEPLATES, batch)):  # most curves of one speed give the same row
            pump_id, maker, family, model, kind, packed, speed_rpm, label, diameter_m, *origin = row
            if not (plate := plates.get(pump_id)):
                scatter = _scatter(packed) if packed else None
                plate = plates[pump_id] = Nameplate(maker, family, model, kind is None, scatter, {}, {})
            plate.origins[speed_rpm] = _origin(plate.origins.get(speed_rpm), *origin)
            if label:
                plate.labels[speed_rpm, diameter_m] = label
    return plates


@lru_cache(maxsize=256)
def _scatter(packed: bytes) -> Scatter:
    scatter: Scatter = np.frombuffer(packed, "<f8").reshape(-1, 2, 2).tolist()
    return scatter


def _origin(
    known: Origin | None, source: str | None, file: str, doubts: str, revision: int | None, made_at: object
) -> Origin:
    """Add one more curve's origin to those of the others at its speed."""
    source, codes = source or file, set(doubts.split())
    if known:
        source = known.source if source in known.source else f"{known.source}; {source}"
        codes.update(known.doubts)
    return Origin(source, revision, str(made_at)[:10] if made_at else None, tuple(sorted(codes)))
