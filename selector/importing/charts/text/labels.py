"""What a label on a chart says: an impeller, a speed, stages, a name, a motor, or a value of some quantity."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

from selector.importing import words
from selector.importing.charts.axes.scales import number_in
from selector.importing.charts.axes.titles import is_per_stage, quantity_in
from selector.importing.formats.drawings import Box, Word
from selector.importing.labels import details_in
from selector.text.numbers import split_number
from selector.text.units import Unit, find_unit, parse_unit

DIAMETER, SPEED, STAGES, NAME, SETTING, NUMBER, MOTOR = (
    "diameter",
    "speed",
    "stages",
    "name",
    "setting",
    "number",
    "motor",
)
_STAGES = rf"(?i)(?<![\d.,])(\d{{1,3}})[ -]*{words.any_of(words.ONE_STAGE, words.SOME_STAGES)}\b"
_SETTING = (
    r"(?i)\d+(?:[.,]\d)? ?(?:v|vdc|volts?|hz)|(?:speed|stufe|setting|curve) ?\w{1,3}|(?-i:I{1,3}|[A-G])"
    r"|(?:\w{1,2} )?(?:low|mid|medium|high)(?: speed)?(?: \(\w+\))?"
)
_MOTOR = r"(?i)(?<![\w.,/-])\(?((?:\d+ )?\d+/\d|\d*[.,]?\d+) ?(b?hp|kw|cv)\)?"
_OBLIQUE = r"(?i)(?:^|(?<= ))(Ø|d ?=)? ?(\d{2,3}(?:[.,]\d)?) ?/ ?Ø?(\d{2,3}(?:[.,]\d)?) ?(mm)?$"
_ANGLED = r"(?i)(?<=\d)[ ,/x]*(?:[αa] ?=)? ?\d\d?°$"
# Bits of lines, as OCR reads them.
_DEBRIS = r"^[ .,_|\[\]'+↓→←–−—=:-]*(?:[\u4e00-\u9fff](?=[\dØøo]))?|(?:(?<=[\dm])[十一])?[ .,_|\[\]'+↓→←–−—-]*$"
_REMARK = (
    r"(?i)[=:]|\bm[ai][xn]\b|bep|duty|system|anlage|sistema|r[ée]seau|syst[èe]me|\biso|\bdn ?\d|form|page|rev\b|curve"
    r"|/h|/s\b|gpm|lp[ms]|^p ?[12]$|npsh|\d ?(?:m|ft|%|°c|°f|kg|bar|psi)(?![a-z\d])"
)
_MISREAD_SIGN = r"[0Oo$¢] ?|[469](?=\d{3}/\d{3}$)"  # what OCR makes of Ø
_SIZE_TO_THE_END = r"[1-9]\d\d?(?:[.,]\d)?(?:/\d{2,3})?(?: ?mm)?$"
_BEFORE_A_FRACTION = r"-(?=\d\d?/(?:2|4|8|16|32) ?(?:[\"”″]|in|$))|(?=[1357]/[248][\"”″ ])|(?=[¼½¾⅛⅜⅝⅞])"
_SMALLEST_MM = 40  # a smaller diameter with no unit is in inches


@dataclass(frozen=True)
class Naming:
    """What tells one head curve from the others."""

    name: str = ""
    diameter: float = 0  # of an oblique cut, the mean
    unit: str = ""  # of the diameter
    cut: str = ""  # as it is printed, if that is not the diameter alone
    speed_rpm: float = 0
    stages: int = 0
    motor: str = ""  # with its unit

    def __str__(self) -> str:
        """Return a text that `naming_in` reads as the same."""
        parts = [f"model {self.name}" if number_in(self.name) and self.name[0] != "-" else self.name]
        if self.motor:
            parts.append(f"({self.motor})")
        if self.stages:
            parts.append(f"{self.stages} stages")
        if self.speed_rpm:
            parts.append(f"{self.speed_rpm:g} rpm")
        if self.diameter:
            size = f"{self.cut or f'{self.diameter:g}'} {self.unit}"
            parts.append(f"Ø{size}" if self.name else size)
        return " ".join(filter(None, parts))

    def value(self, kind: str) -> float:
        return {DIAMETER: self.diameter, SPEED: self.speed_rpm, STAGES: self.stages}[kind]


@dataclass(frozen=True, eq=False)
class Label:
    word: Word
    kind: str  # what it tells head curves apart by; empty if by nothing
    naming: Naming = Naming()
    number: float = 0  # if it is only a number, with or without a unit
    unit: Unit | None = None  # of that number
    quantity: str | None = None  # that it names
    per_stage: bool = False
    is_inferred: bool = False  # it is not printed, or could not be read


def naming_in(text: str) -> Naming:
    """Take the details out of a label. What is left is its name.

    >>> naming_in("32-160/22 Ø154"), naming_in("φ 168/165").diameter
    (Naming(name='32-160/22', diameter=154.0, unit='mm', cut='', speed_rpm=0, stages=0, motor=''), 166.5)
    """
    naming, text = Naming(), _plain_signs(text)
    if motor := re.search(_MOTOR, text):
        naming = replace(naming, motor=f"{_number(motor[1]):g} {parse_unit(motor[2], 'power').symbol}")
        text = text.replace(motor[0], " ").strip()
    if (cut := re.search(_OBLIQUE, text)) and (cut[1] or cut[4]):
        mean = (_number(cut[2]) + _number(cut[3])) / 2
        naming, text = replace(naming, diameter=mean, unit="mm", cut=f"{cut[2]}/{cut[3]}"), text[: cut.start()]
    angle = re.search(_ANGLED, text.removesuffix(" mm"))
    if angle:
        text = text.replace(angle[0], "")
    details, rest = details_in(re.sub(_STAGES, r"\1 stages", text))
    for kind, written in details:
        digits, unit = split_number(written)
        has_thousands = re.fullmatch(r"[1-9][.,]\d{3}", digits) and (kind == SPEED or unit.lower() == "mm")
        value = _number(re.sub("[.,]", "", digits) if has_thousands else digits or written.split()[0])
        if kind == DIAMETER:
            is_mm = unit.lower() in ("mm", "мм") or (not unit and value >= _SMALLEST_MM)
            printed = f"{value:g}x{re.findall(r'[0-9]+', angle[0])[-1]}°" if angle else ""
            naming = replace(naming, diameter=value, unit="mm" if is_mm else "in", cut=printed)
        else:
            naming = replace(naming, speed_rpm=value) if kind == SPEED else replace(naming, stages=int(value))
    name = " ".join(re.sub(r"\( *\)|^model (?=[\d.,]+ *$)", " ", rest).split()).strip(",;")
    return replace(naming, name=name if re.search(r"\w", name) else "")


def typed_naming(text: str, unit: Unit | None = None) -> Naming:
    """Read a label that a user typed. There a bare 280 or 168/165 is an impeller, and "model 280" a name."""
    text = text.strip()
    if in_cm := re.fullmatch(r"[Øø]? ?([\d.,]+) ?cm", text):
        return Naming(diameter=round(10 * _number(in_cm[1]), 3), unit="mm")
    if re.match(r"\d", text) and re.search(_ANGLED, text):
        return naming_in(f"Ø{text}")
    is_size = re.fullmatch(r"\d+(?:[.,]\d+)?(?:/\d{2,3})?", text)
    if is_size and (unit or "/" in text or _number(text) >= _SMALLEST_MM or _number(text) % 1):
        sized = naming_in(f"Ø{text} {unit.symbol}" if unit else f"Ø{text}")
        larger, _, smaller = text.partition("/")
        if sized.diameter and (not smaller or _number(larger) / 2 < _number(smaller) < _number(larger)):
            return sized
    return naming_in(text)


def _plain_signs(text: str) -> str:
    """Write the diameter sign and fractions in one way, however they were printed or read."""
    text = re.sub(rf"^(?:{_MISREAD_SIGN})(?={_SIZE_TO_THE_END})", "Ø", text)
    text = re.sub(r"(?<!\w)[øΦφϕ⌀]", "Ø", text).replace("''", '"')
    text = re.sub(rf"(\d)(?:{_BEFORE_A_FRACTION})", r"\1 ", text)
    text = re.sub("[¼½¾⅛⅜⅝⅞]", lambda sign: unicodedata.normalize("NFKC", sign[0]).replace("⁄", "/"), text)
    return f'{text}"' if re.fullmatch(r"\d\d? [1357]/[248]", text) else text


def _number(text: str) -> float:
    """Return the value of "2,5", "3/4" or "1 1/2"; zero if it has none."""
    total = 0.0
    for part in text.replace(",", ".").split():
        top, _, bottom = part.partition("/")
        try:
            total += float(top) / float(bottom or 1)
        except (ValueError, ZeroDivisionError):
            return 0
    return total


def read_label(word: Word) -> Label:
    is_suffix = re.fullmatch(r"[-–] ?\d[\d./]*", word.text)  # completes the chart's model, as -5 or -160/2.2
    if is_suffix:
        return Label(
            word, NAME, Naming("-" + word.text[1:].strip()), number_in(word.text) or 0
        )  # or the dash is a line
    text = re.sub(_DEBRIS, "", word.text)
    if (number := number_in(re.sub(r"^0(?=\d$)|^[ηn] ?= ?(?=.*%)", "", text))) is not None:
        return (
            Label(word, "", number=number, unit=find_unit("%")) if "%" in text else Label(word, NUMBER, number=number)
        )
    digits, written = split_number(text)
    if digits and (unit := find_unit(written)) and unit.symbol in ("m", "ft"):
        return Label(word, "", number=_number(digits), unit=unit)
    quantity, naming = quantity_in(text), naming_in(text)
    if quantity:  # "NPSHr GX 18-6", or "264 (P2)"
        rest = [
            part for part in naming.name.split() if not quantity_in(part) and not re.fullmatch(r"[\[(].*[\])]|%", part)
        ]
        naming = replace(naming, name=" ".join(rest))
    label = Label(word, _kind(naming), naming, quantity=quantity, per_stage=is_per_stage(text))
    if label.kind == MOTOR:
        value, symbol = naming.motor.split()
        return replace(label, number=float(value), unit=find_unit(symbol), quantity=None)
    return label


def _kind(naming: Naming) -> str:
    name = naming.name
    if re.search("(?i)eye|suction|discharge|solid|sphere|port|ball", name):
        return ""
    if re.fullmatch(_SETTING, name):
        return SETTING
    has_digit = bool(re.search(r"\d", name))
    looks_like_name = re.search(r"[^\W\d]|\d[-/]\d", name) and len(name) < 32 and name.count(" ") < 4
    is_name = has_digit and looks_like_name and not re.search(_REMARK, name)
    if naming.diameter and (is_name or not has_digit):
        return DIAMETER
    if has_digit:
        return NAME if is_name else ""
    if naming.speed_rpm or naming.stages:
        return SPEED if naming.speed_rpm else STAGES
    return MOTOR if naming.motor and not name else ""


def read_labels(phrases: Sequence[Word]) -> list[Label]:
    """A name may have its diameter, speed or motor on a second line."""
    labels = [read_label(word) for word in phrases if len(word.text) < 60 and not word.turned]
    labels = [each if each.kind == NAME else _without_prose(each) for each in labels]
    for upper in [each for each in labels if each.kind == NAME]:
        below = [each for each in labels if each.kind in (DIAMETER, SPEED, STAGES, MOTOR) and not each.naming.name]
        if lower := next((each for each in below if _is_second_line(upper.word, each.word)), None):
            box = Box.around([upper.word.box, lower.word.box])
            word = replace(
                upper.word,
                text=f"{upper.naming} {_plain_signs(lower.word.text)}",
                box=box,
                parts=(upper.word, lower.word),
            )
            labels = [each for each in labels if each not in (upper, lower)] + [read_label(word)]
    return labels


def _without_prose(label: Label) -> Label:
    """In "Impeller max. 200 mm", the words are no name."""
    if label.kind in (DIAMETER, SPEED, STAGES) and not re.search(r"\d|^[A-Z]$", label.naming.name):
        return replace(label, naming=replace(label.naming, name=""))
    return label


def _is_second_line(upper: Word, lower: Word) -> bool:
    a, b, size = upper.box, lower.box, upper.size
    aligned = min(abs(a.x - b.x), abs(a.left - b.left)) < 0.6 * size
    return aligned and 0.4 * size < b.y - a.y < 1.7 * size


def pattern_of(text: str) -> str:
    """Return how a label is built.

    >>> pattern_of("AB 20/7"), pattern_of("-05")
    ('A 9/9', '9')
    """
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "A", text.strip("-–—=:+ ")))
