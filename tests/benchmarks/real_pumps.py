"""Real curves as plain rows, and small catalogs made of them."""

import csv
import tempfile
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

import numpy as np

import selector

FLOW, HEAD, DIAMETER, EFFICIENCY = "flow [m3/h]", "head [m]", "diameter [mm]", "efficiency [%]"
SHARES = np.linspace(0.2, 0.8, 7)  # of a curve's flows


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def by(rows, *keys):
    groups = {}
    for row in rows:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    return groups


def charted(data):
    """Return each maker's rows."""
    traced = [
        {"manufacturer": "KSB", "model": row.pop("picture"), "speed [rpm]": "1750"} | row
        for row in rows_of(Path(data).parent / "charts" / "ksb-traced.csv")
    ]
    return [rows_of(Path(data) / "schneider.csv"), rows_of(Path(data) / "kdin-contours.csv"), traced]


def measured(data, liquid):
    """Return the rig's rows, with the efficiency worked out."""
    rows = [row for row in rows_of(Path(data) / "viscous-rig.csv") if row["liquid"] == liquid]
    for row in rows:
        useful_kw = float(row["density [kg/m3]"]) * 9.80665 * float(row[FLOW]) / 3600 * float(row[HEAD]) / 1000
        row |= {"manufacturer": "Rig", EFFICIENCY: 100 * useful_kw / float(row["power [kW]"])}
    return rows


def runs_of(rows):
    """Split the rig's rows where a new run starts, from an open valve."""
    number = np.cumsum([0, *(float(b[FLOW]) > float(a[FLOW]) + 3 for a, b in zip(rows, rows[1:]))])  # noqa: RUF007
    return [[row for _, row in run] for _, run in groupby(zip(number, rows), lambda pair: pair[0])]


def sizes_of(rows):
    return sorted({row[DIAMETER] for row in rows} - {""}, key=float)


def curve(rows, column):
    return np.array(sorted((float(row[FLOW]), float(row[column])) for row in rows if row.get(column))).reshape(-1, 2).T


def duties(rows):
    """Yield flow, head and efficiency (NaN if it is not known) at seven flows of one curve."""
    (flows, heads), efficiencies = curve(rows, HEAD), curve(rows, EFFICIENCY)
    for flow in flows[0] + SHARES * (flows[-1] - flows[0]):
        efficiency = np.interp(flow, *efficiencies, left=np.nan, right=np.nan) if efficiencies.size else np.nan
        yield flow, np.interp(flow, flows, heads), efficiency / 100


@contextmanager
def catalog_of(rows, leave_out=()):
    leave_out = (*leave_out, "liquid", "viscosity [cSt]", "density [kg/m3]")
    with tempfile.TemporaryDirectory() as scratch:
        with (path := Path(scratch) / "kept.csv").open("w", newline="", encoding="utf-8") as file:
            names = [name for name in dict.fromkeys(key for row in rows for key in row) if name not in leave_out]
            writer = csv.DictWriter(file, names, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
        with selector.open_catalog(Path(scratch) / "kept.db", create=True) as catalog:
            selector.import_files(catalog, path)
            yield catalog
