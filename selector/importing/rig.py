"""Test rig readings, reduced to a pump's curve at one speed or to the system curve that they trace."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from selector.errors import SelectorError, flag
from selector.files import Source
from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import GRAVITY_MS2
from selector.hydraulics.laws.affinity import speed_factors
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.importing import words
from selector.importing.blocks import CellBlock, CellColumn
from selector.importing.cells import Numbers, column_problem
from selector.importing.findings import Log
from selector.importing.formats import read_tables
from selector.importing.formats.tables import Table
from selector.importing.headers import CURVES, PUMP_DETAILS, Field, Vocabulary
from selector.importing.layouts import blocks_of
from selector.importing.layouts.assembly import one_of_each, warn_unread
from selector.importing.layouts.columns import headed_columns, note_columns, sections
from selector.importing.options import RIG_OPTIONS, read_import_options
from selector.importing.reader import checked
from selector.importing.records.collector import Collector, Reading
from selector.importing.records.supplied import Supplied
from selector.text.units import Quantity, find_unit, usual_unit

SPEED_SPREAD = 0.10  # readings that differ by more were not meant to be at one speed
_GEOMETRY = {"suction_bore": '"50 mm"', "delivery_bore": '"32 mm"', "gauge_height": '"0.2 m"'}

_measured = partial(Field, measured=True)
_START = "v1, meter 1, start, start reading, meter before, initial reading, initial volume, volume start"
_END = "v2, meter 2, end, end reading, meter after, final reading, final volume, volume end"
_SUCTION = "p1, ps, p in, suction, suction gauge, inlet, inlet pressure, inlet gauge"
_DELIVERY = "p2, pd, p out, delivery, delivery gauge, discharge pressure, discharge gauge, outlet, outlet pressure"
_BORE = "delivery diameter, delivery pipe, discharge bore, discharge diameter, outlet bore, outlet diameter"
_FIELDS = {
    "speed": Field("speed", words.SPEED),
    "run": Field(None, "no, point, reading, test"),
    "flow": _measured("flow", words.FLOW),
    "meter_start": _measured("volume", _START),
    "meter_end": _measured("volume", _END),
    "volume": _measured("volume", "v, δv, meter, volume collected"),
    "time": _measured("time", "t, δt, dt, duration, interval, elapsed time"),
    "suction_pressure": _measured("pressure", _SUCTION),
    "torque": _measured("torque", "m, shaft torque, moment"),
    "power": _measured("power", words.POWER),
    "delivery_pressure": _measured("pressure", f"{_DELIVERY}, outlet gauge"),
    "suction_bore": Field("diameter", "suction diameter, suction pipe, inlet bore, inlet diameter"),
    "delivery_bore": Field("diameter", _BORE),
    "gauge_height": Field("length", "z, δz, height between gauges, gauge distance"),
}
RIG = Vocabulary({name: field for name, field in PUMP_DETAILS.items() if name != "suction"} | _FIELDS)


@dataclass(frozen=True)
class SystemTrace:
    """H = static head + R Q², fitted to readings at a fixed valve, and its point at the highest flow read."""

    flow_m3s: float
    head_m: float
    static_head_m: float
    worst_error_m: float


@dataclass(frozen=True)
class RigTest:
    readings: list[dict[str, float | None]]  # at their own speeds
    log: Log
    pump: Reading | None
    system: SystemTrace | None


def _has_readings(fields: Collection[str]) -> bool:
    return {"suction_pressure", "delivery_pressure"} <= set(fields)


def _readings(table: Table, log: Log) -> Iterator[CellBlock] | None:
    blocks = []
    for section in sections(table, RIG, _has_readings):
        note_columns(table, section.heading, log)
        columns = headed_columns(table, section.heading, [*section.body, *table.rest])
        warn_unread(table, [each for each in columns if not each.header], log)
        if known := [each for each in columns if each.header]:
            blocks.append(CellBlock(table, known[0].column.rows, one_of_each(table, known, log), section.details))
    return iter(blocks) if blocks else None


def read_rig(source: Source, options: Mapping[str, Any]) -> RigTest:
    collector = Collector(options := read_import_options(RIG_OPTIONS, options), log := Log())
    tables = read_tables(source.name, collector.open(source), options["encoding"], log)
    blocks = list(blocks_of(tables, [_readings], RIG, log))
    if len(blocks) != 1:
        raise SelectorError(
            f"{source.name}: needs one table of readings, with headers such as 'flow [m3/h]', "
            "'suction pressure [bar]', "
            "'delivery pressure [bar]', 'speed [rpm]' and 'torque [N m]'"
        )
    (block,), numbers = blocks, Numbers(options, RIG, log)
    numbers.study(blocks)
    speed_rpm, flow_m3s, head_m, power_w = _reduce(block, numbers, options)
    efficiency = hydraulic_power_w(flow_m3s, head_m) / power_w
    names = "speed_rpm", "flow_m3s", "head_m", "shaft_power_w", "efficiency"
    rows = np.column_stack([speed_rpm, flow_m3s, head_m, power_w, efficiency]).tolist()
    readings = [{name: None if math.isnan(value) else value for name, value in zip(names, row)} for row in rows]
    spread = speed_rpm.max() / speed_rpm.min() - 1
    if spread > SPEED_SPREAD and (system := _trace(flow_m3s, head_m)):
        return RigTest(readings, log, None, system)

    rated_rpm = options["speed"].si if options["speed"] else float(np.median(speed_rpm))
    ratio = rated_rpm / speed_rpm
    if np.abs(ratio - 1).max() > 2 * SPEED_SPREAD:
        span = f"{speed_rpm.min():.0f} to {speed_rpm.max():.0f} rpm"
        log.warn("speed_scaled", f"{source.name}: readings from {span} are scaled far, to {rated_rpm:.0f} rpm")
    by_speed = speed_factors(ratio)
    measured = {
        "flow": (flow_m3s * by_speed.flow, "m3/s"),
        "head": (head_m * by_speed.head, "m"),
        "power": (power_w * by_speed.power, "W"),
        "efficiency": (efficiency, "fraction"),
    }
    columns = {
        name: CellColumn(name, unit, ["" if math.isnan(v) else v for v in values.tolist()], block.rows)
        for name, (values, unit) in measured.items()
    }
    own = {name: column for name, column in block.columns.items() if name in PUMP_DETAILS}
    details = {name: column for name, column in block.details.items() if name in PUMP_DETAILS}
    settings = {**options, "speed": Quantity(rated_rpm, usual_unit("speed", "metric"))}
    settings |= {"flow_unit": None, "power_unit": None}
    collector.supplied, reader = Supplied(settings, collector.supplied.names), Numbers(settings, CURVES, log)
    reader.marks, reader.commas_separate = numbers.marks, numbers.commas_separate
    collector.add(CellBlock(block.table, block.rows, own | columns, details), reader)
    collector.read_as.clear()  # findings speak of m³/h and kW, not of the SI used above
    return RigTest(readings, log, checked(collector.gathered()), None)


def _reduce(block: CellBlock, numbers: Numbers, options: Mapping[str, Any]) -> tuple[Floats, Floats, Floats, Floats]:
    """Return speed, flow, head and shaft power. H = (p2 - p1)/(ρg) + z + (c2² - c1²)/2g."""
    place, columns = block.table.place, block.details | block.columns

    def read(name: str, *, positive: bool = False, needed: bool = True) -> Floats:
        if options.get(name) and (name != "speed" or name not in columns):
            return np.full(len(block.rows), options[name].si)
        if name not in columns:
            supply = f", or give {flag(name)} {_GEOMETRY.get(name, 1450)}" if name in options else ""
            raise SelectorError(f"{place}: gives no {name.replace('_', ' ')}; add a column for it{supply}")
        column, quantity = columns[name], RIG.fields[name].quantity or ""
        in_metres = quantity == "pressure" and (unit := find_unit(column.unit)) and unit.kind == "length"
        try:
            values, failures = numbers.many(
                column, "head" if in_metres else quantity, numbers.unit_of(column, "head" if in_metres else quantity)
            )
        except SelectorError as error:
            raise SelectorError(column_problem(place, column, error)) from None
        faults = [(index, str(error)) for index, error in failures]
        faults += [(index, "is empty; fill it in") for index in np.flatnonzero(np.isnan(values) & needed).tolist()]
        faults += [(index, "must be above zero") for index in np.flatnonzero((values <= 0) & positive).tolist()]
        if faults:
            raise SelectorError(f"{place}, {column.where(faults[0][0])}: {faults[0][1]}")
        return np.broadcast_to(
            values / hydraulic_power_w(1.0, 1.0) if quantity == "pressure" and not in_metres else values,
            len(block.rows),
        )

    if "flow" in columns or not columns.keys() & {"volume", "meter_start", "meter_end"}:
        flow_m3s = read("flow")
    else:
        flow_m3s = (read("volume") if "volume" in columns else read("meter_end") - read("meter_start")) / read(
            "time", positive=True
        )
    inlet_ms, outlet_ms = (
        flow_m3s / (math.pi / 4 * read(name, positive=True) ** 2) for name in ("suction_bore", "delivery_bore")
    )
    head_m = read("delivery_pressure") - read("suction_pressure") + read("gauge_height")
    head_m += (outlet_ms**2 - inlet_ms**2) / (2 * GRAVITY_MS2)
    speed_rpm = read("speed", positive=True)
    power_w = np.full(len(block.rows), np.nan)
    if "torque" in columns:
        power_w = read("torque", positive=True, needed=False) * 2 * math.pi * speed_rpm / 60
    elif "power" in columns:
        power_w = read("power", positive=True, needed=False)
    return speed_rpm, flow_m3s, head_m, power_w


def _trace(flow_m3s: Floats, head_m: Floats) -> SystemTrace | None:
    """Return the system curve if the head rises with the flow, as it does at a fixed valve."""
    if flow_m3s.min() < 0 or np.ptp(flow_m3s) < 0.02 * flow_m3s.max() or not flow_m3s.any():
        return None
    fraction = (flow_m3s / flow_m3s.max()) ** 2
    loss_m, static_m = np.polyfit(fraction, head_m, 1).tolist()
    worst_m = float(np.abs(static_m + loss_m * fraction - head_m).max())
    if loss_m <= 0 or worst_m > 0.1 * head_m.max():
        return None
    return SystemTrace(float(flow_m3s.max()), static_m + loss_m, static_m, worst_m)
