"""The selection itself: shortlist, fit, check and rank."""

from collections.abc import Mapping, Sequence

import numpy as np
from sqlalchemy import Connection

from selector.catalog.database import Catalog, reading
from selector.catalog.loading import Nameplate, load_nameplates, type_ranges
from selector.catalog.search import published_speeds, scope_of
from selector.hydraulics.pumps.published import name_key
from selector.selection.advice import advice, specific_speeds
from selector.selection.candidates import candidates_of, near_miss
from selector.selection.duty import duty_notes, duty_of
from selector.selection.fit import FittedPumps
from selector.selection.ranking import Standings, leaders, merits
from selector.selection.request import Request
from selector.selection.result import Candidate, Remark, Result
from selector.selection.search import NEAR, search

MOST_MISSES, MOST_TYPE_MISSES = 5, 25


def select(catalog: Catalog, request: Request) -> Result:
    with reading(catalog) as connection:
        return select_with(connection, request)


def select_with(connection: Connection, request: Request) -> Result:
    ranges, scope = type_ranges(connection), scope_of(connection, request.filters)
    found = search(connection, scope, request, ranges)
    batches, passing, misses = found.batches, found.passing, found.misses
    by_type = misses.where(misses.miss == 0)
    others = np.flatnonzero((misses.miss > 0) & ((misses.miss <= NEAR) | (not len(passing))))[:MOST_MISSES]
    missed = misses.take(np.concatenate([np.arange(min(len(by_type), max(MOST_TYPE_MISSES, request.limit))), others]))

    keys = merits(passing, batches, request)
    best = leaders(keys, request.limit).tolist()
    frugal = [int(np.nanargmin(passing.power_w))] if np.isfinite(passing.power_w).any() else []
    labels = load_nameplates(connection, [*passing.pump_id[best + frugal].tolist(), *missed.pump_id.tolist()])

    def place(index: int) -> tuple[object, ...]:
        label = labels[passing.pump_id[index]]
        return (
            *keys[index].tolist(),
            name_key(label.manufacturer),
            label.model,
            passing.batch[index],
            passing.speed_rpm[index],
        )

    shown = passing.take(np.array(sorted(best, key=place)[: request.limit], np.intp))
    pumps = described([shown, missed], batches, labels, request)
    least_w = passing.power_w[frugal[0]] * (1 + 1e-9) if frugal else 0
    candidates = pumps[: len(shown)]
    for rank, (pump, power_w) in enumerate(zip(candidates, shown.power_w), 1):
        pump.rank, pump.least_power = rank, bool(power_w <= least_w)

    duty = duty_of(request, request.flow_m3s)
    speeds = specific_speeds(request, pumps, [] if pumps else published_speeds(connection, scope), ranges)
    notes = duty_notes(request, duty) + advice(request, speeds, candidates, pumps, scope)
    if frugal and not any(pump.least_power for pump in candidates):
        label, power = labels[passing.pump_id[frugal[0]]], request.display.power(least_w)
        notes.append(
            Remark(
                "least_power",
                f"{label.manufacturer} {label.model} ranks lower but draws the least power, {power}; "
                "a higher --limit shows it.",
            )
        )
    if unlisted := len(by_type) - int((missed.miss == 0).sum()):
        notes.append(Remark("more_type_misses", f"{unlisted} more fail on type alone; --type any ranks them."))
    near_misses = [near_miss(pump) for pump in pumps[len(shown) :]]
    return Result(duty, speeds, candidates, found.more, near_misses, notes, request, ranges)


def described(
    lists: Sequence[Standings], batches: Sequence[FittedPumps], labels: Mapping[int, Nameplate], request: Request
) -> list[Candidate]:
    """Describe the trials of all lists, in their order."""
    batch, row = np.concatenate([each.batch for each in lists]), np.concatenate([each.row for each in lists])
    found: dict[int, Candidate] = {}
    for number in set(batch.tolist()):
        places = np.flatnonzero(batch == number)
        found.update(zip(places.tolist(), candidates_of(batches[number].take(row[places]), labels, request)))
    return [found[place] for place in range(len(batch))]
