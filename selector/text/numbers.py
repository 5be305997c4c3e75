"""Numbers as people write them: with either decimal mark, and with or without thousands separators."""

import math
import re
import unicodedata

from selector.errors import SelectorError, quote

# No quantity in pumping comes near these in any unit, and within them no formula overflows.
LARGEST = 1e12
SMALLEST = 1e-12

_NUMBER = re.compile(r"([+-]?(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d+|(?=[.,]\d))(?:[.,]\d*)*)([eE][+-]?\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FRACTION = re.compile(r"([+-]?) ?(?:(\d{1,4})(?: *|-))??(?<!\d)(\d\d?)/(2|3|4|8|16|32|64)(?![\d/.,])", re.ASCII)
_INCHES = re.compile(r""" ?(?:['’′]|ft|feet)[ -]*(\d[\d ./-]{0,11}) ?(?:["”″]|''|in|inch|inches)""", re.ASCII)
_SPELLINGS: dict[int, int | str] = {}
_SPELLINGS |= str.maketrans("\u2212\u00a0\u202f\u2009０１２３４５６７８９．，－⁄", "-   0123456789.,-/")
_SPELLINGS |= {ord(sign): " " + unicodedata.normalize("NFKC", sign).replace("⁄", "/") for sign in "½⅓⅔¼¾⅛⅜⅝⅞"}
_WELL_FORMED = {
    ".": re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}|\d*)(?:\.\d*)?"),
    ",": re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d*)?"),
}


class AmbiguousNumberError(SelectorError):
    """A number such as 1,250, when nothing shows whether the mark is decimal or groups thousands."""


def split_number(text: str) -> tuple[str, str]:
    """Split text into its leading number, which may be empty, and the rest.

    >>> split_number("1 250,5 m3/h"), split_number("9 1/2 in"), split_number("10' 6\\"")
    (('1250,5', 'm3/h'), ('95e-1', 'in'), ('105e-1', 'ft'))
    """
    text = text.translate(_SPELLINGS).strip()
    if (match := _FRACTION.match(text)) and int(match[3]) < int(match[4]):
        number, rest = (
            exactly(float(f"{match[1]}1") * (int(match[2] or 0) + int(match[3]) / int(match[4]))),
            text[match.end() :],
        )
    elif match := _NUMBER.match(text):
        number, rest = re.sub("[ '’]", "", match[0]), text[match.end() :]
    else:
        return "", text
    if (inches := _INCHES.fullmatch(rest)) and re.fullmatch("[+-]?[0-9]{1,5}", number):
        more, after = split_number(inches[1])
        if more and not after and (extra := parse_number(more, ".")) < 12:
            return exactly(math.copysign(abs(int(number)) + extra / 12, float(number))), "ft"
    return number, rest.strip()


def exactly(value: float) -> str:
    """Write a number without a decimal mark, so that it reads the same in any file and proves nothing about it."""
    mantissa, _, exponent = f"{value:.15g}".partition("e")
    whole, _, decimals = mantissa.partition(".")
    shift = int(exponent or 0) - len(decimals)
    return f"{int(whole + decimals)}e{shift}" if shift else whole


def decimal_mark(number: str) -> str | None:
    """Return the decimal mark that this number alone proves, if it proves one."""
    mantissa, _, exponent = number.lower().partition("e")
    if not exponent and _EITHER.fullmatch(mantissa):
        return None
    marks = [mark for mark, form in _WELL_FORMED.items() if form.fullmatch(mantissa)]
    return marks[0] if len(marks) == 1 else None


def parse_number(number: str, mark: str | None) -> float:
    """Read a number from `split_number`. `mark` settles only those that can be read both ways.

    >>> parse_number("1,250", "."), parse_number("1,250", ","), parse_number("7,2", None)
    (1250.0, 1.25, 7.2)
    """
    if mark is None and _EITHER.fullmatch(number):
        whole, decimal = re.sub("[.,]", "", number), float(number.replace(",", "."))
        raise AmbiguousNumberError(f"{quote(number)} could mean {whole} or {decimal:g}")
    mark = decimal_mark(number) or mark or "."
    if not number or not _WELL_FORMED[mark].fullmatch(number.lower().partition("e")[0]):
        raise SelectorError(f"{quote(number)} is not a number")
    value = float(number.replace("," if mark == "." else ".", "").replace(",", "."))
    if abs(value) > LARGEST:
        raise SelectorError(f"{quote(number)} is too large")
    return value if abs(value) >= SMALLEST else 0.0


def figure(value: float | None, digits: int = 3) -> str:
    """Write a value to about `digits` significant digits, with no exponent; a dash if it is unknown.

    >>> figure(10.197), figure(1234.5), figure(0.0825), figure(None)
    ('10.2', '1234', '0.0825', '–')
    """
    if value is None or not math.isfinite(value):
        return "–"
    if abs(value) < 1e-9:
        return "0"
    text = f"{value:#.{digits}g}"
    if "e" not in text:
        return text.removesuffix(".")
    return f"{value:.{max(0, digits - 1 - int(text.partition('e')[2]))}f}"


def percent(fraction: float | None, decimals: int = 0) -> str:
    return "–" if fraction is None or not math.isfinite(fraction) else f"{100 * fraction:.{decimals}f} %"


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def hundredths(fraction: float | None, decimals: int = 1) -> str:
    """A percentage for a column whose header carries the sign."""
    return figure(None) if fraction is None else f"{100 * fraction:.{decimals}f}"


def whole(value: float | None) -> str:
    return figure(None) if value is None else f"{value:.0f}"
