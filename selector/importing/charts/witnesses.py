"""Independent tests of a reading. Each in `WITNESSES` confirms it, says nothing, or leaves out what it contradicts."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from selector.hydraulics.arrays import Floats, nan_is_unknown
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.frames import AXIS_EXAMPLES
from selector.importing.charts.curve_blocks import identity_of
from selector.importing.charts.curves.naming import fits_tip_speed, obeys_law
from selector.importing.charts.text.labels import DIAMETER, SPEED, STAGES, Naming, naming_in, typed_naming
from selector.importing.charts.text.table_rows import TableRow
from selector.importing.charts.tracings import Question, TracedCurve, Tracing
from selector.text.units import parse_quantity, parse_unit


@dataclass(frozen=True)
class Case:
    tracing: Tracing
    rows: Sequence[TableRow]  # of all the tables in the document
    speed_rpm: float | None  # that the user gave

    def naming(self, head: TracedCurve) -> Naming:
        """Return what its label says, completed by the chart's details."""
        own, details = typed_naming(head.label), self.tracing.details
        size = own if own.diameter else naming_in(f"Ø{details.get('diameter', '')}")
        speed_rpm = own.speed_rpm or float(details.get("speed") or self.speed_rpm or 0)
        stages = own.stages or int(details.get("stages") or 0)
        return replace(own, diameter=size.diameter, unit=size.unit, speed_rpm=speed_rpm, stages=stages)

    def beside(self, head: TracedCurve, quantity: str) -> tuple[Floats, Floats] | None:
        tracing = self.tracing
        own = (each for each in tracing.kept if each.label == head.label and tracing.quantity(each) == quantity)
        return next(map(tracing.in_si, own), None)

    def leave_out(self, heads: Sequence[TracedCurve], question: Question) -> None:
        labels = {head.label for head in heads}
        for curve in (each for each in self.tracing.kept if each.label in labels):
            curve.left_out = question.problem
        self.tracing.questions.append(question)


def power_and_efficiency(case: Case) -> str | None:
    """ρgQH/P ties the scales of flow, head and power to that of efficiency."""
    errors = []
    for head in case.tracing.heads:
        power, efficiency = case.beside(head, "power"), case.beside(head, "efficiency")
        if power and efficiency:
            flow_m3s, stated = efficiency
            head_m, power_w = (np.interp(flow_m3s, *each, np.nan, np.nan) for each in (case.tracing.in_si(head), power))
            ratios = hydraulic_power_w(flow_m3s, head_m) / power_w / stated
            errors += np.abs(ratios[np.isfinite(ratios)] - 1).tolist()
    return "power and efficiency" if len(errors) > 2 and np.median(errors) < tol.POWER_CONFIRMS else None


def tip_speed(case: Case) -> str | None:
    """The head and flow of an impeller follow from its diameter and speed, within wide limits."""
    fits = []
    for head in case.tracing.heads:
        naming, (flows_m3s, heads_m) = case.naming(head), case.tracing.in_si(head)
        if naming.diameter and naming.speed_rpm:
            fits.append(fits_tip_speed(heads_m.max(), naming, naming.speed_rpm) and _passes(flows_m3s.max(), naming))
    return "tip speed" if fits and all(fits) else None


def _passes(flow_m3s: float, naming: Naming) -> bool:
    """Say whether Q/(u πD²/4) at the end of the curve is what real impellers give."""
    diameter_m = parse_unit(naming.unit, "diameter").to_si(naming.diameter)
    tip_ms = np.pi * diameter_m * naming.speed_rpm / 60
    return bool(
        tol.LEAST_FLOW_COEFFICIENT < flow_m3s / (tip_ms * np.pi * diameter_m**2 / 4) < tol.MOST_FLOW_COEFFICIENT
    )


