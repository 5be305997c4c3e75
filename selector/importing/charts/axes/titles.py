"""What a title says of a scale: its quantity and its unit."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from selector.importing import words
from selector.importing.charts.axes.scales import number_in
from selector.importing.formats.drawings import Word
from selector.importing.headers import CURVES
from selector.text.units import Unit, find_unit

INPUT_POWER, EITHER_POWER, OVERALL = "input_power", "shaft or input power", "overall efficiency"
_ELECTRICAL = r"\bp ?1\b|input|electri|el[eé]ctri|elektr|aufnahme|motor|moteur|overall|wire|gesamt|\bgr\b|global"
_SURELY_INPUT = r"\bp ?1\b|electri|elektr|wire|motor input|(?<!pump )input power"  # "power input" is often the shaft's
_KINDS = ("flow", "length", "pressure", "power", "ratio")
_NO_SCALE = ("in", "mm", "cm", "km", "fraction")
_PER_STAGE = re.compile(rf"(?i)(?:/|\b(?:per|por|pro|par|je) ) ?{words.any_of(words.ONE_STAGE)}\b")
_FACTOR = re.compile(
    rf"(?i)\b(?P<word>{words.any_of(words.THOUSANDS, words.HUNDREDS)})\b|^1e(?P<exponent>[-−]?[1-6])$"
    r"|(?:(?<![\d.] )(?<![\w.])[x×*] ?|(?<![\w.,])(?=10[²³⁴⁻^]|1000? ?(?:us|gpm|gal|l/|m[3³]/)))"
    r"(?:10 ?\^?(?P<power>[-−⁻]?[1-6²³⁴])|(?P<plain>10+))(?![\d.,])"
)
_LONGEST = 70  # letters


@dataclass(frozen=True, eq=False)
class Title:
    word: Word
    quantity: str | None
    unit: Unit | None
    times: float = 1  # as in "gpm × 100"
    per_stage: bool = False


def family(quantity: str | None) -> str | None:
    """Return power for any kind of power, and efficiency for any efficiency."""
    return {INPUT_POWER: "power", EITHER_POWER: "power", OVERALL: "efficiency"}.get(quantity or "", quantity)


def is_per_stage(text: str) -> bool:
    return bool(_PER_STAGE.search(text))


def quantity_in(text: str) -> str | None:
    """Return the quantity that a title or a label names.

    >>> quantity_in("NPSH3 [m]"), quantity_in("P1"), quantity_in("Total dynamic head (feet)")
    ('npshr', 'input_power', 'head')
    """
    text = unicodedata.normalize("NFKC", text).casefold()
    if "npsh" in text.replace(".", ""):
        return None if re.search(r"npsh ?[ad]\b|avail|disp|vorh", text) else "npshr"
    parts = re.findall(r"[^\W_]+", re.sub(r"\bp ([12])\b", r"p\1", re.sub(r"/h|(?<=\.)p(?=\.)", " ", text)))
    named = {header.field for part in parts if (header := CURVES.header(part, misspelt=False)) and not find_unit(part)}
    electrical = re.search(_ELECTRICAL, text)
    if "efficiency" in named:
        return OVERALL if electrical else "efficiency"
    if "power" in named or {"p1", "bhp"} & {*parts} or (electrical and {"kw", "hp", "w", "input"} & {*parts}):
        if re.search(_SURELY_INPUT, text):
            return INPUT_POWER
        return EITHER_POWER if electrical else "power"
    return "head" if named & {"head", "pressure"} else None


def units_in(text: str) -> list[Unit]:
    """Return the units in a title, as OCR or a printer may have spelt them.

    >>> [unit.symbol for unit in units_in("Capacidad en Galones US por Minuto") + units_in("Head, m (ft)")]
    ['gpm', 'm', 'ft']
    """
    text = unicodedata.normalize("NFKC", text)
    text = re.sub(r"(?i)(?<![a-z])q?m ?[^\s/]? ?/ ?(h|min|s\b)", r" m3/\1", text)  # the raised 3 is often lost
    text = re.sub(r"(?i)\b[il1]mp?[., ]*(?=gpm|gal|g\.p)", "imp", text)
    text = re.sub(r"(?<![A-Za-z])[I1|](?=/(?:s\b|min|h\b|1))", "l", text)  # the l of litres
    text = re.sub(r"(?<=l/)1'?", "min", text)
    text = re.sub(r"(?i)\b(?:Δ?[QHP][12]?|NPSHr?|η)/", " ", _PER_STAGE.sub(" ", text))  # as "H/m"
    parts = re.findall(r"[^\s\[\](){},:=–'’′-]+", text.replace("%", " % "))
    found: list[Unit] = []
    for length in (5, 4, 3, 2, 1):
        for start in range(len(parts) - length + 1):
            unit = find_unit(" ".join(parts[start : start + length]))
            if unit and unit.kind in _KINDS and unit.symbol not in _NO_SCALE:
                parts[start : start + length] = ["?"] * length
                found.append(unit)
    return list(dict.fromkeys(found))


def titles_among(phrases: Sequence[Word]) -> list[Title]:
    """A text with a number of its own, such as "10 m", is a remark and no title."""
    own_number = r"(?<![\w×*^/.])(?<![x×*mP] )(?!1/)\d"
    phrases = [replace(each, text="[%]") if each.text in ("[96]", "(96)") else each for each in phrases]  # from OCR
    short = [each for each in phrases if len(each.text) < _LONGEST and number_in(each.text) is None]
    short = [each for each in short if not re.search(own_number, _FACTOR.sub(" ", each.text))]
    per = next((match[0] for each in short if (match := re.search(r"(?i)(?<=flow) per \w+", each.text))), "")
    return [title for word in short for title in _titles_in(word, per)]


def factor_in(text: str) -> float:
    """Return what a title multiplies the numbers of its scale by.

    >>> [factor_in(text) for text in ("gpm x 100", "10³ gpm", "×103", "Thousands of gpm", "1e3", "m3/h")]
    [100.0, 1000.0, 1000.0, 1000.0, 1000.0, 1.0]
    """
    match = _FACTOR.search(text)
    if match is None:
        return 1.0
    if match["word"]:
        return 1000.0 if re.fullmatch(words.any_of(words.THOUSANDS), match["word"], re.IGNORECASE) else 100.0
    power = match["power"] or match["exponent"]
    return (
        float(10.0 ** int(unicodedata.normalize("NFKC", power).replace("−", "-"))) if power else float(match["plain"])
    )


def _titles_in(word: Word, per: str) -> Iterator[Title]:
    """One text may head two scales: "Head (m) / Power (kW)". `per` completes a title such as "GALLONS"."""
    parts = re.split(r" / |, | & | and ", word.text)
    if len({quantity_in(part) for part in parts} - {None}) < len(parts) or not all(map(units_in, parts)):
        parts = [word.text]
    for part in parts:
        quantity, units = quantity_in(part), units_in(_FACTOR.sub(" ", part)) or units_in(part + per)
        times, per_stage = factor_in(word.text), is_per_stage(part)
        if len(units) == 1:  # with two, as in "Head, m (ft)", it does not say which is this scale's
            yield Title(word, quantity, units[0], times, per_stage)
        elif quantity or per_stage or times != 1:
            yield Title(word, quantity, None, times, per_stage)
