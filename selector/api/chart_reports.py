"""The charts of an import as plain data: the pumps of each, its witnesses, and the command that answers a question."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from selector.api.import_command import command_line
from selector.files import user_path
from selector.hydraulics.pumps.published import FLOW, HEAD, QUANTITY_NAMES, Pump
from selector.importing.charts.findings import place_of
from selector.importing.charts.tracings import ChartOutcome, Question


def chart_reports(
    outcomes: Sequence[ChartOutcome], files: Sequence[str], options: Mapping[str, object], db: str | None
) -> list[dict[str, Any]]:
    """`files` are as the user named them."""
    return [
        {
            "file": each.source.name,
            "page": each.tracing.page or None,
            "place": place_of(each.source.name, each.tracing),
            "method": each.tracing.method,
            "pumps": [_pump(pump) for pump in each.pumps],
            "witnesses": each.tracing.witnesses,
            "check_overlay": bool(each.pumps) and each.tracing.needs_a_look and not each.tracing.checked,
            "remarks": each.tracing.remarks,
            "questions": [_question(question, each, files, options, db) for question in each.tracing.questions],
        }
        for each in outcomes
    ]


def _pump(pump: Pump) -> dict[str, Any]:
    points = np.vstack([curve.points for curve in pump.curves])
    heads = points[np.isfinite(points[:, HEAD])]
    sized = sorted((curve for curve in pump.curves if curve.diameter_m), key=lambda curve: -(curve.diameter_m or 0))
    return {
        "model": pump.model,
        "speeds_rpm": list(pump.by_speed()),
        "impellers": [{"diameter_m": each.diameter_m, "label": each.label} for each in sized],
        "min_flow_m3s": heads[:, FLOW].min(),
        "max_flow_m3s": heads[:, FLOW].max(),
        "min_head_m": heads[:, HEAD].min(),
        "max_head_m": heads[:, HEAD].max(),
        "quantities": [name for at, name in QUANTITY_NAMES.items() if at > HEAD and np.isfinite(points[:, at]).any()],
    }


def _question(
    question: Question, outcome: ChartOutcome, files: Sequence[str], options: Mapping[str, object], db: str | None
) -> dict[str, Any]:
    source, tracing = outcome.source, outcome.tracing
    command = None
    if question.option:
        named = (each for each in files if Path(os.path.abspath(user_path(each))).as_posix() == source.path)
        file = next(named, source.path or source.name)
        own = {"pages": tracing.page or None, "chart": tracing.chart or None, question.option: question.example}
        command = command_line([file], {**options, **own}, db)
    return {"problem": question.problem, "option": question.option or None, "command": command}
