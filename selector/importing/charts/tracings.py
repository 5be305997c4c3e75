"""What was read from one chart, in the units of its page. The overlay draws it, and the web page corrects it."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from selector.errors import OptionError, quote
from selector.hydraulics.arrays import Floats
from selector.hydraulics.pumps.published import CHECKED, UNCHECKED
from selector.importing.blocks import CellBlock, CellColumn, single
from selector.importing.formats.tables import Table
from selector.importing.labels import details_in

VECTOR, OUTLINES, PICTURE = "read from its paths", "read from its paths and by OCR", "traced from a picture"
QUANTITIES = ("head", "efficiency", "power", "npshr", "input_power")


@dataclass
class Axis:
    quantity: str
    unit: str
    ticks: list[list[float]]  # two, each a position and its value
    log: bool = False
    at: float = 0  # where it is drawn, in the other direction

    def values(self, position: Floats) -> Floats:
        (a, first), (b, second) = self.ticks
        fraction = (position - a) / (b - a)
        return first * (second / first) ** fraction.clip(-9, 9) if self.log else first + (second - first) * fraction


@dataclass
class TracedCurve:
    label: str  # curves with the same one go together
    points: list[list[float]]  # x and y; and for marks on a head curve, their efficiency in percent
    flow_axis: int
    axis: int  # for marks, -1
    left_out: str = ""  # why
    electrical: bool = False  # on an axis of power, it is the motor's input


@dataclass
class Tracing:
    page: int  # 0 for a picture file
    method: str
    turn: float = 0  # the degrees by which its picture was straightened
    box: list[float] = field(default_factory=list)
    details: dict[str, str] = field(default_factory=dict)
    axes: list[Axis] = field(default_factory=list)
    curves: list[TracedCurve] = field(default_factory=list)
    checked: bool = False  # someone has seen its overlay
    corrected: bool = False  # by hand

    def quantity(self, curve: TracedCurve) -> str:
        quantity = "efficiency" if curve.axis < 0 else self.axes[curve.axis].quantity
        return "input_power" if curve.electrical and "power" in quantity else quantity

    @property
    def kept(self) -> list[TracedCurve]:
        return [curve for curve in self.curves if not curve.left_out]

    @property
    def basis(self) -> str:
        method = self.method + ", corrected by hand" * self.corrected
        return method if self.method == VECTOR else f"{method}, {CHECKED if self.checked else UNCHECKED}"

    def numbers(self, curve: TracedCurve) -> tuple[Floats, Floats]:
        """Return a curve's flows and values in the units of its axes. A hair from zero is zero."""
        x, y, *marks = np.array(sorted(curve.points)).T
        flows, values = (
            self.axes[curve.flow_axis].values(x),
            marks[0] if curve.axis < 0 else self.axes[curve.axis].values(y),
        )
        hair = 0.008 if self.method == PICTURE else 0.002
        flows[0] *= not -0.015 * flows[-1] < flows[0] < hair * flows[-1]
        values = np.where((values < 0.001 * values.max()) & (values > -0.015 * values.max()), 0, values)
        return flows, np.where(flows == 0, 0, values) if self.quantity(curve) == "efficiency" else values


def blocks_of(file: str, tracing: Tracing) -> Iterator[CellBlock]:
    table = Table(file, None, tracing.method, None, iter(()), page=tracing.page)
    for curve in tracing.kept:
        quantity, (flows, values) = tracing.quantity(curve), tracing.numbers(curve)
        rows, unit = range(1, len(flows) + 1), "%" if curve.axis < 0 else tracing.axes[curve.axis].unit
        columns = {
            "flow": CellColumn("flow", tracing.axes[curve.flow_axis].unit, _rounded(flows), rows),
            quantity: CellColumn(quantity, unit, _rounded(values), rows),
        }
        own, name = details_in(curve.label)
        stated = tracing.details | dict(own) | {"source": f"{table.place[-70:]}, {tracing.basis}"}
        name = name.strip()
        if re.search(r"[^\W\d]{2}.*\d|\d.*[-/].*[-/]", name) and not re.match(
            "(?i)speed|stufe|setting|curve", name
        ):  # a whole name
            columns["model"], name = CellColumn("label", "", [name] * len(rows), rows), ""
        elif "stages" in dict(own):  # a pump has one number of stages
            name = curve.label
        details = {key: single(key, "", text, 1) for key, text in stated.items() if text}
        yield CellBlock(table, rows, columns, details, curve.label, variant=name)


def _rounded(values: Floats) -> list[float]:
    return [float(f"{value:.5g}") for value in values]


def tracings_json(tracings: list[Tracing]) -> str:
    return json.dumps(list(map(asdict, tracings)), separators=(",", ":"))


def parse_tracings(text: str) -> list[Tracing]:
    """Read them as the web page sends them back."""
    try:
        return [_tracing(each) for each in json.loads(text)]
    except (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError, OverflowError):
        raise OptionError("file", "its tracing was damaged on the way; upload the file again") from None


def _floats(rows: Any, *widths: int) -> list[list[float]]:
    table = np.array(rows, float)
    if table.ndim != 2 or table.shape[1] not in widths or not (np.abs(table) < 1e9).all():
        raise ValueError
    return list(table.tolist())


def _tracing(given: dict[str, Any]) -> Tracing:
    axes = [
        Axis(str(a["quantity"]), str(a["unit"]), _floats(a["ticks"], 2), bool(a["log"]), float(a["at"]))
        for a in given["axes"]
    ]
    curves = [
        TracedCurve(
            str(c["label"]),
            _floats(c["points"], 2 + (c["axis"] < 0)),
            int(c["flow_axis"]),
            int(c["axis"]),
            str(c["left_out"]),
            bool(c.get("electrical")),
        )
        for c in given["curves"]
    ]
    method = given["method"] if given["method"] in (VECTOR, OUTLINES, PICTURE) else PICTURE
    details = {
        name: str(given["details"].get(name, "")) for name in ("manufacturer", "model", "speed", "diameter", "stages")
    }
    turn, box = _floats([[given["turn"]]], 1)[0][0], _floats([given["box"]], 4)[0]
    tracing = Tracing(
        int(given["page"]), method, turn, box, details, axes, curves, bool(given["checked"]), bool(given["corrected"])
    )
    for curve in tracing.kept:
        if axes[curve.flow_axis].quantity != "flow" or tracing.quantity(curve) not in QUANTITIES:
            raise OptionError(
                "file", f"the curve {quote(curve.label)} needs an axis of flow, and one of {', '.join(QUANTITIES)}"
            )
        for axis in [axes[at] for at in (curve.flow_axis, curve.axis) if at >= 0]:
            (a, first), (b, second) = axis.ticks
            if abs(a - b) < 1 or first == second or (axis.log and min(first, second) < 1e-9):
                raise OptionError(
                    "file", f"the {axis.quantity} axis needs two different ticks, above zero if it is logarithmic"
                )
    return tracing
