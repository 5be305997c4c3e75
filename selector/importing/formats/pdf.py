"""The pages of a PDF, as drawings and as pictures."""

import ctypes
import math
import re
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pypdfium2
from PIL.Image import Image
from pypdfium2 import raw

from selector.errors import SelectorError
from selector.hydraulics.arrays import Floats
from selector.importing.formats.drawings import PAGE, Box, Drawing, Stroke, Word

MOST_PAGES, MOST_POINTS, MOST_LETTERS = 1000, 500_000, 50_000
_SYMBOLS = str.maketrans(
    {"\uf068": "η", "\uf0c6": "Ø", "∅": "Ø", "−": "-", "\x02": "-"}
)  # two are the Symbol font's own codes
_T = np.linspace(0, 1, 13)[1:, np.newaxis]
_BEZIER = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])
_LOCK = threading.RLock()  # PDFium serves one thread at a time


@contextmanager
def open_pdf(name: str, data: bytes) -> Iterator[Any]:
    with _LOCK:
        try:
            document = pypdfium2.PdfDocument(data)
        except pypdfium2.PdfiumError as error:
            if re.search("password|security", str(error), re.IGNORECASE):
                raise SelectorError(
                    f"{name}: is encrypted; open it with its password, and print it to a new PDF"
                ) from None
            raise SelectorError(f"{name}: is a damaged PDF; get the file again") from None
        try:
            if len(document) > MOST_PAGES:
                raise SelectorError(f"{name}: is past the limit of {MOST_PAGES} pages; split it")
            yield document
        finally:
            document.close()


class PdfPage:
    """A page, turned so that most of its text is level."""

    def __init__(self, document: Any, number: int) -> None:
        try:
            self._page = document[number - 1]
            letters = list(_letters(self._page.get_textpage()))
        except pypdfium2.PdfiumError:
            raise SelectorError("is damaged") from None
        if letters:
            self._page.set_rotation(Counter(angle for _, angle, _, _ in letters).most_common(1)[0][0])
        (left, bottom, right, top), angle = self._page.get_bbox(), self._page.get_rotation()
        if not min(right - left, top - bottom) > 1:
            raise SelectorError("has no size")
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        turn = np.array([[cos, sin], [sin, -cos]]).round() * PAGE / max(right - left, top - bottom)
        corners = np.array([[left, bottom], [right, top]]) @ turn
        self._to_page = np.vstack([turn, -corners.min(axis=0)])
        self._points = 0
        self.words = self._words(letters, angle)

    def picture(self, longer_side: int) -> Image:
        scale = longer_side / max(self._page.get_size())
        picture: Image = self._page.render(scale=scale).to_pil().convert("RGB")
        return picture

    def drawing(self) -> Drawing:
        drawing, self._points = Drawing(self.words, []), 0
        for index in range(raw.FPDFPage_CountObjects(self._page)):
            self._add(drawing, raw.FPDFPage_GetObject(self._page, index), self._to_page)
        return drawing

    def _words(self, letters: list[tuple[str, int, list[float], list[float]]], upright: int) -> list[Word]:
        words: list[Word] = []
        last = None
        for text, angle, loose, tight in letters:
            room, ink = (Box.of(_placed(np.reshape(each, (2, 2)), self._to_page)) for each in (loose, tight))
            turned = (angle - upright) % 180 == 90
            size = max(0.87 * room.width, ink.width) if turned else max(0.87 * room.height, ink.height)
            box = (
                ink._replace(top=room.top, bottom=room.bottom)
                if turned
                else ink._replace(left=room.left, right=room.right)
            )
            if text.isspace() or not size > 0:
                last = None
            elif last and last.text == text != "f" and math.dist(last.box[:2], box[:2]) < 0.1 * size:
                continue  # printed twice, to look bold
            elif last and last.turned == turned and _adjoins(last, Word(text, box, size, turned)):
                words[-1] = Word(
                    words[-1].text + text, Box.around([words[-1].box, box]), max(words[-1].size, size), turned
                )
                last = Word(text, box, size, turned)
            else:
                words.append(last := Word(text, box, size, turned))
        places: dict[str, list[Word]] = {}
        for word in words:
            same = places.setdefault(word.text, [])
            # Some fonts claim far more room than their letters take.
            tall = word.box.width if word.turned else word.box.height
            word = replace(word, size=min(word.size, 1.5 * tall)) if re.search(r"[0-9A-Z]", word.text) else word
            same += [word] * all(math.dist(word.box[:2], each.box[:2]) > 0.3 * word.size for each in same[-200:])
        return [word for same in places.values() for word in same]

    def _add(self, drawing: Drawing, item: Any, outer: Floats) -> None:
        kind, own = raw.FPDFPageObj_GetType(item), raw.FS_MATRIX()
        if kind == raw.FPDF_PAGEOBJ_TEXT or not raw.FPDFPageObj_GetMatrix(item, own):
            return
        matrix = np.array([[own.a, own.b, 0], [own.c, own.d, 0], [own.e, own.f, 1]]) @ outer
        self._points += 1 + max(raw.FPDFPath_CountSegments(item), 0)
        if self._points > MOST_POINTS:
            raise SelectorError(f"is past the limit of {MOST_POINTS} points of paths; import a picture of its chart")
        if kind == raw.FPDF_PAGEOBJ_FORM:
            for index in range(raw.FPDFFormObj_CountObjects(item)):
                self._add(drawing, raw.FPDFFormObj_GetObject(item, index), matrix)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            drawing.pictures.append(Box.of(_placed(np.array([[0.0, 0], [1, 1]]), matrix)))
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            _add_path(drawing, item, matrix)


