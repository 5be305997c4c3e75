"""Displacement pumps: Q = V n - slip. Slip depends on pressure and viscosity, and not on speed."""

from selector.hydraulics.constants import WATER_VISCOSITY_M2S
from selector.hydraulics.liquids import Liquid


def slip_factor(liquid: Liquid, exponent: float) -> float:
    """At one pressure, slip ∝ μ^-exponent, from its value on water. For Newtonian liquids 0.5 is customary.

    >>> round(slip_factor(Liquid("oil", 998.2, 100.34e-6, None), 0.5), 3)
    0.1
    """
    return float((liquid.viscosity_m2s / WATER_VISCOSITY_M2S * liquid.relative_density) ** -exponent)
