"""What the labels on a chart say, and which line each belongs to."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from selector.hydraulics.arrays import Floats
from selector.importing.charts.axis_titles import quantity_in
from selector.importing.charts.lines import SAME_COLOUR
from selector.importing.charts.scales import number_in
from selector.importing.formats.drawings import Box, Stroke, Word
from selector.importing.labels import details_in
from selector.text.numbers import split_number

REACH = 2.9  # font sizes, from a label to its line
_STAGES = r"(?i)(?<![\d.,])(\d{1,3})[ -]*(?:stages?|stgs?|stufen?|stufig|[ée]tages?|etapas?|stadi|est[áa]gios?)\b"
_SETTING = (
    r"(?i)\d+(?:[.,]\d)? ?(?:v|vdc|volts?|hz)|(?:speed|stufe|setting) ?\w{1,3}|(?-i:I{1,3}|[A-G])|low|medium|high"
)
# Bits of lines, as OCR reads them.
_DEBRIS = r"^[ .,_|\[\]'+↓→←–-]*(?:[\u4e00-\u9fff](?=[\dØøo]))?|(?:(?<=[\dm])[十一])?[ .,_|\[\]'+↓→←–-]*$"
_REMARK = (
    r"(?i)[=:]|m[ai][xn]|bep|duty|system|anlage|sistema|r[ée]seau|syst[èe]me|iso|dn ?\d|form|page|rev\b|curve|/h|/s|gpm"
    r"|\d ?(?:m|ft|%|°c|°f|kg|bar|psi)(?![a-z])"
)


@dataclass(frozen=True, eq=False)
class Label:
    word: Word
    kind: str  # diameter, speed, stages, name, setting, rating, number; or empty if it tells no curve from another
    text: str  # as a catalog file would write it
    value: float = 0
    quantity: str | None = None  # that it names


def read_label(word: Word) -> Label:
    text = word.text if re.fullmatch(r"[-–] ?\d+", word.text) else re.sub(_DEBRIS, "", word.text)
    if text[:1] in "-–" and text[1:].strip().isdigit():
        return Label(word, "name", f"-{text[1:].strip()}")
    if (number := number_in(text)) is not None:
        return Label(word, "" if "%" in text else "number", text, number)
    quantity = quantity_in(text)
    text = re.sub(r"(?<!\S)[0OoØøΦφ⌀] ?(?=[1-9]\d\d?(?:[.,]\d)?(?: ?mm)?$)", "Ø", text)  # as OCR reads the sign
    text = re.sub(
        r"(\d)(?:-(?=\d\d?/(?:2|4|8|16|32)\b)|(?=[1357]/[248][\"”″ ])|(?=[¼½¾⅛⅜⅝⅞]))", r"\1 ", text.replace("''", '"')
    )
    text = re.sub("[¼½¾⅛⅜⅝⅞]", lambda sign: unicodedata.normalize("NFKC", sign[0]).replace("⁄", "/"), text)
    text += '"' * bool(re.fullmatch(r"\d\d? [1357]/[248]", text))
    details, rest = details_in(re.sub(_STAGES, r"\1 stages", text))
    rest = re.sub(r"(?i)\b(?:p ?[12]|npsh ?3)\b", "", rest)
    if (
        len(details) == 1
        and not re.search(r"\d", rest)
        and not re.search("(?i)eye|suction|discharge|solid|sphere|port", rest)
    ):
        kind, written = details[0]
        digits, unit = split_number(written)
        value = float(digits.replace(",", ".")) if re.fullmatch(r"\d+(?:[.,]\d+)?(?:e-?\d+)?", digits) else 0
        unit = {
            "diameter": "mm" if unit.lower() in ("mm", "мм") or (not unit and value >= 40) else "in",
            "speed": "rpm",
        }.get(kind, kind)
        return Label(word, kind * (value > 0), f"{value:g} {unit}", value, quantity)
    if re.fullmatch(r"(?i)[\d.,/ ]+ ?(?:b?hp|kw|cv)", text):
        return Label(word, "rating", text)
    if re.fullmatch(_SETTING, text):
        return Label(word, "setting", text)
    if quantity and len(text.split()[0]) > 1:
        text = text.partition(" ")[2]  # "NPSHr GX 18-6"
    is_name = re.search(r"\d", text) and re.search(r"[^\W\d]|\d[-/]\d", text) and len(text) < 32 and text.count(" ") < 4
    is_name = is_name and not re.search(_REMARK, text) and not re.fullmatch(r"(?i)p ?[12]|npsh3", text)
    return Label(word, "name" if is_name else "", text, 0, quantity)


def distances(labels: Sequence[Label], lines: Sequence[Stroke], strokes: Sequence[Stroke]) -> Floats:
    """Return how many font sizes each label is from each line. A leader, or a sample in a legend, makes that none."""
    found = np.full((len(labels), len(lines)), np.inf)
    if not lines:
        return found
    straight = [each for each in strokes if each not in lines and len(each.points) < 400]
    ends = np.array([each.points[[0, -1]] for each in straight]).reshape(-1, 2)
    for row, label in zip(found, labels):
        box, size = label.word.box, label.word.size
        row[:] = [_distance(box, line) / size for line in lines]
        away = box.distances(ends)
        touching = [
            (straight[at // 2], at % 2) for at in sorted(np.flatnonzero(away < 1.3 * size).tolist(), key=away.item)
        ]
        samples = [each for each, _ in touching if _is_sample(each, label.word, lines)]
        led = [at for each, end in touching if (at := _led_to(each, end, label.word, lines)) is not None]
        if matches := {at for sample in samples for at in _drawn_like(sample, lines)}:
            alone = len(matches) == 1 and len(lines) > 1
            row[:] = np.inf if alone or (row.min() > 0.9 and max(samples[0].colour) > 0.4) else row
            row[list(matches)] = 0 if alone else row[list(matches)]
        elif led and row.min() > 0.7:
            row[:] = np.where(np.arange(len(lines)) == led[0], 0, np.inf)
    return found


def _distance(box: Box, line: Stroke) -> float:
    """Of two lines that touch a label, the one at the height of its middle is nearer."""
    off_middle = np.abs(line.points[:, 1] - box.y).clip(0, box.height)
    return float((box.distances(line.points) + 0.6 * off_middle).min())


def _is_sample(stroke: Stroke, word: Word, lines: Sequence[Stroke]) -> bool:
    box = Box.of(stroke.points)
    beside = box.height < 0.02 and abs(box.y - word.box.y) < 0.4 * word.size and box.right < word.box.left + 1
    part = any(np.all(np.abs(line.y_at(np.array([box.left + 1, box.right - 1])) - box.y) < 1.5) for line in lines)
    return beside and 0.8 * word.size < box.width < 7 * word.size and not part


def _drawn_like(sample: Stroke, lines: Sequence[Stroke]) -> list[int]:
    gaps = [sample.colour_gap(line) + (sample.dashes != line.dashes) for line in lines]
    return [at for at, gap in enumerate(gaps) if gap < min(SAME_COLOUR, min(gaps) + 0.08)]


def _led_to(stroke: Stroke, near_end: int, word: Word, lines: Sequence[Stroke]) -> int | None:
    """Return the line at which a straight stroke from a label ends."""
    (near, tip), size = stroke.points[[0, -1]][:: -1 if near_end else 1], word.size
    step = tip - near
    if (
        stroke.bow > 0.1 * size
        or not 0.5 * size < stroke.length < 15 * size
        or word.box.distances(tip[np.newaxis])[0] < 0.6 * size
    ):
        return None
    aim = near - step / np.hypot(*step) * np.linspace(0, 2 * size, 9)[:, np.newaxis]
    away = [float(np.hypot(*(line.points - tip).T).min()) for line in lines]
    at_label = word.box.distances(aim).min() < 0.5 * size and np.abs(step).min() > 0.05
    return int(np.argmin(away)) if at_label and min(away) < 0.35 * size else None


def matched(costs: Floats, interchangeable: bool) -> dict[int, int]:
    """Give each line its label, by the least sum of distances. A label that might as well be another's gives none.

    Labels are `interchangeable` if their order will be settled by their values.
    """
    costs = np.minimum(costs, REACH)
    rows, columns = linear_sum_assignment(costs)
    pairs = {column: row for row, column in zip(rows.tolist(), columns.tolist()) if costs[row, column] < REACH}
    sure = {}
    for column, row in pairs.items():
        without = costs.copy()
        without[row, column] = REACH
        other = linear_sum_assignment(without)
        same_lines = {at for label, at in zip(*other) if without[label, at] < REACH} == pairs.keys()
        same_labels = {label for label, at in zip(*other) if without[label, at] < REACH} == set(pairs.values())
        clear = without[other].sum() - costs[rows, columns].sum() > min(0.3, REACH - costs[row, column] - 1e-9)
        if clear or (interchangeable and same_lines and same_labels):
            sure[column] = row
    return sure
