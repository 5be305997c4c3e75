"""What each maker's curves show of its other pumps. It is derived, and follows from the stored pumps alone."""

from collections.abc import Iterable

import numpy as np
from sqlalchemy import Connection, bindparam, delete, func, insert, select, update

from selector.catalog.loading import batches
from selector.catalog.tables import maker_scatter, pumps, ratings
from selector.hydraulics.laws.specific_speed import RADIAL, TYPES
from selector.hydraulics.laws.trim import EXPONENTS
from selector.hydraulics.pumps import hidden_curves
from selector.hydraulics.pumps.ratings import IMPELLER, Impellers, Ratings

MOST_WITNESSES = 60  # pumps of one maker; more would only slow an import
_R = ratings.c
_IMPELLERS = func.length(_R.impellers) // IMPELLER.itemsize
_OF_MAKER = pumps.c.manufacturer_id == bindparam("maker"), _R.type == TYPES[RADIAL]


def learn_from_makers(connection: Connection, maker_ids: Iterable[int]) -> None:
    for maker_id in maker_ids:
        witnesses, learnt = _witnesses(connection, maker_id), None
        connection.execute(delete(maker_scatter).where(maker_scatter.c.manufacturer_id == maker_id))
        if len(witnesses):
            learnt = hidden_curves.learn_from_makers_curves(witnesses)
            connection.execute(insert(maker_scatter).values((maker_id, learnt.scatter.astype("<f8").tobytes())))
        _lend_law(connection, maker_id, learnt)


def _witnesses(connection: Connection, maker_id: int) -> Ratings:
    """Return pumps with several impellers, spread evenly over their names, each at its highest such speed."""
    query = select(pumps.c.model, _R.speed_rpm, _R.pump_id).join_from(ratings, pumps).where(*_OF_MAKER, _IMPELLERS > 1)
    rows = sorted(map(tuple, connection.execute(query, {"maker": maker_id})))
    fastest = list({pump_id: speed_rpm for _, speed_rpm, pump_id in rows}.items())
    chosen = fastest[:: len(fastest) // MOST_WITNESSES + 1]
    packed = select(_R.pump_id, _R.speed_rpm, _R.impellers, _R.knots).where(_R.pump_id.in_(dict(chosen)))
    found = {(pump_id, speed_rpm): blobs for pump_id, speed_rpm, *blobs in connection.execute(packed)}
    return Ratings.unpack((key[0], found[key][0], found[key][1]) for key in chosen)


def _lend_law(connection: Connection, maker_id: int, learnt: hidden_curves.MakersCurves | None) -> None:
    """Write a maker's trim law into those of its ratings that go by it."""
    few = _IMPELLERS < hidden_curves.OWN_FIT_FROM
    query = select(_R.pump_id, _R.speed_rpm, _R.impellers).join_from(ratings, pumps).where(*_OF_MAKER, few)
    store = update(ratings).where(_R.pump_id == bindparam("id"), _R.speed_rpm == bindparam("rpm"))
    for batch in batches(connection.execute(query, {"maker": maker_id}).all()):
        changed = []
        for pump_id, speed_rpm, stored in batch:
            impellers = Impellers(np.frombuffer(stored, IMPELLER).copy())
            if impellers.trims[0] and impellers.min_diameter_m[0] < impellers.diameter_m[0]:
                exponents = learnt.law_for(impellers.scatter[0]) if learnt else None
                impellers.flow_exponent[:], impellers.head_exponent[:] = exponents or EXPONENTS["line"]
                impellers.law_from[:] = hidden_curves.MAKERS_FIT if exponents else hidden_curves.NO_FIT
            if (packed := impellers.rows.tobytes()) != stored:
                changed.append({"id": pump_id, "rpm": speed_rpm, "impellers": packed})
        if changed:
            connection.execute(store, changed)
