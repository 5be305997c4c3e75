"""What an import says of the charts that it read."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from selector.importing.charts.tracings import VECTOR, Tracing
from selector.importing.findings import Log
from selector.text.numbers import plural


def place_of(file: str, tracing: Tracing) -> str:
    return f"{file}, page {tracing.page}" if tracing.page else file


def without_repeats(file: str, tracings: Sequence[Tracing], log: Log) -> list[Tracing]:
    """A data sheet may show its chart again, smaller."""
    kept: list[Tracing] = []
    for tracing in sorted(tracings, key=lambda each: each.box[0] - each.box[2]):
        if first := next((each for each in kept if _repeats(tracing, each)), None):
            log.note(f"{place_of(file, tracing)}: repeats the chart of page {first.page}")
        else:
            kept.append(tracing)
    return sorted(kept, key=tracings.index)


def _repeats(this: Tracing, that: Tracing) -> bool:
    """It has no other details, no more curves, and the same top curve."""
    if not (this.curves and that.curves) or len(this.kept) > len(that.kept):
        return False
    (flows, heads), (other_flows, other_heads) = (each.numbers(each.curves[0]) for each in (this, that))
    same_pump = all(that.details.get(name, text) == text for name, text in this.details.items())
    ends = [flows[-1], heads[0], heads[-1]], [other_flows[-1], other_heads[0], other_heads[-1]]
    return same_pump and np.allclose(*ends, rtol=0.01) and this.curves[0].label == that.curves[0].label


def _named(quantity: str) -> str:
    return quantity.replace("npshr", "NPSHr").replace("_", " ")


def report(file: str, tracing: Tracing, log: Log) -> None:
    place, left_out = place_of(file, tracing), defaultdict(list)
    axes = ", ".join(f"{_named(axis.quantity)} in {axis.unit}" for axis in tracing.axes)
    log.note(f"{place}: a chart of {axes}, {tracing.method}; {plural(len(tracing.kept), 'curve')}")
    for curve in (each for each in tracing.curves if each.left_out):
        (_, values), quantity = tracing.numbers(curve), _named(tracing.quantity(curve))
        unit = tracing.axes[curve.axis].unit if curve.axis >= 0 else "%"
        left_out[curve.left_out].append(f"{quantity} {curve.label}".strip() + f" up to {values.max():.4g} {unit}")
    for reason, names in left_out.items():
        more = f" and {len(names) - 6} more" * (len(names) > 6)
        log.warn("curve_left_out", f"{place}: left out, as {reason}: {', '.join(names[:6])}{more}")
    if not tracing.curves:
        lacking = [f"axis of {name} with a unit" for name in ("flow", "head") if name not in axes] or ["head curve"]
        log.warn("curve_left_out", f"{place}: has an axis of {axes}, but no {lacking[0]} was found")
    if tracing.kept and tracing.method != VECTOR and not tracing.checked:
        advice = "look at its --overlay, and then run 'selector catalog confirm'"
        log.warn("check_overlay", f"{place}: was {tracing.method}, which can go wrong; {advice}")
