"""The four panels of a pump chart: head, efficiency, power and NPSHr against flow."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.pumps.performance import Performance
from selector.reports.charts.drawing import STYLES, Chart, Panel, Trace, numbered_style
from selector.selection.request import Request
from selector.selection.result import RunningPump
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
