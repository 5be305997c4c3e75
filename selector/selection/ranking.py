"""Which of the fitted pumps an answer shows, and in what order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from selector.hydraulics.basics import Batch, Flags, Floats, Ints, runs
from selector.selection.energy import yearly
from selector.selection.fit import Fits
from selector.selection.limits import LIMITS
from selector.selection.request import Request
from selector.selection.supplied import landmarks

_TYPE = LIMITS.index("type")


@dataclass(frozen=True)
class Trials(Batch):
    """All fits side by side: each is row `row` of batch `batch`."""

    batch: Ints
    row: Ints
    pump_id: Ints
    speed_rpm: Floats
    stretch: Floats  # how far the speed is from the published one
    variable: Flags
    efficiency: Floats
    power_w: Floats  # of the whole group
    wrong_type: Flags
    miss: Floats  # the largest of the other misses, or 0

    @classmethod
    def of(cls, batches: Sequence[Fits]) -> Self:
        def columns(fits: Fits) -> Floats:
            curves, system = fits.curves, fits.share.system
            return np.array(
                [
                    curves.ratings.pump_id,
                    curves.speed_rpm,
                    np.abs(np.log(curves.speed_ratio)),
                    np.full(len(curves), fits.variable_speed),
                    fits.points.efficiency,
                    fits.points.shaft_power_w * system.parallel * system.series,
                    fits.misses[:, _TYPE],
                    np.delete(fits.misses, _TYPE, axis=1).max(axis=1),
                ]
            )

        pump_id, speed_rpm, stretch, variable, efficiency, power_w, wrong_type, miss = np.hstack(
            [np.empty((8, 0)), *map(columns, batches)]
        )
        batch, row = runs(np.array([len(fits.curves) for fits in batches], np.intp))
        return cls(
            batch,
            row,
            pump_id.astype(np.intp),
            speed_rpm,
            stretch,
            variable > 0,
            efficiency,
            power_w,
            wrong_type > 0,
            miss,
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

    def nearest_misses(self) -> Self:
        """Return the nearest miss of each pump that does not pass. Those that fail on type alone come first."""
        failing = self.where(~np.isin(self.pump_id, self.pump_id[~self.wrong_type & (self.miss == 0)]))
        keys = failing.speed_rpm, failing.batch, failing.pump_id, failing.stretch.round(9), -failing.efficiency.round(9)
        failing = failing.take(np.lexsort((*keys, failing.wrong_type, failing.miss.round(9), failing.miss > 0)))
        return failing.take(np.sort(np.unique(failing.pump_id, return_index=True)[1]))


def merits(fit: Trials, batches: Sequence[Fits], request: Request) -> Floats:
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
