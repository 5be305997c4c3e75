"""What a row says about its pump and curve: names, speed, diameter and limits."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from selector.errors import SelectorError, flag, quote
from selector.hydraulics.laws.specific_speed import TYPES
from selector.hydraulics.pumps.impeller_labels import two_diameters
from selector.hydraulics.pumps.published import same_detail
from selector.importing.blocks import CellBlock, CellColumn
from selector.importing.cells import MissingUnitError, Numbers, is_blank
from selector.importing.findings import Log
from selector.importing.formats.tables import CHUNK_ROWS, Cell, refuse_unreadable, text_of
from selector.importing.headers import CURVES, MOST_STAGES
from selector.text.numbers import split_number
from selector.text.options import LONGEST_TEXT
from selector.text.units import Unit

_NEEDED = {"manufacturer": "Acme", "model": '"ES 65-200"', "speed": "2900"}
_TYPE_WORDS = {
    "displacement": "displacement|gear|lobe|screw|piston|plunger|vane|diaphragm|cavity|^pd$",
    "mixed": "mixed|semi.?axial",
    "axial": r"axial(?!ly)|propeller",
    "radial": "radial|centr[ií]fug|kreisel|центробеж|离心|end.suction|split.case|multi.?stage|in.?line",
}
_NO_TYPE = "submersible|borehole|booster|circulat|sump|sewage"  # these say where it works, and not how
_OR_IGNORE = 'leave it empty, or ignore the column with --column "-=HEADER"'
_LARGEST_DIAMETER_M = 20
_STEEPEST_CUT = 0.65  # the smaller diameter of an oblique cut over the larger; 32/160 is a pump's size, and no cut


class Identities:
    """Reads what a block says about each row's pump and curve, and adds what the options supply."""

    def __init__(
        self,
        block: CellBlock,
        columns: dict[str, CellColumn],
        numbers: Numbers,
        units: Mapping[str, Unit | None],
        supplied: dict[str, Any],
        log: Log,
    ) -> None:
        self.block, self.columns, self.numbers, self.units, self.log = block, columns, numbers, units, log
        self._cache: dict[tuple[str, Cell], Any] = {}
        self.problems: list[tuple[str, str]] = []
        details = dict(block.details)
        if "type" in details and not type_named(kind := text_of(details["type"].cells[0])):
            column = details.pop("type")
            if "model" not in details | columns:
                details["model"] = column  # as many makers use the word
            elif not is_blank(kind):
                log.warn(
                    "unknown_type", f"{block.table.place}: {quote(kind)} is not read as a type; use {', '.join(TYPES)}"
                )
        read = {name: self._read(name, column, 0, self.problems) for name, column in details.items()}
        self.common = {name: value for name, value in read.items() if value is not None}
        self.supplied = {name: _clean(value) if isinstance(value, str) else value for name, value in supplied.items()}
        if "diameter" in columns and not all(map(is_blank, columns["diameter"].cells)):
            self.supplied.pop("diameter", None)  # rows without one are shared NPSHr and contours
        for name in sorted({"manufacturer", "family", "model"} & self.common.keys() & self.supplied.keys()):
            if self.common.pop(name) != self.supplied[name]:
                log.note(
                    f"{block.table.place}: {flag(name)} takes the place of {quote(text_of(details[name].cells[0]))}"
                )

    def row(self, index: int) -> tuple[dict[str, Any], list[tuple[str, str]]]:
        stated, problems, place = dict(self.common), list(self.problems), self.block.table.place
        for name, column in self.columns.items():
            if (value := self._read(name, column, index, problems)) is not None:
                stated[name] = value
        if "diameter" in stated and (label := self._oblique_label(index)):
            stated.setdefault("impeller_label", label)
        for name, value in self.supplied.items():
            if not same_detail(stated.setdefault(name, value), value):
                self.log.warn("option_unused", f"{place}: {flag(name)} is not used where the file gives its own {name}")
        if re.fullmatch(r"\d[\d/-]{2,}\S*", variant := _clean(self.block.variant)):  # it can stand alone
            stated.setdefault("model", variant)
        if variant and "model" in stated and not stated["model"].endswith(variant):
            stated["model"] += " " * (variant[0] != "-") + variant
        for name in () if problems else _NEEDED:
            if name not in stated:
                where = f"{place}, {self.columns[name].where(index)}" if name in self.columns else place
                problem = f"{where}: gives no {name}; add it, or supply it as in {flag(name)} {_NEEDED[name]}"
                problems.append((f"missing_{name}", problem))
        return stated, problems

    def _oblique_label(self, index: int) -> str | None:
        """Return a row's diameter as a label, if it is written as an oblique cut."""
        if "diameter" in self.columns and not is_blank(self.columns["diameter"].cells[index]):
            cut = _oblique_cut(self.columns["diameter"].cells[index])
        elif "diameter" in self.block.details:
            cut = _oblique_cut(self.block.details["diameter"].cells[0])
        else:
            return None
        return f"{cut[0]}/{cut[1]}" if cut else None

    def _mean_diameter_m(self, first: str, second: str, unit: str) -> float:
        sizes_m = [
            self.numbers.one(f"{size} {unit}", "diameter", self.units.get("diameter")) for size in (first, second)
        ]
        written = quote(f"{first}/{second}")
        if min(sizes_m) < _STEEPEST_CUT * max(sizes_m):
            advice = 'give one diameter, and put a code in a column "impeller label"'
            raise SelectorError(f"{written} is neither a number nor an oblique cut; {advice}")
        self.log.note(f"{self.block.table.place}: the diameter {written} is read as an oblique cut, at its mean")
        return sum(sizes_m) / 2

    def _read(self, name: str, column: CellColumn, index: int, problems: list[tuple[str, str]]) -> Any:
        key = name, column.cells[index]
        try:
            if key not in self._cache or column is not self.columns.get(name):
                self._cache[key] = self._value(*key)
            return self._cache[key]
        except MissingUnitError as error:
            problem = "unit", f"{self.block.table.place}, {quote(column.label)} {error}"
        except SelectorError as error:
            problem = "bad_detail", f"{self.block.table.place}, {column.where(index)}: {error}"
        if name == "motor_power":  # the curves stand without it
            self.log.warn("motor_rating", f"{problem[1]}. The motor's rating is not stored")
        else:
            problems.append(problem)
        return None

    def _value(self, name: str, cell: Cell) -> Any:
        refuse_unreadable(cell)
        quantity, text = CURVES.fields[name].quantity, text_of(cell)
        if not text.strip("-–") or (is_blank(cell) and name not in ("manufacturer", "model")):
            return None
        if quantity:
            return self._number(name, quantity, cell)
        if len(text) > LONGEST_TEXT:
            raise SelectorError(f"{quote(text)} is longer than {LONGEST_TEXT} characters; shorten it")
        if name == "type" and not type_named(text):
            if re.search(_NO_TYPE, text.casefold()):
                return None
            raise SelectorError(f"{quote(text)} is not a type; use {', '.join(TYPES)}, {_OR_IGNORE}")
        if name == "suction" and not re.match("single|double|end", text, re.IGNORECASE):
            raise SelectorError(f"{quote(text)} is not a kind of suction; use single or double, {_OR_IGNORE}")
        if name in ("type", "suction"):
            return type_named(text) if name == "type" else "double" if text[0] in "Dd" else "single"
        # An apostrophe keeps a spreadsheet from running a name in a CSV file as a formula.
        return _clean(re.sub(r"^'(?='*[=+\-@])", "", text) if self.block.table.separator else text) or None

    def _number(self, name: str, quantity: str, cell: Cell) -> float | None:
        text = text_of(cell)
        if name == "diameter" and (cut := _oblique_cut(cell)):
            value = self._mean_diameter_m(*cut)
        else:
            value = self.numbers.one(cell, quantity, self.units.get(name))
        if quantity == "count" and not (1 <= value <= MOST_STAGES and value == math.floor(value)):
            raise SelectorError(f"{quote(text)} is not a whole number of stages from 1 to {MOST_STAGES}")
        if quantity == "diameter" and value > _LARGEST_DIAMETER_M:
            raise SelectorError(
                f"{quote(text)} is no impeller's diameter; check its unit, and for a number run into it"
            )
        if value == 0 and name == "min_speed":
            return None
        if value < 0 or (value < 1e-6 and name != "min_flow"):
            raise SelectorError(f"{quote(text)} must be above zero; leave the cell empty if it is unknown")
        return int(value) if quantity == "count" else value


