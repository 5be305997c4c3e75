"""Shortlist, fit and judge as much of the catalog as it takes to be sure of the ranking."""

from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection

from selector.catalog.names import Scope
from selector.catalog.shortlist import Envelope, by_ceiling, load_ratings, ratings_of
from selector.errors import OptionError
from selector.hydraulics.arrays import Flags
from selector.hydraulics.laws.efficiency import highest_credible
from selector.hydraulics.laws.specific_speed import TypeRange
from selector.hydraulics.pumps.ratings import Ratings
from selector.selection.fitted import FittedPumps
from selector.selection.given_pump import no_motor_speed
from selector.selection.request import PumpDuty, Request
from selector.selection.search.fit import fit
from selector.selection.search.ranking import Standings, nearest
from selector.selection.search.shortlist import envelope_for, pump_duties

FITTING_REACH = 1.02  # a shortlist of this reach holds every pump that fits
NEAR_MISS_REACHES = (1.3, 4)  # these hold the near misses too
NEAR_MISS_LIMIT = 0.25  # a pump that misses by more is shown only if none fits
MOST_MISSES, MOST_TYPE_MISSES = 5, 25
MANY_FIT = 50  # when more pumps than this fit, a near miss is worth showing only if it would have made the list
FIRST_BATCH = 500  # ratings
_LIKELY_BELOW_BEST = 0.17  # a first guess at the list's last efficiency; it changes only how much is sorted


@dataclass(frozen=True)
class SearchResult:
    passing: Standings  # when many fit, only those that make the list
    misses: Standings  # each other pump's nearest
    more: bool  # than the limit fit
    cut_off: float | None  # when many fit, the efficiency that it takes to make the list

    def nearest_misses(self, connection: Connection, limit: int) -> list[tuple[FittedPumps, int]]:
        """Return those worth showing: first those that fail on type alone."""
        miss = self.misses.miss
        others = self.misses.where((miss > 0) & ((miss <= NEAR_MISS_LIMIT) | (not len(self.passing))))
        by_type = nearest(connection, self.misses.where(miss == 0), max(MOST_TYPE_MISSES, limit))
        return by_type.pumps() + nearest(connection, others, MOST_MISSES).pumps()


def search(connection: Connection, scope: Scope, request: Request, ranges: list[TypeRange]) -> SearchResult:
    if request.filters.model is not None:
        return search_whole(connection, scope, request, ranges)
    if request.diameter_m:
        raise OptionError("diameter", "is that of one pump; name it with --model")
    if request.rank == "efficiency" and (best := _most_promising(connection, scope, request, ranges)):
        return best
    for reach in NEAR_MISS_REACHES:
        fitted = []
        for duty in pump_duties(request):
            fitted += fit(load_ratings(connection, scope, envelope_for(request, duty, reach)), request, duty, ranges)
        found = _sorted_out(fitted, request)
        if len(found.passing) or (found.misses.miss <= NEAR_MISS_LIMIT).any():
            break
    return found


def search_whole(connection: Connection, scope: Scope, request: Request, ranges: list[TypeRange]) -> SearchResult:
    """Fit a few pumps, however far they are from the duty."""
    if not (fitted := _fit_all(load_ratings(connection, scope), request, ranges)):
        raise OptionError("speed", no_motor_speed("the pump"))
    return _sorted_out(fitted, request, whole=True)


def _fit_all(ratings: Ratings, request: Request, ranges: list[TypeRange]) -> list[FittedPumps]:
    return [pumps for duty in pump_duties(request) for pumps in fit(ratings, request, duty, ranges)]


def _most_promising(
    connection: Connection, scope: Scope, request: Request, ranges: list[TypeRange]
) -> SearchResult | None:
    """Fit the pumps with the highest efficiency ceilings, then any whose ceiling reaches the last place of the list.

    Return None unless many fit, as there is then nothing to gain.
    """

    def fitted(pump_ids: set[int]) -> list[FittedPumps]:
        return _fit_all(ratings_of(connection, pump_ids), request, ranges)

    def shortlist(duty: PumpDuty) -> tuple[Envelope, list[tuple[int, float]], float]:
        """Also return the ceiling down to which it is complete."""
        envelope = envelope_for(request, duty, FITTING_REACH)
        for floor in (float(highest_credible(np.array(duty.flow_m3s))) - _LIKELY_BELOW_BEST, 0):
            if len(listed := by_ceiling(connection, scope, envelope, floor)) > 3 * MANY_FIT:
                break
        return envelope, listed, floor

    shortlists = [shortlist(duty) for duty in pump_duties(request)]
    if all(len(listed) <= 3 * MANY_FIT for _, listed, _ in shortlists):
        return None
    first = {pump_id for _, listed, _ in shortlists for pump_id, _ in listed[:FIRST_BATCH]}
    found = _sorted_out(fitted(first), request)
    if (cut_off := found.cut_off) is None:
        return None
    rest: set[int] = set()
    for envelope, listed, floor in shortlists:
        reaching = listed if floor <= cut_off else by_ceiling(connection, scope, envelope, cut_off)
        rest.update(pump_id for pump_id, ceiling in reaching if ceiling >= cut_off and pump_id not in first)
    return _sorted_out([*found.passing.batches, *fitted(rest)], request) if rest else found


def _sorted_out(fitted: list[FittedPumps], request: Request, *, whole: bool = False) -> SearchResult:
    tried = Standings.of(fitted)
    if request.type and not whole:  # a filter, like the names
        tried = tried.where(~tried.wrong_type)
    passing = tried.passing()
    failing, more = tried.where(~np.isin(tried.pump_id, passing.pump_id)), len(passing) > request.limit
    if (cut_off := _cut_off(passing, request.limit) if request.rank == "efficiency" else None) is not None:
        passing = passing.where(passing.efficiency >= cut_off)
        failing = failing.where((failing.efficiency >= cut_off) & _nearly_fit(failing, request.tolerance))
    return SearchResult(passing, failing.nearest_of_each(), more, cut_off)


def _cut_off(passing: Standings, limit: int) -> float | None:
    known = passing.efficiency[np.isfinite(passing.efficiency)]
    return float(np.sort(known)[-limit]) - 1e-8 if len(known) > max(MANY_FIT, limit) else None


def _nearly_fit(failing: Standings, tolerance: float) -> Flags:
    """Only these are sure to be in a shortlist of `FITTING_REACH`."""
    near = (failing.flow_ratio >= 1 / FITTING_REACH) & (failing.flow_ratio <= (1 + tolerance) * FITTING_REACH)
    return np.asarray((near & ~failing.wrong_speed) | (failing.miss == 0))
