"""Every crossing of a system curve with one pump, or with unequal pumps in series or in parallel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from selector.hydraulics.arrays import Floats, nan_is_unknown
from selector.hydraulics.laws.specific_speed import AXIAL, DISPLACEMENT, MIXED, RADIAL
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, SHUT_OFF_FRACTION, Performance
from selector.hydraulics.systems.system_curve import SystemCurve

SAMPLES = 2001  # straight pieces this short are within a millionth of the curve
_EQUAL = 1e-7  # heads that differ by less than this fraction
_OVERLAP = 0.005  # curves that are equal over this fraction of the flow range do not cross: they coincide
_MOST_STATES = 20_000
# No shut-off head is more than this many times a curve's first published head.
_HIGHEST_RISE = {DISPLACEMENT: np.inf, RADIAL: 1.4, MIXED: 2.7, AXIAL: 2.7}


class TooManyStatesError(Exception):
    """Wavy curves in parallel can share a flow in more ways than can be tried."""


@dataclass(frozen=True, eq=False)
class SampledCurve:
    """One pump's curve as short straight pieces, by rising flow. Its head is what is left after its own lines."""

    ray: Floats
    flow_m3s: Floats
    head_m: Floats
    shut_off_known: bool
    closed_above_m: float  # against more head than this, it cannot open its check valve

    @classmethod
    def of(cls, curve: Performance, system: SystemCurve) -> Self:
        points, kind = curve.sample(SAMPLES), curve.ratings.type[0]
        flow_m3s, head_m = points.flow_m3s, points.head_m - system.own_m(points.flow_m3s)
        known = bool(kind != DISPLACEMENT and flow_m3s[0] <= SHUT_OFF_FRACTION * flow_m3s[-1])
        rays = np.linspace(curve.first_ray[0], curve.last_ray[0], SAMPLES)
        return cls(rays, flow_m3s, head_m, known, head_m[0] if known else points.head_m[0] * _HIGHEST_RISE[kind])

    @nan_is_unknown
    def slope(self, ray: float) -> float:
        at = int(self.ray.searchsorted(ray).clip(1, SAMPLES - 1))
        return float(
            ((self.head_m[at] - self.head_m[at - 1]) / (self.flow_m3s[at] - self.flow_m3s[at - 1])).clip(-1e12, 1e12)
        )


class GroupCurve(NamedTuple):
    """A stretch of a group's curve, with each pump's ray along it: NaN for a pump whose check valve is shut."""

    flow_m3s: Floats
    head_m: Floats
    rays: Floats


class Crossing(NamedTuple):
    flow_m3s: float
    head_m: float
    rays: Floats
    stable: bool
    determinate: bool


def series_paths(lines: Sequence[SampledCurve]) -> list[GroupCurve]:
    """Pumps in series add their heads, over the flows that are published for all of them."""
    if len(lines) == 1:
        return [GroupCurve(lines[0].flow_m3s, lines[0].head_m, lines[0].ray[np.newaxis])]
    flow_m3s = _shared([line.flow_m3s for line in lines])
    head_m = np.sum([np.interp(flow_m3s, line.flow_m3s, line.head_m) for line in lines], axis=0)
    rays = np.array([np.interp(flow_m3s, line.flow_m3s, line.ray) for line in lines])
    return [GroupCurve(flow_m3s, head_m, rays)] if len(flow_m3s) > 1 else []


def parallel_paths(lines: Sequence[SampledCurve]) -> Iterator[GroupCurve]:
    """Pumps in parallel add their flows. A drooping curve has several at one head, so each mix of branches is a path.

    Equal pumps must be the same `SampledCurve`, so that mixes which only swap them count once.
    """
    branches = [_branches(line) for line in lines]
    states: list[tuple[tuple[int, ...], float, float]] = [((), -np.inf, np.inf)]
    for place, line in enumerate(lines):
        twin = max((other for other in range(place) if lines[other] is line), default=None)
        states = [
            ((*chosen, index), max(low, branch.head_m[0]), min(high, branch.head_m[-1]))
            for chosen, low, high in states
            for index, branch in enumerate(branches[place])
            if max(low, branch.head_m[0]) < min(high, branch.head_m[-1]) and (twin is None or index >= chosen[twin])
        ]
        if len(states) > _MOST_STATES:
            raise TooManyStatesError
    for chosen, _, _ in states:
        mix = [own[index] for own, index in zip(branches, chosen)]
        if any(branch.flow_m3s.any() for branch in mix):
            head_m = _shared([branch.head_m for branch in mix])[::-1]
            flow_m3s = np.sum([np.interp(head_m, branch.head_m, branch.flow_m3s) for branch in mix], axis=0)
            yield GroupCurve(
                flow_m3s, head_m, np.array([np.interp(head_m, branch.head_m, branch.rays) for branch in mix])
            )


