"""Where given pumps run on a system: every crossing, or the reason for none."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from sqlalchemy import Connection

from selector.catalog.loading import load_nameplates
from selector.errors import OptionError, SelectorError
from selector.hydraulics.pumps.motors import supply
from selector.hydraulics.systems.groups import (
    Crossing,
    GroupCurve,
    SampledCurve,
    TooManyStatesError,
    crossings,
    parallel_paths,
    series_paths,
)
from selector.selection.explain.advice import generic_note
from selector.selection.explain.duty import duty_notes, duty_of
from selector.selection.explain.energy import Drives, reduced_flow, yearly
from selector.selection.explain.group import Group
from selector.selection.explain.unequal import UnequalDrives
from selector.selection.given_pump import given_pump, is_on_drive
from selector.selection.request import Request
from selector.selection.request.options import MOST_PUMPS
from selector.selection.result import Duty, Energy, Load, Remark, RunningPump
from selector.text.numbers import plural


@dataclass(frozen=True)
class OperatingPoint:
    flow_m3s: float
    head_m: float
    stable: bool
    shaft_power_w: float | None
    pumps: list[RunningPump]


@dataclass(frozen=True)
class ConditionRun:
    name: str
    status: str
    message: str
    points: list[OperatingPoint]
    request: Request = field(repr=False, compare=False)
    paths: list[GroupCurve] = field(repr=False, compare=False)
    group: Group = field(repr=False, compare=False)

    @property
    def running(self) -> OperatingPoint | None:
        return next((point for point in reversed(self.points) if point.stable), None)


@dataclass(frozen=True)
class Operation:
    status: str  # running, cannot_lift, beyond_curve or indeterminate
    message: str
    arrangement: str
    points: list[OperatingPoint]
    conditions: list[ConditionRun]  # the rated one first; empty unless there are several
    duty: Duty
    reduced_flow: list[Load]
    energy: Energy | None
    notes: list[Remark]
    request: Request = field(repr=False, compare=False)
    pumps: list[RunningPump] = field(repr=False)  # as supplied, without an operating point
    paths: list[GroupCurve] = field(repr=False, compare=False)


def operate(
    connection: Connection,
    request: Request,
    models: Sequence[str],
    speeds: Sequence[str] = (),
    diameters: Sequence[str] = (),
    arrangement: str | None = None,
) -> Operation:
    """`speeds` and `diameters` hold nothing, one for all pumps, or one for each."""
    models, arrangement = _lineup(request, models, arrangement)
    settings = list(zip(models, _for_each("speed", speeds, len(models)), _for_each("diameter", diameters, len(models))))
    rated = _run(_group(connection, request, settings, arrangement == "parallel"))
    others = [_run(rated.group.in_condition(each)) for each in request.others]
    group, running, pumps = rated.group, rated.running, rated.group.pumps()
    controls, energy = _control_and_energy(group, running.pumps if running else pumps)
    flow_m3s = running.flow_m3s if running and np.isnan(request.flow_m3s) else request.flow_m3s
    duty = duty_of(request, flow_m3s, group.counts)
    notes = [*duty_notes(request, duty, group.counts), *generic_note(pumps), *([] if speeds else _speed_note(group))]
    notes += [] if request.stages else _stages_note(group)
    found = rated.status, rated.message, arrangement, rated.points, [rated, *others] if others else []
    return Operation(*found, duty, controls, energy, notes, request, pumps, rated.paths)


def _run(group: Group) -> ConditionRun:
    request, show = group.request, group.request.display
    _within_the_methods(group.pumps())
    paths = _together(group)
    found = crossings(paths, group.sampled, request.system.common, parallel=group.parallel)
    status, message = group.verdict(found, paths)
    run = ConditionRun(
        request.name, status, message, [_operating_point(each, group) for each in found], request, paths, group
    )
    if request.further and request.sets_flow and run.running and run.running.flow_m3s < request.flow_m3s * 0.995:
        return replace(run, message=f"{message} It falls short of {show.flow(request.flow_m3s)}.")
    return run


def _lineup(request: Request, models: Sequence[str], arrangement: str | None) -> tuple[list[str], str]:
    (across, along), *more = request.groups
    if more or min(across, along) > 1 or (across * along > 1 and (len(models) > 1 or arrangement)):
        raise OptionError(
            "parallel" if request.groups[-1][0] > 1 else "series",
            "here it takes one number and one model; or name each pump, and give --arrangement",
        )
    if not models:
        raise SelectorError("Name the pumps to operate.")
    if len(models) > MOST_PUMPS:
        raise SelectorError(f"{len(models)} pumps are past the limit of {MOST_PUMPS} in a group; name fewer.")
    models = list(models) * across * along
    return models, "single" if len(models) == 1 else arrangement or ("series" if along > 1 else "parallel")


def _for_each(name: str, values: Sequence[str], count: int) -> Sequence[str | None]:
    if len(values) not in (0, 1, count):
        raise OptionError(
            name, f"is given {len(values)} times for {plural(count, 'pump')}; give it once for all, or once for each"
        )
    return values if len(values) == count else [values[0] if values else None] * count


def _group(
    connection: Connection, request: Request, settings: Sequence[tuple[str, str | None, str | None]], parallel: bool
) -> Group:
    """Pumps of one model, speed and diameter share one curve."""
    counts = (len(settings), 1) if parallel else (1, len(settings))
    duty = request.duty_of_each(*counts) if len(set(settings)) == 1 else None
    curves = {each: given_pump(connection, request, *each, duty) for each in dict.fromkeys(settings)}
    sampled = {setting: SampledCurve.of(curve, request.system) for setting, curve in curves.items()}
    plates = load_nameplates(connection, [int(curve.ratings.pump_id[0]) for curve in curves.values()])
    on_drive = [is_on_drive(speed) for _, speed, _ in settings]
    return Group(
        request, [curves[each] for each in settings], [sampled[each] for each in settings], plates, parallel, on_drive
    )


def _within_the_methods(pumps: list[RunningPump]) -> None:
    for pump in pumps:
        if outside := next((each for each in pump.failures if each.code == "viscosity_limit"), None):
            raise OptionError("viscosity", f"{pump.model} is {outside.message.partition(' (--')[0]}")


def _together(group: Group) -> list[GroupCurve]:
    try:
        return list(parallel_paths(group.sampled)) if group.parallel else series_paths(group.sampled)
    except TooManyStatesError:
        problem = "These curves are too wavy to be worked in parallel; use fewer pumps, or smooth their points."
        raise SelectorError(problem) from None


def _operating_point(crossing: Crossing, group: Group) -> OperatingPoint:
    pumps, (parallel, series) = group.pumps(crossing), group.counts
    own_m = series * float(group.request.system.own_m(np.array([crossing.flow_m3s / parallel]))[0])
    powers_w = [pump.shaft_power_w for pump in pumps if pump.shaft_power_w is not None]
    total_w = sum(powers_w) if len(powers_w) == len(pumps) else None
    return OperatingPoint(crossing.flow_m3s, crossing.head_m + own_m, crossing.stable, total_w, pumps)


def _control_and_energy(group: Group, pumps: list[RunningPump]) -> tuple[list[Load], Energy | None]:
    request, kinds = group.request, []
    for sampled, count in Counter(group.sampled).items():
        at = group.sampled.index(sampled)
        system = request.system.shared_by(*((count, 1) if group.parallel else (1, count)))
        own = Drives(request, group.curves[at], system, [pumps[at].motor_power_w], group.on_drive[at])
        kinds.append((pumps[at].model, own))
    drives = UnequalDrives(request, kinds, group.parallel) if kinds[1:] else kinds[0][1]
    return reduced_flow(drives)[0], yearly(drives)[0]


def _stages_note(group: Group) -> Iterator[Remark]:
    ratings = group.curves[0].ratings
    if ratings.min_stages[0] < ratings.max_stages[0]:
        taken = f"The pump is taken with {plural(int(ratings.stages[0]), 'stage')}, the fewest that give the duty"
        yield Remark("stages_assumed", f"{taken}; --stages sets another number.")


def _speed_note(group: Group) -> Iterator[Remark]:
    hertz = group.request.frequency_hz
    if hertz and not all(supply(float(curve.speed_rpm[0]), hertz) for curve in group.curves):
        yield Remark(
            "speed_assumed", f"A pump with no {hertz} Hz curve runs at its highest speed; --speed sets another."
        )
    elif any(curve.ratings.slowest_rpm[0] < curve.speed_rpm[0] for curve in group.curves):
        yield Remark("speed_assumed", "A pump with several published speeds runs at its highest; --speed sets another.")
