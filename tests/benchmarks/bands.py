"""How often hidden real points fall inside their error bands: `python -m tests.benchmarks.bands`.

Each way yields (pump, quantity, error, band). A pump is tested on bands scaled to hold nine in ten of the other pumps'
points, so it takes no part in its own calibration. The product's constants are those that need no scaling on all.
"""

import os
import sys
from pathlib import Path

import numpy as np

import selector
from selector.api.selecting import try_pump
from tests.benchmarks.real_pumps import (
    DIAMETER,
    EFFICIENCY,
    FLOW,
    HEAD,
    by,
    catalog_of,
    charted,
    curve,
    duties,
    measured,
    runs_of,
    sizes_of,
)

POWERS = EFFICIENCY, "power [kW]", "power [cv]"


def _pump(catalog, model, flow, head, **options):
    """The system is so steep that the pump runs at this flow, whatever head it gives there."""
    duty = {"flow": f"{flow} m3/h", "head": f"{head} m", "static_head": f"{-100 * head} m", "type": "any"}
    return try_pump(catalog, {"model": model, "trim_step": "0 mm", **duty, **options}).pump


def _errors(catalog, model, points, size=None, **options):
    for flow, head, efficiency in points:
        pump = _pump(catalog, model, flow, head, **({"diameter": f"{size} mm"} if size else {}), **options)
        if pump.flow_m3s is None or "viscosity_limit" in [each.code for each in pump.failures]:
            continue
        yield model, "head", pump.head_m - head, pump.uncertainty.head_m
        if (found := pump.efficiency or pump.efficiency_estimate) and efficiency > 0:
            name = "efficiency" if pump.efficiency else "estimate"
            yield model, name, found - efficiency, pump.uncertainty.efficiency


def _trim_errors(catalog, model, hidden, **options):
    size = hidden[0][DIAMETER]
    yield from _errors(catalog, model, duties(hidden), size, **options)
    for flow, head, _ in duties(hidden):
        if (pump := _pump(catalog, model, flow, head, **options)).flow_m3s is not None:
            yield model, "diameter", pump.diameter_m - float(size) / 1000, pump.uncertainty.diameter_m


def _curves(data):
    """Yield each pump's model, its maker's other rows, and its own by diameter; those without one come under ""."""
    for rows in charted(data):
        for (model,), own in by(rows, "model").items():
            curves = {size: [row for row in own if row[DIAMETER] == size] for size in ("", *sizes_of(own))}
            yield model, [row for row in rows if row["model"] != model], curves


def published(data):
    """Every other point of a curve is hidden."""
    for model, _, curves in _curves(data):
        kept, hidden = list(curves.pop("")), {}
        for size, rows in curves.items():
            for column in (HEAD, EFFICIENCY):
                own = sorted((row for row in rows if row.get(column)), key=lambda row: float(row[FLOW]))
                hidden.setdefault(size, []).extend(own[1:-1:2])
            kept += [row for row in rows if not any(row is other for other in hidden[size])]
        with catalog_of(kept) as catalog:
            for size, rows in hidden.items():
                for row in rows[::2]:
                    point = float(row[FLOW]), float(row[HEAD] or 30), float(row.get(EFFICIENCY) or "nan") / 100
                    found = _errors(catalog, model, [point], size)
                    yield from (each for each in found if each[1] != "head" or row[HEAD])


def interpolated(data, alone=False):
    for model, others, curves in _curves(data):
        for size in list(curves)[2:-1]:
            kept = [row for other, rows in curves.items() if other != size for row in rows]
            with catalog_of(kept if alone else kept + others) as catalog:
                yield from _trim_errors(catalog, model, curves[size])


def trimmed(data, alone=False):
    """Only the largest impeller is kept. Those down to 0.8 of it are sought."""
    for model, others, curves in _curves(data):
        *smaller, largest = list(curves)[1:]
        kept = [row | {"min diameter [mm]": 0.65 * float(largest)} for row in curves[""] + curves[largest]]
        with catalog_of(kept if alone else kept + others) as catalog:
            for size in (size for size in smaller if float(size) >= 0.75 * float(largest)):
                yield from _trim_errors(catalog, model, curves[size])


