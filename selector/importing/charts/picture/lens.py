"""A second look by OCR, at the place where a title or a label should be."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from PIL.Image import Image

from selector.importing.charts.picture import ocr
from selector.importing.formats.drawings import Box, Word
from selector.importing.formats.pictures import resized

_STRIP_PIXELS = 260  # across a strip of a few lines, at which its letters have the size that OCR knows best
_LONGEST_PIXELS = 1900


@dataclass(frozen=True)
class PictureLens:
    bounds: Box
    picture_of: Callable[[Box], Image]

    def words_in(self, box: Box, *, turned: bool) -> list[Word]:
        """With `turned`, it looks for text that reads upwards."""
        box = box.within(self.bounds)
        if min(box.width, box.height) < 1:
            return []
        shape = max(box.width, box.height) / min(box.width, box.height)
        picture = resized(self.picture_of(box), min(_STRIP_PIXELS * shape, _LONGEST_PIXELS))
        if not turned:
            texts = ocr.read_texts(picture)
        else:
            texts = [_turned_back(each, picture.height) for each in ocr.read_texts(picture.rotate(-90, expand=True))]
        return ocr.as_words(texts, box.left, box.top, box.height / picture.height)

    def text_in(self, box: Box) -> str:
        box = box.within(self.bounds)
        return ocr.read_line(self.picture_of(box)) if min(box.width, box.height) > 1 else ""


def _turned_back(text: ocr.Text, height: int) -> ocr.Text:
    x, y = np.roll(text.corners, -1, axis=0).T
    return replace(text, corners=np.column_stack([y, height - x]), quarters=0 if text.quarters else -1)
