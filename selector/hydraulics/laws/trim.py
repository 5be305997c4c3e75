"""Trim: a smaller impeller in the same casing, where no curve is published. All of this is customary."""

import numpy as np

from selector.hydraulics.arrays import Floats, Values
from selector.hydraulics.laws.affinity import Factors

FLOW_EXPONENT = {"line": 2, "affinity": 1}


def trim_factors(diameter_ratio: Values, law: str) -> Factors[Values]:
    """H ∝ D² under both laws. Q ∝ D² under `line`, along H = cQ, and Q ∝ D under `affinity`, along H = cQ².

    They hold down to `deepest_trim`, and not for axial pumps.

    >>> trim_factors(0.875, "line").flow, trim_factors(0.875, "affinity").flow
    (0.765625, 0.875)
    """
    flow, head = diameter_ratio ** FLOW_EXPONENT[law], diameter_ratio**2
    return Factors(flow, head, flow * head)


def efficiency_loss(diameter_ratio: Values, trim_loss: float) -> Values:
    """Δη = k (1 - D₂/D₁), where k is 0.2 as a rule.

    >>> round(efficiency_loss(0.9, 0.2), 3)
    0.02
    """
    return trim_loss * (1 - diameter_ratio)


def deepest_trim(ns_us: Floats) -> Floats:
    """Where its maker does not say, a lone impeller may be cut to D₂/D₁ = 0.8, or to 0.9 above Ns 2500.

    >>> deepest_trim(np.array([1500, 3000])).tolist()
    [0.8, 0.9]
    """
    return np.where(ns_us > 2500, 0.9, 0.8)
