"""Which lines are head curves, and the charts whose lines only look like them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.scales import Scale
from selector.importing.charts.curves.lines import crosses
from selector.importing.charts.text.labels import DIAMETER, NAME, Label
from selector.importing.formats.drawings import Box, Stroke


@dataclass(eq=False)
class Plot:
    """A line, read on a pair of scales."""

    line: Stroke
    flow: Scale
    scale: Scale
    label: Label | None = None
    left_out: str = ""  # why
    stages: int = 0  # of a head curve, if they are known
    named: bool = False  # a title or a label names its quantity
    electrical: bool = False  # it is the motor's input power
    per_stage: bool = False
    times: int = 1  # the number of stages, if it is drawn for one

    @cached_property
    def flow_m3s(self) -> Floats:
        return self.flow.si(self.line.points[:, 0])

    @cached_property
    def values(self) -> Floats:
        return self.times * self.scale.si(self.line.points[:, 1])

    def at(self, flow_m3s: Floats) -> Floats:
        return np.asarray(np.interp(flow_m3s, self.flow_m3s, self.values, left=np.nan, right=np.nan))

    @property
    def on_scale(self) -> bool:
        """A short scale beside a head's holds little further than its numbers."""
        top, highest = self.scale.start, [word.box.y for word in self.scale.words[-2:]]
        if self.scale.quantity != "head" and len(self.scale.words) > 2:
            top = max(top, highest[1] - 1.1 * (highest[0] - highest[1]))
        return top - tol.ON_LINE < self.line.box.top and self.line.box.bottom < self.scale.end + tol.ON_LINE


def falling_lines(lines: Sequence[Stroke], flow: Scale, head: Scale) -> list[Plot]:
    return [plot for line in lines if (plot := Plot(line, flow, head)).on_scale and _falls(plot)]


def head_curves(falling: Sequence[Plot]) -> list[Plot]:
    """Return the head curves among the lines that fall, from the top down at low flow. The surest are taken first."""
    if not falling:
        return []
    leftmost = max(min(plot.line.box.left for plot in falling), falling[0].flow.start)

    def starts_first(plot: Plot) -> bool:
        return plot.line.box.left < leftmost + (tol.SAME_START if _is_straight(plot) else tol.DASHED_START)

    found: list[Plot] = []
    for plot in sorted(falling, key=lambda each: (not starts_first(each), _is_straight(each), -each.line.box.width)):
        crosses_one = any(crosses(plot.line, other.line) for other in found)
        is_drawn_alike = any(_drawn_alike(plot.line, other.line) for other in found)
        if not found:
            is_a_head = True
        elif starts_first(plot):  # these may cross, as models do; but a straight one that does is a limit of power
            is_a_head = is_drawn_alike or not (_is_short(plot, found) or (crosses_one and _is_straight(plot)))
        elif _is_straight(plot) or _is_short(plot, found) or any(_leaves(plot.line, each.line) for each in found):
            is_a_head = False
        else:
            is_a_head = not crosses_one or (is_drawn_alike and _starts_early(plot, found) and _is_arched(plot))
        if is_a_head:
            found.append(plot)
    return _from_the_top(found)


def _from_the_top(heads: list[Plot]) -> list[Plot]:
    """Each is compared with each other a little past the lowest flow that both have, as some start together."""

    def is_above(this: Stroke, that: Stroke) -> bool:
        x = np.array(max(this.box.left, that.box.left) + tol.SAME_START)
        gap = float(that.y_at(x) - this.y_at(x))
        return gap > 0 if np.isfinite(gap) else this.box.top < that.box.top

    return sorted(heads, key=lambda head: sum(is_above(other.line, head.line) for other in heads))


def _is_straight(plot: Plot) -> bool:
    return plot.line.bow < tol.STRAIGHT


def _leaves(line: Stroke, head: Stroke) -> bool:
    """A contour starts on a head curve, and leaves it at an angle."""
    x = line.box.left + np.array([0, tol.SAME_START])
    at_start, further_on = np.abs(line.y_at(x) - head.y_at(x))
    return bool(at_start < tol.SAME_CROSSING and further_on - at_start > 0.4 * tol.SAME_START)


