"""Trim accuracy on real curves, through the public API: `python -m tests.benchmarks.accuracy`.

Each inner diameter of a maker's pumps is hidden in turn, and seven duties are taken from its curve.
"""

import os
import sys

import numpy as np

import selector
from tests.benchmarks.real_pumps import DIAMETER, by, catalog_of, charted, duties, sizes_of


def _errors(catalog, hidden, **options):
    """Yield the errors in diameter (%) and efficiency (points) of each duty; NaN for one that gets no answer."""
    for flow, head, efficiency in duties(hidden):
        duty = {"flow": f"{flow} m3/h", "head": f"{head} m", "model": hidden[0]["model"]}
        found = selector.select(catalog, **duty, type="any", trim_step="0 mm", **options).candidates
        diameter = 100 * (1000 * found[0].diameter_m / float(hidden[0][DIAMETER]) - 1) if found else np.nan
        yield abs(diameter), 100 * abs((found[0].efficiency or np.nan) - efficiency) if found else np.nan


def hidden_diameter_errors(rows, law=None):
    """Without a law, interpolate between the other diameters; with one, scale from the largest alone.

    The maker's other pumps stay whole, for the fitted law to learn from.
    """
    errors = []
    for (model,), own in by(rows, "model").items():
        sizes, others = sizes_of(own), [row for row in rows if row["model"] != model and law == "fitted"]
        for size in sizes[1:-1]:
            kept = [row for row in own if row[DIAMETER] != size]
            if law:
                kept = [row | {"min diameter [mm]": "50"} for row in kept if row[DIAMETER] in (sizes[-1], "")]
            with catalog_of(kept + others) as catalog:
                hidden = [row for row in own if row[DIAMETER] == size]
                errors += _errors(catalog, hidden, trim_law=law, trim_loss=0 if law == "affinity" else None)
    return np.array(errors)


if __name__ == "__main__":
    data = os.environ.get("SELECTOR_FIELD_DATA") or sys.exit("Set SELECTOR_FIELD_DATA to the folder of real curves.")
    print("Maker      Method          Answered    Diameter %, median / 90th    Efficiency points, median / 90th")
    for maker in charted(data)[::2]:
        for trim_law in (None, "fitted", "line", "affinity"):
            diameters, efficiencies = (each[np.isfinite(each)] for each in hidden_diameter_errors(maker, trim_law).T)
            spreads = (
                "{:.2f} / {:.2f}".format(*np.percentile(each, [50, 90]))
                for each in (diameters, efficiencies)
                if len(each)
            )
            print(
                f"{maker[0]['manufacturer']:10} {trim_law or 'interpolation':15} {len(diameters):<11}",
                *(f"{each:28}" for each in spreads),
            )
