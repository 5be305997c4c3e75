"""Named fittings, wall materials and pipe sizes, from the `fluids` library."""

from collections.abc import Callable
from functools import partial

from fluids import fittings, friction, piping

# Loss coefficients by bore in metres, fully open and in turbulent flow, after Crane's Technical Paper 410.
FITTINGS: dict[str, Callable[[float], float]] = {
    "entrance": lambda bore: fittings.entrance_sharp(method="Crane"),
    "exit": lambda bore: fittings.exit_normal(),
    "elbow_90": lambda bore: 30 * friction.ft_Crane(bore),
    "elbow_45": lambda bore: 16 * friction.ft_Crane(bore),
    "long_elbow_90": partial(fittings.bend_rounded_Crane, angle=90, bend_diameters=1.5),
    "tee_run": lambda bore: 20 * friction.ft_Crane(bore),
    "tee_branch": lambda bore: 60 * friction.ft_Crane(bore),
    "gate_valve": lambda bore: fittings.K_gate_valve_Crane(bore, bore, 0),
    "ball_valve": lambda bore: fittings.K_ball_valve_Crane(bore, bore, 0),
    "globe_valve": lambda bore: fittings.K_globe_valve_Crane(bore, bore),
    "butterfly_valve": fittings.K_butterfly_valve_Crane,
    "check_valve": fittings.K_swing_check_valve_Crane,
    "foot_valve": fittings.K_foot_valve_Crane,
}

# The library's name for the clean wall of each.
MATERIALS = {
    "steel": "Steel",
    "stainless_steel": "Steel",
    "galvanized_steel": "Galvanized iron",
    "cast_iron": "Cast iron",
    "lined_cast_iron": "Asphalted cast iron",
    "concrete": "Concrete",
    "copper": "Brass",
    "plastic": "Glass",
    "pvc": "Glass",
    "pe": "Glass",
}
SCHEDULES = (
    "5",
    "10",
    "20",
    "30",
    "40",
    "60",
    "80",
    "100",
    "120",
    "140",
    "160",
    "STD",
    "XS",
    "XXS",
    "5S",
    "10S",
    "40S",
    "80S",
)
_SMALL_NPS_BY_DN = {6: 0.125, 8: 0.25, 10: 0.375, 15: 0.5, 20: 0.75, 32: 1.25, 40: 1.5, 65: 2.5, 80: 3, 90: 3.5}


def roughness_m(material: str) -> float:
    return float(friction.material_roughness(MATERIALS[material]))


def nps_of(dn: float) -> float:
    return _SMALL_NPS_BY_DN.get(round(dn), dn / 25)


def bores_m(schedule: str) -> dict[float, float]:
    """Return the bore of each nominal size, in inches, that a schedule has."""
    sizes, bores_mm, *_ = piping.schedule_lookup[schedule]
    return {float(size): bore / 1000 for size, bore in zip(sizes, bores_mm)}