def _is_arched(plot: Plot) -> bool:
    """It bends more than a line of constant power that was drawn by hand."""
    return plot.line.bow > tol.ARCHED * plot.line.length


def _starts_early(plot: Plot, heads: list[Plot]) -> bool:
    """A contour starts where the head curves are well on their way."""
    widest = max((head.line.box for head in heads), key=lambda box: box.width)
    return plot.line.box.left < widest.left + tol.LATEST_START * widest.width


def _is_short(plot: Plot, heads: list[Plot]) -> bool:
    return plot.line.box.width < tol.SHORTEST_HEAD * max(head.line.box.width for head in heads)


def _drawn_alike(this: Stroke, that: Stroke) -> bool:
    same_weight = max(this.width, that.width) <= tol.SAME_WEIGHT * min(this.width, that.width)
    return same_weight and this.dashes == that.dashes


def _falls(plot: Plot) -> bool:
    """A head curve may droop a little at first, and have a slight saddle, but it ends at its lowest."""
    height = -plot.line.points[:, 1] / plot.scale.span
    past_peak = height[height.argmax() :]
    droop, fall = height.max() - height[0], height.max() - height[-1]
    saddle = (past_peak - np.minimum.accumulate(past_peak)).max()
    ends_lowest = height[-1] < past_peak.min() + 0.01
    starts_high = plot.values[0] > 0.8 * plot.values.max()
    droops_little = droop < min(tol.MOST_DROOP, 0.6 * fall)
    return bool(fall > tol.LEAST_FALL and droops_little and saddle < tol.MOST_SADDLE and ends_lowest and starts_high)


def is_envelope(heads: Sequence[Plot]) -> bool:
    """An electronic pump's limit runs dead level and then turns a corner, and the curves below may end on it."""
    top = heads[0].line
    x, y = top.points.T
    corner = np.argmax(np.abs(y - y[0]) > max(0.4, top.width / 2))
    runs_level = x[corner] - x[0] > 0.12 * top.box.width
    drops_at_once = top.y_at(np.array(x[corner] + 0.03 * top.box.width)) - y[corner] > 0.015 * top.box.width
    ends = [head.line.points[-1] for head in heads if head.line.box.right < x[0] + 0.85 * top.box.width]
    ends_on_it = len(heads) > 3 and any(abs(top.y_at(end[0]) - end[1]) < 2 for end in ends)
    return bool(ends_on_it or (runs_level and drops_at_once))


def is_coverage(falling: Sequence[Plot], lines: Sequence[Stroke], labels: Sequence[Label]) -> bool:
    """On a coverage chart the lines bound named fields: many start far to the right, or end in a closing edge."""
    flow, head = falling[0].flow, falling[0].scale
    plot_area = Box(flow.start, head.start, flow.end, head.end)
    kinds = Counter(label.kind for label in labels if plot_area.holds(label.word.box))
    if kinds[DIAMETER] > max(1, kinds[NAME] / 2):
        return False
    left = min(plot.line.box.left for plot in falling)
    late = sum(plot.line.box.left > left + 0.15 * flow.span for plot in falling)
    if flow.log and head.log and late > 1:
        return kinds[NAME] > 3 or late > 0.25 * len(falling)
    closed = sum(any(_closes(line, plot.line) for line in lines) for plot in falling)
    return kinds[NAME] > 2 and max(late, closed) > tol.MOST_CURVES * len(falling)


def _closes(edge: Stroke, top: Stroke) -> bool:
    """An edge passes the end of a line, and runs from there down to the left."""
    end = top.points[-1]
    if edge.box.grown(2 * tol.ON_LINE).distances(end[np.newaxis])[0] > 0:
        return False
    away = np.hypot(*(edge.points - end).T)
    is_down_left = (edge.points[:, 0] < end[0] - tol.ON_LINE) & (edge.points[:, 1] > end[1] + tol.SAME_START)
    return bool(away.min() < 2 * tol.ON_LINE and (is_down_left & (away < 4 * tol.SAME_START)).any())
