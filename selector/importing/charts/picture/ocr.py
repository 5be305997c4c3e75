"""The words in a picture, by RapidOCR. Its models come with it, and nothing leaves the machine."""

import math
import os
import re
import threading
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from selector.errors import SelectorError
from selector.hydraulics.arrays import Floats
from selector.importing.formats.drawings import Box, Word
from selector.importing.formats.pictures import resized

_LOCK = threading.Lock()
_LEAST_CONFIDENCE = 0.7
_SEARCH_PIXELS = 2000  # along the longer side, to find where the words are
_STRIP_AREA, _OVERLAP = 1_500_000, 150  # pixels; the search takes about 300 MB for each million
_MARGIN = 16  # pixels of paper around the picture, or what stands at its edge is missed
_LEVEL = 0.07  # the slope up to which a line of text counts as level
_WORD_GAP = 0.12  # of the height of a line's box; the digits of one number stand closer
_CROWDED = r"[\d.,]+(?: +[\d.,]+)+|(?!\d{3,4}00$)\d{5,}|[\d., ]+(?:Q.*| \S+/\w+)|.*(?:/\w+|[\])%]|\b[HPQηn]) [\d.,]+"


class MissingOcrError(SelectorError):
    """The optional libraries for OCR are not installed."""


@dataclass(frozen=True)
class Text:
    """A line of text, in the pixels of its picture."""

    text: str
    corners: Floats  # clockwise from the top left
    quarters: int  # the anticlockwise turns that made it level


@cache
def _engine() -> Any:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # onnxruntime reads this when it is first imported
    try:
        import onnxruntime
        import rapidocr
    except ImportError:
        raise MissingOcrError('needs OCR; install it with: python -m pip install ".[charts]"') from None
    onnxruntime.disable_telemetry_events()  # for a program that had imported it before
    params: dict[str, Any] = {
        "Global.log_level": "error",
        "Global.use_cls": False,
        "Global.max_side_len": _SEARCH_PIXELS,
        "Det.limit_side_len": 64,  # a small part is not enlarged
        "Rec.rec_img_shape": [3, 48, 96],  # a short number is not padded to the length of a sentence
        "EngineConfig.onnxruntime.intra_op_num_threads": int(os.environ.get("OMP_NUM_THREADS") or -1),
    }
    for task in ("Det", "Cls", "Rec"):  # given its files, RapidOCR downloads none
        models = sorted(Path(rapidocr.__file__).parent.glob(f"models/*_{task.lower()}_*.onnx"))
        if not models:
            raise MissingOcrError("needs OCR, whose models are missing; install rapidocr again")
        params[f"{task}.model_path"] = str(models[-1])
    return rapidocr.RapidOCR(params=params)


def read_texts(picture: Image.Image) -> list[Text]:
    colours = np.pad(np.asarray(picture), ((_MARGIN, _MARGIN), (_MARGIN, _MARGIN), (0, 0)), "edge")
    padded = Image.fromarray(colours)
    with _LOCK:
        lines = [_read(padded, corners) for corners in _lines_in(padded)]
        found = [part for line in lines if line for part in _parted(padded, line)]
    return [replace(each, corners=each.corners - _MARGIN) for each in found]


def _lines_in(picture: Image.Image) -> Iterator[Floats]:
    """Yield the corners of each line of text. A large picture is searched in strips that overlap, to spare memory."""
    zoom = min(1, _SEARCH_PIXELS / max(picture.size))
    colours = np.asarray(resized(picture, zoom * max(picture.size)))[..., ::-1]
    height, width, _ = colours.shape
    edges = np.linspace(0, height, math.ceil(height * width / _STRIP_AREA) + 1).round().astype(int).tolist()
    for top, bottom in pairwise(edges):
        start = max(top - _OVERLAP, 0)
        boxes = _engine()(colours[start : bottom + _OVERLAP], use_det=True, use_rec=False).boxes
        for box in () if boxes is None else boxes:
            corners = np.asarray(box, float) + np.array([0, start])
            if top <= corners[:, 1].mean() < bottom:
                yield corners / zoom


def read_line(picture: Image.Image) -> str:
    """Return the text of a picture that is one level line, or nothing if it is not clear."""
    with _LOCK:
        text, confidence = _recognised(picture)
    return text if confidence > _LEAST_CONFIDENCE else ""


def _sides(corners: Floats) -> tuple[float, float]:
    return math.dist(corners[0], corners[1]), math.dist(corners[0], corners[3])


def _cut_out(picture: Image.Image, corners: Floats) -> Image.Image:
    width, height = _sides(corners)
    size = max(round(width), 1), max(round(height), 1)
    quad = corners[[0, 3, 2, 1]].ravel().tolist()
    return picture.transform(size, Image.Transform.QUAD, quad, Image.Resampling.BICUBIC, fillcolor="white")


