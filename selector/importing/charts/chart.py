"""One chart, step by step: its lines, head curves, their labels, its details, and the other curves.

The steps work in chart units. The page is zoomed so that every flow axis has one length, and one set of tolerances
serves a chart of any size.
"""

from dataclasses import dataclass, field, replace

from selector.importing.charts import tolerances as tol
from selector.importing.charts.answers import LEAVE_OUT, Answers
from selector.importing.charts.curves.balance import settled
from selector.importing.charts.curves.companions import companions, readings_of
from selector.importing.charts.curves.doubts import (
    label_question,
    leave_out_others,
    leave_out_unnamed,
    needed_marks,
    unused_labels,
    unused_lines,
)
from selector.importing.charts.curves.heads import Plot, falling_lines, head_curves, is_coverage, is_envelope
from selector.importing.charts.curves.lines import curves_among, lines_in, without_leader
from selector.importing.charts.curves.marks import Marks, read_marks
from selector.importing.charts.curves.naming import Evidence, legend_in, name_heads, stages_in_names
from selector.importing.charts.curves.recording import axis_of, record
from selector.importing.charts.curves.traced_lines import lengthened, untangled, with_shared_parts
from selector.importing.charts.picture.second_look import missed_labels, missed_numbers
from selector.importing.charts.text import models
from selector.importing.charts.text.details import ChartText, details_to_seek
from selector.importing.charts.text.labels import NAME, Label, read_label, read_labels, typed_naming
from selector.importing.charts.text.statements import speeds_mentioned
from selector.importing.charts.tracings import Tracing
from selector.importing.formats.drawings import Drawing, Stroke, Word


@dataclass
class Chart:
    tracing: Tracing
    candidates: list[models.Candidate] = field(default_factory=list)  # what its model could be, the likeliest first
    open_details: list[str] = field(default_factory=list)  # those that its page does not give, and another may


