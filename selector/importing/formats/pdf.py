"""The pages of a PDF, as drawings and as pictures."""

import math
import re
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np
import pypdfium2
from PIL.Image import Image
from pypdfium2 import raw

from selector.errors import SelectorError
from selector.importing.formats.drawings import PAGE, Box, Drawing
from selector.importing.formats.pdf_paths import Painting, Place, placed
from selector.importing.formats.pdf_text import letters_of, without_doubles, words_of
from selector.importing.formats.visible import Sight

MOST_PAGES, MOST_POINTS = 1000, 500_000
_SIGHT_PIXELS = 1600  # along the longer side, to tell what shows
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
            self._letters = list(letters_of(self._page.get_textpage()))
        except pypdfium2.PdfiumError:
            raise SelectorError("is damaged") from None
        if self._letters:
            self._page.set_rotation(Counter(letter.quarter for letter in self._letters).most_common(1)[0][0])
        left, bottom, right, top = self._page.get_bbox()
        if not min(right - left, top - bottom) > 1:
            raise SelectorError("has no size")
        radians = math.radians(self._page.get_rotation())
        cos, sin = math.cos(radians), math.sin(radians)
        turn = np.array([[cos, sin], [sin, -cos]]).round() * PAGE / max(right - left, top - bottom)
        corners = np.array([[left, bottom], [right, top]])
        self._to_page = np.vstack([turn, -(corners @ turn).min(axis=0)])
        self.box = Box.of(placed(corners, self._to_page))

    def picture(self, pixels: float, part: Box | None = None) -> Image:
        """Draw the page, or a part of it, at a size that gives the whole page so many pixels on its longer side."""
        points = max(self._page.get_size())
        left, top, right, bottom = part or self.box
        margins = left, self.box.bottom - bottom, self.box.right - right, top
        crop = [max(each, 0) * points / PAGE for each in margins]
        picture: Image = self._page.render(scale=pixels / points, crop=crop).to_pil().convert("RGB")
        return picture

    def lettering(self, pixels: float, part: Box | None = None) -> Image:
        """Draw it without its grids and curves, which would disturb OCR."""
        for path in self._painting.line_objects:
            raw.FPDFPageObj_SetIsActive(path, False)
        try:
            return self.picture(pixels, part)
        finally:
            for path in self._painting.line_objects:
                raw.FPDFPageObj_SetIsActive(path, True)

    @cached_property
    def _painting(self) -> Painting:
        painting = Painting(MOST_POINTS)
        painting.add_page(self._page, self._to_page, self.box)
        return painting

    def drawing(self) -> Drawing:
        """Return what a reader sees, and apart from that any invisible text."""
        painting, upright = self._painting, self._page.get_rotation()
        sight = Sight(painting, self.picture(_SIGHT_PIXELS))
        anywhere = Place(painting.points, self.box)
        printed = words_of([each for each in self._letters if not each.invisible], self._to_page, upright)
        words = [word for word, piece in printed if sight.shows(word, painting.texts.get(piece, anywhere))]
        invisible = words_of([each for each in self._letters if each.invisible], self._to_page, upright)
        scanned = [word for word, _ in invisible if self.box.gap(word.box) == 0]
        strokes = [part for stroke, place in painting.strokes for part in sight.parts_of(stroke, place)]
        return Drawing(without_doubles(words), strokes, painting.pictures, painting.shapes, without_doubles(scanned))