def _recognised(line: Image.Image) -> tuple[str, float]:
    found = _engine()(np.ascontiguousarray(np.asarray(line)[..., ::-1]), use_det=False, use_rec=True)
    return (found.txts[0].strip().replace("∅", "Ø"), found.scores[0]) if found.txts else ("", 0)


def _read(picture: Image.Image, corners: Floats) -> Text | None:
    """A tall box may hold a title that reads upwards or downwards, or a single digit."""
    width, height = _sides(corners)
    cut = corners
    if height > 3 * width:  # the box of a turned title is often too short
        cut = corners + np.outer([-1, -1, 1, 1], corners[3] - corners[0]) * 0.4 * width / height
    line = _cut_out(picture, cut)
    if height < 1.15 * width:
        turns: tuple[int, ...] = (0,)
    elif height < 2.2 * width:
        turns = (0, -1, 1)
    else:
        turns = (-1, 1)
    best, best_merit = None, _LEAST_CONFIDENCE
    for quarters in turns:
        text, confidence = _recognised(line.rotate(90 * quarters, expand=True))
        merit = confidence + 0.02 * min(len(text), 10) + (0 if quarters else 0.05)
        if len(text) > abs(quarters) and merit > best_merit:
            best, best_merit = Text(text, corners, quarters), merit
    return best


def _parted(picture: Image.Image, line: Text) -> list[Text]:
    """The numbers of a crowded scale may have been read as one line, and its title with them. Part it at its gaps."""
    is_stacked = bool(line.quarters) and bool(re.fullmatch(r"[\d ]{3,}", line.text))
    if not is_stacked and (line.quarters or not re.fullmatch(_CROWDED, line.text)):
        return [line]
    grey = np.asarray(_cut_out(picture, line.corners).convert("L"), float)
    grey = grey.T if is_stacked else grey
    is_glued = is_stacked or re.search(r"\d{5}", line.text)
    spans = _between_gaps(grey, 0 if is_stacked else _WORD_GAP, None if is_glued else line.text.count(" "))
    first, second, third, fourth = line.corners
    parts = []
    for start, end in spans if len(spans) > 1 else ():
        if is_stacked:
            left, right = (
                top + np.outer([start, end], bottom - top) for top, bottom in ((first, fourth), (second, third))
            )
            corners = np.array([left[0], right[0], right[1], left[1]])
        else:
            upper, lower = (
                left + np.outer([start, end], right - left) for left, right in ((first, second), (fourth, third))
            )
            corners = np.vstack([upper, lower[::-1]])
        text, confidence = _recognised(_cut_out(picture, corners))
        if text and confidence > _LEAST_CONFIDENCE:
            parts.append(Text(text, corners, 0))
    return parts if len(parts) > max(1, len(spans) / 2) else [line]


def _between_gaps(grey: Floats, least_gap: float, spaces: int | None) -> list[tuple[float, float]]:
    """Return where each word of a level line starts and ends, as shares of its length."""
    height, length = grey.shape
    middle = grey[height // 4 : height - height // 4]
    ink = np.abs(middle - np.median(grey)).max(axis=0) > 0.45 * np.ptp(grey)
    edges = np.flatnonzero(np.diff(ink, prepend=False, append=False)).reshape(-1, 2)
    if len(edges) < 2:
        return []
    gaps = edges[1:, 0] - edges[:-1, 1]
    is_wide = gaps > max(least_gap * height, 0.5 * np.percentile(gaps, 90) if least_gap else 0)
    if spaces and is_wide.sum() > spaces:
        is_wide &= gaps >= np.sort(gaps)[-spaces]
    starts, ends = edges[np.append(True, is_wide), 0], edges[np.append(is_wide, True), 1]
    room = min(0.15 * height, gaps[is_wide].min(initial=length) / 2 + 1)
    return list(zip((starts - room) / length, (ends + room) / length))


def turned_share(texts: list[Text]) -> tuple[int, float]:
    """Return the anticlockwise quarter turns that most of the turned text needs, and its share of all the letters."""
    letters = Counter[int]({1: 0})
    for each in texts:
        letters[each.quarters] += min(len(re.findall(r"[^\W\d]", each.text)), 12)  # digits are read either way up
    quarters = max((-1, 1), key=letters.__getitem__)
    return quarters, letters[quarters] / max(letters.total(), 1)


def as_words(texts: list[Text], left: float, top: float, pixel: float) -> list[Word]:
    """Place the lines on the page, given the picture's corner and the size of its pixels there."""
    words = []
    for each in texts:
        corners = each.corners * pixel + [left, top]
        width, height = _sides(corners)
        across, down = corners[1] - corners[0]
        is_slanted = not each.quarters and width > 1.5 * height and abs(down) > _LEVEL * across > 0
        size = 0.8 * (width if each.quarters else height)
        box = Box.of(corners).grown(-0.15 * size)
        words.append(Word(each.text, box, size, bool(each.quarters), down / across if is_slanted else 0))
    return words
