"""The paths and pictures of a PDF's page, in the order in which they are painted."""

import ctypes
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pypdfium2 import raw

from selector.errors import SelectorError
from selector.hydraulics.arrays import Floats
from selector.importing.formats.drawings import PAGE, Box, Stroke

_T = np.linspace(0, 1, 13)[1:, np.newaxis]
_BEZIER = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])
_LARGEST_LETTER = 0.03 * PAGE
_THICKEST_LINE = 0.0045 * PAGE  # a thicker shape is an area


@dataclass(frozen=True)
class Place:
    """When a thing is painted, and the part of the page to which it is confined."""

    order: int
    clip: Box


@dataclass
class Painting:
    most_points: int
    strokes: list[tuple[Stroke, Place]] = field(default_factory=list)
    texts: dict[int, Place] = field(default_factory=dict)  # by the `address` of each piece of text
    covers: list[tuple[Box, int]] = field(default_factory=list)  # opaque boxes, each with its order
    pictures: list[Box] = field(default_factory=list)
    line_objects: list[Any] = field(default_factory=list)  # PDFium's handles of the paths that are only lines
    shapes: int = 0  # small filled ones, which may be letters
    points: int = 0  # so far, so it also tells the order of painting

    def add_page(self, page: Any, to_page: Floats, visible: Box) -> None:
        for index in range(raw.FPDFPage_CountObjects(page)):
            self._add(raw.FPDFPage_GetObject(page, index), to_page, visible, opaque=True)

    def _add(self, item: Any, outer: Floats, clip: Box, *, opaque: bool) -> None:
        self.points += 1 + max(raw.FPDFPath_CountSegments(item), 0)
        if self.points > self.most_points:
            raise SelectorError(f"is past the limit of {self.most_points} points of paths; import a picture of it")
        kind, own = raw.FPDFPageObj_GetType(item), raw.FS_MATRIX()
        clip = _clipped(item, outer, clip)
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            self.texts[address(item)] = Place(self.points, clip)
            return
        if clip.is_empty or not raw.FPDFPageObj_GetMatrix(item, own):
            return
        matrix = np.array([[own.a, own.b, 0], [own.c, own.d, 0], [own.e, own.f, 1]]) @ outer
        opaque = opaque and not raw.FPDFPageObj_HasTransparency(item)
        if kind == raw.FPDF_PAGEOBJ_FORM:
            for index in range(raw.FPDFFormObj_CountObjects(item)):
                self._add(raw.FPDFFormObj_GetObject(item, index), matrix, clip, opaque=opaque)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            shown = Box.of(placed(np.array([[0.0, 0], [0, 1], [1, 0], [1, 1]]), matrix)).within(clip)
            if not shown.is_empty:
                self.pictures.append(shown)
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            self._add_path(item, matrix, Place(self.points, clip), opaque=opaque)

    def _add_path(self, path: Any, matrix: Floats, place: Place, *, opaque: bool) -> None:
        filled, stroked, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
        raw.FPDFPath_GetDrawMode(path, filled, stroked)
        raw.FPDFPageObj_GetStrokeWidth(path, width)
        *colour, alpha = [ctypes.c_uint() for _ in range(4)]
        (raw.FPDFPageObj_GetStrokeColor if stroked else raw.FPDFPageObj_GetFillColor)(path, *colour, alpha)
        if not (alpha and (filled or stroked)):
            return
        pattern = (ctypes.c_float * max(raw.FPDFPageObj_GetDashCount(path), 0))()
        raw.FPDFPageObj_GetDashArray(path, pattern, len(pattern))
        dashes = tuple(round(each, 1) for each in pattern)
        rgb = tuple(each.value / 255 for each in colour)
        zoom = float(np.sqrt(abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0])))
        outlines = [placed(each, matrix) for each in _outlines(path)]
        outlines = [each for each in outlines if np.abs(each).max() < 100 * PAGE]
        for points in outlines:
            edge = width.value * zoom if stroked else 0
            is_shape = not stroked or (len(points) > 4 and np.array_equal(points[0], points[-1]))
            if is_shape and (line := _centre_line(points)):
                self.strokes.append((Stroke(line[0], line[1] + edge, rgb), place))
            elif stroked:
                self.strokes.append((Stroke(points, edge, rgb, dashes), place))
            if filled and len(points) > 8 and np.ptp(points, axis=0).max() < _LARGEST_LETTER:
                self.shapes += 1
        if not filled:
            self.line_objects.append(path)
        elif opaque and len(outlines) == 1 and _is_box(outlines[0]) and not raw.FPDFPageObj_CountMarks(path):
            self.covers.append((Box.of(outlines[0]).within(place.clip), place.order))  # a mark may be a layer's


