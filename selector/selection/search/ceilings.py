"""The most merit that each rating could have, from its stored bounds alone. A search fits only those that could lead.

Merit is the efficiency at the operating point; or, ranked by energy, minus the logarithm of the yearly kWh.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.catalog.envelope import Bounds, Envelope, Window
from selector.hydraulics.arrays import Flags, Floats, Ints, nan_is_unknown
from selector.hydraulics.laws import viscosity
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.pumps.bounds import INTERCEPT, NO_BOUND
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE
from selector.selection.request import PumpDuty, Request
from selector.selection.search.least_energy import least_kwh
from selector.selection.search.shortlist import liquid_window

_LEAST_FLOW_FACTOR = float(viscosity.flow_factor(np.array(viscosity.HIGHEST_B)))


class _Reach(NamedTuple):
    """How each rating could run. Speeds are ratios to the published one, and the factors are the liquid's."""

    slowest: Floats | float
    fastest: Floats | float
    least_flow_factor: Floats | float
    most_efficiency_factor: Floats | float
    least_efficiency_factor: Floats | float


@nan_is_unknown
def ceilings(bounds: Bounds, envelope: Envelope, request: Request, duty: PumpDuty) -> Floats:
    """A displacement pump has no ceiling, and a rating that cannot come near the duty after all has -inf."""
    window, found = liquid_window(request, duty, envelope.slack), np.where(bounds.displacement, np.inf, -np.inf)
    for rows, slowest, fastest in _speeds(bounds, envelope, request):
        some = bounds if rows is None else bounds.take(rows)
        reach, possible = _on_the_liquid(some, window, request, slowest, fastest)
        if request.rank == "energy":
            merit = -np.log(_least_kwh(some, reach, request, duty))
        else:
            merit = _efficiency(some, reach, window.most_flow_m3s / reach.slowest)
        place = slice(None) if rows is None else rows
        found[place] = np.maximum(found[place], np.where(possible, np.nan_to_num(merit, nan=np.inf), -np.inf))
    return found


def _speeds(
    bounds: Bounds, envelope: Envelope, request: Request
) -> Iterator[tuple[Ints | None, Floats | float, Floats | float]]:
    """Yield each way to run: the ratings that may, or None for all, and their lowest and highest speed ratios."""
    window = envelope.impeller
    if request.drive_hz:
        yield None, request.drive_hz / 60, request.drive_hz / 50
    elif envelope.mode == "variable":
        needed = np.maximum(
            window.least_root_head / bounds.high_root_head, window.least_flow_m3s / bounds.high_flow_m3s
        )
        yield None, np.maximum(needed, bounds.lowest_rpm / bounds.speed_rpm), bounds.highest_rpm / bounds.speed_rpm
    elif envelope.mode == "published":
        yield None, 1, 1
    elif envelope.mode == "supply":
        yield np.flatnonzero(window.as_published(bounds)), 1, 1
    for rpm in envelope.fixed_rpm if envelope.mode in ("fixed", "supply") else ():
        rows = np.flatnonzero(window.within(bounds, rpm, rpm) & envelope.may_run_at(bounds, rpm))
        yield rows, (ratio := rpm / bounds.speed_rpm[rows]), ratio


def _on_the_liquid(
    bounds: Bounds, window: Window, request: Request, slowest: Floats | float, fastest: Floats | float
) -> tuple[_Reach, Flags | bool]:
    """Also say which can come down to the window, which for a viscous liquid the envelope left open."""
    liquid, slurry = request.liquid, request.scaling.efficiency_ratio
    if not liquid.viscous:
        return _Reach(slowest, fastest, 1, slurry, slurry), True
    least_b = bounds.least_b * np.sqrt(1e6 * liquid.viscosity_m2s / fastest)
    allowed, least_b = least_b <= bounds.highest_b * (1 + 1e-6), np.minimum(least_b, viscosity.HIGHEST_B)
    least_bep_m3s, most_head_m = bounds.low_bep_flow_m3s * slowest, (bounds.high_root_head * slowest) ** 2
    most_b = np.fmin(
        viscosity.parameter_b(liquid.viscosity_m2s, least_bep_m3s, most_head_m, bounds.speed_rpm * slowest),
        viscosity.HIGHEST_B,
    )
    flow_factor = viscosity.flow_factor(most_b)
    most_m3s = window.most_flow_m3s / flow_factor
    head_factor = viscosity.head_factor(flow_factor, most_m3s / least_bep_m3s)
    too_high = (bounds.low_root_head * slowest) ** 2 * head_factor > window.most_root_head**2
    factors = (slurry * viscosity.efficiency_factor(b) for b in (least_b, most_b))
    return _Reach(slowest, fastest, flow_factor, *factors), allowed & ~too_high & (
        bounds.low_flow_m3s * slowest <= most_m3s
    )


def _efficiency(bounds: Bounds, reach: _Reach, most_m3s: Floats | float) -> Floats:
    """`most_m3s` is the highest flow that the point can be, at the published speed."""
    line = INTERCEPT * bounds.top_efficiency + bounds.efficiency_slope * most_m3s / reach.least_flow_factor
    return np.asarray(np.minimum(line, bounds.top_efficiency) * reach.most_efficiency_factor)


def _least_kwh(bounds: Bounds, reach: _Reach, request: Request, duty: PumpDuty) -> Floats:
    """Whatever the control, the pumps give each load's flow at the system's head, or more of both."""
    assert request.load_profile
    system, driven, shafts_w = duty.system, request.vfd or bool(request.drive_hz), []
    slowed = request.load_profile.control == "speed" or (driven and not request.load_profile.control)
    for share in request.load_profile.flow_shares:
        flow_m3s = share * request.flow_m3s
        head_m = max(system.head_at(flow_m3s / system.parallel), 0) * (1 - HEAD_TOLERANCE)
        slowest, most = reach.slowest, reach
        if slowed:
            slowest = np.maximum(head_m**0.5 / bounds.high_root_head, bounds.lowest_rpm / bounds.speed_rpm)
            most = reach._replace(least_flow_factor=_LEAST_FLOW_FACTOR) if request.liquid.viscous else reach
        useful_w = hydraulic_power_w(
            flow_m3s * (1 - HEAD_TOLERANCE), head_m * system.series, request.liquid.density_kgm3
        )
        shafts_w.append(useful_w / _efficiency(bounds, most, flow_m3s / slowest))
    highest_w = bounds.high_power_w * reach.fastest**3 * request.liquid.relative_density / reach.least_efficiency_factor
    highest_w = np.where(bounds.high_power_w < NO_BOUND, highest_w / np.minimum(reach.slowest, 1), np.inf)
    return least_kwh(request, duty, shafts_w, highest_w, driven or slowed)
