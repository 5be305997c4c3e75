"""The order of the fitted pumps: those that pass by their merit, and the others by the size of their miss."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from sqlalchemy import Connection

from selector.catalog.loading import load_nameplates
from selector.hydraulics.arrays import Batch, Flags, Floats, Ints, nan_is_unknown, runs
from selector.hydraulics.pumps.motors import motor_on_drive
from selector.hydraulics.pumps.published import name_key
from selector.selection.fitted import Chosen, FittedPumps
from selector.selection.search.energy import Running

SAME_MISS = 0.05  # pumps that give the duty are compared in such steps, within which the more efficient is the nearer
_MOST_AT_ONCE = 2000  # pumps whose energy is worked out together
MOST_EXCESS = 1.5  # times the duty's flow; up to this, a pump that is too large still does the job


@dataclass(frozen=True, eq=False, repr=False)
class Standings(Batch):
    """What decides the order, for all fitted pumps side by side. Each is row `row` of batch `batch`."""

    batches: Sequence[FittedPumps]
    batch: Ints
    row: Ints
    pump_id: Ints
    parallel: Ints
    series: Ints
    stages: Ints
    free_stages: Flags
    speed_rpm: Floats
    speed_change: Floats  # how far the speed is from the published one
    overspeed: Flags  # of its motor; known only where the stages and the speed are both free
    variable_speed: Flags
    efficiency: Floats
    merit: Floats  # see `ceilings`; by energy it is worked out only for those that pass, by `by_energy`
    power_w: Floats  # of the whole group
    flow_ratio: Floats  # of the operating point to the duty
    ruled_out: Flags  # by its speed or the liquid, whatever its curve
    wrong_type: Flags
    off_duty: Flags  # it does not give the flow and head, whatever else it misses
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
            parallel=np.array([each.parallel for each in batches], np.intp)[batch],
            series=np.array([each.series for each in batches], np.intp)[batch],
            speed_rpm=column(lambda each: each.curves.speed_rpm),
            speed_change=np.abs(np.log(column(lambda each: each.curves.speed_ratio))),
            overspeed=column(_overspeed, bool),
            stages=column(lambda each: each.curves.ratings.stages, np.intp),
            free_stages=column(lambda each: each.curves.ratings.min_stages < each.curves.ratings.max_stages, bool),
            variable_speed=np.array([each.variable_speed for each in batches], bool)[batch],
            efficiency=(efficiency := column(lambda each: each.points.efficiency)),
            merit=efficiency,
            power_w=column(lambda each: each.points.drawn_power_w * each.parallel * each.series),
            flow_ratio=column(lambda each: each.total_flow_m3s / each.request.flow_m3s),
            ruled_out=column(lambda each: each.miss("speed_limit", "viscosity_limit")) > 0,
            wrong_type=column(lambda each: each.miss("type")) > 0,
            off_duty=column(_off_duty, bool),
            miss=column(lambda each: each.miss_except("type")),
        )

    def joined(self, other: Self) -> Self:
        columns = {
            name: np.concatenate([own, getattr(other, name)]) for name, own in vars(self).items() if name != "batches"
        }
        columns["batch"][len(self) :] += len(self.batches)
        return type(self)(batches=[*self.batches, *other.batches], **columns)

    def __len__(self) -> int:
        return len(self.row)

    def where(self, chosen: Flags) -> Self:
        return self.take(np.flatnonzero(chosen))

    def passing(self) -> Self:
        """A pump counts once at each fixed speed, or once if its speed is solved for.

        It has the fewest stages that do without overspeed, and is scaled from the nearest published speed.
        """
        fit = self.where(~self.wrong_type & (self.miss == 0))
        if not (fit.variable_speed | fit.free_stages).any():
            return fit
        fit = fit.take(np.lexsort((fit.speed_change, np.where(fit.overspeed, -fit.stages, fit.stages), fit.overspeed)))
        same = np.column_stack([fit.pump_id, fit.batch, np.where(fit.variable_speed, 0, fit.speed_rpm)])
        first = np.zeros(len(fit), bool)
        first[np.unique(same, axis=0, return_index=True)[1]] = True
        return fit.where(first | ~(fit.variable_speed | fit.free_stages))

    def nearness(self) -> Floats:
        """Return sort keys: first those that fail on type alone, then those that give the duty, then by their miss."""
        miss = np.where(self.off_duty, self.miss, self.miss // SAME_MISS)
        return _keys(self.miss > 0, self.off_duty, miss, self.wrong_type, -self.efficiency, self.speed_change)

    def nearest_of_each(self) -> Self:
        order = np.lexsort((self.stages, self.speed_rpm, self.parallel, self.series, *self.nearness().T[::-1]))
        return self.take(order[np.sort(np.unique(self.pump_id[order], return_index=True)[1])])


def _overspeed(pumps: FittedPumps) -> Flags:
    ratings, request, found = pumps.curves.ratings, pumps.request, np.zeros(len(pumps.curves), bool)
    if pumps.variable_speed and len(
        free := np.flatnonzero((ratings.min_stages < ratings.max_stages) & (pumps.miss_except("type") == 0))
    ):
        fastest_rpm = np.max([each.curves.speed_rpm[free] for each in pumps.conditions], axis=0).tolist()
        for at, speed_rpm, published_rpm in zip(free, fastest_rpm, ratings.speed_rpm[free].tolist()):
            motor = motor_on_drive(speed_rpm, published_rpm, request.frequency_hz, request.motor)
            found[at] = speed_rpm > motor.base_rpm * (1 + 1e-6)
    return found


def _off_duty(pumps: FittedPumps) -> Flags:
    codes = "too_small", "beyond_curve", "pressure_limit", "speed_limit", "viscosity_limit", "condition"
    far_too_large = (pumps.miss("too_large") > 0) & ~(pumps.total_flow_m3s <= MOST_EXCESS * pumps.request.flow_m3s)
    return np.asarray(far_too_large | (pumps.miss(*codes) > 0))


@nan_is_unknown
def by_energy(passing: Standings, limit: int, to_beat: float = -np.inf) -> Standings:
    """Give them their merit. One that cannot be among the `limit` best, or reach `to_beat`, gets only its ceiling."""
    merit = np.full(len(passing), np.nan)
    for number, pumps in enumerate(passing.batches):
        own = np.flatnonzero(passing.batch == number)
        for places in (own[start : start + _MOST_AT_ONCE] for start in range(0, len(own), _MOST_AT_ONCE)):
            merit[places] = _merit(Running.of(pumps.take(passing.row[places])), limit, to_beat)
            to_beat = max(to_beat, last_place(merit, limit))
    return replace(passing, merit=merit)


def _merit(running: Running, limit: int, to_beat: float) -> Floats:
    merit = -np.log(running.least_kwh())
    waiting, worked = np.argsort(-merit)[: np.count_nonzero(~np.isnan(merit))], np.empty(0, np.intp)
    while len(waiting := waiting[merit[waiting] >= to_beat]):
        some, waiting = np.split(waiting, [max(2 * limit, 4 * len(worked))])
        merit[some], worked = -np.log(running.kwh(some)), np.append(worked, some)
        to_beat = max(to_beat, last_place(merit[worked], limit))
    return merit


def last_place(merit: Floats, limit: int) -> float:
    """Return the merit that it takes to be among the `limit` best, ties and all."""
    known = merit[~np.isnan(merit)]
    return float(np.sort(known)[-limit]) - 1e-8 if len(known) >= limit else -np.inf


def rank(connection: Connection, passing: Standings, limit: int) -> Chosen:
    """Return the best, in order: by their merit, by efficiency, and then by power."""
    return _first(connection, passing, _keys(-passing.merit, -passing.efficiency, np.log(passing.power_w)), limit)


def nearest(connection: Connection, misses: Standings, limit: int) -> Chosen:
    return _first(connection, misses, misses.nearness(), limit) if len(misses) else []


def _keys(*columns: Floats | Flags) -> Floats:
    """Lower is better, and unknown is last."""
    return np.asarray(np.fmin(np.array(columns, float).T.round(9), np.inf))


def _first(connection: Connection, pumps: Standings, keys: Floats, limit: int) -> Chosen:
    """Names part those that tie, so the order in which they were imported never shows."""
    order = np.lexsort(keys.T[::-1])
    tied_with_last = (keys[order[limit:]] == keys[order[limit - 1]]).all(axis=1).sum() if len(order) > limit else 0
    leaders = order[: limit + tied_with_last].tolist()
    if (keys[leaders[1:]] == keys[leaders[:-1]]).all(axis=1).any():
        plates = load_nameplates(connection, pumps.pump_id[leaders].tolist())

        def place(index: int) -> tuple[object, ...]:
            plate, group = plates[pumps.pump_id[index]], (pumps.parallel[index], pumps.series[index])
            return keys[index].tolist(), name_key(plate.manufacturer), plate.model, group, pumps.speed_rpm[index]

        leaders.sort(key=place)
    return [(pumps.batches[pumps.batch[at]], int(pumps.row[at])) for at in leaders[:limit]]
