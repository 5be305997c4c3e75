"""Where given pumps run on a system: every crossing, or the reason for none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from sqlalchemy import Connection

from selector.catalog.loading import load_nameplates
from selector.errors import OptionError, SelectorError
from selector.hydraulics.pumps.motors import supply
from selector.hydraulics.systems import groups
from selector.hydraulics.systems.groups import Crossing, GroupCurve, SampledCurve
from selector.selection.explain.advice import generic_note
from selector.selection.explain.duty import duty_notes, duty_of
from selector.selection.explain.energy import Drives, reduced_flow, yearly
from selector.selection.explain.group import Group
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
class Operation:
    status: str  # running, cannot_lift, beyond_curve or indeterminate
    message: str
    arrangement: str
    points: list[OperatingPoint]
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
    group = _group(connection, request, settings, arrangement == "parallel")
    pumps = _within_the_methods(group.pumps())
    paths = _together(group)
    crossings = groups.crossings(paths, group.sampled, request.system, parallel=group.parallel)
    points = [_operating_point(crossing, group.pumps(crossing)) for crossing in crossings]
    status, message = group.verdict(crossings, paths)

    running = next((point for point in reversed(points) if point.stable), None)
    controls, energy = _control_and_energy(group, (running.pumps if running else pumps)[0])
    duty = duty_of(request, running.flow_m3s if running and np.isnan(request.flow_m3s) else request.flow_m3s)
    notes = [*duty_notes(request, duty), *generic_note(pumps), *([] if speeds else _speed_note(group))]
    return Operation(status, message, arrangement, points, duty, controls, energy, notes, request, pumps, paths)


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
    curves = {each: given_pump(connection, request, *each) for each in dict.fromkeys(settings)}
    sampled = {setting: SampledCurve.of(curve) for setting, curve in curves.items()}
    plates = load_nameplates(connection, [int(curve.ratings.pump_id[0]) for curve in curves.values()])
    on_drive = [is_on_drive(speed) for _, speed, _ in settings]
    return Group(
        request, [curves[each] for each in settings], [sampled[each] for each in settings], plates, parallel, on_drive
    )


def _within_the_methods(pumps: list[RunningPump]) -> list[RunningPump]:
    for pump in pumps:
        if outside := next((each for each in pump.failures if each.code == "viscosity_limit"), None):
            raise OptionError("viscosity", f"{pump.model} is {outside.message.partition(' (--')[0]}")
    return pumps


def _together(group: Group) -> list[GroupCurve]:
    try:
        return list(groups.parallel_paths(group.sampled)) if group.parallel else groups.series_paths(group.sampled)
    except groups.TooManyStatesError:
        problem = "These curves are too wavy to be worked in parallel; use fewer pumps, or smooth their points."
        raise SelectorError(problem) from None


def _operating_point(crossing: Crossing, pumps: list[RunningPump]) -> OperatingPoint:
    powers_w = [pump.shaft_power_w for pump in pumps if pump.shaft_power_w is not None]
    total_w = sum(powers_w) if len(powers_w) == len(pumps) else None
    return OperatingPoint(crossing.flow_m3s, crossing.head_m, crossing.stable, total_w, pumps)


def _control_and_energy(group: Group, pump: RunningPump) -> tuple[list[Load], Energy | None]:
    request, (parallel, series) = group.request, group.counts
    if (request.load_profile or request.reduced_flow_m3s) and len(set(group.sampled)) > 1:
        raise SelectorError("Control and energy are worked for equal pumps only; name one model, speed and diameter.")
    system = replace(request.system, parallel=parallel, series=series)
    drives = Drives(request, group.curves[0], system, [pump.motor_power_w], group.on_drive[0], [pump.wire_to_water])
    return reduced_flow(drives)[0], yearly(drives)[0]


def _speed_note(group: Group) -> Iterator[Remark]:
    hertz = group.request.frequency_hz
    if hertz and not all(supply(float(curve.speed_rpm[0]), hertz) for curve in group.curves):
        yield Remark(
            "speed_assumed", f"A pump with no {hertz} Hz curve runs at its highest speed; --speed sets another."
        )
    elif any(curve.ratings.slowest_rpm[0] < curve.speed_rpm[0] for curve in group.curves):
        yield Remark("speed_assumed", "A pump with several published speeds runs at its highest; --speed sets another.")
