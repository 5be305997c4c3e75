"""Units at the edges: a table of trade spellings, and reading a quantity."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from selector.errors import SelectorError, quote
from selector.hydraulics.constants import GRAVITY_MS2, SEA_LEVEL_PA, WATER_DENSITY_KGM3
from selector.hydraulics.laws.power import pressure_head_m
from selector.text.numbers import AmbiguousNumberError, parse_number, split_number


@dataclass(frozen=True)
class Unit:
    symbol: str
    kind: str
    factor: float  # to SI; to rpm for speed, to °C for temperature, to a fraction for a ratio
    us: bool = False
    offset: float = 0.0
    datum: str | None = None  # gauge or absolute, for a pressure that says which

    def to_si(self, value: float) -> float:
        return value * self.factor + self.offset

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.factor

    def for_liquid(self, quantity: str, density_kgm3: float = WATER_DENSITY_KGM3) -> "Unit":
        """Return this unit as it measures a head, a volume flow or a kinematic viscosity of that liquid."""
        if quantity == "head" and self.kind == "pressure":
            return replace(self, factor=pressure_head_m(self.factor, density_kgm3))
        return (
            replace(self, factor=self.factor / density_kgm3)
            if self.kind in ("mass flow", "dynamic viscosity")
            else self
        )


class _Saybolt(Unit):
    """Saybolt universal seconds at 100 °F, after ASTM D2161."""

    def from_si(self, value: float) -> float:
        cst = 1e6 * value
        return 4.6324 * cst + 1e5 * (1 + 0.03264 * cst) / (3930.2 + 262.7 * cst + 23.97 * cst**2 + 1.646 * cst**3)

    def to_si(self, value: float) -> float:
        if value < 28:
            raise SelectorError(f"{value:g} SSU is below the scale, on which water is about 30; give cSt")
        viscosity_m2s = 1e-6 * value / 4.6324
        for _ in range(200):  # the slope is never above 4.6324, so each step comes nearer
            viscosity_m2s += 1e-6 * (value - self.from_si(viscosity_m2s)) / 4.6324
        return viscosity_m2s


class Quantity(NamedTuple):
    """A value in the SI unit of its own kind: a head that was typed in bar is in Pa, and a flow in t/h in kg/s."""

    si: float
    unit: Unit

    def of_liquid(self, quantity: str, density_kgm3: float) -> float:
        return self.si * (self.unit.for_liquid(quantity, density_kgm3).factor / self.unit.factor)

    def absolute_pa(self, atmosphere_pa: float) -> float:
        """A pressure that does not say is taken as absolute."""
        return self.si + atmosphere_pa * (self.unit.datum == "gauge")

    def gauge_pa(self, atmosphere_pa: float) -> float:
        """A pressure that does not say is taken as gauge."""
        return self.si - atmosphere_pa * (self.unit.datum == "absolute")


_FOOT = 0.3048
_POUND = 0.45359237
_POUND_FORCE = _POUND * GRAVITY_MS2
_GALLON = 3.785411784e-3
_IMPERIAL_GALLON = 4.54609e-3
_DAY = 86400

_TABLE = [
    (
        Unit("m³/h", "flow", 1 / 3600),
        "m3h m3hr m3ph cmh cum/h cbm/h mc/h m3h-1 m3/u m3/std м3/ч м3/час 立方米/小时 立方米/时",
    ),
    (Unit("m³/s", "flow", 1), "m3s m3ps cms cumec cumecs m3s-1 м3/с"),
    (Unit("m³/min", "flow", 1 / 60), "m3min"),
    (Unit("m³/d", "flow", 1 / _DAY), "m3d m3pd cmd м3/сут"),
    (Unit("L/s", "flow", 1e-3), "lps ls lt/s dm3/s ls-1 л/с 升/秒"),
    (Unit("L/min", "flow", 1e-3 / 60), "lpm lmin l/m l/1' l/1’ l/1′ l/mn lt/min dm3/min л/мин 升/分"),
    (Unit("L/h", "flow", 1e-3 / 3600), "lph lh l/u л/ч"),
    (Unit("L/d", "flow", 1e-3 / _DAY), "lpd"),
    (Unit("ML/d", "flow", 1e3 / _DAY), "mld"),
    (Unit("gpm", "flow", _GALLON / 60, us=True), "usgpm gal/min usgal/min gpmus usg/min galus/min"),
    (Unit("gph", "flow", _GALLON / 3600, us=True), "usgph gal/h"),
    (Unit("gpd", "flow", _GALLON / _DAY, us=True), "usgpd gal/d"),
    (Unit("bbl/d", "flow", 42 * _GALLON / _DAY, us=True), "bpd barrels/d"),
    (Unit("igpm", "flow", _IMPERIAL_GALLON / 60, us=True), "impgpm ukgpm impgal/min galimp/min imgpm gpmuk gpmimp"),
    (Unit("ft³/s", "flow", _FOOT**3, us=True), "cfs cusec cusecs"),
    (Unit("ft³/min", "flow", _FOOT**3 / 60, us=True), "cfm"),
    (Unit("MGD", "flow", 1e6 * _GALLON / _DAY, us=True), "usmgd"),
    (Unit("IMGD", "flow", 1e6 * _IMPERIAL_GALLON / _DAY, us=True), ""),
    (Unit("AFD", "flow", 43560 * _FOOT**3 / _DAY, us=True), ""),
    (Unit("t/h", "mass flow", 1e3 / 3600), "tonne/h tonnes/h mt/h"),
    (Unit("t/d", "mass flow", 1e3 / _DAY), "tonne/d tonnes/d"),
    (Unit("kg/s", "mass flow", 1), ""),
    (Unit("kg/min", "mass flow", 1 / 60), ""),
    (Unit("kg/h", "mass flow", 1 / 3600), ""),
    (Unit("lb/s", "mass flow", _POUND, us=True), ""),
    (Unit("lb/min", "mass flow", _POUND / 60, us=True), ""),
    (Unit("lb/h", "mass flow", _POUND / 3600, us=True), "pph"),
    (Unit("klb/h", "mass flow", 1e3 * _POUND / 3600, us=True), "kpph"),
    (Unit("m", "length", 1), "mca mwc mh2o mce mws mwk mlc м мводст 米"),
    (Unit("cm", "length", 0.01), ""),
    (Unit("mm", "length", 1e-3), "millimeter millimeters millimetre millimetres мм 毫米"),
    (Unit("km", "length", 1e3), ""),
    (Unit("ft", "length", _FOOT, us=True), "fth2o ftwc ftofhead fthead ' ’ ′"),
    (Unit("in", "length", 0.0254, us=True), "inch inches \" '' ” ″"),
    (Unit("bar", "pressure", 1e5), "bars бар"),
    (Unit("mbar", "pressure", 100), ""),
    (Unit("Pa", "pressure", 1), ""),
    (Unit("kPa", "pressure", 1e3), "кпа"),
    (Unit("MPa", "pressure", 1e6), "мпа"),
    (Unit("kgf/cm²", "pressure", GRAVITY_MS2 * 1e4), "kg/cm2"),
    (Unit("mmHg", "pressure", 133.322387415), ""),
    (Unit("inHg", "pressure", 25.4 * 133.322387415, us=True), ""),
    (Unit("psi", "pressure", _POUND_FORCE / 0.0254**2, us=True), "lb/in2 lbf/in2"),
    (Unit("atm", "pressure", SEA_LEVEL_PA, datum="absolute"), ""),
    (Unit("torr", "pressure", SEA_LEVEL_PA / 760, datum="absolute"), ""),
    (Unit("kW", "power", 1e3), "kilowatt kilowatts квт 千瓦"),
    (Unit("W", "power", 1), "watt watts вт"),
    (Unit("hp", "power", 550 * _FOOT * _POUND_FORCE, us=True), "bhp horsepower"),
    (Unit("cv", "power", 75 * GRAVITY_MS2), "ps ch pk лс"),
    (
        Unit("rpm", "speed", 1),
        "1/min /min min-1 r/min rev/min u/min tr/min tr/mn t/min tpm omw/min giri/min об/мин мин-1 转/分",
    ),
    (Unit("Hz", "frequency", 1), "hertz гц"),
    (Unit("%", "ratio", 0.01), "percent pct"),
    (Unit("fraction", "ratio", 1), "- frac"),
    (Unit("°C", "temperature", 1), "c degc oc ℃ celsius degcelsius"),
    (Unit("°F", "temperature", 5 / 9, us=True, offset=-160 / 9), "f degf of fahrenheit degfahrenheit"),
    (Unit("K", "temperature", 1, offset=-273.15), ""),
    (Unit("kg/m³", "density", 1), "kgm3"),
    (Unit("g/cm³", "density", 1e3), "kg/l kg/dm3 g/ml t/m3"),
    (Unit("sg", "density", 1e3), ""),
    (Unit("lb/ft³", "density", _POUND / _FOOT**3, us=True), "pcf"),
    (Unit("cSt", "viscosity", 1e-6), "mm2/s centistokes centistoke"),
    (_Saybolt("SSU", "viscosity", 1, us=True), "sus"),
    (Unit("m²/s", "viscosity", 1), ""),
    (Unit("cP", "dynamic viscosity", 1e-3), "mpas centipoise cps"),
    (Unit("Pa s", "dynamic viscosity", 1), ""),
    (Unit("N m", "torque", 1), ""),
    (Unit("lbf ft", "torque", _POUND_FORCE * _FOOT, us=True), "lbft ftlb ftlbf"),
    (Unit("L", "volume", 1e-3), "dm3"),
    (Unit("m³", "volume", 1), ""),
    (Unit("gal", "volume", _GALLON, us=True), "usgal"),
    (Unit("s", "time", 1), ""),
    (Unit("min", "time", 60), ""),
]

# What each quantity may be given in, and what a bare number means in metric and in US units.
QUANTITIES = {
    "flow": (("flow", "mass flow"), "m³/h", "gpm"),
    "head": (("length", "pressure"), "m", "ft"),
    "length": (("length",), "m", "ft"),
    "diameter": (("length",), "mm", "in"),
    "pressure": (("pressure",), "bar", "psi"),
    "power": (("power",), "kW", "hp"),
    "speed": (("speed",), "rpm", "rpm"),
    "running speed": (("speed", "frequency"), "rpm", "rpm"),  # or the frequency of its drive
    "ratio": (("ratio",), "%", "%"),
    "temperature": (("temperature",), "°C", "°F"),
    "density": (("density",), "kg/m³", "lb/ft³"),
    "viscosity": (("viscosity", "dynamic viscosity"), "cSt", "cSt"),
    "torque": (("torque",), "N m", "lbf ft"),
    "volume": (("volume",), "L", "gal"),
    "time": (("time",), "s", "s"),
}


# Units in words: English, then German, French, Spanish, Portuguese and Italian, as far as they add a word.
_WORDS = {
    "m3": r"cubic met(?:er|re)s?|cu\.? m|kubikmeter|m[eè]tres? cubes?|metros? c[uú]bicos?|metri cubi",
    "ft3": r"cubic f(?:ee|oo)t|cu\.? ?ft",
    "m": "met(?:er|re)s?|mtrs?|mts|metern|mètres?|metros?|metri",
    "ft": "f(?:ee|oo)t|fuss|pieds?|pies|p[eé]s|piedi",
    "l": "lit(?:er|re)s?|ltrs?|lts|litros?|litri",
    "gal": "gallons?|gallonen|gal[oó]n|galones|gal[oõ]es|galloni",
    "imp": "imperial(?:es)?",
    "lb": "pounds?|lbs|lbm",
    "deg": "degrees?",
    "d": "days?",
    "h": "hours?|hrs?|stunde|heures?|horas?|ora",
    "min": "minutes?|mins|minutos?",
    "s": "seconds?|secs?|sekunde|secondes?|segundos?|seg|secondo",
}
_PER = re.compile(r" (?:per|pro|par|por|al) ")
_WORD = re.compile("|".join(rf"\b(?P<{short}>{words})\b" for short, words in _WORDS.items()))
_DATUMS = {"gauge": "g gauge gage rel ü", "absolute": "a abs absolute", "vacuum": "vac vacuum", "difference": "d diff"}


def _spelling(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold().replace("_", " ").replace("\u2212", "-")
    text = _PER.sub("/", text)
    return re.sub(r"[\s.^*·()]", "", _WORD.sub(lambda word: word.lastgroup or "", text))


def _with_datum(unit: Unit, datum: str) -> Unit:
    """A vacuum is a gauge pressure counted downwards."""
    if datum == "vacuum":
        return replace(unit, symbol=f"{unit.symbol} vac", factor=-unit.factor, datum="gauge")
    return unit if datum == "difference" else replace(unit, symbol=f"{unit.symbol}({datum[0]})", datum=datum)


UNITS = [unit for unit, _ in _TABLE]
_BY_SPELLING = {_spelling(name): unit for unit, names in _TABLE for name in (unit.symbol, *names.split())}
_BY_SPELLING |= {
    spelling + suffix: _with_datum(unit, datum)
    for spelling, unit in _BY_SPELLING.items()
    for datum, suffixes in _DATUMS.items()
    for suffix in suffixes.split()
    if unit.kind == "pressure" and not unit.datum
}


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
    if quantity == "head" and unit.datum:
        if unit.datum == "absolute" or unit.factor < 0:
            raise SelectorError(f"{quote(text)} is the pressure at one place; give the difference, as in bar or psi")
        return without_datum(unit)
    return unit


def without_datum(unit: Unit) -> Unit:
    return find_unit(re.sub(r"\(.\)$| vac$", "", unit.symbol)) or unit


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
        raise SelectorError(f'{quote(text)} is not a number with a unit, such as "10 {keyboard(usual)}"')
    value = typed_number(number)
    if rest:
        unit = parse_unit(rest, quantity)
    elif system or quantity.endswith("speed") or (value == 0 and quantity != "temperature"):
        unit = usual
    else:
        raise SelectorError(f'{quote(text)} has no unit; write "{text} {keyboard(usual)}", or set --units metric|us')
    return unit.to_si(value), unit


def keyboard(unit: Unit) -> str:
    """Spell a unit so that any keyboard can type it."""
    return unit.symbol.replace("³", "3").replace("²", "2").replace("°", "")
