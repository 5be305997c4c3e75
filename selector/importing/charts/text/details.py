"""The text that goes with one chart, and the details that it gives: model, speed, stages and diameter."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from selector.importing import words
from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.frames import Frame
from selector.importing.charts.axes.titles import is_per_stage, quantity_in, units_in
from selector.importing.charts.text import models
from selector.importing.charts.text.labels import NAME, Label
from selector.importing.charts.text.statements import Statement, stated
from selector.importing.formats.drawings import Word
from selector.text.units import find_unit

_OF_THE_PAGE = ("speed", "manufacturer")  # one chart's is likely its neighbour's too


@dataclass(frozen=True)
class ChartText:
    frame: Frame
    own: Sequence[Word]  # the phrases that are nearer to it than to any other chart
    page: Sequence[Word]
    statements: Sequence[Statement]  # of the whole page
    has_neighbours: bool  # the page has other charts

    @property
    def _own_statements(self) -> list[Statement]:
        return [each for each in self.statements if each.word in self.own]

    def values(self, name: str) -> list[str]:
        return stated(name, self._own_statements, self.statements if name in _OF_THE_PAGE else ())

    def detail(self, name: str) -> str | None:
        """What is given in two ways is not given."""
        values = self.values(name)
        return values[0] if len(values) == 1 else None

    def without(self, labels: Sequence[Label]) -> "ChartText":
        """Return it without the labels of the head curves, wherever in the chart they come again."""
        texts = {part.text for label in labels for part in (label.word, *label.word.parts)}
        taken = {word for word in self.own if word.text in texts and self.frame.box.holds(word.box)}
        own = [word for word in self.own if word not in taken]
        return replace(self, own=own, statements=[each for each in self.statements if each.word not in taken])

    def model_candidates(self) -> list[models.Candidate]:
        box, size = self.frame.panels[0].box, self.frame.head.size
        return models.candidates_of(self.own, self._own_statements, box, size, self.page, self.has_neighbours)

    def model(self, candidates: Sequence[models.Candidate], labels: Sequence[Label]) -> str | None:
        """Curves 400, 401 and 402 under the title "AB 400" are AB 400, AB 401 and AB 402, so the model is AB."""
        names = [label.naming.name for label in labels if label.kind == NAME]
        for series, _, last in (each.name.rpartition(" ") for each in candidates):
            if series and last in names:
                return series
        model = models.chosen(candidates)
        if names and not model:
            return models.series_in(self.own, self.frame.panels[0].box, self.frame.head.size)
        return model

    def is_for_one_stage(self) -> bool:
        """The title of its heads says so, or a text such as "Performance per stage" that is not about power alone."""
        lower = [panel.box.grown(tol.TITLE_REACH * self.frame.head.size) for panel in self.frame.panels[1:]]
        said = [
            word.text for word in self.own if is_per_stage(word.text) and not any(box.holds(word.box) for box in lower)
        ]
        return self.frame.head.per_stage or any(
            quantity_in(text) in (None, "head") and not units_in(text) for text in said
        )

    def speaks_of_a_group(self) -> bool:
        return any(re.search(words.any_of(words.IN_A_GROUP), word.text, re.IGNORECASE) for word in self.own)

    def is_an_example(self) -> bool:
        """A heading says that the page shows how to read a chart."""
        headings = (word.text for word in self.page if word.size > tol.HEADING * self.frame.head.size)
        return any(re.search(words.any_of(words.EXAMPLE), text, re.IGNORECASE) for text in headings)

    def is_against_something_else(self) -> bool:
        """Its level axis has a unit that is no flow's, as on a chart of pressure against temperature."""
        flow = self.frame.flow
        near = " ".join(word.text for word in self.own if flow.band.gap(word.box) < tol.TITLE_REACH * flow.size)
        kinds = {unit.kind for aside in re.findall(r"[\[(]([^\])]+)[\])]", near) if (unit := find_unit(aside))}
        return flow.unit is None and bool(kinds & {"temperature", "speed", "time", "frequency"})


def details_to_seek(labels: Sequence[Label]) -> list[str]:
    """What tells the curves apart is no detail of them all; nor is one pump's, on a chart of several."""
    namings = [label.naming for label in labels]
    wanted = ["manufacturer"]
    if not namings or not all(each.speed_rpm for each in namings):
        wanted.append("speed")
    if sum(label.kind == NAME for label in labels) > 1:
        return wanted
    if not any(each.stages for each in namings):
        wanted.append("stages")
    if not any(each.diameter for each in namings):
        wanted.append("diameter")
    return wanted
