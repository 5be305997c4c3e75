"""The pumps of an EPANET network (.inp)."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from selector.errors import SelectorError, quote
from selector.importing.blocks import CellBlock, CellColumn
from selector.importing.findings import Log
from selector.importing.formats.tables import Table
from selector.text.numbers import LARGEST, SMALLEST
from selector.text.units import EPANET_FLOW_UNITS

_SAMPLES = 21
_SECTIONS = ("pumps", "curves", "energy", "options")
Point = tuple[int, float, float]  # line, flow, and head or efficiency


def is_network(text: str) -> bool:
    return bool(
        re.search(r"^[ \t]*\[(pumps|curves|junctions|pipes)\][ \t]*(;.*)?\r?$", text, re.IGNORECASE | re.MULTILINE)
    )


def read_network(name: str, text: str, log: Log) -> Iterator[CellBlock]:
    sections: dict[str, list[tuple[int, list[str]]]] = defaultdict(list)
    section = ""
    for line, content in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', content.partition(";")[0])]
        if words and words[0].startswith("["):
            section = words[0].strip("[]").casefold()
            if section == "end":
                break
        elif words and section in _SECTIONS:
            sections[section].append((line, words))

    units = "GPM"
    for line, words in sections["options"]:
        if words[0].upper().startswith("UNIT"):
            units = "".join(words[1:2]).upper()
            if units not in EPANET_FLOW_UNITS:
                raise SelectorError(
                    f"{name}, line {line}: {quote(units)} is none of EPANET's units, {', '.join(EPANET_FLOW_UNITS)}"
                )
    flow_unit = EPANET_FLOW_UNITS[units]
    head_unit = "ft" if flow_unit.us else "m"
    log.note(f"{name}: an EPANET network in {units} and {head_unit}")

    curves: dict[str, list[tuple[int, list[str]]]] = defaultdict(list)
    for line, words in sections["curves"]:
        curves[words[0].upper()].append((line, words[1:3]))
    energy = (words for _, words in sections["energy"] if len(words) > 3 and words[0].upper() == "PUMP")
    efficiencies = {words[1].upper(): words[3] for words in energy if words[2].upper().startswith("EFFI")}
    table = Table(name, None, "EPANET network", " ", iter(()))

    def block(pump: str, line: int, field: str, unit: str, points: list[Point]) -> CellBlock:
        rows, flows, values = zip(*points)
        columns = {
            "flow": CellColumn("flow", flow_unit.symbol, flows, rows),
            field: CellColumn(field, unit, values, rows),
        }
        return CellBlock(
            table, rows, columns | {"model": CellColumn("pump", "", [pump] * len(rows), [line] * len(rows))}
        )

    for line, (pump, *words) in sections["pumps"]:
        where = f"{name}, line {line}: pump {quote(pump)}"
        settings = {key.upper()[:4]: value for key, value in zip(words[2::2], words[3::2])}
        if "HEAD" not in settings:
            reason = "is given by a constant POWER, which is no curve" if "POWE" in settings else "names no HEAD curve"
            log.warn("pump_skipped", f"{where} is skipped: it {reason}")
            continue
        try:
            heads = _head_points(_points(curves, settings["HEAD"]), where, log)
            efficiency = _points(curves, efficiencies[pump.upper()]) if pump.upper() in efficiencies else []
        except SelectorError as error:
            log.error("bad_curve", f"{where}: {error}")
            continue
        yield block(pump, line, "head", head_unit, heads)
        if efficiency:
            yield block(pump, line, "efficiency", "%", efficiency)


def _points(curves: dict[str, list[tuple[int, list[str]]]], curve: str) -> list[Point]:
    if curve.upper() not in curves:
        raise SelectorError(f"its curve {quote(curve)} is not under [CURVES]; add it")
    points = []
    for line, words in curves[curve.upper()]:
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
        return points
    (_, _, h0), (line, q1, h1), (_, q2, h2) = points
    if (
        not (h0 > h1 > h2 and q2 > q1 > 0)
        or not 0 < (power := math.log((h0 - h2) / (h0 - h1)) / math.log(q2 / q1)) <= 20
    ):
        return points
    flows = [flow for flow in np.linspace(0, q2, _SAMPLES)[1:-1].tolist() if abs(flow - q1) > q2 / 100]
    return [*points, *((line, flow, h0 - (h0 - h2) * (flow / q2) ** power) for flow in flows)]
