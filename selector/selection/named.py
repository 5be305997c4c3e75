"""A pump that the user names, at the speed and diameter that they give."""

import numpy as np
from sqlalchemy import Connection

from selector.catalog.envelopes import load_ratings
from selector.catalog.search import Filters, find_one, only
from selector.errors import OptionError
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.specific_speed import DISPLACEMENT
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import Performance, Scaling
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.text.options import Option
from selector.text.units import Display


def named_curve(
    connection: Connection,
    filters: Filters,
    speed: str | None,
    diameter: str | None,
    scaling: Scaling,
    show: Display,
    units: str | None,
) -> Performance:
    """By default a pump runs at its highest published speed, of which `speed` may be a percentage, at full diameter."""
    ratings = load_ratings(connection, only(find_one(connection, filters)))
    speed_rpm = float(ratings.fastest_rpm[0])
    if speed and speed.strip().endswith("%"):
        speed_rpm *= Option("speed", "ratio", "", least=0.01, most=10).read(speed).si
    elif speed:
        speed_rpm = Option("speed", "speed", "", least=1, most=100_000).read(speed).si
    rating = ratings.take(np.flatnonzero(ratings.nearest_to(speed_rpm)))
    displacement = rating.type[0] == DISPLACEMENT
    smallest_m, largest_m = float(rating.min_diameter_m[0]), float(rating.diameter_m[0])
    diameter_m = largest_m
    if diameter:
        diameter_m = Option("diameter", "diameter", "").read(diameter, units).si
        published_m = rating.impellers.diameter_m[rating.first[0] : rating.last[0] + 1]
        if displacement or np.isnan(largest_m):
            raise OptionError(
                "diameter", f"{filters.model} has no stated diameter, so it cannot be trimmed; leave the option out"
            )
        # A diameter copied from a table in inches is rounded.
        diameter_m = next(
            (float(size) for size in (*published_m, smallest_m) if abs(size / diameter_m - 1) < 5e-4), diameter_m
        )
        if not smallest_m * (1 - ROUNDING) <= diameter_m <= largest_m:
            raise OptionError(
                "diameter",
                f"{filters.model} takes {show.diameter(smallest_m)} to {show.diameter(largest_m)}, not {diameter}",
            )
        if not rating.trims[0] and diameter_m not in published_m:
            raise OptionError(
                "diameter",
                f"{filters.model} is not trimmed; it comes with {', '.join(map(show.diameter, published_m))}",
            )
    kind: type[Performance] = Displacement if displacement else Rotodynamic
    return kind.of(rating, np.array([speed_rpm]), np.array([diameter_m]), scaling)
