"""Accuracy on real curves, through the public API: `python -m tests.benchmarks.accuracy`.

Each inner diameter of schneider.csv is hidden in turn, and seven duties are taken from its curve.
"""

import csv
import os
import sys
import tempfile
from pathlib import Path

import numpy as np

import selector
from tests.helpers import run_ok


def _curve(rows, prefix):
    column = next(name for name in rows[0] if name.startswith(prefix))
    return (
        np.array(sorted((float(row["flow [m3/h]"]), float(row[column])) for row in rows if row[column]))
        .reshape(-1, 2)
        .T
    )


def _errors(folder, kept, hidden, **options):
    """Yield the errors in diameter (%) and efficiency (points) of each duty; NaN for one that gets no answer."""
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        path, db = Path(scratch) / "kept.csv", Path(scratch) / "kept.db"
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(kept[0]))
            writer.writeheader()
            writer.writerows(kept)
        run_ok("catalog", "import", path, "--db", db)
        (flows, heads), efficiencies = _curve(hidden, "head"), _curve(hidden, "efficiency")
        with selector.open_catalog(db) as catalog:
            for flow in flows[0] + np.linspace(0.2, 0.8, 7) * (flows[-1] - flows[0]):
                duty = {"flow": f"{flow} m3/h", "head": f"{np.interp(flow, flows, heads)} m"}
                found = selector.select(catalog, **duty, type="any", trim_step="0 mm", **options).candidates
                efficiency = np.interp(flow, *efficiencies, left=np.nan, right=np.nan) if efficiencies.size else np.nan
                diameter = (
                    100 * (1000 * found[0].diameter_m / float(hidden[0]["diameter [mm]"]) - 1) if found else np.nan
                )
                yield abs(diameter), abs(100 * (found[0].efficiency or np.nan) - efficiency) if found else np.nan


def hidden_diameter_errors(path, folder, law=None):
    """Without a law, interpolate between the other diameters; with one, scale from the largest alone."""
    with open(path, newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    errors = []
    for model in dict.fromkeys(row["model"] for row in rows):
        own = [row for row in rows if row["model"] == model]
        sizes = sorted({row["diameter [mm]"] for row in own} - {""}, key=float)
        for size in sizes[1:-1]:
            kept = [row for row in own if row["diameter [mm]"] != size]
            if law:
                kept = [row | {"min diameter [mm]": "50"} for row in kept if row["diameter [mm]"] in (sizes[-1], "")]
            hidden = [row for row in own if row["diameter [mm]"] == size]
            errors += _errors(folder, kept, hidden, trim_law=law, trim_loss=0 if law == "affinity" else None)
    return np.array(errors)


if __name__ == "__main__":
    data = os.environ.get("SELECTOR_FIELD_DATA") or sys.exit("Set SELECTOR_FIELD_DATA to the folder of real curves.")
    print("Method          Answered    Diameter %, median / 90th    Efficiency points, median / 90th")
    for trim_law in (None, "line", "affinity"):
        found = hidden_diameter_errors(Path(data) / "schneider.csv", None, trim_law)
        (d50, e50), (d90, e90) = np.nanpercentile(found, [50, 90], axis=0)
        answered = f"{np.isfinite(found[:, 0]).sum()}/{len(found)}"
        print(f"{trim_law or 'interpolation':15} {answered:11} {d50:.2f} / {d90:.2f} {e50:21.2f} / {e90:.2f}")
