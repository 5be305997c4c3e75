"""A pipe of a system file. Its size is read by its own material's standard, and never by another's."""

import re
from contextlib import suppress

from selector.errors import SelectorError, quote
from selector.hydraulics.systems import pipe_sizes
from selector.hydraulics.systems.fittings import FITTINGS, ROUGHNESS_M
from selector.hydraulics.systems.piping import Pipe
from selector.selection.request.toml_table import TomlTable
from selector.text.numbers import split_number
from selector.text.units import find_unit, typed_number

_SIZES, _WALLS = ("bore", "nominal_size", "outside_diameter"), ("schedule", "sdr", "tube", "wall")
_FRICTION = ("friction_factor", "material", "roughness", "hazen_williams")
PIPE_KEYS = ("name", "length", *_SIZES, *_WALLS, *_FRICTION, "fittings", "k", "per_pump")

_OTHER_NAMES = {"galvanised_steel": "galvanized_steel", "carbon_steel": "steel", "hdpe": "pe", "polyethylene": "pe"}
_PLASTICS = ("plastic", "pvc", "cpvc", "pe")
# The materials that are made in each kind of size. The first is meant if none is named.
_MADE_IN = {
    "schedule": ("steel", "stainless_steel", "galvanized_steel", "pvc", "cpvc"),
    "sdr": _PLASTICS,
    "tube": ("copper",),
}
_OWN_SIZES = {
    "copper": 'nominal_size = "3/4 in" with tube = "L", or outside_diameter with wall',
    **dict.fromkeys(
        _PLASTICS, 'outside_diameter = "50 mm" with sdr = 11, or material = "pvc" with inches and a schedule'
    ),
}


def read_pipe(table: TomlTable) -> Pipe:
    length_m, material = table.si(table.one_of("length"), "length", least=0) or 0, _material(table)
    bore_m = _bore_m(table, material)
    if not 1e-3 <= bore_m <= 20:
        raise table.error("has a bore outside 1 mm to 20 m; check its size and its wall")
    roughness_m = ROUGHNESS_M[material] if material else table.si("roughness", "diameter", least=0, most=bore_m / 10)
    counts = TomlTable(f"{table.place}, fittings", table.entries.get("fittings", {}), FITTINGS, None, [])
    k = sum(counts.read(name, "count", least=0) * FITTINGS[name](bore_m) for name in counts.entries)
    k += table.read("k", "number", least=0) or 0
    friction_factor = table.read("friction_factor", "number", least=0, most=10)
    friction = friction_factor, roughness_m or 0, table.read("hazen_williams", "number", least=20, most=170)
    name, per_pump = table.read("name", "text") or table.place, bool(table.read("per_pump", "flag"))
    return Pipe(name, length_m, bore_m, k, *friction, per_pump)


def _material(table: TomlTable) -> str | None:
    if table.entries.keys().isdisjoint(_FRICTION) and (walls := table.entries.keys() & {"sdr", "tube"}):
        return _MADE_IN[min(walls)][0]
    # Beside Hazen and Williams' C, a material only says which sizes are meant.
    sized_by = {"material", "hazen_williams"} <= table.entries.keys()
    if table.one_of(*_FRICTION[: 3 if sized_by else 4]) != "material":
        return None
    name = re.sub("[ -]", "_", table.read("material", "text").casefold())
    if (material := _OTHER_NAMES.get(name, name)) not in ROUGHNESS_M:
        raise table.error(f"has the unknown material {quote(name)}; use {', '.join(ROUGHNESS_M)}, or a roughness")
    return material


def _bore_m(table: TomlTable, material: str | None) -> float:
    size = table.one_of(*_SIZES)
    if size == "bore":
        table.one_of("bore", *_WALLS)
        return table.si("bore", "diameter") or 0
    wall = table.one_of(*(("schedule", "sdr", "tube") if size == "nominal_size" else ("sdr", "wall")))
    table.one_of(*_WALLS)
    if size == "outside_diameter":
        outside_m = table.si(size, "diameter") or 0
        return outside_m - 2 * table.read(wall, "diameter").si if wall == "wall" else _sdr_bore_m(table, outside_m)
    written = table.read(size, "text")
    # Metric plastic pipe is named by its outside diameter, which a nominal size in millimetres could be taken for.
    if (material and material not in _MADE_IN[wall]) or (material in _PLASTICS and "mm" in written and wall != "sdr"):
        own = _OWN_SIZES.get(material or "", "a nominal_size with a schedule if it is steel")
        raise table.error(
            f"is {material}, which {quote(written)} with this {wall} does not describe; give its bore, or {own}"
        )
    return _nominal_bore_m(table, written, wall)


def _sdr_bore_m(table: TomlTable, outside_m: float) -> float:
    return pipe_sizes.sdr_bore_m(outside_m, table.read("sdr", "number", least=4, most=100))


def _nominal_bore_m(table: TomlTable, written: str, wall: str) -> float:
    kind = table.read(wall, "text").upper()
    kinds = {"schedule": pipe_sizes.SCHEDULES, "tube": tuple(pipe_sizes.TUBE_WALLS)}.get(wall, [kind])
    if kind not in kinds:
        raise table.error(f"has the unknown {wall} {quote(kind)}; use {', '.join(kinds)}")
    inches = _inches(written)
    if wall == "schedule" and (metric := re.fullmatch(r"(?i)DN ?([0-9]+)|([0-9]+) ?mm", written)):
        inches = pipe_sizes.nps_of(int(metric[1] or metric[2]))
    if wall == "sdr":
        sizes_m = {size: _sdr_bore_m(table, outside_m) for size, outside_m in pipe_sizes.outside_diameters_m().items()}
    else:
        sizes_m = pipe_sizes.bores_m(kind) if wall == "schedule" else pipe_sizes.tube_bores_m(kind)
    if inches is None or inches not in sizes_m:
        forms = '"DN 100" or "4 in"' if wall == "schedule" else 'inches, as in "2 in", or the outside_diameter'
        raise table.error(
            f"has the nominal_size {quote(written)}, which {wall} {kind} lacks; write {forms}, or give the bore"
        )
    return sizes_m[inches]


def _inches(written: str) -> float | None:
    bare = re.sub("(?i)^NPS", "", written)
    number, rest = split_number(bare)
    with suppress(SelectorError):
        if find_unit(rest) == find_unit("in") or (not rest and bare != written):
            return typed_number(number)
    return None
