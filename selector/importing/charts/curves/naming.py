"""The impeller, speed, stages or model of each head curve. Each reader in `READERS` proposes; the best is taken."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from selector.hydraulics.constants import GRAVITY_MS2
from selector.importing.charts import tolerances as tol
from selector.importing.charts.curves.heads import Plot
from selector.importing.charts.curves.placement import Assignment, Pointers, assign
from selector.importing.charts.text.labels import (
    DIAMETER,
    MOTOR,
    NAME,
    NUMBER,
    SETTING,
    SPEED,
    STAGES,
    Label,
    Naming,
    pattern_of,
)
from selector.importing.formats.drawings import Box, Stroke
from selector.text.units import parse_unit

Named = dict[Plot, Label]


@dataclass(frozen=True)
class Evidence:
    heads: list[Plot]  # from the top down
    box: Box  # of their panel
    labels: list[Label]
    strokes: Sequence[Stroke]  # among which leaders and the samples of a legend are sought
    speed_rpm: float | None
    legend: dict[float, str]  # the names of numbered curves
    is_exact: bool  # the labels are the file's own text, and not from OCR

    def of_kind(self, kind: str) -> list[Label]:
        return [label for label in self.labels if label.kind == kind]

    def numbers(self, least: float, most: float) -> list[Label]:
        return [label for label in self.labels if label.kind in (NUMBER, NAME) and least <= label.number <= most]

    def sizes(self, least: float, most: float) -> list[Label]:
        """Return the numbers that could be diameters. OCR takes the sign of Ø404 for a digit."""
        with_sign = [] if self.is_exact else [each for each in self.numbers(4000, 9999) if each.kind == NUMBER]
        without = [replace(each, number=each.number % 1000) for each in with_sign]
        return self.numbers(least, most) + [each for each in without if max(least, 100) <= each.number <= most]

    def assign(self, labels: Sequence[Label]) -> Assignment:
        return assign([label.word for label in labels], [head.line for head in self.heads], self.strokes)

    def sure(self, labels: Sequence[Label]) -> Named:
        return {self.heads[line]: labels[at] for line, at in sorted(self.assign(labels).sure.items())}


def name_heads(evidence: Evidence) -> Named:
    """Of two proposals that name as many curves, the earlier is taken."""
    return max(_best_proposal(evidence), _by_look(evidence), key=len)


def _best_proposal(evidence: Evidence) -> Named:
    return max((_without_twins(reader(evidence)) for reader in READERS), key=len)


def _by_look(evidence: Evidence) -> Named:
    """A legend may part the curves into kinds by the weight or dashes of their lines. The kinds share the labels."""
    lines = [head.line for head in evidence.heads]
    short = [label for label in evidence.labels if len(label.word.text) < 16]
    kinds = Pointers(lines, evidence.strokes).legend([label.word for label in short])
    named: Named = {}
    for word, own in kinds.items() if 1 < len(kinds) < len(lines) else ():
        part = _best_proposal(replace(evidence, heads=[evidence.heads[at] for at in own]))
        for head, label in part.items():
            named[head] = replace(label, naming=replace(label.naming, name=f"{label.naming.name} {word.text}".strip()))
    return named if len(named) > tol.MOST_CURVES * len(lines) else {}


def _without_twins(named: Named) -> Named:
    counts = Counter(label.naming for label in named.values())
    return {head: label for head, label in named.items() if counts[label.naming] == 1}


def _as(kind: str, label: Label, **naming: Any) -> Label:
    return replace(label, kind=kind, naming=Naming(**naming))


def by_diameter(evidence: Evidence) -> Named:
    """Among diameters, a bare 280 or 10.75 has lost its sign."""
    marked = evidence.of_kind(DIAMETER)
    if not marked:
        return {}
    unit = Counter(label.naming.unit for label in marked).most_common(1)[0][0]
    marked = [label for label in marked if label.naming.unit == unit]
    usual = float(np.median([label.naming.diameter for label in marked]))
    bare = evidence.sizes(usual / tol.DEEPEST_TRIM, usual * tol.DEEPEST_TRIM)
    bare = [label for label in bare if label.number > tol.HIGHEST_EFFICIENCY or label.number % 1 or usual < 20]
    proposals = (marked, marked + [_as(DIAMETER, label, diameter=label.number, unit=unit) for label in bare])
    return max((_by_law(evidence, labels, DIAMETER) for labels in proposals), key=len)


def by_speed(evidence: Evidence) -> Named:
    return _by_law(evidence, evidence.of_kind(SPEED), SPEED)


def by_stages(evidence: Evidence) -> Named:
    return _with_counted_stages(_by_law(evidence, evidence.of_kind(STAGES), STAGES), evidence.heads)


def by_name(evidence: Evidence) -> Named:
    """A name on only a few of the curves is as likely some other text, or a misreading."""
    names = evidence.of_kind(NAME)
    if not evidence.is_exact:
        names = [label for label in names if _is_like_another(label, names, alone=len(evidence.heads) == 1)]
    named = evidence.sure(names)
    return named if len(named) > tol.MOST_CURVES * len(evidence.heads) else {}


def _is_like_another(label: Label, labels: Sequence[Label], *, alone: bool) -> bool:
    """The names on one chart start alike, or are built alike. What OCR makes of a crossing of lines is neither."""
    name = label.naming.name
    if not re.fullmatch(r"[A-Za-z0-9À-ÿА-я ()./+×,-]{2,}", name):
        return False
    others = [each.naming.name for each in labels if each is not label]
    if alone:
        return len(name) > 3
    return any(other[:2] == name[:2] or pattern_of(other) == pattern_of(name) for other in others)


def by_setting(evidence: Evidence) -> Named:
    named = evidence.sure(evidence.of_kind(SETTING))
    return named if 2 * len(named) > len(evidence.heads) > 1 else {}


def by_bare_diameter(evidence: Evidence) -> Named:
    """Bare numbers are diameters if the heads go with their squares, and fit their tip speeds."""
    scale_unit = evidence.heads[0].scale.unit
    ranges = [("mm", 90, 1500), ("in", 3, 30)] if scale_unit and scale_unit.us else [("mm", 90, 1500)]
    for unit, least, most in ranges:
        labels = [_as(DIAMETER, each, diameter=each.number, unit=unit) for each in evidence.sizes(least, most)]
        named = _by_law(evidence, labels, DIAMETER)
        if evidence.speed_rpm:
            is_borne_out = all(
                fits_tip_speed(head.values.max(), named[head].naming, evidence.speed_rpm) for head in named
            )
        else:
            is_borne_out = len(named) > (1 if unit == "mm" else 2)
        if is_borne_out and len(named) > tol.MOST_CURVES * len(evidence.heads):
            return named
    return {}


def fits_tip_speed(head_m: float, naming: Naming, speed_rpm: float) -> bool:
    """Say whether 2gH/u² of one stage, with u the tip speed, is what real impellers give near shut-off."""
    tip_ms = math.pi * parse_unit(naming.unit, "diameter").to_si(naming.diameter) * speed_rpm / 60
    coefficient = 2 * GRAVITY_MS2 * head_m / (naming.stages or 1) / tip_ms**2
    return bool(tol.LEAST_HEAD_COEFFICIENT < coefficient < tol.MOST_HEAD_COEFFICIENT)


def by_bare_stages(evidence: Evidence) -> Named:
    """Bare numbers are stages if the heads go with them."""
    whole = [label for label in evidence.numbers(1, 99) if label.number % 1 == 0]
    named = _by_law(evidence, [_as(STAGES, label, stages=int(label.number)) for label in whole], STAGES)
    return _with_counted_stages(named, evidence.heads) if len(named) >= max(3, 0.3 * len(evidence.heads)) else {}


def by_number(evidence: Evidence) -> Named:
    """Other bare numbers are models, or point to a legend. Each curve must have one, and few may be left over."""
    labels = [label for label in evidence.numbers(1, 99_999) if label.number % 1 == 0]
    large = [label for label in labels if label.number > tol.HIGHEST_EFFICIENCY]
    for own in (large, labels):
        named = evidence.sure(own)
        inside = [label for label in own if evidence.box.holds(label.word.box)]
        if 1 < len(evidence.heads) == len(named) >= len(inside) - 1 and not _may_be_diameters(named):
            return {head: _numbered(label, named, evidence.legend) for head, label in named.items()}
    return {}


def _may_be_diameters(named: Named) -> bool:
    """Numbers that are nearly diameters are not names: one of them, or the speed, was misread."""
    sizes = {head: _as(DIAMETER, label, diameter=label.number) for head, label in named.items() if label.number > 90}
    return len(_lawful(sizes, DIAMETER)) > max(2, len(named) / 2)


def _numbered(label: Label, named: Named, legend: dict[float, str]) -> Label:
    if label.number in legend:
        is_shared = list(legend.values()).count(legend[label.number]) > 1
        suffix = f" curve {label.number:g}" if is_shared else ""
        return _as(NAME, label, name=legend[label.number] + suffix)
    if max(each.number for each in named.values()) <= len(named) + 2:
        return _as(SETTING, label, name=f"curve {label.number:g}")
    return _as(NAME, label, name=f"{label.number:g}")


def by_motor(evidence: Evidence) -> Named:
    """Lines of constant power have such labels too, so each curve must have one, and the larger the higher."""
    motors = evidence.of_kind(MOTOR)
    named = evidence.sure(motors)
    ratings = [label.number for label in named.values()]
    if not 1 < len(evidence.heads) == len(named) == len(motors) or ratings != sorted(ratings, reverse=True):
        return {}
    return named


def by_word(evidence: Evidence) -> Named:
    """Names with no digit, such as Mini and Maxi, look like any remark. So each curve must have one, close by."""
    near = [label for label in evidence.labels if evidence.box.gap(label.word.box) < label.word.size]
    words = [label for label in near if not label.quantity and re.fullmatch(r"[A-Z][A-Za-z -]{2,15}", label.word.text)]
    named = evidence.sure(words)
    if not 1 < len(evidence.heads) == len(named) == len(words):
        return {}
    return {head: _as(SETTING, label, name=label.word.text) for head, label in named.items()}


READERS: tuple[Callable[[Evidence], Named], ...] = (
    *(by_diameter, by_speed, by_stages, by_name, by_setting),
    *(by_bare_diameter, by_bare_stages, by_number, by_motor, by_word),
)


def _by_law(evidence: Evidence, labels: Sequence[Label], kind: str) -> Named:
    """Return the labels that obey the law of their kind: by where they stand, or else by their order alone."""
    if not labels:
        return {}
    assignment = evidence.assign(labels)
    placed = _lawful(_by_place(evidence.heads, labels, assignment, kind), kind)
    listed = _by_value(evidence, labels, kind)
    if not listed or len(placed) == len(evidence.heads):
        return placed
    lawful = _lawful(listed, kind)
    is_moved = (_stands_elsewhere(labels.index(each), at, assignment) for at, each in enumerate(listed.values()))
    if len(lawful) == len(listed) > 1 and not any(is_moved):  # as in a legend whose lines look alike
        return listed
    stand_in_order = [labels[assignment.sure[line]] for line in sorted(assignment.sure)] == list(listed.values())
    if evidence.is_exact and stand_in_order and len(lawful) > tol.MOST_CURVES * len(listed):
        return listed  # the maker's own curves are that rough
    return {head: label for head, label in placed.items() if label.naming == listed[head].naming}


def _by_place(heads: list[Plot], labels: Sequence[Label], assignment: Assignment, kind: str) -> Named:
    """Values fall from the top curve down, so labels that crowd each other are put in that order."""
    lines = sorted(assignment.pairs)
    in_order = dict(zip(lines, sorted(assignment.pairs.values(), key=lambda at: -labels[at].naming.value(kind))))
    is_near = all(assignment.costs[at, line] < tol.LABEL_REACH for line, at in in_order.items())
    is_whole = len(lines) == len(heads) == len(labels)
    pairs = in_order if is_near and (is_whole or len(lines) > 2) else assignment.sure
    return {
        heads[line]: labels[at] for line, at in sorted(pairs.items()) if not _stands_elsewhere(at, line, assignment)
    }


def _stands_elsewhere(label: int, line: int, assignment: Assignment) -> bool:
    """It is surely printed at another line. If that breaks the order, there is a misprint, and the user is asked."""
    own = next((other for other, at in assignment.sure.items() if at == label), line)
    return bool(assignment.costs[label, line] > assignment.costs[label, own] + tol.CLEARLY_NEARER)


def _by_value(evidence: Evidence, labels: Sequence[Label], kind: str) -> Named:
    """Return the labels in falling order, if there are just as many as curves."""
    near = [label for label in labels if evidence.box.gap(label.word.box) < tol.LABEL_REACH * label.word.size]
    distinct = {label.naming: label for label in (near if len(near) > 1 else labels)}
    if len(distinct) != len(evidence.heads):
        return {}
    return dict(zip(evidence.heads, sorted(distinct.values(), key=lambda label: -label.naming.value(kind))))


def obeys_law(kind: str, heads_m: tuple[float, float], values: tuple[float, float]) -> bool:
    """Near shut-off, head goes with D², with n², and with the number of stages."""
    exponent, stray = tol.LAWS[kind]
    if min(*heads_m, *values) <= 0 or np.isnan(heads_m).any():
        return False
    expected, found = exponent * math.log(values[0] / values[1]), math.log(heads_m[0] / heads_m[1])
    return abs(found - expected) < tol.LAW_SCATTER[kind] + stray * abs(expected) and found * expected >= 0


def _lawful(named: Named, kind: str) -> Named:
    """Leave out the labels that most offend the law, until none does."""

    def offends(this: Plot, that: Plot) -> bool:
        flow_m3s = np.array(max(this.flow_m3s[0], that.flow_m3s[0]))
        values = named[this].naming.value(kind), named[that].naming.value(kind)
        return not obeys_law(kind, (float(this.at(flow_m3s)), float(that.at(flow_m3s))), values)

    while len(named) > 1:
        offences = {this: sum(offends(this, that) for that in named if that is not this) for this in named}
        worst = max(offences.values())
        if not worst:
            break
        named = {head: label for head, label in named.items() if offences[head] < worst}
    return named


def _with_counted_stages(named: Named, heads: list[Plot]) -> Named:
    """A curve whose number could not be read has the stages that its head gives, by its nearest named neighbour."""
    counted = dict(named)
    for head in (each for each in heads if each not in named and len(named) > 2):
        nearest = min(named, key=lambda other: abs(other.values.max() - head.values.max()))
        flow_m3s = np.linspace(max(head.flow_m3s[0], nearest.flow_m3s[0]), head.flow_m3s[-1], 9)[:4]
        stages = named[nearest].naming.stages * head.at(flow_m3s) / nearest.at(flow_m3s)
        count = round(float(np.nan_to_num(stages.mean())))
        is_new = all(label.naming.stages != count for label in named.values())
        if count and is_new and np.abs(stages - count).max() < tol.OFF_WHOLE_STAGE:
            counted[head] = replace(_as(STAGES, named[nearest], stages=count), is_inferred=True)
    return {head: counted[head] for head in heads if head in counted}


def stages_in_names(heads: Sequence[Plot]) -> dict[Plot, int]:
    """Return the numbers that end names such as AB 5-12, if all the heads go with them."""
    counted: Named = {}
    for head in heads:
        if head.label and (count := re.search(r"[-/ ](\d\d?)$", head.label.naming.name)):
            counted[head] = _as(STAGES, head.label, stages=int(count[1]))
    is_lawful = len(_lawful(counted, STAGES)) == len(heads) > 2
    return {head: label.naming.stages for head, label in counted.items()} if is_lawful else {}


def legend_in(labels: Sequence[Label]) -> dict[float, str]:
    """Return the names in a list such as "1. AB 80", "2. AB 100"."""
    entries = (re.fullmatch(r"(\d\d?)(?:[.)]| ?[-=:]) (\D.*)", label.word.text) for label in labels)
    return {float(entry[1]): entry[2] for entry in entries if entry}
