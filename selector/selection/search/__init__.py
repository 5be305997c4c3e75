"""Shortlist, fit and judge as much of the catalog as it takes to be sure of the ranking."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
from sqlalchemy import Connection

from selector.catalog.names import Scope
from selector.catalog.shortlist import Shortlist, load_ratings
from selector.errors import OptionError
from selector.hydraulics.arrays import Flags, Floats, Ints
from selector.hydraulics.laws.specific_speed import TypeRange
from selector.selection.fitted import Chosen, FittedPumps
from selector.selection.given_pump import no_motor_speed
from selector.selection.request import PumpDuty, Request
from selector.selection.search.ceilings import ceilings
from selector.selection.search.fit import fit
from selector.selection.search.ranking import Standings, by_energy, last_place, nearest
from selector.selection.search.shortlist import FITTING_REACH, envelope_for, pump_duties

NEAR_MISS_REACHES = (1.3, 4)  # these hold the near misses too
NEAR_MISS_LIMIT = 0.25  # a pump that misses by more is shown only if none fits
MOST_MISSES, MOST_TYPE_MISSES = 5, 25
MANY_FIT = 50  # when more pumps than this fit, a near miss is worth showing only if it would have made the list
FIRST_BATCH = 200  # ratings


@dataclass(frozen=True, eq=False, repr=False)
class SearchResult:
    passing: Standings  # when many fit, only those that make the list
    misses: Standings  # each other pump's nearest
    more: bool  # than the limit fit

    def nearest_misses(self, connection: Connection, limit: int) -> Chosen:
        """Return those worth showing: first those that fail on type alone."""
        miss = self.misses.miss
        others = self.misses.where((miss > 0) & ((miss <= NEAR_MISS_LIMIT) | (not len(self.passing))))
        by_type = nearest(connection, self.misses.where(miss == 0), max(MOST_TYPE_MISSES, limit))
        return by_type + nearest(connection, others, MOST_MISSES)


def search(shortlist: Shortlist, request: Request) -> SearchResult:
    if request.filters.model is not None:
        return search_whole(shortlist.connection, shortlist.scope, request, shortlist.ranges)
    if request.diameter_m:
        raise OptionError("diameter", "is that of one pump; name it with --model")
    if best := _most_promising(shortlist, request):
        return best
    for reach in NEAR_MISS_REACHES:
        fitted = []
        for duty in pump_duties(request):
            fitted += fit(shortlist.within(envelope_for(request, duty, reach)), request, duty, shortlist.ranges)
        found = _sorted_out(*_judged(fitted, request), request)
        if len(found.passing) or (found.misses.miss <= NEAR_MISS_LIMIT).any():
            break
    return found


def search_whole(connection: Connection, scope: Scope, request: Request, ranges: list[TypeRange]) -> SearchResult:
    """Fit a few pumps, however far they are from the duty."""
    ratings = load_ratings(connection, scope)
    if not (fitted := [pumps for duty in pump_duties(request) for pumps in fit(ratings, request, duty, ranges)]):
        raise OptionError("speed", no_motor_speed("the pump"))
    return _sorted_out(*_judged(fitted, request, whole=True), request)


def _most_promising(shortlist: Shortlist, request: Request) -> SearchResult | None:
    """Fit the pumps by their ceilings, the highest first, until none that is left could make the list.

    Return None unless many fit, as there is then nothing to gain.
    """
    duties = pump_duties(request)
    group, pump_id, ceiling = _trials(shortlist, request, duties)
    if len(ceiling) <= 3 * MANY_FIT:
        return None
    waiting, count, to_beat = np.ones(len(ceiling), bool), FIRST_BATCH, -np.inf
    found: list[tuple[Standings, Standings]] = []
    while len(rows := np.flatnonzero(waiting & (ceiling >= to_beat))):
        if len(rows) > 1.5 * count:
            rows = rows[np.argpartition(-ceiling[rows], count)[:count]]
        fitted = []
        for number, duty in enumerate(duties):
            # All the ratings of a pump are fitted together, as it counts only once.
            chosen = np.zeros(pump_id.max() + 1, bool)
            chosen[pump_id[rows[group[rows] == number]]] = True
            if len(ids := np.flatnonzero(chosen)):
                waiting &= ~(chosen[pump_id] & (group == number))
                fitted += fit(shortlist.of_pumps(ids), request, duty, shortlist.ranges, leaders=True)
        found.append(_judged(fitted, request, to_beat))
        passing, failing = (reduce(Standings.joined, each) for each in zip(*found))
        cut_off = _cut_off(passing, request.limit)
        count, to_beat = 2 * count, -np.inf if cut_off is None else cut_off
    return None if cut_off is None else _sorted_out(passing, failing, request)


def _trials(shortlist: Shortlist, request: Request, duties: list[PumpDuty]) -> tuple[Ints, Ints, Floats]:
    """Return the group, the pump and the ceiling of each rating that could fit in each group."""
    found = []
    for number, duty in enumerate(duties):
        bounds = shortlist.bounds(envelope := envelope_for(request, duty, FITTING_REACH))
        ceiling = ceilings(bounds, envelope, request, duty)
        possible = np.flatnonzero(ceiling > -np.inf)
        found.append((np.full(len(possible), number), bounds.pump_id[possible], ceiling[possible]))
    group, pump_id, ceiling = map(np.concatenate, zip(*found))
    return group, pump_id, ceiling


def _judged(
    fitted: list[FittedPumps], request: Request, to_beat: float = -np.inf, *, whole: bool = False
) -> tuple[Standings, Standings]:
    """Return those that pass, with their merit, and those that fail."""
    tried = Standings.of(fitted)
    if request.type and not whole:  # a filter, like the names
        tried = tried.where(~tried.wrong_type)
    passing, failing = tried.passing(), tried.where(tried.wrong_type | (tried.miss > 0))
    return by_energy(passing, request.limit, to_beat) if request.rank == "energy" else passing, failing


def _sorted_out(passing: Standings, failing: Standings, request: Request) -> SearchResult:
    more = len(passing) > request.limit
    if (cut_off := _cut_off(passing, request.limit)) is not None:
        passing = passing.where(passing.merit >= cut_off)
        would_lead = (failing.efficiency >= cut_off) & (request.rank == "efficiency")
        failing = failing.where(would_lead & _nearly_fit(failing, request.tolerance))
    return SearchResult(
        passing, failing.where(~np.isin(failing.pump_id, passing.pump_id, kind="table")).nearest_of_each(), more
    )


def _cut_off(passing: Standings, limit: int) -> float | None:
    """When many fit, return the merit that it takes to make the list."""
    return last_place(passing.merit, limit) if (~np.isnan(passing.merit)).sum() > max(MANY_FIT, limit) else None


def _nearly_fit(failing: Standings, tolerance: float) -> Flags:
    """Only these are sure to be in a shortlist of `FITTING_REACH`."""
    near = (failing.flow_ratio >= 1 / FITTING_REACH) & (failing.flow_ratio <= (1 + tolerance) * FITTING_REACH)
    return np.asarray((near & ~failing.ruled_out) | (failing.miss == 0))
