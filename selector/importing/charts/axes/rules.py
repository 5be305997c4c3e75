"""The level and upright lines of a page: its axes, ticks, grids and boxes."""

from collections.abc import Sequence

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.importing.formats.drawings import Stroke

_STRAIGHT = 0.004  # the slope up to which a line counts as level or upright
_SAME_PLACE = 0.15  # page units
_BREAK = 1.0  # page units; pieces that are no further apart are one rule


def rules_of(strokes: Sequence[Stroke], *, level: bool) -> Floats:
    """Return the lines that are level, or else upright, as rows of position, start and end."""
    few = [each.points for each in strokes if len(each.points) < 40]
    pieces = np.vstack([np.empty((0, 4)), *(np.hstack([points[:-1], points[1:]]) for points in few)])
    x, y = pieces[:, 0::2], pieces[:, 1::2]
    along, across = (x, y) if level else (y, x)
    lengths = np.ptp(along, axis=1)
    straight = (np.ptp(across, axis=1) < _STRAIGHT * lengths + 0.02) & (lengths > 0.3)
    return _joined(np.column_stack([across.mean(axis=1), np.sort(along, axis=1)])[straight])


def _joined(pieces: Floats) -> Floats:
    """An axis may be drawn from tick to tick, and a grid cell by cell."""
    pieces = pieces[pieces[:, 0].argsort()]
    rules: list[list[float]] = []
    for line in np.split(pieces, np.flatnonzero(np.diff(pieces[:, 0]) > _SAME_PLACE) + 1):
        reached = -np.inf
        for position, start, end in line[line[:, 1].argsort()].tolist():
            if start > reached + _BREAK:
                rules.append([position, start, end])
            reached = rules[-1][2] = max(reached, end)
    return np.array(rules).reshape(-1, 3)