class ChartReader:
    def __init__(self, text: ChartText, drawing: Drawing, answers: Answers, blank: Tracing) -> None:
        """`blank` is a new tracing, that says only where the drawing is from."""
        self.text, self.drawing, self.answers, self.tracing = text, drawing, answers, blank
        self.is_traced = drawing.trace is not None
        self.zoom = tol.CHART_WIDTH / text.frame.flow.span
        self.frame = text.frame.zoomed(self.zoom)
        self.labels = read_labels([word.zoomed(self.zoom) for word in text.own])
        near = text.frame.box.grown(0.5 * text.frame.flow.span)
        self.strokes = [each.zoomed(self.zoom) for each in drawing.strokes if near.gap(each.box) == 0]
        self.lines = [self._lines_of(at) for at in range(len(self.frame.panels))]
        self.curves = [self._curves_of(at) for at in range(len(self.frame.panels))]
        if self.is_traced:  # a picture's leaders are known only now
            self.strokes += [line for own in self.lines for line in own]

    def read(self) -> Chart | None:
        """Return None if its scales are those of something else than a pump's curves."""
        frame, tracing = self.frame, self.tracing
        tracing.box = [round(side, 1) for side in self.text.frame.box]
        tracing.questions, tracing.remarks = list(frame.questions), list(frame.remarks)
        tracing.axes = [axis_of(scale, self.zoom) for scale in (frame.flow, frame.head) if scale.unit]
        if len(tracing.axes) < 2:
            return Chart(tracing) if self.curves[0] and not self.text.is_against_something_else() else None
        falling = falling_lines(self.curves[0], frame.flow, frame.head)
        heads = head_curves(falling)
        if not heads:
            tracing.remarks.append("no head curve was found on it")
            return Chart(tracing) if self.curves[0] or self.is_traced else None

        if self.answers.labels:
            self._take_given_labels(heads)
        else:
            self._find_labels(heads)
        chart = self._with_details(heads)
        self._leave_out_heads(heads, falling)
        self._read_the_other_curves(heads)
        if {"flow", "head"} <= frame.confirmed:
            tracing.witnesses.append("second scales")
        return chart

    def _lines_of(self, at: int) -> list[Stroke]:
        box, strokes = self.frame.panels[at].box, self.strokes
        if self.drawing.trace:
            strokes = [each.zoomed(self.zoom) for each in self.drawing.trace(self.text.frame.panels[at].box)]
        return lines_in(strokes, box, [each.word.box for each in self.labels if box.holds(each.word.box)])

    def _curves_of(self, at: int) -> list[Stroke]:
        """Return the long lines of a panel that run to the right."""
        curves = curves_among(self.lines[at], self.frame.panels[at].box, traced=self.is_traced)[: tol.MOST_LINES]
        if at > 0:
            return curves
        if self.is_traced:
            curves = with_shared_parts(untangled(curves))
        return [without_leader(line) for line in curves]

    def _head_labels(self) -> list[Label]:
        lower = [panel.box for panel in self.frame.panels[1:]]
        labels = [each for each in self.labels if each.quantity in (None, "head")]
        return [label for label in labels if not any(box.holds(label.word.box) for box in lower)]

    def _find_labels(self, heads: list[Plot]) -> None:
        speed, lens = self.text.detail("speed"), self.drawing.lens
        evidence = Evidence(
            heads=heads,
            box=self.frame.panels[0].box,
            labels=self._head_labels(),
            strokes=self.strokes,
            speed_rpm=float(speed) if speed else self.answers.speed_rpm,
            legend=legend_in(self.labels),
            is_exact=lens is None,
        )
        named = name_heads(evidence)
        if lens and len(named) < len(heads):
            self.labels += map(read_label, missed_labels(heads, evidence.labels, lens, self.zoom))
            named = max(named, name_heads(replace(evidence, labels=self._head_labels())), key=len)
        for head, label in named.items():
            head.label = label
        if counted := [label.naming.stages for label in named.values() if label.is_inferred]:
            self.tracing.remarks.append(
                f"the stages {', '.join(map(str, counted))} are counted from the heads, not read"
            )

    def _take_given_labels(self, heads: list[Plot]) -> None:
        given = self.answers.labels
        if len(given) != len(heads):
            self.tracing.questions.append(
                label_question(f"the labels given are {len(given)}, and not one for each", heads)
            )
            return
        for head, text in zip(heads, given):
            if text == LEAVE_OUT:
                head.left_out = "you chose so"
            else:
                naming = typed_naming(text, self.answers.units.get("diameter"))
                head.label = replace(read_label(Word(str(naming), head.line.box, 1)), naming=naming)

    def _with_details(self, heads: list[Plot]) -> Chart:
        labels = [head.label for head in heads if head.label]
        text, wanted = self.text.without(labels), details_to_seek(labels)
        candidates = text.model_candidates()
        model = text.model(candidates, labels)
        found = {"model": model} | {name: text.detail(name) for name in wanted}
        if "stages" in wanted and text.is_for_one_stage():
            found["stages"] = "1"
            self.tracing.remarks.append("its curves are for one stage; give --max-stages to let a search add more")
        if text.speaks_of_a_group():
            self.tracing.remarks.append("the page speaks of pumps in parallel or in series, and a curve may be theirs")
            self.tracing.is_in_doubt = True
        self.tracing.details = {name: value for name, value in found.items() if value}
        if "speed" in wanted and not found["speed"]:
            self._remark_on_other_speeds(text)
        in_names = stages_in_names(heads)
        for head in heads:
            own = head.label.naming.stages if head.label else 0
            head.stages = own or in_names.get(head) or int(found.get("stages") or 0)
            if head.label and head.label.kind == NAME:
                name = models.in_full(head.label.naming.name, model, text.page)
                head.label = replace(head.label, naming=replace(head.label.naming, name=name))
        return Chart(self.tracing, candidates, [name for name in wanted if not (text.values(name) or found[name])])

    def _remark_on_other_speeds(self, text: ChartText) -> None:
        """A speed that is not surely the pump's is not taken, but the user should know of it."""
        speeds = speeds_mentioned(text.own)
        if speeds and self.answers.speed_rpm not in [float(each) for each in speeds]:
            self.tracing.remarks.append(f"the page speaks of {' and '.join(speeds[:4])} rpm, not surely as this pump's")
            self.tracing.is_in_doubt |= self.answers.speed_rpm is not None

    def _no_pump_on_water(self, heads: list[Plot], falling: list[Plot]) -> str:
        """Return why its lines are no pump's curves on water; nothing if they may be."""
        viscosity = max(map(int, self.text.values("viscosity")), default=0)  # in cSt, or a unit as large or smaller
        if viscosity > tol.THIN_CST:
            return f"it is for a liquid with a viscosity of {viscosity}, and the catalog holds curves on water"
        if self.answers.labels:  # the user has looked, and knows better
            return ""
        if self.text.is_an_example():
            return "the page shows how to read a chart"
        if is_coverage(falling, self.lines[0], self.labels):
            return "it is a coverage chart, whose fields are no pump's curves"
        if not any(head.label for head in heads) and is_envelope(heads):
            return "the chart is the envelope of a speed-controlled pump, and no curve at a fixed speed"
        return ""

    def _leave_out_heads(self, heads: list[Plot], falling: list[Plot]) -> None:
        tracing = self.tracing
        if reason := self._no_pump_on_water(heads, falling):
            tracing.questions.clear()
        elif tracing.questions:
            reason = tracing.questions[0].problem
        if reason:
            for head in heads:
                head.left_out = reason
        elif not self.answers.labels:
            leave_out_unnamed(heads, self.lines[0], self.frame, self._head_labels(), tracing)

    def _read_the_other_curves(self, heads: list[Plot]) -> None:
        """Read efficiency, power and NPSHr, record them all with the heads, and name what is left over."""
        taken = {head.label.word for head in heads if head.label}
        labels = [label for label in self.labels if label.word not in taken]
        plots = []
        for panel, curves in zip(self.frame.panels, self.curves):
            others = [line for line in curves if all(line is not head.line for head in heads)]
            plots += readings_of(others, panel, heads, labels, self.strokes)
        beside = {head: settled(head, own) for head, own in companions(heads, plots).items()}
        leave_out_others(beside, plots, self.text.detail("density"), traced=self.is_traced)
        marks, contours = self._marks(heads, [plot.line for own in beside.values() for plot in own], labels)
        marks = needed_marks(marks, beside, self.tracing.remarks, traced=self.is_traced)
        record(self.tracing, self.frame, beside, plots, marks, self.zoom)

        used = [*contours, *(plot.line for plot in heads + plots)]
        self.tracing.remarks += unused_lines([line for own in self.curves for line in own], used)
        if not self.answers.labels:
            self.tracing.remarks += unused_labels(heads, labels, self.frame, self.tracing.details)

    def _marks(self, heads: list[Plot], taken: list[Stroke], labels: list[Label]) -> tuple[list[Marks], list[Stroke]]:
        """Return the marks, and the lines that gave them."""
        box, lens = self.frame.panels[0].box, self.drawing.lens
        starts = {tuple(line.points[0]) for line in taken}
        lines = [line for line in self.lines[0] if tuple(line.points[0]) not in starts]
        labels = [label for label in labels if box.grown(label.word.size).holds(label.word.box)]
        if self.is_traced:
            lines = [lengthened(line, tol.TRACED_SHORT) for line in lines]
        marks, numbered, bare = read_marks(heads, lines, labels)
        if lens and numbered and bare:
            labels += map(read_label, missed_numbers(numbered, bare, lens, self.zoom))
            marks, numbered, _ = read_marks(heads, lines, labels)
        return marks, list(numbered)
