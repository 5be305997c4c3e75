"""The strokes of a panel into whole lines, without its grid, frame and markers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from selector.errors import SelectorError
from selector.hydraulics.arrays import Floats
from selector.importing.charts.tolerances import SAME_COLOUR, SAME_WEIGHT
from selector.importing.formats.drawings import Box, Stroke

_MOST_STROKES = 20_000
_SAME_POINT, _TOUCHING = 0.02, 0.6  # chart units
_LONGEST_GAP = 0.1  # of the panel's width; a label may stand in it


def lines_in(strokes: Sequence[Stroke], box: Box, labels: Sequence[Box] = ()) -> list[Stroke]:
    """Pieces are joined where they touch, then across the gaps of dashes, and then across those for `labels`."""
    strokes = [each for each in strokes if each.box.gap(box) == 0 and not _is_a_marker(each, box)]
    ruled = {each for each in strokes if _is_of_the_grid(each, box)}
    drawn = [each for each in strokes if each not in ruled]
    pieces = [piece for stroke in drawn + _level_stretches(ruled, drawn, box) for piece in _inside(stroke, box)]
    if len(pieces) > _MOST_STROKES:
        raise SelectorError(f"has a chart past the limit of {_MOST_STROKES} strokes; import a picture of it")
    pieces = _joined(pieces, _TOUCHING)
    pieces = _joined(pieces, min(_LONGEST_GAP, 60 / max(len(pieces), 1)) * box.width)
    long = [each for each in pieces if each.length > _LONGEST_GAP * box.width]
    pieces = [each for each in pieces if each not in long] + _joined(long, _LONGEST_GAP * box.width)
    for label in labels:
        ending = [each for each in pieces if _ends_at(each, label)]
        if len(ending) > 1:
            reach = label.width + 2 * label.height
            pieces = [each for each in pieces if each not in ending] + _joined(ending, reach, gap_ratio=4)
    return [
        replace(each, points=each.points[:: 1 if each.points[0, 0] <= each.points[-1, 0] else -1]) for each in pieces
    ]


def _ends_at(line: Stroke, label: Box) -> bool:
    is_long = line.box.width > label.height
    return is_long and line.box.gap(label) < label.height and label.distances(line.points[[0, -1]]).min() < label.height


def _is_closed(stroke: Stroke) -> bool:
    return len(stroke.points) > 3 and math.dist(stroke.points[0], stroke.points[-1]) < _SAME_POINT


def _is_a_marker(stroke: Stroke, box: Box) -> bool:
    return _is_closed(stroke) and stroke.box.width < 0.03 * box.width


def _is_of_the_grid(stroke: Stroke, box: Box) -> bool:
    """It runs only level and upright; and is long, or closed as a box is, or a tick on the frame."""
    if (np.abs(np.diff(stroke.points, axis=0)).min(axis=1) > _SAME_POINT).any():
        return False
    on_frame = np.abs(np.subtract(stroke.box, box)).min() < _TOUCHING
    return on_frame or _is_closed(stroke) or stroke.length > 0.15 * box.width


def _level_stretches(ruled: set[Stroke], drawn: list[Stroke], box: Box) -> list[Stroke]:
    """Return the level lines that are no grid after all, as a curve of their weight goes on from their right end."""
    level = [each for each in ruled if each.box.height < _SAME_POINT and each.box.width < 0.6 * box.width]
    curved = [each for each in drawn if each.box.height > _SAME_POINT and each.box.width > _TOUCHING]
    ends = np.array([each.points[[0, -1]] for each in curved]).reshape(-1, 2)
    found = []
    for line in sorted(level, key=lambda each: each.box):
        touching = np.flatnonzero(np.hypot(*(ends - [line.box.right, line.box.y]).T) < _TOUCHING)
        if any(math.isclose(curved[at // 2].width, line.width, rel_tol=0.05) for at in touching):
            found.append(line)
    return found


def _inside(stroke: Stroke, box: Box) -> Iterator[Stroke]:
    """Yield the parts of a stroke that lie in the box, with a point at least every unit."""
    points = stroke.dense_points(1)
    inside = box.distances(points) < _TOUCHING
    for part in np.split(np.arange(len(points)), np.flatnonzero(np.diff(inside)) + 1):
        if inside[part[0]] and len(part) > 1:
            yield replace(stroke, points=points[part])


def heading(points: Floats) -> Floats:
    """Return the direction in which a stroke leaves through its first point."""
    back = np.hypot(*(points - points[0]).T)
    step = points[0] - points[np.argmax(back >= min(6, back.max()))]
    return np.asarray(step / max(np.hypot(*step), 1e-9))


def _joined(strokes: list[Stroke], reach: float, gap_ratio: float = 1.5) -> list[Stroke]:
    """Join ends that touch with no sharp corner, or point at each other. Stroke n has the ends 2n and 2n + 1.

    A gap may be as long as `reach`, and `gap_ratio` times the shorter stroke.
    """
    if len(strokes) < 2:
        return strokes
    ends = np.array([each.points[at] for each in strokes for at in (0, -1)])
    headings = np.array([heading(each.points[::step]) for each in strokes for step in (1, -1)])
    distance, near = KDTree(ends).query(ends, min(24, len(ends)), distance_upper_bound=reach)
    a, rank = np.nonzero(np.isfinite(distance))
    b, gap = near[a, rank], distance[a, rank]
    chord = (ends[b] - ends[a]) / np.maximum(gap, 1e-9)[:, np.newaxis]
    turn, off_a, off_b = (
        np.degrees(np.arccos((u * v).sum(axis=1).clip(-1, 1)))
        for u, v in ((headings[a], -headings[b]), (headings[a], chord), (headings[b], -chord))
    )
    aside = gap * np.sin(np.radians(np.minimum(np.maximum(off_a, off_b), 90)))
    in_line = (
        (turn < 25)
        & ((np.maximum(off_a, off_b) < 13) | (aside < np.where(gap < 6, 2, 2 * _TOUCHING)))
        & (gap * np.abs(np.radians(off_a - off_b)) < 5)
    )
    possible = np.flatnonzero((a // 2 < b // 2) & np.where(gap <= _TOUCHING, turn < 60, in_line))
    lengths = [each.length for each in strokes]
    partner: dict[int, int] = {}
    for pair in possible[np.argsort((turn + off_a * (gap > _TOUCHING) + gap)[possible])].tolist():
        i, j = int(a[pair]), int(b[pair])
        this, that = strokes[i // 2], strokes[j // 2]
        alike = max(this.width, that.width) <= SAME_WEIGHT * min(this.width, that.width)
        short = gap[pair] < gap_ratio * min(lengths[i // 2], lengths[j // 2])
        # A curve may go on in another weight, as below its minimum flow. A leader is straight.
        goes_on = gap[pair] <= _TOUCHING and turn[pair] < 10 and min(this.bow, that.bow) > 0.002
        speck = (
            min(lengths[i // 2], lengths[j // 2]) < 10
            and max(lengths[i // 2], lengths[j // 2]) > 40
            and turn[pair] > 12
        )
        fits = goes_on or (alike and not speck and (short or gap[pair] <= _TOUCHING))
        if fits and this.colour_gap(that) < SAME_COLOUR and i not in partner and j not in partner:
            partner[i], partner[j] = j, i
    return list(_chains(strokes, lengths, partner))


def _chains(strokes: list[Stroke], lengths: list[float], partner: dict[int, int]) -> Iterator[Stroke]:
    done: set[int] = set()
    for first in sorted(range(2 * len(strokes)), key=lambda end: end in partner):  # a ring is opened anywhere
        chain, end = [], first
        while end >= 0 and end // 2 not in done:
            done.add(end // 2)
            chain.append(end)
            end = partner.get(end ^ 1, -1)
        if chain:
            points = np.vstack([strokes[end // 2].points[:: -1 if end % 2 else 1] for end in chain])
            yield replace(strokes[max(chain, key=lambda end: lengths[end // 2]) // 2], points=points)


def curves_among(lines: Sequence[Stroke], box: Box, *, traced: bool = False) -> list[Stroke]:
    """Return the long lines that run to the right all the way. A curve drawn twice, in part or whole, is one."""
    found: list[Stroke] = []
    for line in sorted(lines, key=lambda line: -np.ptp(line.points[:, 0]))[:1000]:
        x, y = line.points.T
        if (np.maximum.accumulate(x) - x).max() > 3 or np.ptp(x) < 0.02 * box.width:
            continue
        line = replace(line, points=line.points[np.diff(np.maximum.accumulate(x), prepend=-np.inf) > 1e-6])
        for at, other in enumerate(found):
            apart = np.abs(other.y_at(line.points[:, 0]) - line.points[:, 1])
            if _is_the_same(line, other, apart, traced=traced):
                leader = line.bow < 0.002 and line.width < 0.8 * other.width
                points = np.vstack([other.points, line.points[np.isnan(apart) & (not leader)]])
                found[at] = replace(other, points=points[points[:, 0].argsort()])
                break
        else:
            found += [line] if np.ptp(x) > 0.08 * box.width and np.ptp(y) > 0.005 * box.height else []
    return found


def _is_the_same(line: Stroke, other: Stroke, apart: Floats, *, traced: bool) -> bool:
    """In a picture, the fringe of a line has other colours, and a second tracing of it may stray for a while."""
    both = apart[np.isfinite(apart)]
    within_its_width = max(_TOUCHING, 0.6 * other.width)
    if not len(both):
        return False
    if traced:
        return bool(np.percentile(both, 70) < within_its_width and both.max() < 5 * within_its_width)
    return line.colour_gap(other) < SAME_COLOUR and both.max() < (
        within_its_width if len(both) == len(apart) else _TOUCHING
    )


def crosses(this: Stroke, that: Stroke) -> bool:
    apart = that.y_at(this.points[:, 0]) - this.points[:, 1]
    return bool(np.nanmax(apart, initial=0) > 1.5 and np.nanmin(apart, initial=0) < -1.5)


def without_leader(line: Stroke) -> Stroke:
    """A smooth curve that turns a corner just before its end has run on into the leader of its label."""
    x = np.arange(line.points[0, 0], line.points[-1, 0], 2.0)
    turns = np.abs(np.degrees(np.diff(np.arctan2(np.diff(line.y_at(x)), 2))))
    tail = int(0.88 * len(turns))
    if len(turns) < 30 or turns[tail:].max() < max(2.5, 6 * turns[: tail - 1].max()):
        return line
    return replace(line, points=line.points[line.points[:, 0] <= x[tail + 1 + turns[tail:].argmax()]])
