"""Pumps as arrays. A rating is one pump at one published speed, with a curve for each of its impellers.

A point of a head curve is addressed by its `ray`: which of the parabolas H = cQ² it lies on, from 0 at shut-off to 1
at zero head. With x = Q / ray_scale and y = sqrt(H), ray = x / (x + y) and radius = x + y. A change of speed keeps
the ray and scales the radius, and the curves between two diameters lie between their radii.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from selector.hydraulics.arrays import Batch, Column, Flags, Floats, Ints, columns_of, either, nan_is_unknown, runs
from selector.hydraulics.laws.npsh import npshr_factor
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.trim import EXPONENTS, FITTED_LAW
from selector.hydraulics.pumps.published import EFFICIENCY, HEAD, INPUT_POWER, NPSHR, POINT_COLUMNS, POWER
from selector.hydraulics.splines import UNKNOWN_KNOT, Splines

CURVES = len(POINT_COLUMNS) - 1  # of an impeller


class _Figures:
    """The figures of an impeller. Catalogs store them in this order, so a change needs a migration to rebuild them."""

    speed_rpm = Column[Floats]()
    diameter_m = Column[Floats]()
    min_flow_m3s = Column[Floats]()
    bep_flow_m3s = Column[Floats]()  # without efficiency data, two thirds of the highest flow
    bep_head_m = Column[Floats]()
    bep_efficiency = Column[Floats]()
    swept_flow_m3s = Column[Floats]()  # a displacement pump's flow without slip
    motor_power_w = Column[Floats]()  # as fitted by its maker
    first_ray = Column[Floats]()
    last_ray = Column[Floats]()
    efficiency_lent = Column[Floats]()  # 1 if it has none of its own, nor power or contours to give one
    # The same for every impeller of a rating:
    ray_scale = Column[Floats]()
    lowest_root_head = Column[Floats]()  # of any trim with its published stages; `bounds.envelopes` fills them in
    highest_root_head = Column[Floats]()
    ns_us = Column[Floats]()
    min_diameter_m = Column[Floats]()
    min_speed_rpm = Column[Floats]()
    max_speed_rpm = Column[Floats]()
    slowest_rpm = Column[Floats]()  # of the pump's published speeds
    fastest_rpm = Column[Floats]()
    nearest_from_rpm = Column[Floats]()  # between these, this rating is the pump's nearest
    nearest_to_rpm = Column[Floats]()
    flow_exponent = Column[Floats]()  # of its fitted trim law
    head_exponent = Column[Floats]()
    scatter = Column[Floats]("(4,2,2)<f2")  # see `hidden_curves`
    law_from = Column[Ints]("<i8")  # a row must be a multiple of 8 bytes, or reading it takes three times as long
    type = Column[Ints]("<i4")
    published_stages = Column[Ints]("<i4")
    min_stages = Column[Ints]("<i4")
    max_stages = Column[Ints]("<i4")
    power_basis = Column[Ints]("<i4")  # see `electrical`
    eyes = Column[Ints]("<i4")
    trims = Column[Ints]("<i4")
    knots = Column[Ints](f"({CURVES},)<i4")  # how many each of its curves has


IMPELLER = np.dtype(list(columns_of(_Figures).items()))


@dataclass(frozen=True, eq=False, repr=False)
class Impellers(_Figures):
    rows: NDArray[Any]  # of `IMPELLER`

    def column(self, name: str) -> NDArray[Any]:
        vars(self)[name] = view = self.rows[name]
        return view

    def __len__(self) -> int:
        return len(self.rows)


# Where the catalog gives no speed limits, as fractions of the published speeds.
SLOWEST, FASTEST, OVERSPEED = 0.4, 1.05, 1.25


@dataclass(frozen=True, eq=False, repr=False)
class Ratings(Batch, _Figures):
    """Ratings whose impellers, smallest first, are rows `first` to `last` of `impellers`. Figures are the largest's.

    `splines` holds five curves for each impeller: head, efficiency, power, NPSHr and input power against flow. A
    displacement pump's are against head, with flow in the place of head.
    """

    shared = ("impellers", "splines")

    impellers: Impellers
    splines: Splines
    first: Ints
    last: Ints
    pump_id: Ints
    stages: Ints  # as it is to be built

    @classmethod
    def unpack(cls, packed: Iterable[tuple[int, bytes, bytes]]) -> Self:
        """Take each rating's pump and what `pack` made of it. They may be many, so none is held twice."""
        pump_ids, sizes, impellers, knots = [], [], bytearray(), bytearray()
        for pump_id, own_impellers, own_knots in packed:
            pump_ids.append(pump_id)
            sizes.append(len(own_impellers))
            impellers += own_impellers
            knots += own_knots
        knots += UNKNOWN_KNOT.astype("<f8").tobytes()
        rows, table = np.frombuffer(impellers, IMPELLER), np.frombuffer(knots, "<f8").reshape(-1, 3)
        counts = np.array(sizes, np.intp) // IMPELLER.itemsize
        end = np.cumsum(counts)
        if rows["knots"].sum() != len(table) - 1 or (rows["knots"] < 0).any():
            raise ValueError("the impellers and the knots do not belong together")
        splines = Splines.over(table, rows["knots"].astype(np.intp).ravel())
        stages = rows["published_stages"][end - 1]
        return cls(Impellers(rows), splines, end - counts, end - 1, np.array(pump_ids, np.intp), stages)

    def pack(self, index: int) -> tuple[bytes, bytes]:
        rows = self.impellers.rows[self.first[index] : self.last[index] + 1]
        start = self.splines.first[CURVES * self.first[index]]
        return rows.tobytes(), self.splines.knots[start : start + rows["knots"].sum()].astype("<f8").tobytes()

    def compact(self) -> Self:
        """Copy a few ratings, so that keeping them does not keep the whole shortlist in memory."""
        own = self.gathered(np.arange(len(self)))
        return replace(own, splines=own.splines.compact())

    def gathered(self, index: Ints) -> Self:
        """As `take`, but with their impellers side by side, which from a whole catalog are slow to reach."""
        some = self.take(index)
        _, impeller, starts = some.each_impeller()
        splines = self.splines.take((CURVES * impeller[:, np.newaxis] + np.arange(CURVES)).ravel())
        last = starts + some.last - some.first
        return replace(
            some, impellers=Impellers(self.impellers.rows.take(impeller)), splines=splines, first=starts, last=last
        )

    def with_stages(self, count: int | None) -> Self:
        """Return each rating with as near this many stages as it can have; or else once for every number."""
        if count:
            return replace(self, stages=np.clip(count, self.min_stages, self.max_stages))
        if (self.min_stages == self.stages).all() and (self.max_stages == self.stages).all():
            return self
        owner, place = runs((self.max_stages - self.min_stages + 1).astype(np.intp))
        return replace(self.take(owner), stages=self.min_stages[owner] + place)

    def __len__(self) -> int:
        return len(self.first)

    def column(self, name: str) -> NDArray[Any]:
        column: NDArray[Any] = self.impellers.rows[name][self.last]
        return column

    def each_impeller(self) -> tuple[Ints, Ints, Ints]:
        """List all impellers: the rating of each, its row, and where each rating starts in the list."""
        counts = self.last - self.first + 1
        owner, place = runs(counts)
        return owner, self.first[owner] + place, np.cumsum(counts) - counts

    def sizes(self) -> Floats:
        """Return the diameter of each of those impellers over its rating's largest."""
        owner, impeller, _ = self.each_impeller()
        return np.nan_to_num(self.impellers.diameter_m[impeller] / self.diameter_m[owner], nan=1)

    def curve(self, quantity: int | Ints, impeller: Ints) -> Splines:
        splines, row = self.splines, CURVES * impeller + (quantity - HEAD)
        return Splines(splines.knots, splines.first[row], splines.last[row])

    def nearest_to(self, speed_rpm: float) -> Flags:
        """Say of each rating whether it is the one that its pump is scaled from at this speed."""
        return (self.nearest_from_rpm <= speed_rpm) & (speed_rpm < self.nearest_to_rpm)

    def trim_exponents(self, law: str) -> tuple[Floats, Floats]:
        """Return those of flow and of head."""
        if law == FITTED_LAW:
            return self.flow_exponent, self.head_exponent
        return np.full(len(self), EXPONENTS[law][0]), np.full(len(self), EXPONENTS[law][1])

    def speed_limits_rpm(self, fastest: float = FASTEST) -> tuple[Floats, Floats]:
        return (
            either(self.min_speed_rpm, SLOWEST * self.slowest_rpm),
            either(self.max_speed_rpm, fastest * self.fastest_rpm),
        )

    @nan_is_unknown
    def read(self, impeller: Ints, ray: Floats, *, power: bool) -> Floats:
        """Return rows of radius and, with `power`, of efficiency, and of published power and input over radius³."""
        scale = self.impellers.ray_scale[impeller]
        flow_m3s, head_m = self.curve(HEAD, impeller).meet(ray * scale, (1 - ray) ** 2, 2)
        radius = flow_m3s / scale + np.sqrt(head_m)
        if not power:
            return np.asarray(radius[np.newaxis])
        # They are read in one call, as on a few hundred pumps a call costs more than its arithmetic.
        electrical = self.impellers.knots[:, INPUT_POWER - HEAD].any()
        quantities = np.array([EFFICIENCY, POWER, INPUT_POWER][: 2 + electrical])[:, np.newaxis]
        efficiency, power_w, *input_w = self.curve(quantities, impeller)(flow_m3s)
        efficiency, cube = either(efficiency, hydraulic_power_w(flow_m3s, head_m) / power_w), radius * radius * radius
        return np.array([radius, efficiency, power_w / cube, (input_w[0] if electrical else np.nan) / cube])

    @nan_is_unknown
    def read_pair(self, small: Ints, large: Ints, ray: Floats, *, power: bool) -> tuple[Floats, Floats, Ints]:
        """`read` two neighbouring impellers on the same rays. Also return the rays that only one of them reaches.

        On those, the shorter curve follows the longer in the proportion that the two have where it ends.
        """
        first, last = self.impellers.first_ray, self.impellers.last_ray
        start, end = np.maximum(first[small], first[large]), np.minimum(last[small], last[large])
        shared = np.where(start <= end, ray.clip(start, end), np.nan)
        pairs = np.flatnonzero(small != large)
        past = pairs[ray[pairs] != shared[pairs]]
        lesser, greater = small[past], large[past]
        small_longer = np.where(ray[past] < shared[past], first[lesser] < first[greater], last[lesser] > last[greater])
        impellers = np.concatenate([large, small[pairs], np.where(small_longer, lesser, greater)])
        found = self.read(impellers, np.concatenate([shared, shared[pairs], ray[past]]), power=power)
        upper, lower, longer = found[:, : len(ray)], found[:, : len(ray)].copy(), found[:, len(ray) + len(pairs) :]
        lower[:, pairs] = found[:, len(ray) : len(ray) + len(pairs)]
        if len(past):
            edge = np.where(small_longer, lower[:, past], upper[:, past])
            longer[:, np.isnan(shared[past])] = np.nan  # curves that share no parabola cannot be interpolated
            lower[:, past] = either(lower[:, past] / edge * longer, longer)
            upper[:, past] = either(upper[:, past] / edge * longer, longer)
        return lower, upper, past

    def npshr_m(self, impeller: Ints, at: Floats, speed_ratio: Floats) -> Floats:
        """Read NPSHr at the published speed, and scale it."""
        return self.curve(NPSHR, impeller)(at) * npshr_factor(speed_ratio)


@nan_is_unknown
def ray_through(flow_m3s: Floats, head_m: Floats, ray_scale: Floats) -> Floats:
    return flow_m3s / (flow_m3s + ray_scale * np.sqrt(head_m))
