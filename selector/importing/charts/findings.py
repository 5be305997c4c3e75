"""What an import says of the charts that it read."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from selector.importing.charts.tracings import VECTOR, TracedCurve, Tracing
from selector.importing.findings import Log
from selector.text.numbers import plural

_MOST_NAMED = 6


def place_of(file: str, tracing: Tracing) -> str:
    place = f"{file}, page {tracing.page}" if tracing.page else file
    return f"{place}, chart {tracing.chart}" if tracing.chart else place


def pages_of(file: str, pages: Sequence[int]) -> str:
    """Return a file's name with some of its pages, as --pages takes them.

    >>> pages_of("a.pdf", [3, 4, 5, 8])
    'a.pdf, pages 3-5,8'
    """
    own = sorted(set(pages) - {0})
    firsts, lasts = ([page for page in own if page + step not in own] for step in (-1, 1))
    listed = ",".join(str(first) if first == last else f"{first}-{last}" for first, last in zip(firsts, lasts))
    return f"{file}, {'page' if len(own) == 1 else 'pages'} {listed}" if own else file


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
    """It has no other details, and each of its curves is one of the other's."""
    same_pump = all(that.details.get(name, text) == text for name, text in this.details.items())

    def is_in_that(curve: TracedCurve) -> bool:
        kind = curve.label, this.quantity(curve)
        alike = (each for each in that.curves if (each.label, that.quantity(each)) == kind)
        return any(np.allclose(_outline(this, curve), _outline(that, each), rtol=0.02) for each in alike)

    return same_pump and bool(this.kept) and len(this.kept) <= len(that.kept) and all(map(is_in_that, this.kept))


def _outline(tracing: Tracing, curve: TracedCurve) -> list[float]:
    """Return a curve's last flow, and its mean and highest values."""
    flows, values = tracing.in_si(curve)
    return [flows[-1], np.interp(np.linspace(flows[0], flows[-1], 9), flows, values).mean(), values.max()]


def _named(quantity: str) -> str:
    return quantity.replace("npshr", "NPSHr").replace("_", " ")


def report(file: str, tracing: Tracing, log: Log) -> None:
    place, left_out = place_of(file, tracing), defaultdict(list)
    axes = ", ".join(dict.fromkeys(f"{_named(axis.quantity)} in {axis.unit}" for axis in tracing.axes))
    log.note(f"{place}: a chart of {axes or 'unknown scales'}, {tracing.method}; {plural(len(tracing.kept), 'curve')}")
    for curve in (each for each in tracing.curves if each.left_out):
        name = f"{_named(tracing.quantity(curve))} {curve.label}".strip()
        left_out[curve.left_out].append(f"{name} up to {tracing.numbers(curve)[1].max():.4g} {tracing.unit(curve)}")
    for reason, names in left_out.items():
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        log.warn("curve_left_out", f"{place}: left out, as {reason}: {', '.join(names[:_MOST_NAMED])}{more}")
    if not tracing.curves:
        for problem in [each.problem for each in tracing.questions] or tracing.remarks:
            log.warn("curve_left_out", f"{place}: {problem}")


def ask_for_a_look(file: str, stored: Sequence[Tracing], log: Log) -> None:
    pages = defaultdict(list)
    for tracing in (each for each in stored if each.needs_a_look and not each.checked):
        why = "but the page does not confirm all of it" if tracing.method == VECTOR else "which can go wrong"
        pages[f"{tracing.method}, {why}"].append(tracing.page)
    for how, own in pages.items():
        advice = "look at the --overlay, and then run 'selector catalog confirm'"
        log.warn("check_overlay", f"{pages_of(file, own)}: {how}; {advice}")
