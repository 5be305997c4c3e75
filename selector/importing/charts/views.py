"""The ways to see a page: by its paths and text, by its paths and OCR, and as a picture. The cheapest comes first."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PIL.Image import Image

from selector.hydraulics.arrays import Floats
from selector.importing.charts.axes.rules import rules_of
from selector.importing.charts.axes.scales import find_scales
from selector.importing.charts.picture import drawing_of, has_axes, ocr
from selector.importing.charts.picture.ink import Ink, skew_of
from selector.importing.charts.picture.lens import PictureLens
from selector.importing.charts.tracings import OUTLINES, PICTURE, VECTOR
from selector.importing.formats.drawings import PAGE, Box, Drawing, Stroke, Word
from selector.importing.formats.pdf import PdfPage
from selector.importing.formats.pictures import PicturePage, part_of, resized, turned

Page = PdfPage | PicturePage
PIXELS = 1800  # along the longer side of a picture that is one chart, as it is traced
_PAGE_PIXELS = 2400  # the same for a whole page
_SMALLEST_CHART = 0.12 * PAGE
_SMALL_TYPE = 0.008 * PAGE  # OCR of the whole page misses smaller numbers
_FEW_SHAPES = 5
_MAYBE_SIDEWAYS, _SURELY_SIDEWAYS = 0.3, 0.85  # the share of its letters that are turned
_MOST_CLOSER_LOOKS = 2


@dataclass(frozen=True)
class View:
    method: str
    drawing: Drawing
    turn: float = 0  # the degrees by which the page was turned upright


def views_of(page: Page, drawing: Drawing) -> Iterator[View]:
    """`drawing` is what the file itself gives of the page."""
    if drawing.words and drawing.strokes:
        yield View(VECTOR, drawing)
    if drawing.invisible and drawing.strokes:
        yield View(OUTLINES, replace(drawing, words=drawing.words + drawing.invisible))
    if (grids := _graduated_axes(drawing.strokes)) and _may_hide_text(drawing):
        lens = PictureLens(page.box, partial(page.lettering, 2 * _PAGE_PIXELS))
        yield View(OUTLINES, replace(drawing, words=_all_lettering(page, drawing.words, grids), lens=lens))
    for part in _pictured_parts(drawing.pictures):
        yield from _views_of_picture(page, part, drawing.words)


def _views_of_picture(page: Page, part: Box, known: list[Word]) -> Iterator[View]:
    """Yield it as it is; then turned, if much of its text is; then any small charts in it, more closely."""
    view, texts = _as_picture(page, part, known)
    quarters, share = ocr.turned_share(texts)
    if view and share < _SURELY_SIDEWAYS:
        yield view
    if share > _MAYBE_SIDEWAYS and (upright := _as_picture(page, page.box, [], quarters)[0]):
        yield upright
    for small in _small_grids(view.drawing.strokes, part) if view and not view.turn else ():
        if closer := _as_picture(page, small, known)[0]:
            yield closer


def _may_hide_text(drawing: Drawing) -> bool:
    """It has small shapes that may be letters; or no scale in its text, as when a font gives nonsense."""
    return drawing.shapes > _FEW_SHAPES or not any(len(scale.words) > 3 for scale in find_scales(drawing))


def _merged(boxes: Sequence[Box], gap: float) -> list[Box]:
    """Return the boxes around those that come within a gap of each other."""
    merged: list[Box] = []
    for box in boxes:
        while near := [each for each in merged if each.gap(box) <= gap]:
            merged = [each for each in merged if each not in near]
            box = Box.around([box, *near])
        merged.append(box)
    return merged


def _graduated_axes(strokes: Sequence[Stroke]) -> list[Box]:
    """Return the parts of the page above a level axis with ticks or a grid, that have a line falling across them."""
    level, upright = (rules_of(strokes, level=each) for each in (True, False))
    sloping = np.array([each.box for each in strokes if _may_be_of_a_curve(each)]).reshape(-1, 4)
    found = []
    for y, left, right in level[level[:, 2] - level[:, 1] > _SMALLEST_CHART / 2].tolist():
        above = sloping[(sloping[:, 0] > left - 2) & (sloping[:, 2] < right + 2) & (sloping[:, 3] < y + 2)]
        above = above[above[:, 1] > y - 1.5 * (right - left)]
        if _is_graduated(_meeting(upright, y, left, right)[:, 0]) and (above[:, 2] - above[:, 0]).sum() > 0.3 * (
            right - left
        ):
            found.append(Box(left, above[:, 1].min(), right, y))
    return _merged(found, 0)


def _small_grids(rules: Sequence[Stroke], part: Box) -> list[Box]:
    """Return the places in a picture of any charts that are so small that they need a closer look."""
    level, upright = (rules_of(rules, level=each) for each in (True, False))
    grids = []
    for y, left, right in level[level[:, 2] - level[:, 1] > _SMALLEST_CHART].tolist():
        meeting = _meeting(upright, y, left, right)
        height = y - meeting[:, 1].min(initial=y)
        if (
            right - left < 0.5 * max(part.width, part.height)
            and height > (right - left) / 6
            and _is_graduated(meeting[:, 0])
        ):
            grids.append(Box(left, y - height, right, y))
    around = [each.grown(0.25 * each.width).within(part) for each in _merged(grids, _SMALLEST_CHART / 3)]
    return around[:_MOST_CLOSER_LOOKS]


def _meeting(upright: Floats, y: float, left: float, right: float) -> Floats:
    x, top, bottom = upright.T
    return np.asarray(upright[(top < y + 1) & (bottom > y - 1) & (x > left - 1) & (x < right + 1)])


def _may_be_of_a_curve(stroke: Stroke) -> bool:
    across, down = stroke.points[-1] - stroke.points[0]
    return bool(abs(across) > max(0.9 * stroke.box.width, 1) and down / across > 0.02)


def _is_graduated(positions: Floats) -> bool:
    """The steps of a scale are equal, or shrink steadily, as the lines of a dimensioned drawing do not."""
    steps = np.diff(np.unique(positions.round(1)))
    steps = steps[steps > 1]
    ratios = steps[1:] / steps[:-1]
    is_regular = (np.abs(ratios - 1) < 0.03) | ((ratios > 0.55) & (ratios < 1) & (len(steps) > 5))
    return len(steps) > 3 and bool(is_regular.mean() >= 0.6)


def _all_lettering(page: Page, known: list[Word], grids: list[Box]) -> list[Word]:
    """Read the letters that are drawn as outlines, or in a font that gives nonsense. Sound text is kept as it is."""
    read = _words_in(page.lettering(_PAGE_PIXELS), page.box)
    for column in _merged([Box(grid.left, 0, grid.right, page.box.bottom) for grid in grids], 0):
        near = column.grown(0.3 * column.width).within(page.box)
        sizes = [word.size for word in read if near.holds(word.box) and word.text.isdigit()]
        if not sizes or np.median(sizes) < _SMALL_TYPE:
            closer = _words_in(page.lettering(2 * _PAGE_PIXELS, near), near)
            inner = [word for word in closer if near.grown(-0.5 * word.size).within(word.box) == word.box]
            read = inner + [word for word in read if not any(each.box.holds(word.box) for each in inner)]
    sound = [word for word in known if any(_spells(each, word) for each in read)]
    if len(sound) > len(known) / 2:  # its fonts can be trusted, also where OCR saw nothing
        sound += [word for word in known if word not in sound and all(each.box.gap(word.box) > 0 for each in read)]
    return _preferred(sound, read)


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


def _spells(line: Word, word: Word) -> bool:
    """Say whether OCR found this word where the file has it."""
    return line.box.grown(0.3 * line.size).holds(word.box) and _letters(word.text) in _letters(line.text)


def _preferred(sound: list[Word], read: list[Word]) -> list[Word]:
    """Of each line that OCR read, take the file's own words if they are the whole of it."""
    words = list(sound)
    for line in read:
        own = [word for word in sound if _spells(line, word)]
        if sum(len(_letters(word.text)) for word in own) < len(_letters(line.text)):
            words = [word for word in words if word not in own] + [line]
    return words


