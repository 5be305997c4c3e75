"""A pump as its maker published it. Readers make these records, and the catalog stores them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from selector.hydraulics.arrays import Floats, Ints
from selector.hydraulics.constants import ROUNDING

GENERIC = "Generic"  # the manufacturer of generated pumps
WIRE_TO_WATER = "efficiency is wire to water"  # in the source of a curve that includes its motor's losses
# In the source of a curve that was traced from a picture.
UNCHECKED, CHECKED = "not yet checked against its overlay", "checked against its overlay"

POINT_COLUMNS = ("flow_m3s", "head_m", "efficiency", "power_w", "npshr_m", "input_power_w")
FLOW, HEAD, EFFICIENCY, POWER, NPSHR, INPUT_POWER = range(6)  # power is the shaft's, and input power the motor's
QUANTITY_NAMES = dict(enumerate(("flow", "head", "efficiency", "power", "NPSHr", "input power")))


@dataclass(frozen=True, slots=True, eq=False)
class Curve:
    """The points at one speed and diameter, on water at 20 °C: rows of `POINT_COLUMNS`, NaN where not given.

    Beside curves that have diameters, one without holds the shared NPSHr and the iso-efficiency contours.
    """

    speed_rpm: float
    diameter_m: float | None
    points: Floats
    file: str  # that it was read from
    rows: Ints  # of each point in that file
    min_flow_m3s: float | None = None
    source: str | None = None
    doubts: str = ""  # the codes of the warnings that its import drew
    revision: int | None = None
    motor_power_w: float | None = None  # the rating of the motor that its maker fits
    label: str | None = None  # of its impeller, as printed: an oblique cut such as "168/165", or an order code

    def same_data(self, other: "Curve") -> bool:
        return (
            same_detail(self.speed_rpm, other.speed_rpm)
            and same_detail(self.diameter_m, other.diameter_m)
            and same_detail(self.min_flow_m3s, other.min_flow_m3s)
            and same_detail(self.motor_power_w, other.motor_power_w)
            and self.source == other.source
            and self.label == other.label
            and self.points.shape == other.points.shape
            and np.allclose(self.points, other.points, rtol=ROUNDING, atol=0, equal_nan=True)
        )


@dataclass(frozen=True, slots=True, eq=False)
class Pump:
    """A model with its curves, ordered by speed and then diameter (none first). None means not stated."""

    manufacturer: str
    model: str
    curves: tuple[Curve, ...]
    family: str | None = None
    type: str | None = None
    stages: int | None = None
    suction: str | None = None
    min_diameter_m: float | None = None
    min_speed_rpm: float | None = None
    max_speed_rpm: float | None = None
    min_stages: int | None = None  # that it can be built with; `stages` are those of its curves
    max_stages: int | None = None

    @property
    def stage_range(self) -> tuple[int, int]:
        own = self.stages or 1
        if self.type == "displacement" or not (self.min_stages or self.max_stages):
            return own, own
        fewest = self.min_stages or 1
        return fewest, max(self.max_stages or own, fewest)

    @property
    def key(self) -> tuple[str, str]:
        return name_key(self.manufacturer), self.model

    @property
    def name(self) -> str:
        return f"{self.manufacturer} {self.model}"

    @property
    def generic(self) -> bool:
        return is_generic(self.manufacturer)

    def by_speed(self) -> dict[float, list[Curve]]:
        groups: dict[float, list[Curve]] = {}
        for curve in self.curves:
            groups.setdefault(curve.speed_rpm, []).append(curve)
        return groups


DETAILS = (
    "family",
    "type",
    "stages",
    "suction",
    "min_diameter_m",
    "min_speed_rpm",
    "max_speed_rpm",
    "min_stages",
    "max_stages",
)


def only_column(points: Floats, column: int) -> Floats:
    """Return the points with nothing but their flow and one quantity."""
    return np.where(np.isin(np.arange(len(POINT_COLUMNS)), (FLOW, column)), points, np.nan)


def name_key(name: str) -> str:
    """Return the form in which names are searched: case and spacing do not count."""
    return " ".join(name.casefold().split())


def is_generic(manufacturer: str) -> bool:
    return name_key(manufacturer) == name_key(GENERIC)


def same_detail(a: object, b: object) -> bool:
    return abs(a - b) <= ROUNDING * abs(a) if isinstance(a, float) and isinstance(b, float) else a == b


def same_curves(these: Sequence[Curve], those: Sequence[Curve]) -> bool:
    return len(these) == len(those) and all(map(Curve.same_data, these, those))


def curve_order(curve: Curve) -> tuple[float, float]:
    return curve.speed_rpm, curve.diameter_m or 0
