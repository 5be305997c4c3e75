"""Units at the edges: a table of trade spellings, reading a quantity, and showing one."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from selector.errors import SelectorError, quote
from selector.hydraulics.constants import GRAVITY_MS2, WATER_DENSITY_KGM3
from selector.hydraulics.laws.power import pressure_head_m
from selector.text.numbers import AmbiguousNumberError, figure, parse_number, split_number


@dataclass(frozen=True)
class Unit:
    symbol: str
    kind: str
    factor: float  # to SI; to rpm for speed, to °C for temperature, to a fraction for a ratio
    us: bool = False
    offset: float = 0.0

    def to_si(self, value: float) -> float:
        return value * self.factor + self.offset

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.factor


_FOOT = 0.3048
_POUND = 0.45359237
_POUND_FORCE = _POUND * GRAVITY_MS2
_GALLON = 3.785411784e-3
_IMPERIAL_GALLON = 4.54609e-3
_DAY = 86400

_TABLE = [
    (Unit("m³/h", "flow", 1 / 3600), "m3h m3/hr m3hr cmh cum/h cum/hr cbm/h mc/h m3/hour m3h-1"),
    (Unit("m³/s", "flow", 1), "m3s cms cumec cumecs m3/sec m3s-1"),
    (Unit("m³/min", "flow", 1 / 60), "m3min"),
    (Unit("m³/d", "flow", 1 / _DAY), "m3d m3/day cmd"),
    (Unit("L/s", "flow", 1e-3), "lps ls l/sec lt/s dm3/s litres/s liters/s ls-1"),
    (Unit("L/min", "flow", 1e-3 / 60), "lpm lmin l/m lt/min dm3/min litres/min liters/min"),
    (Unit("L/h", "flow", 1e-3 / 3600), "lph lh l/hr"),
    (Unit("ML/d", "flow", 1e3 / _DAY), "mld"),
    (Unit("gpm", "flow", _GALLON / 60, us=True), "usgpm gal/min usgal/min gpmus"),
    (Unit("gph", "flow", _GALLON / 3600, us=True), "usgph gal/h"),
    (Unit("igpm", "flow", _IMPERIAL_GALLON / 60, us=True), "impgpm ukgpm impgal/min gpmuk gpmimp"),
    (Unit("ft³/s", "flow", _FOOT**3, us=True), "cfs cusec cusecs"),
    (Unit("ft³/min", "flow", _FOOT**3 / 60, us=True), "cfm"),
    (Unit("MGD", "flow", 1e6 * _GALLON / _DAY, us=True), "usmgd"),
    (Unit("IMGD", "flow", 1e6 * _IMPERIAL_GALLON / _DAY, us=True), ""),
    (Unit("AFD", "flow", 43560 * _FOOT**3 / _DAY, us=True), ""),
    (Unit("m", "length", 1), "meter meters metre metres metros mca mwc mh2o mce mws mlc"),
    (Unit("cm", "length", 0.01), ""),
    (Unit("mm", "length", 1e-3), "millimeter millimeters millimetre millimetres"),
    (Unit("km", "length", 1e3), ""),
    (Unit("ft", "length", _FOOT, us=True), "feet foot fth2o ftwc"),
    (Unit("in", "length", 0.0254, us=True), 'inch inches "'),
    (Unit("bar", "pressure", 1e5), "bars barg"),
    (Unit("mbar", "pressure", 100), ""),
    (Unit("Pa", "pressure", 1), ""),
    (Unit("kPa", "pressure", 1e3), "kpag"),
    (Unit("MPa", "pressure", 1e6), ""),
    (Unit("kgf/cm²", "pressure", GRAVITY_MS2 * 1e4), "kg/cm2"),
    (Unit("mmHg", "pressure", 133.322387415), ""),
    (Unit("inHg", "pressure", 25.4 * 133.322387415, us=True), ""),
    (Unit("psi", "pressure", _POUND_FORCE / 0.0254**2, us=True), "psig psid"),
    (Unit("kW", "power", 1e3), "kilowatt kilowatts"),
    (Unit("W", "power", 1), "watt watts"),
    (Unit("hp", "power", 550 * _FOOT * _POUND_FORCE, us=True), "bhp horsepower"),
    (Unit("cv", "power", 75 * GRAVITY_MS2), "ps ch"),
    (Unit("rpm", "speed", 1), "1/min /min min-1 r/min rev/min u/min tr/min"),
    (Unit("%", "ratio", 0.01), "percent pct"),
    (Unit("fraction", "ratio", 1), "- frac"),
    (Unit("°C", "temperature", 1), "c degc oc"),
    (Unit("°F", "temperature", 5 / 9, us=True, offset=-160 / 9), "f degf of"),
    (Unit("K", "temperature", 1, offset=-273.15), ""),
    (Unit("kg/m³", "density", 1), "kgm3"),
    (Unit("g/cm³", "density", 1e3), "kg/l kg/dm3 g/ml t/m3"),
    (Unit("sg", "density", 1e3), ""),
    (Unit("lb/ft³", "density", _POUND / _FOOT**3, us=True), "pcf"),
    (Unit("cSt", "viscosity", 1e-6), "mm2/s"),
    (Unit("m²/s", "viscosity", 1), ""),
    (Unit("cP", "dynamic viscosity", 1e-3), "mpas"),
    (Unit("Pa s", "dynamic viscosity", 1), ""),
    (Unit("N m", "torque", 1), ""),
    (Unit("lbf ft", "torque", _POUND_FORCE * _FOOT, us=True), "lbft ftlb ftlbf"),
    (Unit("L", "volume", 1e-3), "litre litres liter liters dm3"),
    (Unit("m³", "volume", 1), ""),
    (Unit("gal", "volume", _GALLON, us=True), "usgal"),
    (Unit("s", "time", 1), "sec seconds"),
    (Unit("min", "time", 60), "minutes"),
]

# What each quantity may be given in, and what a bare number means in metric and in US units.
QUANTITIES = {
    "flow": (("flow",), "m³/h", "gpm"),
    "head": (("length", "pressure"), "m", "ft"),
    "length": (("length",), "m", "ft"),
    "diameter": (("length",), "mm", "in"),
    "pressure": (("pressure",), "bar", "psi"),
    "power": (("power",), "kW", "hp"),
    "speed": (("speed",), "rpm", "rpm"),
    "ratio": (("ratio",), "%", "%"),
    "temperature": (("temperature",), "°C", "°F"),
    "density": (("density",), "kg/m³", "lb/ft³"),
    "viscosity": (("viscosity", "dynamic viscosity"), "cSt", "cSt"),
    "torque": (("torque",), "N m", "lbf ft"),
    "volume": (("volume",), "L", "gal"),
    "time": (("time",), "s", "s"),
}


def _spelling(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold().replace(" per ", "/").replace("\u2212", "-")
    return re.sub(r"[\s.^*·_()]", "", text)


UNITS = [unit for unit, _ in _TABLE]
_BY_SPELLING = {_spelling(name): unit for unit, names in _TABLE for name in (unit.symbol, *names.split())}


_EPANET_NAMES = ("CFS", "GPM", "MGD", "IMGD", "AFD", "LPS", "LPM", "MLD", "CMH", "CMD", "CMS")
EPANET_FLOW_UNITS = {name: _BY_SPELLING[name.lower()] for name in _EPANET_NAMES}


@lru_cache(maxsize=1024)
def find_unit(text: str) -> Unit | None:
    return _BY_SPELLING.get(_spelling(text))


@lru_cache
def usual_unit(quantity: str, system: str) -> Unit:
    _, metric, us = QUANTITIES[quantity]
    return _BY_SPELLING[_spelling(us if system == "us" else metric)]


def parse_unit(text: str, quantity: str) -> Unit:
    kinds = QUANTITIES[quantity][0]
    unit = find_unit(text)
    if unit is None or unit.kind not in kinds:
        what = "is not a known unit" if unit is None else f"is a unit of {unit.kind}, not of {quantity}"
        raise SelectorError(f"{quote(text)} {what}; use {', '.join(u.symbol for u in UNITS if u.kind in kinds)}")
    return unit


def typed_number(number: str) -> float:
    """Read a number typed on its own, where a point is decimal and a comma is decimal unless it could group."""
    try:
        return parse_number(number, None if "," in number else ".")
    except AmbiguousNumberError as error:
        raise SelectorError(f"{error}; write it without the comma") from None


def parse_quantity(text: str, quantity: str, system: str | None = None) -> tuple[float, Unit]:
    """Return the value in SI and the unit it came in. `system` says how to read a bare number.

    >>> round(parse_quantity("500 USgpm", "flow")[0] * 3600, 2)
    113.56
    """
    number, rest = split_number(text)
    usual = usual_unit(quantity, system or "metric")
    if not number:
        raise SelectorError(f"{quote(text)} is not a number with a unit, such as '10 {keyboard(usual)}'")
    value = typed_number(number)
    if rest:
        unit = parse_unit(rest, quantity)
    elif system or quantity == "speed" or (value == 0 and quantity != "temperature"):
        unit = usual
    else:
        raise SelectorError(f"{quote(text)} has no unit; write '{number} {keyboard(usual)}', or set --units metric|us")
    return unit.to_si(value), unit


def as_head_m(value: float, unit: Unit, density_kgm3: float = WATER_DENSITY_KGM3) -> float:
    """Turn an SI value that came as a length or as a pressure into head of the liquid."""
    return pressure_head_m(value, density_kgm3) if unit.kind == "pressure" else value


def keyboard(unit: Unit) -> str:
    """Spell a unit so that any keyboard can type it."""
    return unit.symbol.replace("³", "3").replace("²", "2").replace("°", "")


@dataclass(frozen=True)
class Display:
    """The units that an answer is shown in: those typed for flow and head, and their system's for the rest."""

    system: str = "metric"
    typed_flow: Unit | None = None
    typed_head: Unit | None = None
    density_kgm3: float = WATER_DENSITY_KGM3

    @cached_property
    def _units(self) -> dict[str, Unit]:
        head = self.typed_head
        if head and head.kind == "pressure":
            head = replace(head, factor=as_head_m(head.factor, head, self.density_kgm3))
        typed = {"flow": self.typed_flow, "head": head}
        return {quantity: typed.get(quantity) or usual_unit(quantity, self.system) for quantity in QUANTITIES}

    def unit(self, quantity: str) -> Unit:
        return self._units[quantity]

    def number(self, quantity: str, value: float | None) -> str:
        if value is None:
            return figure(None)
        shown = self.unit(quantity).from_si(value)
        if quantity == "diameter":
            return _short(figure(shown, 4))
        return figure(shown, 4 if quantity in ("flow", "head") and 100 <= shown < 1000 else 3)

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
