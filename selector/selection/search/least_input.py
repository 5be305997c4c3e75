"""The least that a motor and its drive can draw for a shaft power, while the motor's size is only roughly known."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple, Self

import numpy as np

from selector.hydraulics.arrays import Floats, Ints
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps import motors
from selector.selection.request import Request

_STEP = 0.03  # of the logarithm of power, from one column of the table to the next
_POWERS_W = np.exp(_STEP * np.arange(540))  # from 1 W to 10 MW
_SPANS = 5  # of sizes that a motor may have; the last takes in all larger ones
_BEST_WIRE = 1.06  # an import allows a published input this far under the shaft power
_LEAST_OUTPUT = 0.59  # of the slowest motor that can reach a speed, as the next slower one just cannot


class Range(NamedTuple):
    least: Floats
    most: Floats


@dataclass(frozen=True, eq=False, repr=False)
class LeastInput:
    table: Floats
    start: Ints  # of each motor's row

    @classmethod
    def of(cls, request: Request, power_w: Range, speed_ratio: Range, published_rpm: Floats, on_drive: bool) -> Self:
        """Take the power that each motor must cover. The least is unknown if there may be no motor.

        The most is infinite if that is unknown too, or if the motor is the maker's own.
        """
        profile, sizes_w = request.load_profile, np.array(motors.SIZES_W[request.motor])
        assert profile
        output, margin = _output(request, speed_ratio, published_rpm), motors.api610_margin(0)
        most_w = power_w.most * margin ** (request.rules == "api610") / motors.altitude_factor(request.altitude_m)
        smallest = sizes_w.searchsorted(power_w.least / output.most * (1 - ROUNDING))
        largest = sizes_w.searchsorted(most_w / output.least + (np.inf if request.others else 0))
        row = (largest - smallest).clip(0, _SPANS - 1) * len(sizes_w) + smallest
        row[np.maximum(smallest, largest) == len(sizes_w)] = _SPANS * len(sizes_w)
        row[np.isinf(power_w.most)] = _SPANS * len(sizes_w) + 1
        table = _wire_table(request.motor, profile.motor_efficiency, profile.drive_efficiency, on_drive)
        return cls(table, row * len(_POWERS_W))

    def __call__(self, shaft_w: Floats) -> Floats:
        column = np.fmin(np.fmax(np.ceil(np.log(shaft_w) / _STEP), 0), len(_POWERS_W) - 1)
        return shaft_w / self.table.take(self.start + column.astype(np.intp))


def _output(request: Request, speed_ratio: Range, published_rpm: Floats) -> Range:
    """Bound the share of its rating that each motor gives at the pump's speed."""
    full = np.ones(len(published_rpm))
    if not (request.vfd or request.drive_hz or request.speed_rpm):
        return Range(full, full)
    distinct = np.unique(published_rpm)
    own = np.array([motors.supply(rpm, request.frequency_hz) is not None for rpm in distinct.tolist()], bool)
    own = own[distinct.searchsorted(published_rpm)] & request.vfd & (speed_ratio.most <= motors.MOST_OVERSPEED)
    of_any = np.minimum(speed_ratio.least * published_rpm / motors.FULL_LOAD_RPM[60][-1], _LEAST_OUTPUT)
    least = np.minimum(speed_ratio.least, np.where(own, 1, of_any))
    return Range(least, np.where(own, np.minimum(speed_ratio.most, 1), 1))


@lru_cache(maxsize=8)
def _wire_table(standard: str, motor: float | None, drive: float | None, on_drive: bool) -> Floats:
    """Return the best efficiency of a motor with any drive, in a column for each of `_POWERS_W` and all lower ones.

    There is a row for each span of sizes from each smallest one. Then come one for any motor, as without a size each
    load counts as a full one, and one for the maker's own.
    """
    from fluids.pump import VFD_efficiency

    sizes_w, at_load = motors.SIZES_W[standard], cache(VFD_efficiency)
    table = np.array([[motor or motors.motor_efficiency(size_w)] * len(_POWERS_W) for size_w in sizes_w])
    if on_drive:
        loads = (_POWERS_W / np.array(sizes_w)[:, np.newaxis]).clip(0.016, 1).tolist()  # as far as its table goes
        table *= [[drive or at_load(size_w, load) for load in own] for size_w, own in zip(sizes_w, loads)]
        table = np.maximum.accumulate(table, axis=1) * 1.001
    spans = [[table[size : size + span].max(axis=0) for size in range(len(table))] for span in [*range(1, _SPANS), 99]]
    return np.vstack([*spans, np.full(len(_POWERS_W), table.max()), np.full(len(_POWERS_W), _BEST_WIRE)])
