"""Generate the generic catalog from published correlations. None of its pumps is a product.

Run `python -m catalog_seed.generate` to write `generic.csv` beside this file. docs/methods.md gives the correlations.
"""

import csv
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import GRAVITY_MS2, WATER_DENSITY_KGM3
from selector.hydraulics.laws.efficiency import (
    attainable_double_suction,
    attainable_mixed_or_axial,
    ecodesign_efficiency,
)
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.specific_speed import NS_PER_NQ
from selector.hydraulics.pumps.published import GENERIC

HEADER = [
    "manufacturer",
    "family",
    "model",
    "type",
    "stages",
    "min stages",
    "max stages",
    "suction",
    "min speed [rpm]",
    "max speed [rpm]",
    "speed [rpm]",
    "diameter [mm]",
    "min flow [m3/h]",
    "flow [m3/h]",
    "head [m]",
    "efficiency [%]",
    "power [kW]",
    "npshr [m]",
]
Row = list[object]

POLES = {2: (2900, 3500), 4: (1450, 1770), 6: (960, 1170), 8: (720, 870), 10: (575, 690), 12: (480, 575)}
SUCTION_NQ, BOWL_SUCTION_NQ = 190, 120  # n sqrt(Q) / NPSHr^0.75 in rpm, m³/s and m; a submerged bowl's eye is small
# The constant of EU 547/2012 at 1450 and 2900 rpm, midway between the legal minimum and the benchmark.
ECODESIGN = {"End suction": (126.5, 128.7), "In-line": (130.6, 131.8), "Multistage": (132.2, 132.2)}
ECODESIGN["Borehole"] = (
    138.2,
    138.2,
)  # that of the least efficient tenth of vertical multistage pumps, as its bowls are narrow
# For wells of 4 to 10 inches: the best flow in m³/h at 2900 rpm, the impeller in mm, and the most stages.
BOREHOLE_BOWLS = (
    (3, 72, 50),
    (5, 72, 45),
    (9, 75, 40),
    (16, 90, 35),
    (28, 95, 30),
    (45, 105, 25),
    (75, 130, 18),
    (120, 150, 12),
)
OUTLET_M3H = {
    25: 3.15,
    32: 6.3,
    40: 12.5,
    50: 25,
    65: 50,
    80: 80,
    100: 125,
    125: 200,
    150: 315,
    200: 500,
}  # at 1450 rpm


@dataclass(frozen=True)
class Design:
    family: str
    model: str
    type: str
    diameter_m: float
    flow_per_rpm: float  # at the best point, in m³/s
    speeds_rpm: tuple[int, ...]
    trims: tuple[float, ...] = (1, 0.9, 0.8)
    stages: int = 1
    max_stages: int | None = None  # if it is built with any number up to this
    eyes: int = 1
    nq: float | None = None  # where the diameter was chosen for it

    def best_point(self, speed_rpm: float) -> tuple[float, float, float]:
        """Return flow, head per stage and nq. The head coefficient and nq depend on each other."""
        flow_m3s, tip_ms, nq = self.flow_per_rpm * speed_rpm, math.pi * self.diameter_m * speed_rpm / 60, 20.0
        for _ in range(50):
            head_m = head_coefficient(self.nq or nq) * tip_ms**2 / (2 * GRAVITY_MS2)
            nq = min(speed_rpm * math.sqrt(flow_m3s / self.eyes) / head_m**0.75, 400)
        return flow_m3s, head_m, nq

    def best_efficiency(self, speed_rpm: float) -> float:
        flow_m3s, _, nq = self.best_point(speed_rpm)
        if self.family in ECODESIGN:
            constant = ECODESIGN[self.family][speed_rpm > 2000]
            return float(ecodesign_efficiency(min(nq, 80), max(flow_m3s, 3 / 3600), constant))
        if self.eyes == 2:
            return float(attainable_double_suction(flow_m3s)) - 0.015 - 0.1 * math.log(min(nq / 35, 1)) ** 2
        return float(attainable_mixed_or_axial(flow_m3s, NS_PER_NQ * nq)) - 0.025


def head_coefficient(nq: float) -> float:
    """Gülich's fit is for nq up to 100; beyond, it still gives the 0.15-0.4 of mixed-flow and axial pumps."""
    return 1.21 * math.exp(-0.0077 * nq)


