"""How much darker each pixel is than the paper around it, and which of that is a grid."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from PIL.Image import Image
from scipy import ndimage

from selector.hydraulics.arrays import Flags, Floats, Ints
from selector.importing.formats.drawings import PAGE, Box, Colour, Stroke

DARK, FAINT = 0.3, 0.12
_WIDEST = 21  # pixels; anything wider is background
_DARK_PAPER = 110  # of 255; on darker paper the lines are light ones


def skew_of(picture: Image) -> float:
    """Return the degrees to turn it by, at which its rows and columns are sharpest."""
    y, x = np.nonzero(Ink.of(picture).level > DARK)
    x, y = x[:: len(x) // 100_000 + 1], y[:: len(y) // 100_000 + 1]

    def sharpness(degrees: float) -> float:
        slope, shift = np.tan(np.radians(degrees)), max(picture.size)
        return sum(
            float((np.bincount((a + shift).round().astype(int)).astype(float) ** 2).sum())
            for a in (y - slope * x, x + slope * y)
        )

    best = 0.0
    for step in (0.1, 0.01):
        best = max((best + step * count for count in sorted(range(-25, 26), key=abs)), key=sharpness)
    return round(best, 2) if abs(best) > 0.035 else 0


@dataclass(frozen=True)
class Ink:
    level: Floats  # from 0 to 1
    lack: Floats  # of red, green and blue, against the paper, up to 255
    pixel: float  # in page units
    corner: tuple[float, float]  # where its top left is on the page

    @classmethod
    def of(cls, picture: Image, part: Box | None = None) -> Self:
        """The picture shows a whole page, or this part of one."""
        colours = np.asarray(picture)
        if np.median(colours[::8, ::8].max(axis=2)) < _DARK_PAPER:
            colours = 255 - colours
        lack = ndimage.grey_closing(colours, (_WIDEST, _WIDEST, 1)) - colours
        level = np.maximum.reduce(lack.transpose(2, 0, 1)) / np.float32(255)
        if part is None:
            return cls(level, lack, PAGE / max(picture.size), (0, 0))
        return cls(level, lack, part.width / picture.width, (part.left, part.top))

    def on_page(self, pixels: Floats) -> Floats:
        return np.asarray((pixels + 0.5) * self.pixel + self.corner)

    def colour_at(self, x: Floats, y: Floats) -> Colour:
        """A thin line is paler than its ink, so all colours are taken at full strength."""
        rows, columns = (
            y.round().astype(int).clip(0, len(self.level) - 1),
            x.round().astype(int).clip(0, self.level.shape[1] - 1),
        )
        lack = np.median(self.lack[rows, columns], axis=0) / 255
        return tuple((1 - lack / max(lack.max(), 0.1)).tolist())

    def rules(self) -> list[Stroke]:
        """Return the level and upright lines, down to the length of a tick."""
        found = []
        for level in (True, False):
            ink = self.level if level else self.level.T
            runs = ndimage.grey_opening(ink, (1, 9))
            pieces, _ = ndimage.label(runs > FAINT)
            for number, (rows, columns) in enumerate(ndimage.find_objects(pieces)[:20_000], 1):
                own = runs[rows, columns] * (pieces[rows, columns] == number)
                weights = own.sum(axis=1)
                for part in _peaks(weights):
                    along = np.flatnonzero(own[part].max(axis=0)) + columns.start
                    at = float(np.average(part, weights=weights[part])) + rows.start
                    points = np.array([[along[0], at], [along[-1], at]])[:, :: 1 if level else -1]
                    colour = self.colour_at(*np.linspace(points[0], points[1], 9).T)
                    found.append(Stroke(self.on_page(points), len(part) * self.pixel, colour))
        return found

    def part(self, box: Box) -> tuple[slice, slice]:
        left, top, right, bottom = (max(round((side - at) / self.pixel), 0) for side, at in zip(box, 2 * self.corner))
        return slice(top, bottom), slice(left, right)


def _peaks(weights: Floats) -> list[Ints]:
    """Lines that a curve has joined into one piece are still the heavy rows of it."""
    heavy = np.flatnonzero(weights > 0.5 * weights.max())
    return [part for part in np.split(heavy, np.flatnonzero(np.diff(heavy) > 1) + 1) if len(part) < 12]


def without_grid(ink: Floats) -> tuple[Flags, Flags]:
    """Return the pixels that are darker than the grid, and those where the grid is too dark to tell.

    A grid line is as dark over most of its length, or if it is dotted, in places all along it.
    """
    solid = np.maximum(np.percentile(ink, 30, axis=1)[:, np.newaxis], np.percentile(ink, 30, axis=0))
    rest = np.where(ndimage.maximum_filter(solid, 3) > FAINT, 0, ink)

    def dotted(level: Floats) -> Floats:
        parts = [np.percentile(part, 85, axis=1) for part in np.array_split(level, 12, axis=1)]
        return np.asarray(np.percentile(parts, 20, axis=0))

    grid = np.maximum(solid, np.maximum(dotted(rest)[:, np.newaxis], dotted(rest.T)))
    grid = ndimage.maximum_filter(grid, 3)
    own = (ink > DARK) & (ink > 1.15 * grid + 0.12)
    return own, (ink > DARK) & ~own & (grid > 0.45)