def _words_in(picture: Image, part: Box) -> list[Word]:
    return ocr.as_words(ocr.read_texts(picture), part.left, part.top, part.width / picture.width)


def _pictured_parts(pictures: Sequence[Box]) -> list[Box]:
    """Return the parts that are pictures, and large enough for a chart. A scan may come in strips."""
    parts = [box for box in _merged(pictures, 1) if min(box.width, 1.5 * box.height) > 1.5 * _SMALLEST_CHART]
    return sorted(parts, key=lambda box: -box.width * box.height)


def _as_picture(page: Page, part: Box, known: list[Word], quarters: int = 0) -> tuple[View | None, list[ocr.Text]]:
    """Return the view, or None if the picture has no axes; and its lines of text."""
    pixels = max(PIXELS * PAGE / max(part.width, part.height), _PAGE_PIXELS if isinstance(page, PdfPage) else 0)
    picture = turned(page.picture(pixels, part), 90 * quarters)
    turn = 90 * quarters + skew_of(resized(picture, min(PIXELS, max(picture.size))))
    if turn:
        whole = turned(page.picture(min(pixels, 2 * _PAGE_PIXELS)), turn)
        on_page = Box(0, 0, *(side * PAGE / max(whole.size) for side in whole.size))
        part = on_page if quarters else part.grown(0.02 * PAGE).within(on_page)
        picture = part_of(whole, part)
    ink = Ink.of(picture, part)
    rules = ink.rules()
    if not has_axes(rules, part):
        return None, []
    texts = ocr.read_texts(picture)
    drawing = drawing_of(ink, rules, ocr.as_words(texts, part.left, part.top, ink.pixel), known)

    def picture_of(box: Box) -> Image:
        rows, columns = ink.part(box)
        return picture.crop((columns.start, rows.start, columns.stop, rows.stop))

    return View(PICTURE, replace(drawing, lens=PictureLens(part, picture_of)), turn), texts
