"""What a reader sees of a PDF's page: not what is clipped, painted over, or on a layer that is off.

Clips and opaque boxes are known from the file. For all else, the page is drawn, and searched for each thing's ink.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from PIL.Image import Image

from selector.hydraulics.arrays import Flags, Floats
from selector.importing.formats.drawings import PAGE, Box, Stroke, Word
from selector.importing.formats.pdf_paths import Painting, Place

_CONTRAST = 14  # of 255; the palest line that a reader would follow
_SEEN_SOLID, _SEEN_DASHED = 0.4, 0.15  # of a line's length; a hidden line still crosses the ink of others
_SHORT = 0.02 * PAGE  # a shorter stroke may lie wholly on another


class Sight:
    def __init__(self, painting: Painting, picture: Image) -> None:
        self.colours = np.asarray(picture)
        self.pixel = PAGE / max(picture.size)
        self.covers = np.array([[*box, order] for box, order in painting.covers]).reshape(-1, 5)

    def shows(self, word: Word, place: Place) -> bool:
        middle = np.array([[word.box.x, word.box.y]])
        if place.clip.is_empty or not self._in_view(middle, place)[0]:
            return False
        left, top, right, bottom = (max(round(side / self.pixel), 0) for side in word.box)
        part = self.colours[top : bottom + 1, left : right + 1].reshape(-1, 3)
        return bool(len(part) and np.ptp(part, axis=0).max() > _CONTRAST)

    def parts_of(self, stroke: Stroke, place: Place) -> Iterator[Stroke]:
        """Yield the stroke from its first visible point to its last. A label may stand over its middle."""
        box = stroke.box
        over = self._covers_after(place, box)
        if len(over) or box.within(place.clip.grown(stroke.width)) != box:
            points = stroke.dense_points(0.5)
            seen = np.flatnonzero(self._in_view(points, replace(place, clip=place.clip.grown(stroke.width / 2))))
            if len(seen) < 2:
                return
            if seen[0] > 0 or seen[-1] < len(points) - 1:
                straight = len(stroke.points) == 2
                stroke = replace(stroke, points=points[seen[[0, -1]]] if straight else points[seen[0] : seen[-1] + 1])
        is_rule = min(box.width, box.height) < 0.5
        if is_rule or max(box.width, box.height) < _SHORT or self._has_ink(stroke):
            yield stroke

    def _covers_after(self, place: Place, box: Box) -> Floats:
        left, top, right, bottom, order = self.covers.T
        meets = (left < box.right) & (right > box.left) & (top < box.bottom) & (bottom > box.top)
        return np.asarray(self.covers[meets & (order > place.order), :4])

    def _in_view(self, points: Floats, place: Place) -> Flags:
        covers = self._covers_after(place, Box.of(points))[:, np.newaxis]
        covered = ((points > covers[..., :2]) & (points < covers[..., 2:])).all(axis=2).any(axis=0)
        return np.asarray((place.clip.distances(points) == 0) & ~covered)

    def _has_ink(self, stroke: Stroke) -> bool:
        """Along a line that shows, the colour differs from that on either side of it."""
        points = stroke.dense_points(2) / self.pixel
        along = np.gradient(points, axis=0)
        across = along[:, ::-1] * [-1, 1] / np.hypot(*along.T).clip(1e-9)[:, np.newaxis]
        flank = stroke.width / self.pixel / 2 + 2
        middle, left, right = (self._colour_at(points + side * flank * across) for side in (0, -1, 1))
        differs = np.minimum(np.abs(middle - left).max(axis=1), np.abs(middle - right).max(axis=1)) > _CONTRAST
        return bool(differs.mean() > (_SEEN_DASHED if stroke.dashes else _SEEN_SOLID))

    def _colour_at(self, pixels: Floats) -> Floats:
        height, width, _ = self.colours.shape
        x, y = pixels.astype(int).T
        return np.asarray(self.colours[y.clip(0, height - 1), x.clip(0, width - 1)], float)
