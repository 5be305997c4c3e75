"""Constants, array types and the one relation between flow, head and power."""

from typing import Any, ClassVar, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Values = TypeVar("Values", float, Floats)

GRAVITY_MS2 = 9.80665
WATER_DENSITY_KGM3 = 998.2  # at 20 °C, the liquid of every catalog curve
WATER_VISCOSITY_M2S = 1.0034e-6
ROUNDING = 1e-9  # relative differences this small come from unit conversion, not from the data

# For array code in which 0/0 is an honest "unknown".
nan_is_unknown = np.errstate(divide="ignore", invalid="ignore", over="ignore")


def hydraulic_power_w(flow_m3s: Values, head_m: Values, density_kgm3: float = WATER_DENSITY_KGM3) -> Values:
    """Return the power that the liquid receives, rho g Q H. Shaft power is this over the efficiency.

    >>> round(hydraulic_power_w(0.05, 30.0, 1000.0))
    14710
    """
    return density_kgm3 * GRAVITY_MS2 * flow_m3s * head_m


def known(value: Any) -> float | None:
    """Turn an array element into a plain float, or None if it is unknown."""
    return float(value) if np.isfinite(value) else None


def either(first: Floats, second: Floats) -> Floats:
    """Return `first` where it is known, else `second`."""
    return np.where(np.isfinite(first), first, second)


def runs(counts: Ints) -> tuple[Ints, Ints]:
    """For consecutive runs of these lengths, return each element's run and its place in that run."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


class Batch:
    """A dataclass whose arrays, and nested batches, all hold one element for each of the same items."""

    shared: ClassVar[tuple[str, ...]] = ()  # the fields that are tables, which the items point into

    def take(self, index: Ints) -> Self:
        """Return the items at `index`, which may repeat."""
        taken = object.__new__(type(self))  # a search takes thousands of times, and the constructors check nothing
        for name, value in vars(self).items():
            if name not in self.shared and isinstance(value, np.ndarray):
                value = value.take(index, axis=0)
            elif name not in self.shared and isinstance(value, Batch):
                value = value.take(index)
            vars(taken)[name] = value
        return taken
