"""Tracings on their way to the web page's editor, and back.

What comes back may be unfinished: a number that is still to be typed is null in JSON, and NaN here. `read_tracings`
takes that, so that no work is lost, and `problems_of` says what is left to mend. `parse_tracings` serves an import.
"""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, is_dataclass, replace
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from selector.errors import OptionError, SelectorError, quote
from selector.importing.charts.tracings import (
    OUTLINES,
    PICTURE,
    QUANTITIES,
    VECTOR,
    Axis,
    Question,
    TracedCurve,
    Tracing,
)
from selector.importing.headers import CURVES, MOST_STAGES, PUMP_DETAILS
from selector.importing.labels import detail_in
from selector.importing.options import DETAIL_OPTIONS
from selector.text.options import LONGEST_TEXT
from selector.text.units import parse_unit

_LARGEST = 1e9  # no chart prints such a number
_SMALLEST_ON_LOG_SCALE = 1e-9
_LEAST_TICK_GAP = 0.5  # in units of the page; two clicks that are nearer meant the same tick
_DETAILS = {*PUMP_DETAILS, "speed", "motor_power"}


@dataclass(frozen=True)
class Problem:
    """A value that cannot be used."""

    field: str  # its path in the tracing, such as "axes.1.ticks.0"
    message: str


def tracings_json(tracings: Sequence[Tracing]) -> str:
    return json.dumps(_plain(tracings), separators=(",", ":"))


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if is_dataclass(value):
        return {name: _plain(each) for name, each in vars(value).items()}
    return value


def parse_tracings(text: str) -> list[Tracing]:
    """Return the tracings for an import, or raise the first of their problems."""
    tracings = read_tracings(text)
    for tracing in tracings:
        if problems := problems_of(tracing):
            chart = f"the chart on page {tracing.page}" if tracing.page else "the chart"
            raise OptionError("file", f"{chart} has a value to mend. {problems[0].message}")
    return [_settled(tracing) for tracing in tracings]


def _settled(tracing: Tracing) -> Tracing:
    """Whoever corrects or confirms a chart answers its questions. The witnesses saw it before it was corrected."""
    if tracing.corrected:
        return replace(tracing, witnesses=[], questions=[])
    if tracing.checked:
        return replace(tracing, questions=[])
    return tracing


def read_tracings(text: str) -> list[Tracing]:
    """Return the tracings as the page holds them, finished or not. Only what no editor would send is refused."""
    try:
        return [_tracing(each) for each in _list(json.loads(text))]
    except (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError, OverflowError):
        raise OptionError("file", "its tracing was damaged on the way; upload the file again") from None


def _tracing(given: dict[str, Any]) -> Tracing:
    axes = [_axis(each) for each in _list(given["axes"])]
    left, top, right, bottom = map(_place, given["box"])
    if left > right or top > bottom or int(given["page"]) < 0:
        raise ValueError
    return Tracing(
        page=int(given["page"]),
        method=given["method"] if given["method"] in (VECTOR, OUTLINES, PICTURE) else PICTURE,
        turn=_place(given["turn"]),
        box=[left, top, right, bottom],
        details={name: str(text) for name, text in given["details"].items() if name in _DETAILS and text},
        axes=axes,
        curves=[_curve(each, len(axes)) for each in _list(given["curves"])],
        checked=bool(given["checked"]),
        corrected=bool(given["corrected"]),
        is_in_doubt=bool(given.get("is_in_doubt")),
        chart=int(given.get("chart", 0)),
        witnesses=[str(each) for each in _list(given.get("witnesses", []))],
        questions=[_question(each) for each in _list(given.get("questions", []))],
        remarks=[str(each) for each in _list(given.get("remarks", []))],
    )


def _axis(given: dict[str, Any]) -> Axis:
    ticks = [[_place(position), _typed(value)] for position, value in given["ticks"]]
    if len(ticks) < 2:
        raise ValueError
    return Axis(str(given["quantity"]), str(given["unit"]), ticks, bool(given["log"]), _place(given["at"]))


def _curve(given: dict[str, Any], axis_count: int) -> TracedCurve:
    flow_axis, axis = int(given["flow_axis"]), int(given["axis"])
    if axis < 0:
        points = [_mark(*point) for point in given["points"]]
    else:
        points = [[_place(x), _place(y)] for x, y in given["points"]]
    if not (points and 0 <= flow_axis < axis_count and -1 <= axis < axis_count):
        raise ValueError
    times = _typed(given.get("times", 1))
    return TracedCurve(
        label=str(given["label"]),
        points=points,
        flow_axis=flow_axis,
        axis=axis,
        left_out=str(given["left_out"]),
        electrical=bool(given.get("electrical")),
        times=int(times) if times.is_integer() else 0,
        mark_quantity=str(given.get("mark_quantity", "efficiency")),
        mark_unit=str(given.get("mark_unit", "%")),
    )


def _mark(x: Any, y: Any, value: Any, filled_in: Any = 0) -> list[float]:
    return [_place(x), _place(y), _typed(value), 1 if filled_in else 0]


def _question(given: dict[str, Any]) -> Question:
    return Question(str(given["problem"]), str(given.get("option", "")), str(given.get("example", "")))


def _list(given: Any) -> list[Any]:
    if not isinstance(given, list):
        raise TypeError
    return given


def _place(given: Any) -> float:
    """Return a number that was clicked or traced, and so cannot be a slip of the user's."""
    if not abs(float(given)) < _LARGEST:
        raise ValueError
    return float(given)


def _typed(given: Any) -> float:
    if given is None or not abs(float(given)) < _LARGEST:
        return math.nan
    return float(given)


