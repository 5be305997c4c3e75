"""Correction of a rotodynamic pump's water curves for a viscous liquid, after ANSI/HI 9.6.7."""

import numpy as np

from selector.hydraulics.basics import Floats

# The method holds for Newtonian liquids in radial pumps, within these.
HIGHEST_B, HIGHEST_NS, HIGHEST_VISCOSITY_M2S = 40, 3000, 4000e-6


def parameter_b(viscosity_m2s: float, bep_flow_m3s: Floats, stage_head_m: Floats, speed_rpm: Floats) -> Floats:
    """Return B from the best point on water. The formula's own units are cSt, m³/h, m and rpm."""
    return np.asarray(
        16.5 * np.sqrt(1e6 * viscosity_m2s) * stage_head_m**0.0625 / ((3600 * bep_flow_m3s) ** 0.375 * speed_rpm**0.25)
    )


def flow_factor(b: Floats) -> Floats:
    return np.power(2.71, -0.165 * np.log10(np.maximum(b, 1)) ** 3.15)


def head_factor(flow_factor: Floats, bep_flow_ratio: Floats) -> Floats:
    return 1 - (1 - flow_factor) * bep_flow_ratio**0.75


def efficiency_factor(b: Floats) -> Floats:
    b = np.maximum(b, 1)
    return b ** (-0.0547 * b**0.69)
