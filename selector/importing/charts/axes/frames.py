"""Panels into charts: one of head against flow, and those that go with it. Parallel scales vote on each axis."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from selector.importing.charts import tolerances as tol
from selector.importing.charts.answers import Answers
from selector.importing.charts.axes.panels import Plotted
from selector.importing.charts.axes.scale_units import agree, disagreement, in_unit, like_one_of, measures
from selector.importing.charts.axes.scales import Scale
from selector.importing.charts.axes.titles import Title
from selector.importing.charts.tracings import Question
from selector.importing.formats.drawings import Box, Word

AXIS_EXAMPLES = {"flow": "? to ? m3/h", "head": "? to ? m"}


@dataclass
class Panel:
    flow: Scale
    scales: list[Scale]

    @property
    def box(self) -> Box:
        top, bottom = min(each.start for each in self.scales), max(each.end for each in self.scales)
        return Box(self.flow.start, top, self.flow.end, bottom)


@dataclass
class Frame:
    panels: list[Panel] = field(default_factory=list)  # the first has the head, as its first scale
    numbers: set[Word] = field(default_factory=set)  # of all its scales, those that only repeat another too
    confirmed: set[str] = field(default_factory=set)  # the quantities that have a second scale which agrees
    questions: list[Question] = field(default_factory=list)  # with any, no curve is stored
    remarks: list[str] = field(default_factory=list)

    @property
    def box(self) -> Box:
        return Box.around(panel.box for panel in self.panels)

    @property
    def flow(self) -> Scale:
        return self.panels[0].flow

    @property
    def head(self) -> Scale:
        return self.panels[0].scales[0]

    def zoomed(self, zoom: float) -> "Frame":
        """Panels over the very same flows get one scale of them."""
        flows = {each.flow.ticks.tobytes(): each.flow.zoomed(zoom) for each in reversed(self.panels)}
        panels = [
            Panel(flows[panel.flow.ticks.tobytes()], [scale.zoomed(zoom) for scale in panel.scales])
            for panel in self.panels
        ]
        return replace(self, panels=panels)


def find_frames(stacks: Sequence[Sequence[Plotted]], titles: Sequence[Title], answers: Answers) -> list[Frame]:
    """Return the charts in the order in which one reads."""
    frames = [_frame(panels, answers) for stack in stacks for panels in _charts_in(stack, titles)]
    row_height = min((frame.head.span for frame in frames), default=1)
    rows = {id(frame): sum(each.box.top < frame.box.top - row_height / 2 for each in frames) for frame in frames}
    return sorted(frames, key=lambda frame: (rows[id(frame)], frame.box.left))


def _lengths(panel: Plotted) -> list[Scale]:
    """Return the scales that may be the pump's head, the likeliest first."""
    found = [scale for scale in panel.upright if scale.quantity == "head"]
    return sorted(found, key=lambda scale: (not scale.named, -scale.span))


def _charts_in(stack: Sequence[Plotted], titles: Sequence[Title]) -> list[list[Plotted]]:
    """A panel of head starts a chart. Any other belongs to the chart above it, or failing that, to the one below."""
    charts: list[list[Plotted]] = []
    waiting: list[Plotted] = []
    for above, panel in zip([None, *stack], stack):
        head_height = charts[-1][0].bottom - charts[-1][0].top if charts else 0
        _find_npsh(panel, titles, head_height)
        is_close = above is not None and panel.top - above.bottom < tol.PANEL_GAP * head_height
        is_unknown = not any(scale.unit for scale in panel.upright)
        is_low = panel.bottom - panel.top < tol.LOW_PANEL * head_height
        if (_lengths(panel) or is_unknown) and not (is_close and _is_minor(panel, is_low, is_unknown)):
            near = [each for each in waiting if panel.top - each.bottom < tol.PANEL_GAP * (panel.bottom - panel.top)]
            charts.append([panel, *near])
            waiting = []
        elif is_close and not waiting:
            charts[-1].append(panel)
        else:
            waiting.append(panel)
    return charts


def _is_minor(panel: Plotted, is_low: bool, is_unknown: bool) -> bool:
    """Say whether a panel under a chart is a part of that, though it is in metres or has no unit."""
    is_named = any(scale.named for scale in _lengths(panel))
    is_one_stages = any(scale.per_stage for scale in _lengths(panel))
    has_others = any(measures(scale.unit) != "head" for scale in panel.upright)
    return is_low and (is_unknown or is_one_stages or (has_others and not is_named))


def _find_npsh(panel: Plotted, titles: Sequence[Title], head_height: float) -> None:
    """A low scale in metres with no name is NPSHr's, if that word stands in its panel."""
    left, right = panel.flows[0].start, panel.flows[0].end
    box = Box(left, panel.top, right, panel.bottom).grown(0.2 * (right - left))
    box = box._replace(top=panel.top - 2 * panel.upright[0].size, bottom=panel.bottom)
    if not any(title.quantity == "npshr" and box.holds(title.word.box) for title in titles):
        return
    tallest = max([head_height, *(scale.span for scale in _lengths(panel))])
    longest = max(_lengths(panel), key=lambda scale: scale.span, default=None)
    for at, scale in enumerate(panel.upright):
        repeats_head = not head_height and longest is not None and agree(scale, longest)
        is_low = scale.span < tol.LOW_PANEL * tallest
        if scale.quantity == "head" and not scale.named and is_low and not repeats_head:
            panel.upright[at] = replace(scale, quantity="npshr")