def motor_rating(case: Case) -> str | None:
    """The water takes a good part of the power of the motor that a label names, and never more."""
    shares = []
    for head in (each for each in case.tracing.heads if case.naming(each).motor):
        water_w = hydraulic_power_w(*case.tracing.in_si(head)).max()
        shares.append(water_w / parse_quantity(case.naming(head).motor, "power")[0])
    if shares and np.median(shares) > tol.MOST_OF_MOTOR:
        problem = "its flows and heads need more power than the motors in its labels give"
        case.leave_out(case.tracing.heads, Question(problem, "flow_axis", AXIS_EXAMPLES["flow"]))
        return None
    return "motor rating" if shares and min(shares) > tol.LEAST_OF_MOTOR else None


def makers_table(case: Case) -> str | None:
    """A row that is named as a curve is, and whose points lie on another, shows that the labels have slipped."""
    tracing, confirmed, pages = case.tracing, 0, set()
    heads = tracing.heads
    for head in heads:
        rows = list(_rows_of(head, case))
        if agreeing := [row for row in rows if _lies_on(row, head, tracing)]:
            confirmed += 1
            pages.add(agreeing[0].page)
        elif any(_lies_on(row, other, tracing) and row not in _rows_of(other, case) for row in rows for other in heads):
            problem = f"the table gives the points of another curve for {head.label}"
            case.leave_out([head], Question(problem, "labels", ", ".join("?" * len(heads))))
    if not confirmed or 2 * confirmed < len(heads):
        return None
    return "table" if pages == {tracing.page} else f"table on page {min(pages)}"


def _as_in_a_table(name: str) -> str:
    return re.sub(r"[\s*]", "", name.casefold())


def _rows_of(head: TracedCurve, case: Case) -> Iterator[TableRow]:
    """A table may add a supply to the name, as in AB20/230, or leave the series off."""
    details, model, variant = identity_of(case.tracing, head.label)
    name = _as_in_a_table(model or details.get("impeller_label") or details.get("model", "") + variant)
    for row in case.rows if len(name) > 2 else ():
        own = _as_in_a_table(row.name)
        if re.fullmatch(rf"\D*{re.escape(name)}(?:/.*|[a-z]?)", own) or (len(own) > 4 and name.endswith(own)):
            yield row


def _lies_on(row: TableRow, head: TracedCurve, tracing: Tracing) -> bool:
    """The row holds heads under a header of flows, or flows under one of heads, in the chart's own units or in SI's."""
    flows, heads = tracing.numbers(head)
    flow_m3s, head_m = tracing.in_si(head)
    dense = np.linspace(0, len(flows) - 1, 200)
    for curve in ((flows, heads), (flow_m3s * 3600, head_m), (flow_m3s * 60_000, head_m)):
        line = np.column_stack([np.interp(dense, np.arange(len(each)), each) / each.max() for each in curve])
        for pairs in (table for each in row.pairs for table in (each, each[:, ::-1])):
            points = pairs / [each.max() for each in curve]
            away = np.hypot(*(points[:, np.newaxis] - line).T).min(axis=0)
            if np.count_nonzero(away < tol.TABLE_AGREES) >= max(3, 0.7 * len(points)):
                return True
    return False


WITNESSES: tuple[Callable[[Case], str | None], ...] = (makers_table, power_and_efficiency, tip_speed, motor_rating)


@nan_is_unknown
def hear_witnesses(case: Case) -> None:
    said = [witness(case) for witness in WITNESSES if case.tracing.heads]
    case.tracing.witnesses = [*case.tracing.witnesses, *filter(None, said)]
    if case.tracing.witnesses and (law := _law_of_the_labels(case)):
        case.tracing.witnesses.append(law)


def _law_of_the_labels(case: Case) -> str | None:
    """It confirms the labels but not the scales, so it counts only beside another witness."""
    heads = case.tracing.heads
    tops = [float(case.tracing.in_si(head)[1].max()) for head in heads]
    for kind, name in ((DIAMETER, "H ∝ D²"), (SPEED, "H ∝ n²"), (STAGES, "H ∝ stages")):
        values = [typed_naming(head.label).value(kind) for head in heads]
        if len(heads) > 1 and all(obeys_law(kind, *pair) for pair in zip(pairwise(tops), pairwise(values))):
            return name
    return None