def _placed(points: Floats, matrix: Floats) -> Floats:
    return np.asarray(points @ matrix[:2] + matrix[2])


def _letters(page: Any) -> Iterator[tuple[str, int, list[float], list[float]]]:
    """Yield each letter with its direction, the room that it takes, and the box of its ink."""
    if (count := page.count_chars()) > MOST_LETTERS:
        raise SelectorError(f"is past the limit of {MOST_LETTERS} letters")
    matrix = raw.FS_MATRIX()
    for index in range(count):
        text = chr(min(raw.FPDFText_GetUnicode(page, index), 0x10FFFF)).translate(_SYMBOLS)
        guessed = raw.FPDFText_IsGenerated(page, index)  # a space, which counts only where text follows a curve
        tilted = min(abs(matrix.a), abs(matrix.b)) > 0.02 * math.hypot(matrix.a, matrix.b)
        if (text == " " and tilted) if guessed else raw.FPDFText_GetMatrix(page, index, matrix):
            angle = round(math.degrees(math.atan2(matrix.b, matrix.a)) / 90) % 4 * 90
            yield (
                text if text.isprintable() else " ",
                angle,
                page.get_charbox(index, loose=True),
                page.get_charbox(index),
            )


def _adjoins(before: Word, after: Word) -> bool:
    a, b, size = before.box, after.box, max(before.size, after.size)
    space, aside = (
        (abs(a.y - b.y) - (a.height + b.height) / 2, a.x - b.x) if after.turned else (b.left - a.right, a.y - b.y)
    )
    return a == b or (-0.9 * size < space < 0.17 * size and abs(aside) < 0.8 * size)  # a ligature has one box


def _add_path(drawing: Drawing, path: Any, matrix: Floats) -> None:
    filled, stroked, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
    raw.FPDFPath_GetDrawMode(path, filled, stroked)
    raw.FPDFPageObj_GetStrokeWidth(path, width)
    *colour, alpha = [ctypes.c_uint() for _ in range(4)]
    (raw.FPDFPageObj_GetStrokeColor if stroked else raw.FPDFPageObj_GetFillColor)(path, *colour, alpha)
    if not (alpha and (filled or stroked)):
        return
    dashes = (ctypes.c_float * max(raw.FPDFPageObj_GetDashCount(path), 0))()
    raw.FPDFPageObj_GetDashArray(path, dashes, len(dashes))
    rgb, scale = tuple(each.value / 255 for each in colour), float(np.hypot(*matrix[0]))
    for outline in _outlines(path):
        if not (np.abs(points := _placed(outline, matrix)) < 100 * PAGE).all():
            continue
        if stroked:
            drawing.strokes.append(Stroke(points, width.value * scale, rgb, tuple(round(each, 1) for each in dashes)))
        elif line := _centre_line(points):
            drawing.strokes.append(Stroke(*line, rgb))
        drawing.shapes += bool(filled) and len(points) > 8 and np.ptp(points, axis=0).max() < 0.03 * PAGE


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
    x, y = outline.T
    box, area = Box.of(outline), abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    length = float(np.hypot(box.width, box.height))
    upright = area > 0.98 * box.width * box.height
    if upright and min(box.width, box.height) < min(3, length / 3):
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
        return (ends, area / np.ptp(along)) if solid and np.ptp(across) < 3 else None
    ring = np.roll(outline, -x.argmin(), axis=0)
    turn = ring[:, 0].argmax()
    sides = ring[: turn + 1], np.vstack([ring[turn:], ring[:1]])[::-1]
    if any((np.diff(side[:, 0]) < -3).any() for side in sides):
        return None
    at = np.linspace(box.left, box.right, 200)
    return np.column_stack([at, sum(np.interp(at, *side.T) for side in sides) / 2])[1:-1], area / length
