"""Mending the lines that were traced in a picture, where they cross, run as one, or stop short."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from selector.importing.charts.curves.lines import crosses, heading
from selector.importing.formats.drawings import Stroke

_BRANCH = 15  # chart units, over which a branch is compared with its trunk
_AROUND_MEETING = 110  # chart units on either side, over which two pairings are compared


def untangled(lines: list[Stroke]) -> list[Stroke]:
    """Where two curves meet at a fine angle, the tracing may have changed over. The smoother pairing is right."""
    lines = list(lines)
    for first, second in combinations(range(len(lines)), 2):
        this, that = lines[first], lines[second]
        if (x := _meeting(this, that)) is not None:
            swapped = _spliced(this, that, x), _spliced(that, this, x)
            favour = 0.5 if crosses(this, that) else 1.5  # curves that touch nearly always cross
            if sum(_kink(each, x) for each in swapped) < favour * (_kink(this, x) + _kink(that, x)):
                lines[first], lines[second] = swapped
    return lines


def _meeting(this: Stroke, that: Stroke) -> float | None:
    """Return the middle of the one stretch on which two lines touch, if both go on clear of it on either side."""
    x, y = this.points.T
    apart = np.abs(that.y_at(x) - y)
    touching = x[apart < 1.5 * this.width]
    clear = x[apart > 3 * this.width]
    if not len(touching) or not len(clear) or np.ptp(touching) > 1.5 * _AROUND_MEETING:
        return None
    return float(touching.mean()) if clear[0] < touching[0] and touching[-1] < clear[-1] else None


def _spliced(left: Stroke, right: Stroke, x: float) -> Stroke:
    return replace(left, points=np.vstack([left.points[left.points[:, 0] < x], right.points[right.points[:, 0] >= x]]))


def _kink(line: Stroke, x: float) -> float:
    """Return how far a line strays from a parabola around that place."""
    across, down = line.points[np.abs(line.points[:, 0] - x) < _AROUND_MEETING].T
    parabola = np.polyfit(across - x, down, 2)
    return float(np.std(np.polyval(parabola, across - x) - down))


def with_shared_parts(lines: list[Stroke]) -> list[Stroke]:
    """Where two curves run as one, only one is traced. The other branches off it, and gets that part too."""
    whole = []
    for line in lines:
        points = line.points
        for trunk in (each for each in lines if each is not line):
            x = trunk.points[:, 0]
            if _branches_off(line, trunk, 0) and x[0] < points[0, 0]:
                points = np.vstack([trunk.points[x < points[0, 0]], points])
            if _branches_off(line, trunk, -1) and x[-1] > points[-1, 0]:
                points = np.vstack([points, trunk.points[x > points[-1, 0]]])
        whole.append(replace(line, points=points))
    return whole


def _branches_off(line: Stroke, trunk: Stroke, end: int) -> bool:
    """It ends on the other line, at a fine angle."""
    x = line.points[end, 0] + np.array([0, _BRANCH if end == 0 else -_BRANCH])
    at_end, further_in = np.abs(line.y_at(x) - trunk.y_at(x))
    goes_on = trunk.box.left + _BRANCH < x[0] < trunk.box.right - _BRANCH
    return bool(goes_on and at_end < 1.5 * trunk.width and further_in - at_end < 0.3 * _BRANCH)


def lengthened(line: Stroke, by: float) -> Stroke:
    """Return a line that goes straight on at both ends, unless it is as short as a mark."""
    if line.length < 5 * by:
        return line
    first, last = (points[0] + by * heading(points) for points in (line.points, line.points[::-1]))
    return replace(line, points=np.vstack([first, line.points, last]))
