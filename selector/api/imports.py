"""Importing: read, check, and then store everything or nothing."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

from sqlalchemy import Connection

from selector.api.catalogs import Location, snapshot, using
from selector.api.chart_reports import chart_reports
from selector.api.import_command import LAYOUT_ERRORS, import_command
from selector.api.options import spelt_out
from selector.api.results import Answer
from selector.catalog.database import Catalog, writing
from selector.catalog.history import Change, commit, plan_import, stored_pumps, summarize
from selector.errors import CatalogError, MissingCatalogError, SelectorError
from selector.files import FilePath, Source
from selector.hydraulics.pumps.published import Pump
from selector.importing.findings import Finding, Key
from selector.importing.layouts.epanet import network_model
from selector.importing.options import IMPORT_OPTIONS, ImportOptions, read_import_options
from selector.importing.paths import sources_at
from selector.importing.reader import checked, gather, read_generic
from selector.importing.records.collector import Reading
from selector.importing.records.merging import dropped, merged, merges
from selector.importing.rig import RigTest, read_rig
from selector.importing.seen import Seen
from selector.progress import Progress, no_progress
from selector.reports.blocks.block import Block, Facts, Grid, Verbatim
from selector.reports.blocks.catalog import findings_facts
from selector.reports.blocks.changes import changes_facts, changes_json, seen_grid
from selector.reports.blocks.chart_imports import chart_grids, questions
from selector.text.display import Display
from selector.text.numbers import plural
from selector.text.plain import plain


@dataclass(frozen=True, repr=False)
class ImportResult(Answer):
    pumps: int  # how many were read
    findings: list[Finding]
    skipped: int
    revision: int | None  # None if nothing was written
    notes: list[str]  # on how each file was read
    refused: bool = field(repr=False)
    dry_run: bool = field(repr=False)
    reading: Reading = field(repr=False)
    planned: list[Change] = field(repr=False)
    command: str | None = None  # that does this import; after a refusal it has a ? for what is still to be said
    overlays: Sequence[str] = ()  # the pictures that were written
    charts: Sequence[dict[str, Any]] = ()  # each chart of a PDF or picture, with its pumps, witnesses and questions
    units: str = field(default="metric", repr=False)

    @property
    def seen(self) -> Sequence[Seen]:
        """The tables that were not understood, with their headers and first values."""
        return self.reading.seen if any(each.code in LAYOUT_ERRORS for each in self.findings) else ()

    @property
    def changes(self) -> list[dict[str, str]]:
        return changes_json(self.planned)

    @property
    def change_count(self) -> str:
        return summarize(self.planned)

    @property
    def incomplete(self) -> bool:
        """Whether `command` has more to it than was given."""
        return bool(self.seen and self.command and ("?" in self.command or any(each.namings for each in self.seen)))

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"changes": self.changes, "seen": plain(self.seen)}

    def to_rows(self) -> list[dict[str, Any]]:
        return list(plain(self.findings))

    def summary(self) -> str:
        if self.refused:
            skip = ", or leave those pumps out with --skip-invalid" if self.reading.valid else ""
            return f"Nothing was imported. Mend the errors{skip}."
        done = f"Revision {self.revision}" if self.revision else "Already in the catalog"
        skipped = f", {self.skipped} skipped" if self.skipped else ""
        return f"{'A dry run, so nothing was written' if self.dry_run else done}: {self.change_count}{skipped}."

    def chart_grids(self) -> list[Grid]:
        return chart_grids(self.charts, Display(self.units))

    def blocks(self, most_changes: int = 20) -> list[Block]:
        charted = {pump["model"] for chart in self.charts for pump in chart["pumps"]}
        changes = [each for each in self.planned if each.before or each.pump.model not in charted]
        asked = questions(self.charts)
        return [
            Facts("How it was read", [("-", note) for note in self.notes[:60] if self.dry_run]),
            *self.chart_grids(),
            changes_facts(changes, 100 if self.dry_run else most_changes),
            findings_facts(self.to_rows()),
            Facts("Overlays", [("-", path) for path in self.overlays[:20]]),
            *(seen_grid(each.place, plain(each.columns)) for each in self.seen),
            *asked,
            f"Read {plural(self.pumps, 'pump')} with {self.reading.log.tally}.\n{self.summary()}",
            *(
                ["Check this command, fill in any ?, and run it:", Verbatim(self.command)]
                if self.incomplete and not asked
                else []
            ),
        ]


class ImportRefusedError(SelectorError):
    """The files have errors, so nothing was imported. `result` has all the findings."""

    def __init__(self, result: ImportResult) -> None:
        errors = [finding.message for finding in result.findings if finding.level == "error"]
        super().__init__(
            "\n".join([result.summary(), *errors[:10], *([str(result.command)] if result.incomplete else [])])
        )
        self.result = result


@spelt_out
def import_files(
    catalog: Catalog | Location,
    files: FilePath | Source | Iterable[FilePath],
    *more: FilePath,
    dry_run: bool = False,
    skip_invalid: bool = False,
    overlay: FilePath | None = None,
    progress: Progress | None = None,
    **options: Unpack[ImportOptions],
) -> ImportResult:
    """Read, check and store the pump curves of files or folders. An error stops it all, unless `skip_invalid`.

    `overlay` is a folder that gets a picture of what was read from each chart.
    """
    paths = [files, *more] if isinstance(files, str | os.PathLike | Source) else [*files, *more]
    if not paths:
        raise SelectorError("No file was given to import; check the list or its pattern.")
    settings, progress = read_import_options(IMPORT_OPTIONS, options), progress or no_progress
    found, merged_into = _merged(catalog, gather(paths, settings, progress), settings["merge"])
    found = checked(found, progress)
    overlays = []
    if overlay:
        from selector.api.overlays import write_overlays

        overlays = write_overlays(found, overlay, progress)
    result = store(catalog, found, "import", merged_into, dry_run=dry_run, skip_invalid=skip_invalid, progress=progress)
    names = [each.name if isinstance(each, Source) else os.fspath(each) for each in paths]
    command = import_command(names, options, found, _typed(catalog))
    if dry_run and result.refused:
        command += " --dry-run"
    charts = chart_reports(found.outcomes, names, options, _typed(catalog))
    result = replace(result, overlays=list(map(str, overlays)), command=command, charts=plain(charts))
    result = replace(result, units=settings["units"] or "metric")
    if result.refused and not dry_run:
        raise ImportRefusedError(result)
    return result


def unchecked_pumps(source: Source, options: Mapping[str, object]) -> list[Pump]:
    return gather([source], read_import_options(IMPORT_OPTIONS, options)).pumps


def _typed(catalog: Catalog | Location) -> str | None:
    """Return the catalog as --db takes it. A URL is not repeated, as it may hold a password."""
    if catalog is None:
        return None
    text = str(catalog) if isinstance(catalog, Catalog) else os.fspath(catalog)
    return "?" if re.search("://|@|=", text) else text


def _merged(catalog: Catalog | Location, found: Reading, asked: bool) -> tuple[Reading, list[Pump]]:
    """Add what is stored to the pumps that merge, so that they are checked whole. Also return those stored pumps."""
    stored: dict[Key, Pump] = {}
    if wanted := [pump for pump in found.pumps if merges(pump, asked)]:
        with suppress(MissingCatalogError), snapshot(catalog) as connection:
            stored = stored_pumps(connection, wanted)
    pumps = [merged(stored[pump.key], pump, asked) if pump.key in stored else pump for pump in found.pumps]
    return replace(found, pumps=pumps), list(stored.values())


def seed(catalog: Catalog | Location) -> ImportResult:
    return store(catalog, read_generic(), "seed")


def import_test(
    catalog: Catalog | Location, file: FilePath, options: Mapping[str, object], *, dry_run: bool
) -> tuple[RigTest, ImportResult | None]:
    """Readings that trace a system curve are not stored."""
    test = read_rig(sources_at([file])[0], options)
    return test, store(catalog, test.pump, "import", dry_run=dry_run) if test.pump else None


def store(
    catalog: Catalog | Location,
    found: Reading,
    action: str,
    merged_into: Sequence[Pump] = (),
    *,
    dry_run: bool = False,
    skip_invalid: bool = False,
    progress: Progress = no_progress,
) -> ImportResult:
    """The catalog is opened last, so that a failed import does not even create one."""
    log, valid = found.log, found.valid
    refused = not valid or (log.count("error") > 0 and not skip_invalid)
    changes, revision = [], None
    if not refused and dry_run:
        changes = [Change(None, pump) for pump in _with_plain_ids(valid, None)]
        with suppress(MissingCatalogError), snapshot(catalog) as connection:
            changes = plan_import(connection, _with_plain_ids(valid, connection))
    elif not refused:
        with using(catalog, create=True) as opened, writing(opened) as connection:
            if plan_import(connection, merged_into):
                raise CatalogError(f"{opened} was changed during this import; run it again. Nothing was changed.")
            changes = plan_import(connection, _with_plain_ids(valid, connection))
            revision = commit(connection, action, changes, found.files, progress)
    for change in changes:
        if change.before and (lost := list(dropped(change.before, change.pump))):
            advice = "give --merge to keep it" + ", after 'selector catalog undo'" * bool(revision)
            log.warn("replaces", f"{change.pump.name}: this import drops {', '.join(lost)}; {advice}")
    counts = len(found.pumps), log.findings, len(log.invalid)
    return ImportResult(*counts, revision, log.notes, refused, dry_run, found, changes)


def _with_plain_ids(pumps: list[Pump], connection: Connection | None) -> list[Pump]:
    """A network's pump goes by its id alone, unless another network's has that id, in this import or in the catalog."""
    plain_ids = {}
    for pump in pumps:
        suffix = network_model("", pump.curves[0].file)
        if pump.model.endswith(suffix):
            plain_ids[pump.key] = replace(pump, model=pump.model.removesuffix(suffix))
    if not plain_ids:
        return pumps
    claims = Counter(plain_ids.get(pump.key, pump).key for pump in pumps)
    asked = [*plain_ids.values(), *(pump for pump in pumps if pump.key in plain_ids)]
    stored = stored_pumps(connection, asked) if connection else {}
    for key, pump in list(plain_ids.items()):
        files = {curve.file for curve in stored[pump.key].curves} if pump.key in stored else set()
        others = {file for file in files if file.lower().endswith(".inp")} - {pump.curves[0].file}
        if claims[pump.key] > 1 or others or key in stored:
            del plain_ids[key]
    return [plain_ids.get(pump.key, pump) for pump in pumps]
