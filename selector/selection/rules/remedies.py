"""The remedies that several rules share."""

import math
from collections.abc import Iterator

import numpy as np

from selector.selection.request import Request
from selector.selection.result import Candidate, Changes
from selector.selection.rules.rule import Rule
from selector.text.display import Display
from selector.text.units import keyboard


def typed(show: Display, quantity: str, value: float, *, up: bool) -> str:
    """Write a value as the user would type it, rounded to three digits on the safe side."""
    unit = show.unit(quantity)
    shown = max(unit.from_si(value), 1e-9)
    step = 10.0 ** (math.floor(math.log10(shown)) - 2)
    return f"{(math.ceil if up else math.floor)(shown / step) * step:g} {keyboard(unit)}"


class OperatingLimit(Rule):
    """A limit that is mended by moving the operating point: another speed, another duty or more pumps."""

    def remedies(self, pump: Candidate, request: Request) -> Iterator[Changes]:
        curve, show = pump.performance, request.display
        flow_m3s, head_m = request.duty_of_each(pump.parallel, pump.series).arrays(1)
        if request.diameter_m:
            yield {"diameter": None}
        if request.stages:
            yield {"stages": None}
        if request.others and not request.vfd:
            yield {"vfd": "true", "speed": None}
        yield {"speed": str(math.ceil(curve.speed_for(flow_m3s, head_m)[0] - 0.01)), "vfd": None}
        if pump.flow_m3s and pump.flow_m3s > request.flow_m3s:
            yield {"tolerance": f"{math.ceil(100 * (pump.flow_m3s / request.flow_m3s - 1))} %"}
        if pump.flow_m3s and request.installation:
            yield {"flow": typed(show, "flow", pump.flow_m3s, up=False)}
        if not request.installation and np.isfinite(own_m := curve.at(curve.ray_at_flow(flow_m3s)).head_m[0]):
            yield {"head": typed(show, "head", own_m * pump.series, up=False)}
        if all(each.code != "too_large" for each in pump.failures):
            yield {"parallel": str(pump.parallel + 1)}
            yield {"series": str(pump.series + 1)}
