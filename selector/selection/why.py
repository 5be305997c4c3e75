"""One pump's calculation for a duty, with the changes that would make it pass."""

from dataclasses import dataclass, field
from functools import partial

from sqlalchemy import Connection

from selector.catalog.loading import type_ranges
from selector.catalog.names import find_one
from selector.hydraulics.laws.specific_speed import type_name
from selector.selection.explain.advice import generic_note
from selector.selection.explain.duty import duty_notes, duty_of
from selector.selection.remedies import at_its_best, remedies_for
from selector.selection.request import Request
from selector.selection.result import Candidate, Duty, Remark, Remedy


@dataclass(frozen=True)
class Explanation:
    duty: Duty
    passes: bool
    pump: Candidate
    duty_type: str | None
    reasons: list[Remark]
    remedies: list[Remedy]
    notes: list[Remark]
    request: Request = field(repr=False)


def why(connection: Connection, request: Request, *, with_remedies: bool = True) -> Explanation:
    pump_id, ranges = find_one(connection, request.filters), type_ranges(connection)
    best_for = partial(at_its_best, connection, pump_id, ranges)
    pump = best_for(request)
    remedies = list(remedies_for(pump, request, best_for)) if pump.failures and with_remedies else []
    duty = duty_of(request, request.flow_m3s, group := (pump.parallel, pump.series))
    notes = [*duty_notes(request, duty, group), *generic_note([pump])]
    return Explanation(
        duty, not pump.failures, pump, type_name(pump.ns_us, ranges), pump.failures, remedies, notes, request
    )
