"""Showing quantities in the units that the user wrote."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from selector.hydraulics.constants import WATER_DENSITY_KGM3
from selector.text.numbers import figure
from selector.text.units import QUANTITIES, Unit, usual_unit


@dataclass(frozen=True)
class Display:
    """The units of an answer: those typed for a quantity, and their system's for the rest."""

    system: str = "metric"
    typed: Mapping[str, Unit | None] = field(default_factory=dict)
    density_kgm3: float = WATER_DENSITY_KGM3

    @cached_property
    def _units(self) -> dict[str, Unit]:
        typed = {name: unit.for_liquid(name, self.density_kgm3) for name, unit in self.typed.items() if unit}
        return {quantity: typed.get(quantity) or usual_unit(quantity, self.system) for quantity in QUANTITIES}

    def for_any_liquid(self) -> "Display":
        """Keep only the units of flow and head that mean the same on every liquid."""
        kept = {name: self.typed.get(name) for name in ("flow", "head")}
        return Display(
            self.system, {name: unit for name, unit in kept.items() if unit and unit.kind in ("flow", "length")}
        )

    def unit(self, quantity: str) -> Unit:
        return self._units[quantity]

    def number(self, quantity: str, value: float | None) -> str:
        if value is None:
            return figure(None)
        shown = self.unit(quantity).from_si(value)
        if quantity == "diameter":
            return _short(figure(shown, 4))
        return figure(shown, 4 if quantity in ("flow", "head") and 99.95 <= shown < 1000 else 3)

    def show(self, quantity: str, value: float | None) -> str:
        number = self.number(quantity, value)
        return number if value is None or not math.isfinite(value) else f"{number} {self.unit(quantity).symbol}"

    def flow(self, flow_m3s: float | None) -> str:
        return self.show("flow", flow_m3s)

    def head(self, head_m: float | None) -> str:
        return self.show("head", head_m)

    def length(self, length_m: float | None) -> str:
        return self.show("length", length_m)

    def diameter(self, diameter_m: float | None) -> str:
        return self.show("diameter", diameter_m)

    def power(self, power_w: float | None) -> str:
        return self.show("power", power_w)


def motor_size(power_w: float | None, standard: str) -> str:
    """Name a motor as its standard does, whatever units the rest is shown in."""
    unit = usual_unit("power", "us" if standard == "nema" else "metric")
    return figure(None) if power_w is None else f"{_short(figure(unit.from_si(power_w)))} {unit.symbol}"


def _short(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number
