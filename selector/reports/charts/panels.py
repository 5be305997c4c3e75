"""The four panels of a pump chart: head, efficiency, power and NPSHr against flow."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.pumps.performance import Performance, Points
from selector.reports.charts.chart import ACCENT, INK, STYLES, Chart, Panel, Shade, Trace
from selector.selection.request import Request
from selector.selection.result import Condition, RunningPump
from selector.text.display import Display

SAMPLES = 101
NAMES = ("Head", "Efficiency", "Shaft power", "NPSHr")
QUANTITIES = ("head", "ratio", "power", "length")


class Canvas:
    """Fills the four panels from values in SI."""

    def __init__(self, title: str, show: Display) -> None:
        self.show = show
        panels = [Panel(f"{name}\n{show.unit(quantity).symbol}") for name, quantity in zip(NAMES, QUANTITIES)]
        self.head, self.efficiency, self.power, self.npsh = panels
        self.efficiency.top = 100
        self.chart = Chart(title, f"Flow, {show.unit('flow').symbol}", panels)

    def shown(self, quantity: str, values: Any) -> Floats:
        return np.asarray(np.array(values, float, ndmin=1) / self.show.unit(quantity).factor)

    def add(
        self,
        flow_m3s: Any,
        values: Sequence[Any],
        style: dict[str, Any],
        label: str = "",
        tag: str = "",
        read_as: str = "",
    ) -> None:
        """`values` are for the panels from the top, and then the input power; None leaves one out.

        In `read_as`, {} stands for the panel's name.
        """
        flow = self.shown("flow", flow_m3s)
        if len(values) > 4 and np.isfinite(input_power := self.shown("power", values[4])).any():
            self._add_input(Trace(flow, input_power, style, read_as=read_as.replace("{}", "Input power")), values[2])
        for panel, name, quantity, own in zip(self.chart.panels, NAMES, QUANTITIES, values):
            if own is not None:
                words = label, tag * (panel is self.head), read_as.replace("{}", name)
                panel.traces.append(Trace(flow, self.shown(quantity, own), style, *words))

    def _add_input(self, trace: Trace, shaft_w: Any) -> None:
        if trace.style.get("linestyle") != "":
            trace = replace(trace, style=trace.style | STYLES["input"], label="Input power")
            if np.isnan(self.shown("power", shaft_w)).all():
                self.efficiency.label = self.efficiency.label.replace("Efficiency", "Wire to water")
        self.power.label = self.power.label.replace("Shaft power", "Power")
        self.power.traces.append(trace)

    def curve(
        self,
        curve: Performance | Points,
        style: dict[str, Any],
        label: str = "",
        tag: str = "",
        group: tuple[int, int] = (1, 1),
        panels: int = 5,
        read_as: str = "",
    ) -> None:
        line, (parallel, series) = curve if isinstance(curve, Points) else curve.sample(SAMPLES), group
        shaft_w, input_w = line.shaft_power_w * parallel * series, line.input_power_w * parallel * series
        values = line.head_m * series, line.efficiency, shaft_w, line.npshr_m, input_w
        self.add(line.flow_m3s * parallel, values[:panels], style, label, tag, read_as)

    def error_band(self, pump: RunningPump, group: tuple[int, int]) -> None:
        shape, (parallel, series), band = pump.shape, group, pump.uncertainty.efficiency
        share = band / pump.efficiency if band and pump.efficiency else np.nan
        for panel, quantity, middle, half_width in (
            (self.head, "head", shape.head_m * series, pump.head_band_m * series),
            (self.efficiency, "ratio", shape.efficiency, share * shape.efficiency),
        ):
            if (known := np.isfinite(middle + half_width)).any():
                low, high = self.shown(quantity, [np.maximum(middle - half_width, 0), middle + half_width])[:, known]
                flow = self.shown("flow", shape.flow_m3s[known] * parallel)
                panel.shades.append(Shade(flow, low, high, "Error band, 9 in 10", INK, 0.2))

    def point(self, pump: RunningPump | Condition, style: dict[str, Any], label: str = "") -> None:
        values = pump.head_m, pump.efficiency, pump.shaft_power_w, pump.npshr_m, pump.input_power_w
        self.add(pump.flow_m3s, values, style, label)

    def duty(self, request: Request, group: tuple[int, int]) -> None:
        for each in (request, *request.others):
            if each.sets_flow:
                self.add(each.flow_m3s, [each.duty_of_each(*group).head_m * group[1]], STYLES["duty"], "Required")

    def system(self, request: Request, group: tuple[int, int], *, zoom: bool = False) -> None:
        """Call it after the pumps' curves: it sets the axes by those, which the system's would dwarf."""
        conditions, head = (request, *request.others), self.head
        duties = [each for each in conditions if each.sets_flow]
        flows = np.concatenate(
            [self.shown("flow", [each.flow_m3s for each in duties]), *(trace.x for trace in head.traces)]
        )
        heads = self.shown(
            "head", [*(each.head_m for each in duties), *(each.system.static_head_m for each in conditions)]
        )
        left, right = np.nanmin(flows), np.nanmax(flows)
        margin = max(0.2 * (right - left), 0.02 * right)
        self.chart.x_range = (max(left - margin, 0), right + margin) if zoom else (0, 1.13 * right)
        head.top = 1.14 * np.fmax.reduce(heads, initial=head.highest)
        flow_m3s = np.linspace(*self.chart.x_range, SAMPLES) * self.show.unit("flow").factor
        heads_m = np.array([each.system.shared_by(*group).group_head_m(flow_m3s) for each in conditions])
        self.add(flow_m3s, [heads_m[0]], STYLES["system"], "System", read_as="System")
        if np.ptp(heads_m, axis=0).any():
            low, high = self.shown("head", [heads_m.min(axis=0), heads_m.max(axis=0)])
            head.shades.append(Shade(self.shown("flow", flow_m3s), low, high, "Band of system curves", ACCENT, 0.12))
            for other_m in heads_m[1:]:
                self.add(flow_m3s, [other_m], STYLES["system"] | {"linewidth": 0.6})
        npsha_m = np.fmin.reduce([each.npsha_m(flow_m3s, flow_m3s / group[0]) for each in conditions])
        self._npsha(flow_m3s, self.shown("length", npsha_m), "Lowest NPSHa" if request.others else "NPSHa")

    def _npsha(self, flow_m3s: Floats, npsha: Floats, name: str) -> None:
        """One that would flatten the NPSHr is named at the top of its panel."""
        if not (highest := self.npsh.highest) or np.isnan(npsha).all():
            return
        self.npsh.label, flow = self.npsh.label.replace("NPSHr", "NPSH"), self.shown("flow", flow_m3s)
        self.npsh.top = 1.25 * max(highest, npsha.max() if npsha.min() < 4 * highest else 1.2 * highest)
        self.npsh.traces.append(Trace(flow, npsha, STYLES["available"], tag=name, read_as=name))
        if npsha.min() > self.npsh.top:
            above = f"{name} above {np.floor(npsha.min()):g} {self.show.unit('length').symbol}"
            self.npsh.traces.append(Trace(flow[-1:], np.array([self.npsh.top]), STYLES["available"], tag=above))