def _frame(panels: list[Plotted], answers: Answers) -> Frame:
    frame, first = Frame(), panels[0]
    known_flows = [scale for panel in panels for scale in panel.flows if scale.unit]
    for panel in panels:
        flows = _with_some_unit(panel.flows, known_flows, answers)
        outside = [each for each in flows if each.unit or not panel.top < each.band.y < panel.bottom]
        frame.numbers |= {word for scale in outside + panel.upright for word in scale.words}
        others = [each for each in panel.upright if each.unit and each.quantity != "head"]
        if panel is first:
            heads = _lengths(panel) or _with_some_unit(panel.upright, [], answers)
            flow, head = _voted(flows, "flow", frame, answers), _voted(heads, "head", frame, answers)
            frame.panels.append(Panel(flow, [head, *_one_of_each(others)]))
            known_flows.append(flow)
            continue
        trial = Frame()
        flow = _voted(flows, "flow", trial, answers)
        if not others and "power" in answers.units and not panel.upright[0].unit:
            others = [in_unit(panel.upright[0], answers.units["power"])]
        if others and not trial.questions:
            frame.panels.append(Panel(flow, _one_of_each(others)))
        else:
            frame.remarks.append("a panel is not read, as its scales do not say what it shows")
    return frame


def _with_some_unit(scales: list[Scale], known: list[Scale], answers: Answers) -> list[Scale]:
    """An axis with no unit takes that of another panel with much the same numbers, or else the user's."""
    if any(scale.unit for scale in scales):
        return scales
    main = max(scales, key=lambda scale: (scale.on_grid, len(scale.words)))
    alike = (each for each in known if 1 / tol.LIKE_RANGE < each.ticks[-1, 1] / main.ticks[-1, 1] < tol.LIKE_RANGE)
    unit = next((each.unit for each in alike), None) or like_one_of(main, known).unit
    unit = unit or answers.units.get("flow" if main.level else "head")
    if unit is None:
        return [main]
    return [like_one_of(scale, [in_unit(main, unit)]) for scale in scales]


def _voted(scales: list[Scale], quantity: str, frame: Frame, answers: Answers) -> Scale:
    """Return the scale that the most others bear out, and note in the frame what the rest say."""
    known = [scale for scale in scales if scale.unit]
    if not known:
        problem = f"no axis of {quantity} with a unit was found, but one up to {scales[0].ticks[-1, 1]:g} without"
        frame.questions.append(Question(problem, f"{quantity}_unit", "?"))
        return replace(scales[0], quantity=quantity)
    votes = {scale: sum(agree(scale, each) for each in known) for scale in known}

    def merit(scale: Scale) -> tuple[int, bool, bool, bool, int]:
        assert scale.unit
        is_asked_for = scale.unit == answers.units.get(quantity)
        return votes[scale], is_asked_for, scale.on_grid, scale.unit.kind != "pressure", len(scale.words)

    best = max(known, key=merit)
    agreeing = [scale for scale in known if agree(scale, best)]
    if len({scale.unit for scale in agreeing}) > 1:
        frame.confirmed.add(quantity)
    for other in (scale for scale in known if scale not in agreeing):
        assert best.unit and other.unit
        is_sloppy = disagreement(best, best.unit, other, other.unit) < tol.SLOPPY_SCALE and best.on_grid
        if votes[best] > votes[other] or is_sloppy or best.unit == answers.units.get(quantity):
            frame.remarks.append(
                f"its scale in {other.unit.symbol} disagrees with that in {best.unit.symbol}, which is used"
            )
        elif not any(question.option == f"{quantity}_axis" for question in frame.questions):
            problem = f"its scales of {quantity} up to {_top(best)} and up to {_top(other)} disagree"
            frame.questions.append(Question(problem, f"{quantity}_axis", AXIS_EXAMPLES[quantity]))
    return _over_all(best, agreeing)


def _top(scale: Scale) -> str:
    return f"{scale.ticks[-1, 1]:g} {scale.unit.symbol if scale.unit else ''}"


def _over_all(scale: Scale, agreeing: list[Scale]) -> Scale:
    return replace(scale, start=min(each.start for each in agreeing), end=max(each.end for each in agreeing))


def _one_of_each(scales: list[Scale]) -> list[Scale]:
    """Leave out a scale that only repeats another in a second unit, as hp beside kW."""
    kept: list[Scale] = []
    for scale in sorted(scales, key=lambda each: (not each.named, not each.on_grid, -len(each.words))):
        if not any(agree(each, scale) for each in kept):
            kept.append(_over_all(scale, [each for each in scales if agree(each, scale)]))
    return kept
