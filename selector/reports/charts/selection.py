"""What the charts of a selection show: pump curves, the system curve and the operating point."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from selector.hydraulics.liquids import WATER
from selector.hydraulics.pumps.performance import Points
from selector.reports.blocks.phrases import pump_name
from selector.reports.charts.chart import STYLES, Chart, Trace, numbered_style, short
from selector.reports.charts.field import family, field, iso_efficiency_lines, row
from selector.reports.charts.panels import Canvas
from selector.selection.operate import Operation
from selector.selection.request import Request
from selector.selection.result import Candidate
from selector.selection.rules.flow_range import preferred_region
from selector.text.display import motor_size
from selector.text.numbers import plural


def candidate_chart(pump: Candidate, request: Request, *, titled: bool = True) -> Chart:
    show, group = request.display, (pump.parallel, pump.series)
    size = f", {show.diameter(pump.diameter_m)}" if pump.diameter_m else ""
    title = f"{short(pump_name(pump))}, {pump.speed_rpm:.0f} rpm{size}" + (" (not a product)" if pump.generic else "")
    canvas, centrifugal = Canvas(title * titled, show), pump.type != "displacement"
    by_speed = pump.variable_speed or not pump.diameter_m
    tag = f"{pump.speed_rpm:.0f} rpm" if by_speed else show.diameter(pump.diameter_m)
    rated = "Rated speed" if by_speed else "Rated impeller"
    canvas.curve(pump.performance, STYLES["chosen"], rated, tag, group, read_as="{}")
    canvas.error_band(pump, group)
    if centrifugal:
        (_other_speeds if pump.variable_speed else _other_impellers)(canvas, pump)
        _fewer_pumps(canvas, pump)
        _on_water(canvas, pump)
    _conditions(canvas, pump, request)
    canvas.system(request, group, zoom=not centrifugal)
    _limits(canvas, pump, request)
    canvas.duty(request, group)
    canvas.point(pump, STYLES["point"], "Operating point")
    return canvas.chart


def _other_impellers(canvas: Canvas, pump: Candidate) -> None:
    if not pump.min_diameter_m or not pump.max_diameter_m or pump.min_diameter_m == pump.max_diameter_m:
        return
    curve = pump.performance
    trims = field(curve, (pump.speed_rpm, pump.speed_rpm), (pump.min_diameter_m, pump.max_diameter_m))
    for index, diameter_m in ((-1, pump.max_diameter_m), (0, pump.min_diameter_m)):
        if diameter_m != pump.diameter_m:
            size, group = canvas.show.diameter(diameter_m), (pump.parallel, pump.series)
            canvas.curve(row(trims, index), STYLES["limit"], "Impeller limits", size, group, 1)
    if curve.ratings.trims[0]:
        _contours(canvas, pump, trims)


def _other_speeds(canvas: Canvas, pump: Candidate) -> None:
    """A limit that is far off would dwarf the rated curve."""
    curve, own_rpm = pump.performance, [pump.speed_rpm, *(each.speed_rpm for each in pump.conditions)]
    slowest_rpm = min(max(pump.min_speed_rpm, 0.55 * pump.speed_rpm), *own_rpm)
    fastest_rpm = max(min(pump.max_speed_rpm, 1.15 * pump.speed_rpm), *own_rpm)
    steps = [slowest_rpm, *np.round(pump.speed_rpm * np.array([0.7, 0.85]), -1).tolist(), fastest_rpm]
    speeds_rpm: list[float] = []
    for rpm in steps:
        if rpm >= slowest_rpm and all(abs(rpm / other - 1) > 0.06 for other in (*own_rpm, *speeds_rpm)):
            speeds_rpm.append(rpm)
    curves = family(curve, np.array(speeds_rpm), np.full(len(speeds_rpm), curve.diameter_m[0]))
    for index, rpm in enumerate(speeds_rpm):
        canvas.curve(
            row(curves, index), STYLES["limit"], "Other speeds", f"{rpm:.0f} rpm", (pump.parallel, pump.series), 1
        )
    drawn_rpm = [*own_rpm, *speeds_rpm]
    _contours(canvas, pump, field(curve, (min(drawn_rpm), max(drawn_rpm)), (curve.diameter_m[0], curve.diameter_m[0])))


def _contours(canvas: Canvas, pump: Candidate, points: Points) -> None:
    for level, flow_m3s, head_m in iso_efficiency_lines(points):
        canvas.add(flow_m3s * pump.parallel, [head_m * pump.series], STYLES["contour"], "Efficiency, %", str(level))


def _fewer_pumps(canvas: Canvas, pump: Candidate) -> None:
    groups = [(count, pump.series) for count in range(1, pump.parallel)]
    for parallel, series in groups or [(1, count) for count in range(1, pump.series)]:
        running = plural(parallel * series, "pump")
        canvas.curve(pump.shape, STYLES["single"], "Fewer running", running, (parallel, series), 1, f"{{}}, {running}")


def _on_water(canvas: Canvas, pump: Candidate) -> None:
    curve, group = pump.performance, (pump.parallel, pump.series)
    if pump.viscosity_correction or curve.scaling.head_ratio * curve.scaling.efficiency_ratio < 1:
        # At the liquid's density, or a head in bar would be misdrawn.
        thin = replace(WATER, density_kgm3=curve.scaling.liquid.density_kgm3)
        water = curve.on(replace(curve.scaling, liquid=thin, head_ratio=1, efficiency_ratio=1))
        canvas.curve(water, STYLES["water"], "On water", "", group, 2, "{} on water")


def _conditions(canvas: Canvas, pump: Candidate, request: Request) -> None:
    for number, condition in enumerate(pump.conditions[1:], 1):
        style, own, name = numbered_style(number), condition.pump, short(condition.name, 22)
        if own.speed_rpm != pump.speed_rpm or condition.request.scaling != request.scaling:
            tag = f"{own.speed_rpm:.0f} rpm" * (own.speed_rpm != pump.speed_rpm)
            canvas.curve(own.shape, style | {"linewidth": 1}, "", tag, (condition.running, pump.series))
        marker = {"color": style["color"], "marker": "vs^"[number % 3], "markersize": 6.5, "zorder": 5}
        canvas.point(condition, STYLES["point"] | marker, name)


def _limits(canvas: Canvas, pump: Candidate, request: Request) -> None:
    """The best point and its region, the minimum flow, and what the motors give."""
    curve, count = pump.performance, pump.parallel * pump.series
    if pump.bep_flow_m3s:
        low, high = canvas.shown("flow", np.array(preferred_region(pump)) * pump.bep_flow_m3s * pump.parallel)
        canvas.chart.band = low, min(high, float(canvas.shown("flow", pump.flow_range_m3s[1] * pump.parallel)[0]))
        best = curve.at(curve.ray_at_flow(np.array([pump.bep_flow_m3s])))
        canvas.curve(best, STYLES["best"], "Best efficiency", group=(pump.parallel, pump.series), panels=2)
    if pump.min_flow_m3s:
        head_m = np.interp(pump.min_flow_m3s, pump.shape.flow_m3s, pump.shape.head_m) * pump.series
        canvas.add([pump.min_flow_m3s * pump.parallel] * 2, [[0, head_m]], STYLES["minimum"], "Minimum flow")
    if pump.motor_output_w and pump.highest_power_w:
        motor = f"{count} × " * (count > 1) + f"{motor_size(pump.motor_power_w, request.motor)} motor"
        motor += ", as derated" * (pump.motor_output_w != pump.motor_power_w)
        output = canvas.shown("power", [pump.motor_output_w * count] * 2)
        canvas.power.traces.append(Trace(np.array(canvas.chart.x_limits), output, STYLES["available"], tag=motor))
        canvas.power.top = 1.3 * canvas.power.highest


def comparison_chart(pumps: Sequence[Candidate], request: Request) -> Chart:
    canvas = Canvas("", request.display)
    for number, pump in enumerate(pumps):
        style = numbered_style(number)
        label = f"{pump.rank}. {short(pump_name(pump), 36)}"
        canvas.curve(
            pump.performance, style, label, str(pump.rank), (pump.parallel, pump.series), read_as=f"{{}} {pump.rank}"
        )
        canvas.point(pump, STYLES["point"] | {"color": style["color"]})
    canvas.system(request, first := (pumps[0].parallel, pumps[0].series))
    canvas.duty(request, first)
    return canvas.chart


def operation_chart(answer: Operation) -> Chart:
    """The lower panels show each pump against its own flow."""
    request, alone = answer.request, len(answer.pumps) == 1
    names = " + ".join(short(pump.name, 30) for pump in answer.pumps)
    names += "" if alone else f" in {answer.arrangement}"
    canvas = Canvas(names + " (not a product)" * any(pump.generic for pump in answer.pumps), request.display)
    distinct = {(pump.name, pump.speed_rpm, pump.diameter_m): pump for pump in answer.pumps}
    for number, pump in enumerate(distinct.values()):
        label = f"{short(pump.model, 24)}, {pump.speed_rpm:.0f} rpm" + (
            f", {request.display.diameter(pump.diameter_m)}" if pump.diameter_m else ""
        )
        canvas.curve(
            pump.performance,
            STYLES["chosen"] if alone else numbered_style(number + 2) | {"linewidth": 1.1},
            label,
            read_as="{}" if alone else f"{{}} of {label}",
        )
    parallel, series = group = (len(answer.pumps), 1) if answer.arrangement == "parallel" else (1, len(answer.pumps))
    for path in [] if alone else answer.paths[:50]:
        own_m = series * request.system.own_m(path.flow_m3s / parallel)
        canvas.add(path.flow_m3s, [path.head_m + own_m], STYLES["chosen"], "Together")
    for run in answer.conditions[1:]:
        for pump in run.group.pumps() if run.request.scaling != request.scaling else ():
            canvas.curve(pump.performance, STYLES["limit"], short(run.name, 24))
    canvas.system(request, group, zoom=alone and answer.pumps[0].type == "displacement")
    for point in [*answer.points, *(point for run in answer.conditions[1:] for point in run.points)]:
        style, label = (STYLES["point"], "Operating point") if point.stable else (STYLES["unstable"], "Unstable point")
        canvas.add(point.flow_m3s, [point.head_m], style, label)
        for pump in point.pumps:
            canvas.point(pump, style)
    return canvas.chart
