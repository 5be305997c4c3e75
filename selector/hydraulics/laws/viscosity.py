"""A rotodynamic pump's water curves on a viscous liquid, after ANSI/HI 9.6.7. It applies after speed and trim."""

import numpy as np

from selector.hydraulics.arrays import Floats

# The method holds for Newtonian liquids in radial pumps, within these. Up to B = 1 it changes nothing.
HIGHEST_B, HIGHEST_NS, HIGHEST_VISCOSITY_M2S = 40, 3000, 4000e-6
SMALL_B = 2  # up to this the whole correction is under 6 %, so a pump outside the method's types is only warned of


def parameter_b(viscosity_m2s: float, bep_flow_m3s: Floats, stage_head_m: Floats, speed_rpm: Floats) -> Floats:
    """B = 16.5 ν^0.5 H^0.0625 / (Q^0.375 n^0.25), at the best point on water, in cSt, m, m³/h and rpm.

    >>> print(parameter_b(120e-6, 110 / 3600, 77, 2950).round(2))
    5.52
    """
    viscosity_cst, flow_m3h = 1e6 * viscosity_m2s, 3600 * bep_flow_m3s
    return np.asarray(16.5 * np.sqrt(viscosity_cst) * stage_head_m**0.0625 / (flow_m3h**0.375 * speed_rpm**0.25))


def flow_factor(b: Floats) -> Floats:
    """C_Q = 2.71^(-0.165 (log₁₀ B)^3.15).

    >>> print(flow_factor(5.52).round(3))
    0.938
    """
    return np.power(2.71, -0.165 * np.log10(np.maximum(b, 1)) ** 3.15)


def head_factor(flow_factor: Floats, bep_flow_ratio: Floats) -> Floats:
    """C_H = 1 - (1 - C_Q) (Q/Q_BEP)^0.75, with both flows on water.

    >>> round(head_factor(0.938, 0.6), 3)
    0.958
    """
    return 1 - (1 - flow_factor) * bep_flow_ratio**0.75


def efficiency_factor(b: Floats) -> Floats:
    """C_η = B^(-0.0547 B^0.69).

    >>> print(efficiency_factor(5.52).round(3))
    0.738
    """
    b = np.maximum(b, 1)
    return b ** (-0.0547 * b**0.69)


LEAST_FLOW_FACTOR = float(flow_factor(np.array(HIGHEST_B)))
LEAST_HEAD_FACTOR = 1e-3  # far past the best flow, the formula would leave no head at all
