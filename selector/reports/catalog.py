"""The catalog as blocks and as JSON: listings, one pump, changes and history."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from selector.catalog.history import Change, Revision
from selector.catalog.loading import Origin
from selector.catalog.search import ListedPump
from selector.hydraulics.arrays import known
from selector.hydraulics.laws.specific_speed import TYPES
from selector.hydraulics.pumps.published import DETAILS, POINT_COLUMNS, Curve, Pump, same_curves, same_detail
from selector.hydraulics.pumps.ratings import Ratings
from selector.reports.blocks import Block, Column, Facts, Grid, Row, text_column
from selector.reports.phrases import hundredths, whole
from selector.selection.result import plain
from selector.text.numbers import percent, plural
from selector.text.units import Display

_QUANTITIES = ("flow", "head", "efficiency", "power", "NPSHr")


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
    columns = [
        *map(text_column, ("Maker", "Family", "Model", "Type")),
        Column("Speeds", "rpm"),
        Column("Flow to", show.unit("flow").symbol),
        Column("Head to", show.unit("head").symbol),
    ]
    rows = []
    for entry in entries:
        speeds = whole(entry.speeds_rpm[0]) + (f"-{entry.speeds_rpm[-1]:.0f}" if len(entry.speeds_rpm) > 1 else "")
        names = entry.manufacturer, entry.family or "", entry.model, entry.type + ("*" if entry.type_assumed else "")
        rows.append(
            Row([*names, speeds, show.number("flow", entry.max_flow_m3s), show.number("head", entry.max_head_m)])
        )
    footnote = "* The type is assumed from the specific speed. " if any(entry.type_assumed for entry in entries) else ""
    return Grid(
        title,
        columns,
        rows,
        (footnote + ("Generic pumps are not products." if any(entry.generic for entry in entries) else "")).strip(),
    )


def profile_facts(profile: PumpData, show: Display) -> Facts:
    pump, ratings = profile.pump, profile.ratings
    slowest, fastest = ratings.speed_limits_rpm()
    stated = pump.min_speed_rpm is not None and pump.max_speed_rpm is not None
    pairs = [
        ("Family", pump.family or "not stated"),
        ("Type", TYPES[ratings.type[0]] + (" (assumed from its specific speed)" if pump.type is None else "")),
    ]
    if pump.type != "displacement":
        pairs += [
            ("Build", f"{plural(pump.stages or 1, 'stage')}, {pump.suction or 'single'} suction"),
            ("Ns (US)", whole(known(ratings.ns_us[-1]))),
        ]
    if known(ratings.diameter_m[-1]):
        pairs.append(
            (
                "Diameters",
                f"{show.diameter(ratings.min_diameter_m[-1])} to {show.diameter(ratings.diameter_m[-1])}",
            )
        )
    pairs.append(
        ("Speeds", f"{slowest[0]:.0f} to {fastest[0]:.0f} rpm" + (" (assumed where not stated)" if not stated else ""))
    )
    for origin in dict.fromkeys(profile.origins.values()):
        speeds = ", ".join(whole(speed) for speed, own in sorted(profile.origins.items()) if own == origin)
        pairs.append(
            (
                "Source",
                f"{origin.source}, for {speeds} rpm"
                + (f" (revision {origin.revision}, imported {origin.imported})" if origin.revision else ""),
            )
        )
    return Facts(pump.name + (" (generic, not a product)" if pump.generic else ""), pairs)


def points_grid(curve: Curve, show: Display, shared: bool) -> Grid:
    columns = [
        Column(name, show.unit(quantity).symbol)
        for name, quantity in (
            ("Flow", "flow"),
            ("Head", "head"),
            ("Eff.", "ratio"),
            ("Power", "power"),
            ("NPSHr", "length"),
        )
    ]
    rows = []
    for point in curve.points:
        flow_m3s, head_m, efficiency, power_w, npshr_m = map(known, point)
        rows.append(
            Row(
                [
                    show.number("flow", flow_m3s),
                    show.number("head", head_m),
                    hundredths(efficiency),
                    show.number("power", power_w),
                    show.number("length", npshr_m),
                ]
            )
        )
    title = f"{curve.speed_rpm:g} rpm" + (
        f", {show.diameter(curve.diameter_m)}" if curve.diameter_m else (", all diameters" if shared else "")
    )
    return Grid(
        title + (f", minimum flow {show.flow(curve.min_flow_m3s)}" if curve.min_flow_m3s else ""), columns, rows
    )


def points_grids(pump: Pump, show: Display) -> list[Grid]:
    return [points_grid(curve, show, len(group) > 1) for group in pump.by_speed().values() for curve in group]


def findings_facts(findings: Sequence[Mapping[str, str]]) -> Facts:
    return Facts("Findings", [(finding["level"], finding["message"]) for finding in findings])


def profile_blocks(profile: PumpData, show: Display) -> list[Block]:
    return [profile_facts(profile, show), *points_grids(profile.pump, show), findings_facts(profile.findings)]


def profile_json(profile: PumpData) -> dict[str, Any]:
    pump = profile.pump
    curves = [
        {
            "speed_rpm": curve.speed_rpm,
            "diameter_m": curve.diameter_m,
            "min_flow_m3s": curve.min_flow_m3s,
            "source": curve.source or curve.file,
            "revision": curve.revision,
            "points": [dict(zip(POINT_COLUMNS, map(known, point))) for point in curve.points],
        }
        for curve in pump.curves
    ]
    return {
        "manufacturer": pump.manufacturer,
        "model": pump.model,
        "generic": pump.generic,
        **{name: getattr(pump, name) for name in DETAILS},
        "type": TYPES[profile.ratings.type[0]],
        "type_assumed": pump.type is None,
        "ns_us": known(profile.ratings.ns_us[-1]),
        "curves": curves,
        "findings": profile.findings,
    }


def listing_json(entries: Sequence[ListedPump]) -> list[dict[str, Any]]:
    return [{key: value for key, value in plain(entry).items() if key != "id"} for entry in entries]


def changes_json(changes: Sequence[Change]) -> list[dict[str, str]]:
    return [
        {
            "manufacturer": each.pump.manufacturer,
            "model": each.pump.model,
            "change": each.kind,
            "message": change_phrase(each),
        }
        for each in changes
    ]


def changes_facts(changes: Sequence[Change], most: int) -> Facts:
    """Changed pumps come first: they are the ones to look at."""
    first = sorted(changes, key=lambda change: change.kind != "changed")[:most]
    pairs = [(change.kind, f"{change.pump.name}: {change_phrase(change)}") for change in first]
    return Facts("", pairs + ([("", f"... and {len(changes) - most} more")] if 0 < most < len(changes) else []))


def change_phrase(change: Change) -> str:
    before, after = change.before, change.after
    if before is None or after is None:
        curves = change.pump.curves
        speeds = ", ".join(f"{speed:g}" for speed in change.pump.by_speed())
        return (
            f"{plural(len(curves), 'curve')} at {speeds} rpm, "
            f"{plural(sum(len(curve.points) for curve in curves), 'point')}"
        )
    parts = [
        (
            f"{name.replace('_', ' ')} {'not stated' if getattr(before, name) is None else getattr(before, name)} to "
            f"{getattr(after, name)}"
        )
        for name in DETAILS
        if not same_detail(getattr(before, name), getattr(after, name))
    ]
    old = before.by_speed()
    for speed, curves_now in after.by_speed().items():
        if not same_curves(curves_now, old.get(speed, [])):
            parts.append(f"at {speed:g} rpm, {', '.join(_curve_differences(old.get(speed, []), curves_now))}")
    return "; ".join(parts)


def _curve_differences(before: Sequence[Curve], after: Sequence[Curve]) -> Iterator[str]:
    old, new = ({curve.diameter_m: curve for curve in curves} for curves in (before, after))
    for diameter_m in old | new:
        name = f"the {Display().diameter(diameter_m)} curve" if diameter_m else "the curve"
        if diameter_m not in old or diameter_m not in new:
            yield f"{name} is {'new' if diameter_m in new else 'removed'}"
        elif (was := old[diameter_m].points).shape != (now := new[diameter_m].points).shape:
            yield f"{name} has {plural(len(now), 'point')} for {len(was)}"
        elif not old[diameter_m].same_data(new[diameter_m]):
            shares = np.fmax.reduce(np.abs(now - was), axis=0) / np.fmax(np.fmax.reduce(was, axis=0), 1e-30)
            moved = [
                f"{quantity} by up to {percent(fraction, 1)}"
                for quantity, fraction in zip(_QUANTITIES, shares)
                if fraction > 1e-9
            ]
            moved += [
                f"which points give {quantity}"
                for quantity, other in zip(_QUANTITIES, (np.isnan(was) != np.isnan(now)).any(axis=0))
                if other
            ]
            yield f"{name} changes {' and '.join(moved) or 'its source or minimum flow'}"


def history_grid(revisions: Sequence[Revision]) -> Grid:
    rows = []
    for revision in revisions:
        files = [f"{file['name']} (SHA-256 {file['sha256'][:12]})" for file in revision.files]
        listed = ", ".join(files[:3]) + (f" and {len(files) - 3} more" if len(files) > 3 else "")
        when = revision.made_at.replace("T", " ").removesuffix("Z")
        rows.append(
            Row(
                [
                    str(revision.number),
                    when,
                    revision.action,
                    revision.summary + (" (undone)" if revision.undone_at else ""),
                ],
                listed,
            )
        )
    return Grid("", [Column("#"), *map(text_column, ("Date (UTC)", "Action", "Change"))], rows)
