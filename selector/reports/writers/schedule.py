"""A schedule's answers as worksheets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from selector.reports.blocks.block import Grid, Row, text_column
from selector.reports.blocks.phrases import liquid_phrase, no_pump_phrase, pump_name, source_phrase, supply_phrase
from selector.reports.blocks.selection import point_cells, point_columns
from selector.reports.writers.rows import pump_row
from selector.reports.writers.spreadsheets import Value, Worksheet
from selector.selection.result import Candidate, Remark, Result
from selector.text.display import Display
from selector.text.units import keyboard

SELECTED, UNMET, BAD = "selected", "no pump", "bad row"
# By the key of its value: a header, the quantity whose unit it takes, and a width for text or else a number format.
_COLUMNS: dict[str, tuple[str, str | None, int | str]] = {
    "tag": ("Tag", None, 14),
    "service": ("Service", None, 20),
    "status": ("Status", None, 10),
    "duty_flow_m3s": ("Duty flow", "flow", "0.0##"),
    "duty_head_m": ("Duty head", "head", "0.0#"),
    "rank": ("Rank", None, "0"),
    "manufacturer": ("Manufacturer", None, 15),
    "model": ("Model", None, 18),
    "parallel": ("Parallel", None, "0"),
    "series": ("Series", None, "0"),
    "speed_rpm": ("Speed", "speed", "0"),
    "diameter_m": ("Diameter", "diameter", "0.0#"),
    "flow_m3s": ("Flow", "flow", "0.0##"),
    "head_m": ("Head", "head", "0.0#"),
    "efficiency": ("Efficiency", "ratio", "0.0"),
    "shaft_power_w": ("Shaft power", "power", "0.00"),
    "motor_power_w": ("Motor", "power", "0.0#"),
    "npshr_m": ("NPSHr", "length", "0.0"),
    "bep_flow_ratio": ("Share of BEP", "ratio", "0"),
    "yearly_energy_kwh": ("Energy [kWh/year]", None, "0"),
    "remarks": ("Remarks", None, 60),
    "basis": ("Basis", None, 44),
    "liquid": ("Liquid", None, 34),
    "stages": ("Stages", None, "0"),
    "quantity": ("Quantity", None, "0"),
    "input_power_w": ("Input power", "power", "0.000"),
}


@dataclass(frozen=True)
class ScheduledDuty:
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
        return no_pump_phrase(self.result) if self.result else f"{self.place}: {self.problem}"

    @property
    def best(self) -> Candidate | None:
        return self.result.candidates[0] if self.result and self.result.candidates else None

    def row(self, pump: Candidate | None) -> dict[str, Any]:
        result, quiet = self.result, ("generic", "least_power", "more_type_misses")
        said = [*pump.warnings, *result.notes] if pump and result else [Remark("", self.trouble)]
        remarks = [each.message for each in said if each.code not in quiet]
        return {
            "tag": self.tag,
            "service": self.titles.get("service"),
            "status": "runner-up" if pump and pump.rank != 1 else self.status,
            "duty_flow_m3s": result.duty.flow_m3s if result else None,
            "duty_head_m": result.duty.head_m if result else None,
            **pump_row(pump),
            "remarks": "; ".join(remarks),
        }


def schedule_sheets(answers: Sequence[ScheduledDuty], warnings: Sequence[str], *, one_table: bool) -> list[Worksheet]:
    """Return the best pumps and the runners-up, in the units that most rows use."""
    show = _usual_display(answers)
    headers = [
        name + f" [{keyboard(show.unit(quantity))}]" if quantity else name for name, quantity, _ in _COLUMNS.values()
    ]
    widths = {at: shape for at, (_, _, shape) in enumerate(_COLUMNS.values()) if isinstance(shape, int)}
    formats = {at: shape for at, (_, _, shape) in enumerate(_COLUMNS.values()) if isinstance(shape, str)}
    best = []
    others: list[list[Value]] = []
    for answer in answers:
        pumps = answer.result.candidates if answer.result else []
        best.append(_row(answer, answer.best, show))
        (best if one_table else others).extend(_row(answer, pump, show) for pump in pumps[1:])
    sheets = [
        Worksheet("Selection", headers, best, widths, formats),
        Worksheet("Runners-up", headers, others, widths, formats),
    ]
    if warnings:
        sheets.append(Worksheet("Warnings", ["On reading the schedule"], [[text] for text in warnings], {0: 120}))
    return sheets


def _row(duty: ScheduledDuty, pump: Candidate | None, show: Display) -> list[Value]:
    row = duty.row(pump)
    row["liquid"] = liquid_phrase(duty.result.request) if duty.result else None
    row["basis"] = f"{pump.basis} curve, {supply_phrase(pump)}; {source_phrase(pump)}" if pump else None
    return [
        float(f"{show.unit(quantity).from_si(row[key]):.6g}") if quantity and row[key] is not None else row[key]
        for key, (_, quantity, _) in _COLUMNS.items()
    ]


def schedule_grid(duties: Sequence[ScheduledDuty]) -> Grid:
    """Return each duty's best pump."""
    chosen = [(duty.tag, duty.best, duty.result.request) for duty in duties if duty.best and duty.result]
    if not chosen:
        return Grid("", [], [])
    request = replace(chosen[0][2], display=_usual_display(duties))
    rows = [
        Row([tag, pump_name(pump), *point_cells(pump, request)], "", [each.message for each in pump.warnings])
        for tag, pump, _ in chosen
    ]
    return Grid("", [text_column("Tag"), text_column("Pump"), *point_columns(request)], rows)


def _usual_display(duties: Sequence[ScheduledDuty]) -> Display:
    displays = [duty.result.request.display.for_any_liquid() for duty in duties if duty.result]
    units = [(show.system, show.unit("flow"), show.unit("head")) for show in displays]
    return displays[units.index(Counter(units).most_common(1)[0][0])] if displays else Display()
