"""Yearly energy for ranking: a bound that needs no motor to be sized, and the figure itself for those that may lead."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from selector.hydraulics.arrays import Floats, nan_is_unknown
from selector.hydraulics.pumps.bounds import has_own_motor, most_power_w
from selector.hydraulics.pumps.motors import SIZES_W, altitude_factor, api610_margin, motor_efficiency
from selector.hydraulics.systems.control import hold
from selector.selection.explain.energy import Drives, yearly
from selector.selection.explain.motors import size_motors
from selector.selection.fitted import FittedPumps
from selector.selection.request import PumpDuty, Request

_POWERS_W = np.geomspace(1, 1e7, 141)
_BEST_WIRE = 1.06  # an import allows a published input this far under the shaft power


@lru_cache(maxsize=16)
def _wire_table(standard: str, motor: float | None, drive: float | None, on_drive: bool) -> Floats:
    """Return the best efficiency of a motor with any drive: a row for each size, and a column for each of `_POWERS_W`.

    Without a drive a row holds for all smaller motors too, and with one for all larger, which it loads lightly.
    """
    from fluids.pump import VFD_efficiency

    sizes_w = SIZES_W[standard]
    table = np.array([[motor or motor_efficiency(size_w)] * len(_POWERS_W) for size_w in sizes_w])
    if not on_drive:
        return np.asarray(np.maximum.accumulate(table, axis=0))
    table *= [[drive or VFD_efficiency(size_w, each / size_w) for each in _POWERS_W.tolist()] for size_w in sizes_w]
    return np.asarray(np.maximum.accumulate(np.maximum.accumulate(table[::-1], axis=0)[::-1], axis=1) * 1.001)


@nan_is_unknown
def least_kwh(
    request: Request, duty: PumpDuty, shafts_w: Sequence[Floats], highest_w: Floats, on_drive: bool
) -> Floats:
    """Take each load's least shaft power, and the most that a motor is sized for; infinite for the maker's own."""
    profile, sizes_w = request.load_profile, np.array(SIZES_W[request.motor])
    assert profile
    table, series = (
        _wire_table(request.motor, profile.motor_efficiency, profile.drive_efficiency, on_drive),
        duty.system.series,
    )
    if on_drive:  # the motor covers every load
        size = sizes_w.searchsorted(np.fmax.reduce(shafts_w) / series / duty.system.parallel / api610_margin(0))
    else:
        most_w = highest_w * api610_margin(0) ** (request.rules == "api610") / altitude_factor(request.altitude_m)
        size = sizes_w.searchsorted(most_w + (np.inf if request.others else 0))
    beyond = np.isinf(highest_w) | (np.fmax.reduce(shafts_w) / series > sizes_w[-1] / 10)
    mean_w = np.zeros_like(highest_w)
    for shaft_w, time in zip(shafts_w, profile.time_shares):
        power = _POWERS_W.searchsorted(shaft_w / series).clip(max=len(_POWERS_W) - 1)
        wire = np.where(
            beyond,
            np.where(np.isinf(highest_w), _BEST_WIRE, table.max()),
            table[size.clip(max=len(sizes_w) - 1), power],
        )
        mean_w += time * shaft_w / wire
    return mean_w * profile.hours / 1000


@nan_is_unknown
def bounded_kwh(pumps: FittedPumps) -> Floats:
    """Bound it from each load's own shaft power. NaN if it cannot serve them all."""
    request, drives, ratings = pumps.request, Drives.of(pumps, ()), pumps.curves.ratings
    assert request.load_profile and pumps.match
    control, shafts_w = request.load_profile.control or drives.usual_control, []
    for flow_m3s in (share * request.flow_m3s for share in request.load_profile.flow_shares):
        if drives.system.head_at(flow_m3s / pumps.parallel) <= 0 and control != "throttle":
            shafts_w.append(np.zeros(len(ratings)))
        else:
            held = hold(pumps.curves, drives.system, flow_m3s, control, request.npsh_short)
            shafts_w.append(np.fmin(held.shaft_power_w, held.input_power_w))
    on_drive = drives.variable_speed or control == "speed"
    highest_w = (
        np.zeros(len(ratings)) if on_drive else most_power_w(pumps.curves) / np.minimum(pumps.curves.speed_ratio, 1)
    )
    return least_kwh(request, pumps.match.duty, shafts_w, np.where(has_own_motor(ratings), np.inf, highest_w), on_drive)


def yearly_kwh(pumps: FittedPumps) -> Floats:
    motors_w = [motor.motor_power_w for motor in size_motors(pumps)[0]]
    return np.array(
        [energy and energy.yearly_energy_kwh for energy in yearly(Drives.of(pumps, motors_w), compare=False)], float
    )
