"""Tracings on their way to the web page's editor, and back."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from selector.errors import OptionError, quote
from selector.importing.charts.tracings import OUTLINES, PICTURE, QUANTITIES, VECTOR, Axis, TracedCurve, Tracing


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
