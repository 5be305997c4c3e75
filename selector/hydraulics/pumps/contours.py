"""Iso-efficiency contours, read as an engineer reads them: where each one crosses a head curve."""

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.splines import Splines

# Distances are shares of the chart's width and height.
_TOUCHING = 0.01
_SAME_CROSSING = 0.04
_LONGEST_LINK = 3  # times a contour's median step; a longer link bridges two branches that leave the chart


def efficiency_along(flow_m3s: Floats, head_m: Floats, contours: Floats) -> Floats:
    """Return (flow, efficiency) rows for a head curve, from (flow, head, efficiency) rows in any order.

    Nothing is invented outside the outermost crossings, nor above the highest contour.
    """
    scale = np.array([max(flow_m3s.max(), contours[:, 0].max()), max(head_m.max(), contours[:, 1].max())])
    if not (scale > 0).all():
        return np.empty((0, 2))
    curve = Splines.through(np.zeros(len(flow_m3s), np.intp), flow_m3s / scale[0], head_m / scale[1], 1)
    (start,), (end,) = curve.x_range
    found = []
    for level in np.unique(contours[:, 2]):
        points = np.unique(contours[contours[:, 2] == level, :2], axis=0) / scale
        x = points[:, 0].clip(start, end)
        above = points[:, 1] - curve.take(np.zeros(len(x), np.intp))(x)
        crossings = [
            points[a, 0] + (points[b, 0] - points[a, 0]) * above[a] / (above[a] - above[b])
            for a, b in _links(points)
            if above[a] * above[b] < 0
        ]
        # A contour often ends on the outermost curve without crossing it.
        touching = np.flatnonzero(np.abs(above) <= _TOUCHING)
        crossings += list(points[touching[np.argsort(np.abs(above[touching]))], 0])
        kept: list[float] = []
        for at in crossings:
            if start - _TOUCHING <= at <= end + _TOUCHING and all(abs(at - seen) > _SAME_CROSSING for seen in kept):
                kept.append(at)
        found += [(min(max(at, start), end) * scale[0], level) for at in kept]
    return np.array(found).reshape(-1, 2)


def _links(points: Floats) -> list[tuple[int, int]]:
    """Join unordered points into lines by their shortest spanning tree (Prim's method)."""
    distance = np.hypot(*(points - points[0]).T)
    nearest = np.zeros(len(points), np.intp)
    joined = np.arange(len(points)) == 0
    links = []
    while not joined.all():
        new = int(np.where(joined, np.inf, distance).argmin())
        links.append((distance[new], int(nearest[new]), new))
        joined[new] = True
        to_new = np.hypot(*(points - points[new]).T)
        nearest, distance = np.where(to_new < distance, new, nearest), np.minimum(to_new, distance)
    longest = _LONGEST_LINK * np.median([link[0] for link in links]) if links else 0
    return [(a, b) for length, a, b in links if length <= longest]
