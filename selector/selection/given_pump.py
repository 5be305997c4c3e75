"""A pump that the user names, at the speed and diameter that they give."""

import re
from dataclasses import replace

import numpy as np
from sqlalchemy import Connection

from selector.catalog.names import find_one, only
from selector.catalog.shortlist import load_ratings
from selector.errors import OptionError
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.specific_speed import DISPLACEMENT
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.motors import motor_on_line
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance
from selector.hydraulics.pumps.ratings import Ratings
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.request import PumpDuty, Request
from selector.selection.request.options import FULL
from selector.text.display import Display
from selector.text.numbers import plural
from selector.text.options import Option


def given_pump(
    connection: Connection,
    request: Request,
    model: str,
    speed: str | None,
    diameter: str | None,
    duty: PumpDuty | None = None,
) -> Performance:
    """Of a range of stages, it has those of the request, or else the fewest that give the `duty`."""
    ratings = load_ratings(connection, only(find_one(connection, replace(request.filters, model=model))))
    rating, speed_rpm = _at_speed(ratings, model, speed or "100 %", request.frequency_hz)
    typed_m = Option("diameter", "diameter", "", keyword=FULL).read(diameter or FULL, request.options.get("units"))
    diameter_m = impeller_m(rating, model, np.inf if typed_m == FULL else typed_m.si, request.display)
    kind: type[Performance] = Displacement if rating.type[0] == DISPLACEMENT else Rotodynamic
    builds = rating.with_stages(request.stages)
    if request.stages not in (None, builds.stages[0]):
        raise OptionError("stages", f"{model} has {stages_built(rating)}, not {request.stages}")
    curves = kind.of(builds, np.full(len(builds), speed_rpm), np.full(len(builds), diameter_m), request.scaling)
    if len(builds) == 1:
        return curves
    flow_m3s, head_m = duty.arrays(len(builds)) if duty else np.full((2, len(builds)), np.nan)
    enough = np.flatnonzero(curves.speed_for(flow_m3s, head_m) <= speed_rpm * (1 + HEAD_TOLERANCE))
    if not len(enough):
        raise OptionError("stages", f"{model} is built with {stages_built(rating)}; say how many it has")
    return curves.take(enough[:1])


def stages_built(rating: Ratings) -> str:
    fewest, most = int(rating.min_stages[0]), int(rating.max_stages[0])
    return f"{fewest} to " * (fewest < most) + plural(most, "stage")


def is_on_drive(speed: str | None) -> bool:
    return bool(re.search(r"(?i)(%|hz|hertz)\s*$", speed or ""))


def _at_speed(ratings: Ratings, model: str, speed: str, supply_hz: int | None) -> tuple[Ratings, float]:
    """A percentage is of the highest published speed; with a supply, of the highest on that supply."""
    published_rpm = sorted(ratings.speed_rpm.tolist(), reverse=True)
    motors = [motor for rpm in published_rpm if (motor := motor_on_line(rpm, supply_hz))]
    if speed.strip().endswith("%"):
        full_rpm = motors[0].base_rpm if motors and supply_hz else published_rpm[0]
        speed_rpm = full_rpm * Option("speed", "ratio", "", least=0.01, most=10).read(speed).si
    else:
        speed_rpm, unit = Option("speed", "running speed", "", least=1, most=100_000).read(speed)
        if unit.kind == "frequency":
            if not motors:
                raise OptionError("speed", no_motor_speed(model))
            hertz, _, base_rpm = min(motors, key=lambda motor: (motor.poles, abs(motor.frequency_hz - speed_rpm)))
            return ratings.take(np.flatnonzero(ratings.speed_rpm == base_rpm)), base_rpm * speed_rpm / hertz
    return ratings.take(np.flatnonzero(ratings.nearest_to(speed_rpm))), speed_rpm


def no_motor_speed(model: str) -> str:
    return f"{model} is not published at a motor's speed on that supply, so a frequency says nothing; give rpm"


def impeller_m(rating: Ratings, model: str, typed_m: float, show: Display) -> float:
    """Return the diameter that is meant, if one pump can have it. An infinite one means the largest."""
    if np.isinf(typed_m):
        return float(rating.diameter_m[0])
    shown = show.diameter
    smallest_m, largest_m = float(rating.min_diameter_m[0]), float(rating.diameter_m[0])
    published_m = rating.impellers.diameter_m[rating.first[0] : rating.last[0] + 1]
    if rating.type[0] == DISPLACEMENT or np.isnan(largest_m):
        raise OptionError("diameter", f"{model} has no stated diameter, so it cannot be trimmed; leave the option out")
    # A diameter copied from a table in inches is rounded.
    diameter_m = float(next((size for size in (*published_m, smallest_m) if abs(size / typed_m - 1) < 5e-4), typed_m))
    if not smallest_m * (1 - ROUNDING) <= diameter_m <= largest_m:
        raise OptionError("diameter", f"{model} takes {shown(smallest_m)} to {shown(largest_m)}, not {shown(typed_m)}")
    if not rating.trims[0] and diameter_m not in published_m:
        raise OptionError("diameter", f"{model} is not trimmed; it comes with {', '.join(map(shown, published_m))}")
    return diameter_m
