"""Efficiency for an impeller whose maker gives neither efficiency nor power, from a neighbour that has one."""

from collections.abc import Iterator

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, either
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.specific_speed import DISPLACEMENT
from selector.hydraulics.laws.trim import efficiency_loss
from selector.hydraulics.pumps.published import EFFICIENCY, FLOW, HEAD, POINT_COLUMNS, POWER
from selector.hydraulics.pumps.ratings import Ratings

_TRIM_LOSS = 0.2


def scaled_efficiencies(ratings: Ratings, points: list[Floats], contoured: Flags) -> Iterator[tuple[int, Floats]]:
    """Yield each such impeller with its further points. The next larger impeller lends, or else the next smaller.

    `contoured` marks the ratings that take their efficiency from contours, which say nothing outside themselves.
    """
    impellers, (owner, _, _) = ratings.impellers, ratings.each_impeller()
    known = impellers.knots[:, [EFFICIENCY - HEAD, POWER - HEAD]].max(axis=1) > 0
    lends = impellers.knots[:, [EFFICIENCY - HEAD, POWER - HEAD]].max(axis=1) > 1
    can_borrow = (np.bincount(owner, lends) > 0) & ~contoured & (ratings.type != DISPLACEMENT)
    for borrower in np.flatnonzero(~known & can_borrow[owner]).tolist():
        first, last = ratings.first[owner[borrower]], ratings.last[owner[borrower]]
        lender = next(each for each in (*range(borrower, last + 1), *range(borrower, first - 1, -1)) if lends[each])
        yield borrower, _carried(ratings, lender, borrower, np.unique(points[lender][:, FLOW]))


def _carried(ratings: Ratings, lender: int, borrower: int, flow_m3s: Floats) -> Floats:
    """Each point goes along its parabola H = cQ². A smaller impeller loses efficiency, and a larger one gains none."""
    head_m, stated, power_w = (
        ratings.curve(quantity, np.full(len(flow_m3s), lender))(flow_m3s) for quantity in (HEAD, EFFICIENCY, POWER)
    )
    efficiency = either(stated, hydraulic_power_w(flow_m3s, head_m) / power_w)
    own_m3s, own_m = ratings.curve(HEAD, np.full(len(flow_m3s), borrower)).meet(flow_m3s, head_m, 2)
    crosses = np.isclose(own_m3s * np.sqrt(head_m), flow_m3s * np.sqrt(own_m), rtol=1e-3, atol=0)
    diameters_m = ratings.impellers.diameter_m
    loss = efficiency_loss(min(float(diameters_m[borrower] / diameters_m[lender]), 1), _TRIM_LOSS)
    carried = np.full((len(flow_m3s), len(POINT_COLUMNS)), np.nan)
    carried[:, FLOW] = own_m3s
    # As in any trim, the loss fades below half the best efficiency.
    carried[:, EFFICIENCY] = efficiency * (1 - loss / np.fmax(efficiency, np.nanmax(efficiency, initial=0) / 2)).clip(
        0.1
    )
    return carried[crosses]