def scaled_by_speed(data):
    for (model,), own in by(measured(data, "water"), "model").items():
        speeds = by(own, "speed [rpm]")
        for kept in speeds:
            with catalog_of([row | {"max speed [rpm]": 3600} for row in speeds[kept]]) as catalog:
                for (speed,), rows in speeds.items():
                    if (speed,) != kept:
                        yield from _errors(catalog, model, duties(rows), speed=f"{speed} rpm")


def viscous(data):
    water = by(measured(data, "water"), "model")
    for (model,), own in by(measured(data, "glycerin"), "model").items():
        with catalog_of(water[model,]) as catalog:
            for run in runs_of(own):
                most = max(float(row[FLOW]) for row in run)
                for row in [row for row in run if 0.2 < float(row[FLOW]) / most < 0.8][::3]:
                    point = float(row[FLOW]), float(row[HEAD]), row[EFFICIENCY] / 100
                    liquid = {
                        "viscosity": f"{row['viscosity [cSt]']} cSt",
                        "density": f"{row['density [kg/m3]']} kg/m3",
                    }
                    yield from _errors(catalog, model, [point], speed=f"{row['speed [rpm]']} rpm", **liquid)


def estimated(data):
    """Efficiency and power are hidden."""
    for rows in (charted(data)[0], [row for row in measured(data, "water") if row["speed [rpm]"] == "3500"]):
        with catalog_of([row for row in rows if row[HEAD]], POWERS) as catalog:
            for (model,), own in by(rows, "model").items():
                for size in sizes_of(own) if DIAMETER in own[0] else [None]:
                    points = duties([row for row in own if row.get(DIAMETER) == size])
                    yield from (each for each in _errors(catalog, model, points, size) if each[1] == "estimate")


def traced(data):
    """The pictures are read unaided, and compared with a person's tracing at its own points, which lie far apart."""
    for (picture,), rows in by(charted(data)[2], "model").items():
        with catalog_of([row | {"manufacturer": "Other", "model": "Other"} for row in rows]) as catalog:
            names = {"manufacturer": "KSB", "model": picture, "speed": 1750}
            selector.import_files(catalog, Path(data).parent / "charts" / picture, **names)
            for (size,), own in by(rows, DIAMETER).items():
                points = [
                    (flow, head, np.nan) for flow, head in curve(own, HEAD).T if flow > 0.1 * float(own[-1][FLOW])
                ]
                yield from _errors(catalog, picture, points, size)


WAYS = {
    "published": published,
    "interpolated": interpolated,
    "interpolated, pump alone": lambda data: interpolated(data, alone=True),
    "trim law": trimmed,
    "trim law, pump alone": lambda data: trimmed(data, alone=True),
    "speed": scaled_by_speed,
    "viscous": viscous,
    "traced": traced,
    "no efficiency": estimated,
}


def coverage(errors):
    """Yield each quantity, its pumps and points, the share inside, held out and as shipped, and the scale needed."""
    errors = list(errors)
    for quantity in dict.fromkeys(each[1] for each in errors):
        pumps, ratios = map(
            np.array, zip(*((pump, abs(e) / band) for pump, name, e, band in errors if name == quantity))
        )
        if len(names := np.unique(pumps)) > 1:
            inside = sum((ratios[pumps == name] <= np.percentile(ratios[pumps != name], 90)).sum() for name in names)
            yield (
                quantity,
                len(names),
                len(ratios),
                inside / len(ratios),
                (ratios <= 1).mean(),
                np.percentile(ratios, 90),
            )


if __name__ == "__main__":
    folder = os.environ.get("SELECTOR_FIELD_DATA") or sys.exit("Set SELECTOR_FIELD_DATA to the folder of real curves.")
    print(f"{'Way':26}{'Quantity':12}Pumps  Points  Inside, held out  As shipped  Scale for 90 %")
    for way in sys.argv[1:] or WAYS:
        for row in coverage(WAYS[way](folder)):
            print("{:26}{:12}{:5}{:8}{:18.0%}{:12.0%}{:16.2f}".format(way, *row), flush=True)
