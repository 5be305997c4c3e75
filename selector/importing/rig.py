"""Test rig readings, reduced to a pump's curve at one speed or to the system curve that they trace."""

import hashlib
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from selector.errors import SelectorError, flag, quote
from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import GRAVITY_MS2
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.importing.blocks import Block, Column
from selector.importing.cells import MissingUnitError, Numbers
from selector.importing.findings import Log
from selector.importing.headers import CURVES, FLOW_NAMES, POWER_NAMES, PUMP_DETAILS, SPEED_NAMES, Field, Vocabulary
from selector.importing.layouts.columns import read_columns
from selector.importing.reader import Reading, Source, blocks_of, checked
from selector.importing.records import Collector
from selector.importing.tables import read_tables
from selector.text.options import Quantity
from selector.text.units import find_unit, usual_unit

SPEED_SPREAD = 0.10  # readings that differ by more were not meant to be at one speed
_GEOMETRY = {"suction_bore": "'50 mm'", "delivery_bore": "'32 mm'", "gauge_height": "'0.2 m'"}

RIG = Vocabulary(
    {
        **{name: field for name, field in PUMP_DETAILS.items() if name != "suction"},
        "speed": Field("speed", SPEED_NAMES),
        "run": Field(None, "no, point, reading, test"),
        "flow": Field("flow", FLOW_NAMES, measured=True),
        "meter_start": Field(
            "volume",
            "v1, meter 1, start, start reading, meter before, initial reading, initial volume, volume start",
            measured=True,
        ),
        "meter_end": Field(
            "volume",
            "v2, meter 2, end, end reading, meter after, final reading, final volume, volume end",
            measured=True,
        ),
        "volume": Field("volume", "v, δv, meter, volume collected", measured=True),
        "time": Field("time", "t, δt, dt, duration, interval, elapsed time", measured=True),
        "suction_pressure": Field(
            "pressure", "p1, ps, p in, suction, suction gauge, inlet, inlet pressure, inlet gauge", measured=True
        ),
        "torque": Field("torque", "m, shaft torque, moment", measured=True),
        "power": Field("power", POWER_NAMES, measured=True),
        "delivery_pressure": Field(
            "pressure",
            "p2, pd, p out, delivery, delivery gauge, discharge pressure, discharge gauge, outlet, "
            "outlet pressure, outlet gauge",
            measured=True,
        ),
        "suction_bore": Field("diameter", "suction diameter, suction pipe, inlet bore, inlet diameter"),
        "delivery_bore": Field(
            "diameter",
            "delivery diameter, delivery pipe, discharge bore, discharge diameter, outlet bore, outlet diameter",
        ),
        "gauge_height": Field("length", "z, δz, height between gauges, gauge distance"),
    }
)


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


def read_rig(source: Source, options: Mapping[str, Any]) -> RigTest:
    log, data = Log(), source.load()
    tables = read_tables(source.name, data, options["encoding"], log)
    blocks = list(blocks_of(tables, [lambda table, log: read_columns(table, RIG, _has_readings, log)], RIG, log))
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
        log.warn(
            "speed_scaled",
            f"{source.name}: readings from {speed_rpm.min():.0f} to {speed_rpm.max():.0f} rpm are scaled far, "
            f"to {rated_rpm:.0f} rpm",
        )
    measured = {
        "flow": (flow_m3s * ratio, "m3/s"),
        "head": (head_m * ratio**2, "m"),
        "power": (power_w * ratio**3, "W"),
        "efficiency": (efficiency, "fraction"),
    }
    columns = {
        name: Column(name, unit, ["" if math.isnan(v) else v for v in values.tolist()], block.rows)
        for name, (values, unit) in measured.items()
    }
    own = {name: column for name, column in block.columns.items() if name in PUMP_DETAILS}
    details = {name: column for name, column in block.details.items() if name in PUMP_DETAILS}
    settings = {
        **options,
        "speed": Quantity(rated_rpm, usual_unit("speed", "metric")),
        "flow_unit": None,
        "power_unit": None,
    }
    collector, reader = Collector(settings, log), Numbers(settings, CURVES, log)
    reader.marks, reader.commas_separate = numbers.marks, numbers.commas_separate
    collector.add(Block(block.table, block.rows, own | columns, details), reader)
    collector.read_as.clear()  # findings speak of m³/h and kW, not of the SI used above
    return RigTest(readings, log, checked(collector, [(source.name, hashlib.sha256(data).hexdigest())]), None)


def _reduce(block: Block, numbers: Numbers, options: Mapping[str, Any]) -> tuple[Floats, Floats, Floats, Floats]:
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
            raise SelectorError(
                f"{place}, column {quote(column.label)}{' ' if isinstance(error, MissingUnitError) else ': '}{error}"
            ) from None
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
    head_m = (
        read("delivery_pressure")
        - read("suction_pressure")
        + read("gauge_height")
        + (outlet_ms**2 - inlet_ms**2) / (2 * GRAVITY_MS2)
    )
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
