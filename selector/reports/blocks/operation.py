"""The answer of `operate` as blocks."""

from collections.abc import Iterator

from selector.errors import quote
from selector.reports.blocks.block import Block, Facts, Grid, Row, text_column
from selector.reports.blocks.duty import duty_pairs, losses_grid
from selector.reports.blocks.energy import energy_grid, reduced_flow_grid
from selector.reports.blocks.phrases import source_phrase
from selector.reports.blocks.selection import marks_footnote, notes_text, point_cells, point_columns
from selector.selection.operate import OperatingPoint, Operation
from selector.selection.request import Request


def operation_blocks(answer: Operation) -> list[Block]:
    request, show = answer.request, answer.request.display
    pairs = [("System" if label == "Duty" else label, value) for label, value in duty_pairs(answer.duty, request)]
    pairs += [("Pumps", f"{len(answer.pumps)} in {answer.arrangement}")] if len(answer.pumps) > 1 else []
    blocks: list[Block] = [Facts("", pairs), losses_grid(answer.duty, show)]
    for run in answer.conditions:
        blocks += [f"For {quote(run.name)}: {run.message}", *_point_grids(run.points, run.status, run.request)]
    if not answer.conditions:
        blocks += [answer.message, *_point_grids(answer.points, answer.status, request)]
    blocks += [reduced_flow_grid(answer.reduced_flow, request), energy_grid(answer.energy, answer.pumps, request)]
    return [*blocks, notes_text(answer.notes)]


def _point_grids(points: list[OperatingPoint], status: str, request: Request) -> Iterator[Grid]:
    show = request.display
    for point in points:
        stability = "indeterminate" if status == "indeterminate" else "stable" if point.stable else "unstable"
        power = f", {show.power(point.shaft_power_w)}" if point.shaft_power_w else ""
        rows = []
        for pump in point.pumps:
            basis = f"{pump.basis} curve; source: {source_phrase(pump)}"
            if pump.impeller_label:
                basis = f"impeller {pump.impeller_label}; {basis}"
            rows.append(Row([pump.name, *point_cells(pump, request)], basis, [each.message for each in pump.warnings]))
        title = f"{show.flow(point.flow_m3s)} at {show.head(point.head_m)}{power}: {stability}"
        yield Grid(title, [text_column("Pump"), *point_columns(request)], rows, marks_footnote(point.pumps).strip())