def shape(nq: float, kind: str, points: int = 0) -> tuple[Floats, Floats, Floats]:
    """Return flow, head and power over their best-point values. Efficiency peaks there as p'(1) = 1 + h'(1)."""
    if kind == "radial":
        q = np.linspace(0, 1.3, points) if points else np.array([0, 0.25, 0.5, 0.7, 0.85, 1, 1.15, 1.3])
        rise = np.interp(nq, [8, 20, 60, 150], [0.1, 0.15, 0.4, 1.0])
        idle = np.interp(nq, [20, 60, 150], [0.4, 0.65, 1.5])
        exponent = np.interp(nq, [8, 20, 60, 100], [3.2, 2.7, 2.0, 1.7])
        bend = idle - exponent * rise
        return q, 1 + rise * (1 - q**exponent), idle + (1 - idle - bend) * q + bend * q**2
    # Only to the right of the saddle:
    x = np.linspace(-0.3, 0.25, points) if points else np.array([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.25])
    slope = np.interp(nq, [80, 150, 260], [-0.95, -1.3, -2.0])
    return 1 + x, 1 + slope * x + 0.75 * slope * x**2, 1 + (1 + slope) * x + 0.35 * slope * x**2


def rotodynamic_rows(design: Design) -> Iterator[Row]:
    names = [
        GENERIC,
        design.family,
        design.model,
        design.type,
        design.stages,
        *((2, design.max_stages) if design.max_stages else ("", "")),
        "double" if design.eyes == 2 else "single",
        *((1800, 3600) if design.max_stages else ("", "")),  # a submersible motor's bearing needs its speed
    ]
    for speed_rpm in sorted(design.speeds_rpm):
        bep_m3s, stage_m, nq = design.best_point(speed_rpm)
        q, h, p = shape(nq, design.type)
        best = design.best_efficiency(speed_rpm)
        suction_nq = BOWL_SUCTION_NQ if design.family == "Borehole" else SUCTION_NQ
        bep_npshr_m = 0.5 + (speed_rpm * math.sqrt(bep_m3s / design.eyes) / suction_nq) ** (4 / 3)
        npshr_m = bep_npshr_m * (
            0.62 + 0.38 * q**3.5 if design.type == "radial" else 1 + 0.6 * (q - 1) + 4 * (q - 1) ** 2
        )
        least_m3h = _digits(3600 * bep_m3s * np.interp(nq, [15, 60], [0.2, 0.35]), 2) if design.type == "radial" else ""
        for trim in design.trims:
            diameter_mm = round(1000 * design.diameter_m * trim)
            cut = diameter_mm / 1000 / design.diameter_m
            flow_m3s, head_m = q * bep_m3s * cut**1.5, h * stage_m * design.stages * cut**2
            peak = best - 0.1 * (1 - cut) - 0.6 * (1 - cut) ** 2
            power_w = p * hydraulic_power_w(bep_m3s * cut**1.5, stage_m * design.stages * cut**2) / peak
            # The eye is the same for every trim, so the full impeller's NPSHr serves them all.
            for *point, suction_m in zip(3600 * flow_m3s, head_m, 100 * peak * q * h / p, power_w / 1000, npshr_m):
                yield [
                    *names,
                    speed_rpm,
                    diameter_mm,
                    least_m3h,
                    *(_digits(value, 4) for value in point),
                    _digits(suction_m, 3) if trim == 1 else "",
                ]


def displacement_rows(
    family: str, model: str, swept_l: float, speeds_rpm: tuple[int, int], limits_rpm: tuple[int, int], top_bar: float
) -> Iterator[Row]:
    """Slip is the same at any speed; torque is that of the pressure, plus friction."""
    names = [GENERIC, family, model, "displacement", 1, "", "", "single", *limits_rpm]
    slip_share = np.interp(math.log(swept_l), [math.log(0.01), math.log(2)], [0.3, 0.2])
    for speed_rpm in speeds_rpm:
        swept_m3s = swept_l / 1000 * speed_rpm / 60
        for load in (0, 0.01, 0.04, 0.1, 0.25, 0.5, 0.75, 1):
            pressure_pa = load * top_bar * 1e5
            flow_m3s = swept_m3s - slip_share * load * swept_l / 1000 * speeds_rpm[0] / 60
            power_w = swept_m3s * (1.15 * pressure_pa + 0.13 * top_bar * 1e5)
            point = (
                3600 * flow_m3s,
                pressure_pa / (WATER_DENSITY_KGM3 * GRAVITY_MS2),
                100 * flow_m3s * pressure_pa / power_w,
                power_w / 1000,
            )
            yield [
                *names,
                speed_rpm,
                "",
                "",
                *(_digits(value, 4) for value in point),
                _digits(2.5 * (speed_rpm / speeds_rpm[0]) ** 2, 3),
            ]


def _digits(value: float, count: int) -> str:
    return f"{float(f'{value:.{count}g}'):g}"


