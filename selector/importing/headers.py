"""Column headers and labels: which field each names, and in what unit."""

import difflib
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from selector.importing.formats.tables import Cell, text_of
from selector.text.units import QUANTITIES, find_unit


@dataclass(frozen=True)
class Field:
    quantity: str | None  # a key of `QUANTITIES`, or count; None for text
    synonyms: str = ""  # parted by commas
    measured: bool = False  # it changes from point to point


@dataclass(frozen=True)
class Header:
    field: str
    unit: str  # as written; empty if there is none


_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_FILLER = {"pump", "total", "rate", "rated", "nominal", "of", "the", "value", "required", "in", "curve", "data"}
_HARMLESS = {"gauge", "g", "water", "shaft", "brake", "absorbed", "us", "measured"}
# With one of these a header means something else, however near it is spelt: NPSHa, motor power.
_OTHER = re.compile(r"npsha|avail|disp(?!l)|motor|input|elec|overall|hydr|static|system|max|min|bep|wire|p1")


def _words(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain.replace("⌀", "ø"))


def names_exactly(label: str, field: str) -> bool:
    return _words(label) == _words(field)


class Vocabulary:
    def __init__(self, fields: Mapping[str, Field]) -> None:
        self.fields = fields
        self._names = {
            "".join(_words(name)): key
            for key, field in fields.items()
            for name in (*field.synonyms.split(","), key)
            if name.strip()
        }
        self._parse = lru_cache(maxsize=4096)(self._parse_text)

    def header(self, cell: Cell, *, misspelt: bool = True) -> Header | None:
        return self._parse(text_of(cell), misspelt) if isinstance(cell, str) and 0 < len(cell) < 120 else None

    def _parse_text(self, text: str, misspelt: bool) -> Header | None:
        asides = [aside.strip() for aside in _BRACKETS.findall(text)]
        name = _BRACKETS.sub(" ", text).strip(" #*:=")
        # Brackets hold the unit or a symbol, as in "Flow (Q) [m3/h]". Anything else is passed on as an unknown unit.
        others = [aside for aside in asides if find_unit(aside) or (aside and not self._field(aside))]
        unit = next((aside for aside in others if find_unit(aside)), others[-1] if others else "")
        for aside in others:  # "Pressure (abs) [bar]"
            if aside != unit and (both := find_unit(f"{unit} {aside}")) and both.datum:
                unit, others = both.symbol, []
        if any(set(_words(aside)) - _FILLER - _HARMLESS for aside in others if aside != unit and not find_unit(aside)):
            return None  # "Power (motor input) [kW]" is no shaft power
        readings = [(name, unit)]
        if not find_unit(unit):  # "flow m3/h", "flow_m3s", "Q, l/s", "Eff%"
            cuts = [match.span() for match in re.finditer(r"[\s,_/:-]+|(?=%)", name)]
            readings += [(name[:start], name[end:]) for start, end in cuts if find_unit(name[end:])]
        for fuzzy in (False, True)[: 1 + misspelt]:
            for stem, written in readings:
                field = self._near(stem) if fuzzy else self._field(stem)
                if field and self.fields[field].quantity in QUANTITIES:
                    fitting = (each for _, each in readings if self._fits(field, each))
                    return self._by_unit(
                        field, stem, written or next(fitting, stem if len(stem) > 1 and find_unit(stem) else "")
                    )
                if field and not find_unit(written):
                    return Header(field, written if self.fields[field].quantity else "")
        alone = find_unit(name or unit)
        if alone and alone.kind in ("flow", "speed") and alone.kind in self.fields:
            return Header(alone.kind, name or unit)
        return None

    def _fits(self, field: str, written: str) -> bool:
        unit, quantity = find_unit(written), self.fields[field].quantity
        return unit is not None and quantity in QUANTITIES and unit.kind in QUANTITIES[quantity][0]

    def _by_unit(self, field: str, stem: str, written: str) -> Header | None:
        """A bare symbol yields to its unit: "T [N m]" is a torque, "P [bar]" a pressure, and "T [°C]" nothing known."""
        if len(stem) > 2 or not written.strip("-") or not find_unit(written) or self._fits(field, written):
            return Header(field, written)
        fitting = [name for name, each in self.fields.items() if each.measured and self._fits(name, written)]
        if stem.casefold() == "p" and "pressure" in fitting:
            return Header("pressure", written)
        return Header(fitting[0], written) if fitting in (["torque"], ["power"]) and stem[0] in "TtMmPpNn" else None

    def _field(self, name: str) -> str | None:
        words = _words(name)
        if exact := self._names.get("".join(words)):
            return exact
        rest = [word for word in words if word not in _FILLER]
        found = {self._names.get(word) for word in rest}
        return self._names.get("".join(rest)) or (found.pop() if len(found) == 1 else None)

    def _near(self, name: str) -> str | None:
        key = "".join(word for word in _words(name) if word not in _FILLER)
        if len(key) < 5 or _OTHER.search(key) or re.search(r"\d", key):
            return None
        near = difflib.get_close_matches(key, [known for known in self._names if not _OTHER.search(known)], 1, 0.86)
        return self._names[near[0]] if near else None


