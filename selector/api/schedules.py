"""A selection for every row of a schedule. A bad row is reported in its place, and the others go on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Unpack

from sqlalchemy import Connection

from selector.api.catalogs import Location, snapshot
from selector.api.options import SCHEDULE_OPTIONS, SHEET_OPTIONS, ScheduleOptions, completed, spelt_out
from selector.api.results import Answer, SelectResult
from selector.catalog.database import Catalog
from selector.errors import CatalogError, OptionError, SelectorError
from selector.files import FilePath, Source, file_stem, read_bytes, user_path, write_bytes
from selector.importing.duties import DutyRow, read_duties
from selector.importing.findings import Log
from selector.importing.paths import sources_at
from selector.progress import Progress, no_progress
from selector.reports.blocks.block import Block, Facts
from selector.reports.blocks.schedule import BAD, SELECTED, UNMET, ScheduledDuty, schedule_grid
from selector.reports.writers.schedule import duty_row, schedule_sheets
from selector.reports.writers.sheet_record import TITLE_OPTIONS
from selector.reports.writers.spreadsheets import is_workbook_name, table_bytes
from selector.selection.request import read_request
from selector.selection.request.options import SELECT_OPTIONS
from selector.selection.select import select
from selector.text.options import as_texts, only_of, read_options
from selector.text.plain import plain


@dataclass(frozen=True, repr=False)
class ScheduleResult(Answer):
    duties: list[ScheduledDuty] = field(repr=False)
    warnings: list[str]

    def count(self, status: str) -> int:
        return sum(duty.status == status for duty in self.duties)

    def summary(self) -> str:
        return f"{self.count(SELECTED)} selected, {self.count(UNMET)} without a pump, {self.count(BAD)} with bad input."

    def troubles(self) -> Facts:
        unmet = [(duty.tag, duty.trouble) for duty in self.duties if not duty.best]
        return Facts("", [*(("warning", text) for text in self.warnings), *unmet][:40])

    def blocks(self) -> list[Block]:
        return [schedule_grid(self.duties), self.troubles(), self.summary()]

    def to_rows(self) -> list[dict[str, Any]]:
        return [duty_row(duty, duty.best) for duty in self.duties]

    def to_dict(self) -> dict[str, Any]:
        return {
            "duties": [plain(duty) | {"tag": duty.tag, "status": duty.status} for duty in self.duties],
            "warnings": self.warnings,
        }


@spelt_out
def schedule(
    catalog: Catalog | Location,
    duties: FilePath,
    output: FilePath | None = None,
    *,
    sheets: FilePath | None = None,
    logo: FilePath | None = None,
    progress: Progress | None = None,
    **options: Unpack[ScheduleOptions],
) -> ScheduleResult:
    """Select for each row of a CSV file or workbook. Write the `output` as .xlsx or .csv, and PDFs into `sheets`."""
    path, workbook = user_path(duties), bool(output and is_workbook_name(user_path(output).name))
    if path.is_dir() or (output and user_path(output).resolve() == path.resolve()):
        raise SelectorError(f"{duties}: name one file of duties, and another for the results")
    progress = progress or no_progress
    result = answer_schedule(catalog, sources_at([path])[0], path.parent, options, progress)
    if output:
        tables = schedule_sheets(result.duties, result.warnings, one_table=not workbook)
        write_bytes(user_path(output), table_bytes(user_path(output).name, tables))
    if sheets:
        result.warnings.extend(_write_sheets(result.duties, user_path(sheets), logo, progress))
    return result


def answer_schedule(
    catalog: Catalog | Location,
    source: Source,
    folder: Path | None,
    options: Mapping[str, object],
    progress: Progress = no_progress,
    most_uploaded: int | None = None,
) -> ScheduleResult:
    """A row's system file is looked for in `folder`; an upload has none, and its rows may name no file."""
    common, log = {"limit": "3", **as_texts(SCHEDULE_OPTIONS, completed(options))}, Log()
    columns = [option for option in SHEET_OPTIONS if option.name != "diameter"]  # in a schedule, as often a pipe's
    rows = read_duties(source, columns, read_options(SCHEDULE_OPTIONS, common), log)
    if most_uploaded and len(rows) > most_uploaded:
        raise SelectorError(f"has more than {most_uploaded} duties; use the command line for it")
    duties = []
    with snapshot(catalog, len(rows)) as connection:
        for row in rows:
            duties.append(replace(_answer(connection, row, common | row.cells, folder), own_cells=row.own_cells))
            progress("Selecting", len(duties) / len(rows))
    return ScheduleResult(duties, [finding.message for finding in log.findings])


def _answer(connection: Connection, row: DutyRow, texts: dict[str, str], folder: Path | None) -> ScheduledDuty:
    titles = only_of(TITLE_OPTIONS, texts)
    options: Mapping[str, object] = only_of(SELECT_OPTIONS, texts)
    try:
        if row.problem:
            raise SelectorError(row.problem)
        read_options(TITLE_OPTIONS, titles)
        if "system" in row.cells:
            if folder is None:
                raise OptionError("system", "an uploaded schedule cannot name a file; give the head instead")
            options = completed(options, folder)
        return ScheduledDuty(row.place, titles, SelectResult(**vars(select(connection, read_request(options)))), None)
    except OptionError as error:
        return ScheduledDuty(row.place, titles, None, f"{error.option.replace('_', ' ')}: {error.problem}")
    except CatalogError:
        raise
    except SelectorError as error:
        return ScheduledDuty(row.place, titles, None, str(error))


def _write_sheets(
    duties: list[ScheduledDuty], folder: Path, logo: FilePath | None, progress: Progress
) -> Iterator[str]:
    """Yield a warning for each sheet that is left from an earlier run."""
    from selector.reports.writers.sheet import LARGEST_LOGO, sheet_pdf

    picture, taken = read_bytes(logo, LARGEST_LOGO) if logo else None, set[str]()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SelectorError(f"{folder}: cannot be made ({error.strerror}); name another folder") from None
    for done, duty in enumerate(duties, 1):
        path = folder / f"{file_stem(duty.tag, taken)}.pdf"
        if duty.result and duty.best:
            write_bytes(path, sheet_pdf(duty.result, duty.best, duty.titles, picture))
        elif path.exists():
            yield f"{path} is from an earlier run; this one has no pump for {duty.tag}"
        progress("Writing sheets", done / len(duties))
