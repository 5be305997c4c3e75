"""The texts that could be a chart's model, each with the evidence for it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from selector.importing import words
from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.titles import quantity_in, units_in
from selector.importing.charts.text.statements import RPM, Statement
from selector.importing.formats.drawings import Box, Word
from selector.text.units import find_unit

_PLAIN = words.any_of(words.NO_NAME)
_NO_MODEL = (
    r"(?i)[=:@øφ\[\]]|^Q ?\(|g\.p\.m"  # a label, or the title of an axis
    r"|^(?:iso|isq|en|din|ansi|page|p[aá]g|fig|figure|rev|form|dn|table|chapter|curve|no|uni)\b|iso ?\d{4}"
    r"|\d\d[./-]\d\d[./-]\d\d|\d ?(?:%|kg|°|m3|m³|gpm|lp[sm])"  # a date, or a quantity
    r"|(?<!\S)[\d.,/]+ ?(?:hp|kw|v|volts?|hz|mm|m|ft|in|rpm|stages?|poles?|/min|r\.p\.m|sq)\b"
)


@dataclass(frozen=True)
class Candidate:
    name: str
    box: Box
    merit: float
    captioned: bool = False


def as_model(text: str, *, captioned: bool = False) -> str | None:
    """Return a text without the words before it and the speed or supply after it, if it looks like a model's name.

    >>> as_model("Série FBCN 32-125.1"), as_model("6VP 48, 50Hz"), as_model("ISO 9906 - Annex A")
    ('FBCN 32-125.1', '6VP 48', None)
    """
    text = re.split(rf"(?i), |; | [-–−—|](?: |$)|\s\(|\s(?:n ?[=≈]|[56]0 ?hz|\d{{3,4}} ?(?:{RPM}))", text)[0]
    text = re.sub(r"[-/ ]*(?:\*+|\.{3}|…)[:：]?$", "", text.strip(" •■●»–−—"))  # "AB 50-***" stands for a series
    parts = re.sub(rf"^.*\b(?:(?i:{_PLAIN})|[a-zß-ÿ]{{4,}}) (?=\D*\d)", "", text).split()
    while parts and re.fullmatch(rf"(?i:{_PLAIN})|\w[a-z]{{3,}}", parts[-1]):
        parts.pop()
    name = " ".join(parts)
    is_mixed = re.search(r"[^\W\d]|\d[-x]\d", name) and not re.fullmatch(r"[\d .,]+[a-z]{0,5}", name)
    is_a_list = name.count("/") > 2 or len(parts) > 5 or len(text) > 60
    if not re.search(r"\d", name) or len(name) < 3 or is_a_list or re.search(_NO_MODEL, text) or find_unit(name):
        return None
    return name if captioned or is_mixed else None


def _as_series(text: str) -> str | None:
    """Return a name with no digit, such as E-MXAM. It can only stand before a curve's own label."""
    parts = [part for part in text.split() if not re.fullmatch(_PLAIN, part, re.IGNORECASE)]
    name = " ".join(parts)
    is_a_word = len(parts) == 1 and re.fullmatch(r"[A-Z][A-Z-]{1,11}", name)
    return name if is_a_word and not quantity_in(name) and not units_in(name) else None


def candidates_of(
    phrases: Sequence[Word],
    statements: Sequence[Statement],
    chart: Box,
    size: float,
    page: Sequence[Word],
    has_neighbours: bool,
) -> list[Candidate]:
    """Return them with the likeliest first. `size` is that of the chart's numbers."""
    captioned = _captioned_models(statements, chart)
    sizes = {each.value: each.word for each in statements if each.name == "size" and each.value}
    found: dict[str, Candidate] = {}
    references = {each.word for each in statements if each.name == "reference" and each.value} - captioned.keys()
    for word in (each for each in phrases if not each.turned and each not in references):
        name = as_model(captioned[word], captioned=True) if word in captioned else None
        merit = tol.CAPTIONED if name else 0.0
        name = name or as_model(word.text)
        if name:
            merit += _merit(word, chart, size, has_neighbours) + 0.5 * (sum(name in each.text for each in page) > 1)
            if re.search(rf"(?i)\b{words.any_of(words.FAMILY)}\b", word.text.replace("é", "e")):
                merit += tol.SERIES
            if name not in found or merit > found[name].merit:
                found[name] = Candidate(name, word.box, merit, word in captioned)
    for caption in [each for each in found.values() if chart.holds(each.box)]:
        longer = [each.merit for each in found.values() if each.name.startswith(f"{caption.name} ")]
        if longer:  # the page's heading adds an order code to the chart's own caption
            found[caption.name] = replace(caption, merit=max(longer) + 2 * tol.MODEL_MARGIN)
    ranked = sorted(found.values(), key=lambda each: -each.merit)
    if len(sizes) == 1:
        ((pump_size, word),) = sizes.items()
        series = next((each for each in captioned.values() if re.search(r"\d|[A-Z]{2}", each)), "")
        if as_model(f"{series} {pump_size}", captioned=True):
            name = series if pump_size in series else f"{series} {pump_size}".strip()
            ranked.insert(0, Candidate(name, word.box, 3 * tol.CAPTIONED, captioned=True))
    return ranked


