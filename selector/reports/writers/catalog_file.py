"""Pumps as a catalog file, which imports back to the same catalog."""

import math
from collections.abc import Iterable, Iterator

from selector.hydraulics.pumps.published import Pump
from selector.reports.writers.spreadsheets import Value, Worksheet

HEADERS = (
    *("manufacturer", "family", "model", "type", "stages", "speed [rpm]", "diameter [mm]"),
    *("flow [m3/h]", "head [m]", "efficiency [%]", "power [kW]", "npshr [m]"),
    *("suction", "min diameter [mm]", "min speed [rpm]", "max speed [rpm]", "min flow [m3/h]", "source"),
    *("min stages", "max stages", "motor power [kW]", "input power [kW]", "impeller label"),
)
MOST_WORKBOOK_ROWS = 400_000  # more would be past the limits of the workbook reader
_WIDTHS = {0: 16, 1: 14, 2: 18, 3: 13, 17: 30}


def catalog_sheet(pumps: Iterable[Pump]) -> Worksheet:
    return Worksheet("Curves", HEADERS, _rows(pumps), _WIDTHS)


def template_sheet() -> Worksheet:
    """An example to overwrite: two impellers of a made-up pump."""
    impellers: dict[int, list[tuple[Value, ...]]] = {
        200: [(0, 56, 0, 6.1, None), (50, 54.5, 63, 11.8, 2.4), (100, 49, 77, 17.3, 3.6), (130, 42, 74, 20.1, 5.4)],
        170: [(0, 40, 0, 3.8, None), (40, 39, 60, 7.1, None), (80, 35, 74, 10.3, None), (105, 30, 71, 12.1, None)],
    }
    lead, tail = (
        ("Generic", "Example", "Example 65-200", "radial", 1, 2900),
        ("single", *[None] * 4, "made-up example", *[None] * 5),
    )
    rows = [(*lead, size, *point, *tail) for size, points in impellers.items() for point in points]
    return Worksheet("Curves", HEADERS, rows, _WIDTHS)


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None or math.isnan(value) else float(f"{value * factor:.15g}")


def _rows(pumps: Iterable[Pump]) -> Iterator[list[Value]]:
    for pump in pumps:
        names = pump.manufacturer, pump.family, pump.model, pump.type, pump.stages
        limits = pump.suction, _times(pump.min_diameter_m, 1000), pump.min_speed_rpm, pump.max_speed_rpm
        for curve in pump.curves:
            lead = *names, curve.speed_rpm, _times(curve.diameter_m, 1000)
            tail = *limits, _times(curve.min_flow_m3s, 3600), curve.source
            build = pump.min_stages, pump.max_stages, _times(curve.motor_power_w, 1e-3)
            for flow_m3s, head_m, efficiency, power_w, npshr_m, input_w in curve.points.tolist():
                # Without its sign, so small a percentage could be taken for a fraction.
                percent = f"{100 * efficiency:.15g} %" if 0 < efficiency <= 0.015 else _times(efficiency, 100)
                point = _times(flow_m3s, 3600), _times(head_m, 1), percent, _times(power_w, 1e-3), _times(npshr_m, 1)
                yield [*lead, *point, *tail, *build, _times(input_w, 1e-3), curve.label]
