"""The catalog commands that only read it."""

from pathlib import Path
from typing import Annotated

import typer

from selector.api.options import NAME_OPTIONS, display_of
from selector.cli.commands import AsFormat, Db, Format, Options, Plot, command
from selector.cli.output import answer, emit_data, save, save_chart
from selector.errors import SelectorError
from selector.reports.blocks.catalog import (
    findings_facts,
    listing_grid,
    listing_json,
    points_grids,
    pump_data_facts,
    pump_data_json,
)
from selector.reports.blocks.changes import history_grid
from selector.reports.writers.catalog_file import MOST_WORKBOOK_ROWS, catalog_sheet, template_sheet
from selector.reports.writers.spreadsheets import Worksheet, csv_text, table_bytes
from selector.selection.request.options import options_named
from selector.text.numbers import plural
from selector.text.options import Option

app = typer.Typer()
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="The .csv or .xlsx to write; by default CSV is printed."),
]
Target = Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The same as --output.")]
_SPEED = Option("speed", "speed", "The published speed to plot; by default the highest.")


@command(
    app,
    "list",
    (*NAME_OPTIONS, *options_named("generic", "units")),
    'catalog list --family "End suction" --plot coverage.svg',
)
def list_pumps(
    options: Options,
    words: Annotated[str, typer.Argument(metavar="[WORDS]", help="Keep the pumps whose names hold these.")] = "",
    format: AsFormat = Format.TABLE,
    plot: Plot = None,
    db: Db = None,
) -> None:
    """List the pumps, or draw the families' coverage."""
    from selector.api import browsing

    units, found = display_of(options), browsing.listing(db, options, words)
    if plot:
        save_chart(plot, browsing.coverage(db, options, words, units))
    count = f"{plural(found.total, 'pump')} in {found.catalog}."
    count += " --generic adds the generic ones." if found.generic_left_out else ""
    answer(format, {"pumps": listing_json(found.pumps)}, lambda: [listing_grid(found.pumps, units), count])


@command(app, "show", (*options_named("manufacturer", "units"), _SPEED), 'catalog show "ES 65-200" --plot curves.png')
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
    from selector.api import browsing

    units, speed_rpm = display_of(options), _SPEED.read(options["speed"]).si if options["speed"] else None
    data = browsing.pump_data(db, options | {"model": model})
    if plot or dimensionless:
        from selector.reports.charts.catalog import coefficient_grids, dimensionless_chart, pump_chart
        from selector.reports.charts.svg import draw
    if plot:
        save_chart(
            plot, draw(dimensionless_chart(data, units) if dimensionless else pump_chart(data, units, speed_rpm))
        )
    grids = coefficient_grids(data, units) if dimensionless else points_grids(data.pump, units)
    findings = findings_facts([] if dimensionless else data.findings)
    answer(format, pump_data_json(data), lambda: [pump_data_facts(data, units), *grids, findings])


@command(app, "history")
def history(format: AsFormat = Format.TABLE, db: Db = None) -> None:
    """List the changes, newest first."""
    from selector.api import upkeep

    made = upkeep.revisions(db)
    answer(format, {"revisions": made}, lambda: [history_grid(made) if made else "Nothing has been imported yet."])


def _write(sheet: Worksheet, path: Path | None) -> None:
    if path:
        save(path, table_bytes(path.name, [sheet], MOST_WORKBOOK_ROWS))
    else:
        emit_data(csv_text(sheet.headers, sheet.rows))


@command(app, "export", NAME_OPTIONS, "catalog export -o pumps.xlsx")
def export(options: Options, file: Target = None, output: Output = None, db: Db = None) -> None:
    """Write the pumps as a catalog file, which imports back unchanged."""
    from selector.api import upkeep

    _write(catalog_sheet(upkeep.stored_pumps(db, options)), output or file)


@command(app, "template", example="catalog template -o pumps.xlsx")
def template(file: Target = None, output: Output = None) -> None:
    """Write a catalog file to fill in, with one made-up pump as an example."""
    if (path := output or file) and path.exists():
        raise SelectorError(f"{path}: exists, and may hold your data; name a new file")
    _write(template_sheet(), path)
