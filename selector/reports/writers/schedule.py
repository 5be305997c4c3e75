"""A schedule's answers as worksheets."""

from collections.abc import Sequence
from typing import Any

from selector.reports.blocks.phrases import liquid_phrase, source_phrase, supply_phrase
from selector.reports.blocks.schedule import ScheduledDuty, usual_display
from selector.reports.writers.rows import pump_row
from selector.reports.writers.spreadsheets import Value, Worksheet
from selector.selection.result import Candidate
from selector.text.display import Display
from selector.text.units import keyboard

# By the key of its value: a header, the quantity whose unit it takes, a width, and the format of a number.
_COLUMNS: dict[str, tuple[str, str | None, int, str]] = {
    "tag": ("Tag", None, 9, ""),
    "service": ("Service", None, 14, ""),
    "status": ("Status", None, 9, ""),
    "duty_flow_m3s": ("Duty flow", "flow", 7, "0.0#"),
    "duty_head_m": ("Duty head", "head", 6, "0.0"),
    "rank": ("Rank", None, 5, "0"),
    "manufacturer": ("Manufacturer", None, 13, ""),
    "model": ("Model", None, 14, ""),
    "parallel": ("Parallel", None, 7, "0"),
    "series": ("Series", None, 6, "0"),
    "speed_rpm": ("Speed", "speed", 6, "0"),
    "diameter_m": ("Diameter", "diameter", 9, "0.0#"),
    "flow_m3s": ("Flow", "flow", 7, "0.0#"),
    "head_m": ("Head", "head", 6, "0.0"),
    "efficiency": ("Efficiency", "ratio", 9, "0.0"),
    "shaft_power_w": ("Shaft power", "power", 7, "0.00"),
    "motor_power_w": ("Motor", "power", 6, "0.0#"),
    "npshr_m": ("NPSHr", "length", 7, "0.0"),
    "npsha_m": ("NPSHa", "length", 7, "0.0"),
    "npsh_margin_m": ("NPSH margin", "length", 7, "0.0"),
    "bep_flow_ratio": ("Share of BEP", "ratio", 6, "0"),
    "yearly_energy_kwh": ("Energy [kWh/year]", None, 11, "0"),
    "remarks": ("Remarks", None, 44, ""),
    "basis": ("Basis", None, 30, ""),
    "liquid": ("Liquid", None, 18, ""),
    "stages": ("Stages", None, 7, "0"),
    "quantity": ("Quantity", None, 8, "0"),
    "input_power_w": ("Input power", "power", 7, "0.000"),
    "impeller_label": ("Impeller label", None, 12, ""),
}
_HIDDEN_IF_DULL = (
    *("service", "rank", "parallel", "series", "yearly_energy_kwh"),
    *("stages", "quantity", "input_power_w", "impeller_label"),
)
_QUIET = ("generic", "least_power", "more_type_misses")
_OWN_WIDTHS = 7, 20


def duty_row(duty: ScheduledDuty, pump: Candidate | None) -> dict[str, Any]:
    result = duty.result
    remarks = (
        [each.message for each in (*pump.warnings, *result.notes) if each.code not in _QUIET] if pump and result else []
    )
    remarks = [duty.problem, *remarks] if pump and duty.problem else remarks if pump else [duty.trouble]
    npsha_m = pump.npsha_m if pump else result.duty.npsha_m if result else None
    return {
        "tag": duty.tag,
        "service": duty.titles.get("service"),
        "status": duty.status if pump is duty.best else "runner-up",
        "duty_flow_m3s": result.duty.flow_m3s if result else duty.asked[0],
        "duty_head_m": result.duty.head_m if result else duty.asked[1],
        **pump_row(pump),
        "npsha_m": npsha_m,
        "npsh_margin_m": npsha_m - pump.npshr_m if pump and pump.npshr_m and npsha_m is not None else None,
        "remarks": "; ".join(remarks),
    }


def schedule_sheets(duties: Sequence[ScheduledDuty], warnings: Sequence[str], *, one_table: bool) -> list[Worksheet]:
    """Return the best pumps and the runners-up, in the units that most rows use, and then the user's own columns."""
    show, best = usual_display(duties), []
    others: list[tuple[ScheduledDuty, Candidate | None]] = []
    for duty in duties:
        best.append((duty, duty.best))
        runners_up = duty.result.candidates[1:] if duty.result and not duty.chosen else []
        (best if one_table else others).extend((duty, pump) for pump in runners_up)
    sheets = [_sheet("Selection", best, show), _sheet("Runners-up", others, show)]
    if warnings:
        sheets.append(Worksheet("Warnings", ["On reading the schedule"], [[text] for text in warnings], {0: 120}))
    return sheets


def _sheet(name: str, entries: Sequence[tuple[ScheduledDuty, Candidate | None]], show: Display) -> Worksheet:
    headers = [title + f" [{keyboard(show.unit(of))}]" if of else title for title, of, _, _ in _COLUMNS.values()]
    widths = [width for _, _, width, _ in _COLUMNS.values()]
    own = list(dict.fromkeys(header for duty, _ in entries for header in duty.own_cells))
    rows = [[*_cells(duty, pump, show), *map(duty.own_cells.get, own)] for duty, pump in entries]
    taken = {header.casefold() for header in headers}
    for header in own:
        longest = max(map(len, [*header.split(), *(str(row[len(headers)] or "") for row in rows)]))
        headers.append(header + " (as given)" * (header.casefold() in taken))
        widths.append(min(max(longest + 1, _OWN_WIDTHS[0]), _OWN_WIDTHS[1]))
    formats = {at: shape for at, (_, _, _, shape) in enumerate(_COLUMNS.values()) if shape}
    hidden = {
        at for at, key in enumerate(_COLUMNS) if key in _HIDDEN_IF_DULL and all(row[at] in (None, 1) for row in rows)
    }
    return Worksheet(name, headers, rows, dict(enumerate(widths)), formats, hidden, letter=show.system == "us")


def _cells(duty: ScheduledDuty, pump: Candidate | None, show: Display) -> list[Value]:
    row = duty_row(duty, pump)
    row["liquid"] = liquid_phrase(duty.result.request) if duty.result else None
    row["basis"] = f"{pump.basis} curve, {supply_phrase(pump)}; {source_phrase(pump)}" if pump else None
    return [
        float(f"{show.unit(quantity).from_si(row[key]):.6g}") if quantity and row[key] is not None else row[key]
        for key, (_, quantity, _, _) in _COLUMNS.items()
    ]
