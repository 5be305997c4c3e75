"""Charts of the catalog: a pump's published curves, their dimensionless form, and the families' coverage."""

from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from selector.errors import SelectorError
from selector.hydraulics.basics import WATER_DENSITY_KGM3, Floats
from selector.hydraulics.delivered import Conditions, Delivered
from selector.hydraulics.displacement import Displacement
from selector.hydraulics.ratings import Ratings
from selector.hydraulics.rotodynamic import Rotodynamic
from selector.hydraulics.similarity import Machine
from selector.hydraulics.specific_speed import DISPLACEMENT
from selector.notation import figure
from selector.reports.blocks import Column, Grid, Row
from selector.reports.catalog import Profile
from selector.reports.charts import SAMPLES, Canvas
from selector.reports.drawing import (
    Chart,
    Panel,
    Trace,
    add_legend,
    dots_style,
    new_figure,
    numbered_style,
    short,
    svg_of,
)
from selector.selection.checks import PREFERRED
from selector.units import Display

MOST_NAMED, MOST_OUTLINES = 16, 1500


def _published(profile: Profile, show: Display, speed_rpm: float | None) -> Iterator[tuple[str, Delivered, Floats]]:
    """Yield the label, curve and published points of each impeller, largest first, at one speed or at all."""
    ratings = profile.ratings
    for index in ratings["speed_rpm"].argsort()[::-1]:
        rating = ratings.take(np.array([index]))
        own_rpm = float(rating["speed_rpm"][0])
        kind: type[Delivered] = Displacement if rating["type"][0] == DISPLACEMENT else Rotodynamic
        curves = profile.pump.by_speed()[own_rpm] if speed_rpm in (None, own_rpm) else []
        for curve in reversed(curves[len(curves) - int(rating.last[0] - rating.first[0]) - 1 :] if curves else []):
            label = ", ".join(
                [show.diameter(curve.diameter_m)] * bool(curve.diameter_m)
                + [f"{own_rpm:g} rpm"] * (not speed_rpm or not curve.diameter_m)
            )
            yield (
                label,
                kind.of(rating, rating["speed_rpm"], np.array([curve.diameter_m], float), Conditions()),
                curve.points,
            )


def _title(profile: Profile, rest: str) -> str:
    return f"{short(profile.pump.name)}{rest}" + " (not a product)" * profile.pump.generic


def pump_chart(profile: Profile, show: Display, speed_rpm: float | None = None) -> Chart:
    nearest_rpm = profile.nearest_speed_rpm(speed_rpm)
    canvas = Canvas(_title(profile, f", {nearest_rpm:g} rpm"), show)
    for number, (label, curve, points) in enumerate(_published(profile, show, nearest_rpm)):
        canvas.curve(curve, numbered_style(number) | {"linewidth": 1.2}, label, label)
        canvas.add(points[:, 0], list(points.T[1:]), dots_style(number))
    canvas.add(np.nan, [np.nan], dots_style(0), "Published points")
    return canvas.chart


def dimensionless_curves(profile: Profile, show: Display) -> Iterator[tuple[str, Floats, Floats, Floats]]:
    """Yield each impeller's label, and its flow, head and power coefficients for one stage."""
    pump = profile.pump
    if pump.type == "displacement" or not any(curve.diameter_m for curve in pump.curves):
        raise SelectorError(
            f"{pump.model} has no impeller diameter, which the coefficients need; leave --dimensionless out."
        )
    for label, curve, _ in _published(profile, show, None):
        line, stages = curve.sample(SAMPLES), pump.stages or 1
        machine = Machine(float(curve.diameter_m[0]), float(curve.speed_rpm[0]), WATER_DENSITY_KGM3)
        yield (
            label,
            machine.flow_coefficient(line.flow_m3s),
            machine.head_coefficient(line.head_m / stages),
            machine.power_coefficient(line.shaft_power_w / stages),
        )


def coefficient_grids(profile: Profile, show: Display) -> Iterator[Grid]:
    columns = [Column("Flow", "Q/(nD³)"), Column("Head", "gH/(n²D²)"), Column("Power", "P/(ρn³D⁵)")]
    for label, *values in dimensionless_curves(profile, show):
        yield Grid(label, columns, [Row([figure(value, 4) for value in row]) for row in np.array(values).T[::20]])


