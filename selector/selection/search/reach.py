"""How the ratings of a shortlist could run, by their stored bounds and outlines alone.

The size of a curve is its ratio of speeds times its ratio of diameters, to the published speed and largest impeller.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from selector.catalog.envelope import Bounds, Envelope, Window
from selector.hydraulics.arrays import Flags, Floats, Ints
from selector.hydraulics.laws import viscosity
from selector.hydraulics.laws.trim import FLOW_EXPONENT_RANGE, HEAD_EXPONENT_RANGE
from selector.hydraulics.pumps.outlines import PEAK
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE
from selector.selection.request import PumpDuty, Request

Figure = Floats | float  # one for each rating, or the same for all
_FAR_RIGHT = 1.5  # of the best flow; up to here, the outline gives a larger curve more power at the same flow


class Factors(NamedTuple):
    """The least and the most of the viscosity method's. Those of the efficiency take in a slurry's ratio."""

    least_efficiency: Figure
    most_efficiency: Figure
    least_flow: Figure = 1
    most_flow: Figure = 1
    least_head: Figure = 1


@dataclass(frozen=True, eq=False, repr=False)
class Reach:
    bounds: Bounds
    request: Request
    duty: PumpDuty
    slowest: Figure  # over the published speed
    fastest: Figure
    factors: Factors

    def least_size(self, flow_m3s: float, head_m: float) -> Floats:
        """Return that of a curve that gives this much."""
        b, on_water_m3s = self.bounds, flow_m3s / self.factors.most_flow
        on_water_m = head_m / self.request.scaling.head_ratio / b.most_gain
        if self.request.liquid.viscous:
            of_best = np.minimum(on_water_m3s / (b.high_flow_m3s * self.fastest), 1)
            on_water_m /= viscosity.head_factor(np.asarray(self.factors.most_flow), of_best)
        return np.sqrt((on_water_m + b.head_fall * on_water_m3s**2) / b.high_shut_off_m)

    def most_size(self) -> Floats:
        """Return that of a curve that gives the duty and no more."""
        b, duty, factors = self.bounds, self.duty, self.factors
        head_m = duty.head_m * (1 + 2 * HEAD_TOLERANCE) / self.request.scaling.head_ratio / factors.least_head
        fall_m = b.head_fall * (duty.flow_m3s / factors.least_flow) ** 2
        return np.sqrt((head_m / b.least_gain + fall_m) / b.low_shut_off_m)

    def largest_trim(self) -> Figure:
        """Return the most of its largest diameter that each keeps, if the duty alone decides."""
        b, request = self.bounds, self.request
        if request.vfd or any(each.sets_flow for each in request.others):
            return 1.0
        stepped = self.most_size() / self.slowest + (request.trim_step_m + 1e-9) / b.trimmed_from_m
        return np.maximum(np.fmin(stepped, 1), b.smallest_size)

    def top_efficiency(self, trim: Figure) -> Floats:
        return (self.bounds.top_efficiency - self.bounds.trim_drop * (1 - trim)) * self.factors.most_efficiency

    def share_of_top(self, flattest: float, steepest: float, most_m3s: Figure = np.inf) -> Floats:
        """Bound it between two parabolas H = cQ², given by their c, and up to a flow on the outline."""
        b = self.bounds
        # A trim law moves a point off its parabola.
        cut: Figure = b.least_cut if not self.request.vfd and b.least_cut.min(initial=1) < 1 else 1.0
        flatter = cut ** (2 * FLOW_EXPONENT_RANGE[1] - HEAD_EXPONENT_RANGE[0])
        steeper = cut ** (2 * FLOW_EXPONENT_RANGE[0] - HEAD_EXPONENT_RANGE[1])
        slurry, factors = self.request.scaling.head_ratio, self.factors
        least_c = flattest / slurry * flatter * factors.least_flow**2 / b.most_gain
        most_c = steepest / slurry * steeper * factors.most_flow**2 / factors.least_head / b.least_gain
        highest = np.minimum(np.sqrt(b.high_shut_off_m / (least_c + b.head_fall)), most_m3s) / b.best_flow_m3s
        lowest = np.sqrt(b.low_shut_off_m / (most_c + b.head_fall)) / b.best_flow_m3s
        lowest = np.minimum(np.fmax(lowest, 1), _FAR_RIGHT)
        return np.asarray(np.minimum(PEAK - b.efficiency_fall * (np.minimum(lowest, highest) - 1) ** 2, 1))


def reaches(
    bounds: Bounds, envelope: Envelope, request: Request, duty: PumpDuty, window: Window
) -> Iterator[tuple[Ints | slice, Reach, Flags]]:
    """Yield each way to run: the ratings that may, how they would, and which of them can come into the window so."""
    for rows, slowest, fastest in _speeds(bounds, envelope, request):
        some = bounds if isinstance(rows, slice) else bounds.take(rows)
        factors, comes_down = _on_the_liquid(some, window, request, slowest, fastest)
        reach = Reach(some, request, duty, slowest, fastest, factors)
        yield rows, reach, (reach.least_size(window.least_flow_m3s, window.least_root_head**2) <= fastest) & comes_down


def _speeds(bounds: Bounds, envelope: Envelope, request: Request) -> Iterator[tuple[Ints | slice, Figure, Figure]]:
    window, every = envelope.impeller, slice(None)
    if request.drive_hz:
        yield every, request.drive_hz / 60, request.drive_hz / 50
    elif envelope.mode == "variable":
        needed = np.maximum(
            window.least_root_head / bounds.high_root_head, window.least_flow_m3s / bounds.high_flow_m3s
        )
        allowed = np.maximum(bounds.lowest_rpm, bounds.nearest_from_rpm) / bounds.speed_rpm
        yield every, np.maximum(needed, allowed), bounds.highest_rpm / bounds.speed_rpm
    elif envelope.mode == "published":
        yield every, 1, 1
    elif envelope.mode == "supply":
        yield np.flatnonzero(window.as_published(bounds)), 1, 1
    for rpm in envelope.fixed_rpm if envelope.mode in ("fixed", "supply") else ():
        rows = np.flatnonzero(window.within(bounds, rpm, rpm) & envelope.may_run_at(bounds, rpm))
        yield rows, (ratio := rpm / bounds.speed_rpm[rows]), ratio


def _on_the_liquid(
    bounds: Bounds, window: Window, request: Request, slowest: Figure, fastest: Figure
) -> tuple[Factors, Flags | bool]:
    """Return the factors; and which can come down to the window, as the envelope leaves that open on a viscous one."""
    viscosity_m2s, slurry = request.liquid.viscosity_m2s, request.scaling.efficiency_ratio
    if not request.liquid.viscous:
        return Factors(slurry, slurry), True
    least_b = bounds.least_b * np.sqrt(1e6 * viscosity_m2s / fastest)
    allowed, least_b = least_b <= bounds.highest_b * (1 + 1e-6), np.minimum(least_b, viscosity.HIGHEST_B)
    least_bep_m3s, most_head_m = bounds.low_bep_flow_m3s * slowest, (bounds.high_root_head * slowest) ** 2
    most_b = viscosity.parameter_b(viscosity_m2s, least_bep_m3s, most_head_m, bounds.speed_rpm * slowest)
    flow_factor = viscosity.flow_factor(most_b := np.fmin(most_b, viscosity.HIGHEST_B))
    most_m3s = window.most_flow_m3s / flow_factor
    head_factor = viscosity.head_factor(flow_factor, most_m3s / least_bep_m3s)
    too_high = (bounds.low_root_head * slowest) ** 2 * head_factor > window.most_root_head**2
    least, most = (slurry * viscosity.efficiency_factor(b) for b in (most_b, least_b))
    comes_down = allowed & ~too_high & (bounds.low_flow_m3s * slowest <= most_m3s)
    least_head = np.maximum(head_factor, viscosity.LEAST_HEAD_FACTOR)
    return Factors(least, most, flow_factor, viscosity.flow_factor(least_b), least_head), comes_down
