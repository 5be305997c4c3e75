"""Projects: tagged selections that are kept in the catalog's database, and run again whenever they are opened."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Unpack

from sqlalchemy import Connection

from selector.api.catalogs import Location, snapshot, using
from selector.api.options import SHEET_OPTIONS, SheetOptions, completed, spelt_out
from selector.api.replays import run_again
from selector.api.results import Answer
from selector.api.sheets import choose
from selector.catalog import projects
from selector.catalog.database import Catalog, writing
from selector.catalog.projects import ListedProject as ListedProject
from selector.errors import OptionError, SelectorError
from selector.files import FilePath, read_bytes, user_path, write_bytes
from selector.reports.blocks.block import Block
from selector.reports.blocks.projects import SavedSelection, project_grid
from selector.reports.writers.schedule import duty_row, schedule_sheets
from selector.reports.writers.sheet_record import TITLE_OPTIONS, record_of
from selector.reports.writers.spreadsheets import table_bytes
from selector.selection.request import read_request
from selector.selection.request.options import SELECT_OPTIONS
from selector.selection.result import Candidate, Result
from selector.text.options import as_texts, only_of, read_options


@dataclass(frozen=True, repr=False)
class ProjectResult(Answer):
    name: str
    holds: bool  # all of its selections do
    selections: list[SavedSelection] = field(compare=False)

    def __bool__(self) -> bool:
        return self.holds

    def summary(self) -> str:
        held = sum(each.holds for each in self.selections)
        return f"{self.name}: {held} of {len(self.selections)} selections hold."

    def blocks(self) -> list[Block]:
        return [project_grid(self.selections), self.summary()]

    def to_rows(self) -> list[dict[str, Any]]:
        return [duty_row(each.duty, each.pump) | {"holds": each.holds} for each in self.selections]

    def write(self, output: FilePath, logo: FilePath | None = None) -> None:
        """Write today's figures as one schedule (.xlsx or .csv), or as one PDF with a sheet for each tag."""
        from selector.reports.writers.sheet import LARGEST_LOGO

        path = user_path(output)
        write_bytes(path, file_bytes(self, path.name, read_bytes(logo, LARGEST_LOGO) if logo else None))


def file_bytes(project: ProjectResult, file_name: str, logo: bytes | None = None) -> bytes:
    from selector.reports.writers.sheet import Sheet, sheets_pdf

    if file_name.lower().endswith((".xlsx", ".csv")):
        return table_bytes(
            file_name, schedule_sheets([each.duty for each in project.selections], (), one_table=True)[:1]
        )
    if not file_name.lower().endswith(".pdf"):
        raise SelectorError(f"{file_name}: name a file that ends in .pdf, .xlsx or .csv")
    sheets = [
        Sheet(each.duty.result, each.pump, each.duty.titles, each.changes)
        for each in project.selections
        if each.pump and each.duty.result
    ]
    return sheets_pdf(sheets, logo, project.name, [project_grid(project.selections)])


@spelt_out
def save_selection(
    catalog: Catalog | Location, pump: str | None = None, *, replace: bool = False, **options: Unpack[SheetOptions]
) -> Candidate:
    """Save the top candidate, or the `pump` named, under its `project` and `tag`. Return that pump."""
    texts = as_texts(SHEET_OPTIONS, completed(options))
    result, chosen = choose(catalog, read_request(only_of(SELECT_OPTIONS, texts)), pump and str(pump))
    save_chosen(catalog, result, chosen, only_of(TITLE_OPTIONS, texts), replace=replace)
    return chosen


def save_chosen(
    catalog: Catalog | Location, result: Result, pump: Candidate, given: Mapping[str, object], *, replace: bool
) -> None:
    titles = read_options(TITLE_OPTIONS, given)
    for name in ("project", "tag"):
        if not titles[name]:
            raise OptionError(name, "is missing; a selection is saved under a project and a tag")
    record = record_of(result, pump, titles)
    # Of the ranking, a replay needs only the names.
    record["result"] = {
        "duty": record["result"]["duty"],
        "candidates": [{"manufacturer": each.manufacturer, "model": each.model} for each in result.candidates],
    }
    with using(catalog) as opened, writing(opened) as connection:
        projects.save(connection, titles["project"], titles["tag"], record, replace=replace)


def list_projects(catalog: Catalog | Location) -> list[ListedProject]:
    """Return each project's `name`, its number of `selections`, and when the last was `saved_at`."""
    with snapshot(catalog) as connection:
        return projects.list_projects(connection)


def open_project(catalog: Catalog | Location, name: str) -> ProjectResult:
    """Run a project's selections on today's catalog, and say which no longer hold."""
    with snapshot(catalog) as connection:
        saved = projects.load(connection, str(name))
        found = [_today(connection, each) for each in saved]
    return ProjectResult(saved[0].project, all(each.holds for each in found), found)


def _today(connection: Connection, saved: projects.Saved) -> SavedSelection:
    replayed, now = run_again(connection, saved.record)
    result, pump = now or (None, None)
    titles = {name: text for name, text in saved.record["sheet"].items() if text}
    figures = replayed.pump, replayed.holds, replayed.changes, saved.saved_at, pump
    duty = saved.record["result"]["duty"]
    return SavedSelection(
        saved.tag, *figures, saved.record["request"], titles, (duty["flow_m3s"], duty["head_m"]), result
    )


def remove_selection(catalog: Catalog | Location, project: str, tag: str | None) -> int:
    """Remove one tag, or with None the whole project, for good. Return how many selections that was."""
    with using(catalog) as opened, writing(opened) as connection:
        return projects.remove(connection, str(project), None if tag is None else str(tag))
