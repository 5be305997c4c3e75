"""What each scale measures, and in what unit, from the titles beside it."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from selector.importing.charts.scales import Scale, number_in
from selector.importing.formats.drawings import Word
from selector.importing.headers import CURVES
from selector.text.units import Unit, find_unit

INPUT_POWER, EITHER_POWER, OVERALL = "input_power", "shaft or input power", "overall efficiency"
_QUANTITY_OF = {"length": "head", "pressure": "head", "power": "power", "ratio": "efficiency"}
_MAY_BE = {
    "head": ("head", "npshr"),
    "power": ("power", INPUT_POWER, EITHER_POWER),
    "efficiency": ("efficiency", OVERALL),
}
_ELECTRICAL = r"\bp ?1\b|input|electri|elektr|aufnahme|motor|moteur|overall|wire|gesamt|\bgr\b|global"
_SURELY_INPUT = r"\bp ?1\b|electri|elektr|wire|motor input|(?<!pump )input power"  # "power input" is often the shaft's
_NO_HEAD = ("in", "mm", "cm", "km")
_REACH = 5  # font sizes


def quantity_in(text: str) -> str | None:
    """Return the quantity that a title or a label names.

    >>> quantity_in("NPSH3 [m]"), quantity_in("P1"), quantity_in("Total dynamic head (feet)")
    ('npshr', 'input_power', 'head')
    """
    text = unicodedata.normalize("NFKC", text).casefold()
    if "npsh" in text:
        return None if re.search(r"npsh ?a\b|avail|disp|vorh", text) else "npshr"
    words = re.findall(r"[^\W_]+", re.sub(r"\bp ([12])\b", r"p\1", text))
    named = {header.field for word in words if (header := CURVES.header(word, misspelt=False)) and not find_unit(word)}
    electrical = re.search(_ELECTRICAL, text)
    if "efficiency" in named:
        return OVERALL if electrical else "efficiency"
    if "power" in named or "p1" in words or "bhp" in words:
        return INPUT_POWER if re.search(_SURELY_INPUT, text) else EITHER_POWER if electrical else "power"
    return "head" if named & {"head", "pressure"} else None


def _unit_in(text: str, level: bool) -> Unit | None:
    """A title with two units, as "Head, m (ft)", does not say which is this scale's."""
    text = re.sub(r"(?i)\bm ?[^\s/]? ?/ ?h", "m3/h", text)  # the raised 3 is often lost
    text = re.sub(r"(?i)\b[il1]mp?[., ]*(?=gpm|gal|g\.p)", "imp", text)
    text = re.sub(r"(?<![A-Za-z])[I1|](?=/(?:s|min|h)\b)", "l", text)
    text = re.sub(r"(?i)\b(?:Δ?[QHP][12₁₂]?|NPSHr?|η)/|/ ?(?:stage|stufe|st\b)", " ", text)  # as "H/m" and "kW/stage"
    parts, found = re.findall(r"[^\s\[\](){},:–'’′-]+", text.replace("%", " % ")), set()
    for length in (4, 3, 2, 1):
        for start in range(len(parts) - length + 1):
            unit = find_unit(" ".join(parts[start : start + length]))
            if unit and (unit.kind == "flow" if level else unit.kind in _QUANTITY_OF and unit.symbol not in _NO_HEAD):
                parts[start : start + length] = ["?"] * length
                found.add(unit)
    return found.pop() if len(found) == 1 else None


def _distance(scale: Scale, title: Word) -> float:
    """In font sizes. What stands inside the plot labels a curve, and no scale."""
    band, box = scale.band, title.box
    if not scale.level and scale.line is not None and band.top < box.y < band.bottom:
        inside = box.left > scale.line if band.x < scale.line else box.right < scale.line
        if inside:
            return np.inf
    above = not scale.level and not title.turned and box.top > band.bottom  # a title stands over its scale, not under
    aside = abs(box.y - band.y) if scale.level else abs(box.x - band.x)
    return (band.gap(box) * (1 + above) + 0.2 * min(aside, 3 * scale.size)) / scale.size + above


def _matched(scales: Sequence[Scale], titles: Sequence[Word]) -> dict[Scale, Word]:
    costs = np.array([[min(_distance(scale, title), _REACH) for title in titles] for scale in scales], ndmin=2)
    pairs = zip(*linear_sum_assignment(costs)) if costs.size else ()
    return {scales[row]: titles[column] for row, column in pairs if costs[row, column] < _REACH}


def titled(scales: Sequence[Scale], phrases: Sequence[Word]) -> tuple[list[Scale], set[Word]]:
    """Return the scales with their quantities and units, and the phrases that gave them."""
    short = [each for each in phrases if len(each.text) < 70 and number_in(each.text) is None]
    short = [each for each in short if not re.search(r"(?<![\w×*^/.])(?<![x×*mP] )(?!1/)\d", each.text)]
    per = next(
        (match[0] for each in short if (match := re.search(r"(?i)(?<=flow) per (?:minute|hour)", each.text))), ""
    )
    found, used = [], set[Word]()
    units_of = {(each, level): _units_in(each, level, per) for each in short for level in (True, False)}
    for level in (True, False):
        own = [scale for scale in scales if scale.level == level]
        with_unit = [each for each in short if units_of[each, level] and (level or not units_of[each, True])]
        units = _matched(own, with_unit)
        named = {scale: title for scale, title in units.items() if quantity_in(title.text)}
        names = [each for each in short if quantity_in(each.text) and each not in with_unit]
        named |= {} if level else _matched([scale for scale in own if scale not in named], names)
        used |= {*units.values(), *named.values()}
        for scale in own:
            parts = units_of[units[scale], level] if scale in units else [""]
            name = named[scale].text if scale in named else ""
            found += [_with_title(scale, part, part if len(parts) > 1 else name) for part in parts]
    return found, used


def _units_in(title: Word, level: bool, per: str) -> list[str]:
    """Return the text that holds its unit; or two, for "Head (m) / Power (kW)". `per` completes "GALLONS"."""
    whole = [text for text in (title.text, title.text + per * level) if _unit_in(text, level)][:1]
    parts = re.split(r" / |, | & | and ", title.text)
    shared = len({quantity_in(part) for part in parts} - {None}) == len(parts) > 1 and not level
    return parts if shared and all(_unit_in(part, level) for part in parts) else whole


def _with_title(scale: Scale, with_unit: str, with_name: str) -> Scale:
    name, unit = quantity_in(with_name), _unit_in(with_unit, scale.level)
    if not scale.level and (
        all("%" in word.text for word in scale.words) or (name in _MAY_BE["efficiency"] and not unit)
    ):
        unit = find_unit("%" if scale.values(np.array(scale.start)) > 1.5 else "fraction")
    if not unit:
        return scale
    if times := re.search(r"[x×*] ?(10+)\b", with_unit):
        factor = float(times[1])
        offset = scale.offset + math.log10(factor) if scale.log else scale.offset * factor
        printed = scale.printed[0] * factor, scale.printed[1] * factor
        scale = replace(scale, printed=printed, offset=offset, slope=scale.slope * (1 if scale.log else factor))
    quantity = "flow" if scale.level else _QUANTITY_OF[unit.kind]
    fits = name is not None and name in _MAY_BE.get(quantity, ())
    return replace(scale, unit=unit, quantity=name if name and fits else quantity, named=fits)
