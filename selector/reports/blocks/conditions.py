"""One pump in each of its conditions."""

from collections.abc import Iterator

from selector.reports.blocks.block import Grid, Row, cells_in, columns_in, text_column
from selector.reports.blocks.phrases import liquid_phrase
from selector.selection.request import Request
from selector.selection.result import Candidate, Condition

_FIGURES = {
    **{"Speed": "speed", "Flow": "flow", "Head": "head", "Eff.": "ratio", "Power": "power"},
    **{"NPSHa": "length", "NPSHr": "length", "BEP": "ratio"},
}


def conditions_grid(pump: Candidate, request: Request, of: str = "") -> Grid:
    rows = []
    for each in pump.conditions:
        power_w = each.input_power_w if each.shaft_power_w is None else each.shaft_power_w
        point = each.speed_rpm, each.flow_m3s, each.head_m, each.efficiency, power_w
        cells = cells_in(each.request.display, _FIGURES, (*point, each.npsha_m, each.npshr_m, each.bep_flow_ratio))
        rows.append(Row([each.name, *cells], "; ".join(_details(each, pump, request))))
    footnote = "One impeller serves all, and the motor is that of the hardest."
    return Grid(f"Conditions{of}", [text_column("Condition"), *columns_in(request.display, _FIGURES)], rows, footnote)


def _details(condition: Condition, pump: Candidate, rated: Request) -> Iterator[str]:
    request, show = condition.request, condition.request.display
    if condition.required_head_m is None:
        yield f"where the curves cross, with {show.head(condition.static_head_m)} static"
    else:
        yield f"for {show.flow(condition.required_flow_m3s)} at {show.head(condition.required_head_m)}"
        throttled_m = (condition.head_m or 0) - condition.required_head_m
        if (
            request.further
            and condition.pump.type != "displacement"
            and throttled_m > 0.01 * (condition.head_m or 0) > 0
        ):
            yield f"a valve takes {show.head(throttled_m)}"
        excess_m3s = (condition.flow_m3s or 0) - request.flow_m3s
        if request.further and excess_m3s > 0.01 * request.flow_m3s:
            yield f"at one speed, a bypass returns {show.flow(excess_m3s)}"
    if condition.running < pump.parallel:
        yield f"{condition.running} of {pump.parallel} running"
    if request.liquid != rated.liquid:
        yield liquid_phrase(request)
        if condition.pump.viscosity_correction:
            yield "corrected after HI 9.6.7"
