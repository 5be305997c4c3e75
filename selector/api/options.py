"""The keywords of each job, and how they become a request."""

import inspect
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from selector.catalog.names import Filters
from selector.files import Source, user_path
from selector.importing.options import IMPORT_OPTIONS as IMPORT_OPTIONS
from selector.importing.options import RIG_OPTIONS as RIG_OPTIONS
from selector.importing.options import TextOptions
from selector.reports.writers.sheet_record import IssueOptions, ProjectOption, TitleOptions
from selector.selection.request.options import SearchOptions, SelectOptions, options_named
from selector.text.display import Display
from selector.text.options import UNITS, only_of, options_of, read_options

Job = TypeVar("Job", bound=Callable[..., Any])


class SheetOptions(SelectOptions, TitleOptions):
    """The keywords of `sheet`."""


class ScheduleOptions(SearchOptions, ProjectOption, IssueOptions, TextOptions):
    """They hold for each row of a schedule that does not say otherwise."""


SHEET_OPTIONS = options_of(SheetOptions)
SCHEDULE_OPTIONS = [
    replace(each, default="3") if each.name == "limit" else each for each in options_of(ScheduleOptions)
]
NAME_OPTIONS = options_named("manufacturer", "family", "model")


def spelt_out(job: Job) -> Job:
    """List a job's `**options` in its signature and docstring, where `help` and notebooks look for them."""
    signature = inspect.signature(job)
    *own, options = signature.parameters.values()
    table = options_of(options.annotation.__args__[0])
    keywords = [inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=None) for option in table]
    vars(job)["__signature__"] = signature.replace(parameters=own + keywords)
    job.__doc__ = "\n".join([inspect.getdoc(job) or "", "", *(f"{option.name}: {option.words}" for option in table)])
    return job


def completed(options: Mapping[str, object], folder: Path = Path()) -> dict[str, object]:
    """Add SELECTOR_FREQUENCY, and put the system file's text in the place of its name: a request holds all that."""
    found = {**options, "frequency": options.get("frequency")}
    if found["frequency"] in (None, ""):
        found["frequency"] = os.environ.get("SELECTOR_FREQUENCY")
    if system := options.get("system"):
        from selector.selection.request.system_file import read_system_text

        found["system"] = read_system_text(system if isinstance(system, Source) else folder / user_path(str(system)))
    return found


def filters_of(options: Mapping[str, object]) -> Filters:
    """Upkeep reaches the generic pumps too, unless the job has --generic."""
    return Filters(
        **read_options(NAME_OPTIONS, only_of(NAME_OPTIONS, options)), generic=bool(options.get("generic", True))
    )


def display_of(options: Mapping[str, object]) -> Display:
    return Display(UNITS.read(str(options.get("units") or "metric")))
