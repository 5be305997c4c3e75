"""Pumps as arrays. A rating is one pump at one published speed, with a curve for each of its impellers.

A point of a head curve is addressed by its `ray`: which of the parabolas H = cQ² it lies on, from 0 at shut-off to 1
at zero head. With x = Q / ray_scale and y = sqrt(H), ray = x / (x + y) and radius = x + y. A change of speed keeps
the ray and scales the radius, and the curves between two diameters lie between their radii.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from selector.hydraulics.basics import Batch, Flags, Floats, Ints, either, hydraulic_power_w, nan_is_unknown, runs
from selector.hydraulics.pump import EFFICIENCY, HEAD, NPSHR, POWER
from selector.hydraulics.splines import UNKNOWN_KNOT, Splines

# One row for each impeller. Catalogs store these bytes, so a change here needs a migration, which rebuilds them.
IMPELLER = np.dtype(
    [
        (name, "<f8")
        for name in (
            "speed_rpm",
            "diameter_m",
            "min_flow_m3s",
            "bep_flow_m3s",  # without efficiency data, two thirds of the highest flow
            "bep_head_m",
            "bep_efficiency",
            "swept_flow_m3s",  # a displacement pump's flow without slip
            "first_ray",
            "last_ray",
            # The same for every impeller of a rating:
            "ray_scale",
            "ns_us",
            "min_diameter_m",
            "min_speed_rpm",
            "max_speed_rpm",
            "slowest_rpm",  # of the pump's published speeds
            "fastest_rpm",
            "nearest_from_rpm",  # between these, this rating is the pump's nearest
            "nearest_to_rpm",
        )
    ]
    + [("type", "<i4"), ("stages", "<i4"), ("eyes", "<i4"), ("trims", "<i4"), ("knots", "<i4", (4,))]
)

# Where the catalog gives no speed limits, as shares of the published speeds.
SLOWEST, FASTEST, OVERSPEED = 0.4, 1.05, 1.25


@dataclass(frozen=True)
class Ratings(Batch):
    """Ratings whose impellers, smallest first, are rows `first` to `last` of `impellers`.

    `splines` holds four curves for each impeller: head, efficiency, power and NPSHr against flow. A displacement
    pump's are against head, with flow in the place of head.
    """

    shared = ("impellers", "splines")

    impellers: NDArray[Any]
    splines: Splines
    first: Ints
    last: Ints
    pump_id: Ints

    @classmethod
    def unpack(cls, pump_ids: Sequence[int], impellers: Sequence[bytes], knots: Sequence[bytes]) -> Self:
        rows = np.frombuffer(b"".join(impellers), IMPELLER)
        table = np.frombuffer(b"".join([*knots, UNKNOWN_KNOT.astype("<f8").tobytes()]), "<f8").reshape(-1, 3)
        counts = np.fromiter(map(len, impellers), np.intp, len(impellers)) // IMPELLER.itemsize
        end = np.cumsum(counts)
        if rows["knots"].sum() != len(table) - 1 or (rows["knots"] < 0).any():
            raise ValueError("the impellers and the knots do not belong together")
        splines = Splines.over(table, rows["knots"].astype(np.intp).ravel())
        return cls(rows, splines, end - counts, end - 1, np.array(pump_ids, np.intp))

    def pack(self, index: int) -> tuple[bytes, bytes]:
        rows = self.impellers[self.first[index] : self.last[index] + 1]
        start = self.splines.first[4 * self.first[index]]
        return rows.tobytes(), self.splines.knots[start : start + rows["knots"].sum()].astype("<f8").tobytes()

    def compact(self) -> Self:
        """Copy a few ratings, so that keeping them does not keep the whole shortlist in memory."""
        impellers, knots = zip(*map(self.pack, range(len(self))))
        return self.unpack(self.pump_id.tolist(), impellers, knots)

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, name: str) -> NDArray[Any]:
        """Return one field of `IMPELLER` for each rating's largest impeller."""
        column: NDArray[Any] = self.impellers[name][self.last]
        return column

    def each_impeller(self) -> tuple[Ints, Ints, Ints]:
        """List all impellers: the rating of each, its row, and where each rating starts in the list."""
        counts = self.last - self.first + 1
        owner, place = runs(counts)
        return owner, self.first[owner] + place, np.cumsum(counts) - counts

    def curve(self, quantity: int, impeller: Ints) -> Splines:
        return self.splines.take(4 * impeller + quantity - HEAD)

    def nearest_to(self, speed_rpm: float) -> Flags:
        """Say of each rating whether it is the one that its pump is scaled from at this speed."""
        return (self["nearest_from_rpm"] <= speed_rpm) & (speed_rpm < self["nearest_to_rpm"])

    def speed_limits_rpm(self, fastest: float = FASTEST) -> tuple[Floats, Floats]:
        return (
            either(self["min_speed_rpm"], SLOWEST * self["slowest_rpm"]),
            either(self["max_speed_rpm"], fastest * self["fastest_rpm"]),
        )

    @nan_is_unknown
    def read(self, impeller: Ints, ray: Floats, *, power: bool) -> Floats:
        """Return rows of radius and, with `power`, efficiency and published power over radius³, on each ray."""
        scale = self.impellers["ray_scale"][impeller]
        flow_m3s, head_m = self.curve(HEAD, impeller).meet(ray * scale, (1 - ray) ** 2, 2)
        radius = flow_m3s / scale + np.sqrt(head_m)
        if not power:
            return np.asarray(radius[np.newaxis])
        power_w = self.curve(POWER, impeller)(flow_m3s)
        efficiency = either(self.curve(EFFICIENCY, impeller)(flow_m3s), hydraulic_power_w(flow_m3s, head_m) / power_w)
        return np.array([radius, efficiency, power_w / radius**3])

    @nan_is_unknown
    def read_pair(self, small: Ints, large: Ints, ray: Floats, *, power: bool) -> tuple[Floats, Floats, Ints]:
        """`read` two neighbouring impellers on the same rays. Also return the rays that only one of them reaches.

        On those, the shorter curve follows the longer in the proportion that the two have where it ends.
        """
        first, last = self.impellers["first_ray"], self.impellers["last_ray"]
        start, end = np.maximum(first[small], first[large]), np.minimum(last[small], last[large])
        shared = np.where(start <= end, ray.clip(start, end), np.nan)
        pairs = np.flatnonzero(small != large)
        both = self.read(np.concatenate([large, small[pairs]]), np.concatenate([shared, shared[pairs]]), power=power)
        upper, lower = both[:, : len(ray)], both[:, : len(ray)].copy()
        lower[:, pairs] = both[:, len(ray) :]
        past = np.flatnonzero((ray != shared) & (small != large))
        if len(past):
            small, large = small[past], large[past]
            small_longer = np.where(ray[past] < shared[past], first[small] < first[large], last[small] > last[large])
            longer = self.read(np.where(small_longer, small, large), ray[past], power=power)
            edge = np.where(small_longer, lower[:, past], upper[:, past])
            longer[:, np.isnan(shared[past])] = np.nan  # curves that share no parabola cannot be interpolated
            lower[:, past] = either(lower[:, past] / edge * longer, longer)
            upper[:, past] = either(upper[:, past] / edge * longer, longer)
        return lower, upper, past

    def npshr_m(self, impeller: Ints, at: Floats, speed_ratio: Floats) -> Floats:
        """Read NPSHr at the published speed and scale it, by r² going up and the more cautious r^1.5 going down."""
        return self.curve(NPSHR, impeller)(at) * speed_ratio ** np.where(speed_ratio > 1, 2, 1.5)


@nan_is_unknown
def ray_through(flow_m3s: Floats, head_m: Floats, ray_scale: Floats) -> Floats:
    return flow_m3s / (flow_m3s + ray_scale * np.sqrt(head_m))
