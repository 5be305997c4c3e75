"""Fitting as much of the catalog as it takes to be sure of the ranking."""

from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection

from selector.catalog.envelopes import Envelope, leads, load_ratings, ratings_of
from selector.catalog.search import Scope
from selector.hydraulics.laws.efficiency import highest_credible
from selector.hydraulics.laws.specific_speed import TypeRange
from selector.hydraulics.pumps.ratings import Ratings
from selector.selection.fit import FittedPumps, fit
from selector.selection.ranking import Standings
from selector.selection.request import Request
from selector.selection.shortlist import PumpDuty, envelope_for, shares

CLOSE = 1.02  # a shortlist of this reach holds every pump that fits
REACHES = (1.3, 4)  # these hold the near misses too
NEAR = 0.25  # a pump that misses by more is shown only if none fits
CROWD = 50  # when more pumps than this fit, a near miss is worth showing only if it would have made the list
FIRST_LOOK = 500  # ratings
_LIKELY_BELOW_BEST = 0.17  # a first guess at the list's last efficiency; it changes only how much is sorted


@dataclass(frozen=True)
class Found:
    batches: list[FittedPumps]
    passing: Standings  # in a crowd, only those that make the list
    misses: Standings  # each other pump's nearest
    more: bool  # than the limit fit
    bar: float | None  # in a crowd, the efficiency that it takes to make the list


def search(connection: Connection, scope: Scope, request: Request, ranges: list[TypeRange]) -> Found:
    if request.filters.model is not None:
        return _sorted_out(_fit_each_share(load_ratings(connection, scope), request, ranges), request)
    if request.rank == "efficiency" and (crowd := _most_promising(connection, scope, request, ranges)):
        return crowd
    for reach in REACHES:
        batches = []
        for share in shares(request):
            batches += fit(load_ratings(connection, scope, envelope_for(request, share, reach)), request, share, ranges)
        found = _sorted_out(batches, request)
        if len(found.passing) or (found.misses.miss <= NEAR).any():
            break
    return found


def _fit_each_share(ratings: Ratings, request: Request, ranges: list[TypeRange]) -> list[FittedPumps]:
    return [fits for share in shares(request) for fits in fit(ratings, request, share, ranges)]


def _most_promising(connection: Connection, scope: Scope, request: Request, ranges: list[TypeRange]) -> Found | None:
    """Fit the pumps with the highest ceilings, then any whose ceiling reaches the last of the list that those give.

    Return None if there is no crowd, and so nothing to gain.
    """

    def fitted(pump_ids: set[int]) -> list[FittedPumps]:
        return _fit_each_share(ratings_of(connection, pump_ids), request, ranges)

    def first_page(share: PumpDuty) -> tuple[Envelope, list[tuple[int, float]], float]:
        """Return the leads, and the ceiling down to which they are complete."""
        envelope = envelope_for(request, share, CLOSE)
        for floor in (float(highest_credible(np.array(share.flow_m3s))) - _LIKELY_BELOW_BEST, 0):
            if len(page := leads(connection, scope, envelope, floor)) > 3 * CROWD:
                break
        return envelope, page, floor

    pages = [first_page(share) for share in shares(request)]
    seen = {pump_id for _, page, _ in pages for pump_id, _ in page[:FIRST_LOOK]}
    if all(len(page) <= 3 * CROWD for _, page, _ in pages):
        return None
    found = _sorted_out(fitted(seen), request)
    if (bar := found.bar) is None:
        return None
    rest: set[int] = set()
    for envelope, page, floor in pages:
        reaching = page if floor <= bar else leads(connection, scope, envelope, bar)
        rest.update(pump_id for pump_id, ceiling in reaching if ceiling >= bar and pump_id not in seen)
    return _sorted_out(found.batches + fitted(rest), request) if rest else found


def _bar(passing: Standings, request: Request) -> float | None:
    known = passing.efficiency[np.isfinite(passing.efficiency)]
    if request.rank != "efficiency" or len(known) <= max(CROWD, request.limit):
        return None
    return float(np.sort(known)[-request.limit]) - 1e-8


def _sorted_out(batches: list[FittedPumps], request: Request) -> Found:
    trials = Standings.of(batches)
    if request.type and request.filters.model is None:  # a filter, like the names
        trials = trials.where(~trials.wrong_type)
    passing = trials.passing()
    failing, more = trials.where(~np.isin(trials.pump_id, passing.pump_id)), len(passing) > request.limit
    if (bar := _bar(passing, request)) is not None:
        close = (failing.flow_ratio >= 1 / CLOSE) & (failing.flow_ratio <= (1 + request.tolerance) * CLOSE)
        failing = failing.where((failing.efficiency >= bar) & ((close & ~failing.wrong_speed) | (failing.miss == 0)))
        passing = passing.where(passing.efficiency >= bar)
    return Found(batches, passing, failing.nearest_of_each(), more, bar)
