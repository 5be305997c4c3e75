"""What the numbers of a curve say about each other: percent or fraction, zero or unknown, the same point twice."""

from collections.abc import Callable

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, Ints, extreme, nan_is_unknown
from selector.hydraulics.pumps.motors import SIZES_W
from selector.importing.findings import Log

_CURVE, _ROW, _FLOW, _HEAD, _EFFICIENCY, _POWER, _NPSHR, _INPUT, _BARE = range(9)
_OFF_AXIS = 0.01  # a click on a chart's axis lands up to this fraction of its range below zero


@nan_is_unknown
def tidy(table: Floats, where: Callable[[Floats], str], log: Log) -> Floats:
    """Take rows of curve, file row, point and a flag for a small efficiency without a % sign; return them sorted."""
    if not len(table):
        return table
    curve = table[:, _CURVE].astype(np.intp)

    def highest(values: Floats) -> Floats:
        return extreme(np.fmax, curve, values, curve.max() + 1)[curve]

    def report(rows: Flags, code: str, text: str) -> None:
        _, firsts = np.unique(curve[rows], return_index=True)
        for row in table[rows][firsts]:
            log.warn(code, f"{where(row)}: {text}")

    efficiency, bare = table[:, _EFFICIENCY], table[:, _BARE] > 0
    if bare.any():
        in_percent = highest(np.where(bare, np.nan, efficiency)) > 0
        mixed = np.zeros(len(table), bool)
        for index in np.flatnonzero(bare & in_percent & (efficiency > 0) & (table[:, _FLOW] > 0)).tolist():
            mixed[index] = _is_fraction(table, index)
        efficiency[(bare & ~in_percent) | mixed] *= 100
        report(
            mixed, "percent_or_fraction", "an efficiency below 1 stands among percentages, and is read as a fraction"
        )
    for column in (_FLOW, _HEAD, _EFFICIENCY):
        values = table[:, column]
        if (values < 0).any():
            near = (values < 0) & (-values <= _OFF_AXIS * highest(values))
            report(near, "below_axis", "a value lies just below zero, as a click on the axis does, and is read as zero")
            values[near] = 0
    working = (table[:, _FLOW] > 0) & (table[:, _HEAD] != 0)
    at_end = table[:, _FLOW] == highest(table[:, _FLOW])
    zero_efficiency = working & ~(at_end & np.isnan(table[:, _HEAD])) | (highest(efficiency) == 0)
    never_zero = (_EFFICIENCY, "efficiency", zero_efficiency), (_POWER, "power", True), (_NPSHR, "NPSHr", True)
    for column, name, rows in (*never_zero, (_INPUT, "input power", True)):
        zero = (table[:, column] == 0) & rows
        problem = f"no running pump has zero {name}, so it is read as unknown"
        report(zero & (table[:, _FLOW] > 0), "zero_as_unknown", problem)
        table[zero, column] = np.nan

    for column in (_POWER, _INPUT):
        rating = _is_rating(table, curve, table[:, column])
        problem = "the power does not change along the curve, so it is the motor's rating, and is not read"
        report(rating, "motor_rating", f'{problem}; --column "motor power [kW]=..." stores it as that')
        table[rating, column] = np.nan

    table = table[np.lexsort(table[:, [_INPUT, _NPSHR, _POWER, _EFFICIENCY, _HEAD, _FLOW, _CURVE]].T)]
    wanted = np.isfinite(table[:, _HEAD:_BARE]).sum(axis=1) > 0
    repeated = np.ones(len(table) - 1, bool)
    for column in (_CURVE, *range(_FLOW, _BARE)):
        values = table[:, column]
        repeated &= (values[1:] == values[:-1]) | (np.isnan(values[1:]) & np.isnan(values[:-1]))
    wanted[1:] &= ~repeated
    return table if wanted.all() else table[wanted]


def _is_rating(table: Floats, curve: Ints, power_w: Floats) -> Flags:
    """Find powers that are a motor's: one figure for a whole curve, or a few standard sizes in steps."""
    given, count = np.isfinite(power_w), curve.max() + 1
    rating = np.zeros(count, bool)
    if given.any():
        lowest, highest = (extreme(each, curve, power_w, count) for each in (np.fmin, np.fmax))
        first, last = (
            extreme(each, curve, np.where(given, table[:, _FLOW], np.nan), count) for each in (np.fmin, np.fmax)
        )
        once_at_start = first == extreme(np.fmin, curve, table[:, _FLOW], count)
        once_at_start &= last < extreme(np.fmax, curve, table[:, _FLOW], count)
        rating = (lowest == highest) & ((first < last) | once_at_start)
        sizes_w = np.sort(np.concatenate(list(SIZES_W.values())))
        standard = sizes_w[sizes_w.searchsorted(power_w * 0.999).clip(max=len(sizes_w) - 1)] < power_w * 1.001
        for number in np.flatnonzero(
            np.bincount(curve, standard, count) == np.bincount(curve, given, count).clip(4)
        ).tolist():
            own = power_w[(curve == number) & given]
            rating[number] |= 2 * len(set(own.tolist())) <= len(own) and own.max() > 1.2 * own.min()
    return np.asarray(rating[curve] & given)


def _is_fraction(table: Floats, index: int) -> bool:
    """Is 0.78 among 70 and 75 meant as 78 %? Near shut-off and run-out it may really be below one percent."""
    near = table[max(index - 2000, 0) : index + 2000]
    others = near[(near[:, _CURVE] == table[index, _CURVE]) & (near[:, _BARE] == 0) & (near[:, _EFFICIENCY] > 0)]
    if not len(others):
        return False
    point = table[index]
    other = others[np.abs(others[:, _FLOW] - point[_FLOW]).argmin()]
    expected = other[_EFFICIENCY] * np.fmin(1, point[_FLOW] / other[_FLOW]) * np.fmin(1, point[_HEAD] / other[_HEAD])
    return bool(expected > 10 * point[_EFFICIENCY] and point[_EFFICIENCY] <= 0.01)
