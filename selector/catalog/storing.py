"""Pump records into rows, with the ratings derived from them. The caller holds the write lock."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, Connection, Table, delete, func, select

from selector.catalog import tables
from selector.catalog.envelope import BOUNDS
from selector.catalog.loading import batches, load_pumps, type_ranges
from selector.catalog.makers import learn_from_makers
from selector.catalog.tables import ENVELOPE, families, manufacturers
from selector.hydraulics.arrays import runs
from selector.hydraulics.laws.specific_speed import DISPLACEMENT, TYPES
from selector.hydraulics.pumps.bounds import envelopes, power_ceilings, viscosity_bounds
from selector.hydraulics.pumps.curve_fitting import rate
from selector.hydraulics.pumps.hidden_curves import learn_from_own_curves
from selector.hydraulics.pumps.outlines import outlines
from selector.hydraulics.pumps.published import DETAILS, FLOW, Pump, name_key
from selector.hydraulics.pumps.ratings import OVERSPEED
from selector.progress import Progress, no_progress

_CURVE_ROW = attrgetter(
    "speed_rpm", "diameter_m", "min_flow_m3s", "source", "file", "doubts", "revision", "motor_power_w", "label"
)


def next_id(connection: Connection, table: Table) -> int:
    return int(connection.scalar(select(func.max(table.c.id))) or 0) + 1


def insert_rows(connection: Connection, table: Table, rows: Iterable[Sequence[Any]]) -> None:
    """Insert rows in the table's column order, straight through the driver: a large import has millions."""
    columns = ", ".join(f'"{column.name}"' for column in table.columns)
    cursor: Any = connection.connection.cursor()
    if connection.dialect.name == "sqlite":
        cursor.executemany(f"INSERT INTO {table.name} ({columns}) VALUES ({', '.join('?' * len(table.columns))})", rows)
    else:
        with cursor.copy(f"COPY {table.name} ({columns}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    cursor.close()


def replace_pumps(
    connection: Connection, old_ids: Sequence[int], new: Sequence[Pump], progress: Progress = no_progress
) -> None:
    pumps = tables.pumps
    makers: set[int] = set()
    for ids in batches(old_ids):
        makers.update(connection.scalars(select(pumps.c.manufacturer_id).where(pumps.c.id.in_(ids))))
        connection.execute(delete(pumps).where(pumps.c.id.in_(ids)))
    used_families = select(pumps.c.family_id).where(pumps.c.family_id.is_not(None))
    connection.execute(delete(families).where(families.c.id.not_in(used_families)))
    connection.execute(delete(manufacturers).where(manufacturers.c.id.not_in(select(pumps.c.manufacturer_id))))
    # Stored by size, the pumps of one shortlist lie on neighbouring pages.
    new = sorted(new, key=lambda pump: pump.curves[-1].points[-1, FLOW])
    owners = _owners(connection, new)
    first_id = next_id(connection, pumps)
    for places in batches(range(len(new)), 1000):
        batch, ids = [new[place] for place in places], [first_id + place for place in places]
        rows = [
            (pump_id, *owners[place], pump.model, name_key(pump.model), *(getattr(pump, name) for name in DETAILS[1:]))
            for pump_id, place, pump in zip(ids, places, batch)
        ]
        insert_rows(connection, pumps, rows)
        _insert_curves(connection, ids, batch)
        _insert_ratings(connection, ids, batch)
        progress("Storing", (places[-1] + 1) / len(new))
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql("ANALYZE pumps, curves, ratings")  # or it plans for the tables as they were
    learn_from_makers(connection, makers | {maker for maker, _ in owners})


def rebuild_ratings(connection: Connection, *which: ColumnElement[bool]) -> None:
    chosen = select(tables.pumps.c.id).where(*which)
    connection.execute(delete(tables.ratings).where(tables.ratings.c.pump_id.in_(chosen)))
    for ids in batches(connection.scalars(chosen).all()):
        _insert_ratings(connection, ids, list(load_pumps(connection, ids)))
    learn_from_makers(connection, connection.scalars(select(manufacturers.c.id)).all())


def _owners(connection: Connection, pumps: Sequence[Pump]) -> list[tuple[int, int | None]]:
    """Return each pump's manufacturer and family, adding those that are new."""
    makers = {row.name_key: row.id for row in connection.execute(select(manufacturers))}
    lines = {(row.manufacturer_id, row.name): row.id for row in connection.execute(select(families))}
    maker_id, family_id = next_id(connection, manufacturers), next_id(connection, families)
    new_makers: list[tuple[int, str, str]] = []
    new_families: list[tuple[int, int, str, str]] = []
    owners = []
    for pump in pumps:
        key = name_key(pump.manufacturer)
        if key not in makers:
            makers[key] = maker_id + len(new_makers)
            new_makers.append((makers[key], pump.manufacturer, key))
        line = makers[key], pump.family
        if pump.family and line not in lines:
            lines[line] = family_id + len(new_families)
            new_families.append((lines[line], makers[key], pump.family, name_key(pump.family)))
        owners.append((makers[key], lines.get(line)))
    insert_rows(connection, manufacturers, new_makers)
    insert_rows(connection, families, new_families)
    return owners


def _insert_curves(connection: Connection, ids: Sequence[int], pumps: Sequence[Pump]) -> None:
    owned = [(pump_id, curve) for pump_id, pump in zip(ids, pumps) for curve in pump.curves]
    first_id = next_id(connection, tables.curves)
    rows = [(curve_id, pump_id, *_CURVE_ROW(curve)) for curve_id, (pump_id, curve) in enumerate(owned, first_id)]
    insert_rows(connection, tables.curves, rows)
    curve, position = runs(np.array([len(curve.points) for _, curve in owned]))
    values = np.vstack([curve.points for _, curve in owned]).T
    cells = values.astype(object)
    cells[np.isnan(values)] = None
    file_rows = np.concatenate([curve.rows for _, curve in owned])
    columns = (curve + first_id).tolist(), position.tolist(), file_rows.tolist(), *cells.tolist()
    insert_rows(connection, tables.points, zip(*columns))


def _insert_ratings(connection: Connection, ids: Sequence[int], pumps: Sequence[Pump]) -> None:
    ratings = rate(pumps, type_ranges(connection))
    learn_from_own_curves(ratings)
    bounds = envelopes(ratings) | outlines(ratings) | viscosity_bounds(ratings) | power_ceilings(ratings)
    bounds["lowest_rpm"], bounds["highest_rpm"] = ratings.speed_limits_rpm()
    _, bounds["overspeed_rpm"] = ratings.speed_limits_rpm(OVERSPEED)
    bounds["displacement"] = 1.0 * (ratings.type == DISPLACEMENT)
    table = np.array([bounds[name] if name in bounds else ratings.column(name) for name in BOUNDS], "<f8").T
    indexed = table[:, [BOUNDS[name] for name in ENVELOPE]].tolist()
    rows = (
        (ids[owner], pumps[owner].generic, kind == DISPLACEMENT, TYPES[kind], *own, row.tobytes(), *ratings.pack(at))
        for at, (owner, kind, own, row) in enumerate(zip(ratings.pump_id, ratings.type.tolist(), indexed, table))
    )
    insert_rows(connection, tables.ratings, rows)