PUMP_DETAILS = {
    "manufacturer": Field(
        None, "maker, make, brand, vendor, mfr, mfg, manufacturer name, fabricante, hersteller, fabricant"
    ),
    "family": Field(None, "series, product line, product family, serie, familia, baureihe"),
    "model": Field(
        None, "pump, name, model name, model no, model number, designation, modelo, modell, modele, modello"
    ),
    "type": Field(None, "kind, tipo, typ"),
    "stages": Field("count", "stage, stage count, number of stages, no of stages, n stages, estagios, etapas, stufen"),
    "suction": Field(None, "suction type"),
    "diameter": Field(
        "diameter",
        "d, d2, dia, diam, ø, impeller, impeller dia, impeller diam, impeller diameter, impeller size, impeller ø, "
        "imp dia, impeller trim, trim, trim diameter, rotor, diametro, diametre, durchmesser, laufraddurchmesser",
    ),
    "min_diameter": Field(
        "diameter",
        "minimum diameter, min dia, d min, min impeller diameter, min impeller dia, minimum impeller diameter",
    ),
    "min_speed": Field("speed", "minimum speed, n min, min rpm"),
    "max_speed": Field("speed", "maximum speed, n max, max rpm"),
    "min_flow": Field("flow", "minimum flow, q min, mcsf, minimum continuous flow, min capacity"),
    "source": Field(None, "reference, data source"),
}
SPEED_NAMES = (
    "n, revolutions, rotational speed, rotation speed, shaft speed, test speed, rotacao, velocidad, drehzahl, vitesse"
)
FLOW_NAMES = (
    "q, flowrate, capacity, discharge, volume flow, volumetric flow, vazao, caudal, debit, portata, förderstrom, "
    "volumenstrom"
)
POWER_NAMES = (
    "p, p2, bhp, kw, hp, bkw, shaft power, brake power, absorbed power, power absorbed, brake horsepower, "
    "horsepower, potencia, potenza, puissance, leistung"
)

CURVES = Vocabulary(
    {
        **PUMP_DETAILS,
        "speed": Field("speed", SPEED_NAMES),
        "flow": Field("flow", FLOW_NAMES, measured=True),
        "head": Field(
            "head",
            "h, tdh, dynamic head, differential head, delivery head, hmt, altura, altura manometrica, hauteur, "
            "prevalenza, förderhöhe",
            measured=True,
        ),
        "pressure": Field(
            "head", "dp, δp, delta p, differential pressure, pressure rise, druck, pressao, presion", measured=True
        ),
        "efficiency": Field(
            "ratio",
            "η, ηp, eta, eff, effy, rendimento, rendimiento, rendement, wirkungsgrad, eficiencia",
            measured=True,
        ),
        "power": Field("power", POWER_NAMES, measured=True),
        "npshr": Field("head", "npsh, npsh3, npsh req, npsh reqd, npsh erf, net positive suction head", measured=True),
    }
)
