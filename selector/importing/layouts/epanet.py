"""The pumps of an EPANET network (.inp), with their curves as EPANET draws them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from selector.errors import SelectorError, quote
from selector.hydraulics.pumps.published import WIRE_TO_WATER
from selector.importing.blocks import CellBlock, CellColumn
from selector.importing.findings import Log
from selector.importing.formats.tables import Table, is_number
from selector.text.numbers import LARGEST, SMALLEST
from selector.text.units import EPANET_FLOW_UNITS

_SAMPLES = 21
_CORNER = 0.005  # of a straight segment: points this near to its ends keep the interpolant straight between them
_SECTIONS = ("pumps", "curves", "energy", "options", "status")
Line = tuple[int, list[str]]  # its number and its words
Point = tuple[int, float, float]  # line, flow, and head or efficiency


def is_network(text: str) -> bool:
    return bool(
        re.search(r"^[ \t]*\[(pumps|curves|junctions|pipes)\][ \t]*(;.*)?\r?$", text, re.IGNORECASE | re.MULTILINE)
    )


def network_model(pump_id: str, file: str) -> str:
    """An id belongs to its file. An import drops the file's name again where no other network has that id."""
    return f"{pump_id} ({re.sub('(?i)[.]inp$', '', file)})"


def read_network(name: str, text: str, log: Log) -> Iterator[CellBlock]:
    sections = _sections(text)
    units = _units(name, sections["options"])
    flow_unit, head_unit = EPANET_FLOW_UNITS[units].symbol, "ft" if EPANET_FLOW_UNITS[units].us else "m"
    log.note(f"{name}: an EPANET network in {units} and {head_unit}")
    curves: dict[str, list[Line]] = defaultdict(list)
    for line, words in sections["curves"]:
        curves[words[0]].append((line, words[1:3]))
    energy = (words for _, words in sections["energy"] if len(words) > 3 and words[0].upper().startswith("PUMP"))
    efficiencies = {words[1]: words[3] for words in energy if words[2].upper().startswith("EFFI")}
    table = Table(name, None, "EPANET network", " ", iter(()))

    def block(pump: str, line: int, field: str, unit: str, points: list[Point]) -> CellBlock:
        rows, flows, values = zip(*points)
        columns = {"flow": CellColumn("flow", flow_unit, flows, rows), field: CellColumn(field, unit, values, rows)}
        texts = {"model": network_model(pump, name)} | (
            {"source": f"{name} ({WIRE_TO_WATER})"} if pump in efficiencies else {}
        )
        columns |= {key: CellColumn(key, "", [text] * len(rows), [line] * len(rows)) for key, text in texts.items()}
        return CellBlock(table, rows, columns)

    for line, (pump, *words) in sections["pumps"]:
        where = f"{name}, line {line}: pump {quote(pump)}"
        settings = {key.upper()[:4]: value for key, value in zip(words[2::2], words[3::2])}
        if "HEAD" not in settings:
            reason = "is given by a constant POWER, which is no curve" if "POWE" in settings else "names no HEAD curve"
            log.warn("pump_skipped", f"{where} is skipped: it {reason}")
            continue
        try:
            heads = _head_points(_points(curves, settings["HEAD"]), where, log)
            efficiency = _straight(_points(curves, efficiencies[pump])) if pump in efficiencies else []
        except SelectorError as error:
            log.error("bad_curve", f"{where}: {error}")
            continue
        if ignored := list(_speed_settings(pump, settings, sections["status"])):
            log.warn(
                "setting_ignored", f"{where}: its {' and '.join(ignored)} is ignored; the curve is stored as at speed 1"
            )
        yield block(pump, line, "head", head_unit, heads)
        if efficiency:
            log.warn(
                "wire_to_water", f"{where}: EPANET's efficiency is wire to water, and is stored and marked as such"
            )
            yield block(pump, line, "efficiency", "%", efficiency)
    for line, words in sections["energy"]:
        if re.match("GLOB[A-Z]* EFFI", " ".join(words).upper()) and any(
            each[0] not in efficiencies for _, each in sections["pumps"]
        ):
            log.warn(
                "setting_ignored", f"{name}, line {line}: GLOBAL EFFIC is ignored, as one figure is no pump's curve"
            )


