"""Charts of the catalog: a pump's published curves, and their dimensionless form."""

from collections.abc import Iterator, Sequence

import numpy as np

from selector.errors import SelectorError
from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import WATER_DENSITY_KGM3
from selector.hydraulics.laws.similarity import Machine
from selector.hydraulics.laws.specific_speed import DISPLACEMENT
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import Performance, Scaling
from selector.hydraulics.pumps.published import Pump
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.reports.blocks.block import Column, Grid, Row
from selector.reports.blocks.catalog import PumpData
from selector.reports.charts.chart import STYLES, Chart, Panel, Trace, dots_style, numbered_style, short
from selector.reports.charts.panels import SAMPLES, Canvas
from selector.text.display import Display
from selector.text.numbers import figure

MOST_CURVES = 16


def _published(data: PumpData, show: Display, speed_rpm: float | None) -> Iterator[tuple[str, Performance, Floats]]:
    """Yield the label, curve and published points of each impeller, largest first, at one speed or at all."""
    ratings = data.ratings
    for index in ratings.speed_rpm.argsort()[::-1]:
        rating = ratings.take(np.array([index]))
        own_rpm = float(rating.speed_rpm[0])
        kind: type[Performance] = Displacement if rating.type[0] == DISPLACEMENT else Rotodynamic
        curves = data.pump.by_speed()[own_rpm] if speed_rpm in (None, own_rpm) else []
        for curve in reversed(curves[len(curves) - int(rating.last[0] - rating.first[0]) - 1 :] if curves else []):
            label = ", ".join(
                ([show.diameter(curve.diameter_m)] if curve.diameter_m else [])
                + ([f"{own_rpm:g} rpm"] if not speed_rpm or not curve.diameter_m else [])
            )
            diameter_m = np.array([curve.diameter_m], float)
            yield label, kind.of(rating, rating.speed_rpm, diameter_m, Scaling()), curve.points


def _title(data: PumpData, rest: str) -> str:
    return f"{short(data.pump.name)}{rest}" + (" (not a product)" if data.pump.generic else "")


def pump_chart(data: PumpData, show: Display, speed_rpm: float | None = None) -> Chart:
    nearest_rpm = data.nearest_speed_rpm(speed_rpm)
    canvas = Canvas(_title(data, f", {nearest_rpm:g} rpm"), show)
    for number, (label, curve, points) in enumerate(_published(data, show, nearest_rpm)):
        canvas.curve(curve, numbered_style(number) | {"linewidth": 1.2}, label, label, read_as=f"{{}}, {label}")
        canvas.add(points[:, 0], list(points.T[1:]), dots_style(number))
    canvas.add(np.nan, [np.nan], dots_style(0), "Published points")
    return canvas.chart


def points_chart(pump: Pump, title: str, faulty: Sequence[Floats], show: Display) -> Chart:
    """Draw the points as they were read, with no curve fitted, and ring those at fault."""
    canvas = Canvas(title, show)
    for number, curve in enumerate(reversed(pump.curves[-MOST_CURVES:])):
        label = show.diameter(curve.diameter_m) if curve.diameter_m else ""
        label += f" {curve.speed_rpm:g} rpm" * (len(pump.by_speed()) > 1)
        for panel, values in enumerate(curve.points.T[1:]):
            given, style = np.isfinite(values), dots_style(number) | {"linestyle": "-", "linewidth": 0.7}
            canvas.add(curve.points[given, 0], [*[None] * panel, values[given]], style, label.strip())
    if faulty:
        flow_m3s, *columns = np.array(faulty).T
        canvas.add(flow_m3s, columns, STYLES["faulty"], "Point at fault")
    for each in canvas.chart.panels:
        each.top, each.bottom = None, 1.3 * min(np.nanmin(trace.y, initial=0) for trace in each.traces)
    return canvas.chart


def dimensionless_curves(data: PumpData, show: Display) -> Iterator[tuple[str, Floats, Floats, Floats]]:
    """Yield each impeller's label, and its flow, head and power coefficients for one stage."""
    pump = data.pump
    if pump.type == "displacement" or not any(curve.diameter_m for curve in pump.curves):
        raise SelectorError(
            f"{pump.model} has no impeller diameter, which the coefficients need; leave --dimensionless out."
        )
    for label, curve, _ in _published(data, show, None):
        line, stages = curve.sample(SAMPLES), pump.stages or 1
        machine = Machine(float(curve.diameter_m[0]), float(curve.speed_rpm[0]), WATER_DENSITY_KGM3)
        flow, head = machine.flow_coefficient(line.flow_m3s), machine.head_coefficient(line.head_m / stages)
        yield label, flow, head, machine.power_coefficient(line.shaft_power_w / stages)


def coefficient_grids(data: PumpData, show: Display) -> Iterator[Grid]:
    columns = [Column("Flow", "Q/(nD³)"), Column("Head", "gH/(n²D²)"), Column("Power", "P/(ρn³D⁵)")]
    for label, *values in dimensionless_curves(data, show):
        yield Grid(label, columns, [Row([figure(value, 4) for value in row]) for row in np.array(values).T[::20]])


def dimensionless_chart(data: PumpData, show: Display) -> Chart:
    head, power = Panel("Head coefficient\ngH / (n²D²)"), Panel("Power coefficient\nP / (ρn³D⁵)")
    for number, (label, flow, *values) in enumerate(dimensionless_curves(data, show)):
        for panel, own in zip((head, power), values):
            panel.traces.append(Trace(flow, own, numbered_style(number) | {"linewidth": 1.2}, label))
    return Chart(_title(data, ", one stage"), "Flow coefficient Q / (nD³), with n in rev/s", [head, power])
