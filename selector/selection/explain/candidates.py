"""Fitted pumps into the candidates and near misses of a result."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from sqlalchemy import Connection

from selector.catalog.loading import Nameplate, load_nameplates
from selector.hydraulics.arrays import Flags, Floats, known
from selector.hydraulics.pumps.performance import Points
from selector.hydraulics.systems.system_curve import operating_ray
from selector.selection.explain.as_built import as_built
from selector.selection.explain.energy import Drives, reduced_flow, yearly
from selector.selection.fitted import Chosen, FittedPumps
from selector.selection.result import Candidate, Condition, NearMiss, Point, RunningPump
from selector.selection.rules import check
from selector.selection.rules.rule import Case


def describe(connection: Connection, chosen: Chosen) -> list[Candidate]:
    """Describe and check a few rows of fitted pumps, in their order, whether they pass or not. Ranks are left open.

    Beside any that pass, those that fail are only near misses: they have their failures, and no other checks or energy.
    """
    batches = {id(pumps): pumps for pumps, _ in chosen}
    few = [batch.take(np.array([row for pumps, row in chosen if pumps is batch])) for batch in batches.values()]
    plates = load_nameplates(connection, (each for pumps in few for each in pumps.curves.ratings.pump_id.tolist()))
    passing = [pumps.miss_except() == 0 for pumps in few]
    none_pass = not any(own.any() for own in passing)
    described = {key: _candidates(pumps, plates, own | none_pass) for key, pumps, own in zip(batches, few, passing)}
    return [next(described[id(pumps)]) for pumps, _ in chosen]


def _candidates(pumps: FittedPumps, plates: Mapping[int, Nameplate], in_full: Flags) -> Iterator[Candidate]:
    assert pumps.match
    parallel, series, ns = pumps.parallel, pumps.series, pumps.match.ns_us.tolist()
    pumps, standby = pumps.compact(), pumps.request.standby
    built, alone = as_built(pumps, plates), list(map(_alone, pumps.conditions))
    drives = Drives.of(pumps, [pump.motor_power_w for pump in built[0]]).only(in_full)
    each_pump, running = _points(pumps.points, pumps.npsha_m), zip(reduced_flow(drives), yearly(drives))
    for index, whole in enumerate(in_full.tolist()):
        controls, energy = next(running) if whole else ([], None)
        cases = [
            Case(own[index], fitted, index, lone[index], energy if fitted is pumps else None)
            for own, fitted, lone in zip(built, pumps.conditions, alone)
        ]
        check(*cases, failures_only=not whole)
        figures = vars(cases[0].pump) | _totals(cases[0].pump, parallel, series)
        figures["highest_power_w"] = max(case.pump.highest_power_w or 0 for case in cases) or None
        yield Candidate(
            **figures,
            rank=None,
            ns_us=ns[index],
            parallel=parallel,
            series=series,
            standby=standby,
            quantity=parallel * series + standby,
            conditions=[_condition(case, parallel) for case in cases if pumps.others],
            each_pump=each_pump[index],
            one_pump_alone=cases[0].alone,
            least_power=False,
            level_with=[],
            reduced_flow=controls,
            energy=energy,
        )


def near_miss(pump: Candidate) -> NearMiss:
    figures = {name: getattr(pump, name) for name in NearMiss.__annotations__ if name != "reasons"}
    return NearMiss(**figures, reasons=pump.failures)


def _totals(pump: RunningPump, parallel: int, series: int) -> dict[str, Any]:
    names = "hydraulic_power_w", "shaft_power_w", "input_power_w", "shaft_power_estimate_w"
    powers = dict.fromkeys(names, parallel * series)
    counts = {"flow_m3s": parallel, "head_m": series, **powers}
    return {name: value * count for name, count in counts.items() if (value := getattr(pump, name)) is not None}


def _condition(case: Case, parallel: int) -> Condition:
    pump, request, running, series = case.pump, case.request, case.fitted.parallel, case.fitted.series
    head_m = request.duty_of_each(parallel, series).head_m * series
    figures = vars(pump) | _totals(pump, running, series)
    return Condition(
        **{name: figures[name] for name in Condition.__annotations__ if name in figures},
        name=request.name,
        running=running,
        required_flow_m3s=request.flow_m3s if request.sets_flow else None,
        required_head_m=head_m if request.sets_flow else None,
        static_head_m=request.system.static_head_m,
        request=request,
        pump=pump,
    )


def _points(points: Points, npsha_m: Floats) -> list[Point]:
    columns = vars(points) | {"npsha_m": npsha_m}
    return [Point(*map(known, row)) for row in zip(*(columns[name].tolist() for name in Point.__annotations__))]


def _alone(pumps: FittedPumps) -> Sequence[Point | None]:
    """Return where one pump of each group would run."""
    curves, request = pumps.curves, pumps.request
    if pumps.parallel * pumps.series == 1:
        return [None] * len(curves)
    ray, beyond = operating_ray(curves, request.system, curves.last_ray, np.ones(len(curves), bool))
    points = curves.at(ray).only(beyond == 0)
    return _points(points, request.npsha_m(points.flow_m3s, points.flow_m3s))
