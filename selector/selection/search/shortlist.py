"""The speeds to try, and the envelope that the SQL shortlist must cover."""

import numpy as np

from selector.catalog.envelope import Envelope, Window
from selector.hydraulics.arrays import Flags, Floats
from selector.hydraulics.laws import viscosity
from selector.hydraulics.pumps.motors import FULL_LOAD_RPM, supply
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE
from selector.hydraulics.pumps.ratings import OVERSPEED, Ratings
from selector.selection.request import PumpDuty, Request

FITTING_REACH = 1.02  # a shortlist of this reach holds every pump that fits


def pump_duties(request: Request) -> list[PumpDuty]:
    return [request.duty_of_each(*group) for group in request.groups]


def liquid_window(request: Request, duty: PumpDuty, reach: float) -> Window:
    least_m3s, most_m3s = duty.flow_m3s / reach, duty.flow_m3s * (1 + request.tolerance) * reach
    lowest_m, highest_m = duty.system.head_m(np.array([least_m3s, most_m3s])).tolist()
    lowest_m = max(min(lowest_m, duty.head_m / reach**2) * (1 - 2 * HEAD_TOLERANCE), 1e-12)
    highest_m = max(highest_m, duty.head_m * reach**2) * (1 + 2 * HEAD_TOLERANCE)
    return Window(least_m3s, lowest_m**0.5, most_m3s, (highest_m / request.scaling.head_ratio) ** 0.5)


def envelope_for(request: Request, duty: PumpDuty, reach: float) -> Envelope:
    """Take in every rating that can fit, and those that would at `reach` times, or one `reach`th of, their speed."""
    on_water = liquid_window(request, duty, reach)
    least_m3s, lowest_root, most_m3s, highest_root = on_water
    if request.liquid.viscous:  # the water curve is the larger, by as much as the method allows
        on_water = Window(least_m3s, lowest_root, most_m3s / viscosity.LEAST_FLOW_FACTOR, 1e15)
    root_density = request.liquid.relative_density**0.5
    pressures = Window(least_m3s, lowest_root * root_density, most_m3s, highest_root * root_density)
    fixed_rpm = (request.speed_rpm,) if request.speed_rpm else FULL_LOAD_RPM.get(request.frequency_hz or 0, ())
    mode = "variable" if request.vfd else "fixed" if request.speed_rpm else "supply" if fixed_rpm else "published"
    if request.drive_hz:
        mode, fixed_rpm = "drive", ()
    return Envelope(on_water, pressures, request.scaling.slip_factor, mode, fixed_rpm, reach)


def within_reach(ratings: Ratings, speed_rpm: Floats, request: Request, duty: PumpDuty) -> Flags:
    """Say whether each, with its stages, may run at this speed and is not sure to be far from the duty there."""
    window, (slowest_rpm, fastest_rpm) = (
        liquid_window(request, duty, FITTING_REACH),
        ratings.speed_limits_rpm(OVERSPEED),
    )
    low_rpm, high_rpm = (slowest_rpm, fastest_rpm) if request.vfd else (speed_rpm, speed_rpm)
    gain = np.sqrt(ratings.stages / ratings.published_stages) / ratings.speed_rpm
    allowed = (low_rpm >= slowest_rpm * (1 - 1e-6)) & (high_rpm <= fastest_rpm * (1 + 1e-6))
    reaches = ratings.highest_root_head * gain * high_rpm >= window.least_root_head
    comes_down = (ratings.lowest_root_head * gain * low_rpm <= window.most_root_head) | request.liquid.viscous
    return np.asarray(allowed & reaches & comes_down)


def at_fixed_speeds(ratings: Ratings, speed_rpm: float | None, frequency_hz: int | None) -> tuple[Ratings, Floats]:
    """Return each rating once for every speed that it is to be tried at, and those speeds."""
    published = ratings.speed_rpm
    if not speed_rpm and not frequency_hz:
        return ratings, published

    def nearest_to(speed_rpm: float) -> Floats:
        return np.where(ratings.nearest_to(speed_rpm), speed_rpm, np.nan)

    if speed_rpm:
        table = [nearest_to(speed_rpm)]
    else:
        # Curves published at 2950 rpm are a two-pole motor's at 50 Hz, and are not scaled to the usual 2900.
        distinct, place = np.unique(published, return_inverse=True)
        hertz, poles = np.array([supply(rpm) or (0, 0) for rpm in distinct.tolist()]).reshape(-1, 2)[place].T
        own = hertz == frequency_hz
        table = [np.where(own, published, np.nan)]
        for pairs, rpm in enumerate(FULL_LOAD_RPM[frequency_hz or 0], 1):
            table.append(np.where(own & (poles == 2 * pairs), np.nan, nearest_to(rpm)))
    speeds = np.array(table)
    tried = np.nonzero(np.isfinite(speeds))
    return ratings.take(tried[1]), speeds[tried]


def at_drive_frequency(ratings: Ratings, drive_hz: float, supply_hz: int | None) -> tuple[Ratings, Floats]:
    """Return the ratings whose published speed is a motor's, and that motor's speed at this frequency."""
    hertz = np.array([(supply(rpm, supply_hz) or (np.nan,))[0] for rpm in ratings.speed_rpm.tolist()], float)
    own = np.flatnonzero(np.isfinite(hertz))
    return ratings.take(own), (ratings.speed_rpm * drive_hz / hertz)[own]
