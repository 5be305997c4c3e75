"""Net positive suction head. `Installation.npsha_terms_m` gives what a system makes available."""

from typing import NamedTuple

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


class Margin(NamedTuple):
    """At a catalog's NPSHr the pump already loses 3 % of its head, so NPSHa ≥ max(ratio × NPSHr, NPSHr + length)."""

    ratio: float = 1
    length_m: float = 0

    def needed_npsha_m(self, npshr_m: Floats | float) -> Floats:
        return np.asarray(np.maximum(self.ratio * npshr_m, npshr_m + self.length_m))


def usual_margin(liquid: Liquid) -> Margin:
    """For general service: 1.1 NPSHr, and at least 0.6 m over it, or 1.0 m for petroleum.

    >>> from selector.hydraulics.liquids import WATER
    >>> usual_margin(WATER).needed_npsha_m(np.array([3.0, 10.0])).tolist()
    [3.6, 11.0]
    """
    return Margin(1.1, 1.0 if liquid.petroleum else 0.6)
