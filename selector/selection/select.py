"""`select`: the pumps that meet a duty, best first, and those that nearly do."""

from collections.abc import Iterator

import numpy as np
from sqlalchemy import Connection

from selector.catalog.loading import load_nameplates, type_ranges
from selector.catalog.names import published_speeds, scope_of
from selector.hydraulics.constants import ROUNDING
from selector.selection.explain.advice import advise, generic_note, specific_speeds
from selector.selection.explain.candidates import describe, near_miss
from selector.selection.explain.duty import duty_notes, duty_of
from selector.selection.request import Request
from selector.selection.result import Candidate, Remark, Result
from selector.selection.search import SearchResult, search
from selector.selection.search.ranking import Standings, rank
from selector.text.units import Display


def select(connection: Connection, request: Request) -> Result:
    ranges, scope = type_ranges(connection), scope_of(connection, request.filters)
    found = search(connection, scope, request, ranges)
    best, nearest = rank(connection, found.passing, request.rank, request.limit), found.nearest_misses(request.limit)
    shown = describe(connection, best.pumps() + nearest.pumps())
    candidates, misses = _numbered(shown[: len(best)], found.passing), shown[len(best) :]

    duty = duty_of(request, request.flow_m3s)
    speeds = specific_speeds(request, shown, [] if shown else published_speeds(connection, scope), ranges)
    advice = advise(request, speeds, candidates, misses, scope.generic_left_out)
    unlisted = _unlisted(connection, found, candidates, nearest, request.display)
    notes = [*duty_notes(request, duty), *advice, *generic_note(shown), *unlisted]
    return Result(duty, speeds, candidates, found.more, list(map(near_miss, misses)), notes, request, ranges)


def _numbered(candidates: list[Candidate], passing: Standings) -> list[Candidate]:
    least_w = np.fmin.reduce(passing.power_w, initial=np.nan) * (1 + ROUNDING)
    for place, pump in enumerate(candidates, 1):
        pump.rank, pump.least_power = place, bool(pump.shaft_power_w is not None and pump.shaft_power_w <= least_w)
    return candidates


def _unlisted(
    connection: Connection, found: SearchResult, candidates: list[Candidate], nearest: Standings, show: Display
) -> Iterator[Remark]:
    """Name what the limits of the lists leave out."""
    powers_w = found.passing.power_w
    if np.isfinite(powers_w).any() and not any(pump.least_power for pump in candidates):
        (plate,) = load_nameplates(connection, [int(found.passing.pump_id[np.nanargmin(powers_w)])]).values()
        draws = f"ranks lower but draws the least power, {show.power(np.nanmin(powers_w))}"
        yield Remark("least_power", f"{plate.manufacturer} {plate.model} {draws}; a higher --limit shows it.")
    if count := (found.misses.miss == 0).sum() - (nearest.miss == 0).sum():
        yield Remark("more_type_misses", f"{count} more fail on type alone; --type any ranks them.")
