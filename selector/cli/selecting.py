"""The commands that answer a duty: select, why and operate."""

from enum import StrEnum
from typing import Annotated

import typer

from selector.cli.commands import (
    NO_ANSWER,
    AsFormat,
    Db,
    Format,
    Options,
    Plot,
    answer,
    command,
    emit_data,
    remark,
    save_chart,
)
from selector.reports.selection import selection_blocks
from selector.selection import engine
from selector.selection.options import OPERATE_OPTIONS, SELECT_OPTIONS, options_without
from selector.selection.request import local_request
from selector.tasks.opening import opened

app = typer.Typer()


class SelectFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


class Arrangement(StrEnum):
    PARALLEL = "parallel"
    SERIES = "series"


@command(app, "select", SELECT_OPTIONS, "select --flow '100 m3/h' --head '32 m' --frequency 50")
def select(
    options: Options,
    format: Annotated[
        SelectFormat, typer.Option("--format", help="JSON and CSV are always in SI.")
    ] = SelectFormat.TABLE,
    plot: Plot = None,
    db: Db = None,
) -> None:
    """Rank the catalog's pumps for a flow and a head."""
    request = local_request(options)
    with opened(db) as catalog:
        result = engine.select(catalog, request)
    if plot and result.candidates:
        from selector.reports.charts import candidate_chart
        from selector.reports.drawing import draw

        save_chart(plot, draw(candidate_chart(result.candidates[0], request)))
    elif plot:
        remark("No chart was written, as there is no pump to draw.")
    if format == "csv":
        from selector.reports.flat import selection_csv

        emit_data(selection_csv(result))
    else:
        answer(format, result, lambda: selection_blocks(result))
    if not result.candidates:
        raise typer.Exit(NO_ANSWER)


@command(app, "why", options_without("model"), "why 'ES 65-160' --flow '100 m3/h' --head '32 m'")
def why(
    options: Options,
    model: Annotated[str, typer.Argument(help="The pump to work through.")],
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Show one pump's calculation step by step and, if it fails, what would pass."""
    from selector.reports.workings import why_blocks
    from selector.selection.why import explain

    request = local_request(options | {"model": model})
    with opened(db) as catalog:
        explanation = explain(catalog, request)
    answer(format, explanation, lambda: why_blocks(explanation))
    if not explanation.passes:
        raise typer.Exit(NO_ANSWER)


@command(
    app,
    "operate",
    OPERATE_OPTIONS,
    "operate 'ES 65-160' 'ES 65-160' --speed 2900 --flow '150 m3/h' --head '32 m' --static-head '20 m'",
)
def operate(
    options: Options,
    models: Annotated[list[str], typer.Argument(metavar="MODEL...", help="The pumps; name one twice for two of it.")],
    speed: Annotated[
        list[str] | None,
        typer.Option(metavar="SPEED", help="In rpm, or as '80 %'; once for all pumps, or once for each."),
    ] = None,
    diameter: Annotated[
        list[str] | None,
        typer.Option(metavar="DIAMETER", help="Once for all pumps, or once for each; by default the largest."),
    ] = None,
    arrangement: Annotated[Arrangement | None, typer.Option(help="By default parallel.")] = None,
    format: AsFormat = Format.TABLE,
    plot: Plot = None,
    db: Db = None,
) -> None:
    """Find where given pumps run on a system.

    The system curve runs from --static-head through --flow and --head, or comes from --system.
    """
    from selector.reports.workings import operation_blocks
    from selector.selection import operate as operating

    request = local_request(options, needs_flow=False)
    with opened(db) as catalog:
        operation = operating.operate(
            catalog, request, models, speed or (), diameter or (), arrangement and arrangement.value
        )
    if plot:
        from selector.reports.charts import operation_chart
        from selector.reports.drawing import draw

        save_chart(plot, draw(operation_chart(operation)))
    answer(format, operation, lambda: operation_blocks(operation))
    if operation.status != "running":
        raise typer.Exit(NO_ANSWER)
