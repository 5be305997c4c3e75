"""From a view of a page to the charts on it: their scales, their frames, and the text that goes with each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from selector.hydraulics.arrays import nan_is_unknown
from selector.importing.charts.answers import Answers
from selector.importing.charts.axes.frames import Frame, find_frames
from selector.importing.charts.axes.given_axes import with_given_axes
from selector.importing.charts.axes.panels import Plotted, find_stacks
from selector.importing.charts.axes.scale_units import with_units
from selector.importing.charts.axes.scales import Scale, find_scales
from selector.importing.charts.axes.titles import Title, titles_among
from selector.importing.charts.chart import Chart, ChartReader
from selector.importing.charts.picture.second_look import mended, with_missed_titles
from selector.importing.charts.text import models
from selector.importing.charts.text.details import ChartText
from selector.importing.charts.text.statements import Statement, statements_in
from selector.importing.charts.tracings import VECTOR, Tracing
from selector.importing.charts.views import View
from selector.importing.formats.drawings import Box, Drawing, Word, phrases_of


@dataclass
class PageReading:
    number: int  # 0 for a picture file
    charts: list[Chart]
    phrases: list[Word]
    statements: list[Statement]
    printed: list[Word] = field(default_factory=list)  # the phrases that the file has as text, and not from OCR
    problem: str = ""  # why it could not be read


@nan_is_unknown
def read_view(view: View, number: int, answers: Answers) -> PageReading:
    drawing = view.drawing
    scales, titles, stacks = _scales_of(drawing)
    if drawing.lens and (untitled := _untitled(stacks)):
        drawing = replace(drawing, words=with_missed_titles(drawing.words, untitled, drawing.lens))
        scales, titles, stacks = _scales_of(drawing)
    frames = find_frames(stacks, titles, answers)
    lone = [] if frames else [with_units([scale], titles, scales)[0] for scale in scales if len(scale.words) > 2]
    frames = with_given_axes(frames, lone, drawing, answers)

    on_scales = {part for frame in frames for word in frame.numbers for part in (word, *word.parts)}
    phrases = phrases_of(word for word in drawing.words if word not in on_scales)
    if view.method != VECTOR:
        phrases = mended(phrases)
    statements = statements_in(phrases)
    found = []
    for frame, own in zip(frames, _own_phrases(phrases, frames)):
        text = ChartText(frame, own, phrases, statements, has_neighbours=len(frames) > 1)
        if chart := ChartReader(text, drawing, answers, Tracing(number, view.method, view.turn)).read():
            found.append(chart)
    for left, chart in pairwise(found):
        _share_the_title(left.tracing, chart.tracing)
    return PageReading(number, found, phrases, statements)


def _share_the_title(left: Tracing, tracing: Tracing) -> None:
    """Labels such as -200/5.5 complete a title, which may stand over the chart to their left."""
    is_beside = Box(*left.box).top < Box(*tracing.box).y < Box(*left.box).bottom
    are_endings = all(head.label.startswith("-") for head in left.heads + tracing.heads)
    if is_beside and are_endings and "model" in left.details:
        tracing.details.setdefault("model", left.details["model"])


def _scales_of(drawing: Drawing) -> tuple[list[Scale], list[Title], list[list[Plotted]]]:
    scales = find_scales(drawing)
    numbers = {word for scale in scales if len(scale.words) > 2 for word in scale.words}
    titles = titles_among(phrases_of(word for word in drawing.words if word not in numbers))
    return scales, titles, find_stacks(scales, titles)


def _untitled(stacks: Sequence[Sequence[Plotted]]) -> list[Scale]:
    """Return the scales of each axis that has no unit at all."""
    found: list[Scale] = []
    for stack in stacks:
        axes = [panel.upright for panel in stack] + [[scale for panel in stack for scale in panel.flows][:2]]
        found += [scale for axis in axes if not any(each.unit for each in axis) for scale in axis]
    return found


def _own_phrases(phrases: Sequence[Word], frames: Sequence[Frame]) -> list[list[Word]]:
    return models.shared_out(phrases, [frame.box for frame in frames], frames[0].head.size) if frames else []
