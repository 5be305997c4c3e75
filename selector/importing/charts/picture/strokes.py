"""The lines in one panel of a picture, as strokes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage
from scipy.signal import savgol_filter

from selector.hydraulics.arrays import Flags, Floats
from selector.importing.charts.curves.lines import curves_among, lines_in
from selector.importing.charts.picture.following import Follower, Track
from selector.importing.charts.picture.ink import Ink, without_grid
from selector.importing.formats.drawings import Box, Stroke, Word

_THIN = 3.5  # pixels; below this, a width says more of the picture than of the line


def strokes_in(ink: Ink, words: Sequence[Word], box: Box) -> list[Stroke]:
    """Follow the lines that run across; then the steep ones that are left, such as contours and leaders."""
    part = ink.part(box)
    if min(ink.level[part].shape) < 30:
        return []
    own, hidden = without_grid(ink.level[part])
    text = np.zeros(ink.level.shape, bool)
    for word in words:
        text[ink.part(word.box)] = True
    across = [(_smoothed(track), track) for track in Follower(own, hidden, text[part]).tracks() if len(track.x) > 5]
    across = [(points, track) for points, track in across if not _is_of_the_frame(points[:, 1], len(own))]
    found = [_stroke(ink, part, points, track) for points, track in across]
    done = np.zeros_like(own)
    for (points, track), stroke in zip(across, found[:]):
        if len(points) > 0.1 * own.shape[1]:
            found += [
                replace(stroke, points=_on_page(ink, part, mark))
                for mark in _marks(own, hidden, points, np.median(track.widths))
            ]
        if len(points) > 0.03 * own.shape[1]:
            dense = np.linspace(points[:-1], points[1:], 4).reshape(-1, 2).round().astype(int)
            done[dense[:, 1].clip(0, len(done) - 1), dense[:, 0]] = True
    done = ndimage.maximum_filter(done, 7) & own
    steep = Follower((own & ~done).T, (hidden | done).T, text[part].T).tracks()
    return found + [_stroke(ink, part, _smoothed(track)[:, ::-1], track) for track in steep if len(track.x) > 5]


def _is_of_the_frame(rows: Floats, height: int) -> bool:
    return bool(np.ptp(rows) < _THIN and min(rows[0], height - rows[0]) < 0.05 * height)


def stroke_through(ink: Ink, box: Box, x: float, y: float) -> Stroke | None:
    """Return the curve that passes nearest to a point, if one comes near."""
    curves = curves_among(lines_in(strokes_in(ink, [], box), box), box)
    away = {each: float(np.hypot(*(each.points - [x, y]).T).min()) for each in curves}
    return min((each for each in curves if away[each] < 8), key=lambda each: away[each], default=None)


def _smoothed(track: Track) -> Floats:
    """Return a point for each column. A gap is bridged by the bend on either side of it."""
    x, y = np.array(track.x), np.array(track.y)
    at = np.arange(x[0], x[-1] + 1)
    filled = np.interp(at, x, y)
    for gap in np.flatnonzero(np.diff(x) > 16).tolist():
        if 10 < gap < len(x) - 10:
            around, inside = slice(max(gap - 30, 0), gap + 31), (x[gap] < at) & (at < x[gap + 1])
            filled[inside] = np.polyval(np.polyfit(x[around] - x[gap], y[around], 2), at[inside] - x[gap])
    return np.column_stack([at, savgol_filter(filled, min(61, len(at) - 1) | 1, 2)])


def _on_page(ink: Ink, part: tuple[slice, slice], points: Floats) -> Floats:
    return ink.on_page(points + np.array([part[1].start, part[0].start]))


def _stroke(ink: Ink, part: tuple[slice, slice], points: Floats, track: Track) -> Stroke:
    colour = ink.colour_at(points[:, 0] + part[1].start, points[:, 1] + part[0].start)
    return Stroke(_on_page(ink, part, points), max(float(np.median(track.widths)), _THIN) * ink.pixel, colour)


def _marks(own: Flags, hidden: Flags, points: Floats, width: float) -> Iterator[Floats]:
    """Yield a short stroke across the line wherever ink stands out on both sides of it."""
    along = np.gradient(points, axis=0)
    normal = along[:, ::-1] * [-1, 1] / np.hypot(*along.T)[:, np.newaxis]

    def dark(mask: Flags, side: int) -> Flags:
        x, y = (points + side * normal * (width / 2 + 2)).round().astype(int).T
        return np.asarray(ndimage.maximum_filter1d(mask[y.clip(0, len(own) - 1), x.clip(0, own.shape[1] - 1)], 3))

    above, below = dark(own, -1), dark(own, 1)
    crossed = np.flatnonzero((above & (below | dark(hidden, 1))) | (below & dark(hidden, -1)))
    for mark in np.split(crossed, np.flatnonzero(np.diff(crossed) > 2) + 1):
        if 1 < len(mark) < 16:
            middle = mark[len(mark) // 2]
            yield points[middle] + np.outer([-1, 1], normal[middle] * (width / 2 + 7) + [0.1, 0.1])
