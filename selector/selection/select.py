"""`select`: the pumps that meet a duty, best first, and those that nearly do."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from sqlalchemy import Connection

from selector.catalog.loading import load_nameplates
from selector.catalog.names import published_speeds
from selector.catalog.shortlist import shortlist_of
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.laws.specific_speed import TypeRange
from selector.selection.explain.advice import but_for_type, generic_note, list_notes, no_pump_advice, specific_speeds
from selector.selection.explain.candidates import describe, near_miss
from selector.selection.explain.duty import duty_notes, duty_of
from selector.selection.explain.uncertainty import mark_close_ranks
from selector.selection.remedies import at_its_best, remedies_for
from selector.selection.request import Request
from selector.selection.result import Candidate, Remark, Remedy, Result
from selector.selection.search import SearchResult, search
from selector.selection.search.ranking import Standings, rank
from selector.text.display import Display


def select(connection: Connection, request: Request) -> Result:
    shortlist = shortlist_of(connection, request.filters)
    ranges, scope = shortlist.ranges, shortlist.scope
    found = search(shortlist, request)
    best = rank(connection, found.passing, request.limit)
    nearest = found.nearest_misses(connection, request.limit)
    shown = describe(connection, best + nearest)
    candidates, misses = _numbered(shown[: len(best)], found.passing), shown[len(best) :]
    mark_close_ranks(candidates, request.rank == "energy")

    group = (shown[0].parallel, shown[0].series) if shown else None
    duty = duty_of(request, request.flow_m3s, group)
    speeds = specific_speeds(request, shown, [] if shown else published_speeds(connection, scope), ranges)
    if candidates:
        advice = list_notes(request, candidates)
    else:
        remedies = _remedies(connection, misses[0], request, ranges) if misses else ()
        advice = no_pump_advice(request, speeds, misses, remedies, scope.generic_left_out)
    unlisted = _unlisted(connection, found, candidates, misses, request.display)
    notes = [*advice, *duty_notes(request, duty, group), *generic_note(shown), *unlisted]
    near_misses, other_types = list(map(near_miss, misses)), [] if candidates else but_for_type(misses)
    return Result(duty, speeds, candidates, found.more, near_misses, notes, request, ranges, other_types)


def _remedies(connection: Connection, pump: Candidate, request: Request, ranges: list[TypeRange]) -> Iterator[Remedy]:
    best_for = partial(at_its_best, connection, int(pump.performance.ratings.pump_id[0]), ranges)
    return remedies_for(pump, request, best_for)


def _numbered(candidates: list[Candidate], passing: Standings) -> list[Candidate]:
    least_w = np.fmin.reduce(passing.power_w, initial=np.nan) * (1 + ROUNDING)
    for place, pump in enumerate(candidates, 1):
        pump.rank, pump.least_power = place, bool(pump.drawn_power_w is not None and pump.drawn_power_w <= least_w)
    return candidates


def _unlisted(
    connection: Connection, found: SearchResult, candidates: list[Candidate], misses: list[Candidate], show: Display
) -> Iterator[Remark]:
    """Name what the limits of the lists leave out."""
    powers_w = found.passing.power_w
    if np.isfinite(powers_w).any() and not any(pump.least_power for pump in candidates):
        (plate,) = load_nameplates(connection, [int(found.passing.pump_id[np.nanargmin(powers_w)])]).values()
        draws = f"ranks lower but draws the least power, {show.power(np.nanmin(powers_w))}"
        yield Remark(
            "least_power", f"{plate.manufacturer} {plate.model} {draws}; a higher --limit shows it.", [{"limit": "50"}]
        )
    if count := (found.misses.miss == 0).sum() - len(but_for_type(misses)):
        yield Remark("more_type_misses", f"{count} more fail on type alone; --type any ranks them.", [{"type": "any"}])
