"""The order of the fitted pumps: those that pass by their merit, and the others by the size of their miss."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from sqlalchemy import Connection

from selector.catalog.loading import batches, load_nameplates
from selector.hydraulics.arrays import Batch, Flags, Floats, Ints, runs
from selector.hydraulics.pumps.published import name_key
from selector.selection.explain.as_built import size_motors
from selector.selection.explain.energy import Drives, yearly
from selector.selection.fitted import FittedPumps


@dataclass(frozen=True)
class Standings(Batch):
    """What decides the order, for all fitted pumps side by side. Each is row `row` of batch `batch`."""

    batches: Sequence[FittedPumps]
    batch: Ints
    row: Ints
    pump_id: Ints
    speed_rpm: Floats
    speed_change: Floats  # how far the speed is from the published one
    variable_speed: Flags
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

        batch, row = runs(np.array([len(each.curves) for each in batches], np.intp))
        return cls(
            batches=batches,
            batch=batch,
            row=row,
            pump_id=column(lambda each: each.curves.ratings.pump_id, np.intp),
            speed_rpm=column(lambda each: each.curves.speed_rpm),
            speed_change=np.abs(np.log(column(lambda each: each.curves.speed_ratio))),
            variable_speed=np.array([each.variable_speed for each in batches], bool)[batch],
            efficiency=column(lambda each: each.points.efficiency),
            power_w=column(lambda each: each.points.shaft_power_w * each.parallel * each.series),
            flow_ratio=column(lambda each: each.total_flow_m3s / each.request.flow_m3s),
            wrong_speed=column(lambda each: each.miss("speed_limit")) > 0,
            wrong_type=column(lambda each: each.miss("type")) > 0,
            miss=column(lambda each: np.delete(each.misses, each.limits.index("type"), axis=1).max(axis=1)),
        )

    def __len__(self) -> int:
        return len(self.row)

    def where(self, chosen: Flags) -> Self:
        return self.take(np.flatnonzero(chosen))

    def pumps(self) -> list[tuple[FittedPumps, int]]:
        return [(self.batches[batch], row) for batch, row in zip(self.batch.tolist(), self.row.tolist())]

    def passing(self) -> Self:
        """A pump whose speed is solved for counts once, from the published speed that is nearest to it."""
        fit = self.where(~self.wrong_type & (self.miss == 0))
        if not fit.variable_speed.any():
            return fit
        fit = fit.take(fit.speed_change.argsort(kind="stable"))
        first = np.zeros(len(fit), bool)
        first[np.unique(fit.pump_id * len(self.batches) + fit.batch, return_index=True)[1]] = True
        return fit.where(first | ~fit.variable_speed)

    def nearest_of_each(self) -> Self:
        """Return each pump's nearest miss, nearest first. Those that fail on type alone lead."""
        keys = self.speed_rpm, self.batch, self.pump_id, self.speed_change.round(9), -self.efficiency.round(9)
        ordered = self.take(np.lexsort((*keys, self.wrong_type, self.miss.round(9), self.miss > 0)))
        return ordered.take(np.sort(np.unique(ordered.pump_id, return_index=True)[1]))


def rank(connection: Connection, passing: Standings, by: str, limit: int) -> Standings:
    """Return the best, in order: by yearly energy if asked, by efficiency, by power, and then by name."""
    merits = [-passing.efficiency, np.log(passing.power_w)]
    if by == "energy":
        merits.insert(0, np.log(_yearly_kwh(passing)))
    keys = np.nan_to_num(np.column_stack(merits).round(9), nan=np.inf)  # lower is better, and unknown is last
    order = np.lexsort(keys.T[::-1])
    tied_with_last = (keys[order[limit:]] == keys[order[limit - 1]]).all(axis=1).sum() if len(order) > limit else 0
    leaders = order[: limit + tied_with_last].tolist()
    if (keys[leaders[1:]] == keys[leaders[:-1]]).all(axis=1).any():
        plates = load_nameplates(connection, passing.pump_id[leaders].tolist())

        def place(index: int) -> tuple[object, ...]:
            plate = plates[passing.pump_id[index]]
            name = name_key(plate.manufacturer), plate.model
            return keys[index].tolist(), name, passing.batch[index], passing.speed_rpm[index]

        leaders.sort(key=place)
    return passing.take(np.array(leaders[:limit], np.intp))


def _yearly_kwh(passing: Standings) -> Floats:
    kwh = np.full(len(passing), np.nan)
    for number, batch in enumerate(passing.batches):
        for places in map(list, batches(np.flatnonzero(passing.batch == number).tolist(), 2000)):
            pumps = batch.take(passing.row[places])
            energies = yearly(Drives.of(pumps, size_motors(pumps, pumps.curves.shapes())[1]), compare=False)
            kwh[places] = [energy and energy.yearly_energy_kwh for energy in energies]
    return kwh
