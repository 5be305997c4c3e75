"""A picture as a drawing: its words by OCR, its straight lines at once, and its curves when a panel is known."""

from functools import partial

from PIL.Image import Image

from selector.importing.charts.picture.ink import Ink
from selector.importing.charts.picture.ocr import read_words
from selector.importing.charts.picture.strokes import strokes_in
from selector.importing.formats.drawings import PAGE, Box, Drawing, Word


def drawing_of(picture: Image, known: list[Word], part: Box | None = None) -> Drawing | None:
    """`known` words need no OCR, and only a `part` may need any. Return None if the picture has no axes."""
    ink, whole = Ink.of(picture), part or Box(0, 0, PAGE, PAGE)
    rules = ink.rules()
    boxes = [box for rule in rules if whole.gap(box := Box.of(rule.points)) == 0]
    if not any(box.width > 0.3 * whole.width for box in boxes):
        return None
    words = known + [word for word in read_words(picture, part) if all(word.box.gap(each.box) > 0 for each in known)]
    return Drawing(words, rules, trace=partial(strokes_in, ink, words))
