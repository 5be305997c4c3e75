"""An option, declared once. The command line, Python, schedules and the web form are all built from such tables."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, TypeVar

from selector.errors import OptionError, SelectorError, quote, suggestion
from selector.text.numbers import split_number
from selector.text.units import QUANTITIES, Quantity, Unit, parse_quantity, parse_unit, typed_number

_YES, _NO = ("true", "yes", "on", "1", "y", "x"), ("false", "no", "off", "0", "n")
_SAME_CHOICE = {"si": "metric", "uscustomary": "us", "usc": "us", "uscs": "us"}
_LABELS = {"npsha": "NPSHa", "npsh_margin": "NPSH margin", "vfd": "Variable speed", "also": "Further conditions"}
LONGEST_TEXT = 300
# Whole units of a currency only: 12 ct or 80 €/MWh is not the number that it shows.
_PRICE_SIGNS = re.compile(r"(?:[A-Z]{1,2})?[$€£¥₹]|\b(?!GBX|MWH)[A-Z]{3}\b|(?i:(?:/|per) ?kWh$)")
Item = TypeVar("Item")
Text = str | None
Texts = str | Sequence[str] | None
Number = str | float | None  # as text, with its unit


@dataclass(frozen=True)
class Option:
    """`kind` is text, file, flag, count, number, fraction, price, a quantity such as flow, or as 'flow unit'."""

    name: str
    kind: str
    help: str
    group: str = ""
    default: str | None = None
    choices: tuple[str, ...] = ()
    least: float | None = None  # in SI; without it, a number must be above zero
    most: float = float("inf")
    repeatable: bool = False  # as text, its values are then lines
    keyword: str | None = None  # a word that may stand in the place of a number

    @cached_property
    def names(self) -> list[str]:
        """Its name, and its American spelling if that differs."""
        return list(dict.fromkeys([self.name, self.name.replace("vapour", "vapor")]))

    @property
    def label(self) -> str:
        return _LABELS.get(self.name, self.name.replace("_", " ").capitalize())

    @property
    def words(self) -> str:
        """Its help, with its choices and its default."""
        choices = f" One of: {', '.join(self.choices)}." if self.choices else ""
        return self.help + choices + (f" Default: {self.default}." if self.default else "")

    def read(self, text: str, system: str | None = None) -> Any:
        try:
            if self.repeatable:
                return [self._read(line.strip(), system) for line in text.splitlines() if line.strip()]
            return self._read(text, system)
        except SelectorError as error:
            raise OptionError(self.name, str(error)) from None

    def _read(self, text: str, system: str | None) -> Any:
        if self.kind == "file":
            return text
        if len(text) > LONGEST_TEXT or re.search(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff]", text):
            raise SelectorError(f"{quote(text)} must be plain text of at most {LONGEST_TEXT} characters")
        if text.casefold() == self.keyword:
            return self.keyword
        if self.choices:
            spelt = "".join(text.casefold().split()).removesuffix("hz")
            spelt = _SAME_CHOICE.get(spelt, spelt)
            for choice in self.choices:
                if spelt == choice.replace(" ", "") or text.casefold().replace(" ", "-") == choice:
                    return choice
            raise SelectorError(f"{quote(text)} is not one of {', '.join(self.choices)}")
        if self.kind == "flag":
            if text.casefold() not in _YES + _NO:
                raise SelectorError(f"{quote(text)} is neither yes nor no")
            return text.casefold() in _YES
        if self.kind.endswith(" unit"):
            return parse_unit(text, self.kind.removesuffix(" unit"))
        if self.kind in QUANTITIES:
            return self._quantity(text, system)
        if self.kind == "fraction" and text.endswith("%"):
            return self._bounded(parse_quantity(text, "ratio")[0], text, None)
        if self.kind in ("count", "number", "fraction", "price"):
            number, rest = split_number(_PRICE_SIGNS.sub("", text) if self.kind == "price" else text)
            if not number or rest or (self.kind == "count" and typed_number(number) % 1):
                other = f", nor {self.keyword}" if self.keyword else ""
                raise SelectorError(f"{quote(text)} is not a {'whole ' * (self.kind == 'count')}number{other}")
            value = self._bounded(typed_number(number), text, None)
            return int(value) if self.kind == "count" else value
        return text

    @cached_property
    def unset(self) -> Any:
        """A default states its own unit."""
        return (False if self.kind == "flag" else None) if self.default is None else self.read(self.default)

    def _quantity(self, text: str, system: str | None) -> Quantity:
        number, rest = split_number(text)
        if self.kind == "ratio" and number and not rest:
            # 10 can only be a percentage, but 0.5 could be either.
            if 0 < abs(typed_number(number)) <= 1:
                raise SelectorError(f"{quote(text)} could be a fraction or a percentage; write it with %")
            system = "metric"
        value, unit = parse_quantity(text, self.kind, system)
        if self.kind == "pressure":
            return Quantity(value, unit)  # its bounds depend on its datum, and so on the atmosphere
        return Quantity(self._bounded(value, text, unit), unit)

    def _bounded(self, value: float, text: str, unit: Unit | None) -> float:
        def shown(bound: float) -> str:
            return f"{unit.from_si(bound):.4g} {unit.symbol}" if unit else f"{bound:g}"

        if self.least is None and value <= 0:
            raise SelectorError(f"{quote(text)} must be above zero")
        if self.least is not None and value < self.least:
            raise SelectorError(f"{quote(text)} must be at least {shown(self.least)}")
        if value > self.most:
            raise SelectorError(f"{quote(text)} must be at most {shown(self.most)}")
        return value


declare = partial(Option, "")  # in a TypedDict, whose key names it


def options_of(keywords: type) -> tuple[Option, ...]:
    """Return the table of a TypedDict whose keys are `Annotated` with their options, group by group."""
    table = [replace(hint.__metadata__[0], name=name) for name, hint in keywords.__annotations__.items()]
    groups = [option.group for option in table]
    return tuple(sorted(table, key=lambda option: groups.index(option.group)))


def as_texts(table: Sequence[Option], given: Mapping[str, object]) -> dict[str, str]:
    """Return the options that were given, as text. An unknown one is an error."""
    names = {name: option.name for option in table for name in option.names}
    texts = {}
    for name, value in given.items():
        if name not in names:
            raise OptionError(name[:60], f"there is no such option.{suggestion(name, names.values())}")
        if isinstance(value, list | tuple) and any(each.repeatable and each.name == name for each in table):
            value = "\n".join(" ".join(str(each).split()) for each in value)
        text = "true" if value is True else f"{value:.15g}" if isinstance(value, float) else str(value).strip()
        if text and value is not None and value is not False:
            texts[names[name]] = text
    return texts


def only_of(table: Sequence[Option], given: Mapping[str, Item]) -> dict[str, Item]:
    """Return those of the given options that belong to this table."""
    return {option.name: given[option.name] for option in table if option.name in given}


def read_options(table: Sequence[Option], given: Mapping[str, object]) -> dict[str, Any]:
    """Return every option's value or default: None if it has neither, False for a flag."""
    texts = as_texts(table, given)
    system = UNITS.read(texts["units"]) if "units" in texts else None
    values = {}
    for option in table:
        text = texts.get(option.name)
        values[option.name] = option.unset if text is None else option.read(text, system)
    return values


def si(quantity: Quantity | None) -> float | None:
    return None if quantity is None else quantity.si


_UNITS_HELP = "Read bare numbers, and answer, in metric (m3/h, m, mm, kW) or US units (gpm, ft, in, hp)."
UNITS = Option("units", "text", _UNITS_HELP, "Duty", choices=("metric", "us"))
