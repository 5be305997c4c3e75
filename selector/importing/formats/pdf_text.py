"""The letters of a PDF's page into words."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pypdfium2 import raw

from selector.errors import SelectorError
from selector.hydraulics.arrays import Floats
from selector.importing.formats.drawings import Box, Word
from selector.importing.formats.pdf_paths import address, placed

MOST_LETTERS = 50_000
# The first three are the Symbol font's own codes.
_SYMBOLS = str.maketrans({"\uf068": "η", "\uf0c6": "Ø", "\uf066": "Ø", "∅": "Ø", "−": "-", "\x02": "-"})
_LEVEL_DEGREES = 2


@dataclass(frozen=True)
class Letter:
    text: str
    degrees: float  # the direction in which it reads, anticlockwise
    room: list[float]  # that it takes in its line, in the PDF's own units
    ink: list[float]
    piece: int  # the address of the text that it is a part of
    invisible: bool  # as a scanner lays its OCR over a page

    @property
    def quarter(self) -> int:
        """The nearest of 0, 90, 180 and 270 degrees."""
        return round(self.degrees / 90) % 4 * 90

    @property
    def slanted(self) -> bool:
        return abs((self.degrees + 45) % 90 - 45) > _LEVEL_DEGREES


def letters_of(text_page: Any) -> Iterator[Letter]:
    if (count := text_page.count_chars()) > MOST_LETTERS:
        raise SelectorError(f"is past the limit of {MOST_LETTERS} letters")
    matrix, letter = raw.FS_MATRIX(), None
    for index in range(count):
        text = chr(min(raw.FPDFText_GetUnicode(text_page, index), 0x10FFFF)).translate(_SYMBOLS)
        if raw.FPDFText_IsGenerated(text_page, index):
            if text == " " and letter and letter.slanted:  # PDFium's guess; along a curve there is no better one
                yield replace(letter, text=" ")
        elif raw.FPDFText_GetMatrix(text_page, index, matrix):
            piece = raw.FPDFText_GetTextObject(text_page, index)
            letter = Letter(
                text if text.isprintable() else " ",
                math.degrees(math.atan2(matrix.b, matrix.a)),
                text_page.get_charbox(index, loose=True),
                text_page.get_charbox(index),
                address(piece),
                raw.FPDFTextObj_GetTextRenderMode(piece) == raw.FPDF_TEXTRENDERMODE_INVISIBLE,
            )
            yield letter


def words_of(letters: Sequence[Letter], to_page: Floats, upright: int) -> list[tuple[Word, int]]:
    """Return each word with the piece of text that it starts in. A slanted line is one word, spaces and all."""
    runs: list[list[Word]] = []
    pieces: list[int] = []
    last, space = None, ""
    for letter in letters:
        sign = _on_page(letter, to_page, upright)
        if letter.text.isspace() or not sign.size > 0:
            space = " "
            continue
        if last and _is_overprint(last, sign):
            continue
        if last and last.slant and sign.slant and last.box.gap(sign.box) < 0.6 * sign.size:
            runs[-1].append(replace(sign, text=space + sign.text))
        elif last and not space and _adjoins(last, sign):
            runs[-1].append(sign)
        else:
            runs.append([sign])
            pieces.append(letter.piece)
        last, space = sign, ""
    return list(zip(map(_word, runs), pieces))


def _on_page(letter: Letter, to_page: Floats, upright: int) -> Word:
    room, ink = (Box.of(placed(np.reshape(each, (2, 2)), to_page)) for each in (letter.room, letter.ink))
    degrees = (letter.degrees - upright + 90) % 180 - 90
    if abs(degrees) > 75:
        size = max(0.87 * room.width, ink.width)
        return Word(letter.text, ink._replace(top=room.top, bottom=room.bottom), size, turned=True)
    if letter.slanted:
        return Word(letter.text, ink, 0.75 * max(room.width, room.height), slant=-math.tan(math.radians(degrees)))
    return Word(letter.text, ink._replace(left=room.left, right=room.right), max(0.87 * room.height, ink.height))


def _is_overprint(before: Word, after: Word) -> bool:
    """A letter may be printed twice, to look bold. But the two letters of a ligature, such as tt, share one box."""
    is_ligature = after.text.isalpha() and (before.box == after.box or after.text == "f")
    return before.text == after.text and math.dist(before.box[:2], after.box[:2]) < 0.1 * after.size and not is_ligature


def _adjoins(before: Word, after: Word) -> bool:
    a, b, size = before.box, after.box, max(before.size, after.size)
    if after.turned:
        space, aside = abs(a.y - b.y) - (a.height + b.height) / 2, a.x - b.x
    else:
        space, aside = b.left - a.right, a.y - b.y
    return before.turned == after.turned and (a == b or (-0.9 * size < space < 0.17 * size and abs(aside) < 0.8 * size))


def _word(signs: list[Word]) -> Word:
    text, box = "".join(sign.text for sign in signs), Box.around(sign.box for sign in signs)
    size, middle = max(sign.size for sign in signs), signs[len(signs) // 2]
    if re.search(r"[0-9A-Z]", text):  # some fonts claim far more room than their letters take
        size = min(size, 1.5 * (box.width if middle.turned else box.height))
    return Word(text, box, size, middle.turned, middle.slant)


def without_doubles(words: Sequence[Word]) -> list[Word]:
    """A word may be printed twice, to look bold or to stand on a halo."""
    places: dict[str, list[Word]] = {}
    for word in words:
        same = places.setdefault(word.text, [])
        if all(math.dist(word.box[:2], each.box[:2]) > 0.3 * word.size for each in same[-200:]):
            same.append(word)
    return [word for same in places.values() for word in same]
