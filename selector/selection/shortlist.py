"""The speeds to try, and the SQL shortlist for them."""

from dataclasses import dataclass, replace

import numpy as np
from sqlalchemy import Connection

from selector.catalog.search import Scope, Speeds, Window, displacement_envelope, load_ratings, rotodynamic_envelope
from selector.hydraulics import viscosity
from selector.hydraulics.basics import Floats
from selector.hydraulics.displacement import slip_factor
from selector.hydraulics.motors import FULL_LOAD_RPM, supply
from selector.hydraulics.ratings import Ratings
from selector.hydraulics.system import System
from selector.selection.request import Request


@dataclass(frozen=True)
class Share:
    """What each of a group's equal pumps must do."""

    flow_m3s: float
    head_m: float
    system: System


def shares(request: Request) -> list[Share]:
    return [
        Share(
            request.flow_m3s / parallel,
            request.head_m / series,
            replace(request.system, parallel=parallel, series=series),
        )
        for parallel, series in request.groups
    ]


def shortlist(connection: Connection, scope: Scope, request: Request, share: Share, reach: float) -> Ratings:
    """Return every rating that can fit, and those that would at `reach` times, or one `reach`th of, their speed."""
    most_m3s = share.flow_m3s * (1 + request.tolerance)
    window = Window(
        share.flow_m3s / reach, share.head_m / reach**2, most_m3s * reach, share.system.head_at(most_m3s) * reach**2
    )
    fixed_rpm = [request.speed_rpm] if request.speed_rpm else FULL_LOAD_RPM.get(request.frequency_hz or 0, ())
    speeds = Speeds(variable=True) if request.vfd else Speeds(not request.speed_rpm, fixed_rpm, slack=reach)
    on_water = window
    if request.liquid.viscous:  # the water curve is the larger, by as much as the method allows
        least_factor = float(viscosity.flow_factor(np.array(viscosity.HIGHEST_B)))
        on_water = replace(window, most_flow_m3s=window.most_flow_m3s / least_factor, most_head_m=1e30)
    density = request.liquid.relative_density
    pressures = replace(window, least_head_m=window.least_head_m * density, most_head_m=window.most_head_m * density)
    sized = Speeds(fixed_rpm=fixed_rpm, variable=not request.speed_rpm)
    envelopes = (
        rotodynamic_envelope(on_water, speeds),
        displacement_envelope(pressures, sized, slip_factor(request.conditions)),
    )
    return load_ratings(connection, scope, *envelopes)


def at_fixed_speeds(ratings: Ratings, request: Request) -> tuple[Ratings, Floats]:
    """Return each rating once for every speed that it is to be tried at, and those speeds."""
    published = ratings["speed_rpm"]
    if not request.speed_rpm and not request.frequency_hz:
        return ratings, published

    def nearest_to(speed_rpm: float) -> Floats:
        nearest = (ratings["nearest_from_rpm"] <= speed_rpm) & (speed_rpm < ratings["nearest_to_rpm"])
        return np.where(nearest, speed_rpm, np.nan)

    if request.speed_rpm:
        table = [nearest_to(request.speed_rpm)]
    else:
        # Curves published at 2950 rpm are a two-pole motor's at 50 Hz, and are not scaled to the usual 2900.
        distinct, place = np.unique(published, return_inverse=True)
        hertz, poles = np.array([supply(rpm) or (0, 0) for rpm in distinct.tolist()]).reshape(-1, 2)[place].T
        own = hertz == request.frequency_hz
        table = [np.where(own, published, np.nan)]
        for pairs, rpm in enumerate(FULL_LOAD_RPM[request.frequency_hz or 0], 1):
            table.append(np.where(own & (poles == 2 * pairs), np.nan, nearest_to(rpm)))
    speeds = np.array(table)
    tried = np.nonzero(np.isfinite(speeds))
    return ratings.take(tried[1]), speeds[tried]
