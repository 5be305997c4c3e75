"""What the text of a page states: a caption with its value, as in a title block, or a value that speaks for itself."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from selector.importing import words
from selector.importing.charts import tolerances as tol
from selector.importing.charts.text.labels import pattern_of
from selector.importing.formats.drawings import Word
from selector.importing.headers import CURVES, Field, Vocabulary
from selector.text.units import find_unit

RPM = r"r\.?p\.?m\.?|1 ?/ ?min|min ?[-⁻]? ?[1¹]|[ru]/min|tr/min|rev/min|giri/min|об/мин"
_NO_RANGE_BEFORE, _NO_RANGE_AFTER = r"(?<![\d.,/–-])(?<!\b\d{4} [–-] )", r"(?![\d.,]*\d| ?[/–-] ?\d\d)"
_SPEED = rf"{_NO_RANGE_BEFORE}([1-9][.,]?\d{{3}}|[2-9]\d\d){_NO_RANGE_AFTER}"  # 2900, 2.900 or 960, but not 900-3000
_VALUES = {
    "speed": rf"[~≈]? ?{_SPEED} ?(?:[\[(]?(?:{RPM})[\])]?)?",
    "stages": r"([1-9]\d{0,2})",
    "diameter": r'[Øø]? ?(\d+(?:[.,]\d+)?(?: \d+/\d+)? ?(?:mm|in\b|"))\.?',
    "manufacturer": r"(\D.*)",
    "viscosity": r"(\d{1,3}[ .,]\d00|\d+)(?:[.,]\d+)? ?(?:mm|cst|cp|mpa|(?<=\d{3} )ssu).*?",
    "density": r"(\d{3,4}(?:[.,]\d+)?) ?kg/m.*?",
    "model": r"(\S.*)",
    "reference": r"(\S*\d.*)",
    "size": r"((?:[A-Z]+ ?)?\d.*)",
}
_ALONE = {  # values that need no caption, or have it before them in a longer text
    "speed": rf"{_SPEED} ?[\[(]?(?:{RPM})|\bn ?[=≈] ?{_SPEED}",
    "stages": r"(?<![\w.,/-])(?<!\bto )(?<![–-] )(\d+)[ -](?:stages?|stufig)\b",
    "diameter": rf"\b{words.any_of(words.IMPELLER)}(?: diameter| dia\.?| size)? ?[:=]? ?{_VALUES['diameter']}",
    "viscosity": rf"\b{words.any_of(words.VISCOSITY)} ?[:=]? ?{_VALUES['viscosity']}",
    "density": rf"\b{words.any_of(words.DENSITY)} ?[:=]? ?{_VALUES['density']}",
}
_WITH_UNITS = ("diameter", "viscosity", "density")
_NOT_THE_PUMPS = r"(?i)\bm[aá]x|\bmin\b[ .]*[a-z]|m[ií]nim|motor|specific|range|reduced|eye"
_CAPTIONS = Vocabulary(
    {
        "model": Field(None, ",".join([words.MODEL, words.TYPE, words.PRODUCT])),
        "reference": Field(None, words.REFERENCE),  # what it heads is no model
        "viscosity": Field(None, words.VISCOSITY),
        "density": Field(None, words.DENSITY),
        "size": Field(None, words.SIZE),
        **{name: CURVES.fields[name] for name in ("manufacturer", "speed", "stages", "diameter")},
    }
)


@dataclass(frozen=True)
class Statement:
    name: str  # of a detail, such as speed
    value: str  # empty for a caption itself
    word: Word  # that holds the value
    captioned: bool = False


def statements_in(phrases: Sequence[Word]) -> list[Statement]:
    level = [each for each in phrases if not each.turned]
    return [each for word in level for each in (*_captioned(word, level), *_alone(word, level))]


def _alone(word: Word, phrases: Sequence[Word]) -> Iterator[Statement]:
    """A speed's unit may stand in the next box, or on the next line."""
    text = re.sub(r"(?<=\d{3})1/min", " 1/min", word.text)
    if re.fullmatch(_SPEED, text) and not _is_in_a_column(word, phrases):
        after = _right_of(word, phrases)[:1] + _under(word, phrases)[:1]
        text += "".join(" rpm" for each in after if re.fullmatch(rf"(?i)[\[(]?(?:{RPM})[\])]?", each.text))
    points_elsewhere = re.search(rf"(?i)\b{words.any_of(words.ELSEWHERE)}\b", text)  # "For 3500 rpm see page 12"
    for name, pattern in _ALONE.items():
        for match in re.finditer(pattern, text, re.IGNORECASE):
            clause = re.split("[,;] ", text[: match.end()])[-1]
            is_a_limit = re.match(r"(?i) *\(?m[aá]x|\W*min\b(?! ?[-⁻]? ?[1¹])", text[match.end() :])
            if not is_a_limit and not points_elsewhere and not re.search(_NOT_THE_PUMPS, clause):
                yield Statement(name, _tidy(name, next(filter(None, match.groups()))), word)


