"""Checks against what an impeller of that size and speed can do."""

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import GRAVITY_MS2, WATER_DENSITY_KGM3
from selector.hydraulics.laws.efficiency import POWER_DISAGREEMENT, highest_credible
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.specific_speed import DISPLACEMENT, USUAL_RANGES
from selector.hydraulics.pumps.curve_fitting import rate
from selector.hydraulics.pumps.electrical import efficiency_includes_motor
from selector.hydraulics.pumps.published import EFFICIENCY, FLOW, HEAD, INPUT_POWER, POWER
from selector.importing.checks.points import Published
from selector.text.numbers import figure, percent, plural
from selector.text.units import find_unit, usual_unit

# Real curves reach a head coefficient of 0.6-1.25 and a flow coefficient of 0.25.
DOUBTFUL_PSI, IMPOSSIBLE_PSI, DOUBTFUL_PHI = 1.35, 2.0, 0.5
DOUBTFUL_ORDER, IMPOSSIBLE_ORDER = 1.03, 1.10
FAR_FROM_TYPE, LOWEST_RADIAL_NS = 1.5, 200
_LIKELY_UNITS = {
    "power": ("kW", "hp", "cv", "W"),
    "head": ("m", "ft"),
    "flow": ("m³/h", "L/s", "L/min", "gpm", "igpm", "m³/s"),
}


def _useful_w(data: Published) -> Floats:
    return hydraulic_power_w(data.table[:, FLOW], data.at_points(HEAD))


def _arithmetic(data: Published, point: int, useful_w: float, power_w: float) -> str:
    show = data.display(point)
    flow_m3s = data.table[point, FLOW]
    head_m = useful_w / (WATER_DENSITY_KGM3 * GRAVITY_MS2 * flow_m3s)
    return (
        f"{show.flow(flow_m3s)} at {show.head(head_m)} is {show.power(useful_w)} of water power, "
        f"so a shaft power of {show.power(power_w)} implies an efficiency of {percent(useful_w / power_w)}"
    )


def _reconciling_unit(data: Published, point: int, ratios: Floats) -> str:
    """Name the slip of a unit that would explain these ratios of implied to stated efficiency."""
    slips = []
    for quantity, symbols in _LIKELY_UNITS.items():
        read = data.units(point).get(quantity) or usual_unit(quantity, "metric")
        for unit in filter(None, map(find_unit, symbols)):
            change = read.factor / unit.factor if quantity == "power" else unit.factor / read.factor
            if unit.kind == read.kind:
                slip = f"they agree if {quantity} is in {unit.symbol}, not {read.symbol}"
                slips.append((np.median(np.abs(ratios * change - 1)), slip))
    left, slip = min(slips)
    return slip if left < POWER_DISAGREEMENT / 2 else "no other unit reconciles them"


def efficiency_over_one(data: Published) -> None:
    stated, power_w, useful_w = data.table[:, EFFICIENCY], data.table[:, POWER], _useful_w(data)
    for point in data.worst(stated > 1, stated):
        problem = f"an efficiency of {percent(stated[point], 1)} is impossible; check the value and its unit"
        data.error(point, "efficiency_over_100", problem)
    implied = useful_w / power_w
    for point in data.worst((implied > 1) & (power_w > 0), implied):
        problem = _arithmetic(data, point, useful_w[point], power_w[point])
        data.error(
            point, "efficiency_over_100", f"{problem}, which is impossible; check the units of flow, head and power"
        )


def input_over_output(data: Published) -> None:
    """A motor draws more than its shaft gives, and that is more than the water takes."""
    input_w, useful_w = data.table[:, INPUT_POWER], _useful_w(data)
    if np.isnan(input_w).all():
        return
    for index in (at for at, (_, curve) in enumerate(data.curves) if efficiency_includes_motor(curve.points)):
        problem = "its efficiency agrees with its input power, so it is taken as wire to water; "
        data.remark(data.first_point(index), "wire_to_water", problem + "if that is the shaft's, name the column power")
    share = np.fmax(useful_w, data.at_points(POWER) / (1 + POWER_DISAGREEMENT)) / input_w
    for point in data.worst((share > 1) & (input_w > 0), share):
        show = data.display(point)
        problem = (
            f"an input power of {show.power(input_w[point])} at {show.flow(data.table[point, FLOW])} is less than "
        )
        problem += "its water power or its shaft power; check the units, and which column is which"
        data.error(point, "efficiency_over_100", problem)


def power_against_efficiency(data: Published) -> None:
    useful_w, power_w, stated = _useful_w(data), data.at_points(POWER), data.at_points(EFFICIENCY)
    # Near shut-off a small error in efficiency is a large one in power.
    usable = (stated > 0.3 * data.highest(stated)[data.curve]) & (power_w > 0) & (useful_w > 0)
    ratios = np.where(usable, useful_w / power_w / stated, np.nan)
    gaps, middles = data.median(np.abs(ratios - 1))
    for curve in np.flatnonzero(gaps > POWER_DISAGREEMENT).tolist():
        if efficiency_includes_motor(data.curves[curve][1].points):
            continue
        point = int(middles[curve])
        own = ratios[data.first_point(curve) : data.first_point(curve + 1)]
        problem = f"power and efficiency disagree by {percent(gaps[curve])}: "
        problem += f"{_arithmetic(data, point, useful_w[point], power_w[point])}, against the stated "
        problem += f"{percent(stated[point])}; {_reconciling_unit(data, point, own[np.isfinite(own)])}"
        data.warn(point, "power_disagrees", problem)


