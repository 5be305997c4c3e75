"""The words in a picture. The models come with RapidOCR, so nothing is fetched."""

import os
import re
import threading
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL.Image import Image

from selector.errors import SelectorError
from selector.importing.formats.drawings import PAGE, Box, Word

_LOCK = threading.Lock()


@cache
def _engine() -> Any:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # onnxruntime reads this when it is first imported
    try:
        import onnxruntime
        import rapidocr
    except ImportError:
        raise SelectorError('needs OCR; install it with: python -m pip install ".[charts]"') from None
    onnxruntime.disable_telemetry_events()  # for a program that had imported it before
    params = {"Global.log_level": "error", "Global.use_cls": False, "Global.max_side_len": 2400}
    for task in ("Det", "Cls", "Rec"):  # given its files, RapidOCR downloads none
        models = sorted(Path(rapidocr.__file__).parent.glob(f"models/*_{task.lower()}_*.onnx"))
        if not models:
            raise SelectorError("needs OCR, whose models are missing; install rapidocr again")
        params[f"{task}.model_path"] = str(models[-1])
    return rapidocr.RapidOCR(params=params)


def read_words(picture: Image, part: Box | None = None) -> list[Word]:
    pixel = PAGE / max(picture.size)
    left, top, right, bottom = (max(round(side / pixel), 0) for side in part) if part else (0, 0, *picture.size)
    colours = np.asarray(picture)[top:bottom, left:right, ::-1]
    colours = np.pad(colours, ((16, 16), (16, 16), (0, 0)), "edge")  # or it misses what stands at the edge
    words = []
    with _LOCK:
        boxes = _engine()(colours, use_det=True, use_rec=False).boxes
        for corners in () if boxes is None else boxes:
            box = Box.of(np.asarray(corners, float))
            more = 0.7 * box.width * (box.height > 3 * box.width)  # the box of a turned title is often too short
            rows = slice(max(int(box.top - more), 0), int(box.bottom + more) + 1)
            text, turned = _text(colours[rows, int(box.left) : int(box.right) + 1])
            box = Box(*((side + shift - 16) * pixel for side, shift in zip(box, (left, top, left, top))))
            size = 0.8 * (box.width if turned else box.height)
            words += [Word(text, box.grown(-0.15 * size), size, turned)] if text else []
    return words


def _text(colours: Any) -> tuple[str, bool]:
    """A tall box may hold a title that reads upwards or downwards, or a single digit."""
    height, width, _ = colours.shape
    readings = []
    for quarters in (0,) if height < 1.3 * width else (0, -1, 1) if height < 2.2 * width else (-1, 1):
        found = _engine()(np.ascontiguousarray(np.rot90(colours, quarters)), use_det=False, use_rec=True)
        text = found.txts[0].strip().replace("∅", "Ø") if found.txts else ""
        if text and (not quarters or len(text) > 1):
            readings.append((found.scores[0] + 0.02 * len(text) + 0.05 * (not quarters), text, bool(quarters)))
    score, text, turned = max(readings, default=(0, "", False))
    return text if score > 0.7 else "", turned


def parted(word: Word) -> list[Word]:
    """The numbers of a crowded scale may have been read as one line, and its title with them."""
    if word.turned or not re.fullmatch(r"(?:[\d.,]+ +)*(?:[\d.,]+|Q ?[\[(].*[\])])(?: +[\d.,]+)*", word.text):
        return [word]
    left, pitch = word.box.left, word.box.width / len(word.text)
    return [
        replace(
            word, text=part[0], box=word.box._replace(left=left + part.start() * pitch, right=left + part.end() * pitch)
        )
        for part in re.finditer(r"Q.*[\])]|\S+", word.text)
    ]