def single_stage(family: str, prefix: str, outlets: list[int], impellers: list[int]) -> Iterator[Design]:
    for outlet in outlets:
        for impeller in impellers:
            fast = OUTLET_M3H[outlet] <= 125 and impeller <= 250
            speeds = POLES[4] + POLES[2] * fast + POLES[6] * (outlet >= 125)
            design = Design(
                family,
                f"{prefix} {outlet}-{impeller}",
                "radial",
                impeller / 1000,
                OUTLET_M3H[outlet] / 3600 / 1450,
                speeds,
            )
            if 9.7 <= design.best_point(1450)[2] <= 77:
                yield design


def sized(
    family: str,
    prefix: str,
    kind: str,
    flow_m3h: float,
    head_m: float,
    poles: int,
    trims: tuple[float, ...],
    eyes: int = 1,
) -> Design:
    """Return the design whose best point is near this one at 50 Hz."""
    speed_rpm = POLES[poles][0]
    nq = speed_rpm * math.sqrt(flow_m3h / 3600 / eyes) / head_m**0.75
    diameter_m = (
        round(math.sqrt(2 * GRAVITY_MS2 * head_m / head_coefficient(nq)) * 60 / (math.pi * speed_rpm) / 0.005) * 0.005
    )
    return Design(
        family,
        f"{prefix} {flow_m3h:g}-{head_m:g}",
        kind,
        diameter_m,
        flow_m3h / 3600 / speed_rpm,
        POLES[poles],
        trims,
        eyes=eyes,
        nq=nq,
    )


def _poles_for(flow_m3h: float, head_m: float, lowest_ns: float, highest_ns: float) -> int | None:
    """Return the fastest motor that gives a specific speed in this range."""
    ns_per_rpm = NS_PER_NQ * math.sqrt(flow_m3h / 3600) / head_m**0.75
    return next((poles for poles in (4, 6, 8, 10, 12) if lowest_ns <= ns_per_rpm * POLES[poles][0] <= highest_ns), None)


def designs() -> Iterator[Design]:
    yield from single_stage("End suction", "ES", list(OUTLET_M3H), [125, 160, 200, 250, 315, 400])
    yield from single_stage("In-line", "IL", [32, 40, 50, 65, 80, 100], [125, 160, 200, 250])
    for flow_m3h, diameter_m, counts in (
        (6, 0.095, (3, 4, 6, 9, 13)),
        (12, 0.105, (2, 3, 4, 6, 9)),
        (25, 0.12, (2, 3, 4, 6, 9)),
        (50, 0.14, (2, 3, 4, 6)),
        (100, 0.17, (2, 3, 4)),
    ):
        for stages in counts:
            yield Design(
                "Multistage",
                f"MS {flow_m3h}-{stages}",
                "radial",
                diameter_m,
                flow_m3h / 3600 / 2900,
                POLES[2],
                (1, 0.85),
                stages,
            )
    for flow_m3h, diameter_mm, most in BOREHOLE_BOWLS:
        bowl = diameter_mm / 1000, flow_m3h / 3600 / 2900, POLES[2], (1, 0.9)
        yield Design("Borehole", f"Borehole {flow_m3h:g}", "radial", *bowl, max_stages=most)
    for flow_m3h in (400, 700, 1100, 1800, 2800):
        for head_m in (14.0, 21, 32, 48, 70, 100, 135):
            if poles := _poles_for(flow_m3h, head_m, 800, 3700):
                yield sized("Split case", "SC", "radial", flow_m3h, head_m, poles, (1, 0.9, 0.8), eyes=2)
    for flow_m3h in (500, 800, 1300, 2100, 3200):
        for head_m in (6, 8.5, 12, 17, 24, 33):
            if poles := _poles_for(flow_m3h, head_m, 4200, 7500):
                yield sized("Mixed flow", "MF", "mixed", flow_m3h, head_m, poles, (1, 0.93, 0.86))
    for flow_m3h in (1200, 1900, 3000, 4800, 7500, 11500):
        for head_m in (3, 4.5, 6.5):
            if poles := _poles_for(flow_m3h, head_m, 9500, 14800):
                yield sized("Axial flow", "AF", "axial", flow_m3h, head_m, poles, (1,))


def write(file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(HEADER)
    for design in designs():
        writer.writerows(rotodynamic_rows(design))
    for millilitres in (6, 12, 25, 50, 100, 200, 400):
        writer.writerows(displacement_rows("Gear", f"GP {millilitres}", millilitres / 1000, POLES[4], (400, 1800), 16))
    for litres in (0.25, 0.5, 1, 2):
        writer.writerows(displacement_rows("Lobe", f"LP {1000 * litres:.0f}", litres, (480, 575), (100, 600), 8))


if __name__ == "__main__":
    with Path(__file__).with_name("generic.csv").open("w", encoding="utf-8", newline="") as target:
        write(target)
