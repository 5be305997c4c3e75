"""What was read from one chart, in the units of its page. The overlay draws it, and the web page corrects it."""

from dataclasses import dataclass, field

import numpy as np

from selector.files import Source
from selector.hydraulics.arrays import Floats
from selector.hydraulics.pumps.published import CHECKED, UNCHECKED, Pump
from selector.text.units import find_unit

VECTOR, OUTLINES, PICTURE = "read from its paths", "read from its paths and by OCR", "traced from a picture"
QUANTITIES = ("head", "efficiency", "power", "npshr", "input_power")


@dataclass
class Axis:
    quantity: str
    unit: str
    ticks: list[list[float]]  # each a position and its value: two, or all those of an uneven scale
    log: bool = False
    at: float = 0  # where it is drawn, in the other direction

    def values(self, position: Floats) -> Floats:
        return between_ticks(position, np.array(self.ticks), log=self.log)


def between_ticks(position: Floats, ticks: Floats, *, log: bool) -> Floats:
    """Return the values at these positions, read from tick to tick. The outermost steps go on beyond the ends.

    >>> between_ticks(np.array([5.0, 15, 25]), np.array([[0, 0], [10, 20], [20, 60]]), log=False).tolist()
    [10.0, 40.0, 80.0]
    """
    places, values = ticks[ticks[:, 0].argsort()].T
    if log:
        values = np.log10(values)
    step = np.clip(np.searchsorted(places, position) - 1, 0, len(places) - 2)
    pitch = np.diff(values) / np.diff(places)
    found = values[step] + pitch[step] * (position - places[step])
    return np.asarray(10 ** found.clip(-12, 12) if log else found)


@dataclass
class TracedCurve:
    """A line on an axis of its own, or marks: the places on a head curve that carry a printed value."""

    label: str  # curves with the same one go together
    points: list[list[float]]  # x and y; for marks also the value, and 1 if it is filled in and not printed, else 0
    flow_axis: int
    axis: int  # for marks, -1
    left_out: str = ""  # why
    electrical: bool = False  # on an axis of power, it is the motor's input
    times: int = 1  # the number of stages, for a line that is drawn for one
    mark_quantity: str = "efficiency"
    mark_unit: str = "%"


@dataclass
class Question:
    """What a chart leaves open."""

    problem: str
    option: str = ""  # the keyword of the import that settles it; empty if only the editor can
    example: str = ""  # of that option's value, with a ? for what only the user knows


@dataclass
class Tracing:
    page: int  # 0 for a picture file
    method: str
    turn: float = 0  # the degrees by which its picture was turned upright
    box: list[float] = field(default_factory=list)
    details: dict[str, str] = field(default_factory=dict)
    axes: list[Axis] = field(default_factory=list)
    curves: list[TracedCurve] = field(default_factory=list)
    checked: bool = False  # someone has seen its overlay
    corrected: bool = False  # by hand
    is_in_doubt: bool = False  # one of its remarks needs a look, whatever the witnesses say
    chart: int = 0  # its number on a page that has several
    witnesses: list[str] = field(default_factory=list)  # the independent tests that its reading has passed
    questions: list[Question] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # on the lines, labels and scales that were not used

    def quantity(self, curve: TracedCurve) -> str:
        quantity = curve.mark_quantity if curve.axis < 0 else self.axes[curve.axis].quantity
        return "input_power" if curve.electrical and "power" in quantity else quantity

    def unit(self, curve: TracedCurve) -> str:
        return curve.mark_unit if curve.axis < 0 else self.axes[curve.axis].unit

    @property
    def kept(self) -> list[TracedCurve]:
        return [curve for curve in self.curves if not curve.left_out]

    @property
    def basis(self) -> str:
        """How its curves came about, as their source says it."""
        parts = [self.method, "corrected by hand"] if self.corrected else [self.method]
        if self.needs_a_look:
            parts.append(CHECKED if self.checked else UNCHECKED)
        return ", ".join(parts)

    @property
    def needs_a_look(self) -> bool:
        """OCR may have misread a name that no test can expose; and any reading may be wrong that passed no test."""
        return self.method != VECTOR or self.is_in_doubt or not self.witnesses

    @property
    def heads(self) -> list[TracedCurve]:
        return [curve for curve in self.kept if self.quantity(curve) == "head"]

    def in_si(self, curve: TracedCurve) -> tuple[Floats, Floats]:
        """Return its flows in m³/s, and its values in SI."""
        flows, values = self.numbers(curve)
        units = find_unit(self.axes[curve.flow_axis].unit), find_unit(self.unit(curve))
        flow_factor, factor = (unit.for_liquid("head").factor if unit else np.nan for unit in units)
        return flows * flow_factor, values * factor

    def numbers(self, curve: TracedCurve) -> tuple[Floats, Floats]:
        """Return a curve's flows and values in the units of its axes. A hair from zero is zero."""
        x, y, *marks = np.array(sorted(curve.points)).T
        flows, values = (
            self.axes[curve.flow_axis].values(x),
            marks[0] if curve.axis < 0 else curve.times * self.axes[curve.axis].values(y),
        )
        hair = 0.008 if self.method == PICTURE else 0.002
        if -0.015 * flows[-1] < flows[0] < hair * flows[-1]:
            flows[0] = 0
        values = np.where((values < 0.001 * values.max()) & (values > -0.015 * values.max()), 0, values)
        return flows, np.where(flows == 0, 0, values) if self.quantity(curve) == "efficiency" else values


@dataclass(frozen=True)
class ChartOutcome:
    source: Source
    tracing: Tracing
    pumps: list[Pump]  # that it gives; none if it cannot be stored