def problems_of(tracing: Tracing) -> list[Problem]:
    """Return what keeps a tracing from being imported.

    Its numbers must always work. Its words are only checked once it is corrected: until then they are the reader's,
    which may leave a unit or a label to an option of the import.
    """
    problems: list[Problem] = []
    for number in _axes_of(tracing.curves):
        problems += _tick_problems(tracing.axes[number], f"axes.{number}")
    for number, curve in enumerate(tracing.curves):
        problems += _curve_problems(tracing, curve, f"curves.{number}")
    if tracing.corrected:
        problems += _detail_problems(tracing)
        problems += _unit_problems(tracing)
        problems += _label_problems(tracing)
    return problems


def _axes_of(curves: Sequence[TracedCurve]) -> list[int]:
    return sorted({number for curve in curves for number in (curve.flow_axis, curve.axis) if number >= 0})


def _tick_problems(axis: Axis, path: str) -> Iterator[Problem]:
    faults: dict[int, str] = {}
    for number, (_, value) in enumerate(axis.ticks):
        if math.isnan(value):
            faults[number] = "Type the number that is printed at this tick."
        elif axis.log and value < _SMALLEST_ON_LOG_SCALE:
            faults[number] = "A tick of a logarithmic axis must be above zero."
    for number, message in (faults or _ticks_out_of_step(axis)).items():
        yield Problem(f"{path}.ticks.{number}", message)


def _ticks_out_of_step(axis: Axis) -> dict[int, str]:
    """Return the two ticks of the first step along the axis that is wrong, each with the reason."""
    order = sorted(range(len(axis.ticks)), key=lambda number: axis.ticks[number][0])
    rising = axis.ticks[order[-1]][1] > axis.ticks[order[0]][1]
    for step in pairwise(order):
        (place, value), (next_place, next_value) = (axis.ticks[number] for number in step)
        if next_place - place < _LEAST_TICK_GAP:
            return dict.fromkeys(step, "Two ticks are at the same place; move or remove one.")
        if next_value == value:
            return dict.fromkeys(step, f"Two ticks are both {value:g}; each needs its own number.")
        if (next_value > value) != rising:
            return dict.fromkeys(step, f"The ticks {value:g} and {next_value:g} are out of order along the axis.")
    return {}


def _curve_problems(tracing: Tracing, curve: TracedCurve, path: str) -> Iterator[Problem]:
    if not 1 <= curve.times <= MOST_STAGES:
        yield Problem(f"{path}.times", f"The stages must be a whole number from 1 to {MOST_STAGES}.")
    if curve.left_out:
        return
    if tracing.axes[curve.flow_axis].quantity != "flow":
        yield Problem(f"{path}.flow_axis", "A curve that is stored needs an axis of flow.")
    if tracing.quantity(curve) not in QUANTITIES:
        yield Problem(f"{path}.axis", "Only head, efficiency, power and NPSHr can be stored; choose one of them.")
    if curve.axis >= 0:
        return
    for number, value in enumerate(point[2] for point in curve.points):
        if math.isnan(value):
            yield Problem(f"{path}.points.{number}", "Type the number that is printed at this mark, or delete it.")
        elif tracing.corrected and value < 0:
            yield Problem(f"{path}.points.{number}", "A mark cannot be below zero.")
        elif tracing.corrected and curve.mark_quantity == "efficiency" and value > 100:
            yield Problem(f"{path}.points.{number}", "An efficiency cannot be above 100 %.")


def _detail_problems(tracing: Tracing) -> Iterator[Problem]:
    for name in ("model", "speed", "diameter", "stages"):
        text = tracing.details.get(name, "")
        if not text or (name == "diameter" and "/" in text):  # an oblique cut, which the option does not take
            continue
        try:
            DETAIL_OPTIONS[name].read(detail_in(text, name) if name in ("speed", "diameter") else text, "metric")
        except OptionError as error:
            yield Problem(f"details.{name}", f"{error.problem}.")


def _unit_problems(tracing: Tracing) -> Iterator[Problem]:
    units = {}
    for number in _axes_of(tracing.kept):
        units[f"axes.{number}.unit"] = tracing.axes[number].quantity, tracing.axes[number].unit
    for number, curve in enumerate(tracing.curves):
        if curve.axis < 0 and not curve.left_out:
            units[f"curves.{number}.mark_unit"] = curve.mark_quantity, curve.mark_unit
    for field, (quantity, unit) in units.items():
        if quantity not in ("flow", *QUANTITIES):
            continue
        if not unit and quantity != "efficiency":  # which may be a bare fraction
            yield Problem(field, "Type the unit.")
        elif unit:
            try:
                parse_unit(unit, str(CURVES.fields[quantity].quantity))
            except SelectorError as error:
                yield Problem(field, f"{error}.")


def _label_problems(tracing: Tracing) -> Iterator[Problem]:
    heads = {}
    for number, curve in enumerate(tracing.curves):
        if len(curve.label) > LONGEST_TEXT:
            yield Problem(f"curves.{number}.label", f"A label may have {LONGEST_TEXT} characters.")
        elif not curve.left_out and tracing.quantity(curve) == "head":
            heads[number] = curve
    faults: dict[int, str] = {}
    for (number, curve), (other_number, other) in combinations(heads.items(), 2):
        if curve.label == other.label and _share_flows(curve, other):
            what = f"the label {quote(curve.label)}" if curve.label else "no label"
            faults[number] = faults[other_number] = f"Two head curves have {what}; give each its own."
    for number, message in faults.items():
        yield Problem(f"curves.{number}.label", message)


def _share_flows(curve: TracedCurve, other: TracedCurve) -> bool:
    """Two that do not may be the pieces of one curve."""
    start = max(min(curve.points)[0], min(other.points)[0])
    end = min(max(curve.points)[0], max(other.points)[0])
    return start < end
