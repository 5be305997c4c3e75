"""The catalog as blocks and as JSON: listings, and one pump's published data."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from selector.catalog.loading import Origin
from selector.catalog.names import ListedPump
from selector.hydraulics.arrays import known
from selector.hydraulics.laws.specific_speed import TYPES, TypeRange
from selector.hydraulics.pumps.published import DETAILS, INPUT_POWER, POINT_COLUMNS, Pump
from selector.hydraulics.pumps.ratings import Ratings
from selector.reports.blocks.block import Column, Facts, Grid, Row, cells_in, columns_in, text_column
from selector.text.display import Display
from selector.text.numbers import plural, whole
from selector.text.plain import plain

_POINT = {"Flow": "flow", "Head": "head", "Eff.": "ratio", "Power": "power", "NPSHr": "length"}


@dataclass(frozen=True)
class PumpData:
    pump: Pump
    ratings: Ratings
    origins: Mapping[float, Origin]  # by speed; empty for a pump that is not stored yet
    findings: list[dict[str, str]]

    def nearest_speed_rpm(self, speed_rpm: float | None) -> float:
        """Return the nearest published speed; by default the highest."""
        speeds = list(self.pump.by_speed())
        return min(speeds, key=lambda own: abs(own - (speed_rpm or speeds[-1])))


def listing_grid(entries: Sequence[ListedPump], show: Display, title: str = "") -> Grid:
    columns = [*map(text_column, ("Maker", "Family", "Model", "Type"))]
    columns += columns_in(show, {"Speeds": "speed", "Flow to": "flow", "Head to": "head"})
    rows = []
    for entry in entries:
        speeds = whole(entry.speeds_rpm[0]) + (f"-{entry.speeds_rpm[-1]:.0f}" if len(entry.speeds_rpm) > 1 else "")
        names = entry.manufacturer, entry.family or "", entry.model, entry.type + ("*" if entry.type_assumed else "")
        rows.append(
            Row([*names, speeds, show.number("flow", entry.max_flow_m3s), show.number("head", entry.max_head_m)])
        )
    footnote = "* The type is assumed from the specific speed. " if any(entry.type_assumed for entry in entries) else ""
    footnote += "Generic pumps are not products." if any(entry.generic for entry in entries) else ""
    return Grid(title, columns, rows, footnote.strip())


def pump_data_facts(data: PumpData, show: Display) -> Facts:
    return Facts(data.pump.name + " (generic, not a product)" * data.pump.generic, list(_details(data, show)))


def _details(data: PumpData, show: Display) -> Iterator[tuple[str, str]]:
    pump, ratings = data.pump, data.ratings
    yield "Family", pump.family or "not stated"
    yield "Type", TYPES[ratings.type[0]] + " (assumed from its specific speed)" * (pump.type is None)
    if pump.type != "displacement":
        yield "Build", f"{plural(pump.stages or 1, 'stage')}, {pump.suction or 'single'} suction"
        fewest, most = pump.stage_range
        if (fewest, most) != (pump.stages or 1,) * 2:
            yield "Stages", f"built with {fewest} to {most}"
        yield "Ns (US)", whole(known(ratings.ns_us[-1]))
    if known(ratings.diameter_m[-1]):
        yield "Diameters", f"{show.diameter(ratings.min_diameter_m[-1])} to {show.diameter(ratings.diameter_m[-1])}"
    if labels := _labels(pump, show):
        yield "Impeller labels", "; ".join(labels)
    (slowest, *_), (fastest, *_) = ratings.speed_limits_rpm()
    assumed = pump.min_speed_rpm is None or pump.max_speed_rpm is None
    yield "Speeds", f"{slowest:.0f} to {fastest:.0f} rpm" + " (assumed where not stated)" * assumed
    for origin in dict.fromkeys(data.origins.values()):
        speeds = ", ".join(whole(speed) for speed, own in sorted(data.origins.items()) if own == origin)
        stored = f" (revision {origin.revision}, imported {origin.imported})" if origin.revision else ""
        yield "Source", f"{origin.source}, for {speeds} rpm{stored}"


def _labels(pump: Pump, show: Display) -> list[str]:
    """Return each label with its diameter, once for all the speeds."""
    labels = []
    for curve in pump.curves:
        if curve.label and curve.diameter_m:
            labels.append(f"{curve.label} ({show.diameter(curve.diameter_m)})")
        elif curve.label:
            labels.append(curve.label)
    return list(dict.fromkeys(labels))


def points_grids(pump: Pump, show: Display) -> Iterator[Grid]:
    for group in pump.by_speed().values():
        for curve in group:
            size = f", {show.diameter(curve.diameter_m)}" if curve.diameter_m else ", all diameters" * (len(group) > 1)
            label = f", impeller label {curve.label}" if curve.label else ""
            least = f", minimum flow {show.flow(curve.min_flow_m3s)}" if curve.min_flow_m3s else ""
            motor = f", motor {show.power(curve.motor_power_w)}" if curve.motor_power_w else ""
            columns = _POINT | ({"Input": "power"} if any(map(known, curve.points[:, INPUT_POWER])) else {})
            rows = [Row(cells_in(show, columns, map(known, point))) for point in curve.points]
            yield Grid(f"{curve.speed_rpm:g} rpm{size}{label}{least}{motor}", columns_in(show, columns), rows)


def findings_facts(findings: Sequence[Mapping[str, str]]) -> Facts:
    """A message's further lines list what was seen, which has a grid of its own."""
    return Facts("Findings", [(finding["level"], finding["message"].partition("\n")[0]) for finding in findings])


def pump_data_json(data: PumpData) -> dict[str, Any]:
    pump = data.pump
    curves = []
    for curve in pump.curves:
        own = {
            name: getattr(curve, name)
            for name in ("speed_rpm", "diameter_m", "min_flow_m3s", "motor_power_w", "source", "revision")
        }
        points = [dict(zip(POINT_COLUMNS, map(known, point))) for point in curve.points]
        curves.append(own | {"source": curve.source or curve.file, "impeller_label": curve.label, "points": points})
    details = {name: getattr(pump, name) for name in ("manufacturer", "model", "generic", *DETAILS)}
    details |= {"type": TYPES[data.ratings.type[0]], "type_assumed": pump.type is None}
    return details | {"ns_us": known(data.ratings.ns_us[-1]), "curves": curves, "findings": data.findings}


def listing_json(entries: Sequence[ListedPump]) -> list[dict[str, Any]]:
    return [{key: value for key, value in plain(entry).items() if key != "id"} for entry in entries]


def types_grid(ranges: Sequence[TypeRange]) -> Grid:
    rows = [Row([name, f"{lowest:g}", f"{highest:g}"]) for name, lowest, highest in ranges]
    footnote = "Ns is in rpm, US gpm and ft, for one stage. In an overlap the range that starts higher wins."
    for before, after in pairwise(ranges):
        if max(each.highest_ns for each in ranges if each.lowest_ns <= before.lowest_ns) < after.lowest_ns:
            footnote += f" No type has the Ns just below {after.lowest_ns:g}."
    return Grid("", [text_column("Type"), Column("From", "Ns"), Column("To", "Ns")], rows, footnote)
