"""Fitted pumps into the candidates and near misses of a result."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from selector.catalog.loading import Nameplate
from selector.hydraulics.arrays import known
from selector.hydraulics.laws.npsh import needed_npsha_m
from selector.hydraulics.pumps.performance import Points
from selector.hydraulics.systems.system_curve import operating_ray
from selector.selection.checks import Case, check
from selector.selection.energy import reduced_flow, yearly
from selector.selection.fit import FittedPumps
from selector.selection.reasons import fit_checks
from selector.selection.request import Request
from selector.selection.result import PASSED, WARNING, Candidate, Check, Energy, NearMiss, Point
from selector.selection.supplied import describe


def candidates_of(fits: FittedPumps, labels: Mapping[int, Nameplate], request: Request) -> list[Candidate]:
    """Describe and check each of a few fits, whether it passes or not. Their ranks are left open."""
    system, variable = fits.share.system, fits.variable_speed
    parallel, series = system.parallel, system.series
    curves = fits.curves.compact()
    pumps = describe(curves, fits.points, fits.points.flow_m3s * parallel, labels, request, variable)
    motors_w = [pump.motor_power_w for pump in pumps]
    controls = reduced_flow(curves, motors_w, system, request, variable)
    energies = yearly(curves, motors_w, system, request, variable)
    alone = _alone(fits) if parallel * series > 1 else None
    found = []
    for index, pump in enumerate(pumps):
        case = Case(pump, request, fits.failed(index), parallel, series)
        single = _point(alone, index) if alone else None
        check(
            case,
            fit_checks(case, fits, index),
            [*_alone_checks(case, single), *_energy_checks(energies[index], request)],
        )
        factors = {
            "flow_m3s": parallel,
            "head_m": series,
            "hydraulic_power_w": parallel * series,
            "shaft_power_w": parallel * series,
        }
        totals = {
            name: value * factor for name, factor in factors.items() if (value := getattr(pump, name)) is not None
        }
        candidate = Candidate(
            **vars(pump) | totals,
            rank=None,
            ns_us=float(fits.ns_us[index]),
            parallel=parallel,
            series=series,
            each_pump=_point(fits.points, index),
            one_pump_alone=single,
            least_power=False,
            reduced_flow=controls[index],
            energy=energies[index],
        )
        found.append(candidate)
    return found


def near_miss(pump: Candidate) -> NearMiss:
    return NearMiss(
        **{name: getattr(pump, name) for name in NearMiss.__annotations__ if name != "reasons"}, reasons=pump.failures
    )


def _point(points: Points, index: int) -> Point:
    return Point(*(known(getattr(points, name)[index]) for name in Point.__annotations__))


def _alone(fits: FittedPumps) -> Points:
    curves = fits.curves
    system = replace(fits.share.system, parallel=1, series=1)
    ray, beyond = operating_ray(curves, system, curves.last_ray, np.ones(len(curves), bool))
    return curves.at(ray).only(beyond == 0)


def _alone_checks(case: Case, alone: Point | None) -> Iterator[Check]:
    show, pump, request = case.show, case.pump, case.request
    if alone is None:
        return
    if alone.flow_m3s is None:
        runs_out = request.system.head_at(pump.flow_range_m3s[1]) < pump.head_range_m[0]
        what = (
            "runs past the end of its published curve; throttle it"
            if runs_out
            else "does not reach the system's head within its published curve"
        )
        yield Check("one_pump_alone", WARNING, f"one pump alone {what}")
        return
    troubles = []
    if alone.npshr_m and request.npsha_m(np.array([alone.flow_m3s]))[0] < needed_npsha_m(
        np.array(alone.npshr_m), request.liquid
    ):
        troubles.append(f", with too little margin over an NPSHr of {show.length(alone.npshr_m)}")
    if alone.shaft_power_w and pump.motor_power_w and alone.shaft_power_w > pump.motor_power_w:
        troubles.append(f", overloading its motor with {show.power(alone.shaft_power_w)}")
    if alone.flow_m3s < (pump.min_flow_m3s or 0):
        troubles.append(", below its minimum flow")
    message = f"one pump alone gives {show.flow(alone.flow_m3s)} at {show.head(alone.head_m)}"
    yield Check("one_pump_alone", WARNING if troubles else PASSED, message + "".join(troubles))


def _energy_checks(energy: Energy | None, request: Request) -> Iterator[Check]:
    if energy and (load := next((load for load in energy.loads if load.npsh_short), None)):
        yield Check(
            "npsh_at_part_load", WARNING, f"at {request.display.flow(load.flow_m3s)} by {load.control}: {load.note}"
        )
    if energy and energy.yearly_energy_kwh is None:
        load = next(load for load in energy.loads if load.input_power_w is None)
        yield Check(
            "energy_unknown",
            WARNING,
            f"its energy is unknown: at {request.display.flow(load.flow_m3s)} by {load.control}, {load.note}",
        )
