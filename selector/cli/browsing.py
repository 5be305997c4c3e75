"""The catalog commands that only read it."""

from pathlib import Path
from typing import Annotated

import typer

from selector.catalog.database import reading
from selector.catalog.history import list_revisions
from selector.catalog.search import entries, find_ids, find_one, scope_of
from selector.cli.commands import AsFormat, Db, Format, Options, Plot, answer, command, emit_data, save, save_chart
from selector.cli.maintaining import NAMES, filters_of
from selector.errors import SelectorError
from selector.reports import catalog as report
from selector.reports.catalog_file import MOST_WORKBOOK_ROWS, catalog_sheet, template_sheet
from selector.reports.spreadsheets import Worksheet, csv_text, table_bytes
from selector.selection.options import options_named
from selector.tasks.opening import opened
from selector.text.numbers import plural
from selector.text.options import UNITS, Option
from selector.text.units import Display

app = typer.Typer()
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="The .csv or .xlsx to write; by default CSV is printed."),
]
Target = Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The same as --output.")]
_SPEED = Option("speed", "speed", "The published speed to plot; by default the highest.")


def _display(options: Options) -> Display:
    return Display(UNITS.read(str(options["units"] or "metric")))


@command(
    app, "list", (*NAMES, *options_named("generic", "units")), "catalog list --family 'End suction' --plot coverage.svg"
)
def list_pumps(
    options: Options,
    words: Annotated[str, typer.Argument(metavar="[WORDS]", help="Keep the pumps whose names hold these.")] = "",
    format: AsFormat = Format.TABLE,
    plot: Plot = None,
    db: Db = None,
) -> None:
    """List the pumps, or draw the families' coverage."""
    show = _display(options)
    with opened(db) as catalog, reading(catalog) as connection:
        scope = scope_of(connection, filters_of(options))
        listed = entries(connection, find_ids(connection, scope, words))
        if plot and not listed:
            raise SelectorError("There is no pump to draw; import some, or change the filters.")
        if plot:
            from selector.tasks.browsing import coverage_of

            save_chart(plot, coverage_of(connection, scope, listed, show))
    count = f"{plural(len(listed), 'pump')} in {catalog}." + (
        " --generic adds the generic ones." if scope.generic_left_out else ""
    )
    answer(format, {"pumps": report.listing_json(listed)}, lambda: [report.listing_grid(listed, show), count])


@command(app, "show", (*options_named("manufacturer", "units"), _SPEED), "catalog show 'ES 65-200' --plot curves.png")
def show_pump(
    options: Options,
    model: Annotated[str, typer.Argument(help="The pump to show.")],
    dimensionless: Annotated[
        bool, typer.Option("--dimensionless", help="Give head and power coefficients against the flow coefficient.")
    ] = False,
    format: AsFormat = Format.TABLE,
    plot: Plot = None,
    db: Db = None,
) -> None:
    """Show a pump's published points, their source and their findings."""
    from selector.tasks.browsing import profile_of

    show, speed_rpm = _display(options), _SPEED.read(str(options["speed"])).si if options["speed"] else None
    with opened(db) as catalog, reading(catalog) as connection:
        profile = profile_of(connection, find_one(connection, filters_of(options, model)))
    if plot:
        from selector.reports.catalog_charts import dimensionless_chart, pump_chart
        from selector.reports.drawing import draw

        save_chart(
            plot, draw(dimensionless_chart(profile, show) if dimensionless else pump_chart(profile, show, speed_rpm))
        )
    if dimensionless:
        from selector.reports.catalog_charts import coefficient_grids

        answer(
            format,
            report.profile_json(profile),
            lambda: [report.profile_facts(profile, show), *coefficient_grids(profile, show)],
        )
    else:
        answer(format, report.profile_json(profile), lambda: report.profile_blocks(profile, show))


@command(app, "history")
def history(format: AsFormat = Format.TABLE, db: Db = None) -> None:
    """List the imports and removals, newest first."""
    with opened(db) as catalog, reading(catalog) as connection:
        revisions = list_revisions(connection)
    answer(
        format,
        {"revisions": revisions},
        lambda: [report.history_grid(revisions) if revisions else "Nothing has been imported yet."],
    )


def _write(sheet: Worksheet, path: Path | None) -> None:
    if path:
        save(path, table_bytes(path.name, [sheet], MOST_WORKBOOK_ROWS))
    else:
        emit_data(csv_text(sheet.headers, sheet.rows))


@command(app, "export", NAMES, "catalog export -o pumps.xlsx")
def export(options: Options, file: Target = None, output: Output = None, db: Db = None) -> None:
    """Write the pumps as a catalog file, which imports back unchanged."""
    from selector.tasks.maintenance import stored_pumps

    with opened(db) as catalog:
        _write(catalog_sheet(stored_pumps(catalog, filters_of(options))), output or file)


@command(app, "template", example="catalog template -o pumps.xlsx")
def template(file: Target = None, output: Output = None) -> None:
    """Write a catalog file to fill in, with one made-up pump as an example."""
    if (path := output or file) and path.exists():
        raise SelectorError(f"{path}: exists, and may hold your data; name a new file")
    _write(template_sheet(), path)
