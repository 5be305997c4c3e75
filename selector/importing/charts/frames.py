"""Scales into charts: a panel of head against flow, and the panels that share its flows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from selector.importing.charts.scales import Scale
from selector.importing.formats.drawings import Box

_AGREE = 0.03  # of its span, by which a second scale may differ: a pressure scale depends on the density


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
    panels: list[Panel]  # the first has the head, as its first scale
    doubts: list[str] = field(default_factory=list)  # that leave all of its curves out

    @property
    def box(self) -> Box:
        return Box.around(panel.box for panel in self.panels)

    @property
    def head(self) -> Scale:
        return self.panels[0].scales[0]


def find_frames(scales: Sequence[Scale]) -> list[Frame]:
    level = [_like_a_titled_one(scale, scales) for scale in scales if scale.level]
    upright = [scale for scale in scales if scale.unit and not scale.level and scale.span > 3.5 * scale.size]
    frames: list[Frame] = []
    for panel, doubts in _panels(sorted(upright, key=lambda scale: scale.start), level):
        heads = [scale for scale in panel.scales if scale.quantity == "head"]
        above = [frame for frame in frames if frame.panels[0].flow.overlap(panel.flow) > 0.8]
        others = _one_of_each([scale for scale in panel.scales if scale.quantity != "head"])
        # A low panel in metres under a chart may hold its NPSH, or the head of one stage.
        named = any(scale.named for scale in heads)
        if heads and (
            not above or heads[0].span > (0.5 if named else 0.8) * above[-1].head.span or (named and not others)
        ):
            head, doubt = _agreed([each for each in heads if each.named] or heads, heads, "head")
            frames.append(Frame([Panel(panel.flow, [head, *others])], doubts + doubt))
        elif others and above and panel.box.top - above[-1].box.bottom < 0.6 * above[-1].head.span and not doubts:
            above[-1].panels.append(Panel(panel.flow, others))
        elif others and not above and not doubts:
            frames.append(Frame([Panel(panel.flow, others)]))
    return _with_upper_panels(frames)


def _one_of_each(scales: list[Scale]) -> list[Scale]:
    """Leave out a scale that only repeats another in a second unit, as hp beside kW."""
    kept: list[Scale] = []
    for scale in sorted(scales, key=lambda each: not each.named):
        if not any(
            scale.unit and each.unit and scale.unit.kind == each.unit.kind and _agree(each, scale) for each in kept
        ):
            kept.append(scale)
    return kept


def _agree(this: Scale, that: Scale) -> bool:
    ends = np.array([max(this.start, that.start), min(this.end, that.end)])
    span = np.ptp(this.si(np.array([this.start, this.end])))
    return bool(np.abs(this.si(ends) - that.si(ends)).max() < _AGREE * span)


def _with_upper_panels(frames: list[Frame]) -> list[Frame]:
    """Panels with no head above them belong to the chart just below."""
    charts = [frame for frame in frames if frame.head.quantity == "head"]
    for upper in (frame for frame in frames if frame.head.quantity != "head"):
        for chart in charts:
            if (
                0 <= chart.box.top - upper.box.bottom + 2 < 0.3 * chart.head.span
                and chart.box.left < upper.box.x < chart.box.right
            ):
                chart.panels += upper.panels
    return charts


def _like_a_titled_one(scale: Scale, scales: Sequence[Scale]) -> Scale:
    """Of stacked panels that repeat their flows, only one may have the title."""
    ends = np.array([scale.start, scale.end])
    for other in scales:
        if other.level and other.unit and not scale.unit and other.overlap(scale) > 0.9:
            same = np.abs(other.values(ends) - scale.values(ends)).max() < 0.01 * np.ptp(scale.values(ends))
            scale = replace(scale, unit=other.unit, quantity="flow") if same else scale
    return scale


def _panels(upright: list[Scale], level: list[Scale]) -> list[tuple[Panel, list[str]]]:
    found: list[tuple[Panel, list[str]]] = []
    for scale in upright:
        band = scale.band
        beside = [each for each in level if each.start - 0.3 * each.span < band.x < each.end + 0.3 * each.span]
        # A row of numbers across the middle of a panel is no scale of it.
        beside = [each for each in beside if each.unit or not band.top < each.band.y < band.bottom]
        away = {each: _away(band, each) for each in beside}
        flows = sorted((each for each in beside if each.unit), key=lambda each: away[each])
        if not flows or away[flows[0]] > min(away.values()) + 0.25 * scale.span:
            continue
        near = [each for each in flows if each.overlap(flows[0]) > 0.8 and away[each] < away[flows[0]] + 8 * each.size]
        for panel, _ in found:
            if panel.flow.overlap(flows[0]) > 0.8 and any(scale.overlap(each) > 0.4 for each in panel.scales):
                panel.scales.append(scale)
                break
        else:
            below = [each for each in near if each.band.y > band.y]
            flow, doubts = (
                _agreed(near, near, "flow")
                if len(below) < 1 or _one_chart(near, band, upright)
                else _agreed(below, below, "flow")
            )
            found.append((Panel(flow, [scale]), doubts))
    return found


def _one_chart(flows: list[Scale], band: Box, upright: list[Scale]) -> bool:
    """A flow scale above a panel may be that of the chart above."""
    return not any(
        other.end < flow.band.y < band.top and flow.band.y - other.end < band.top - flow.band.y + flow.size
        for flow in flows
        for other in upright
    )


def _away(band: Box, flow: Scale) -> float:
    """A scale under the panel is likelier its own than one over it."""
    gap = max(flow.band.top - band.bottom, 1.5 * (band.top - flow.band.bottom), 0)
    return gap + min(abs(band.x - flow.start), abs(band.x - flow.end))


def _agreed(wanted: list[Scale], scales: list[Scale], quantity: str) -> tuple[Scale, list[str]]:
    """Of several scales for one quantity take the finest that the others bear out. A misread unit shows here."""

    first = max(wanted, key=lambda scale: scale.band.y if scale.level else -abs(scale.band.x))

    def merit(scale: Scale) -> tuple[int, bool, bool, int]:
        assert scale.unit
        return (
            sum(_agree(scale, each) for each in scales),
            scale.unit.kind != "pressure",
            scale is first,
            len(scale.words),
        )

    best = max(wanted, key=merit)
    if len(wanted) > 1 and merit(best)[0] < 2:
        units = " and ".join(each.unit.symbol for each in wanted if each.unit)
        return best, [f"its scales of {quantity} in {units} disagree"]
    return best, []
