"""A selection for every row of a schedule. A bad row is reported in its place, and the others go on."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from selector.catalog.database import Catalog, reading
from selector.errors import CatalogError, OptionError, SelectorError
from selector.importing.duties import DutyRow, read_duties
from selector.importing.findings import Log
from selector.importing.reader import Source
from selector.reports.schedule import Answer
from selector.reports.sheet_options import SHEET_OPTIONS
from selector.selection.engine import select_with
from selector.selection.options import SELECT_OPTIONS
from selector.selection.request import read_request, with_environment, with_system_text
from selector.tasks.schedule_options import SCHEDULE_OPTIONS
from selector.text.options import as_texts, only_of, read_options

_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


def read_schedule(source: Source, given: Mapping[str, object]) -> tuple[list[DutyRow], Log]:
    log = Log()
    settings = read_options(SCHEDULE_OPTIONS, as_texts(SCHEDULE_OPTIONS, given))
    return read_duties(source, (*SELECT_OPTIONS, *SHEET_OPTIONS), settings, log), log


def answers(
    catalog: Catalog, rows: Sequence[DutyRow], given: Mapping[str, object], folder: Path | None
) -> Iterator[Answer]:
    """A row's system file is looked for in `folder`; without one, no row may name a file."""
    common = {
        "limit": "3",
        **as_texts(SCHEDULE_OPTIONS, with_system_text(with_environment(given)) if folder else with_environment(given)),
    }
    with reading(catalog) as connection:
        for row in rows:
            texts = common | row.cells
            titles = only_of(SHEET_OPTIONS, texts)
            try:
                if row.problem:
                    raise SelectorError(row.problem)
                read_options(SHEET_OPTIONS, titles)
                options: Mapping[str, object] = only_of(SELECT_OPTIONS, texts)
                if "system" in row.cells:
                    if folder is None:
                        raise OptionError("system", "an uploaded schedule cannot name a file; give the head instead")
                    options = with_system_text(options, folder)
                yield Answer(row.place, titles, select_with(connection, read_request(options)), None)
            except OptionError as error:
                yield Answer(row.place, titles, None, f"{error.option.replace('_', ' ')}: {error.problem}")
            except CatalogError:
                raise
            except SelectorError as error:
                yield Answer(row.place, titles, None, str(error))


def file_stem(tag: str, taken: set[str]) -> str:
    """Return a name that stays in its folder on any system, and differs from those `taken`, to which it is added.

    >>> file_stem("../P-101/A", {"p-101_a"})
    'P-101_A-2'
    """
    stem = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", tag))[:50].strip("._-") or "pump"
    stem = f"_{stem}" if _DEVICES.fullmatch(stem) else stem
    name, count = stem, 1
    while name.casefold() in taken:
        count += 1
        name = f"{stem}-{count}"
    taken.add(name.casefold())
    return name
