"""A page as words and strokes. Its longer side is `PAGE` units long, and y runs downwards."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.text.units import find_unit

PAGE = 1000
Colour = tuple[float, ...]  # red, green and blue, from 0 to 1


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        left, top, right, bottom = zip(*boxes)
        return cls(min(left), min(top), max(right), max(bottom))

    @classmethod
    def of(cls, points: Floats) -> "Box":
        return cls(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def is_empty(self) -> bool:
        return self.right < self.left or self.bottom < self.top

    def within(self, other: "Box") -> "Box":
        """Return the part that the two share, which may be empty."""
        return Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))

    def holds(self, other: "Box") -> bool:
        """Say whether the middle of another lies in it."""
        return self.left <= other.x <= self.right and self.top <= other.y <= self.bottom

    def zoomed(self, zoom: float) -> "Box":
        return Box(*(side * zoom for side in self))

    def moved(self, across: float, down: float) -> "Box":
        return Box(self.left + across, self.top + down, self.right + across, self.bottom + down)

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def gap(self, other: "Box") -> float:
        across = max(self.left - other.right, other.left - self.right, 0)
        return math.hypot(across, max(self.top - other.bottom, other.top - self.bottom, 0))

    def distances(self, points: Floats) -> Floats:
        """Return how far each point lies outside."""
        return np.asarray(np.hypot(*(points - points.clip(self[:2], self[2:])).T))


@dataclass(frozen=True, eq=False)
class Word:
    text: str
    box: Box
    size: float  # of its font
    turned: bool = False  # it reads upwards or downwards
    slant: float = 0  # how far it falls for each step to the right, if it runs along a curve
    parts: tuple["Word", ...] = ()  # of a phrase

    def zoomed(self, zoom: float) -> "Word":
        return replace(self, box=self.box.zoomed(zoom), size=self.size * zoom)


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Floats  # rows of x and y
    width: float
    colour: Colour
    dashes: tuple[float, ...] = ()

    @cached_property
    def box(self) -> Box:
        return Box.of(self.points)

    @cached_property
    def length(self) -> float:
        return float(np.hypot(*np.diff(self.points, axis=0).T).sum())

    @cached_property
    def bow(self) -> float:
        """How far it strays from the straight line between its ends."""
        (dx, dy), (x, y) = self.points[-1] - self.points[0], (self.points - self.points[0]).T
        return float(np.abs(dx * y - dy * x).max() / chord if (chord := np.hypot(dx, dy)) else np.hypot(x, y).max())

    def zoomed(self, zoom: float) -> "Stroke":
        return replace(self, points=self.points * zoom, width=self.width * zoom)

    def dense_points(self, step: float) -> Floats:
        """Return its own points, and others between them that are at most a step apart."""
        along = np.concatenate([[0], np.hypot(*np.diff(self.points, axis=0).T).cumsum()])
        at = np.union1d(along, np.arange(0, along[-1], max(step, along[-1] / 5000)))
        return np.column_stack([np.interp(at, along, column) for column in self.points.T])

    def y_at(self, x: Floats) -> Floats:
        """For a stroke that runs to the right; NaN beyond its ends."""
        return np.asarray(np.interp(x, self.points[:, 0], self.points[:, 1], left=np.nan, right=np.nan))

    def colour_gap(self, other: "Stroke") -> float:
        return max(abs(a - b) for a, b in zip(self.colour, other.colour))


class Lens(Protocol):
    """OCR of one part of a page. It sees more there than in the whole."""

    def words_in(self, box: Box, *, turned: bool) -> list[Word]: ...

    def text_in(self, box: Box) -> str: ...


@dataclass
class Drawing:
    words: list[Word]
    strokes: list[Stroke]  # of a picture, only the level and upright ones
    pictures: list[Box] = field(default_factory=list)
    shapes: int = 0  # small filled ones, which may be letters
    invisible: list[Word] = field(default_factory=list)  # a scanner's OCR
    trace: Callable[[Box], list[Stroke]] | None = None  # finds the curves in a part of a picture
    lens: Lens | None = None


def phrases_of(words: Iterable[Word]) -> list[Word]:
    """Join the words that follow each other on a line. Numbers stay apart, but for groups of thousands."""
    found: list[Word] = []
    open_ends: list[int] = []
    for word in sorted(words, key=lambda word: (word.turned, -word.box.bottom if word.turned else word.box.left)):
        open_ends = [at for at in open_ends if word.slant or _space(found[at], word) < 2 * found[at].size]
        at = next((at for at in reversed(open_ends) if _runs_on(found[at], word)), None)
        if at is None:
            open_ends.append(len(found))
            found.append(word)
        else:
            before = found[at]
            text = before.text + " " * (_space(before, word) > 0.1 * word.size or word.text[:2].isalnum()) + word.text
            box, parts = Box.around([before.box, word.box]), (*(before.parts or [before]), word)
            found[at] = Word(text, box, max(before.size, word.size), word.turned, parts=parts)
    return found


def _space(before: Word, after: Word) -> float:
    if before.turned != after.turned or before.slant or after.slant:
        return np.inf
    return before.box.top - after.box.bottom if after.turned else after.box.left - before.box.right


def _runs_on(before: Word, after: Word) -> bool:
    size, space = max(before.size, after.size), _space(before, after)
    aside = before.box.x - after.box.x if after.turned else before.box.y - after.box.y
    if abs(aside) > 0.45 * size or not -0.5 * size < space < 0.7 * size:
        return False
    if re.fullmatch(r"[\d.,% ]+", before.text + after.text) and after.text != "%":
        return space < 0.36 * size and bool(re.fullmatch(r"[1-9]\d? \d00", f"{before.text} {after.text}"))
    if find_unit(before.text.strip("[]()")) and find_unit(after.text.strip("[]()")) and before.text.lower() != "in":
        return False  # the titles of two scales, as "m" and "ft"
    if after.text[0].isdigit() or before.text[-1].isdigit():  # the next label may be a scale's
        return space < 0.5 * size and after.text[0] != "Q" and before.text[-1] not in ")]"
    return True