def _captioned_models(statements: Sequence[Statement], chart: Box) -> dict[Word, str]:
    """Only the caption nearest to the chart counts. A further one may head a table of accessories."""
    own = [each for each in statements if each.name == "model"]
    nearest = min((chart.gap(each.word.box) for each in own), default=0)
    return {
        each.word: each.value for each in own if each.value and chart.gap(each.word.box) < nearest + 0.5 * chart.height
    }


def _merit(word: Word, chart: Box, size: float, has_neighbours: bool) -> float:
    """A title is large, and stands in the chart or close above it. Under a lone chart stands the page's footer."""
    largeness = min(math.log2(word.size / size), 1.5)
    away = chart.gap(word.box) / chart.height
    is_above = word.box.y < chart.top + 0.2 * chart.height
    is_a_caption_under = has_neighbours and word.box.top > chart.bottom and word.size > tol.HEADING * size
    place = 1.5 if is_above else 0.8 if is_a_caption_under else 0
    return 2 * largeness + place - min(away, 1.5)


def chosen(candidates: Sequence[Candidate]) -> str | None:
    """Return the likeliest, if it is likely enough and no other name comes near it."""
    if not candidates or candidates[0].merit < tol.LEAST_MODEL_MERIT:
        return None
    best = candidates[0]
    close = [each.name for each in candidates if each.merit > best.merit - tol.MODEL_MARGIN]
    longest = max(close, key=len)
    return longest if all(_bare(name) in _bare(longest) for name in close) else None


def _bare(name: str) -> str:
    return re.sub(r"\W", "", name.casefold())


def series_in(phrases: Sequence[Word], chart: Box, size: float) -> str | None:
    """Return a large word with no digit that stands in the chart's frame, or just above."""
    near = [each for each in phrases if chart.gap(each.box) < 0.15 * chart.height and each.size > tol.HEADING * size]
    names = {name for each in near if not each.turned and (name := _as_series(each.text))}
    return names.pop() if len(names) == 1 else None


def shared_out(phrases: Sequence[Word], charts: Sequence[Box], size: float) -> list[list[Word]]:
    """Give each phrase to its chart. A title heads the charts below it, unless the page's captions stand under them."""
    whole = Box.around(charts)
    titles = {word for word in phrases if word.size > 1.1 * size and as_model(word.text)}
    titles = {word for word in titles if not any(box.holds(word.box) for box in charts)}
    is_under = any(word.box.top > whole.bottom for word in titles) and all(word.box.y > whole.top for word in titles)
    own: list[list[Word]] = [[] for _ in charts]
    for word in phrases:
        away = []
        for box in charts:
            on_wrong_side = word.box.y < box.top if is_under and word in titles else word.box.top > box.bottom
            weight = (20 if word in titles else 3) if on_wrong_side else 1
            away.append(weight * box.gap(word.box))
        own[away.index(min(away))].append(word)
    return own


def in_full(name: str, model: str | None, page: Sequence[Word]) -> str:
    """A curve labelled 40-200/75 is the NHE 40-200/75 of its title, or of the table beside it."""
    series, _, last = (model or "").rpartition(" ")
    if series and len(last) > 3 and name.startswith(last) and name[0].isdigit():
        return f"{series} {name}"
    longer = {each.text for each in page if re.fullmatch(rf"[A-Z]{{2,6}} ?{re.escape(name)}", each.text)}
    return longer.pop() if len(longer) == 1 else name