def _sections(text: str) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = defaultdict(list)
    section = ""
    for line, content in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', content.partition(";")[0])]
        if words and words[0].startswith("["):
            section = words[0].strip("[]").casefold()
            if section == "end":
                break
        elif words and section in _SECTIONS:
            sections[section].append((line, words))
    return sections


def _units(name: str, options: list[Line]) -> str:
    units = "GPM"
    for line, words in options:
        if words[0].upper().startswith("UNIT"):
            units = "".join(words[1:2]).upper().replace("SI", "LPS")
            if units not in EPANET_FLOW_UNITS:
                known = ", ".join(EPANET_FLOW_UNITS)
                raise SelectorError(f"{name}, line {line}: {quote(units)} is none of EPANET's units, {known}")
    return units


def _speed_settings(pump: str, settings: Mapping[str, str], status: list[Line]) -> Iterator[str]:
    speeds = [("SPEED", settings.get("SPEE", "1"))] + [
        ("[STATUS] speed", words[-1]) for _, words in status if words[0] == pump
    ]
    yield from (f"{name} {value}" for name, value in speeds if is_number(value) and not re.fullmatch(r"1\.?0*", value))
    if "PATT" in settings:
        yield f"PATTERN {settings['PATT']}"


def _points(curves: dict[str, list[Line]], curve: str) -> list[Point]:
    if curve not in curves:
        raise SelectorError(f"its curve {quote(curve)} is not under [CURVES], where case counts; add it")
    points = []
    for line, words in curves[curve]:
        try:
            x, y = map(float, words)
        except ValueError:
            x = y = math.nan
        if not all(value == 0 or SMALLEST < abs(value) < LARGEST for value in (x, y)):
            raise SelectorError(f"line {line} needs two numbers after the curve's name, with decimal points")
        points.append((line, x, y))
    return sorted(points, key=lambda point: point[1])


def _head_points(points: list[Point], where: str, log: Log) -> list[Point]:
    """Fill in the curve that EPANET draws through one point, or through three that start at zero flow."""
    if len(points) == 1:
        line, flow, head = points[0]
        shape = "EPANET's assumed shape, H = 4/3 H1 - H1/3 (Q/Q1)², and not the maker's"
        log.warn("invented_shape", f"{where} has one point; the rest is {shape}")
        return [
            (line, fraction * flow, head * (4 - fraction**2) / 3) for fraction in np.linspace(0, 2, _SAMPLES).tolist()
        ]
    if len(points) != 3 or points[0][1] != 0:
        return _straight(points)
    (_, _, h0), (line, q1, h1), (_, q2, h2) = points
    if (
        not (h0 > h1 > h2 and q2 > q1 > 0)
        or not 0 < (power := math.log((h0 - h2) / (h0 - h1)) / math.log(q2 / q1)) <= 20
    ):
        return _straight(points)
    flows = [flow for flow in np.linspace(0, q2, _SAMPLES)[1:-1].tolist() if abs(flow - q1) > q2 / 100]
    return [*points, *((line, flow, h0 - (h0 - h2) * (flow / q2) ** power) for flow in flows)]


def _straight(points: list[Point]) -> list[Point]:
    """EPANET joins the points of any other curve by straight segments."""
    found = points[:1]
    for (line, x0, y0), (next_line, x1, y1) in pairwise(points):
        found += [(line, x0 + part * (x1 - x0), y0 + part * (y1 - y0)) for part in (_CORNER, 1 - _CORNER)]
        found.append((next_line, x1, y1))
    return found if len(points) > 2 else points