def tip_speed(data: Published) -> None:
    sizes = [(c.diameter_m, c.speed_rpm, pump.stages or 1, 1 + (pump.suction == "double")) for pump, c in data.curves]
    diameter_m, speed_rpm, stages, eyes = np.array(sizes, float)[data.curve].T
    tip_ms = np.where(data.rotodynamic[data.curve], np.pi * diameter_m * speed_rpm / 60, np.nan)
    flow_m3s, head_m = data.table[:, FLOW], data.table[:, HEAD]
    psi = 2 * GRAVITY_MS2 * head_m / stages / tip_ms**2
    for point in data.worst(psi > DOUBTFUL_PSI, psi):
        problem = f"{data.display(point).head(head_m[point])} from {plural(int(stages[point]), 'stage')} at a tip "
        problem += f"speed of {figure(tip_ms[point])} m/s is a head coefficient 2gH/u² of {figure(psi[point])}, and "
        problem += f"real impellers stay under {DOUBTFUL_PSI}; check head, speed and diameter, and state any --stages"
        (data.error if psi[point] > IMPOSSIBLE_PSI else data.warn)(point, "tip_speed", problem)
    phi = flow_m3s / eyes / (tip_ms * np.pi * diameter_m**2 / 4)
    for point in data.worst((phi > DOUBTFUL_PHI) & np.isfinite(head_m), phi):
        problem = f"{data.display(point).flow(flow_m3s[point])} is more flow than this impeller can pass"
        problem += f": Q/(u πD²/4) is {figure(phi[point])}, and real ones stay under 0.25; check the units"
        data.warn(point, "flow_too_high", problem)


def impeller_order(data: Published) -> None:
    """Compare each impeller with every larger one of the same pump and speed."""
    groups = [(id(pump), curve.speed_rpm) for pump, curve in data.curves]
    group = np.cumsum([0] + [this != before for this, before in zip(groups[1:], groups)])
    points = data.given(HEAD)
    reported: set[int] = set()
    for step in range(1, min(int(np.bincount(group).max()), 20)):
        larger = np.minimum(data.curve[points] + step, len(group) - 1)
        paired = (group[larger] == group[data.curve[points]]) & (larger > data.curve[points])
        above = np.full(len(data.table), np.nan)
        above[points[paired]] = data.splines[HEAD].take(larger[paired])(data.table[points[paired], FLOW])
        ratios, middles = data.median(data.table[:, HEAD] / above)
        for curve in sorted(set(np.flatnonzero(ratios > DOUBTFUL_ORDER).tolist()) - reported):
            reported.add(curve)
            point = int(middles[curve])
            show = data.display(point)
            size = show.diameter(data.curves[min(curve + step, len(group) - 1)][1].diameter_m)
            problem = f"gives {show.head(data.table[point, HEAD])} at {show.flow(data.table[point, FLOW])}, above the "
            problem += f"{show.head(above[point])} of the larger {size} impeller; check which curve is which"
            (data.error if ratios[curve] > IMPOSSIBLE_ORDER else data.warn)(point, "impeller_order", problem)


def best_point(data: Published) -> None:
    pumps = [pump for pump in data.pumps if pump.key not in data.incomplete]
    if not pumps:
        return
    ratings = rate(pumps, USUAL_RANGES)
    complete = np.array([pump.key not in data.incomplete for pump, _ in data.curves])
    curves, impellers = np.flatnonzero(data.is_impeller & complete), ratings.impellers
    limit = highest_credible(impellers.bep_flow_m3s)
    for index in np.flatnonzero((impellers.bep_efficiency > limit) & (impellers.bep_efficiency <= 1)).tolist():
        own = np.flatnonzero(data.curve == curves[index])
        point = int(own[np.abs(data.table[own, FLOW] - impellers.bep_flow_m3s[index]).argmin()])
        problem = (
            f"an efficiency of {percent(impellers.bep_efficiency[index], 1)} at "
            f"{data.display(point).flow(impellers.bep_flow_m3s[index])}"
        )
        problem += f" is above the {percent(limit[index])} attainable at that flow; check efficiency and power"
        data.warn(point, "efficiency_too_high", problem)
    for owner, last, kind, ns in zip(ratings.pump_id, ratings.last, ratings.type, ratings.ns_us):
        name, lowest, highest = USUAL_RANGES[kind]
        floor = LOWEST_RADIAL_NS if name == "radial" else lowest / FAR_FROM_TYPE
        if kind != DISPLACEMENT and pumps[owner].type and (ns < floor or ns > highest * FAR_FROM_TYPE):
            problem = f"is stated as {name} (Ns {lowest:g}-{highest:g}), but its own specific speed is {ns:.0f}"
            data.warn(
                data.first_point(curves[last]), "type_mismatch", f"{problem}; check type, stages, speed and units"
            )
