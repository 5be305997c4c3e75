"""What efficiency real pumps reach."""

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.laws.specific_speed import NS_PER_NQ

POWER_DISAGREEMENT = 0.05  # published power and efficiency that differ by more are questioned

_GPM_M3S = 6.30901964e-5
# Oak Ridge National Laboratory's fits of attainable efficiency, read along ln Q and level beyond their ends.
_FLOWS_M3S = _GPM_M3S * np.array([500, 1000, 2000, 5000, 10000, 50000])
_DOUBLE_SUCTION = (0.814, 0.840, 0.861, 0.887, 0.900, 0.910)
_MIXED_AND_AXIAL = (0.794, 0.825, 0.850, 0.876, 0.890, 0.901)


def ecodesign_efficiency(nq: Floats | float, bep_flow_m3s: Floats | float, c: float) -> Floats:
    """η [%] = 88.59 x + 13.46 y - 11.48 x² - 0.85 y² - 0.38 x y - C, with x = ln nq and y = ln Q in m³/h.

    This is the best point of regulation EU 547/2012, annex III, for nq 6-80. C is its constant for the kind of pump,
    the speed and the minimum efficiency index.

    >>> round(float(ecodesign_efficiency(35.92, 100 / 3600, 130.27)), 4)
    0.7745
    """
    x, y = np.log(nq), np.log(3600 * bep_flow_m3s)
    return np.asarray((88.59 * x + 13.46 * y - 11.48 * x**2 - 0.85 * y**2 - 0.38 * x * y - c) / 100)


def attainable_double_suction(bep_flow_m3s: Floats | float) -> Floats:
    return np.asarray(np.interp(np.log(bep_flow_m3s), np.log(_FLOWS_M3S), _DOUBLE_SUCTION))


def attainable_mixed_or_axial(bep_flow_m3s: Floats | float, ns: Floats | float) -> Floats:
    penalty = np.interp(ns, [5000, 10000, 15000], [0, 0.01, 0.025])
    return np.asarray(np.interp(np.log(bep_flow_m3s), np.log(_FLOWS_M3S), _MIXED_AND_AXIAL) - penalty)


def highest_credible(bep_flow_m3s: Floats) -> Floats:
    """Return an efficiency that even the best pump of this size stays under: the benchmarks with a margin.

    >>> print(highest_credible(np.array(10_000 * _GPM_M3S)).round(2))
    0.93
    """
    small = ecodesign_efficiency(42, bep_flow_m3s.clip(2 / 3600, 300 / 3600), 124.85) + 0.06
    small += 0.04 * (bep_flow_m3s < 6 / 3600)  # the regulation's formula starts at 6 m³/h
    return np.where(bep_flow_m3s > 300 / 3600, np.maximum(small, attainable_double_suction(bep_flow_m3s) + 0.03), small)


def typical_best_efficiency(nq: Floats, bep_flow_m3s: Floats, stages: Floats) -> Floats:
    """Return what a pump of this size and shape reaches as a rule: the regulation's minimum, held to its ranges.

    That is for an index of 0.4 at 2900 rpm. Above nq 80, or 1000 m³/h, the attainable figure caps it.

    >>> print(typical_best_efficiency(np.array(35.92), np.array(100 / 3600), np.array(1)).round(4))
    0.7745
    """
    flow_m3s, c = bep_flow_m3s.clip(1 / 3600, 1000 / 3600), np.where(stages > 1, 133.95, 130.27)
    radial = np.maximum(ecodesign_efficiency(nq.clip(6, 80), flow_m3s, 0) - c / 100, 0.1)
    return np.asarray(np.minimum(radial, attainable_mixed_or_axial(bep_flow_m3s, NS_PER_NQ * nq)))


def part_load_share(bep_flow_ratio: Floats) -> Floats:
    """η / η_BEP = q (2 - q), the customary parabola, where q is the flow over that of the best point.

    >>> print(part_load_share(np.array(0.75)))
    0.9375
    """
    return bep_flow_ratio * (2 - bep_flow_ratio)
