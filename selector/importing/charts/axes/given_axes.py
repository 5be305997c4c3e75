"""Axes that the user gives by the values at the two ends of a chart's frame."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from selector.importing.charts import tolerances as tol
from selector.importing.charts.answers import Answers
from selector.importing.charts.axes.frames import AXIS_EXAMPLES, Frame, Panel
from selector.importing.charts.axes.rules import rules_of
from selector.importing.charts.axes.scale_units import in_unit
from selector.importing.charts.axes.scales import Scale
from selector.importing.charts.tracings import Question
from selector.importing.formats.drawings import PAGE, Box, Drawing, Stroke, Word


def with_given_axes(frames: list[Frame], scales: Sequence[Scale], drawing: Drawing, answers: Answers) -> list[Frame]:
    """Where no chart was found by its scales, its frame is the largest grid on the page."""
    if not answers.axes:
        return frames
    if not frames and (box := grid_box(drawing.strokes)):
        frames = [bare_frame(box, scales)]
    for frame in frames:
        panel = frame.panels[0]
        box = grid_box(drawing.strokes, panel.box) or panel.box
        for quantity, ends in answers.axes.items():
            old = panel.flow if quantity == "flow" else panel.scales[0]
            low, high = (box.left, box.right) if old.level else (box.bottom, box.top)
            ticks = np.array([[low, ends.low], [high, ends.high]])
            new = replace(old, ticks=ticks, log=old.log and ends.low > 0, start=min(low, high), end=max(low, high))
            _put(frame, quantity, in_unit(new, ends.unit))
    return frames


def _put(frame: Frame, quantity: str, scale: Scale) -> None:
    if quantity == "head":
        frame.panels[0].scales[0] = scale
    else:
        old = frame.flow
        for panel in frame.panels:
            if panel.flow.words == old.words:
                panel.flow = scale
    frame.confirmed.discard(quantity)
    frame.questions = [each for each in frame.questions if not each.option.startswith(quantity)]


def bare_frame(box: Box, scales: Sequence[Scale]) -> Frame:
    """Return a frame with any titled scale that stands beside it, and a question for each axis that has none."""
    frame, found = Frame(), []
    for quantity, start, end in (("flow", box.left, box.right), ("head", box.top, box.bottom)):
        level = quantity == "flow"
        mark = Word("", box, box.width / 40)
        blank = Scale(level, np.array([[start, 0], [end, 1]]), False, [mark], start, end, quantity=quantity)
        beside = [each for each in scales if each.quantity == quantity and each.overlap(blank) > tol.SAME_FLOWS]
        beside = [each for each in beside if box.gap(each.band) < tol.FLOW_SCALE_REACH * each.size]
        found.append(min(beside, key=lambda each: box.gap(each.band), default=blank))
        if not beside:
            problem = f"no axis of {quantity} with a unit was found"
            frame.questions.append(Question(problem, f"{quantity}_axis", AXIS_EXAMPLES[quantity]))
    frame.panels.append(Panel(found[0], [found[1]]))
    frame.numbers = {word for scale in found for word in scale.words}
    return frame


def grid_box(strokes: Sequence[Stroke], near: Box | None = None) -> Box | None:
    """Return the box that two axes span from their corner: the nearest to a given one, or that with the most grid."""
    level, upright = (rules_of(strokes, level=each) for each in (True, False))
    level, upright = (each[each[:, 2] - each[:, 1] > 0.08 * PAGE][:300] for each in (level, upright))
    boxes = []
    for y, left, right in level.tolist():
        slack = 0.03 * (right - left)  # a tick may stick out past the corner
        at_corner = upright[(np.abs(upright[:, 0] - left) < slack) & (np.abs(upright[:, 2] - y) < slack)]
        for x, top, _ in at_corner.tolist():
            boxes.append(Box(x, _nearest(level[:, 0], top, slack), _nearest(upright[:, 0], right, slack), y))
    if near:
        return min(boxes, key=lambda box: np.abs(np.subtract(box, near)).sum(), default=None)

    def grid_lines(box: Box) -> tuple[int, float]:
        slack = 0.03 * box.width
        across = (np.abs(level[:, 1:] - [box.left, box.right]) < slack).all(axis=1)
        down = (np.abs(upright[:, 1:] - [box.top, box.bottom]) < slack).all(axis=1)
        across &= (box.top <= level[:, 0]) & (level[:, 0] <= box.bottom)
        return min(int(across.sum()), int(down.sum()), 5), box.width * box.height

    return max(boxes, key=grid_lines, default=None)


def _nearest(positions: np.ndarray, end: float, slack: float) -> float:
    """An axis ends at the rule that closes the frame, if there is one."""
    nearest = float(positions[np.abs(positions - end).argmin()])
    return nearest if abs(nearest - end) < slack else end
