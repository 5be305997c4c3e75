"""Seeded catalogs of believable generic pumps: three diameters of twelve points each."""

import csv
import math

import numpy as np

from catalog_seed.generate import head_coefficient, shape
from selector.hydraulics.laws.efficiency import ecodesign_efficiency

HEADER = (
    "manufacturer,family,model,type,stages,speed [rpm],diameter [mm],flow [m3/h],head [m],efficiency [%],power "
    "[kW],npshr [m]"
)


def random_pump(number, random):
    """Return a dict whose `curves` map each diameter in mm to rows of m³/h, m, %, kW and NPSHr."""
    while True:
        flow_m3h, head_m = math.exp(random.uniform(math.log(5), math.log(5000))), math.exp(random.uniform(1.5, 5.2))
        speed_rpm = int(random.choice([960, 1170, 1450, 1770, 2900, 3500]))
        stages = int(random.choice([1, 1, 1, 1, 2, 3, 5]))
        nq = speed_rpm * math.sqrt(flow_m3h / 3600) / (head_m / stages) ** 0.75
        if 10 < nq < 170 and speed_rpm * math.sqrt(flow_m3h / 3600) < 1100:
            break
    kind = "radial" if nq < 85 else "mixed"
    largest_mm = 60_000 * math.sqrt(2 * 9.80665 * head_m / stages / head_coefficient(nq)) / (math.pi * speed_rpm)
    q, h, p = shape(nq, kind, points=12)
    best = float(ecodesign_efficiency(min(nq, 60), min(flow_m3h, 800) / 3600, random.uniform(127, 133)))
    npshr_m = (0.5 + (speed_rpm * math.sqrt(flow_m3h / 3600) / 190) ** (4 / 3)) * (0.62 + 0.38 * q**3.5)
    curves = {}
    for trim in (0.8, 0.9, 1):
        diameter_mm = round(largest_mm * trim)
        cut = diameter_mm / largest_mm
        peak = best - 0.2 * (1 - cut)
        power_kw = p * 998.2 * 9.80665 * flow_m3h / 3.6e6 * head_m * cut**3 / peak
        rows = np.column_stack([q * flow_m3h * cut, h * head_m * cut**2, 100 * peak * q * h / p, power_kw, npshr_m])
        curves[diameter_mm] = rows.round(4)
    names = {"family": f"Series {number % 300}", "model": f"G{number:05}", "type": kind}
    return names | {"stages": stages, "speed_rpm": speed_rpm, "curves": curves}


def random_pumps(count, seed=1):
    random = np.random.default_rng(seed)
    return [random_pump(number, random) for number in range(count)]


def roughened(pump, random):
    """Make it like a traced chart: off the affinity laws, noisy, of uneven range, and with some of its data missing."""
    pump["curves"] = dict(list(pump["curves"].items())[random.choice([0, 0, 0, 1, 2]) :])
    largest_mm, exponents = max(pump["curves"]), random.uniform([-0.3, -0.2], [1.2, 0.6])
    lacking = random.choice(["", "", "", "power", "efficiency", "ends"])
    for diameter_mm, rows in pump["curves"].items():
        rows[:, :2] *= (diameter_mm / largest_mm) ** exponents
        rows[:, 1:3] *= random.normal(1, [0.006, 0.015], (len(rows), 2))
        rows[:, 2] *= random.uniform(0.93, 1.02)
        rows[1:, 3] = (9.79 * rows[1:, 0] / 36 * rows[1:, 1] / rows[1:, 2]).round(5)
        rows = rows[random.choice([0, 0, 1, 3]) : random.choice([9, 11, 12, 12]) : random.choice([1, 1, 1, 3])]
        if lacking == "ends":
            rows[[0, -1], 2:4] = np.nan
        elif lacking:
            rows[:, 3 if lacking == "power" else 2] = np.nan
        pump["curves"][diameter_mm] = rows
    return pump


def write_catalog_file(path, pumps):
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(HEADER.split(","))
        for pump in pumps:
            lead = "Generic", pump["family"], pump["model"], pump["type"], pump["stages"], pump["speed_rpm"]
            for diameter_mm, rows in pump["curves"].items():
                writer.writerows([*lead, diameter_mm, *row] for row in np.where(np.isnan(rows), None, rows).tolist())
    return path


def random_duties(count, seed):
    """Return (m³/h, m) pairs, drawn log-uniformly from 5-3000 m³/h and 5-120 m."""
    return (
        np.exp(np.random.default_rng(seed).uniform(np.log([5, 5]), np.log([3000, 120]), (count, 2))).round(2).tolist()
    )
