"""A schedule's answers as worksheets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from selector.reports.phrases import liquid_phrase, pump_name, source_phrase, supply_phrase
from selector.reports.spreadsheets import Value, Worksheet
from selector.selection.result import Candidate, Result
from selector.text.units import Display, keyboard

SELECTED, UNMET, BAD = "selected", "no pump", "bad row"
# Header, the quantity whose unit it takes, and its width if it is text or else its number format.
_COLUMNS: tuple[tuple[str, str | None, int | str], ...] = (
    *(
        ("Tag", None, 14),
        ("Service", None, 20),
        ("Status", None, 10),
        ("Duty flow", "flow", "0.0##"),
        ("Duty head", "head", "0.0#"),
    ),
    *(
        ("Rank", None, "0"),
        ("Manufacturer", None, 15),
        ("Model", None, 18),
        ("Parallel", None, "0"),
        ("Series", None, "0"),
    ),
    *(("Speed", "speed", "0"), ("Diameter", "diameter", "0.0#"), ("Flow", "flow", "0.0##"), ("Head", "head", "0.0#")),
    *(
        ("Efficiency", "ratio", "0.0"),
        ("Shaft power", "power", "0.00"),
        ("Motor", "power", "0.0#"),
        ("NPSHr", "length", "0.0"),
    ),
    *(
        ("Share of BEP", "ratio", "0"),
        ("Energy [kWh/year]", None, "0"),
        ("Remarks", None, 60),
        ("Basis", None, 44),
        ("Liquid", None, 34),
    ),
)


@dataclass(frozen=True)
class Answer:
    place: str
    titles: Mapping[str, str]  # the tag and the rest of a sheet's title block
    result: Result | None
    problem: str | None

    @property
    def tag(self) -> str:
        return self.titles.get("tag") or self.place.rpartition(", ")[2]

    @property
    def status(self) -> str:
        return BAD if self.result is None else SELECTED if self.result.candidates else UNMET

    @property
    def trouble(self) -> str:
        """Say why there is no pump."""
        if self.result is None:
            return f"{self.place}: {self.problem}"
        misses = [
            f"{pump_name(miss)} {', '.join(reason.message for reason in miss.reasons)}."
            for miss in self.result.near_misses[:2]
        ]
        return " ".join([note.message for note in self.result.notes if note.code != "generic"] + misses)


def schedule_sheets(answers: Sequence[Answer], warnings: Sequence[str], *, one_table: bool) -> list[Worksheet]:
    """Return the best pumps and the runners-up, in the units that most rows use."""
    displays = Counter(
        (each.result.request.display.system, each.result.request.display.typed_flow) for each in answers if each.result
    )
    show = Display(*displays.most_common(1)[0][0]) if displays else Display()
    headers = [name + f" [{keyboard(show.unit(quantity))}]" if quantity else name for name, quantity, _ in _COLUMNS]
    widths = {at: shape for at, (_, _, shape) in enumerate(_COLUMNS) if isinstance(shape, int)}
    formats = {at: shape for at, (_, _, shape) in enumerate(_COLUMNS) if isinstance(shape, str)}
    best = []
    others: list[list[Value]] = []
    for answer in answers:
        pumps = answer.result.candidates if answer.result else []
        best.append(_row(answer, next(iter(pumps), None), show))
        (best if one_table else others).extend(_row(answer, pump, show) for pump in pumps[1:])
    sheets = [
        Worksheet("Selection", headers, best, widths, formats),
        Worksheet("Runners-up", headers, others, widths, formats),
    ]
    return sheets + (
        [Worksheet("Warnings", ["On reading the schedule"], [[text] for text in warnings], {0: 120})]
        if warnings
        else []
    )


def _row(answer: Answer, pump: Candidate | None, show: Display) -> list[Value]:
    result = answer.result
    values: list[Value] = [
        answer.tag,
        answer.titles.get("service"),
        "runner-up" if pump and pump.rank != 1 else answer.status,
    ]
    values += [result.duty.flow_m3s, result.duty.head_m] if result else [None, None]
    if pump and result:
        values += [
            pump.rank,
            pump.manufacturer,
            pump.model,
            pump.parallel,
            pump.series,
            pump.speed_rpm,
            pump.diameter_m,
            pump.flow_m3s,
            pump.head_m,
        ]
        values += [
            pump.efficiency,
            pump.shaft_power_w,
            pump.motor_power_w,
            pump.npshr_m,
            pump.bep_flow_ratio,
            pump.energy.yearly_energy_kwh if pump.energy else None,
        ]
        remarks = [
            each.message
            for each in (*pump.warnings, *result.notes)
            if each.code not in ("generic", "least_power", "more_type_misses")
        ]
        values += ["; ".join(remarks), f"{pump.basis} curve, {supply_phrase(pump)}; {source_phrase(pump)}"]
    else:
        values += [*[None] * 15, answer.trouble, None]
    values.append(liquid_phrase(result.request) if result else None)
    return [
        float(f"{show.unit(quantity).from_si(value):.6g}") if quantity and isinstance(value, float) else value
        for value, (_, quantity, _) in zip(values, _COLUMNS)
    ]
