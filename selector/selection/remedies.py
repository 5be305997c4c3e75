"""What would make a failing pump pass. The rules suggest changes, and a new calculation tries each."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from sqlalchemy import Connection

from selector.catalog.names import only
from selector.errors import SelectorError, flag, typeable
from selector.hydraulics.laws.specific_speed import TypeRange
from selector.selection.explain.candidates import describe
from selector.selection.request import Request, read_request
from selector.selection.result import Candidate, Changes, Remedy
from selector.selection.rules import broken_by
from selector.selection.search import search_whole
from selector.selection.search.ranking import nearest, rank
from selector.text.numbers import plural


def at_its_best(connection: Connection, pump_id: int, ranges: list[TypeRange], request: Request) -> Candidate:
    """Return the pump at the speed, and in the group, that ranks highest or else misses by least."""
    found = search_whole(connection, only(pump_id), request, ranges)
    return describe(connection, rank(connection, found.passing, 1) or nearest(connection, found.misses, 1))[0]


def remedies_for(pump: Candidate, request: Request, best_for: Callable[[Request], Candidate]) -> Iterator[Remedy]:
    """Offer only what a new calculation shows to pass: first the waivers alone, and last what takes more pumps."""
    ideas = [changes for rule in broken_by(pump) for changes in rule.remedies(pump, request)]
    ideas.sort(key=lambda changes: "parallel" in changes or "series" in changes)
    offered: list[Changes] = []
    for idea in {str(changes): changes for changes in [{}, *ideas]}.values():
        with suppress(SelectorError):  # a change may clash with the other options
            changes, trial = _with_waivers(idea, request, best_for)
            if not trial.failures and changes not in offered:
                offered.append(changes)
                yield Remedy(changes, _message(changes, trial, request))


def _with_waivers(
    changes: Changes, request: Request, best_for: Callable[[Request], Candidate]
) -> tuple[Changes, Candidate]:
    """Try a change. What it leaves failing is waived with it, if it can be."""
    trial = best_for(changed := read_request(request.options | changes))
    if waivers := {name: text for rule in broken_by(trial) for name, text in rule.waiver(trial, changed).items()}:
        return changes | waivers, best_for(read_request(request.options | changes | waivers))
    return changes, trial


def _message(changes: Changes, pump: Candidate, request: Request) -> str:
    given = " ".join(flag(name) + f" {typeable(text)}" * (text != "true") for name, text in changes.items() if text)
    dropped = " ".join(flag(name) for name, text in changes.items() if not text and name in request.options)
    how = f"With {given}" + f" and without {dropped}" * bool(dropped) if given else f"Without {dropped}"
    show = request.display
    size = f" with {show.diameter(pump.diameter_m)}" if pump.diameter_m else ""
    size += f" and {plural(pump.stages, 'stage')}" * ("stages" in changes)
    return (
        f"{how} it passes: {show.flow(pump.flow_m3s)} at {show.head(pump.head_m)}, at {pump.speed_rpm:.0f} rpm{size}."
    )
