"""Adding to a stored pump, and what an import that does not add would drop."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from selector.errors import quote
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps.published import (
    DETAILS,
    EFFICIENCY,
    FLOW,
    HEAD,
    QUANTITY_NAMES,
    WIRE_TO_WATER,
    Curve,
    Pump,
    curve_order,
)
from selector.text.display import Display


def merges(pump: Pump, asked: bool) -> bool:
    return asked or not all(map(_has_head, pump.by_speed().values()))


def _has_head(curves: Sequence[Curve]) -> bool:
    return any(not np.isnan(curve.points[:, HEAD]).all() for curve in reversed(curves))


def merged(stored: Pump, new: Pump, asked: bool) -> Pump:
    """Return the new pump with all that the stored one has at its speeds, but for the quantities that it replaces."""
    before, curves = stored.by_speed(), []
    for speed_rpm, own in new.by_speed().items():
        old = {curve.diameter_m: curve for curve in before.get(speed_rpm, ()) if asked or not _has_head(own)}
        curves += [_joined(old.pop(curve.diameter_m), curve) if curve.diameter_m in old else curve for curve in own]
        curves += old.values()
    curves = [replace(curve, doubts="", revision=None) for curve in sorted(curves, key=curve_order)]
    details = {name: getattr(stored, name) for name in DETAILS if getattr(new, name) is None}
    return replace(new, curves=tuple(curves), **details)


def _joined(old: Curve, new: Curve) -> Curve:
    min_flow_m3s = old.min_flow_m3s if new.min_flow_m3s is None else new.min_flow_m3s
    stated: dict[str, Any] = {
        "min_flow_m3s": min_flow_m3s,
        "motor_power_w": new.motor_power_w or old.motor_power_w,
        "label": new.label or old.label,
    }
    if all(_same_quantity(old, new, column) for column in _given(new)):
        return replace(old, **stated)
    kept = old.points.copy()
    kept[:, _given(new)] = np.nan
    left = np.isfinite(kept[:, HEAD:]).any(axis=1)
    if not left.any():
        return replace(new, **stated)
    points, rows = np.vstack([kept[left], new.points]), np.concatenate([old.rows[left], new.rows])
    order = np.lexsort(points.T[::-1])
    source = (old.source or "").replace(f" ({WIRE_TO_WATER})", "") if EFFICIENCY in _given(new) else old.source
    sources = _listed([source or old.file, new.source or new.file], "; ") if source or new.source else None
    files = _listed([old.file, new.file], " and ")
    return Curve(new.speed_rpm, new.diameter_m, points[order], files, rows[order], source=sources, **stated)


def _listed(texts: list[str], separator: str) -> str:
    return separator.join(dict.fromkeys(part for text in texts for part in text.split(separator)))


def _given(curve: Curve) -> list[int]:
    return [column for column in QUANTITY_NAMES if column != FLOW and np.isfinite(curve.points[:, column]).any()]


def _same_quantity(old: Curve, new: Curve, column: int) -> bool:
    was, now = (each.points[np.isfinite(each.points[:, column])][:, [FLOW, column]] for each in (old, new))
    return was.shape == now.shape and np.allclose(was, now, rtol=ROUNDING, atol=0)


def dropped(before: Pump, after: Pump) -> Iterator[str]:
    """Name each stored diameter, quantity and impeller label that is gone."""
    now = {(curve.speed_rpm, curve.diameter_m): curve for curve in after.curves}
    for curve in before.curves:
        size = f" {Display().diameter(curve.diameter_m)}" if curve.diameter_m else ""
        name, kept = f"the{size} curve at {curve.speed_rpm:g} rpm", now.get((curve.speed_rpm, curve.diameter_m))
        if lost := [QUANTITY_NAMES[column] for column in _given(curve) if not kept or column not in _given(kept)]:
            yield f"the {' and '.join(lost)} of {name}"
        if curve.label and kept and not kept.label:
            yield f"the impeller label {quote(curve.label)} of {name}"
