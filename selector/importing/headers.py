"""Column headers and labels: which field each names, and in what unit."""

import difflib
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from selector.importing import words
from selector.text.units import QUANTITIES, find_unit


@dataclass(frozen=True)
class Field:
    quantity: str | None  # a key of `QUANTITIES`, or count; None for text
    synonyms: str = ""  # parted by commas
    measured: bool = False  # it changes from point to point
    unaided: bool = True  # a header can name it without the user's help


@dataclass(frozen=True)
class Header:
    field: str
    unit: str  # as written; empty if there is none
    # In a table with several curves side by side:
    tag: str = ""  # the text that tells this column's curve from the others
    details: tuple[tuple[str, str], ...] = ()  # what that text says, such as the diameter
    serves: str | None = None  # the one quantity that a flow belongs to

    def __str__(self) -> str:
        unit, serves = f" in {self.unit}" * bool(self.unit), f" for {self.serves}" * bool(self.serves)
        return self.field.replace("_", " ") + unit + serves + "".join(f", {name} {text}" for name, text in self.details)


class Named(str):
    """The text of a header whose meaning is settled, by the user or by the cells around it. None leaves it unread."""

    header: Header | None
    by_user: bool

    def __new__(cls, text: str, header: Header | None = None, by_user: bool = False) -> Self:
        named = super().__new__(cls, text)
        named.header, named.by_user = header, by_user
        return named


_WIDE_SIGNS = str.maketrans("（）［］【】，：／％", "()[][],:/%")
_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_OTHER = re.compile(words.OTHER)
# Where a name may end and its unit begin: "flow m3/h", "flow_m3s", "Q, l/s", "Eff%", "headFt", "流量m3/h".
_CUTS = re.compile(r"[\s,_/:-]+|(?=%)|(?<=[a-z])(?=[A-Z])|(?<=[\u4e00-\u9fff])(?=[A-Za-z])|(?<=^[QHPqh])(?=[a-z])")


def _words(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(c))
    return re.findall(r"[\u4e00-\u9fff]+|[^\W_\u4e00-\u9fff]+", plain.replace("⌀", "ø"))


def names_exactly(label: str, field: str) -> bool:
    return _words(label) == _words(field)