def speeds_mentioned(phrases: Sequence[Word]) -> list[str]:
    """Return every speed in these texts, whatever it may be the speed of."""
    matches = (match for word in phrases for match in re.finditer(_ALONE["speed"], word.text, re.IGNORECASE))
    return list(dict.fromkeys(_tidy("speed", next(filter(None, match.groups()))) for match in matches))


def _is_in_a_column(word: Word, phrases: Sequence[Word]) -> bool:
    return any(re.fullmatch(_SPEED, each.text) for each in _under(word, phrases)[:1])


def _tidy(name: str, value: str) -> str:
    return re.sub(r"[ .,]", "", value) if name in ("speed", "viscosity") else value


def _caption(text: str) -> str | None:
    """Return the detail that a caption names. A lone letter, or a diameter that is not the impeller's, names none."""
    if re.fullmatch(r"[\[(].*[\])]", text):
        return None  # the unit over a scale
    text = re.sub(r"(?i)^(?:actual|selected) ", "", text.strip(" :=."))
    header = _CAPTIONS.header(text, misspelt=False) if 2 < len(text) < 40 else None
    if header is None or re.search(_NOT_THE_PUMPS, text):
        return None
    if header.field == "diameter" and not re.search(words.any_of(words.IMPELLER), text, re.IGNORECASE):
        return None
    return header.field


def _captioned(word: Word, phrases: Sequence[Word]) -> Iterator[Statement]:
    """The value follows its caption in the same text, or stands to its right, or under it."""
    for part in re.split(r"[,;] ", word.text):
        for gap in list(re.finditer(r" ?[:=] ?| ", part))[:4][::-1]:
            name = _caption(part[: gap.start()])
            needs_sign = name in ("manufacturer", "stages")
            value = _value(name, part[gap.end() :]) if name and (gap[0].strip() or not needs_sign) else None
            if name and value and not _is_plain(value):
                yield Statement(name, value, word, captioned=True)
                return
    name = _caption(word.text)
    if name is None or (name == "manufacturer" and not word.text.endswith(":")):
        return
    right, under = _right_of(word, phrases), _under(word, phrases)
    heads_a_table = any(
        len(each) > 1 and all(_is_like(name, one, each[0]) for one in each[:3]) for each in (right, under)
    )
    neighbours = [] if heads_a_table else sorted(right[:1] + under[:1], key=lambda each: word.box.gap(each.box))
    yield Statement(name, "", word, captioned=True)
    for each in (each for each in neighbours if not _caption(each.text) and not each.text.endswith(":")):
        if value := _value(name, _with_unit(each, word, phrases) if name in _WITH_UNITS else each.text):
            yield Statement(name, value, each, captioned=True)


def _is_like(name: str, value: Word, first: Word) -> bool:
    """The cells of one row or column of a table hold values that are built alike."""
    is_built_alike = pattern_of(value.text)[:2] == pattern_of(first.text)[:2] and value.text[:2] == first.text[:2]
    has_number = bool(re.search(r"\d", value.text))
    return has_number and bool(_value(name, value.text)) and (is_built_alike or name != "model")


def _is_plain(text: str) -> bool:
    """A caption in two languages, such as "Bomba Tipo", is not a caption and its value."""
    return not re.search(r"\d|[A-Z]{2}", text) and bool(_caption(text.split()[-1]))


def _with_unit(value: Word, caption: Word, phrases: Sequence[Word]) -> str:
    """Return a value with its unit, which may stand in its caption or in the next box."""
    units = re.findall(r"[\[(](.*?)[\])]", caption.text) + [each.text for each in _right_of(value, phrases)[:1]]
    return " ".join([value.text, *list(filter(find_unit, units))[:1]]) if value.text[-1].isdigit() else value.text


def _value(name: str, text: str) -> str | None:
    match = re.fullmatch(_VALUES[name], text.strip(), re.IGNORECASE)
    return _tidy(name, match[1]) if match else None


def _right_of(word: Word, phrases: Sequence[Word]) -> list[Word]:
    def is_beside(other: Word) -> bool:
        is_level = abs(other.box.y - word.box.y) < 0.7 * max(word.size, other.size)
        return is_level and 0 < other.box.left - word.box.right + 1 < tol.VALUE_BESIDE * word.size

    return sorted(filter(is_beside, phrases), key=lambda each: each.box.left)


def _under(word: Word, phrases: Sequence[Word]) -> list[Word]:
    """Return the lines beneath it, as far as they follow each other closely."""
    column = (each for each in phrases if each.box.left < word.box.right and word.box.left < each.box.right)
    found = [word]
    for each in sorted((each for each in column if each.box.top > word.box.y), key=lambda each: each.box.top):
        if each.box.top - found[-1].box.bottom > tol.VALUE_UNDER * word.size or len(found) > 3:
            break
        found.append(each)
    return found[1:]


def stated(name: str, *scopes: Sequence[Statement]) -> list[str]:
    """Return the values in the first scope that speaks of a detail. A captioned one counts before any other."""
    for scope in scopes:
        own = [each for each in scope if each.name == name and each.value]
        if own:
            return list(dict.fromkeys(each.value for each in [each for each in own if each.captioned] or own))
    return []
