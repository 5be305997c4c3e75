"""The system curve, and where pumps settle on it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, Ints, nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance, Points
from selector.hydraulics.roots import find_roots

_NUDGE = 1e-5  # of a ray
_HUMP_SAMPLES = 64


@dataclass(frozen=True)
class SystemCurve:
    """H = static head + R Q² + pipe losses. With `parallel` and `series`, the share that each of equal pumps sees."""

    static_head_m: float
    resistance_s2m5: float
    pipe_loss_m: Callable[[Floats], Floats] | None = None
    own_loss_m: Callable[[Floats], Floats] | None = None  # in the lines that each pump has to itself
    parallel: int = 1
    series: int = 1

    def shared_by(self, parallel: int, series: int) -> "SystemCurve":
        return replace(self, parallel=parallel, series=series)

    def head_m(self, flow_m3s: Floats) -> Floats:
        total_m3s = flow_m3s * self.parallel
        loss_m = self.pipe_loss_m(total_m3s) if self.pipe_loss_m else 0
        shared_m = (self.static_head_m + self.resistance_s2m5 * total_m3s**2 + loss_m) / self.series
        return shared_m + self.own_loss_m(flow_m3s) if self.own_loss_m else shared_m

    def group_head_m(self, total_m3s: Floats) -> Floats:
        return self.head_m(total_m3s / self.parallel) * self.series

    @property
    def common(self) -> "SystemCurve":
        """The part that lies beyond the pumps' own lines, against the whole flow."""
        return replace(self, own_loss_m=None, parallel=1, series=1)

    def own_m(self, flow_m3s: Floats) -> Floats:
        return self.own_loss_m(flow_m3s) if self.own_loss_m else np.zeros_like(flow_m3s)

    def head_at(self, flow_m3s: float) -> float:
        return float(self.head_m(np.array([flow_m3s]))[0])


@nan_is_unknown
def operating_ray(
    curves: Performance,
    system: SystemCurve,
    start: Floats,
    thorough: Flags,
    there: Points | None = None,
    guess: Floats | None = None,
    raised_m: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Follow each curve from the ray `start` to the stable point where it meets the system.

    Return that ray and 0. A curve that ends first gives its end, and the fraction by which its head there is above (+)
    or below (-) the system's. Only where `thorough` is the hump of a drooping curve searched for.
    `there` saves reading the curves at the start, if the caller has done so, and a `guess` at the ray saves steps.
    `raised_m` is more static head, which each pump has for itself.
    """
    more_m = np.zeros(len(curves)) if raised_m is None else raised_m

    def fraction_above(flow_m3s: Floats, head_m: Floats, index: Ints | slice = slice(None)) -> Floats:
        needed_m = system.head_m(flow_m3s) + more_m[index]
        return (head_m - needed_m) / (head_m + np.abs(needed_m))

    def surplus(ray: Floats, index: Ints) -> Floats:
        return fraction_above(*curves.take(index).flow_and_head(ray), index)

    ray = start.clip(curves.first_ray, curves.last_ray)
    gap = fraction_above(there.flow_m3s, there.head_m) if there else fraction_above(*curves.flow_and_head(ray))
    gap[np.abs(gap) < ROUNDING] = 0
    if len(index := np.flatnonzero((gap == 0) & (system.static_head_m + more_m > 0))):
        # On the rising side of a drooping curve the duty itself can be the unstable crossing.
        ahead = np.minimum(ray[index] + _NUDGE, curves.last_ray[index])
        gap_ahead = surplus(ahead, index)
        runs_on = gap_ahead > ROUNDING
        ray[index[runs_on]], gap[index[runs_on]] = ahead[runs_on], gap_ahead[runs_on]

    beyond = np.where(np.isnan(gap), -1.0, 0.0)
    index = np.flatnonzero(np.abs(gap) > 0)
    if not len(index):
        return ray, beyond
    end = np.where(gap > 0, curves.last_ray, curves.first_ray)[index]
    gap_end = gap[index] if (end == ray[index]).all() else surplus(end, index)
    if len(hump := np.flatnonzero(thorough[index] & (gap[index] < 0) & (gap_end < 0))):
        rays = np.linspace(ray[index[hump]], end[hump], _HUMP_SAMPLES, axis=1)
        gaps = surplus(rays.ravel(), np.repeat(index[hump], _HUMP_SAMPLES)).reshape(rays.shape)
        found = np.arange(len(hump)), np.where((gaps > 0).any(axis=1), (gaps > 0).argmax(axis=1), -1)
        end[hump], gap_end[hump] = rays[found], gaps[found]
    near = None if guess is None else guess[index]
    root = find_roots(lambda x, some: surplus(x, index[some]), ray[index], end, gap[index], gap_end, near)
    ray[index] = np.where(np.isnan(root), end, root)
    # A system that passes the last point as closely as a chart can be read meets the curve there.
    beyond[index] = np.where(np.isnan(root) & ~(np.abs(2 * gap_end) <= HEAD_TOLERANCE), 2 * gap_end, 0)
    return ray, beyond