def _shared(grids: Sequence[Floats]) -> Floats:
    values = np.unique(np.concatenate(grids))
    return np.asarray(values[(values >= max(grid[0] for grid in grids)) & (values <= min(grid[-1] for grid in grids))])


def _branches(line: SampledCurve) -> list[GroupCurve]:
    """Cut a curve where it turns, and order each piece by rising head. A flat stretch is tilted to fall."""
    top_m = line.head_m.max()
    head_m = line.head_m - np.linspace(0, 0.1 * _EQUAL * top_m, SAMPLES)
    rising = np.diff(head_m) > 0
    turns = [0, *(np.flatnonzero(rising[1:] != rising[:-1]) + 1).tolist(), SAMPLES - 1]
    pieces = [np.arange(start, end + 1)[:: 1 if rising[start] else -1] for start, end in pairwise(turns)]
    branches = [GroupCurve(line.flow_m3s[piece], head_m[piece], line.ray[piece]) for piece in reversed(pieces)]
    if np.isfinite(line.closed_above_m):
        branches.append(GroupCurve(np.zeros(2), np.array([line.closed_above_m, 1e12]), np.full(2, np.nan)))
    return branches


def surplus(path: GroupCurve, system: SystemCurve) -> Floats:
    """Return the fraction by which the pumps' head is above the system's."""
    fraction: Floats = (path.head_m - system.head_m(path.flow_m3s)) / np.maximum(path.head_m, 1e-9)
    return fraction


def crossings(
    paths: Sequence[GroupCurve], lines: Sequence[SampledCurve], system: SystemCurve, *, parallel: bool
) -> list[Crossing]:
    """Return the crossings by rising flow."""
    places = [(path, place, sure) for path in paths for place, sure in _zeros(path, surplus(path, system))]
    if not places:  # a system that passes an end as closely as a chart can be read meets the curve there
        ends = [
            (path, end) for path in paths for end in (0, len(path.head_m) - 1) if _is_published_end(path, end, lines)
        ]
        places = [(path, end, True) for path, end in ends if abs(surplus(path, system)[end]) <= HEAD_TOLERANCE]
    found: list[Crossing] = []
    for path, place, determinate in places:
        steps = np.arange(len(path.head_m))
        flow_m3s, head_m, *rays = (
            float(np.interp(place, steps, row)) for row in (path.flow_m3s, path.head_m, *path.rays)
        )
        if flow_m3s <= 0 or any(np.allclose(rays, other.rays, atol=1e-4, equal_nan=True) for other in found):
            continue
        slopes = np.array([line.slope(ray) for line, ray in zip(lines, rays) if np.isfinite(ray)])
        rise = (system.head_at(flow_m3s * 1.0001) - system.head_at(flow_m3s)) / (flow_m3s * 0.0001)
        # In parallel no shift of flow, to the system or from one pump to another, may feed itself.
        stable = np.linalg.eigvalsh(rise - np.diag(slopes)).min() > 0 if parallel else rise > slopes.sum()
        determinate &= not parallel or (np.abs(slopes) * flow_m3s < _EQUAL * head_m).sum() < 2
        found.append(Crossing(flow_m3s, head_m, np.array(rays), bool(stable and determinate), bool(determinate)))
    return sorted(found, key=lambda crossing: crossing.flow_m3s)


def _is_published_end(path: GroupCurve, end: int, lines: Sequence[SampledCurve]) -> bool:
    ends = [line.ray[[-1] if line.shut_off_known else [0, -1]] for line in lines]
    return any(np.isclose(ray, own, rtol=0, atol=1e-9).any() for ray, own in zip(path.rays[:, end], ends))


def _zeros(path: GroupCurve, gap: Floats) -> list[tuple[float, bool]]:
    """Return where `gap` is zero, counted in steps along the path, and whether each is a single point."""
    sign = np.where(np.abs(gap) < _EQUAL, 0, np.sign(gap))
    zeros = [(at + gap[at] / (gap[at] - gap[at + 1]), True) for at in np.flatnonzero(sign[:-1] * sign[1:] < 0).tolist()]
    edges = np.flatnonzero(np.diff(np.concatenate([[0], sign == 0, [0]]))).reshape(-1, 2)
    for start, after in edges.tolist():
        if abs(path.flow_m3s[after - 1] - path.flow_m3s[start]) > _OVERLAP * path.flow_m3s.max():
            zeros += [(start, False), (after - 1, False)]
        else:
            zeros.append((start + np.abs(gap[start:after]).argmin(), True))
    return zeros
