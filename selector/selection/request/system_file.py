"""The system file: levels, vessels, pipes and equipment in TOML."""

import re
import tomllib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from selector.errors import OptionError, SelectorError, SystemFileError, quote
from selector.files import Source, read_bytes
from selector.hydraulics.constants import WATER_DENSITY_KGM3
from selector.hydraulics.systems.piping import KV_PER_CV, Drawdown, Equipment, Installation, Side, atmosphere_pa
from selector.selection.request.pipes import PIPE_KEYS, read_pipe
from selector.selection.request.toml_table import TomlTable
from selector.text.options import Option
from selector.text.units import Unit, parse_unit, usual_unit

LARGEST_FILE = 50_000
_TOP_KEYS = ("altitude", "temperature", "closed", "velocity", "suction", "delivery")

EXAMPLE = """\
# Every quantity carries its unit. Levels are those of the liquid's surface, measured up from the pump.
altitude = "300 m"        # sets the air pressure; sea level if left out
temperature = "20 C"      # of the liquid; --temperature overrides it
# closed = true           # a loop: no static head, and the suction pressure is the expansion vessel's

[suction]
level = "-2 m"            # below the pump; leave it out, and NPSHa is not computed
pressure = "0 bar"        # on the surface: gauge, unless it says bara or psia; 0 for an open tank
# drawdown = "8 m3/h per m"   # a well's specific capacity

[[suction.pipe]]          # repeat the block for each size of pipe
length = "6 m"
nominal_size = "DN 150"   # or "6 in"; or bore = "154 mm" with no schedule
schedule = "40"           # plastic: outside_diameter = "160 mm" and sdr = 11; copper: tube = "L"
material = "steel"        # or roughness = "0.05 mm", friction_factor = 0.02 (Darcy's), or hazen_williams = 120
fittings = { foot_valve = 1, elbow_90 = 1 }
# per_pump = true         # each pump of a group has its own

[delivery]
level = "18 m"            # or a range, ["15 m", "18 m"], and the pump is checked at both ends
pressure = "0.5 bar"

[[delivery.pipe]]
name = "rising main"
length = "120 m"
bore = "125 mm"
material = "steel"
fittings = { check_valve = 1, gate_valve = 1, elbow_90 = 4, exit = 1 }
k = 0.5                   # any further loss coefficients, summed

[[delivery.equipment]]    # a loss that is known at one flow, and goes with its square; or a valve's kv or cv
name = "filter"
loss = "0.2 bar"
at_flow = "100 m3/h"
"""


def read_system_text(file: Path | Source) -> str:
    try:
        data = file.load() if isinstance(file, Source) else read_bytes(file, LARGEST_FILE)
    except SelectorError as error:
        raise OptionError("system", str(error)) from None
    for encoding in ("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig", "latin-1"):
        try:
            return re.sub("\r\n?", "\n", data.decode(encoding)).replace("\u00a0", " ").strip() or "# empty"
        except UnicodeError:
            continue
    raise OptionError("system", f"{file.name}: is not text; save it as UTF-8")


def toml_entries(text: str) -> dict[str, Any]:
    if len(text) > LARGEST_FILE:
        raise OptionError("system", f"is longer than the limit of {LARGEST_FILE} characters")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise OptionError(
            "system", f'is not TOML text: {str(error)[:200]}. A quantity needs quotes, as in length = "6 m"'
        ) from None


def parse_system(text: str, units: str | None, altitude_m: float | None = None) -> tuple[Installation, Unit | None]:
    """Also return ft or m, whichever the file is written in."""
    entries, lengths = toml_entries(text), list[Unit]()
    top = TomlTable("the file", entries, _TOP_KEYS, units, lengths)
    stated_m = top.si("altitude", "length", least=-500, most=6000) or 0
    altitude_m, closed = stated_m if altitude_m is None else altitude_m, bool(top.read("closed", "flag"))
    suction, delivery = (_side(name, top, atmosphere_pa(altitude_m), closed) for name in ("suction", "delivery"))
    if delivery.level_m is None and not closed:
        raise SystemFileError("[delivery]", None, 'needs a level, such as level = "18 m"; or for a loop, closed = true')
    site = Installation(
        suction, delivery, altitude_m, top.si("temperature", "temperature", least=-273, most=500), closed
    )
    if "velocity" in entries:
        site = replace(site, velocities_ms=_velocities_ms(top))
    in_feet = 2 * sum(unit.us for unit in lengths) > len(lengths)
    return site, usual_unit("length", "us" if in_feet else "metric") if lengths else None


