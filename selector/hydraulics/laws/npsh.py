"""Net positive suction head. `Installation.npsha_terms_m` gives what a system makes available."""

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.liquids import Liquid


def npshr_factor(speed_ratio: Floats) -> Floats:
    """At similar points NPSHr ∝ n² going up and, as is customary for caution, NPSHr ∝ n^1.5 going down.

    It holds within the pump's speed limits. A trim leaves the eye alone, and so the NPSHr at a given flow.

    >>> npshr_factor(np.array([1.5, 0.25])).tolist()
    [2.25, 0.125]
    """
    return speed_ratio ** np.where(speed_ratio > 1, 2, 1.5)


def needed_npsha_m(npshr_m: Floats | float, liquid: Liquid) -> Floats:
    """NPSHa ≥ max(1.1 NPSHr, NPSHr + 0.6 m), with 1.0 m for petroleum: the usual margin for general service.

    At a catalog's NPSHr the pump already loses 3 % of its head.

    >>> from selector.hydraulics.liquids import WATER
    >>> needed_npsha_m(np.array([3.0, 10.0]), WATER).tolist()
    [3.6, 11.0]
    """
    return np.asarray(np.maximum(1.1 * npshr_m, npshr_m + (1.0 if liquid.petroleum else 0.6)))
