"""Trim: a smaller impeller in the same casing, where no curve is published. The laws are customary."""

import numpy as np

from selector.hydraulics.arrays import Floats, Values
from selector.hydraulics.laws.affinity import Factors

FITTED_LAW = "fitted"  # the exponents that the catalog bears out, and else those of `line`
EXPONENTS = {"line": (2.0, 2.0), "affinity": (1.0, 2.0)}  # of flow and of head
FLOW_EXPONENT_RANGE, HEAD_EXPONENT_RANGE = (0.5, 3.0), (1.6, 2.8)  # of a fitted law


def trim_factors(diameter_ratio: Values, flow_exponent: Values, head_exponent: Values) -> Factors[Values]:
    """Q ∝ D^a and H ∝ D^b. `line` has a = b = 2, along H = cQ, and `affinity` a = 1 and b = 2, along H = cQ².

    They hold down to `deepest_trim`, and not for axial pumps.

    >>> trim_factors(0.875, *EXPONENTS["line"]).flow, trim_factors(0.875, *EXPONENTS["affinity"]).flow
    (0.765625, 0.875)
    """
    flow, head = diameter_ratio**flow_exponent, diameter_ratio**head_exponent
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
