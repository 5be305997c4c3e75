"""Pumps as flat rows, in SI like the JSON."""

from collections.abc import Iterable
from typing import Any

from selector.reports.writers.spreadsheets import csv_text
from selector.selection.result import Candidate, NearMiss, Remark, Result, RunningPump, Uncertainty

_NAMES = ("rank", "manufacturer", "family", "model", "type", "ns_us", "speed_rpm", "diameter_m", "basis", "flow_m3s")
_KEYS = (*_NAMES, "head_m", "efficiency", "shaft_power_w", "npshr_m", "bep_flow_ratio", "motor_power_w")
COLUMNS = (*_KEYS, "parallel", "series", "source", "yearly_energy_kwh", "generic", "warnings")
_ESTIMATES = ("efficiency_estimate", "shaft_power_estimate_w", "motor_estimate_w")
_BANDS = {f"uncertainty_{name}": name for name in Uncertainty.__annotations__}
# In a CSV file, these come after the reasons.
LATER_COLUMNS = ("stages", "quantity", "wire_to_water", "input_power_w", *_ESTIMATES, *_BANDS, "impeller_label")


def pump_row(pump: RunningPump | NearMiss | None) -> dict[str, Any]:
    """What this kind of pump lacks is None."""
    row: dict[str, Any] = {key: getattr(pump, key, None) for key in (*COLUMNS, *LATER_COLUMNS)}
    row["yearly_energy_kwh"] = pump.energy.yearly_energy_kwh if isinstance(pump, Candidate) and pump.energy else None
    if isinstance(pump, RunningPump):
        row |= {key: getattr(pump.uncertainty, name) for key, name in _BANDS.items()}
    return row | {"warnings": joined(row["warnings"] or [])}


def joined(remarks: Iterable[Remark]) -> str:
    return " | ".join(remark.message for remark in remarks)


def selection_csv(result: Result) -> str:
    """Return a row for each candidate; if there is none, for each near miss and note, with the reasons."""
    rows = [pump_row(pump) for pump in result.candidates]
    if not rows:
        rows += [pump_row(miss) | {"reasons": joined(miss.reasons)} for miss in result.near_misses]
        rows += [{"reasons": note.message} for note in result.notes if note.code != "generic"]
    columns = [*COLUMNS, "reasons", *LATER_COLUMNS]
    return csv_text(columns, [[row.get(key) for key in columns] for row in rows])
