"""A picture as a drawing: its words by OCR, its straight lines at once, and its curves when a panel is known."""

from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np
from PIL.Image import Image

from selector.importing.charts.picture.ink import DARK, Ink
from selector.importing.charts.picture.ocr import parted, read_words
from selector.importing.charts.picture.strokes import strokes_in
from selector.importing.formats.drawings import PAGE, Box, Drawing, Word


def drawing_of(picture: Image, known: list[Word], part: Box | None = None) -> Drawing | None:
    """`known` words need no OCR, and only a `part` may need any. Return None if the picture has no axes."""
    ink, whole = Ink.of(picture), part or Box(0, 0, PAGE, PAGE)
    rules = ink.rules()
    boxes = [box for rule in rules if whole.gap(box := Box.of(rule.points)) == 0]
    if not (
        any(box.width > 0.3 * whole.width for box in boxes) and any(box.height > 0.1 * whole.height for box in boxes)
    ):
        return None
    read = (word for word in read_words(picture, part) if all(word.box.gap(each.box) > 0 for each in known))
    words = known + [piece for word in read for piece in parted(_centred(word, ink))]
    ends = np.array([rule.points for rule in rules]).reshape(-1, 2)
    in_text = np.any(
        [(word.box.grown(0.2 * word.size).distances(ends) == 0).reshape(-1, 2).all(axis=1) for word in words], axis=0
    )
    rules = list(compress(rules, ~in_text)) if words else rules
    return Drawing(words, rules, trace=partial(strokes_in, ink, words), look_again=partial(read_words, picture))


def _centred(word: Word, ink: Ink) -> Word:
    """OCR's box lies a little high or low, and a scale with no ticks rests on the middle of its numbers."""
    part = ink.part(word.box.grown(0.15 * word.size))
    dark = ink.level[part] > DARK
    rows = np.flatnonzero(dark[:, ~dark.all(axis=0)].any(axis=1))
    if word.turned or len(rows) < 3 or rows[0] == 0 or rows[-1] == len(dark) - 1:
        return word
    top, bottom = ((part[0].start + row) * ink.pixel for row in (rows[0], rows[-1] + 1))
    return replace(word, box=word.box._replace(top=float(top), bottom=float(bottom)))
