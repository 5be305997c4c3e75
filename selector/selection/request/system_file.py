"""The system file: levels, vessels, pipes and equipment in TOML."""

import re
import tomllib
from pathlib import Path

from selector.errors import OptionError, SelectorError
from selector.files import Source, read_bytes
from selector.hydraulics.systems.piping import Equipment, Installation, Side, atmosphere_pa
from selector.selection.request.pipes import PIPE_KEYS, read_pipe
from selector.selection.request.toml_table import TomlTable
from selector.text.units import Unit, usual_unit

LARGEST_FILE = 50_000

EXAMPLE = """\
# Every quantity carries its unit. Levels are those of the liquid's surface, measured up from the pump.
altitude = "300 m"        # sets the air pressure; sea level if left out
temperature = "20 C"      # of the liquid; --temperature overrides it

[suction]
level = "-2 m"            # below the pump; leave it out, and NPSHa is not computed
pressure = "0 bar"        # on the surface: gauge, unless it says bara or psia; 0 for an open tank

[[suction.pipe]]          # repeat the block for each size of pipe
length = "6 m"
nominal_size = "DN 150"   # or "6 in"; or bore = "154 mm" with no schedule
schedule = "40"           # plastic: outside_diameter = "160 mm" and sdr = 11; copper: tube = "L"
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


def parse_system(text: str, units: str | None) -> tuple[Installation, Unit | None]:
    """Also return ft or m, whichever the file is written in."""
    if len(text) > LARGEST_FILE:
        raise OptionError("system", f"is longer than the limit of {LARGEST_FILE} characters")
    try:
        entries = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise OptionError(
            "system", f'is not TOML text: {str(error)[:200]}. A quantity needs quotes, as in length = "6 m"'
        ) from None
    lengths: list[Unit] = []
    top = TomlTable("the file", entries, ("altitude", "temperature", "suction", "delivery"), units, lengths)
    altitude_m = top.si("altitude", "length", least=-500, most=6000) or 0
    suction, delivery = (_side(name, top, atmosphere_pa(altitude_m)) for name in ("suction", "delivery"))
    if delivery.level_m is None:
        raise OptionError("system", '[delivery] needs a level, such as level = "18 m"')
    site = Installation(suction, delivery, altitude_m, top.si("temperature", "temperature", least=-273, most=500))
    in_feet = 2 * sum(unit.us for unit in lengths) > len(lengths)
    return site, usual_unit("length", "us" if in_feet else "metric") if lengths else None


def _side(name: str, top: TomlTable, air_pa: float) -> Side:
    keys = "level", "pressure", "pipe", "equipment"
    side = TomlTable(f"[{name}]", top.entries.get(name, {}), keys, top.units, top.lengths)
    pipes = map(read_pipe, side.blocks("pipe", PIPE_KEYS))
    equipment = map(_equipment, side.blocks("equipment", ("name", "loss", "at_flow")))
    pressure = side.read("pressure", "pressure")
    gauge_pa = pressure.gauge_pa(air_pa) if pressure else 0
    if gauge_pa < -air_pa:
        raise side.error("has a pressure below a perfect vacuum; it is gauge unless it says bara or psia")
    return Side(side.si("level", "length", least=-1e4, most=1e4), gauge_pa, (*pipes, *equipment))


def _equipment(table: TomlTable) -> Equipment:
    loss, at = table.read(table.one_of("loss"), "head", least=0), table.read(table.one_of("at_flow"), "flow")
    head_m, pressure_pa = (0, loss.si) if loss.unit.kind == "pressure" else (loss.si, 0)
    flow_m3s, flow_kgs = (0, at.si) if at.unit.kind == "mass flow" else (at.si, 0)
    return Equipment(table.read("name", "text") or table.place, flow_m3s, flow_kgs, head_m, pressure_pa)
