"""The least that a motor and its drive can draw for a shaft power, while the motor's size is only roughly known."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Self

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, Ints
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps.motors import SIZES_W, altitude_factor, api610_margin, motor_efficiency
from selector.selection.request import Request

_STEP = 0.03  # of the logarithm of power, from one column of the table to the next
_POWERS_W = np.exp(_STEP * np.arange(540))  # from 1 W to 10 MW
_BEST_WIRE = 1.06  # an import allows a published input this far under the shaft power


@dataclass(frozen=True)
class LeastInput:
    table: Floats
    row: Ints

    @classmethod
    def of(cls, request: Request, lowest_w: Floats, highest_w: Floats, on_drive: bool) -> Self:
        """Take the least and the most power that each motor is sized for.

        The least is unknown if there may be no motor, and the most infinite for the maker's own.
        """
        profile, sizes_w = request.load_profile, np.array(SIZES_W[request.motor])
        assert profile
        table = _wire_table(request.motor, profile.motor_efficiency, profile.drive_efficiency, on_drive)
        most_w = highest_w * api610_margin(0) ** (request.rules == "api610") / altitude_factor(request.altitude_m)
        most_w += np.inf if request.others else 0
        if on_drive:  # above the standard sizes there is no motor, and then each load counts as a full one
            sized: Flags = np.isfinite(lowest_w) & (lowest_w < sizes_w[-1] / 4)
            row = np.where(sized, sizes_w.searchsorted(lowest_w * (1 - ROUNDING)), len(sizes_w))
        else:
            row = sizes_w.searchsorted(most_w)
        return cls(table, np.where(np.isinf(highest_w), len(sizes_w) + 1, row) * len(_POWERS_W))

    def __call__(self, shaft_w: Floats) -> Floats:
        column = np.fmin(np.fmax(np.ceil(np.log(shaft_w) / _STEP), 0), len(_POWERS_W) - 1)
        return shaft_w / self.table.take(self.row + column.astype(np.intp))


@lru_cache(maxsize=16)
def _wire_table(standard: str, motor: float | None, drive: float | None, on_drive: bool) -> Floats:
    """Return the best efficiency of a motor with any drive: a row for each size, and a column for each of `_POWERS_W`.

    Without a drive a row holds for all smaller motors too, and with one for all larger, which it loads lightly. Two
    more rows are for a motor of any size, and for the maker's own.
    """
    from fluids.pump import VFD_efficiency

    sizes_w, at_load = SIZES_W[standard], cache(VFD_efficiency)
    table = np.array([[motor or motor_efficiency(size_w)] * len(_POWERS_W) for size_w in sizes_w])
    if on_drive:
        loads = (_POWERS_W / np.array(sizes_w)[:, np.newaxis]).clip(0.016, 1).tolist()  # as far as its table goes
        table *= [[drive or at_load(size_w, load) for load in own] for size_w, own in zip(sizes_w, loads)]
        table = np.maximum.accumulate(np.maximum.accumulate(table[::-1], axis=0)[::-1], axis=1) * 1.001
    else:
        table = np.maximum.accumulate(table, axis=0)
    return np.vstack([table, np.full(len(_POWERS_W), table.max()), np.full(len(_POWERS_W), _BEST_WIRE)])