class Vocabulary:
    def __init__(self, fields: Mapping[str, Field]) -> None:
        self.fields = fields
        self._names = {
            "".join(_words(name)): key
            for key, field in fields.items()
            for name in (*field.synonyms.split(","), key)
            if name.strip() and field.unaided
        }
        self._parse = lru_cache(maxsize=4096)(self._parse_text)

    def header(self, cell: object, *, misspelt: bool = True) -> Header | None:
        if isinstance(cell, Named):
            return cell.header
        return self._parse(cell, misspelt) if isinstance(cell, str) and 0 < len(cell) < 120 else None

    def _parse_text(self, text: str, misspelt: bool) -> Header | None:
        text = " ".join(text.translate(_WIDE_SIGNS).split())
        asides = [aside.strip() for aside in _BRACKETS.findall(text)]
        name = _BRACKETS.sub(" ", text).strip(" #*:=")
        # Brackets hold the unit or a symbol, as in "Flow (Q) [m3/h]". Anything else is passed on as an unknown unit.
        others = [aside for aside in asides if find_unit(aside) or (aside and not self._field(aside))]
        unit = next((aside for aside in others if find_unit(aside)), others[-1] if others else "")
        for aside in others:  # "Pressure (abs) [bar]"
            if aside != unit and (both := find_unit(f"{unit} {aside}")) and both.datum:
                unit, others = both.symbol, []
        if any(
            set(_words(aside)) - words.FILLER - words.HARMLESS
            for aside in others
            if aside != unit and not find_unit(aside)
        ):
            return None  # "Power (hydraulic) [kW]" is no shaft power
        if of_motor := next((field for field in map(self._field, asides) if field in OF_THE_MOTOR), None):
            return Header(of_motor, unit) if self._field(name) in ("power", of_motor) else None  # "Power (P1) [kW]"
        readings = [(name, unit)]
        if not find_unit(unit):
            cuts = [match.span() for match in _CUTS.finditer(name)]
            readings += [(name[:start], name[end:]) for start, end in cuts if find_unit(name[end:])]
        for fuzzy in (False, True)[: 1 + misspelt]:
            for stem, written in readings:
                field = self._near(stem) if fuzzy else self._field(stem)
                if field and self.fields[field].quantity in QUANTITIES:
                    itself = [stem] * (len(stem) > 1 and bool(find_unit(stem)))  # "kW" is no "k" in watts
                    fitting = [*itself, *(each for _, each in readings if self._fits(field, each)), ""]
                    return self._by_unit(field, stem, written or fitting[0])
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
        if stem.casefold() == "p1" and not self._fits(field, written):
            return None  # as often a pump's name
        if len(stem) > 2 or not written.strip("-") or not find_unit(written) or self._fits(field, written):
            return Header(field, written)
        fitting = [name for name, each in self.fields.items() if each.measured and self._fits(name, written)]
        if stem.casefold() == "p" and "pressure" in fitting:
            return Header("pressure", written)
        return (
            Header(fitting[0], written) if fitting[:1] in (["torque"], ["power"]) and stem[:1] in "TtMmPpNn" else None
        )

    def _field(self, name: str) -> str | None:
        if exact := self._names.get("".join(_words(name))):
            return exact
        name = re.sub(r"(?i)(?<![a-z])l/", "litre/", name)  # and no article: "Q l/min" is not "Q min"
        *first, last = _words(name) or [""]  # the A of "Head A" is a name, and no article
        rest = [word for word in first if word not in words.FILLER] + [last] * (
            len(last) < 2 or last not in words.FILLER
        )
        found = {self._names.get(word) for word in rest}
        return self._names.get("".join(rest)) or (found.pop() if len(found) == 1 else None)

    def _near(self, name: str) -> str | None:
        own = [word for word in _words(name) if word not in words.FILLER]
        key, fields = "".join(own), {self._names.get(word) for word in own} - {None}
        if len(key) < 5 or len(fields) > 1 or min(map(len, own)) < 3 or _OTHER.search(key) or re.search(r"\d", key):
            return None
        near = difflib.get_close_matches(key, [known for known in self._names if not _OTHER.search(known)], 1, 0.86)
        return self._names[near[0]] if near else None


PUMP_DETAILS = {
    "manufacturer": Field(None, words.MANUFACTURER),
    "family": Field(None, words.FAMILY),
    "model": Field(None, words.MODEL),
    "type": Field(None, words.TYPE),
    "stages": Field("count", words.STAGES),
    "min_stages": Field("count", "minimum stages, stages min, fewest stages"),
    "max_stages": Field("count", "maximum stages, stages max, most stages"),
    "suction": Field(None, "suction type"),
    "diameter": Field("diameter", words.DIAMETER),
    "min_diameter": Field("diameter", words.MIN_DIAMETER),
    "min_speed": Field("speed", "minimum speed, n min, min rpm"),
    "max_speed": Field("speed", "maximum speed, n max, max rpm"),
    "min_flow": Field("flow", "minimum flow, q min, mcsf, minimum continuous flow, min capacity"),
    "source": Field(None, "reference, data source"),
}

CURVES = Vocabulary(
    {
        **PUMP_DETAILS,
        "impeller_label": Field(None),
        "speed": Field("speed", words.SPEED),
        "flow": Field("flow", words.FLOW, measured=True),
        "head": Field("head", words.HEAD, measured=True),
        "pressure": Field("head", words.PRESSURE, measured=True),
        "efficiency": Field("ratio", words.EFFICIENCY, measured=True),
        "power": Field("power", words.POWER, measured=True),
        "npshr": Field("head", words.NPSHR, measured=True),
        "input_power": Field("power", words.INPUT_POWER, measured=True),
        "motor_power": Field("power", words.MOTOR_POWER),
        "value": Field("head", measured=True, unaided=False),  # of the quantity that its sheet or its row names
    }
)
MOST_STAGES = 1000
MEASURED = ("flow", "head", "efficiency", "power", "npshr", "input_power", "pressure")
OF_THE_MOTOR = ("input_power", "motor_power")
