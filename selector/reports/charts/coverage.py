"""The flows and heads that pumps cover, on log axes."""

from collections.abc import Mapping

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from selector.hydraulics.arrays import Floats
from selector.hydraulics.laws.specific_speed import DISPLACEMENT
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import Scaling
from selector.hydraulics.pumps.ratings import Ratings
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.reports.charts.chart import numbered_style, short
from selector.reports.charts.drawing import add_legend, new_figure, svg_of
from selector.selection.rules.flow_range import PREFERRED
from selector.text.display import Display

MOST_NAMED, MOST_LABELLED = 16, 60


def _outlines(ratings: Ratings) -> Floats:
    """Return each rating's field as (flow, head) corners: its preferred region, from full to smallest impeller."""
    outlines = np.full((len(ratings), 18, 2), np.nan)
    for kind, chosen in (
        (Rotodynamic, ratings.type != DISPLACEMENT),
        (Displacement, ratings.type == DISPLACEMENT),
    ):
        some, edges = ratings.take(np.flatnonzero(chosen)), []
        for largest in (True, False) if len(some) else ():
            speed_rpm = some.speed_rpm if kind is Rotodynamic else some.speed_limits_rpm()[largest]
            curves = kind.of(some, speed_rpm, some.diameter_m if largest else some.min_diameter_m, Scaling())
            low, high = curves.first_ray, 0.9 * curves.last_ray
            if isinstance(curves, Rotodynamic):
                low, high = (curves.ray_at_flow(fraction * curves.water_bep_flow_m3s) for fraction in PREFERRED)
                low, high = np.fmax(low, curves.first_ray), np.fmin(high, curves.last_ray)
            rays = np.linspace(low, high, 9, axis=1)[:, :: 1 if largest else -1].ravel()
            edges.append(
                np.column_stack(curves.take(np.repeat(np.arange(len(some)), 9)).flow_and_head(rays)).reshape(-1, 9, 2)
            )
        if edges:
            outlines[chosen] = np.concatenate(edges, axis=1)
    return outlines


def _hull(points: Floats) -> Floats:
    """Return the outline that a string around the points would take on log axes."""
    logs = np.unique(np.log(points).round(2), axis=0).tolist()
    corners: list[list[float]] = []
    for ordered in (logs, logs[::-1]):
        half: list[list[float]] = []
        for x, y in ordered:
            while len(half) > 1 and (half[-1][0] - half[-2][0]) * (y - half[-2][1]) <= (half[-1][1] - half[-2][1]) * (
                x - half[-2][0]
            ):
                half.pop()
            half.append([x, y])
        corners += half
    return np.exp(corners)


def _at_commonest_speed(ratings: Ratings) -> Ratings:
    """Keep one rating of each pump: the one nearest to the speed that most of them are published at."""
    speeds_rpm, counts = np.unique(ratings.speed_rpm, return_counts=True)
    usual_rpm = speeds_rpm[counts.argmax()]
    return ratings.take(np.flatnonzero(ratings.nearest_to(usual_rpm)))


def coverage_svg(
    ratings: Ratings, names: Mapping[int, str], family: str | None, show: Display, size_in: tuple[float, float]
) -> bytes:
    """Draw each model of one `family`, or else an outline for each family. `names` says which a pump belongs to."""
    ratings = _at_commonest_speed(ratings) if family else ratings
    fields = _outlines(ratings) / [show.unit("flow").factor, show.unit("head").factor]
    fields = np.maximum(fields, np.maximum(0.1 * fields.max(axis=1, keepdims=True), 1e-9))  # a log axis has no zero
    owners = np.array([names[pump_id] for pump_id in ratings.pump_id.tolist()])
    distinct = sorted(set(owners.tolist()))
    with new_figure(size_in) as figure:
        axis, legend = figure.subplots(), []
        for number, name in enumerate(distinct[:2000]):
            own, style = fields[owners == name], numbered_style(number)
            outline = own[0] if family else _hull(own.reshape(-1, 2))
            edge = (
                {"linestyle": "-", "linewidth": 0.7} if family else {"linestyle": style["linestyle"], "linewidth": 1.2}
            )
            (shape,) = axis.fill(*outline.T, facecolor=(style["color"], 0.08), edgecolor=style["color"], **edge)
            if family and MOST_NAMED < len(distinct) <= MOST_LABELLED and size_in[0] > 5:
                x, y = np.exp(np.log(outline).mean(axis=0))
                size = 3 + 0.35 * size_in[0]
                axis.text(x, y, short(name, 12), color=style["color"], fontsize=size, ha="center", va="center")
            elif not family or len(distinct) <= MOST_NAMED:
                shape.set_linestyle(style["linestyle"])
                legend.append((shape, short(name, 34)))
        axis.set(xscale="log", xlabel=f"Flow, {show.unit('flow').symbol}")
        axis.set(yscale="log", ylabel=f"Head, {show.unit('head').symbol}")
        (left, bottom), (right, top) = fields.min(axis=(0, 1)), fields.max(axis=(0, 1))
        axis.set(xlim=(left / 1.2, right * 1.2), ylim=(bottom / 1.2, top * 1.2))
        for scale, span in ((axis.xaxis, right / left), (axis.yaxis, top / bottom)):
            ticks = (1,) if span > 10 ** (size_in[0] / 2) else (1, 2, 5) if span > 5 else range(1, 10)
            scale.set_major_locator(LogLocator(subs=ticks, numticks=30))
            scale.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            scale.set_minor_formatter(NullFormatter())
        axis.grid(True)
        axis.set_axisbelow(True)
        speeds = " to ".join(f"{rpm:g}" for rpm in sorted({ratings.speed_rpm.min(), ratings.speed_rpm.max()}))
        title = f"{short(family, 40)}\nPreferred regions" if family else "Families\nOutlines of their preferred regions"
        axis.set_title(f"{title}, {speeds} rpm", loc="left", fontsize=min(9, 1.9 * size_in[0]))
        more = (
            [(Line2D([], [], linestyle=""), f"and {len(legend) - MOST_NAMED} more")] if len(legend) > MOST_NAMED else []
        )
        add_legend(figure, [*legend[:MOST_NAMED], *more])
        return svg_of(figure)
