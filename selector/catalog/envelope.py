"""Which ratings could hold a duty. The same tests run in SQL, on an index, and on arrays in memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from selector.hydraulics.arrays import Column, Floats, Ints, columns_of


@dataclass(frozen=True, eq=False, repr=False)
class Bounds:
    """Those of many ratings, at their published speeds: `rows` of a table, or all of it.

    Catalogs store them in this order, so a change needs a migration to rebuild them.
    """

    table: Floats  # a row for each of the figures below
    pump_ids: Ints
    rows: Ints | None = None

    displacement = Column[Floats]()  # 1 or 0
    speed_rpm = Column[Floats]()
    lowest_rpm = Column[Floats]()
    highest_rpm = Column[Floats]()
    overspeed_rpm = Column[Floats]()
    nearest_from_rpm = Column[Floats]()
    nearest_to_rpm = Column[Floats]()
    # See `hydraulics.pumps.bounds`:
    high_flow_m3s = Column[Floats]()
    high_root_head = Column[Floats]()
    low_flow_m3s = Column[Floats]()
    low_root_head = Column[Floats]()
    least_b = Column[Floats]()
    highest_b = Column[Floats]()
    low_bep_flow_m3s = Column[Floats]()
    high_power_w = Column[Floats]()
    # See `hydraulics.pumps.outlines`:
    head_fall = Column[Floats]()
    low_shut_off_m = Column[Floats]()
    high_shut_off_m = Column[Floats]()
    top_efficiency = Column[Floats]()
    trim_drop = Column[Floats]()
    best_flow_m3s = Column[Floats]()
    efficiency_fall = Column[Floats]()
    idle_w = Column[Floats]()
    power_slope = Column[Floats]()
    last_flow_m3s = Column[Floats]()
    smallest_size = Column[Floats]()
    least_cut = Column[Floats]()
    trimmed_from_m = Column[Floats]()  # its largest diameter; 0 unless it can be trimmed to any other
    least_gain = Column[Floats]()  # in head, by its number of stages
    most_gain = Column[Floats]()

    def column(self, name: str) -> Floats:
        """A search reads only some, so each is picked out when it is first wanted."""
        whole: Floats = self.table[BOUNDS[name]]
        vars(self)[name] = own = whole if self.rows is None else whole.take(self.rows)
        return own

    @property
    def pump_id(self) -> Ints:
        return self.pump_ids if self.rows is None else self.pump_ids.take(self.rows)

    def take(self, index: Ints) -> "Bounds":
        return Bounds(self.table, self.pump_ids, index if self.rows is None else self.rows.take(index))


BOUNDS = {name: place for place, name in enumerate(columns_of(Bounds))}


class Window(NamedTuple):
    """A pump is wanted if it can reach both `least` figures and come down to both `most` figures, on water.

    Speed scales flow and the root of head alike, so one ratio carries a whole envelope.
    """

    least_flow_m3s: Any
    least_root_head: Any
    most_flow_m3s: Any
    most_root_head: Any

    def within(self, r: Any, slowest_rpm: Any, fastest_rpm: Any) -> Any:
        return (
            (r.high_flow_m3s * fastest_rpm >= self.least_flow_m3s * r.speed_rpm)
            & (r.high_root_head * fastest_rpm >= self.least_root_head * r.speed_rpm)
            & (r.low_flow_m3s * slowest_rpm <= self.most_flow_m3s * r.speed_rpm)
            & (r.low_root_head * slowest_rpm <= self.most_root_head * r.speed_rpm)
        )

    def as_published(self, r: Any) -> Any:
        reaches = (r.high_root_head >= self.least_root_head) & (r.high_flow_m3s >= self.least_flow_m3s)
        return (r.low_root_head <= self.most_root_head) & reaches & (r.low_flow_m3s <= self.most_flow_m3s)


@dataclass(frozen=True, eq=False, repr=False)
class Envelope:
    """Its tests take `r`, the columns of the table of ratings or their `Bounds`."""

    impeller: Window
    pressures: Window  # for a displacement pump
    slip_factor: float
    mode: str  # published, supply (published or fixed speeds), fixed (one speed), variable or drive (with overspeed)
    fixed_rpm: Sequence[float]
    slack: float  # by which a fixed speed may pass a pump's limits

    def rotodynamic(self, r: Any) -> Any:
        window = self.impeller
        if self.mode in ("variable", "drive"):
            one_speed_does_both = (
                r.low_root_head * window.least_flow_m3s <= r.high_flow_m3s * window.most_root_head
            ) & (r.low_flow_m3s * window.least_root_head <= r.high_root_head * window.most_flow_m3s)
            return window.within(r, r.lowest_rpm, self.fastest_rpm(r)) & one_speed_does_both
        ways = [window.within(r, rpm, rpm) & self.may_run_at(r, rpm) for rpm in self.fixed_rpm]
        return reduce(or_, ways + ([] if self.mode == "fixed" else [window.as_published(r)]))

    def fastest_rpm(self, r: Any) -> Any:
        return r.overspeed_rpm if self.mode == "drive" else r.highest_rpm

    def may_run_at(self, r: Any, rpm: float) -> Any:
        nearest = (r.nearest_from_rpm <= rpm) & (r.nearest_to_rpm > rpm)
        return nearest & (r.lowest_rpm <= rpm * self.slack) & (r.overspeed_rpm >= rpm / self.slack)

    def displacement(self, r: Any) -> Any:
        """Speed scales the swept flow, which is `high_flow_m3s`, and leaves the pressure limits alone."""
        window = self.pressures
        slowest, fastest = (self.fixed_rpm[0],) * 2 if self.mode == "fixed" else (r.lowest_rpm, self.fastest_rpm(r))
        most_slip = (r.high_flow_m3s - r.low_flow_m3s) * self.slip_factor
        return (
            (r.high_flow_m3s * fastest >= window.least_flow_m3s * r.speed_rpm)
            & (r.high_flow_m3s * slowest <= (window.most_flow_m3s + most_slip) * r.speed_rpm)
            & (r.high_root_head >= window.least_root_head)
            & (r.low_root_head <= window.most_root_head)
        )
