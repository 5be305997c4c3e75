"""What an import read from charts, for a person to check against the pages, and what it still has to ask.

A chart is here as it is in the JSON of an import.
"""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from selector.reports.blocks.block import Block, Column, Grid, Row, Verbatim, sentence, text_column
from selector.text.display import Display

Chart = Mapping[str, Any]


def chart_grids(charts: Sequence[Chart], show: Display) -> list[Grid]:
    """Return a table for each file, with a row for each pump of each chart."""
    columns = [
        Column("Page"),
        text_column("Pump"),
        Column("Speed", "rpm"),
        Column("Flow", show.unit("flow").symbol),
        Column("Head", show.unit("head").symbol),
        text_column("Also read"),
    ]
    return [
        Grid(f"Read from {file}", columns, [_row(chart, pump, show) for chart in own for pump in chart["pumps"]])
        for file, own in groupby(charts, lambda chart: chart["file"])
    ]


def _row(chart: Chart, pump: Mapping[str, Any], show: Display) -> Row:
    """What holds for the whole chart is said under its last pump."""
    cells = [
        str(chart["page"] or "-"),
        pump["model"],
        ", ".join(f"{speed:g}" for speed in pump["speeds_rpm"]),
        f"{show.number('flow', pump['min_flow_m3s'])}-{show.number('flow', pump['max_flow_m3s'])}",
        f"{show.number('head', pump['min_head_m'])}-{show.number('head', pump['max_head_m'])}",
        ", ".join(pump["quantities"]) or "-",
    ]
    said = []
    if pump["impellers"]:
        said.append(f"impellers {', '.join(_impeller(each, show) for each in pump['impellers'])}")
    if pump is not chart["pumps"][-1]:
        return Row(cells, " ".join(map(sentence, said)))
    said.append(f"confirmed by {', '.join(chart['witnesses']) or 'nothing else on the page'}")
    warnings = ["check its overlay"] if chart["check_overlay"] else []
    return Row(cells, " ".join(map(sentence, said + chart["remarks"])), warnings)


def _impeller(impeller: Mapping[str, Any], show: Display) -> str:
    size = show.diameter(impeller["diameter_m"])
    return f"{size} ({impeller['label']})" if impeller["label"] else size


def questions(charts: Sequence[Chart]) -> list[Block]:
    blocks: list[Block] = []
    for chart in charts:
        for question in chart["questions"]:
            blocks.append(f"{chart['place']}: {question['problem']}.")
            if question["command"]:
                blocks.append(Verbatim(question["command"]))
    if not blocks:
        return []
    how = "Correct them on the import page of 'selector serve'"
    if any(isinstance(each, Verbatim) for each in blocks):
        how += ", or fill in each ? from the page and run the command"
    return [f"These charts need an answer. {how}.", *blocks]
