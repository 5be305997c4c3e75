"""A selection as CSV, in SI like the JSON."""

from selector.reports.spreadsheets import Value, csv_text
from selector.selection.result import Result

_KEYS = (
    *(
        "rank",
        "manufacturer",
        "family",
        "model",
        "type",
        "ns_us",
        "speed_rpm",
        "diameter_m",
        "basis",
        "flow_m3s",
        "head_m",
    ),
    *("efficiency", "shaft_power_w", "npshr_m", "bep_flow_ratio", "motor_power_w", "parallel", "series", "source"),
)


def selection_csv(result: Result) -> str:
    """Return a row for each candidate; if there is none, for each near miss and note, with the reasons."""
    rows: list[list[Value]] = []
    for pump in result.candidates:
        warnings = " | ".join(warning.message for warning in pump.warnings)
        rows.append(
            [
                *(getattr(pump, key) for key in _KEYS),
                pump.energy.yearly_energy_kwh if pump.energy else None,
                str(pump.generic).lower(),
                warnings,
                None,
            ]
        )
    if not rows:
        for miss in result.near_misses:
            reasons = " | ".join(reason.message for reason in miss.reasons)
            rows.append([*(getattr(miss, key, None) for key in _KEYS), None, str(miss.generic).lower(), None, reasons])
        rows += [[*[None] * (len(_KEYS) + 3), note.message] for note in result.notes if note.code != "generic"]
    return csv_text([*_KEYS, "yearly_energy_kwh", "generic", "warnings", "reasons"], rows)
