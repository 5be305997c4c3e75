"""Many pumps at once: array types, and NaN as the unknown value."""

import math
from typing import Any, ClassVar, Generic, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Values = TypeVar("Values", float, Floats)
Array = TypeVar("Array")


# For array code in which 0/0 is an honest "unknown".
nan_is_unknown = np.errstate(divide="ignore", invalid="ignore", over="ignore")


def known(value: Any) -> float | None:
    """Turn an array element into a plain float, or None if it is unknown."""
    return float(value) if math.isfinite(value) else None


def either(first: Floats, second: Floats) -> Floats:
    """Return `first` where it is known, else `second`."""
    return np.where(np.isfinite(first), first, second)


def runs(counts: Ints) -> tuple[Ints, Ints]:
    """For consecutive runs of these lengths, return each element's run and its place in that run."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


class Column(Generic[Array]):
    """An attribute that is read through its table's `column` method, which may keep it in the attribute's place."""

    def __init__(self, stored_as: str = "<f8") -> None:
        self.stored_as = stored_as

    def __set_name__(self, _: object, name: str) -> None:
        self.name = name

    def __get__(self, table: Any, _: object) -> Array:
        column: Array = table.column(self.name)
        return column


def columns_of(table: type) -> dict[str, str]:
    """Return the name and stored type of each, in their order."""
    return {name: each.stored_as for name, each in vars(table).items() if isinstance(each, Column)}


class Batch:
    """A dataclass whose arrays, and nested batches, all hold one element for each of the same items."""

    shared: ClassVar[tuple[str, ...]] = ()  # the fields that are tables, which the items point into

    def take(self, index: Ints) -> Self:
        """Return the items at `index`, which may repeat."""
        taken = object.__new__(type(self))  # a search takes thousands of times, and the constructors check nothing
        fields = vars(taken)
        for name, value in vars(self).items():
            if name in self.shared:
                pass
            elif type(value) is np.ndarray:
                value = value.take(index, 0)
            elif isinstance(value, Batch):
                value = value.take(index)
            elif isinstance(value, tuple) and value and isinstance(value[0], Batch):
                value = tuple(each.take(index) for each in value)
            fields[name] = value
        return taken


def extreme(reduce: np.ufunc, owner: Ints, values: Floats, count: int) -> Floats:
    """Return `np.fmin` or `np.fmax` of the values of each owner; NaN for one that has none."""
    result = np.full(count, np.nan)
    reduce.at(result, owner, values)
    return result
