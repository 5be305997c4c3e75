"""Named fittings from the `fluids` library, and wall materials."""

from collections.abc import Callable
from functools import partial

from fluids import fittings, friction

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

# Moody's figures for clean walls. The library's own "Steel" is drawn tubing, thirty times smoother than steel pipe.
ROUGHNESS_M = {
    "steel": 45e-6,
    "stainless_steel": 45e-6,
    "galvanized_steel": 150e-6,
    "cast_iron": 260e-6,
    "lined_cast_iron": 120e-6,
    "concrete": 300e-6,
    **dict.fromkeys(("copper", "plastic", "pvc", "cpvc", "pe"), 1.5e-6),
}
