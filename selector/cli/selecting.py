"""The commands that answer a duty: select, why and operate."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from selector.api import selecting
from selector.api.results import Charted
from selector.cli.commands import NO_ANSWER, AsFormat, Db, Format, Options, Plot, command
from selector.cli.output import emit_data, remark, save_chart, show
from selector.reports.writers.rows import selection_csv
from selector.selection.request.options import OPERATE_OPTIONS, SELECT_OPTIONS, WhyOptions
from selector.text.options import options_of

app = typer.Typer()


class SelectFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


class Arrangement(StrEnum):
    PARALLEL = "parallel"
    SERIES = "series"


@command(app, "select", SELECT_OPTIONS, 'select --flow "100 m3/h" --head "32 m" --frequency 50')
def select(
    options: Options,
    format: Annotated[
        SelectFormat, typer.Option("--format", help="JSON and CSV are always in SI.")
    ] = SelectFormat.TABLE,
    plot: Plot = None,
    db: Db = None,
) -> None:
    """Rank the catalog's pumps for a flow and a head."""
    result = selecting.select(db, **options)
    if plot and result.candidates:
        _save_chart(plot, result)
    elif plot:
        remark("No chart was written, as there is no pump to draw.")
    if format == "csv":
        emit_data(selection_csv(result))
    else:
        show(format, result)
    if not result.candidates:
        raise typer.Exit(NO_ANSWER)


@command(app, "why", options_of(WhyOptions), 'why "ES 65-160" --flow "100 m3/h" --head "32 m"')
def why(
    options: Options,
    model: Annotated[str, typer.Argument(help="The pump to work through.")],
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Show one pump's calculation step by step and, if it fails, what would pass."""
    result = selecting.why(db, model, **options)
    show(format, result)
    if not result.passes:
        raise typer.Exit(NO_ANSWER)


@command(
    app,
    "operate",
    OPERATE_OPTIONS,
    'operate "ES 65-160" "ES 65-160" --speed 2900 --flow "150 m3/h" --head "32 m" --static-head "20 m"',
)
def operate(
    options: Options,
    models: Annotated[list[str], typer.Argument(metavar="MODEL...", help="The pumps; name one twice for two of it.")],
    speed: Annotated[
        list[str] | None,
        typer.Option(metavar="SPEED", help='In rpm, or as "80 %" or "45 Hz"; once for all pumps, or once for each.'),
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
    options |= {"speed": speed, "diameter": diameter, "arrangement": arrangement}
    result = selecting.operate(db, models, **options)
    if plot:
        _save_chart(plot, result)
    show(format, result)
    if result.status != "running" or any(each.status != "running" for each in result.conditions):
        raise typer.Exit(NO_ANSWER)


def _save_chart(path: Path, result: Charted) -> None:
    from selector.reports.charts.svg import draw

    save_chart(path, draw(result.chart()))
