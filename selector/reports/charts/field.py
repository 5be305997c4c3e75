"""The field that a pump covers by trim or by speed, and its lines of equal efficiency."""

from collections.abc import Iterator

import numpy as np
from contourpy import LineType, contour_generator

from selector.hydraulics.arrays import Floats
from selector.hydraulics.pumps.performance import Performance, Points

_STEPS = 9  # across the field
_MOST_LINES = 6


def family(curve: Performance, speeds_rpm: Floats, diameters_m: Floats) -> Points:
    """Return a row of samples for the same pump at each speed and diameter."""
    ratings = curve.ratings.take(np.zeros(len(speeds_rpm), np.intp))
    return curve.of(ratings, speeds_rpm, diameters_m, curve.scaling).shapes()


def field(curve: Performance, speeds_rpm: tuple[float, float], diameters_m: tuple[float, float]) -> Points:
    return family(curve, np.linspace(*speeds_rpm, _STEPS), np.linspace(*diameters_m, _STEPS))


def row(points: Points, index: int) -> Points:
    return Points(*(values[index] for values in vars(points).values()))


def iso_efficiency_lines(points: Points) -> Iterator[tuple[int, Floats, Floats]]:
    """Yield the percent, flows and heads of each line, which ends at its highest head. They are closest at the peak."""
    percent = 100 * points.efficiency
    if np.isnan(percent).all():
        return
    best = int(np.nanmax(percent) - 0.3)
    fives = range((best - 4) // 5 * 5, best // 2, -5)
    levels = [best, best - 2, *fives[:2], *fives[3::2]][:_MOST_LINES]
    lines = contour_generator(
        points.flow_m3s, points.head_m, np.ma.masked_invalid(percent), line_type=LineType.Separate
    )
    for level in (each for each in levels if each > 0):
        for line in map(np.asarray, lines.lines(level)):
            flow_m3s, head_m = line[:: 1 if line[-1, 1] > line[0, 1] else -1].T
            yield level, flow_m3s, head_m
