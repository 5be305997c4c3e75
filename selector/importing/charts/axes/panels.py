"""Which scales stand around the same panel, and which panels stand over the same flows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.scale_units import with_units
from selector.importing.charts.axes.scales import Scale
from selector.importing.charts.axes.titles import Title


@dataclass(eq=False)
class Plotted:
    """The scales around one panel."""

    upright: list[Scale]
    flows: list[Scale] = field(default_factory=list)

    @property
    def top(self) -> float:
        return min(scale.start for scale in self.upright)

    @property
    def bottom(self) -> float:
        return max(scale.end for scale in self.upright)


def find_stacks(scales: Sequence[Scale], titles: Sequence[Title]) -> list[list[Plotted]]:
    """Return the stacks of panels, each from the top down, with the units of their scales as far as they show."""
    level = [scale for scale in scales if scale.level and len(scale.words) > 2 and "%" not in scale.words[0].text]
    upright = [scale for scale in scales if not scale.level and scale.span > tol.LOWEST_PANEL * scale.size]
    stacks = []
    for base, beside in _columns(upright, level):
        panels = _panels(beside, titles, [*upright, *level])
        flows = [each for each in level if _runs_with(each, base)]
        _share_out(flows, panels)
        for panel in panels:
            panel.flows = with_units(panel.flows, titles, [*level, *(each for own in panels for each in own.upright)])
        stacks.append([panel for panel in panels if panel.flows])
    return [stack for stack in stacks if stack]


def _runs_with(scale: Scale, base: Scale) -> bool:
    """The header of a table under the chart may give the same flows, but it starts elsewhere and has no ticks."""
    is_in_step = scale.has_ticks or abs(scale.start - base.start) < tol.SCALE_ASIDE / 2 * base.span
    return is_in_step and scale.overlap(base) > tol.SAME_FLOWS and 0.4 < scale.span / base.span < 2.5


def _columns(upright: Sequence[Scale], level: Sequence[Scale]) -> list[tuple[Scale, list[Scale]]]:
    """Give each upright scale to the level one at whose end it stands."""
    columns: list[tuple[Scale, list[Scale]]] = []
    for scale in sorted(upright, key=lambda each: -each.span):
        bases = [each for each in level if _could_be_base(each, scale)]
        if not bases:
            continue
        base = min(bases, key=lambda each: _off_end(each, scale) + 0.3 * _vertical_gap(each, scale.start, scale.end))
        column = next((beside for other, beside in columns if other.overlap(base) > tol.SAME_FLOWS), None)
        if column is None:
            columns.append((base, [scale]))
        else:
            column.append(scale)
    return columns


def _off_end(level: Scale, upright: Scale) -> float:
    return min(abs(upright.band.x - level.start), abs(upright.band.x - level.end))


def _vertical_gap(level: Scale, top: float, bottom: float) -> float:
    """A scale under a panel is likelier its own than one over it."""
    return max(level.band.top - bottom, 1.5 * (top - level.band.bottom), 0)


def _runs_across(level: Scale, top: float, bottom: float) -> bool:
    """Such as the numbers of efficiency contours."""
    return level.line is None and top + level.size < level.band.y < bottom - level.size


def _could_be_base(level: Scale, upright: Scale) -> bool:
    is_near = _off_end(level, upright) < tol.SCALE_ASIDE * level.span
    return is_near and not _runs_across(level, upright.start, upright.end)


def _side_by_side(scales: Sequence[Scale]) -> list[list[Scale]]:
    groups: list[list[Scale]] = []
    for scale in sorted(scales, key=lambda each: -len(each.words) * each.span):
        group = next((own for own in groups if any(scale.overlap(each) > tol.SIDE_BY_SIDE for each in own)), None)
        if group is None:
            groups.append([scale])
        else:
            group.append(scale)
    return groups


def _panels(scales: Sequence[Scale], titles: Sequence[Title], rivals: Sequence[Scale]) -> list[Plotted]:
    """A column of numbers with no unit counts only where it alone makes a panel, and has an axis."""
    solved = [scale for group in _side_by_side(scales) for scale in with_units(group, titles, rivals)]
    known = [scale for scale in solved if scale.unit]
    unknown = [scale for scale in solved if not scale.unit and scale.line is not None and len(scale.words) > 2]
    alone = [scale for scale in unknown if all(scale.overlap(each) < 0.1 for each in known)]
    return sorted(map(Plotted, _side_by_side(known + alone)), key=lambda panel: panel.top)


def _share_out(flows: Sequence[Scale], panels: Sequence[Plotted]) -> None:
    """Each level scale goes to the nearest panel. One with none beneath it also takes the next ones further down."""
    own: dict[Plotted, list[Scale]] = {panel: [] for panel in panels}
    flows = [each for each in flows if not any(_runs_across(each, panel.top, panel.bottom) for panel in panels)]
    for flow in flows if panels else ():
        nearest = min(panels, key=lambda panel: _vertical_gap(flow, panel.top, panel.bottom))
        if _vertical_gap(flow, nearest.top, nearest.bottom) < tol.FLOW_SCALE_REACH * flow.size:
            own[nearest].append(flow)
    for panel in panels:
        panel.flows = list(own[panel])
        lower = [each for each in flows if 0 < each.band.y - panel.bottom < tol.TALLEST_STACK * each.span]
        if lower and not any(each in lower for each in own[panel]):
            first = min(lower, key=lambda each: each.band.y)
            panel.flows += [each for each in lower if each.band.y - first.band.y < tol.FLOW_SCALE_REACH * each.size / 2]
    for upper, panel in pairwise(panels):
        if not panel.flows and panel.top - upper.bottom < tol.PANEL_GAP * (upper.bottom - upper.top):
            panel.flows = list(upper.flows)
