"""Specific speed, and the pump type that it calls for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from selector.hydraulics.arrays import Floats, Ints, Values

NS_PER_NQ = 51.645  # Ns in rpm, US gpm and ft, over nq in rpm, m³/s and m

TYPES = ("displacement", "radial", "mixed", "axial")
DISPLACEMENT, RADIAL, MIXED, AXIAL = range(4)
NO_TYPE = -1


class TypeRange(NamedTuple):
    name: str
    lowest_ns: float
    highest_ns: float


# A catalog keeps its own table of these; this one serves where no catalog is open.
USUAL_RANGES = (
    TypeRange("displacement", 0, 500),
    TypeRange("radial", 500, 5000),
    TypeRange("mixed", 4000, 10000),
    TypeRange("axial", 9000, 15000),
)


def ns_us(speed_rpm: Values, flow_m3s: Values | float, stage_head_m: Values | float) -> Values:
    """Ns = n √Q / H^0.75 in rpm, US gpm and ft, which similar pumps share. A pump's own is at its best point.

    As in US practice, the flow is the total for double suction too. With NPSHr for H, and the flow of one eye, it is
    the suction specific speed.

    >>> round(ns_us(1450.0, 0.35, 60.0))
    2055
    """
    ns: Values = NS_PER_NQ * speed_rpm * flow_m3s**0.5 / stage_head_m**0.75
    return ns


def type_for(ns: Floats, ranges: Sequence[TypeRange]) -> Ints:
    """Return the index in `TYPES` that each Ns calls for. In an overlap the higher range gives the smaller pump.

    >>> TYPES[type_for(np.array([4500]), USUAL_RANGES)[0]]
    'mixed'
    """
    chosen = np.full(np.shape(ns), NO_TYPE)
    for name, lowest, highest in sorted(ranges, key=lambda entry: (entry.lowest_ns, TYPES.index(entry.name))):
        chosen[(ns >= lowest) & (ns <= highest)] = TYPES.index(name)
    return chosen


def type_names(ns: Sequence[float], ranges: Sequence[TypeRange]) -> list[str | None]:
    return [None if index == NO_TYPE else TYPES[index] for index in type_for(np.array(ns), ranges).tolist()]


def type_name(ns: float, ranges: Sequence[TypeRange]) -> str | None:
    return type_names([ns], ranges)[0]


def assumed_type(ns: Floats, ranges: Sequence[TypeRange]) -> Ints:
    """Return the type of pumps that state none. Only a stated type makes a pump a displacement pump."""
    return np.maximum(type_for(ns, [entry._replace(highest_ns=np.inf) for entry in ranges]), RADIAL)
