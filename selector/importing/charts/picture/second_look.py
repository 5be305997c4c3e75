"""OCR misses titles and small labels, and misreads signs. What was found tells where to look again, and for what."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.scales import Scale, number_in
from selector.importing.charts.axes.titles import quantity_in, units_in
from selector.importing.charts.curves.heads import Plot
from selector.importing.charts.text.labels import DIAMETER, Label, pattern_of, read_label
from selector.importing.formats.drawings import PAGE, Box, Lens, Stroke, Word

_LOOK_ALIKE = str.maketrans("Il|OoSB", "1110058", " ")
_MOST_SCALES, _MOST_CONTOURS = 4, 20  # to look at again


def with_missed_titles(words: list[Word], scales: Sequence[Scale], lens: Lens) -> list[Word]:
    """Look again beside the longest of these scales, which have no unit."""
    long = [each for each in scales if each.span > 0.05 * PAGE and len(each.words) > 2]
    for scale in sorted(long, key=lambda each: -each.span)[:_MOST_SCALES]:
        strip = scale.band.grown(tol.TITLE_REACH * scale.size)
        narrow = scale.band.grown(tol.AXIS_REACH * scale.size)
        looks = [lens.words_in(each, turned=not scale.level) for each in (strip, narrow)]
        if not scale.level:
            looks.append(
                lens.words_in(strip._replace(bottom=strip.top + 2 * tol.TITLE_REACH * scale.size), turned=False)
            )
        for word in (word for look in looks for word in look if units_in(word.text) or quantity_in(word.text)):
            under = [each for each in words if each.box.gap(word.box) == 0 and number_in(each.text) is None]
            if not any(units_in(each.text) for each in under):
                words = [each for each in words if each not in under] + [word]
    return words


def missed_labels(heads: Sequence[Plot], labels: Sequence[Label], lens: Lens, zoom: float) -> list[Word]:
    """Read the place on each curve where another has its label: at the same flow, or as far from its end."""
    found: list[Word] = []
    for label, head in _examples(heads, labels):
        box, size = label.word.box, label.word.size
        for other in (each for each in heads if each is not head):
            place = _same_place(box, head, other)
            known = (*(each.word for each in labels if each.kind), *found)
            if place and not any(each.box.gap(place) == 0 for each in known):
                text = lens.text_in(place.grown(0.2 * size).zoomed(1 / zoom)).strip("-–—=:+ ")
                word = replace(label.word, text=text, box=place)
                is_like = pattern_of(text) == pattern_of(label.word.text)
                if is_like or read_label(word).kind == label.kind == DIAMETER:
                    found.append(word)
    return found


def missed_numbers(numbered: dict[Stroke, Label], bare: Sequence[Stroke], lens: Lens, zoom: float) -> list[Word]:
    """Read the ends of each contour that has no number, where the nearest contour that has one has that."""
    found = []
    for line in bare[:_MOST_CONTOURS]:
        for end in line.points[[0, -1]]:
            other, label = min(numbered.items(), key=lambda each: each[1].word.box.distances(end[np.newaxis])[0])
            own_end = min(other.points[[0, -1]], key=lambda point: label.word.box.distances(point[np.newaxis])[0])
            place = label.word.box.moved(*(end - own_end))
            if all(each.word.box.gap(place) > 0 for each in numbered.values()):
                text = lens.text_in(place.grown(0.15 * label.word.size).zoomed(1 / zoom))
                if pattern_of(text) == pattern_of(label.word.text):
                    found.append(replace(label.word, text=text, box=place))
    return found


def _examples(heads: Sequence[Plot], labels: Sequence[Label]) -> list[tuple[Label, Plot]]:
    """Return a few labels that stand clearly at one curve, each with that."""
    examples = []
    for label in (each for each in labels if each.kind):
        away = sorted((float(label.word.box.distances(head.line.points).min()), at) for at, head in enumerate(heads))
        if away[0][0] < 0.7 * label.word.size and (len(away) < 2 or away[1][0] > away[0][0]):
            examples.append((label, heads[away[0][1]]))
    return sorted(examples, key=lambda each: each[0].word.box.x)[:3]


def _same_place(box: Box, head: Plot, other: Plot) -> Box | None:
    if box.right > head.line.box.right:
        across, down = other.line.points[-1] - head.line.points[-1]
    else:
        across, down = 0, float(other.line.y_at(np.array(box.x)) - head.line.y_at(np.array(box.x)))
    return box.moved(across, down) if np.isfinite(down) else None


def mended(phrases: Sequence[Word]) -> list[Word]:
    """Return the phrases, each spelt as most of its like are, where OCR has taken one sign for another.

    >>> like = lambda *texts: [each.text for each in mended([Word(text, Box(0, 0, 1, 1), 1) for text in texts])]
    >>> like("25-200/55", "25-200/40", "25.200v30"), like("Mark II 4", "Mark I1 6", "Mark II 8", "Marks 9")
    (['25-200/55', '25-200/40', '25-200/30'], ['Mark II 4', 'Mark II 6', 'Mark II 8', 'Marks 9'])
    """
    split = [_spelling_and_numbers(word.text) for word in phrases]
    spellings: dict[Hashable, Counter[tuple[str, ...]]] = defaultdict(Counter)
    for likeness, spelling, _ in filter(None, split):
        spellings[likeness][spelling] += 1
    found = []
    for word, own in zip(phrases, split):
        if own:
            usual, count = spellings[own[0]].most_common(1)[0]
            if count > spellings[own[0]][own[1]]:
                word = replace(word, text="".join(sign + number for sign, number in zip(usual, own[2])))
        found.append(word)
    return found


def _spelling_and_numbers(text: str) -> tuple[Hashable, tuple[str, ...], list[str]] | None:
    """Return what a name has in common with its like, what stands before each of its numbers, and those numbers."""
    if re.fullmatch(r"\d+(?:\D\d+){2,}", text):
        numbers = re.findall(r"\d+", text)
        return tuple(map(len, numbers)), ("", *re.findall(r"\D", text)), numbers
    if match := re.fullmatch(r"(.*[A-Za-z]{2}.*[ -])(\d\S*)", text):
        return re.sub("1+", "1", match[1].translate(_LOOK_ALIKE)), (match[1],), [match[2]]
    return None
