"""Fitted pumps into the candidates and near misses of a result."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from sqlalchemy import Connection

from selector.catalog.loading import Nameplate, load_nameplates
from selector.hydraulics.arrays import known
from selector.hydraulics.pumps.performance import Performance, Points
from selector.hydraulics.systems.system_curve import SystemCurve, operating_ray
from selector.selection.explain.as_built import as_built
from selector.selection.explain.energy import Drives, reduced_flow, yearly
from selector.selection.fitted import FittedPumps
from selector.selection.result import Candidate, NearMiss, Point
from selector.selection.rules import check
from selector.selection.rules.rule import Case


def describe(connection: Connection, chosen: Sequence[tuple[FittedPumps, int]]) -> list[Candidate]:
    """Describe and check a few rows of fitted pumps, in their order, whether they pass or not. Ranks are left open."""
    batches = {id(pumps): pumps for pumps, _ in chosen}
    few = [batch.take(np.array([row for pumps, row in chosen if pumps is batch])) for batch in batches.values()]
    plates = load_nameplates(connection, (each for pumps in few for each in pumps.curves.ratings.pump_id.tolist()))
    described = {key: _candidates(pumps, plates) for key, pumps in zip(batches, few)}
    return [next(described[id(pumps)]) for pumps, _ in chosen]


def _candidates(pumps: FittedPumps, plates: Mapping[int, Nameplate]) -> Iterator[Candidate]:
    assert pumps.match
    parallel, series, ns = pumps.parallel, pumps.series, pumps.match.ns_us.tolist()
    alone = _alone(pumps.curves, pumps.request.system) if parallel * series > 1 else None
    pumps = replace(pumps, curves=pumps.curves.compact())
    built = as_built(pumps, plates)
    drives = Drives.of(pumps, [pump.motor_power_w for pump in built], [pump.wire_to_water for pump in built])
    powers = dict.fromkeys(("hydraulic_power_w", "shaft_power_w"), parallel * series)
    for index, (pump, controls, energy) in enumerate(zip(built, reduced_flow(drives), yearly(drives))):
        case = Case(pump, pumps, index, _point(alone, index) if alone else None, energy)
        check(case)
        counts = {"flow_m3s": parallel, "head_m": series, **powers}
        totals = {name: value * count for name, count in counts.items() if (value := getattr(pump, name)) is not None}
        yield Candidate(
            **vars(pump) | totals,
            rank=None,
            ns_us=ns[index],
            parallel=parallel,
            series=series,
            each_pump=_point(pumps.points, index),
            one_pump_alone=case.alone,
            least_power=False,
            reduced_flow=controls,
            energy=energy,
        )


def near_miss(pump: Candidate) -> NearMiss:
    figures = {name: getattr(pump, name) for name in NearMiss.__annotations__ if name != "reasons"}
    return NearMiss(**figures, reasons=pump.failures)


def _point(points: Points, index: int) -> Point:
    return Point(*(known(getattr(points, name)[index]) for name in Point.__annotations__))


def _alone(curves: Performance, system: SystemCurve) -> Points:
    ray, beyond = operating_ray(curves, system, curves.last_ray, np.ones(len(curves), bool))
    return curves.at(ray).only(beyond == 0)
