"""The one result type. Its fields are the keys of the JSON; those without a repr are for charts and stay out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.laws.specific_speed import TypeRange
from selector.hydraulics.pumps.impeller_labels import PublishedImpeller
from selector.hydraulics.pumps.performance import Performance, Points
from selector.selection.request import Request
from selector.text.numbers import percent

PASSED, WARNING, NOT_CHECKED, FAILED = "passed", "warning", "not_checked", "failed"
Changes = dict[str, str | None]  # options as they would be typed; None drops one
SIZED, FITTED, INSTALLED = "sized", "fitted", "installed"  # a motor: from the standard sizes, the maker's, the user's


@dataclass(frozen=True)
class Remark:
    code: str
    message: str
    advice: Sequence[Changes] = field(default=(), repr=False, compare=False)  # what the message says to try


@dataclass(frozen=True)
class Remedy:
    options: Changes
    message: str


@dataclass(frozen=True)
class Check:
    code: str
    status: str
    message: str


@dataclass(frozen=True)
class Point:
    """Where one pump runs."""

    flow_m3s: float | None
    head_m: float | None
    efficiency: float | None
    shaft_power_w: float | None
    npshr_m: float | None
    npsha_m: float | None


@dataclass(frozen=True)
class Uncertainty:
    """How far one pump's curve may lie from its maker's at the operating point: half-widths that hold 9 times in 10."""

    diameter_m: float | None
    head_m: float | None  # at the same flow
    efficiency: float | None  # of `efficiency_estimate`, where that stands in


@dataclass(frozen=True)
class Condition:
    """Where the pumps run in one condition. Flow, head and power are the whole group's."""

    name: str
    required_flow_m3s: float | None  # None if it runs where the curves cross
    required_head_m: float | None
    static_head_m: float
    running: int  # of the pumps in parallel
    speed_rpm: float
    flow_m3s: float | None
    head_m: float | None  # with what a valve takes to hold the flow
    efficiency: float | None
    shaft_power_w: float | None
    input_power_w: float | None
    npsha_m: float | None
    npshr_m: float | None
    bep_flow_ratio: float | None
    derivation: str
    request: Request = field(repr=False, compare=False)
    pump: "RunningPump" = field(repr=False, compare=False)


class PumpCurve(dict[str, Floats]):
    """Arrays by rising flow, as attributes or as keys, so that pandas takes it as it is. NaN is unknown."""

    flow_m3s: Floats
    head_m: Floats
    efficiency: Floats
    shaft_power_w: Floats
    input_power_w: Floats
    npshr_m: Floats

    def __init__(self, **columns: Floats) -> None:
        super().__init__(columns)
        vars(self).update(columns)


@dataclass(frozen=True)
class Share:
    """What one of unequal pumps does at a reduced flow."""

    model: str
    speed_rpm: float | None
    flow_m3s: float | None
    head_m: float | None
    efficiency: float | None
    shaft_power_w: float | None
    input_power_w: float | None


@dataclass(frozen=True)
class Load:
    """The pumps held to one flow by one method. The figures are None where that cannot be done."""

    control: str
    flow_m3s: float
    running: int | None
    speed_rpm: float | None
    pump_flow_m3s: float | None
    pump_head_m: float | None
    efficiency: float | None
    shaft_power_w: float | None
    motor_efficiency: float | None
    drive_efficiency: float | None
    input_power_w: float | None
    npsh_short: bool
    note: str
    pumps: list[Share] = field(default_factory=list)  # of unequal pumps, those that run


@dataclass(frozen=True)
class Energy:
    control: str
    yearly_energy_kwh: float | None
    yearly_cost: float | None
    present_value: float | None
    loads: list[Load]
    kwh_by_control: dict[str, float | None]


