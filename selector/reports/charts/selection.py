"""What the charts of a selection show: pump curves, the system curve and the operating point."""

from collections.abc import Sequence

import numpy as np

from selector.reports.blocks.phrases import pump_name
from selector.reports.charts.drawing import STYLES, Chart, numbered_style, short
from selector.reports.charts.panels import Canvas
from selector.selection.operate import Operation
from selector.selection.request import Request
from selector.selection.result import Candidate
from selector.selection.rules.flow_range import preferred_region


def candidate_chart(pump: Candidate, request: Request, *, titled: bool = True) -> Chart:
    show, curve, group = request.display, pump.performance, (pump.parallel, pump.series)
    size = f", {show.diameter(pump.diameter_m)}" if pump.diameter_m else ""
    title = f"{short(pump_name(pump))}, {pump.speed_rpm:.0f} rpm{size}" + (" (not a product)" if pump.generic else "")
    canvas, displacement = Canvas(title * titled, show), pump.type == "displacement"
    by_speed = pump.variable_speed or not pump.diameter_m
    tag = f"{pump.speed_rpm:.0f} rpm" if by_speed else show.diameter(pump.diameter_m)
    canvas.curve(
        curve, STYLES["chosen"], "Selected" if group == (1, 1) else f"{pump.parallel * pump.series} pumps", tag, group
    )
    if pump.variable_speed and not displacement and len({each.speed_rpm for each in pump.conditions}) < 2:
        # A limit that is far off would dwarf the selected curve.
        speeds_rpm = {max(pump.min_speed_rpm, 0.6 * pump.speed_rpm), min(pump.max_speed_rpm, 1.25 * pump.speed_rpm)}
        for speed_rpm in speeds_rpm - {pump.speed_rpm}:
            canvas.curve(
                curve.at_speed(np.array([speed_rpm])), STYLES["limit"], "Other speeds", f"{speed_rpm:.0f} rpm", group, 1
            )
    elif not by_speed:
        for diameter_m in {pump.min_diameter_m, pump.max_diameter_m} - {pump.diameter_m}:
            other = curve.of(curve.ratings, curve.speed_rpm, np.array([diameter_m]), curve.scaling)
            canvas.curve(other, STYLES["limit"], "Impeller limits", show.diameter(diameter_m), group, 1)
    if group != (1, 1) and not displacement:
        canvas.curve(curve, STYLES["single"], "One pump", panels=1)
    for number, condition in enumerate(pump.conditions[1:], 2):
        style, own = numbered_style(number), condition.pump
        if own.speed_rpm != pump.speed_rpm or condition.request.scaling != request.scaling:
            canvas.curve(own.performance, style | {"linewidth": 1}, group=group)
        canvas.point(
            condition,
            STYLES["point"] | {"color": style["color"], "marker": "sD^vP"[number % 5]},
            short(condition.name, 24),
        )
    canvas.system(request, group, zoom=displacement)
    canvas.duty(request, group)
    canvas.point(pump, STYLES["point"], "Operating point")
    if pump.bep_flow_m3s:
        low, high = canvas.shown("flow", np.array(preferred_region(pump)) * pump.bep_flow_m3s * pump.parallel)
        canvas.chart.band = low, min(high, float(canvas.shown("flow", pump.flow_range_m3s[1] * pump.parallel)[0]))
    return canvas.chart


def comparison_chart(pumps: Sequence[Candidate], request: Request) -> Chart:
    canvas = Canvas("", request.display)
    for number, pump in enumerate(pumps):
        style = numbered_style(number)
        label = f"{pump.rank}. {short(pump_name(pump), 36)}"
        canvas.curve(pump.performance, style, label, str(pump.rank), (pump.parallel, pump.series))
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
            pump.performance, STYLES["chosen"] if alone else numbered_style(number + 2) | {"linewidth": 1.1}, label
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
