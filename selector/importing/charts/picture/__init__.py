"""A picture as a drawing: its words by OCR, its straight lines at once, and its curves when a panel is known."""

from dataclasses import replace
from functools import partial

import numpy as np

from selector.importing.charts.picture.ink import DARK, Ink
from selector.importing.charts.picture.strokes import strokes_in
from selector.importing.formats.drawings import Box, Drawing, Stroke, Word


def has_axes(rules: list[Stroke], part: Box) -> bool:
    """A photograph has no long straight lines, and is not worth its OCR."""
    wide = any(rule.box.width > 0.2 * part.width for rule in rules)
    return wide and any(rule.box.height > 0.08 * part.height for rule in rules)


def drawing_of(ink: Ink, rules: list[Stroke], read: list[Word], known: list[Word]) -> Drawing:
    """`read` are the words from OCR, and `known` those that the file has as text."""
    words = known + [_centred(word, ink) for word in read if not any(each.box.gap(word.box) == 0 for each in known)]
    ends = np.array([rule.points for rule in rules]).reshape(-1, 2)
    in_text = np.zeros(len(rules), bool)
    for word in words:
        in_text |= (word.box.grown(0.2 * word.size).distances(ends) == 0).reshape(-1, 2).all(axis=1)
    rules = [rule for rule, is_letter in zip(rules, in_text) if not is_letter]
    return Drawing(words, rules, trace=partial(strokes_in, ink, words))


def _centred(word: Word, ink: Ink) -> Word:
    """OCR's box lies a little high or low, and a scale with no ticks rests on the middle of its numbers."""
    part = ink.part(word.box.grown(0.15 * word.size))
    dark = ink.level[part] > DARK
    rows = np.flatnonzero(dark[:, ~dark.all(axis=0)].any(axis=1))
    if word.turned or word.slant or len(rows) < 3 or rows[0] == 0 or rows[-1] == len(dark) - 1:
        return word
    top, bottom = (ink.corner[1] + (part[0].start + row) * ink.pixel for row in (rows[0], rows[-1] + 1))
    return replace(word, box=word.box._replace(top=float(top), bottom=float(bottom)))