@dataclass(kw_only=True, repr=False)
class RunningPump:
    """One pump as supplied, at its operating point. Its checks, and a candidate's rank, are filled in afterwards."""

    manufacturer: str
    family: str | None
    model: str
    generic: bool
    type: str
    type_assumed: bool
    stages: int
    suction: str
    speed_rpm: float
    variable_speed: bool
    frequency_hz: int | None  # None unless it runs directly on line
    poles: int | None
    diameter_m: float | None
    impeller_label: str | None  # what to order, if this is a published impeller that has a label
    basis: str
    flow_m3s: float | None
    head_m: float | None
    efficiency: float | None
    wire_to_water: bool  # the efficiency takes in its motor's losses
    hydraulic_power_w: float | None
    shaft_power_w: float | None
    input_power_w: float | None  # of its motor, where the maker publishes that
    npshr_m: float | None
    npsha_m: float | None
    npsha_terms: dict[str, float] | None
    bep_flow_ratio: float | None
    motor_power_w: float | None
    motor_basis: str | None
    fitted_motor_power_w: float | None  # the maker's, for this build and speed
    motor_output_w: float | None  # a drive that slows it, or thin air, leaves less than its rating
    motor_speed_rpm: float | None  # its base speed; None with a gear
    motor_frequency_hz: int | None
    motor_poles: int | None
    highest_power_w: float | None
    curve_power_w: float | None
    bep_flow_m3s: float | None
    bep_efficiency: float | None
    shut_off_head_m: float | None
    min_flow_m3s: float | None
    flow_range_m3s: tuple[float, float]
    head_range_m: tuple[float, float]
    min_diameter_m: float | None
    max_diameter_m: float | None
    min_speed_rpm: float
    max_speed_rpm: float
    published_speed_rpm: float
    pump_ns_us: float | None
    suction_ns_us: float | None
    viscosity_correction: dict[str, float] | None
    derivation: str  # how the curve follows from the published ones
    uncertainty: Uncertainty
    uncertainty_basis: str
    efficiency_estimate: float | None  # these three only where no efficiency is published; they decide nothing
    shaft_power_estimate_w: float | None
    motor_estimate_w: float | None
    source: str
    revision: int | None
    imported: str | None
    warnings: list[Remark] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    trimmed_beside: tuple[PublishedImpeller, ...] = field(repr=False)  # on either side, or the one above; else empty
    droop: float = field(repr=False)
    doubts: tuple[str, ...] = field(repr=False)
    shape: Points = field(repr=False, compare=False)  # samples along its curve
    head_band_m: Floats = field(repr=False, compare=False)  # the uncertainty at each of those
    batch: tuple[Performance, int] = field(repr=False, compare=False)

    @property
    def performance(self) -> Performance:
        curves, index = self.batch
        return curves.take(np.array([index]))

    @property
    def failures(self) -> list[Remark]:
        return [Remark(each.code, each.message) for each in self.checks if each.status == FAILED]

    @property
    def name(self) -> str:
        return f"{self.manufacturer} {self.model}"

    @property
    def trimmed_obliquely(self) -> bool:
        """Its diameter is no published one, and is worked from the mean of an oblique cut."""
        return any(impeller.is_oblique for impeller in self.trimmed_beside)

    @property
    def drawn_power_w(self) -> float | None:
        """At the shaft if that is known, and else at the wire."""
        return self.input_power_w if self.shaft_power_w is None else self.shaft_power_w

    def curve(self, points: int = 101) -> PumpCurve:
        """Return one pump's curves as supplied: at its speed and impeller, on the liquid, over its published range."""
        samples = vars(self.performance.sample(points))
        return PumpCurve(**{name: samples[name] for name in PumpCurve.__annotations__})

    def __repr__(self) -> str:
        impeller = f", {1000 * self.diameter_m:.4g} mm" if self.diameter_m else ""
        return f"<{self.name}, {self.speed_rpm:.0f} rpm{impeller}, efficiency {percent(self.efficiency, 1)}>"


@dataclass(kw_only=True, repr=False)
class Candidate(RunningPump):
    """Flow, head, and hydraulic, shaft and input power are the whole group's; every other figure is one pump's."""

    rank: int | None  # None outside a ranking, as in `why`
    ns_us: float  # of the duty, for one pump and stage
    parallel: int
    series: int
    standby: int
    quantity: int  # to order
    conditions: list[Condition]  # the rated one first; empty unless there are several
    each_pump: Point
    one_pump_alone: Point | None
    least_power: bool
    level_with: list[int]  # the ranks that its error band cannot tell from its own
    reduced_flow: list[Load]
    energy: Energy | None

    def __repr__(self) -> str:
        count = self.parallel * self.series
        return super().__repr__().replace("<", f"<{count} × " if count > 1 else "<", 1)


@dataclass(frozen=True)
class NearMiss:
    manufacturer: str
    family: str | None
    model: str
    generic: bool
    type: str
    stages: int
    speed_rpm: float
    diameter_m: float | None
    parallel: int
    series: int
    flow_m3s: float | None
    head_m: float | None
    efficiency: float | None
    ns_us: float
    reasons: list[Remark]


@dataclass(frozen=True)
class SpecificSpeed:
    speed_rpm: float
    stages: int
    parallel: int
    series: int
    ns_us: float
    nq: float
    type: str | None


@dataclass(frozen=True)
class Loss:
    side: str
    name: str
    head_m: float
    bore_m: float | None = None
    velocity_ms: float | None = None
    reynolds: float | None = None
    friction_factor: float | None = None
    k: float | None = None


@dataclass(frozen=True)
class Duty:
    flow_m3s: float | None
    head_m: float | None
    pressure_pa: float | None
    static_head_m: float
    liquid: dict[str, Any]
    npsha_m: float | None
    npsha_terms: dict[str, float] | None
    head_terms: list[Loss]  # from a system file; they add up to the head
    usage: dict[str, Any] | None


@dataclass(frozen=True)
class Result:
    """What `select` answers."""

    duty: Duty
    specific_speeds: list[SpecificSpeed]
    candidates: list[Candidate]
    more_candidates: bool  # than the limit shows
    near_misses: list[NearMiss]
    notes: list[Remark]
    request: Request = field(repr=False, compare=False)
    type_ranges: list[TypeRange] = field(repr=False, compare=False)
    other_types: list[Candidate] = field(repr=False, compare=False)  # if none fits, those that would but for their type
