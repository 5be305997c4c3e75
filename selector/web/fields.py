"""A form's fields: their units, the two switches that they follow, and the options that they amount to."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from fastapi import Request

from selector.errors import OptionError, SelectorError
from selector.selection.request.options import SELECT_OPTIONS
from selector.text.numbers import split_number
from selector.text.options import UNITS, Option
from selector.text.units import QUANTITIES, find_unit, keyboard, parse_quantity, usual_unit

SWITCHES = ("units", "frequency")
_REPEATABLE = {option.name for option in SELECT_OPTIONS if option.repeatable}
_PICKED = {
    "flow": ("m3/h", "L/s", "L/min", "m3/s", "gpm", "igpm", "t/h"),
    "head": ("m", "ft", "bar", "kPa", "psi"),
    "viscosity": ("cSt", "cP", "SSU"),
    "density": ("kg/m3", "lb/ft3", "sg"),
    "pressure": ("kPa", "bar", "psi", "bar(g)", "psi(g)"),
}
_COUNTERPARTS = {"mass flow": ("t/h", "lb/h"), "pressure": ("bar", "psi")}  # that need no density


@dataclass(frozen=True)
class Switches:
    """The address decides, so that a shared one means the same to all. Without an answer in it, a cookie does."""

    units: str  # empty until it is chosen
    frequency: str
    any_frequency: str  # the value that lifts it

    @classmethod
    def of(cls, request: Request, posted: Mapping[str, str] | None = None, *, remembered: bool = True) -> "Switches":
        given = {**(request.cookies if remembered else {}), **request.query_params, **(posted or {})}
        units, usual = "", os.environ.get("SELECTOR_FREQUENCY", "")
        with suppress(OptionError):
            units = UNITS.read(given.get("units", ""))
        return cls(
            units, (given.get("frequency") or usual).casefold().removesuffix("hz").strip(), "any" if usual else ""
        )


def picker_units(option: Option) -> Sequence[str]:
    if option.kind not in QUANTITIES or option.kind in ("speed", "running speed", "ratio"):
        return ()
    return _PICKED.get(option.kind) or [keyboard(usual_unit(option.kind, system)) for system in ("metric", "us")]


def number_and_unit(option: Option, values: Mapping[str, str], system: str) -> tuple[str, str]:
    """Return what a field and its picker show. A unit that was typed in the field moves to the picker."""
    text = values.get(option.name, "")
    number, rest = split_number(text[:400])
    if not picker_units(option):
        return text, ""
    if (unit := find_unit(rest)) and number and text.startswith(number):
        return number, keyboard(unit)
    return text, values.get(f"{option.name}_in") or bare_unit(option, system)


def bare_unit(option: Option, system: str) -> str:
    """Return what a bare number means, so that the picker beside it says the same."""
    return keyboard(usual_unit(option.kind, system or "metric"))


def query_values(request: Request) -> dict[str, str]:
    """The values of an option that may be repeated become its lines."""
    given = request.query_params
    return {name: "\n".join(given.getlist(name)) if name in _REPEATABLE else given[name] for name in given}


def single_values(request: Request) -> dict[str, str]:
    for name in request.query_params.keys() - _REPEATABLE:
        if len(request.query_params.getlist(name)) > 1:
            raise OptionError(name[:60], "is given more than once; keep one")
    return query_values(request)


def with_units(fields: Mapping[str, str], table: Sequence[Option]) -> dict[str, str]:
    """Return a form's fields as options: a bare number takes the unit of the picker beside it."""
    options = {}
    for option in table:
        text, unit = fields.get(option.name, "").strip(), fields.get(f"{option.name}_in", "")
        number, rest = split_number(text[:400])
        if text:
            options[option.name] = f"{text} {unit}" if number and not rest and unit else text
    return options


def with_named_units(conditions: str, system: str) -> str:
    """Give each bare number of the further conditions its unit."""
    kinds = {name: option.kind for option in SELECT_OPTIONS if option.kind in QUANTITIES for name in option.names}

    def named(setting: re.Match[str]) -> str:
        kind, (number, rest) = (
            kinds.get(re.sub("[ -]", "_", setting[1].strip(" -").casefold())),
            split_number(setting[2].strip()),
        )
        return (
            f"{setting[0].rstrip()} {keyboard(usual_unit(kind, system))}"
            if kind and number and not rest
            else setting[0]
        )

    return re.sub(r"(?m)([\w -]{1,30})=([^=\r\n]{1,40}?)(?=[,;][^,;=\n]*[=:]|[ ,;]*\r?$)", named, conditions)


def converted(text: str, quantity: str, system: str) -> str:
    """Write a quantity in the other system, to five digits. What cannot be read, or is in both systems, stays."""
    with suppress(SelectorError):
        value, unit = parse_quantity(text, quantity)
        wanted = usual_unit(quantity, system)
        if unit.kind in _COUNTERPARTS:
            wanted = find_unit(f"{_COUNTERPARTS[unit.kind][system == 'us']} {unit.datum or ''}") or unit
        if unit.us != wanted.us and unit.symbol not in ("sg", "SSU"):
            return f"{wanted.from_si(value):.5g} {keyboard(wanted)}"
    return text
