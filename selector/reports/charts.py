"""What the charts of a selection show: pump curves, the system curve and the operating point."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.pumps.performance import Performance
from selector.reports.drawing import STYLES, Chart, Panel, Trace, numbered_style, short
from selector.reports.phrases import pump_name
from selector.selection.checks import preferred_region
from selector.selection.operate import Operation
from selector.selection.request import Request
from selector.selection.result import Candidate, RunningPump
from selector.text.units import Display

SAMPLES = 161
QUANTITIES = ("head", "ratio", "power", "length")  # of the four panels


class Canvas:
    """Fills the four panels from values in SI."""

    def __init__(self, title: str, show: Display) -> None:
        self.show = show
        names = "Head", "Efficiency", "Shaft power", "NPSHr"
        panels = [Panel(f"{name}\n{show.unit(quantity).symbol}") for name, quantity in zip(names, QUANTITIES)]
        panels[1].top = 100
        self.chart = Chart(title, f"Flow, {show.unit('flow').symbol}", panels)

    def shown(self, quantity: str, values: Any) -> Floats:
        return np.asarray(np.array(values, float, ndmin=1) / self.show.unit(quantity).factor)

    def add(self, flow_m3s: Any, values: Sequence[Any], style: dict[str, Any], label: str = "", tag: str = "") -> None:
        """`values` are for the panels from the top; None leaves one out."""
        for panel, quantity, own in zip(self.chart.panels, QUANTITIES, values):
            if own is not None:
                first = panel is self.chart.panels[0]
                panel.traces.append(
                    Trace(self.shown("flow", flow_m3s), self.shown(quantity, own), style, label, tag * first)
                )

    def curve(
        self,
        curve: Performance,
        style: dict[str, Any],
        label: str = "",
        tag: str = "",
        group: tuple[int, int] = (1, 1),
        panels: int = 4,
    ) -> None:
        line, (parallel, series) = curve.sample(SAMPLES), group
        values = line.head_m * series, line.efficiency, line.shaft_power_w * parallel * series, line.npshr_m
        self.add(line.flow_m3s * parallel, values[:panels], style, label, tag)

    def point(self, pump: RunningPump, style: dict[str, Any], label: str = "") -> None:
        self.add(pump.flow_m3s, (pump.head_m, pump.efficiency, pump.shaft_power_w, pump.npshr_m), style, label)

    def system(self, request: Request, *, zoom: bool = False) -> None:
        """Call it last: it sets the axes by the pumps' curves, which the system's would dwarf."""
        head = self.chart.panels[0]
        flows = np.concatenate([self.shown("flow", request.flow_m3s), *(trace.x for trace in head.traces)])
        heads = np.concatenate(
            [self.shown("head", [request.head_m, request.system.static_head_m]), *(trace.y for trace in head.traces)]
        )
        left, right = np.nanmin(flows), np.nanmax(flows)
        margin = max(0.2 * (right - left), 0.02 * right)
        self.chart.x_range = (max(left - margin, 0), right + margin) if zoom else (0, 1.13 * right)
        head.top = 1.12 * np.nanmax(heads)
        flow_m3s = np.linspace(*self.chart.x_range, SAMPLES) * self.show.unit("flow").factor
        self.add(flow_m3s, [request.system.head_m(flow_m3s)], STYLES["system"], "System")
        npsha_m, npshr = request.npsha_m(flow_m3s), self.chart.panels[3]
        highest = max((np.nanmax(trace.y, initial=0) for trace in npshr.traces), default=0)
        if highest and np.nanmin(self.shown("length", npsha_m), initial=np.inf) < 3 * highest:
            npshr.traces.append(
                Trace(self.shown("flow", flow_m3s), self.shown("length", npsha_m), numbered_style(3), "NPSHa")
            )


def candidate_chart(pump: Candidate, request: Request, *, titled: bool = True) -> Chart:
    show, curve, group = request.display, pump.curve, (pump.parallel, pump.series)
    size = f", {show.diameter(pump.diameter_m)}" if pump.diameter_m else ""
    title = f"{short(pump_name(pump))}, {pump.speed_rpm:.0f} rpm{size}" + (" (not a product)" if pump.generic else "")
    canvas, displacement = Canvas(title * titled, show), pump.type == "displacement"
    by_speed = pump.variable_speed or not pump.diameter_m
    tag = f"{pump.speed_rpm:.0f} rpm" if by_speed else show.diameter(pump.diameter_m)
    canvas.curve(
        curve, STYLES["chosen"], "Selected" if group == (1, 1) else f"{pump.parallel * pump.series} pumps", tag, group
    )
    if pump.variable_speed and not displacement:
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
    canvas.system(request, zoom=displacement)
    canvas.add(request.flow_m3s, [request.head_m], STYLES["duty"], "Duty")
    canvas.point(pump, STYLES["point"], "Operating point")
    if pump.bep_flow_m3s:
        low, high = canvas.shown("flow", np.array(preferred_region(pump)) * pump.bep_flow_m3s * pump.parallel)
        canvas.chart.band = low, min(high, float(canvas.shown("flow", pump.flow_range_m3s[1] * pump.parallel)[0]))
    return canvas.chart


def comparison_chart(pumps: Sequence[Candidate], request: Request) -> Chart:
    canvas = Canvas("", request.display)
    for number, pump in enumerate(pumps):
        style = numbered_style(number)
        canvas.curve(
            pump.curve,
            style,
            f"{pump.rank}. {short(pump_name(pump), 36)}",
            str(pump.rank),
            (pump.parallel, pump.series),
        )
        canvas.point(pump, STYLES["point"] | {"color": style["color"]})
    canvas.system(request)
    canvas.add(request.flow_m3s, [request.head_m], STYLES["duty"], "Duty")
    return canvas.chart


def operation_chart(answer: Operation) -> Chart:
    """The lower panels show each pump against its own flow."""
    request, alone = answer.request, len(answer.pumps) == 1
    names = " + ".join(short(pump.name, 30) for pump in answer.pumps)
    canvas = Canvas(
        names
        + (f" in {answer.arrangement}" if not alone else "")
        + (" (not a product)" if any(pump.generic for pump in answer.pumps) else ""),
        request.display,
    )
    distinct = {(pump.name, pump.speed_rpm, pump.diameter_m): pump for pump in answer.pumps}
    for number, pump in enumerate(distinct.values()):
        label = f"{short(pump.model, 24)}, {pump.speed_rpm:.0f} rpm" + (
            f", {request.display.diameter(pump.diameter_m)}" if pump.diameter_m else ""
        )
        canvas.curve(pump.curve, STYLES["chosen"] if alone else numbered_style(number + 2) | {"linewidth": 1.1}, label)
    for path in [] if alone else answer.paths[:50]:
        canvas.add(path.flow_m3s, [path.head_m], STYLES["chosen"], "Together")
    canvas.system(request, zoom=alone and answer.pumps[0].type == "displacement")
    for point in answer.points:
        style, label = (STYLES["point"], "Operating point") if point.stable else (STYLES["unstable"], "Unstable point")
        canvas.add(point.flow_m3s, [point.head_m], style, label)
        for pump in point.pumps:
            canvas.point(pump, style)
    return canvas.chart
