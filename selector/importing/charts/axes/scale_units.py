"""The units of parallel scales, solved together: from the titles near them, and from their ratios to each other."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.scales import Scale, si_factor
from selector.importing.charts.axes.titles import Title, family
from selector.text.units import Unit, parse_unit

# The units that a scale with no title may be in.
_FLOWS = [parse_unit(each, "flow") for each in ("m3/h", "L/s", "L/min", "gpm", "igpm", "m3/min")]
_HEADS = [parse_unit(each, "head") for each in ("m", "ft", "psi")]
_POWERS = [parse_unit(each, "power") for each in ("kW", "hp")]
_PERCENT, _FRACTION = (parse_unit(each, "ratio") for each in ("%", "fraction"))
_QUANTITY_OF = {"flow": "flow", "length": "head", "pressure": "head", "power": "power", "ratio": "efficiency"}
_MOST_SCALES, _MOST_TITLES = 6, 3  # on one axis, and near one scale; every combination is tried

Choice = tuple[Title, Unit] | None


def measures(unit: Unit | None) -> str | None:
    return _QUANTITY_OF.get(unit.kind) if unit else None


def distance(scale: Scale, title: Title) -> float:
    """Return how far a title is from a scale, in font sizes, with more for a place where titles seldom stand."""
    band, box, size = scale.band, title.word.box, scale.size
    if title.unit and (title.unit.kind == "flow") != scale.level:
        return math.inf
    if scale.level:
        return math.inf if title.word.turned else (band.gap(box) + 0.3 * min(abs(box.y - band.y), 3 * size)) / size
    if scale.line is not None and band.top + size < box.y < band.bottom:
        inside = box.left > scale.line if band.x < scale.line else box.right < scale.line
        if inside and not title.word.turned:
            return math.inf  # what stands in the plot labels a curve
    away = (band.gap(box) + 0.2 * min(abs(box.x - band.x), 3 * size)) / size
    is_under = box.top > band.bottom
    return 2 * away + 1 if is_under else away


def disagreement(this: Scale, this_unit: Unit, that: Scale, that_unit: Unit) -> float:
    """Return how far two scales differ where both run, as a share of their highest value there."""
    if measures(this_unit) != measures(that_unit) or this.overlap(that) < tol.SIDE_BY_SIDE:
        return math.inf
    ends = [sorted(scale.ticks[[0, -1], 0]) for scale in (this, that)]
    at = np.linspace(max(ends[0][0], ends[1][0]), min(ends[0][1], ends[1][1]), 5)
    these, those = this.values(at) * si_factor(this_unit), that.values(at) * si_factor(that_unit)
    return float(np.abs(these - those).max() / max(np.abs(these).max(), 1e-12))


def agree(this: Scale, that: Scale) -> bool:
    if this.unit is None or that.unit is None:
        return False
    return disagreement(this, this.unit, that, that.unit) < tol.SCALES_AGREE


def with_units(scales: Sequence[Scale], titles: Sequence[Title], others: Sequence[Scale]) -> list[Scale]:
    """Return the scales of one axis, each with its unit if that can be told. `others` may claim a title too."""
    if not scales:
        return []
    scales = sorted(scales, key=lambda scale: -len(scale.words))[:_MOST_SCALES]
    titles = [title for title in titles if _is_offered(title, scales, others)]
    scales = _multiplied(scales, titles)
    choices = _best_choices(scales, titles)
    solved = [_titled(scale, choice) for scale, choice in zip(scales, choices)]
    solved = [_in_percent(scale, titles) for scale in solved]
    solved = _by_ratios(solved)
    return solved if scales[0].level else _with_names(solved, titles)


def _multiplied(scales: list[Scale], titles: Sequence[Title]) -> list[Scale]:
    """A factor such as "× 1000" may stand apart from the unit. It holds for the scale that is nearest."""
    scales = list(scales)
    for title in (each for each in titles if each.times != 1 and not each.unit):
        nearest = min(range(len(scales)), key=lambda at: distance(scales[at], title))
        scales[nearest] = replace(scales[nearest], ticks=scales[nearest].ticks * [1, title.times])
    return scales


def _is_offered(title: Title, scales: Sequence[Scale], others: Sequence[Scale]) -> bool:
    nearest = min((distance(scale, title) for scale in scales), default=math.inf)
    others = [each for each in others if each not in scales and len(each.words) > 2]
    rivals = (distance(each, title) for each in others if each.level == scales[0].level or title.times != 1)
    tie = 0 if title.times != 1 else tol.TITLE_TIE  # a factor must not be used twice
    return nearest < tol.TITLE_REACH and nearest < min(rivals, default=math.inf) + tie


def _best_choices(scales: Sequence[Scale], titles: Sequence[Title]) -> Sequence[Choice]:
    """Try every way to give the titles to the scales. Near titles count, and so does each pair that then agrees."""
    options: list[dict[Choice, float]] = []
    for scale in scales:
        near = sorted((each for each in titles if each.unit), key=lambda title: distance(scale, title))
        merits: dict[Choice, float] = {None: 0}
        for title in near[:_MOST_TITLES]:
            if title.unit and (away := distance(scale, title)) < tol.TITLE_REACH:
                merits[title, title.unit] = (1 - 0.8 * away / tol.TITLE_REACH) * min(len(scale.words) / 3, 1)
                if title.unit.symbol == "gpm" and "us" not in title.word.text.casefold().replace(".", ""):
                    merits[title, parse_unit("igpm", "flow")] = merits[title, title.unit] / 2
        options.append(merits)
    agreeing = {
        (a, first, b, second)
        for a, b in combinations(range(len(scales)), 2)
        for first, second in product(options[a], options[b])
        if agree(_titled(scales[a], first), _titled(scales[b], second))
    }

    def merit(choices: Sequence[Choice]) -> float:
        used = [choice[0] for choice in choices if choice]
        if len(set(used)) < len(used):
            return -1
        pairs = sum((a, choices[a], b, choices[b]) in agreeing for a, b in combinations(range(len(scales)), 2))
        return pairs + sum(merits[choice] for merits, choice in zip(options, choices))

    return max(product(*options), key=merit)


def _titled(scale: Scale, choice: Choice) -> Scale:
    if choice is None:
        return scale
    title, unit = choice
    scale = in_unit(replace(scale, ticks=scale.ticks * [1, title.times]), unit)
    return _named(scale, title)


def in_unit(scale: Scale, unit: Unit) -> Scale:
    return replace(scale, unit=unit, quantity=measures(unit) or "")


def _named(scale: Scale, title: Title) -> Scale:
    scale = replace(scale, per_stage=scale.per_stage or title.per_stage)
    if title.quantity and _can_name(title, scale):
        return replace(scale, quantity=title.quantity, named=True)
    return scale


def _can_name(title: Title, scale: Scale) -> bool:
    own = measures(scale.unit)
    return own is not None and own == ("head" if title.quantity == "npshr" else family(title.quantity))


def _in_percent(scale: Scale, titles: Sequence[Title]) -> Scale:
    """An efficiency needs no unit in its title, and numbers with a percent sign need no title."""
    if scale.level:
        return scale
    if all("%" in word.text for word in scale.words):
        return in_unit(scale, _PERCENT)
    nearest = min(titles, key=lambda title: distance(scale, title), default=None)
    if scale.unit or not nearest or distance(scale, nearest) > tol.TITLE_REACH or nearest.unit:
        return scale
    if family(nearest.quantity) == "efficiency" and scale.ticks[-1, 1] <= 100:
        return in_unit(scale, _PERCENT if scale.ticks[-1, 1] > 1.5 else _FRACTION)
    return scale


def _by_ratios(scales: list[Scale]) -> list[Scale]:
    """A scale with no title takes the unit in which it agrees with another. 600 : 36 can only be L/min and m³/h."""
    if any(scale.unit for scale in scales):
        return [scale if scale.unit else like_one_of(scale, scales) for scale in scales]
    guesses = []
    for first in scales[:1]:
        for unit in _FLOWS if first.level else _HEADS + _POWERS:
            guess = [in_unit(first, unit), *(like_one_of(each, [in_unit(first, unit)]) for each in scales[1:])]
            guesses.append((len({each.unit for each in guess} - {None}), guess))
    guesses.sort(key=lambda each: -each[0])
    is_clear = bool(guesses) and guesses[0][0] > guesses[1][0]
    return guesses[0][1] if is_clear else scales


def like_one_of(scale: Scale, known: Sequence[Scale]) -> Scale:
    """Return it in the unit in which it agrees with one of those, if there is such a unit."""
    fits = [
        (disagreement(other, other.unit, scale, unit), unit)
        for other in known
        if other.unit and len(scale.words) > 2
        for unit in (other.unit, *(_FLOWS if scale.level else _HEADS + _POWERS))
    ]
    error, unit = min(fits, key=lambda each: each[0], default=(math.inf, None))
    return in_unit(scale, unit) if unit and error < tol.RATIO_NAMES_UNIT else scale


def _with_names(scales: list[Scale], titles: Sequence[Title]) -> list[Scale]:
    """A title may stand apart from its unit, and it also names the scales that repeat its own in another unit."""
    for title in (each for each in titles if not each.unit):
        fitting = [at for at, scale in enumerate(scales) if _can_name(title, scale) or not title.quantity]
        nearest = min(fitting, key=lambda at: distance(scales[at], title), default=None)
        if nearest is None or distance(scales[nearest], title) > tol.TITLE_REACH:
            continue
        if not scales[nearest].named or scales[nearest].quantity == "power":  # "Input" may stand beside "P [kW]"
            scales[nearest] = _named(scales[nearest], title)
    for at, scale in enumerate(scales):
        twin = next((each for each in scales if each.named and agree(each, scale)), None)
        if twin and not scale.named:
            scales[at] = replace(scale, quantity=twin.quantity, named=True, per_stage=twin.per_stage)
    return scales
