"""The curves of a tracing as the blocks that any table gives, so that they pass the same checks."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from selector.hydraulics.arrays import Floats
from selector.importing.blocks import CellBlock, CellColumn, single
from selector.importing.charts.text.labels import Naming, typed_naming
from selector.importing.charts.tracings import Tracing
from selector.importing.formats.tables import Table


def is_whole_name(name: str) -> bool:
    """Say whether a label can stand as a model, as "APF20" can. Any other follows the chart's, as "-5" or "60 V"."""
    has_letters_and_digits = re.search(r"[^\W\d]{2}.*\d|[^\W\d]\d.*[-/]\d|\d.*[-/].*[-/]", name)
    return bool(has_letters_and_digits) and not re.match("(?i)speed|stufe|setting|curve|-", name)


class Identity(NamedTuple):
    details: dict[str, str]  # by the headers of a catalog file
    model: str = ""  # if its label gives that outright
    variant: str = ""  # what its label adds to the chart's model


def identity_of(tracing: Tracing, label: str) -> Identity:
    naming, details = typed_naming(label), dict(tracing.details)
    if naming.diameter:
        size = f"{naming.diameter:.4f} {naming.unit}"  # with three decimals, it could be read as thousands
        details |= {"diameter": size, "impeller_label": naming.cut}
    if naming.speed_rpm:
        details["speed"] = f"{naming.speed_rpm:g}"
    if naming.motor:
        details["motor_power"] = naming.motor
    if naming.stages:
        details["stages"] = str(naming.stages)
    if _is_order_code(naming, tracing.details.get("model", "")):
        return Identity(details | {"impeller_label": naming.cut or naming.name})
    if is_whole_name(naming.name):
        return Identity(details, model=naming.name)
    stages = f"{naming.stages} stages" if naming.stages else ""  # a pump has one number of stages
    variant = f"{stages} {naming.name}".strip()
    if not variant and not naming.diameter:
        variant = naming.motor
    return Identity(details, variant=variant)


def _is_order_code(naming: Naming, model: str) -> bool:
    """Beside a diameter, 32-160/22 is what one orders that impeller of the 32-160 by."""
    size = model.rpartition(" ")[2]
    return bool(naming.diameter and naming.name and model) and (size in naming.name or not is_whole_name(naming.name))


def blocks_of(file: str, tracing: Tracing) -> Iterator[CellBlock]:
    table = Table(file, None, tracing.method, None, iter(()), page=tracing.page)
    for curve in tracing.kept:
        quantity, (flows, values) = tracing.quantity(curve), tracing.numbers(curve)
        rows = range(1, len(flows) + 1)
        columns = {
            "flow": CellColumn("flow", tracing.axes[curve.flow_axis].unit, _rounded(flows), rows),
            quantity: CellColumn(quantity, tracing.unit(curve), _rounded(values), rows),
        }
        stated, model, variant = identity_of(tracing, curve.label)
        stated["source"] = f"{table.place[-70:]}, {tracing.basis}"
        if model:
            columns["model"] = CellColumn("label", "", [model] * len(rows), rows)
        details = {name: single(name, "", text, 1) for name, text in stated.items() if text}
        yield CellBlock(table, rows, columns, details, curve.label, variant=variant)


def _rounded(values: Floats) -> list[float]:
    return [float(f"{value:.5g}") for value in values]
