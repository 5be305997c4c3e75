"""Makers' own charts, with what a right reading of each gives. Flows are in m³/h, and heads in m."""

import csv

import numpy as np
from pypdf import PdfReader

from tests.charts.scoring import WRONG, Score, head_error, stored

FOOT, GPM = 0.3048, 0.2271247
# The options, the head axis, and a printed point of the model.
DATA_SHEETS = {
    "grundfos-tp40.pdf": ({}, 30, "TP 40-230/2", (12, 16.94)),
    "grundfos-cr5.pdf": ({}, 10, "CR 5-5", (2.9, 6.67)),
    "grundfos-sp2.pdf": ({}, 90, "SP 2A-13", (2, 50.0)),
    "grundfos-ups40.pdf": ({"speed": 2400}, 6.5, "UPS 40-50 FN 250", (4.24, 3.16)),
}
# The head axis, the model, and its curves' labels. Page two has the maker's table of the points.
SOLAR = {
    "sunpumps-scb10.pdf": (240 * FOOT, "SCB 10-150-120BL", (60, 75, 90, 105, 120)),
    "sunpumps-scs12.pdf": (190 * FOOT, "SCS 12-127-60 BL", (30, 45, 60)),
}
PICTURE_AXES = {
    "ksb-cpk-100-400.png": 30,
    "ksb-cpk-65-315.png": 40,
    "ksb-etabloc-65.png": 46,
    "ksb-etanorm-300-360.png": 46,
}
NAMED = {"model": "K", "speed": 1750}


def _score(name, curves, truth, axis_m, rounding_m3s=0.0):
    """Both are keyed by label. The truth is rows of flow and head."""
    score = Score(wrong=[f"{name}: no such curve as {label}" for label in curves.keys() - truth.keys()])
    for label, points in truth.items():
        flow, head = np.array(sorted(points), float).T
        error, whole = (
            head_error(curves[label], flow / 3600, head, axis_m, rounding_m3s) if label in curves else (np.nan, False)
        )
        score.errors.append(error if whole or len(flow) == 1 else np.nan)
        score.wrong += [f"{name}: {label} is off by {error:.1%}"] * bool(error > WRONG)
    return score


def _table_points(path, volts):
    """Read the rows of psi, feet, metres, volts, amperes and gpm, with another library than the product's."""
    rows = [line.split() for line in PdfReader(path).pages[1].extract_text(extraction_mode="layout").splitlines()]
    rows = [list(map(float, row[:6])) for row in rows if len(row) > 8 and row[0].isdigit()]
    return [(row[5] * GPM, row[1] * FOOT) for row in rows if row[3] == volts]


def score_vector(folder):
    score = Score()
    for name, (options, axis_m, model, point) in DATA_SHEETS.items():
        curves = {pump.model: curve for pump, curve in stored((folder / name).read_bytes(), name, **options)}
        score += _score(name, curves, {model: [point]}, axis_m)
    for name, (axis_m, model, voltages) in SOLAR.items():
        curves = {pump.model: curve for pump, curve in stored((folder / name).read_bytes(), name, speed=3000)}
        truth = {f"{model} {volts} V": _table_points(folder / name, volts) for volts in voltages}
        score += _score(name, curves, truth, axis_m, 0.05 * GPM / 3600)  # the table rounds its flows
    return score + _score(
        "grundfos-magna3.pdf", dict(stored((folder / "grundfos-magna3.pdf").read_bytes(), "m.pdf", speed=3000)), {}, 1
    )


def score_picture(folder, name, saved=bytes):
    truth = {}
    with open(folder / "ksb-traced.csv", newline="", encoding="utf-8") as file:
        for picture, diameter, flow, head in list(csv.reader(file))[1:]:
            if picture == name:
                truth.setdefault(int(diameter), []).append((float(flow), float(head)))
    truth = truth or {320: [(0, 43.5)], 340: [(0, 52)], 360: [(0, 56)]}  # nobody has traced this one
    found = stored(saved((folder / name).read_bytes()), name, **NAMED)
    return _score(name, {round(1000 * (curve.diameter_m or 0)): curve for _, curve in found}, truth, PICTURE_AXES[name])