def _oblique_cut(cell: Cell) -> tuple[str, str, str] | None:
    """Return the two diameters and the unit of a cell such as "168/165 mm". A fraction such as 7/8 is one number."""
    if not isinstance(cell, str) or "/" not in split_number(cell.lstrip("Øø⌀ "))[1]:
        return None
    return two_diameters(_clean(cell))


def _clean(name: str) -> str:
    name = unicodedata.normalize("NFC", name)  # macOS writes an accent as a character of its own
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\u200b\ufeff\ud800-\udfff]", " ", name).split())


def type_named(text: str) -> str | None:
    text = re.sub("(?i)screw|vane", "", text) if "centrifugal" in text.casefold() else text  # those name its impeller
    return next((kind for kind, words in _TYPE_WORDS.items() if re.search(words, text.casefold())), None)


def filled_down(columns: dict[str, CellColumn], block: CellBlock, log: Log) -> dict[str, CellColumn]:
    """Fill in merged cells, known by this: the first row has a value, and no two rows running have one."""
    for name in ("diameter", "speed", "model", "manufacturer"):
        if name not in columns or not 1 < len(block.rows) < CHUNK_ROWS:
            continue
        cells = list(columns[name].cells)
        if text_of(cells[0]) and not any(a and b for a, b in pairwise(map(text_of, cells))):
            models = columns["model"].cells if name == "diameter" and "model" in columns else [""] * len(cells)
            model = models[0]
            for index in range(1, len(cells)):
                if not text_of(cells[index]) and (not text_of(models[index]) or models[index] == model):
                    cells[index] = cells[index - 1]
                model = models[index] if text_of(models[index]) else model
            columns = columns | {name: replace(columns[name], cells=cells)}
            log.note(f"{block.table.place}: an empty {name} is taken from the row above")
    return columns