def address(item: Any) -> int:
    return ctypes.cast(item, ctypes.c_void_p).value or 0


def placed(points: Floats, matrix: Floats) -> Floats:
    return np.asarray(points @ matrix[:2] + matrix[2])


def _clipped(item: Any, matrix: Floats, clip: Box) -> Box:
    """Narrow a box to the bounds of each path that clips the item."""
    paths = raw.FPDFPageObj_GetClipPath(item)
    x, y = ctypes.c_float(), ctypes.c_float()
    for path in range(raw.FPDFClipPath_CountPaths(paths) if paths else 0):
        corners = []
        for index in range(raw.FPDFClipPath_CountPathSegments(paths, path)):
            raw.FPDFPathSegment_GetPoint(raw.FPDFClipPath_GetPathSegment(paths, path, index), x, y)
            corners.append((x.value, y.value))
        if corners:
            clip = clip.within(Box.of(placed(np.array(corners), matrix)))
    return clip


def _area(outline: Floats) -> float:
    x, y = outline.T
    return float(abs(x[1:] @ y[:-1] - y[1:] @ x[:-1] + x[0] * y[-1] - y[0] * x[-1]) / 2)


def _is_box(outline: Floats) -> bool:
    box = Box.of(outline)
    return min(box.width, box.height) > _THICKEST_LINE and _area(outline) > 0.98 * box.width * box.height


def _outlines(path: Any) -> Iterator[Floats]:
    x, y = ctypes.c_float(), ctypes.c_float()
    points: list[Any] = []
    controls = []
    for index in range(raw.FPDFPath_CountSegments(path)):
        raw.FPDFPathSegment_GetPoint(segment := raw.FPDFPath_GetPathSegment(path, index), x, y)
        kind = raw.FPDFPathSegment_GetType(segment)
        if kind == raw.FPDF_SEGMENT_MOVETO or not points:
            yield from [np.array(points)] if len(points) > 1 else []
            points = [(x.value, y.value)]
        elif kind == raw.FPDF_SEGMENT_BEZIERTO:
            controls.append((x.value, y.value))
            if len(controls) == 3:
                points += (_BEZIER @ [points[-1], *controls]).tolist()
                controls = []
        else:
            points.append((x.value, y.value))
        if raw.FPDFPathSegment_GetClose(segment):
            points.append(points[0])
    yield from [np.array(points)] if len(points) > 1 else []


def _centre_line(outline: Floats) -> tuple[Floats, float] | None:
    """Some programs fill the outline of a line. Return that line and its width, if the shape is so thin."""
    box, area = Box.of(outline), _area(outline)
    length = float(np.hypot(box.width, box.height))
    upright = area > 0.98 * box.width * box.height
    if upright and min(box.width, box.height) < min(_THICKEST_LINE, length / 3):
        ends = (
            [[box.left, box.y], [box.right, box.y]]
            if box.width > box.height
            else [[box.x, box.top], [box.x, box.bottom]]
        )
        return np.array(ends), min(box.width, box.height)
    if area > 4 * length:
        return None
    if box.width < 0.04 * PAGE:  # a dash
        middle = outline.mean(axis=0)
        directions = np.linalg.svd(outline - middle, full_matrices=False)[2]
        along, across = directions @ (outline - middle).T
        solid = np.ptp(along) > 1.5 * np.ptp(across) > 0 and area > 0.7 * np.ptp(along) * np.ptp(across)
        ends = middle + np.outer([along.min(), along.max()], directions[0])
        return (ends, area / np.ptp(along)) if solid and np.ptp(across) < _THICKEST_LINE else None
    ring = np.roll(outline, -outline[:, 0].argmin(), axis=0)
    turn = ring[:, 0].argmax()
    sides = ring[: turn + 1], np.vstack([ring[turn:], ring[:1]])[::-1]
    if any((np.diff(side[:, 0]) < -3).any() for side in sides):
        return None
    at = np.linspace(box.left, box.right, 200)
    return np.column_stack([at, sum(np.interp(at, *side.T) for side in sides) / 2])[1:-1], area / length