def dimensionless_chart(profile: Profile, show: Display) -> Chart:
    head, power = Panel("Head coefficient\ngH / (n²D²)"), Panel("Power coefficient\nP / (ρn³D⁵)")
    for number, (label, flow, *values) in enumerate(dimensionless_curves(profile, show)):
        for panel, own in zip((head, power), values):
            panel.traces.append(Trace(flow, own, numbered_style(number) | {"linewidth": 1.2}, label))
    return Chart(_title(profile, ", one stage"), "Flow coefficient Q / (nD³), with n in rev/s", [head, power])


def _outlines(ratings: Ratings) -> Floats:
    """Return each rating's field as (flow, head) corners: its preferred region, from full to smallest impeller."""
    outlines = np.full((len(ratings), 18, 2), np.nan)
    for kind, chosen in (
        (Rotodynamic, ratings["type"] != DISPLACEMENT),
        (Displacement, ratings["type"] == DISPLACEMENT),
    ):
        some, edges = ratings.take(np.flatnonzero(chosen)), []
        for largest in (True, False) if len(some) else ():
            speed_rpm = some["speed_rpm"] if kind is Rotodynamic else some.speed_limits_rpm()[largest]
            curves = kind.of(some, speed_rpm, some["diameter_m" if largest else "min_diameter_m"], Conditions())
            low, high = curves.first_ray, 0.9 * curves.last_ray
            if isinstance(curves, Rotodynamic):
                low, high = (curves.ray_at_flow(share * curves.water_bep_flow_m3s) for share in PREFERRED)
                low, high = np.fmax(low, curves.first_ray), np.fmin(high, curves.last_ray)
            rays = np.linspace(low, high, 9, axis=1)[:, :: 1 if largest else -1].ravel()
            edges.append(
                np.column_stack(curves.take(np.repeat(np.arange(len(some)), 9)).flow_and_head(rays)).reshape(-1, 9, 2)
            )
        if edges:
            outlines[chosen] = np.concatenate(edges, axis=1)
    return outlines


def coverage_svg(
    ratings: Ratings, names: Mapping[int, str], show: Display, title: str, size_in: tuple[float, float]
) -> bytes:
    """`names` gives each pump's entry in the legend, which is its family or its model."""
    step = len(ratings) // MOST_OUTLINES + 1
    ratings = ratings.take(np.arange(0, len(ratings), step))
    outlines = _outlines(ratings) / [show.unit("flow").factor, show.unit("head").factor]
    outlines = np.maximum(outlines, 0.02 * outlines.max(axis=1, keepdims=True))  # a log axis has no zero
    owners = np.array([names[pump_id] for pump_id in ratings.pump_id.tolist()])
    distinct = sorted(set(owners.tolist()))
    with new_figure(size_in) as figure:
        axis, legend = figure.subplots(), []
        for number, name in enumerate(distinct):
            style = numbered_style(number)
            axis.add_collection(
                PolyCollection(
                    list(outlines[owners == name]),
                    facecolors=(style["color"], 0.07),
                    edgecolors=style["color"],
                    linewidths=0.6,
                    linestyles=[style["linestyle"]],
                )
            )
            legend.append((Line2D([], [], **style), short(name, 34)))
        axis.set(
            xscale="log",
            yscale="log",
            xlabel=f"Flow, {show.unit('flow').symbol}",
            ylabel=f"Head, {show.unit('head').symbol}",
        )
        (left, bottom), (right, top) = np.nanmin(outlines, axis=(0, 1)), np.nanmax(outlines, axis=(0, 1))
        axis.set(xlim=(left / 1.2, right * 1.2), ylim=(bottom / 1.2, top * 1.2))
        for scale in (axis.xaxis, axis.yaxis):
            scale.set_major_locator(
                LogLocator(subs=(1, 2, 5) if size_in[0] > 8 or right < 300 * left else (1,), numticks=30)
            )
            scale.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            scale.set_minor_formatter(NullFormatter())
        axis.grid(True)
        axis.set_axisbelow(True)
        axis.set_title(
            short(title, int(11 * size_in[0]) - 20) + ": preferred regions" + f", one in {step} drawn" * (step > 1),
            loc="left",
            fontweight="bold",
            fontsize=9,
        )
        add_legend(
            figure,
            legend[:MOST_NAMED]
            + [(Line2D([], [], linestyle=""), f"and {len(legend) - MOST_NAMED} more")] * (len(legend) > MOST_NAMED),
        )
        return svg_of(figure)
