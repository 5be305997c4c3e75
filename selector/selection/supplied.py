"""The figures of the few pumps that an answer shows: their curves' landmarks, their motors and their origin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from selector.catalog.loading import Nameplate
from selector.hydraulics.arrays import Floats, known, nan_is_unknown
from selector.hydraulics.laws import viscosity
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.specific_speed import TYPES, ns_us
from selector.hydraulics.pumps.motors import api610_margin, next_motor_w, supply
from selector.hydraulics.pumps.performance import Performance, Points
from selector.hydraulics.pumps.ratings import FASTEST, OVERSPEED
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.duty import npsha_terms
from selector.selection.limits import SAMPLES, droop, shut_off_head_m
from selector.selection.request import Request
from selector.selection.result import RunningPump
from selector.text.numbers import percent

_TELLING_EFFICIENCY = 0.1  # of the best; below it, a tiny error in efficiency would make a huge one in power


@dataclass(frozen=True)
class Landmarks:
    """A row of samples along each curve, and what follows from them."""

    lines: Points
    highest_power_w: Floats
    motor_power_w: list[float | None]


@nan_is_unknown
def landmarks(curves: Performance, points: Points, request: Request) -> Landmarks:
    lines = Points(**{name: values.reshape(-1, SAMPLES) for name, values in vars(curves.sample(SAMPLES)).items()})
    efficiency, shaft_w, curve_w = lines.efficiency, lines.shaft_power_w, lines.curve_power_w
    telling = efficiency >= _TELLING_EFFICIENCY * np.fmax.reduce(efficiency, axis=1, keepdims=True)
    rated_w = np.fmax(points.shaft_power_w, points.curve_power_w)
    highest_w = np.fmax(rated_w, np.fmax.reduce(np.fmax(np.where(telling, shaft_w, np.nan), curve_w), axis=1))
    # Without the power at the operating point, the highest that is published elsewhere may not be the highest.
    needed_w = np.where(np.isnan(rated_w), np.nan, highest_w).tolist()
    if request.api610 and isinstance(curves, Rotodynamic):
        needed_w = [power_w * api610_margin(power_w) for power_w in rated_w.tolist()]
    return Landmarks(lines, highest_w, [next_motor_w(power_w, request.motor) for power_w in needed_w])


@nan_is_unknown
def describe(
    curves: Performance,
    points: Points,
    total_m3s: Floats,
    labels: Mapping[int, Nameplate],
    request: Request,
    variable: bool,
) -> list[RunningPump]:
    """Return each pump, as yet without its checks."""
    ratings, marks = curves.ratings, landmarks(curves, points, request)
    rotodynamic = isinstance(curves, Rotodynamic)
    unknown = np.full(len(curves), np.nan)
    slowest_rpm, fastest_rpm = ratings.speed_limits_rpm(FASTEST if variable else OVERSPEED)
    eye_m3s, bep_npshr_m = (
        ratings.bep_flow_m3s / ratings.eyes,
        ratings.npshr_m(ratings.last, ratings.bep_flow_m3s, np.ones(len(curves))),
    )
    columns = {
        "speed_rpm": curves.speed_rpm,
        "diameter_m": curves.diameter_m,
        "flow_m3s": points.flow_m3s,
        "head_m": points.head_m,
        "efficiency": points.efficiency,
        "hydraulic_power_w": hydraulic_power_w(points.flow_m3s, points.head_m, request.liquid.density_kgm3),
        "shaft_power_w": points.shaft_power_w,
        "npshr_m": points.npshr_m,
        "npsha_m": request.npsha_m(total_m3s),
        "bep_flow_ratio": points.flow_m3s / curves.bep_flow_m3s,
        "highest_power_w": marks.highest_power_w,
        "curve_power_w": points.curve_power_w,
        "bep_flow_m3s": curves.bep_flow_m3s,
        "bep_efficiency": curves.bep_efficiency,
        "shut_off_head_m": shut_off_head_m(marks.lines.flow_m3s, marks.lines.head_m) if rotodynamic else unknown,
        "droop": droop(marks.lines.head_m),
        "min_flow_m3s": curves.min_flow_m3s,
        "min_diameter_m": ratings.min_diameter_m if rotodynamic else unknown,
        "max_diameter_m": ratings.diameter_m if rotodynamic else unknown,
        "min_speed_rpm": slowest_rpm,
        "max_speed_rpm": fastest_rpm,
        "published_speed_rpm": ratings.speed_rpm,
        "pump_ns_us": ratings.ns_us,
        "suction_ns_us": ns_us(ratings.speed_rpm, eye_m3s, bep_npshr_m) + 0 * ratings.bep_efficiency,
    }
    rows = np.array(list(columns.values())).T
    figures = np.where(np.isfinite(rows), rows.astype(object), np.array(None)).tolist()
    builds = zip(*(column.tolist() for column in (ratings.pump_id, ratings.type, ratings.stages, ratings.eyes)))
    pumps = []
    for index, (row, basis, (pump_id, kind, stages, eyes)) in enumerate(zip(figures, curves.basis(points), builds)):
        own, label = dict(zip(columns, row)), labels[pump_id]
        origin = label.origins[own["published_speed_rpm"]]
        hertz, poles = (None if variable else supply(own["speed_rpm"], request.frequency_hz)) or (None, None)
        pump = RunningPump(
            **own,
            manufacturer=label.manufacturer,
            family=label.family,
            model=label.model,
            generic=label.generic,
            type=TYPES[kind],
            type_assumed=label.type_assumed,
            stages=stages,
            suction="double" if eyes == 2 else "single",
            variable_speed=variable,
            frequency_hz=hertz,
            poles=poles,
            basis=basis,
            npsha_terms=npsha_terms(request, total_m3s[index]),
            motor_power_w=marks.motor_power_w[index],
            flow_range_m3s=_span(marks.lines.flow_m3s[index]),
            head_range_m=_span(marks.lines.head_m[index]),
            viscosity_correction=_correction(curves, points, index),
            derivation=_derivation(curves, index, bool(points.one_sided[index]), request),
            source=origin.source,
            revision=origin.revision,
            imported=origin.imported,
            doubts=origin.doubts,
            line=Points(*(values[index] for values in vars(marks.lines).values())),
            batch=(curves, index),
        )
        pumps.append(pump)
    return pumps


def _span(values: Floats) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def _correction(curves: Performance, points: Points, index: int) -> dict[str, float] | None:
    if not isinstance(curves, Rotodynamic) or not 1 < curves.b[index] < viscosity.HIGHEST_B:
        return None
    ratio = points.flow_m3s / curves.flow_factor / curves.water_bep_flow_m3s
    factors = (
        curves.b,
        curves.flow_factor,
        viscosity.head_factor(curves.flow_factor, ratio),
        viscosity.efficiency_factor(curves.b),
    )
    named = zip(("b", "flow_factor", "head_factor", "efficiency_factor"), (known(values[index]) for values in factors))
    return {name: value for name, value in named if value is not None}


def _derivation(curves: Performance, index: int, one_sided: bool, request: Request) -> str:
    ratio = curves.speed_ratio[index]
    published = f"at {curves.speed_rpm[index] / ratio:.0f} rpm"
    scaled = abs(ratio - 1) > 1e-6
    if not isinstance(curves, Rotodynamic):
        steps = [
            f"The curve published {published}",
            *([f"carried to {percent(ratio)} speed at constant slip"] if scaled else []),
        ]
        if request.liquid.name != "water" or request.liquid.temperature_c != 20:
            steps.append(f"with slip scaled by viscosity to the power -{request.scaling.slip_exponent:g}")
        return _sentence(steps)
    diameters_m = curves.ratings.impellers.diameter_m
    small, large = (request.display.diameter(known(diameters_m[each[index]])) for each in (curves.small, curves.large))
    if curves.small[index] < curves.large[index]:
        steps = [f"Interpolated between the {small} and {large} curves published {published}"]
        steps += ["of which only one reaches this flow, and the other is scaled along it"] if one_sided else []
    else:
        steps = [
            f"The {large} curve published {published}"
            if np.isfinite(curves.diameter_m[index])
            else f"The curve published {published}"
        ]
    if curves.cut[index] < 1:
        steps.append(f"trimmed to {percent(curves.cut[index], 1)} by the {request.scaling.trim_law} law")
    if scaled:
        steps.append(f"scaled to {percent(ratio, 1)} speed by the affinity laws")
    if curves.b[index] > 1:
        steps.append("corrected for viscosity after HI 9.6.7")
    return _sentence(steps)


def _sentence(steps: Sequence[str]) -> str:
    return ", ".join(steps) + "."
