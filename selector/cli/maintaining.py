"""The catalog commands that change or check it."""

import gc
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from selector.catalog import history
from selector.catalog.database import writing
from selector.catalog.search import Filters
from selector.catalog.storing import rebuild_ratings
from selector.cli.commands import BAD_INPUT, AsFormat, Db, Format, Options, answer, command, progress_bar
from selector.errors import MissingCatalogError
from selector.importing.options import IMPORT_OPTIONS, RIG_OPTIONS
from selector.reports.blocks import Column, Facts, Grid, Row
from selector.reports.catalog import changes_facts, changes_json, findings_facts
from selector.reports.phrases import hundredths, whole
from selector.selection.options import options_named
from selector.selection.result import plain
from selector.tasks.opening import opened
from selector.text.numbers import figure, plural
from selector.text.options import as_texts, only_of, read_options
from selector.text.units import Display, keyboard

if TYPE_CHECKING:
    from selector.importing.reader import Reading

app = typer.Typer()
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show how the file is read and what would change.")]
NAMES = options_named("manufacturer", "family", "model")


def filters_of(options: Options, model: str | None = None) -> Filters:
    texts = as_texts(NAMES, only_of(NAMES, options) | ({"model": model} if model else {}))
    return Filters(**read_options(NAMES, texts), generic=bool(options.get("generic", True)))


def _store(
    found: "Reading",
    db: str | None,
    format: str,
    *,
    dry_run: bool = False,
    skip_invalid: bool = False,
    action: str = "import",
    more: Options | None = None,
) -> None:
    """The files are read before the catalog is opened, so that a failed import does not even create one."""
    from selector.tasks import maintenance

    log, sound = found.log, maintenance.storable(found, skip_invalid=skip_invalid)
    outcome = maintenance.Outcome([])
    if sound and dry_run:
        try:
            with opened(db) as catalog:
                outcome = maintenance.preview(catalog, found)
        except MissingCatalogError:
            outcome = maintenance.preview(None, found)
    elif sound:
        with opened(db, create=True) as catalog, progress_bar() as progress:
            outcome = maintenance.store(catalog, found, progress, action)
    counts = (
        f"Read {plural(len(found.pumps), 'pump')} with {plural(log.count('error'), 'error')} and "
        f"{plural(log.count('warning'), 'warning')}."
    )
    if not sound:
        verdict = "Nothing was imported. Mend the errors" + (
            ", or leave those pumps out with --skip-invalid." if found.valid else "."
        )
    else:
        done = f"Revision {outcome.revision}" if outcome.revision else "Already in the catalog"
        verdict = f"{'A dry run, so nothing was written' if dry_run else done}: {history.summarize(outcome.changes)}"
        verdict += (f", {len(log.invalid)} skipped" if log.invalid else "") + "."
    document = {
        "pumps": len(found.pumps),
        "findings": log.findings,
        "skipped": len(log.invalid),
        "revision": outcome.revision,
        "notes": log.notes,
        **(more or {}),
    }
    notes = Facts("How it was read", [("-", note) for note in log.notes[:60] if dry_run])
    answer(
        format,
        document | {"changes": changes_json(outcome.changes) if format == "json" else []},
        lambda: [
            notes,
            changes_facts(outcome.changes, 0 if action == "seed" else 100 if dry_run else 20),
            findings_facts(plain(log.findings)),
            f"{counts}\n{verdict}",
        ],
    )
    if not sound:
        raise typer.Exit(BAD_INPUT)


