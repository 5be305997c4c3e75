"""What a sheet says besides the selection, and the name and version of the record that it carries."""

from collections.abc import Mapping
from typing import Annotated, Any, TypedDict

from selector.selection.result import Candidate, Result
from selector.text.options import Text, declare, options_of
from selector.text.plain import plain
from selector.version import __version__

ATTACHMENT = "selection.json"
FORMAT_VERSION = 1

SHEET = "The sheet"


class TagOptions(TypedDict, total=False):
    tag: Annotated[Text, declare("text", "The pump's tag, such as P-101.", SHEET)]
    service: Annotated[Text, declare("text", "What the pump is for.", SHEET)]


class ProjectOption(TypedDict, total=False):
    project: Annotated[Text, declare("text", "The project's name.", SHEET)]


class IssueOptions(TypedDict, total=False):
    author: Annotated[Text, declare("text", "Who issues the sheet.", SHEET)]
    date: Annotated[Text, declare("text", "The date to print; by default today's.", SHEET)]
    paper: Annotated[Text, declare("text", "By default Letter for US units, else A4.", SHEET, choices=("a4", "letter"))]


class TitleOptions(ProjectOption, TagOptions, IssueOptions):
    """The title block."""


TITLE_OPTIONS = options_of(TitleOptions)
PROGRAM = f"pump-selector {__version__}"


def record_of(result: Result, pump: Candidate, titles: Mapping[str, object]) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "program": PROGRAM,
        "sheet": dict(titles),
        "request": result.request.options,
        "pump": plain(pump),
        "result": plain(result),
    }
