"""The catalog commands that add pumps."""

import gc
from pathlib import Path
from typing import Annotated

import typer

from selector.api.options import IMPORT_OPTIONS, RIG_OPTIONS, display_of
from selector.cli.commands import BAD_INPUT, AsFormat, Db, Format, Options, command
from selector.cli.output import answer, progress_bar, show
from selector.reports.blocks.catalog import findings_facts
from selector.reports.blocks.changes import readings_grid, traced_system
from selector.text.plain import plain

app = typer.Typer()

DryRun = Annotated[bool, typer.Option("--dry-run", help="Show how the file is read and what would change.")]


@command(app, "import", IMPORT_OPTIONS, "catalog import curves.xlsx --manufacturer Acme --speed 2900 --dry-run")
def import_files(
    options: Options,
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="Tables, PDFs, pictures, digitizer or EPANET files, or folders of them."
        ),
    ],
    dry_run: DryRun = False,
    skip_invalid: Annotated[bool, typer.Option("--skip-invalid", help="Import the pumps that have no error.")] = False,
    overlay: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Draw what was read from each chart over the original.")
    ] = None,
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Read, check and store pump curves, all or nothing."""
    from selector.api import imports

    gc.disable()  # it would walk millions of rows, again and again, to find no cycle
    try:
        with progress_bar() as progress:
            options |= {"dry_run": dry_run, "skip_invalid": skip_invalid, "overlay": overlay, "progress": progress}
            result = imports.import_files(db, files, **options)
    except imports.ImportRefusedError as error:
        result = error.result
    finally:
        gc.enable()
    show(format, result)
    if result.refused:
        raise typer.Exit(BAD_INPUT)


@command(
    app,
    "import-test",
    RIG_OPTIONS,
    'catalog import-test rig.csv --manufacturer Lab --model P1 --suction-bore "50 mm" --delivery-bore "32 mm" '
    '--gauge-height "0.2 m"',
)
def import_test(
    options: Options,
    file: Annotated[Path, typer.Argument(dir_okay=False, help="The rig's readings.")],
    dry_run: DryRun = False,
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Reduce test rig readings to a pump's curve, or to the system curve that they trace."""
    from selector.api import imports

    (test, result), units = imports.import_test(db, file, options, dry_run=dry_run), display_of(options)
    readings, findings = readings_grid(test.readings, units), plain(test.log.findings)
    if result:
        answer(format, result.to_dict() | {"readings": test.readings}, lambda: [readings, *result.blocks()])
        if result.refused:
            raise typer.Exit(BAD_INPUT)
    elif test.system:
        said, typed = traced_system(vars(test.system), units)
        system = plain(test.system) | {"options": typed}
        document = {"pumps": 0, "findings": findings, "readings": test.readings, "system": system}
        answer(format, document, lambda: [readings, findings_facts(findings), said, typed])


@command(app, "seed")
def seed(format: AsFormat = Format.TABLE, db: Db = None) -> None:
    """Load the generic pumps, which are not products."""
    from selector.api import imports

    result = imports.seed(db)
    answer(format, result.to_dict(), lambda: result.blocks(most_changes=0))