@command(app, "import", IMPORT_OPTIONS, "catalog import curves.xlsx --manufacturer Acme --speed 2900 --dry-run")
def import_files(
    options: Options,
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="CSV, TSV, xlsx, xls, ods or EPANET files, or folders of them."),
    ],
    dry_run: DryRun = False,
    skip_invalid: Annotated[bool, typer.Option("--skip-invalid", help="Import the pumps that have no error.")] = False,
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Read, check and store pump curves, all or nothing."""
    from selector.importing.reader import sources_at
    from selector.tasks.maintenance import read_files

    gc.disable()  # it would walk millions of rows, again and again, to find no cycle
    try:
        with progress_bar() as progress:
            found = read_files(sources_at(files), options, progress)
        _store(found, db, format, dry_run=dry_run, skip_invalid=skip_invalid)
    finally:
        gc.enable()


@command(
    app,
    "import-test",
    RIG_OPTIONS,
    "catalog import-test rig.csv --manufacturer Lab --model P1 --suction-bore '50 mm' --delivery-bore '32 mm' "
    "--gauge-height '0.2 m'",
)
def import_test(
    options: Options,
    file: Annotated[Path, typer.Argument(dir_okay=False, help="The rig's readings.")],
    dry_run: DryRun = False,
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Reduce test rig readings to a pump's curve, or to the system curve that they trace."""
    from selector.importing.reader import sources_at
    from selector.importing.rig import read_rig

    values = read_options(RIG_OPTIONS, as_texts(RIG_OPTIONS, options))
    test, show = read_rig(sources_at([file])[0], values), Display(values["units"] or "metric")
    columns = [
        Column("Speed", "rpm"),
        *(Column(name.capitalize(), show.unit(name).symbol) for name in ("flow", "head", "power")),
        Column("Eff.", "%"),
    ]
    rows = [
        Row(
            [
                whole(each["speed_rpm"]),
                show.number("flow", each["flow_m3s"]),
                show.number("head", each["head_m"]),
                show.number("power", each["shaft_power_w"]),
                hundredths(each["efficiency"]),
            ]
        )
        for each in test.readings
    ]
    if format == "table":
        answer(format, None, lambda: [Grid("Readings, each at its own speed", columns, rows), " "])
    if test.pump:
        _store(test.pump, db, format, dry_run=dry_run, more={"readings": test.readings})
    elif system := test.system:
        figures = (
            ("flow", "flow", system.flow_m3s),
            ("head", "head", system.head_m),
            ("static-head", "head", round(system.static_head_m, 3)),
        )
        typed = " ".join(
            f'--{name} "{figure(show.unit(kind).from_si(value), 4)} {keyboard(show.unit(kind))}"'
            for name, kind, value in figures
        )
        said = (
            "The speed varies and the head rises with the flow, so these readings trace the system curve, "
            f"to within {show.head(system.worst_error_m)}. No pump was stored. For select, give:"
        )
        document = {
            "pumps": 0,
            "findings": test.log.findings,
            "readings": test.readings,
            "system": plain(system) | {"options": typed},
        }
        answer(format, document, lambda: [findings_facts(plain(test.log.findings)), said, typed])


@command(app, "seed")
def seed(format: AsFormat = Format.TABLE, db: Db = None) -> None:
    """Load the generic pumps, which are not products."""
    from selector.tasks.maintenance import read_generic

    _store(read_generic(), db, format, action="seed")


@command(app, "check", NAMES)
def check(
    options: Options,
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help="First rebuild all that is derived from the published points.")
    ] = False,
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Run the import's checks on the stored pumps. For a file, use 'import --dry-run'."""
    from selector.tasks.maintenance import check_stored

    with opened(db) as catalog:
        if rebuild:
            with writing(catalog) as connection:
                rebuild_ratings(connection)
        count, log = check_stored(catalog, filters_of(options))
    summary = (
        f"Checked {plural(count, 'pump')}: {plural(log.count('error'), 'error')} and "
        f"{plural(log.count('warning'), 'warning')}."
    )
    answer(format, {"pumps": count, "findings": log.findings}, lambda: [findings_facts(plain(log.findings)), summary])
    if log.count("error"):
        raise typer.Exit(BAD_INPUT)


@command(app, "remove", NAMES, "catalog remove 'ES 65-200' --manufacturer Acme")
def remove(
    options: Options,
    pump: Annotated[str | None, typer.Argument(metavar="[MODEL]")] = None,
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Remove a model, a family or a maker, as a revision that 'undo' takes back."""
    from selector.tasks import maintenance

    with opened(db) as catalog:
        outcome = maintenance.remove(catalog, filters_of(options, pump))
    verdict = (
        f"Revision {outcome.revision}: {history.summarize(outcome.changes)}. 'selector catalog undo' takes it back."
    )
    answer(
        format,
        {"revision": outcome.revision, "changes": changes_json(outcome.changes)},
        lambda: [changes_facts(outcome.changes, 20), verdict],
    )


@command(app, "undo")
def undo(format: AsFormat = Format.TABLE, db: Db = None) -> None:
    """Take back the newest import or removal that still stands."""
    with opened(db) as catalog, writing(catalog) as connection:
        revision = history.undo(connection)
    answer(
        format,
        {"undone": revision.number},
        lambda: [f"Undid revision {revision.number} ({revision.action}: {revision.summary})."],
    )
