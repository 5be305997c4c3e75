"""What the user's options say of a chart."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from selector.errors import OptionError, SelectorError, quote
from selector.text.units import Unit, parse_unit, typed_number, usual_unit

LEAVE_OUT = "-"


@dataclass(frozen=True)
class AxisEnds:
    low: float
    high: float
    unit: Unit


@dataclass(frozen=True)
class Answers:
    labels: list[str] = field(default_factory=list)
    axes: dict[str, AxisEnds] = field(default_factory=dict)  # of flow and head
    units: dict[str, Unit] = field(default_factory=dict)  # for the scales and labels that give none, by quantity
    chart: int | None = None  # the only one to read on its page, counted from 1
    speed_rpm: float | None = None
    supplied: frozenset[str] = frozenset()  # the details that need not be on the page, such as the model

    @classmethod
    def of(cls, options: Mapping[str, Any], supplied: frozenset[str]) -> Self:
        units = {}
        for quantity in ("flow", "head", "power", "diameter"):
            if options.get(f"{quantity}_unit") or options.get("units"):
                units[quantity] = options.get(f"{quantity}_unit") or usual_unit(quantity, options["units"])
        given = [quantity for quantity in ("flow", "head") if options.get(f"{quantity}_axis")]
        axes = {quantity: _axis_ends(options[f"{quantity}_axis"], quantity, units.get(quantity)) for quantity in given}
        labels = _labels(options.get("labels"))
        unclear = next((each for each in labels if re.fullmatch(r"[0-3]?\d(?:,\d){2,}|[0-3]?\d", each)), None)
        if unclear and "diameter" not in units:
            raise OptionError(
                "labels", f'{quote(unclear)} could be several things; write "8 in", "8 stages" or "model 8"'
            )
        speed_rpm = options["speed"].si if options.get("speed") else None
        return cls(labels, axes, units, options.get("chart"), speed_rpm, supplied)

    @property
    def for_one_chart(self) -> list[str]:
        """The options that were given, and that can hold for one chart only."""
        names = [f"{quantity}_axis" for quantity in self.axes]
        return ["labels", *names] if self.labels else names


def _labels(text: str | None) -> list[str]:
    """A comma before a single digit is a decimal one. Semicolons may part the labels in its place.

    >>> _labels("244,5 mm, -, 223 mm"), _labels("139,133")
    (['244,5 mm', '-', '223 mm'], ['139', '133'])
    """
    if not text:
        return []
    separator = ";" if ";" in text else r",(?!\d(?!\d))"
    labels = [each.strip() for each in re.split(separator, text)]
    named = [each for each in labels if each != LEAVE_OUT]
    if not all(labels) or not named:
        raise OptionError("labels", f'{quote(text)} is not a list such as "139 mm, 133 mm, -, 122 mm"')
    if twice := next((each for each in named if named.count(each) > 1), None):
        raise OptionError("labels", f"{quote(twice)} is there twice; give each curve its own, or - to leave it out")
    return labels


def _axis_ends(text: str, quantity: str, usual: Unit | None) -> AxisEnds:
    option, example = f"{quantity}_axis", "0 to 80 m3/h" if quantity == "flow" else "10 to 40 m"
    match = re.fullmatch(r"(-?[\d.,]+) *(\D\S*?)?? *(?:to|\.\.|[-–]) *([\d.,]+) *(.*)", text.strip())
    if not match or not (match[4] or usual):
        raise OptionError(option, f'{quote(text)} is not two numbers and their unit, such as "{example}"')
    try:
        low, high = typed_number(match[1]), typed_number(match[3])
        unit = parse_unit(match[4], quantity) if match[4] or not usual else usual
        first_unit = parse_unit(match[2], quantity) if match[2] else unit
    except SelectorError as error:
        raise OptionError(option, str(error)) from None
    if not low < high or first_unit != unit:
        raise OptionError(option, f'{quote(text)} must rise, in one unit, as "{example}" does')
    return AxisEnds(low, high, unit)
