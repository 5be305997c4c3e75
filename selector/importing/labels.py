"""What a label says about a curve: "Head Ø200 mm [m]", "H_1450rpm", "Efficiency flow (l/s)" or "Pump A"."""

import re
from dataclasses import dataclass
from functools import lru_cache

from selector.importing import words
from selector.importing.headers import CURVES, MEASURED, Header
from selector.text.numbers import split_number
from selector.text.units import QUANTITIES, find_unit

# A number here never runs on over a space: "431 200mm" is the 200 mm impeller of size 431.
_NUMBER = r"(?<![\d.,])(\d+(?:[.,]\d+)?(?: \d\d?/\d\d?)?)"
_RPM, _SIZE = r"rpm|r/min|1/min|u/min|tr/min|min-1|об/мин", r"mm|мм|inches|inch|in(?![a-z])|[\"”″]"
_MARKS = r"[ø⌀φ]|\bd2? ?=|\b(?:impeller |imp )?(?:diameter|diam|dia|impeller|rotor|trim)[ .:=]*"
_DETAILS = [
    ("speed", re.compile(rf"(?:\bn ?= ?)?{_NUMBER} ?({_RPM})", re.IGNORECASE)),
    ("speed", re.compile(r"\b(?:n ?=|rpm) ?(\d{3,5})\b()", re.IGNORECASE)),
    ("stages", re.compile(r"(?<![\d.,])(\d+)[ -]*()stages?\b", re.IGNORECASE)),
    ("diameter", re.compile(r"(?:[ø⌀φ] ?)?(?<![\w/.,-])(\d{3}/\d{2,3}) ?(mm|мм)", re.IGNORECASE)),  # an oblique cut
    ("diameter", re.compile(rf"(?:{_MARKS}) ?{_NUMBER} ?({_SIZE}|)", re.IGNORECASE)),
    ("diameter", re.compile(rf"(?:\bd)?{_NUMBER} ?({_SIZE})(?: (?:impeller|trim|dia)\b)?", re.IGNORECASE)),
]
_NO_CURVE = re.compile(rf"(?i)\b(?:{words.NO_CURVE})\b|{words.OTHER}")
_SETTING = re.compile(
    r"(?i)\d ?(?:v|vdc|vac|volts?|hz|%|cst|cp|°)(?![a-z])|\b(?:speed|setting|stufe|low|med|medium|high)\b"
)
_LONGEST = 120


@dataclass(frozen=True)
class Label:
    field: str | None = None
    unit: str = ""
    details: tuple[tuple[str, str], ...] = ()
    serves: str | None = None  # "efficiency" in "Efficiency flow"
    rest: str = ""  # the words that are left

    @property
    def plain(self) -> bool:
        return self.field is not None and not (self.details or self.serves or self.rest)

    @property
    def other(self) -> bool:
        """It speaks of something else than a pump's curve, as "System head" does."""
        return bool(_NO_CURVE.search(self.rest))


@lru_cache(maxsize=4096)
def read_label(text: str, symbols: bool = True) -> Label:
    """Without `symbols`, a letter among other words is no quantity: "P-101" is then a name.

    >>> read_label("H_431 200mm (ft)")
    Label(field='head', unit='ft', details=(('diameter', '200 mm'),), serves=None, rest='431')
    """
    if len(text) > _LONGEST:
        return Label(rest=text[:_LONGEST])
    if header := CURVES.header(text):
        return Label(header.field, header.unit)
    details, left = details_in(text.replace("_", " "))
    unit = next((aside for aside in re.findall(r"[\[(]([^\])]+)[\])]", left) if find_unit(aside)), "")
    left = re.sub(rf"[\[(]{re.escape(unit)}[\])]", " ", left)
    left = re.sub(r"(?i)\b(?!p[12]\b)(q|h|p|eta|eff|flow|head|npshr?)[.-]?(?=\d)", r"\1 ", left) if symbols else left
    parts = re.sub(r"[\[\](),:;@]|(?<!\S)[-–](?!\S)", " ", left).split()
    found: list[Header] = []
    while len(found) < 2 and (header := _take_quantity(parts, symbols)):
        found.append(header)
    if not found:
        return Label(None, unit, details, rest=" ".join(parts) if details or unit else " ".join(text.split()))
    first, *second = sorted(found, key=lambda header: header.field != "flow")
    unit = unit or first.unit or (second[0].unit if second else "") or _take_unit(parts, first.field)
    serves = second[0].field if second and second[0].field != first.field else None
    if serves and (first.field != "flow" or (unit and not fits(unit, "flow")) or "discharge" in text.casefold()):
        return Label(rest=text)
    rest = [part for part in parts if len(part) < 2 or part.casefold() not in words.FILLER | {"at", "for", "vs"}]
    return Label(first.field, unit, details, serves, " ".join(rest))


def details_in(text: str) -> tuple[tuple[tuple[str, str], ...], str]:
    details: dict[str, str] = {}
    for name, pattern in _DETAILS:
        if name not in details and (match := pattern.search(text)):
            left = f"{text[: match.start()]} {text[match.end() :]}"
            # In a name, inches are as often the size of a well or of a nozzle.
            bare_inches = match[0][0].isdigit() and match[0].endswith(match[2]) and match[2].lower() not in ("mm", "мм")
            if name != "diameter" or not bare_inches or not re.search(r"\d", re.sub(r"(?i)m3|p2|npsh3", "", left)):
                details[name], text = f"{match[1]} {match[2]}".strip(), left
    return tuple(details.items()), text


def _take_quantity(parts: list[str], symbols: bool) -> Header | None:
    """Take the longest run of words that names a measured quantity out of the list."""
    for length in range(min(len(parts), 5), 0, -1):
        for start in range(len(parts) - length + 1):
            text = " ".join(parts[start : start + length])
            header = CURVES.header(text, misspelt=False)
            if header and header.field in MEASURED and (len(text) > 2 or (symbols and not find_unit(text))):
                del parts[start : start + length]
                return header
    return None


def _take_unit(parts: list[str], field: str) -> str:
    for length in (3, 2, 1):
        if len(parts) >= length and fits(written := " ".join(parts[-length:]), field):
            del parts[-length:]
            return written
    return ""


def fits(written: str, field: str) -> bool:
    unit, quantity = find_unit(written), CURVES.fields[field].quantity
    return unit is not None and quantity in QUANTITIES and unit.kind in QUANTITIES[quantity][0]


def is_name(text: str) -> bool:
    """Say whether a text can be a model. A bare number may be a diameter or a speed, and 24 V or 50 Hz is a setting."""
    number, rest = split_number(text)
    quantity = number and (not rest or find_unit(rest))
    return bool(re.search(r"\w", text)) and not (quantity or _SETTING.search(text) or _NO_CURVE.search(text))


def detail_in(text: str, name: str) -> str:
    """Return the speed, diameter or stages in a name such as "D200" or "head_200mm"; the text itself if it has none."""
    numbers = re.findall(r"\d+(?:[.,]\d+)?", text)
    return dict(details_in(text.replace("_", " "))[0]).get(name) or (
        numbers[0] if len(numbers) == 1 and not find_unit(text.partition(numbers[0])[2]) else text
    )
