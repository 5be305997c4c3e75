"""The commands that issue a selection: sheet, replay, schedule and epanet."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from selector.api import sheets
from selector.api.options import SCHEDULE_OPTIONS, SHEET_OPTIONS
from selector.cli.commands import BAD_INPUT, NO_ANSWER, AsFormat, Db, Format, Options, command
from selector.cli.output import emit, emit_data, progress_bar, remark, save, show
from selector.reports.blocks.schedule import BAD, UNMET
from selector.reports.writers.epanet import FLOW_UNITS
from selector.reports.writers.terminal import render
from selector.selection.request.options import SELECT_OPTIONS
from selector.selection.result import Candidate

app = typer.Typer()

Model = Annotated[str | None, typer.Argument(metavar="[MODEL]", help="The pump; by default the top candidate.")]
Logo = Annotated[Path | None, typer.Option(metavar="FILE", help="A PNG, JPEG or SVG for the sheet's corner.")]


@contextmanager
def reasons_if_no_pump() -> Iterator[None]:
    try:
        yield
    except sheets.NoPumpError as error:
        show("table", error.result)
        remark("Nothing was written.")
        raise typer.Exit(NO_ANSWER) from None


@command(app, "sheet", SHEET_OPTIONS, 'sheet --flow "100 m3/h" --head "32 m" --tag P-101 -o P-101.pdf')
def sheet(
    options: Options,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The PDF to write.")],
    pump: Model = None,
    logo: Logo = None,
    db: Db = None,
) -> None:
    """Write a two-page selection sheet as PDF."""
    with reasons_if_no_pump():
        chosen = sheets.sheet(db, output, pump, logo=logo, **options)
    remark(f"Wrote {output}")
    exit_if_it_fails(chosen)


def exit_if_it_fails(pump: Candidate) -> None:
    if pump.failures:
        remark(f"{pump.name} does not meet the duty: {'; and '.join(each.message for each in pump.failures)}.")
        raise typer.Exit(NO_ANSWER)


@command(app, "replay", example="replay P-101.pdf")
def replay(
    file: Annotated[Path, typer.Argument(help="A sheet that 'selector sheet' wrote.")],
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Run a sheet's selection again on today's catalog, and say whether it holds."""
    from selector.api import replays

    result = replays.replay(db, file)
    show(format, result)
    if not result.holds:
        raise typer.Exit(NO_ANSWER)


@command(app, "schedule", SCHEDULE_OPTIONS, "schedule duties.xlsx -o results.xlsx --sheets sheets")
def schedule(
    options: Options,
    file: Annotated[Path, typer.Argument(help="A CSV or workbook with a tag, a flow and a head in each row.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The .xlsx or .csv to write.")],
    folder: Annotated[
        Path | None, typer.Option("--sheets", metavar="DIR", help="Also write a PDF for each tag here.")
    ] = None,
    logo: Logo = None,
    db: Db = None,
) -> None:
    """Select for every duty of a schedule.

    A column may be any option of select. Options given here hold for the rows that leave them empty.
    """
    from selector.api import schedules

    with progress_bar() as progress:
        result = schedules.schedule(db, file, output, sheets=folder, logo=logo, progress=progress, **options)
    remark(f"Wrote {output}")
    emit(render([result.troubles(), result.summary()]))
    if result.count(BAD) or result.count(UNMET):
        raise typer.Exit(BAD_INPUT if result.count(BAD) else NO_ANSWER)


@command(
    app, "epanet", (*SELECT_OPTIONS, FLOW_UNITS), 'epanet --flow "100 m3/h" --head "32 m" --flow-units LPS --pump-id P1'
)
def epanet(
    options: Options,
    pump: Model = None,
    pump_id: Annotated[str, typer.Option(metavar="ID", help="The pump's id in the network.")] = "P1",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default it is printed.")
    ] = None,
    db: Db = None,
) -> None:
    """Export the selected pump, as trimmed, as EPANET curves."""
    with reasons_if_no_pump():
        text, remarks = sheets.epanet(db, pump, pump_id, options)
    for line in remarks:
        remark(line)
    if output:
        save(output, text.encode())
    else:
        emit_data(text)