def _side(name: str, top: TomlTable, air_pa: float, closed: bool) -> Side:
    keys = ["level", "pressure", "pipe", "equipment"] + ["drawdown"] * (name == "suction")
    side = TomlTable(f"[{name}]", top.entries.get(name, {}), keys, top.units, top.lengths)
    well = [_drawdown(side)] if "drawdown" in side.entries else []
    pipes = map(read_pipe, side.blocks("pipe", PIPE_KEYS))
    equipment = map(_equipment, side.blocks("equipment", ("name", "loss", "at_flow", "kv", "cv", "per_pump")))
    pressure = side.read("pressure", "pressure")
    gauge_pa = pressure.gauge_pa(air_pa) if pressure else 0
    if gauge_pa < -air_pa:
        raise side.error("has a pressure below a perfect vacuum; it is gauge unless it says bara or psia")
    levels_m = side.span("level", "length", least=-1e4, most=1e4)
    if closed:
        open_only = {"a drawdown": well, "a level range": levels_m[1:], "a pressure": name == "delivery" and gauge_pa}
        if found := next((what for what, stated in open_only.items() if stated), None):
            raise side.error(f"has {found}, which a loop with closed = true cannot have; leave one of them out")
        levels_m = levels_m or ((0.0,) if pressure else ())  # the vessel is at the pump, unless the file says where
    return Side(levels_m, gauge_pa, (*well, *pipes, *equipment))


def _drawdown(side: TomlTable) -> Drawdown:
    written = side.read("drawdown", "text")
    if match := re.fullmatch(r"(?i)(.+?)\s*(?:/|\bper\b)\s*([a-z']+)(?: of drawdown)?", written):
        with suppress(SelectorError):
            flow = Option("drawdown", "flow", "").read(match[1], side.units)
            return Drawdown(flow.of_liquid("flow", WATER_DENSITY_KGM3) / parse_unit(match[2], "length").factor)
    raise side.error(f'has the drawdown {quote(written)}; give a flow for each length, as in "5 gpm per ft"')


def _velocities_ms(top: TomlTable) -> tuple[float, ...]:
    ends = top.entries["velocity"]
    found = [re.fullmatch(r"(.+)/ ?s", str(end).strip()) for end in ends] if isinstance(ends, list) else []
    in_a_second = {"velocity": [end[1] for end in found if end]}
    if len(found) != 2 or not all(found):
        raise top.error('needs the lowest and the highest velocity, as in velocity = ["0.6 m/s", "3 m/s"]')
    return TomlTable(top.place, in_a_second, in_a_second, top.units, []).span("velocity", "length", least=0)


def _equipment(table: TomlTable) -> Equipment:
    name, per_pump = table.read("name", "text") or table.place, bool(table.read("per_pump", "flag"))
    if (given := table.one_of("loss", "kv", "cv")) != "loss":
        table.one_of(given, "at_flow")
        kv = table.read(given, "number", least=1e-4, most=1e7) * (KV_PER_CV if given == "cv" else 1)
        return replace(Equipment.valve(name, kv), per_pump=per_pump)
    loss, at = table.read("loss", "head", least=0), table.read(table.one_of("at_flow"), "flow")
    head_m, pressure_pa = (0, loss.si) if loss.unit.kind == "pressure" else (loss.si, 0)
    flow_m3s, flow_kgs = (0, at.si) if at.unit.kind == "mass flow" else (at.si, 0)
    return Equipment(name, flow_m3s, flow_kgs, head_m, pressure_pa, per_pump)
