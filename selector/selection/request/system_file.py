"""The system file: levels, vessels, pipes and equipment in TOML."""

import re
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any

from selector.errors import OptionError, SelectorError, quote, suggestion
from selector.files import Source, read_bytes
from selector.hydraulics.systems import fittings
from selector.hydraulics.systems.piping import Equipment, Installation, Pipe, Side, atmosphere_pa
from selector.text.options import Option

LARGEST_FILE = 50_000
MOST_PARTS = 50  # on each side
_PIPE_KEYS = "name length bore nominal_size schedule friction_factor material roughness fittings k"

EXAMPLE = """\
# Every quantity carries its unit. Levels are those of the liquid's surface, measured up from the pump.
altitude = "300 m"        # sets the air pressure; sea level if left out
temperature = "20 C"      # of the liquid; --temperature overrides it

[suction]
level = "-2 m"            # below the pump; leave it out, and NPSHa is not computed
pressure = "0 bar"        # gauge, on the surface; 0 for an open tank

[[suction.pipe]]          # repeat the block for each size of pipe
length = "6 m"
nominal_size = "DN 150"   # or "6 in"; or bore = "154 mm" with no schedule
schedule = "40"
material = "steel"        # or roughness = "0.05 mm", or friction_factor = 0.02 (Darcy's)
fittings = { foot_valve = 1, elbow_90 = 1 }

[delivery]
level = "18 m"
pressure = "0.5 bar"

[[delivery.pipe]]
name = "rising main"
length = "120 m"
bore = "125 mm"
material = "steel"
fittings = { check_valve = 1, gate_valve = 1, elbow_90 = 4, exit = 1 }
k = 0.5                   # any further loss coefficients, summed

[[delivery.equipment]]    # a loss that is known at one flow, and goes with its square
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


class _Table:
    """One table of the file, which knows where it is."""

    def __init__(self, place: str, entries: object, keys: Collection[str], units: str | None) -> None:
        self.place, self.units = place, units
        if not isinstance(entries, dict):
            raise self.error("must be a table of keys and values, as in 'selector calc system --example'")
        self.entries: dict[str, Any] = entries
        for key in entries:
            if key not in keys:
                raise self.error(
                    f"has no key {quote(key)}.{suggestion(key, keys) or ' It takes ' + ', '.join(keys) + '.'}"
                )

    def error(self, problem: str) -> OptionError:
        return OptionError("system", f"{self.place} {problem}")

    def read(self, key: str, kind: str, **limits: Any) -> Any:
        if key not in self.entries:
            return None
        try:
            return Option(key, kind, "", **limits).read(str(self.entries[key]).strip(), self.units)
        except OptionError as error:
            raise OptionError("system", f"{self.place}, {key}: {error.problem}") from None

    def si(self, key: str, kind: str, **limits: Any) -> float | None:
        quantity = self.read(key, kind, **limits)
        return None if quantity is None else float(quantity.si)

    def one_of(self, *keys: str) -> str:
        given = [key for key in keys if key in self.entries]
        if len(given) != 1:
            raise self.error(f"needs {'exactly one of ' * (len(keys) > 1)}{', '.join(keys)}")
        return given[0]

    def blocks(self, key: str, keys: Collection[str]) -> list["_Table"]:
        blocks = self.entries.get(key, [])
        blocks = blocks if isinstance(blocks, list) else [blocks]
        if len(blocks) > MOST_PARTS:
            raise self.error(f"is past the limit of {MOST_PARTS} of {key}; join those of one size")
        return [
            _Table(f"{self.place.strip('[]')} {key} {n}", block, keys, self.units) for n, block in enumerate(blocks, 1)
        ]


def parse_system(text: str, units: str | None) -> Installation:
    if len(text) > LARGEST_FILE:
        raise OptionError("system", f"is longer than the limit of {LARGEST_FILE} characters")
    try:
        entries = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise OptionError(
            "system", f'is not TOML text: {str(error)[:200]}. A quantity needs quotes, as in length = "6 m"'
        ) from None
    top = _Table("the file", entries, ("altitude", "temperature", "suction", "delivery"), units)
    altitude_m = top.si("altitude", "length", least=-500, most=6000) or 0
    suction, delivery = (_side(name, top, atmosphere_pa(altitude_m)) for name in ("suction", "delivery"))
    if delivery.level_m is None:
        raise OptionError("system", '[delivery] needs a level, such as level = "18 m"')
    return Installation(suction, delivery, altitude_m, top.si("temperature", "temperature", least=-273, most=500))


def _side(name: str, top: _Table, air_pa: float) -> Side:
    side = _Table(f"[{name}]", top.entries.get(name, {}), ("level", "pressure", "pipe", "equipment"), top.units)
    parts: tuple[Pipe | Equipment, ...] = (
        *map(_pipe, side.blocks("pipe", _PIPE_KEYS.split())),
        *map(_equipment, side.blocks("equipment", ("name", "loss", "at_flow"))),
    )
    return Side(
        side.si("level", "length", least=-1e4, most=1e4), side.si("pressure", "pressure", least=-air_pa) or 0, parts
    )


def _pipe(table: _Table) -> Pipe:
    length_m = table.read(table.one_of("length"), "length", least=0).si
    if table.one_of("bore", "nominal_size") == "bore":
        table.one_of("bore", "schedule")
        bore_m = table.read("bore", "diameter", least=1e-3, most=20).si
    else:
        bore_m = _nominal_bore_m(table)
    roughness_m = table.si("roughness", "diameter", least=0, most=bore_m / 10) or 0
    if table.one_of("friction_factor", "material", "roughness") == "material":
        material = re.sub("[ -]", "_", table.read("material", "text").casefold())
        if material not in fittings.ROUGHNESS_M:
            raise table.error(
                f"has the unknown material {quote(material)}; use {', '.join(fittings.ROUGHNESS_M)}, or a roughness"
            )
        roughness_m = fittings.ROUGHNESS_M[material]
    counts = _Table(f"{table.place}, fittings", table.entries.get("fittings", {}), fittings.FITTINGS, None)
    k = sum(counts.read(name, "count", least=0) * fittings.FITTINGS[name](bore_m) for name in counts.entries)
    k += table.read("k", "number", least=0) or 0
    friction_factor = table.read("friction_factor", "number", least=0, most=10)
    return Pipe(table.read("name", "text") or table.place, length_m, bore_m, k, friction_factor, roughness_m)


def _nominal_bore_m(table: _Table) -> float:
    schedule = table.read(table.one_of("schedule"), "text").upper()
    if schedule not in fittings.SCHEDULES:
        raise table.error(f"has the unknown schedule {quote(schedule)}; use {', '.join(fittings.SCHEDULES)}")
    size = table.read("nominal_size", "text")
    metric = re.fullmatch(r"(?i)DN ?([0-9]+)|([0-9]+) ?mm", size)
    inches = re.fullmatch(
        r'(?i)(?=NPS|.*(?:in|inch|")$)(?:NPS ?)?([0-9]*\.?[0-9]+)?(?:(?:^|[ -])([1357])/([248]))? ?(?:in|inch|")?', size
    )
    nps = None
    if metric:
        nps = fittings.nps_of(int(metric[1] or metric[2]))
    elif inches:
        nps = float(inches[1] or 0) + int(inches[2] or 0) / int(inches[3] or 1)
    bores_m = fittings.bores_m(schedule)
    if nps is None or nps not in bores_m:
        raise table.error(
            f'has the nominal_size {quote(size)}, which schedule {schedule} lacks; write "DN 100" or "4 in", '
            "or give the bore"
        )
    return bores_m[nps]


def _equipment(table: _Table) -> Equipment:
    loss = table.read(table.one_of("loss"), "head", least=0)
    at_flow_m3s = table.read(table.one_of("at_flow"), "flow").si
    head_m, pressure_pa = (0, loss.si) if loss.unit.kind == "pressure" else (loss.si, 0)
    return Equipment(table.read("name", "text") or table.place, at_flow_m3s, head_m, pressure_pa)
