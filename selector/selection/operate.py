"""Where given pumps run on a system: every crossing, or the reason for none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from selector.catalog.database import Catalog, reading
from selector.catalog.loading import Nameplate, load_nameplates
from selector.errors import OptionError, SelectorError
from selector.hydraulics.pumps.performance import Performance
from selector.hydraulics.systems import groups
from selector.hydraulics.systems.groups import Crossing, GroupCurve, SampledCurve
from selector.selection.advice import GENERIC_NOTE
from selector.selection.checks import Case, check
from selector.selection.duty import duty_notes, duty_of
from selector.selection.energy import reduced_flow, yearly
from selector.selection.limits import exceeded
from selector.selection.named import named_curve
from selector.selection.options import MOST_PUMPS
from selector.selection.request import Request
from selector.selection.result import WARNING, Check, Duty, Energy, Load, Remark, RunningPump
from selector.selection.supplied import describe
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
    request: Request = field(repr=False)
    pumps: list[RunningPump] = field(repr=False)  # as supplied, without an operating point
    paths: list[GroupCurve] = field(repr=False)


def operate(
    catalog: Catalog,
    request: Request,
    models: Sequence[str],
    speeds: Sequence[str] = (),
    diameters: Sequence[str] = (),
    arrangement: str | None = None,
) -> Operation:
    """`speeds` and `diameters` hold nothing, one for all pumps, or one for each."""
    models, arrangement = _lineup(request, models, arrangement)
    parallel = arrangement == "parallel" and len(models) > 1
    settings = list(zip(models, _for_each("speed", speeds, len(models)), _for_each("diameter", diameters, len(models))))
    with reading(catalog) as connection:
        how = request.scaling, request.display, request.options.get("units")
        distinct = {
            (model, *sizes): named_curve(connection, replace(request.filters, model=model), sizes[0], sizes[1], *how)
            for model, *sizes in dict.fromkeys(settings)
        }
        labels = load_nameplates(connection, [int(curve.ratings.pump_id[0]) for curve in distinct.values()])
    sampled = {setting: SampledCurve.of(curve) for setting, curve in distinct.items()}
    curves, lines = [distinct[setting] for setting in settings], [sampled[setting] for setting in settings]
    group = _Group(curves, lines, labels, request, parallel)
    pumps = [group.pump(place, None) for place in range(len(curves))]
    for pump in pumps:
        if outside := next((each for each in pump.failures if each.code == "viscosity_limit"), None):
            raise OptionError("viscosity", f"{pump.model} is {outside.message.partition(' (--')[0]}")
    try:
        paths = list(groups.parallel_paths(lines)) if parallel else groups.series_paths(lines)
    except groups.TooManyStatesError:
        raise SelectorError(
            "These curves are too wavy to be worked in parallel; use fewer pumps, or smooth their points."
        ) from None
    crossings = groups.crossings(paths, lines, request.system, parallel=parallel)
    points = [group.point(crossing) for crossing in crossings]
    status, message = group.verdict(crossings, paths)

    controls: list[Load] = []
    energy = None
    stable = [point for point in points if point.stable]
    if request.usage or request.reduced_flow_m3s:
        if len(distinct) > 1:
            raise SelectorError(
                "Control and energy are worked for equal pumps only; name one model, speed and diameter."
            )
        system = (
            replace(request.system, parallel=len(curves)) if parallel else replace(request.system, series=len(curves))
        )
        motor_w = [stable[-1].pumps[0].motor_power_w if stable else None]
        (controls,), (energy,) = (
            reduced_flow(curves[0], motor_w, system, request, False),
            yearly(curves[0], motor_w, system, request, False),
        )
    duty = duty_of(request, stable[-1].flow_m3s if stable and np.isnan(request.flow_m3s) else request.flow_m3s)
    notes = duty_notes(request, duty) + (
        [Remark("generic", GENERIC_NOTE)] if any(pump.generic for pump in pumps) else []
    )
    if not speeds and any(curve.ratings.slowest_rpm[0] < curve.speed_rpm[0] for curve in curves):
        notes.append(
            Remark("speed_assumed", "A pump with several published speeds runs at its highest; --speed sets another.")
        )
    return Operation(
        status,
        message,
        arrangement if len(models) > 1 else "single",
        points,
        duty,
        controls,
        energy,
        notes,
        request,
        pumps,
        paths,
    )


def _lineup(request: Request, models: Sequence[str], arrangement: str | None) -> tuple[list[str], str]:
    (across, along), *more = request.groups
    if more or min(across, along) > 1 or (across * along > 1 and (len(models) > 1 or arrangement)):
        raise OptionError(
            "parallel" if across > 1 else "series",
            "here it takes one number and one model; or name each pump, and give --arrangement",
        )
    if len(models) > MOST_PUMPS:
        raise SelectorError(f"{len(models)} pumps are past the limit of {MOST_PUMPS} in a group; name fewer.")
    return list(models) * across * along, arrangement or ("series" if along > 1 else "parallel")


def _for_each(name: str, values: Sequence[str], count: int) -> Sequence[str | None]:
    if len(values) not in (0, 1, count):
        raise OptionError(
            name, f"is given {len(values)} times for {plural(count, 'pump')}; give it once for all, or once for each"
        )
    return values if len(values) == count else [values[0] if values else None] * count


@dataclass(frozen=True)
class _Group:
    curves: list[Performance]
    lines: list[SampledCurve]
    labels: Mapping[int, Nameplate]
    request: Request
    parallel: bool

    def point(self, crossing: Crossing) -> OperatingPoint:
        pumps = [self.pump(place, crossing) for place in range(len(self.curves))]
        powers_w = [pump.shaft_power_w for pump in pumps if pump.shaft_power_w is not None]
        return OperatingPoint(
            crossing.flow_m3s,
            crossing.head_m,
            crossing.stable,
            sum(powers_w) if len(powers_w) == len(pumps) else None,
            pumps,
        )

    def pump(self, place: int, crossing: Crossing | None) -> RunningPump:
        curve, request, count = self.curves[place], self.request, len(self.curves)
        ray = crossing.rays[place : place + 1] if crossing else np.array([np.nan])
        points = curve.at(np.where(np.isnan(ray), curve.first_ray, ray))
        first = []
        if crossing and np.isnan(ray[0]):
            points = points.only(np.array([self.lines[place].shut_off_known]))
            points = replace(points, flow_m3s=np.zeros(1), efficiency=np.zeros(1), shaft_power_w=points.curve_power_w)
            message = (
                f"is dead-headed: it cannot open against {request.display.head(crossing.head_m)}, "
                "delivers nothing and will overheat"
            )
            first.append(Check("dead_headed", WARNING, message))
        elif not crossing:
            points = points.only(np.array([False]))
        # In series the suction limits only the first pump: each later one has the head of those before it.
        total_m3s = np.array([crossing.flow_m3s if crossing else np.nan])
        if crossing and not self.parallel and place:
            before_m = sum(np.interp(at, line.ray, line.head_m) for at, line in zip(crossing.rays[:place], self.lines))
            npsha_m = float(request.npsha_m(total_m3s)[0] + before_m)
            request = replace(request, stated_npsha_m=npsha_m if np.isfinite(npsha_m) else None)
        across = count if self.parallel else 1
        (pump,) = describe(curve, points, total_m3s, self.labels, request, False)
        failed = {code for code, size in exceeded(curve, points, request, across, total_m3s, False).items() if size[0]}
        # Unequal pumps in series have no share of the static head each, so `verdict` says whether they can start.
        check(Case(pump, request, failed, across, 1 if self.parallel or count == 1 else 0), first)
        return pump

    def verdict(self, crossings: Sequence[Crossing], paths: Sequence[GroupCurve]) -> tuple[str, str]:
        system, show = self.request.system, self.request.display
        ceilings_m = [line.closed_above_m for line in self.lines]
        ceiling_m = max(ceilings_m) if self.parallel else sum(ceilings_m)
        stable = sum(crossing.stable for crossing in crossings)
        if not all(crossing.determinate for crossing in crossings):
            return (
                "indeterminate",
                f"The flow is not determined: the pump's curve is flat at {show.head(crossings[0].head_m)}, "
                "where it meets the system.",
            )
        if stable:
            message = (
                f"{plural(len(crossings), 'crossing')}, of which {stable} stable."
                if len(crossings) > 1
                else "One stable operating point."
            )
            return "running", message + (
                " It cannot start from rest: the static head is above the shut-off head."
                if ceiling_m < system.static_head_m
                else ""
            )
        if not paths:
            return (
                "beyond_curve",
                f"The pumps' published curves have no {'head' if self.parallel else 'flow'} in common.",
            )
        last = max(paths, key=lambda path: path.flow_m3s.max())
        end = int(np.argmax(last.flow_m3s - 1e-12 * last.head_m))
        if groups.surplus(last, system)[end] > 0:
            flow_m3s = float(last.flow_m3s[end])
            return (
                "beyond_curve",
                f"The published curve ends at {show.flow(flow_m3s)} and {show.head(last.head_m[end])}, where the "
                f"system needs only {show.head(system.head_at(flow_m3s))}. Throttle, slow or trim the pump.",
            )
        if ceiling_m <= system.static_head_m * (1 + 1e-9):
            short_m = min((system.head_m(path.flow_m3s) - path.head_m).min() for path in paths)
            if not all(line.shut_off_known for line in self.lines):
                highest = show.head(max(path.head_m.max() for path in paths))
                return (
                    "cannot_lift",
                    f"Cannot lift: the static head of {show.head(system.static_head_m)} is far above the highest "
                    f"published head, {highest}.",
                )
            return (
                "cannot_lift",
                f"Cannot lift: the head is {show.head(max(short_m, 0))} short of the system's, "
                f"whose static head is {show.head(system.static_head_m)}.",
            )
        if np.isinf(ceiling_m):
            return (
                "beyond_curve",
                "The system needs more than the displacement pump's highest published pressure, which is its limit.",
            )
        return "beyond_curve", "The system would hold a pump to less flow than its curve is published for."
