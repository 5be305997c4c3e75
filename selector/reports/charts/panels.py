"""The four panels of a pump chart: head, efficiency, power and NPSHr against flow."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.pumps.performance import Performance
from selector.reports.charts.drawing import STYLES, Chart, Panel, Trace, numbered_style
from selector.selection.request import Request
from selector.selection.result import Condition, RunningPump
from selector.text.display import Display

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
        """`values` are for the panels from the top, and then the input power; None leaves one out."""
        if len(values) > 4 and np.isfinite(input_power := self.shown("power", values[4])).any():
            self._add_input(Trace(self.shown("flow", flow_m3s), input_power, style), values[2])
        for panel, quantity, own in zip(self.chart.panels, QUANTITIES, values):
            if own is not None:
                first = panel is self.chart.panels[0]
                panel.traces.append(
                    Trace(self.shown("flow", flow_m3s), self.shown(quantity, own), style, label, tag * first)
                )

    def _add_input(self, trace: Trace, shaft_w: Any) -> None:
        _, efficiency, power, _ = self.chart.panels
        if trace.style.get("linestyle") != "":
            trace = replace(trace, style=trace.style | STYLES["input"], label="Input power")
            if np.isnan(self.shown("power", shaft_w)).all():
                efficiency.label = efficiency.label.replace("Efficiency", "Wire to water")
        power.label = power.label.replace("Shaft power", "Power")
        power.traces.append(trace)

    def curve(
        self,
        curve: Performance,
        style: dict[str, Any],
        label: str = "",
        tag: str = "",
        group: tuple[int, int] = (1, 1),
        panels: int = 5,
    ) -> None:
        line, (parallel, series) = curve.sample(SAMPLES), group
        shaft_w, input_w = line.shaft_power_w * parallel * series, line.input_power_w * parallel * series
        values = line.head_m * series, line.efficiency, shaft_w, line.npshr_m, input_w
        self.add(line.flow_m3s * parallel, values[:panels], style, label, tag)

    def point(self, pump: RunningPump | Condition, style: dict[str, Any], label: str = "") -> None:
        values = pump.head_m, pump.efficiency, pump.shaft_power_w, pump.npshr_m, pump.input_power_w
        self.add(pump.flow_m3s, values, style, label)

    def duty(self, request: Request, group: tuple[int, int]) -> None:
        for each in (request, *request.others):
            if each.sets_flow:
                self.add(each.flow_m3s, [each.duty_of_each(*group).head_m * group[1]], STYLES["duty"], "Duty")

    def system(self, request: Request, group: tuple[int, int], *, zoom: bool = False) -> None:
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
        conditions = request, *request.others
        heads_m = np.array([each.system.shared_by(*group).group_head_m(flow_m3s) for each in conditions])
        self.add(flow_m3s, [heads_m[0]], STYLES["system"], "System")
        if np.ptp(heads_m, axis=0).any():
            head.spread = self.shown("flow", flow_m3s), *self.shown("head", [heads_m.min(axis=0), heads_m.max(axis=0)])
            for other_m in heads_m[1:]:
                self.add(flow_m3s, [other_m], STYLES["system"] | {"linewidth": 0.6})
        npsha_m = np.fmin.reduce([each.npsha_m(flow_m3s, flow_m3s / group[0]) for each in conditions])
        npshr, label = self.chart.panels[3], "Lowest NPSHa" if request.others else "NPSHa"
        highest = max((np.nanmax(trace.y, initial=0) for trace in npshr.traces), default=0)
        if highest and np.nanmin(self.shown("length", npsha_m), initial=np.inf) < 3 * highest:
            npshr.traces.append(
                Trace(self.shown("flow", flow_m3s), self.shown("length", npsha_m), numbered_style(3), label)
            )
