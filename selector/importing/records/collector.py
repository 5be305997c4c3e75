"""Gathering the points of each pump and curve, from any number of blocks."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from selector.errors import SelectorError, quote
from selector.files import Source
from selector.hydraulics.arrays import Floats, either
from selector.hydraulics.pumps.published import DETAILS, POINT_COLUMNS, Curve, Pump, curve_order, name_key, same_detail
from selector.importing.blocks import CellBlock
from selector.importing.cells import Numbers, column_problem
from selector.importing.charts.tracings import ChartOutcome, Tracing
from selector.importing.findings import Key, Log
from selector.importing.formats.tables import Cell
from selector.importing.headers import CURVES, MEASURED, OF_THE_MOTOR
from selector.importing.paths import names_in
from selector.importing.records.identity import Identities, filled_down
from selector.importing.records.supplied import Supplied
from selector.importing.records.tidying import tidy
from selector.importing.records.two_curves import Origin, clashes, split_by_unread
from selector.importing.seen import Seen
from selector.text.options import LONGEST_TEXT
from selector.text.units import Unit

_PUMP_FIELDS = {name.removesuffix("_m").removesuffix("_rpm"): name for name in DETAILS}
_POINT = slice(2, 2 + len(POINT_COLUMNS))  # of a row of `_parts`


@dataclass
class _PumpDraft:
    manufacturer: str
    model: str
    details: dict[str, tuple[Any, str]] = field(default_factory=dict)  # each with the place that states it


@dataclass
class _CurveDraft:
    pump: Key
    speed_rpm: float
    diameter_m: float | None
    min_flow_m3s: float | None = None
    label: str | None = None
    motors_w: set[float] = field(default_factory=set)
    files: dict[str, None] = field(default_factory=dict)
    sources: dict[str, None] = field(default_factory=dict)


@dataclass(frozen=True)
class Reading:
    pumps: list[Pump]  # those with errors too
    log: Log
    files: list[tuple[str, str]]  # name and SHA-256
    read_as: dict[Key, dict[str, Unit]]  # the units that each pump came in
    seen: Sequence[Seen] = ()  # the tables of the files that could not be read, or else of the first file
    charts: Sequence[tuple[Source, Tracing | None]] = ()  # None for a PDF or picture in which none was found
    outcomes: Sequence[ChartOutcome] = ()

    @property
    def valid(self) -> list[Pump]:
        return [pump for pump in self.pumps if pump.key not in self.log.invalid]


class Collector:
    """Gathers the blocks of any number of files, whose rows may come in any order."""

    def __init__(self, options: Mapping[str, Any], log: Log) -> None:
        self.options, self.log = options, log
        self.read_as: dict[Key, dict[str, Unit]] = {}  # the units that each pump came in
        self.unreadable: set[Key] = set()
        self.touched: set[Key] = set()  # by the file that is open
        self.files: list[tuple[str, str]] = []  # name and SHA-256
        self.charts: list[tuple[Source, Tracing | None]] = []
        self.outcomes: list[ChartOutcome] = []
        self._pumps: dict[Key, _PumpDraft] = {}
        self._curves: dict[tuple[Key, float, float | None], tuple[int, _CurveDraft]] = {}
        self._parts: list[Floats] = []  # rows of curve, file row, the point, and whether its efficiency was bare
        self._origins: list[Origin] = []  # of each part

    def open(self, source: Source, from_path: Mapping[str, str] | None = None) -> bytes:
        self.supplied = Supplied(self.options, names_in(source) | dict(from_path or {}))
        data = source.load()
        self.files.append((source.name, hashlib.sha256(data).hexdigest()))
        return data

    def add(self, block: CellBlock, numbers: Numbers) -> None:
        place, count = block.table.place, len(block.rows)
        units: dict[str, Unit | None] = {}
        values = dict.fromkeys(MEASURED, np.full(count, np.nan))
        bad_cells: list[tuple[int, str]] = []
        sound = True
        for name, column in (block.details | block.columns).items():
            quantity = CURVES.fields[name].quantity
            try:
                units[name] = numbers.unit_of(column, quantity) if quantity and quantity != "count" else None
                if quantity and name in MEASURED:
                    values[name], failures = numbers.many(column, quantity, units[name])
                    if name == "input_power" and failures:
                        raise SelectorError(f"has, in {column.where(failures[0][0])}: {failures[0][1]}")
                    bad_cells += [(index, f"{place}, {column.where(index)}: {error}") for index, error in failures]
            except SelectorError as error:
                if name == "input_power":
                    values[name] = np.full(count, np.nan)
                    self.log.warn("input_power", f"{column_problem(place, column, error)}. The column is not read")
                if name in OF_THE_MOTOR:  # the pump's own curves stand without it
                    continue
                sound = False
                self.log.error("unit", column_problem(place, column, error))
        points = np.column_stack([values[name] for name in MEASURED[: len(POINT_COLUMNS)]])
        points[:, 1] = either(values["head"], values["pressure"])
        has_values = np.isfinite(points[:, 1:]).any(axis=1)
        wanted = has_values | (not sound)
        wanted[[index for index, _ in bad_cells]] = True
        curve, keys = self._identify(block, numbers, units, wanted.tolist())
        for index, message in bad_cells:
            self.log.error("not_a_number", message, keys[index])
        if not sound:
            self.unreadable.update(key for key in keys if key)
            return
        reported = {index for index, _ in bad_cells}
        for index in np.flatnonzero(has_values & np.isnan(points[:, 0])).tolist():
            if index not in reported:
                self.log.error(
                    "missing_flow", f"{place}, row {block.rows[index]}: has values but no flow; fill it in", keys[index]
                )
        given = {name: unit for name, unit in units.items() if unit}
        for key in filter(None, set(keys)):
            self.read_as[key] = self.read_as[key] | given if key in self.read_as else given
        bare = np.zeros(count)
        if (unit := units.get("efficiency")) and unit.symbol == "%":
            for index in np.flatnonzero(points[:, 2] <= 0.015).tolist():
                bare[index] = "%" not in str(block.columns["efficiency"].cells[index])
        part = np.column_stack([curve, block.rows, points, bare])
        self._parts.append(part[has_values & np.isfinite(points[:, 0]) & (part[:, 0] >= 0)])
        self._origins.append(Origin(block.table.file, block.table.part, block.tag))
        for index, problem in split_by_unread(block, np.array(curve), points):
            self._refuse(keys[index], problem)

    def _refuse(self, key: Key | None, problem: str) -> None:
        self.log.error("two_curves", problem, key)
        self.unreadable.update([key] if key else [])

    def _identify(
        self, block: CellBlock, numbers: Numbers, units: Mapping[str, Unit | None], wanted: list[bool]
    ) -> tuple[list[int], list[Key | None]]:
        """Return each row's curve, or -1, and its pump. Rows that say the same are read once."""
        columns = filled_down({name: c for name, c in block.columns.items() if name not in MEASURED}, block, self.log)
        read = Identities(block, columns, numbers, units, self.supplied.to(block), self.log)
        seen: dict[tuple[Cell, ...], tuple[int, Key | None]] = {}
        found = []
        for index, cells in enumerate(zip(*(column.cells for column in columns.values()), wanted)):
            entry = seen.get(cells)
            if entry is None:
                entry = seen[cells] = self._register(block, index, *read.row(index)) if wanted[index] else (-1, None)
            found.append(entry)
        return [entry[0] for entry in found], [entry[1] for entry in found]

    def _register(
        self, block: CellBlock, index: int, stated: dict[str, Any], problems: list[tuple[str, str]]
    ) -> tuple[int, Key | None]:
        key = None
        if "manufacturer" in stated and "model" in stated:
            key = name_key(stated["manufacturer"]), stated["model"]
            self._pumps.setdefault(key, _PumpDraft(stated["manufacturer"], stated["model"]))
            self.touched.add(key)
        for code, message in problems:
            self.log.error(code, message, key)
        if key is None or problems:
            self.unreadable.update([key] if key else [])
            return -1, key
        where = f"{block.table.place}, row {block.rows[index]}"
        for name in _PUMP_FIELDS.keys() & stated.keys():
            value, first = self._pumps[key].details.setdefault(name, (stated[name], where))
            if not same_detail(value, stated[name]):
                problem = f"gives {key[1]} the {name.replace('_', ' ')} {quote(stated[name])}, but {first} gives "
                self.log.error(
                    "conflict", f"{where}: {problem}{quote(value)}; make them agree, or name two models", key
                )
        speed_rpm = round(stated["speed"], 6)
        diameter_m = round(stated["diameter"], 12) if "diameter" in stated else None
        number, curve = self._curves.setdefault(
            (key, speed_rpm, diameter_m), (len(self._curves), _CurveDraft(key, speed_rpm, diameter_m))
        )
        curve.files[block.table.place] = None
        self._add_curve_details(curve, stated, where)
        return number, key

    def _add_curve_details(self, curve: _CurveDraft, stated: dict[str, Any], where: str) -> None:
        key = curve.pump
        if "source" in stated:
            curve.sources[stated["source"]] = None
        if "motor_power" in stated:
            curve.motors_w.add(float(f"{stated['motor_power']:.9g}"))
        if "min_flow" in stated:
            if curve.min_flow_m3s is not None and not same_detail(curve.min_flow_m3s, stated["min_flow"]):
                self.log.error(
                    "conflict", f"{where}: gives this curve of {key[1]} a second minimum flow; keep one", key
                )
            curve.min_flow_m3s = stated["min_flow"]
        if label := stated.get("impeller_label"):
            if curve.label is None:
                curve.label = label
            elif label != curve.label:
                problem = f"gives this curve of {key[1]} the impeller label {quote(label)} after {quote(curve.label)}"
                self.log.error("conflict", f"{where}: {problem}; keep one, or give each its own diameter", key)

    def _motor_w(self, curve: _CurveDraft) -> float | None:
        if len(curve.motors_w) > 1:
            problem = "the motor power changes along a curve, so it is no rating, and is not read"
            advice = 'if it is what the motor draws, name it as in --column "input power [kW]=..."'
            self.log.warn("motor_rating", f"{' and '.join(curve.files)}: {problem}; {advice}")
        return next(iter(curve.motors_w)) if len(curve.motors_w) == 1 else None

    def gathered(self) -> Reading:
        """Return the pumps that could be read. Their points are sorted, but not yet checked."""
        table = np.vstack([np.empty((0, _POINT.stop + 1)), *self._parts])
        drafts = [draft for _, draft in self._curves.values()]
        part = np.repeat(np.arange(len(self._parts)), [len(each) for each in self._parts])
        for number, problem in clashes(table[:, 0].astype(np.intp), part, self._origins, table[:, _POINT]):
            self._refuse(drafts[number].pump, problem)
        self._parts.clear()

        def where(row: Floats) -> str:
            return f"{' and '.join(drafts[int(row[0])].files)}, row {int(row[1])}"

        table = tidy(table, where, self.log)
        bounds = table[:, 0].copy().searchsorted(np.arange(len(drafts) + 1)).tolist()
        file_rows = table[:, 1].astype(np.intp)
        curves: dict[Key, list[Curve]] = {key: [] for key in self._pumps if key not in self.unreadable}
        for draft, start, end in zip(drafts, bounds, bounds[1:]):
            if draft.pump in curves and end > start:
                stated = draft.min_flow_m3s, "; ".join(sorted(draft.sources))[:LONGEST_TEXT].strip() or None
                points, files = table[start:end, _POINT], " and ".join(draft.files)
                curve = Curve(
                    draft.speed_rpm,
                    draft.diameter_m,
                    points,
                    files,
                    file_rows[start:end],
                    *stated,
                    motor_power_w=self._motor_w(draft),
                    label=draft.label,
                )
                curves[draft.pump].append(curve)
        self.log.invalid |= self.unreadable
        pumps = []
        for key, own in curves.items():
            pump = self._pumps[key]
            details = {_PUMP_FIELDS[name]: value for name, (value, _) in pump.details.items()}
            if own:
                pumps.append(Pump(pump.manufacturer, pump.model, tuple(sorted(own, key=curve_order)), **details))
        return Reading(pumps, self.log, self.files, self.read_as, charts=self.charts, outcomes=self.outcomes)
