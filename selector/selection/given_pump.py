"""A pump that the user names, at the speed and diameter that they give."""

from dataclasses import replace

import numpy as np
from sqlalchemy import Connection

from selector.catalog.names import find_one, only
from selector.catalog.shortlist import load_ratings
from selector.errors import OptionError
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.specific_speed import DISPLACEMENT
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import Performance
from selector.hydraulics.pumps.ratings import Ratings
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.request import Request
from selector.text.options import Option


def given_pump(
    connection: Connection, request: Request, model: str, speed: str | None, diameter: str | None
) -> Performance:
    """By default a pump runs at its highest published speed, of which `speed` may be a percentage, at full diameter."""
    ratings = load_ratings(connection, only(find_one(connection, replace(request.filters, model=model))))
    speed_rpm = float(ratings.fastest_rpm[0])
    if speed and speed.strip().endswith("%"):
        speed_rpm *= Option("speed", "ratio", "", least=0.01, most=10).read(speed).si
    elif speed:
        speed_rpm = Option("speed", "speed", "", least=1, most=100_000).read(speed).si
    rating = ratings.take(np.flatnonzero(ratings.nearest_to(speed_rpm)))
    diameter_m = _diameter_m(rating, model, diameter, request) if diameter else rating.diameter_m[0]
    kind: type[Performance] = Displacement if rating.type[0] == DISPLACEMENT else Rotodynamic
    return kind.of(rating, np.array([speed_rpm]), np.array([diameter_m]), request.scaling)


def _diameter_m(rating: Ratings, model: str, text: str, request: Request) -> float:
    typed_m = Option("diameter", "diameter", "").read(text, request.options.get("units")).si
    shown = request.display.diameter
    smallest_m, largest_m = float(rating.min_diameter_m[0]), float(rating.diameter_m[0])
    published_m = rating.impellers.diameter_m[rating.first[0] : rating.last[0] + 1]
    if rating.type[0] == DISPLACEMENT or np.isnan(largest_m):
        raise OptionError("diameter", f"{model} has no stated diameter, so it cannot be trimmed; leave the option out")
    # A diameter copied from a table in inches is rounded.
    diameter_m = float(next((size for size in (*published_m, smallest_m) if abs(size / typed_m - 1) < 5e-4), typed_m))
    if not smallest_m * (1 - ROUNDING) <= diameter_m <= largest_m:
        raise OptionError("diameter", f"{model} takes {shown(smallest_m)} to {shown(largest_m)}, not {text}")
    if not rating.trims[0] and diameter_m not in published_m:
        raise OptionError("diameter", f"{model} is not trimmed; it comes with {', '.join(map(shown, published_m))}")
    return diameter_m
