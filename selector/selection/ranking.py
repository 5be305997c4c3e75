"""Which of the fitted pumps an answer shows, and in what order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from selector.hydraulics.arrays import Batch, Flags, Floats, Ints, runs
from selector.selection.energy import yearly
from selector.selection.fit import FittedPumps
from selector.selection.limits import LIMITS
from selector.selection.request import Request
from selector.selection.supplied import landmarks

_TYPE, _SPEED = LIMITS.index("type"), LIMITS.index("speed_limit")


@dataclass(frozen=True)
class Standings(Batch):
    """All fits side by side: each is row `row` of batch `batch`."""

    batch: Ints
    row: Ints
    pump_id: Ints
    speed_rpm: Floats
    stretch: Floats  # how far the speed is from the published one
    variable: Flags
    efficiency: Floats
    power_w: Floats  # of the whole group
    flow_ratio: Floats  # of the operating point to the duty
    wrong_speed: Flags
    wrong_type: Flags
    miss: Floats  # the largest of the other misses, or 0

    @classmethod
    def of(cls, batches: Sequence[FittedPumps]) -> Self:
        def column(read: Callable[[FittedPumps], Any], kind: type = float) -> Any:
            return np.concatenate([np.empty(0, kind), *map(read, batches)])

        batch, row = runs(np.array([len(fits.curves) for fits in batches], np.intp))
        return cls(
            batch=batch,
            row=row,
            pump_id=column(lambda fits: fits.curves.ratings.pump_id, np.intp),
            speed_rpm=column(lambda fits: fits.curves.speed_rpm),
            stretch=np.abs(np.log(column(lambda fits: fits.curves.speed_ratio))),
            variable=np.array([fits.variable_speed for fits in batches], bool)[batch],
            efficiency=column(lambda fits: fits.points.efficiency),
            power_w=column(
                lambda fits: fits.points.shaft_power_w * fits.share.system.parallel * fits.share.system.series
            ),
            flow_ratio=column(lambda fits: fits.points.flow_m3s / fits.share.flow_m3s),
            wrong_speed=column(lambda fits: fits.misses[:, _SPEED]) > 0,
            wrong_type=column(lambda fits: fits.misses[:, _TYPE]) > 0,
            miss=column(lambda fits: np.delete(fits.misses, _TYPE, axis=1).max(axis=1)),
        )

    def __len__(self) -> int:
        return len(self.row)

    def where(self, chosen: Flags) -> Self:
        return self.take(np.flatnonzero(chosen))

    def passing(self) -> Self:
        """A pump whose speed is solved for counts once, from the published speed that is nearest to it."""
        fit = self.where(~self.wrong_type & (self.miss == 0))
        if not fit.variable.any():
            return fit
        fit = fit.take(fit.stretch.argsort(kind="stable"))
        first = np.zeros(len(fit), bool)
        first[np.unique(fit.pump_id * (fit.batch.max() + 1) + fit.batch, return_index=True)[1]] = True
        return fit.where(first | ~fit.variable)

    def nearest_of_each(self) -> Self:
        """Return each pump's nearest miss, nearest first. Those that fail on type alone lead."""
        keys = self.speed_rpm, self.batch, self.pump_id, self.stretch.round(9), -self.efficiency.round(9)
        ordered = self.take(np.lexsort((*keys, self.wrong_type, self.miss.round(9), self.miss > 0)))
        return ordered.take(np.sort(np.unique(ordered.pump_id, return_index=True)[1]))


def merits(fit: Standings, batches: Sequence[FittedPumps], request: Request) -> Floats:
    """Return a row of sort keys for each: lower is better, and unknown is last."""
    keys = [-fit.efficiency.round(9), np.log(fit.power_w).round(9)]
    if request.rank == "energy":
        kwh = np.full(len(fit), np.nan)
        for number, batch in enumerate(batches):
            own = np.flatnonzero(fit.batch == number)
            for part in np.array_split(own, len(own) // 2000 + 1) if len(own) else ():
                fits = batch.take(fit.row[part])
                motors_w = landmarks(fits.curves, fits.points, request).motor_power_w
                energies = yearly(fits.curves, motors_w, fits.share.system, request, fits.variable_speed, compare=False)
                kwh[part] = [energy and energy.yearly_energy_kwh for energy in energies]
        keys.insert(0, np.log(kwh).round(9))
    return np.asarray(np.nan_to_num(np.column_stack(keys), nan=np.inf))


def leaders(keys: Floats, limit: int) -> Ints:
    """Return the best rows, with all that tie with the last of them: only their names can part those."""
    order = np.lexsort(keys.T[::-1])
    tied = (keys[order[limit:]] == keys[order[limit - 1]]).all(axis=1).sum() if len(order) > limit else 0
    return order[: limit + tied]
