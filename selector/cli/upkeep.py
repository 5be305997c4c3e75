"""The catalog commands that look after it."""

from pathlib import Path
from typing import Annotated

import typer

from selector.api.options import NAME_OPTIONS
from selector.cli.commands import BAD_INPUT, AsFormat, Db, Format, Options, command
from selector.cli.output import answer, remark
from selector.reports.blocks.catalog import findings_facts, types_grid
from selector.reports.blocks.changes import changes_facts, changes_json
from selector.text.numbers import plural
from selector.text.plain import plain

app = typer.Typer()


@command(app, "check", NAME_OPTIONS)
def check(
    options: Options,
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help="First rebuild all that is derived from the published points.")
    ] = False,
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Run the import's checks on the stored pumps. For a file, use 'import --dry-run'."""
    from selector.api import upkeep

    count, log = upkeep.check_stored(db, options, rebuild=rebuild)
    summary = f"Checked {plural(count, 'pump')}: {log.tally}."
    answer(format, {"pumps": count, "findings": log.findings}, lambda: [findings_facts(plain(log.findings)), summary])
    if log.count("error"):
        raise typer.Exit(BAD_INPUT)


@command(app, "remove", NAME_OPTIONS, 'catalog remove "ES 65-200" --manufacturer Acme')
def remove(
    options: Options,
    pump: Annotated[str | None, typer.Argument(metavar="[MODEL]")] = None,
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Remove a model, a family or a maker, as a revision that 'undo' takes back."""
    from selector.api import upkeep

    revision, changes = upkeep.remove(db, options | {"model": pump or options["model"]})
    verdict = f"Revision {revision}: {plural(len(changes), 'pump')} removed. 'selector catalog undo' takes it back."
    answer(
        format, {"revision": revision, "changes": changes_json(changes)}, lambda: [changes_facts(changes, 20), verdict]
    )


@command(app, "confirm", NAME_OPTIONS, 'catalog confirm "ES 65-200"')
def confirm(
    options: Options,
    pump: Annotated[str | None, typer.Argument(metavar="[MODEL]")] = None,
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Say that you have checked the overlay of a pump that was read from a picture. Its warning then ends."""
    from selector.api import upkeep

    revision, changes = upkeep.confirm(db, options | {"model": pump or options["model"]})
    said = (
        f"Revision {revision}: {plural(len(changes), 'pump')} confirmed."
        if revision
        else "Nothing was waiting to be confirmed."
    )
    answer(format, {"revision": revision, "changes": changes_json(changes)}, lambda: [said])


@command(app, "undo")
def undo(format: AsFormat = Format.TABLE, db: Db = None) -> None:
    """Take back the newest change that still stands."""
    from selector.api import upkeep

    revision = upkeep.undo(db)
    said = f"Undid revision {revision.number} ({revision.action}: {revision.summary})."
    answer(format, {"undone": revision.number}, lambda: [said])


@command(app, "types", example='catalog types --set "radial=200-5000"')
def types(
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="TYPE=FROM-TO", help="Repeat it for several types.")
    ] = None,
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Show or set the specific speeds that call for each type, as a revision that 'undo' takes back."""
    from selector.api import upkeep

    ranges, revision = upkeep.pump_types(db, settings or [])
    said = (
        f"Revision {revision}. 'selector catalog undo' takes it back."
        if revision
        else "Nothing changed." * bool(settings)
    )
    answer(
        format, {"types": [each._asdict() for each in ranges], "revision": revision}, lambda: [types_grid(ranges), said]
    )


@command(app, "backup", example="catalog backup -o pumps-backup.db")
def backup(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The file to write.")], db: Db = None
) -> None:
    """Copy the whole catalog, with its history, into one SQLite file. It is safe while others use it."""
    from selector.api import upkeep

    upkeep.backup(db, output)
    remark(f"Wrote {output}")
