"""Open, offline pump selection from any maker's curves. These names are the public API; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING

from selector.errors import SelectorError
from selector.version import __version__ as __version__

__all__ = [
    "Candidate", "Catalog", "ImportRefusedError", "ImportResult", "NoPumpError", "OperateResult", "ProjectResult",
    "ReplayResult", "ScheduleResult", "SelectResult", "SelectorError", "WhyResult",
    "import_files", "list_projects", "open_catalog", "open_project", "operate", "remove_selection", "replay",
    "save_selection", "schedule", "select", "sheet", "why",
]  # fmt: skip

if TYPE_CHECKING:
    from selector.api.catalogs import open_catalog
    from selector.api.imports import ImportRefusedError, ImportResult, import_files
    from selector.api.projects import ProjectResult, list_projects, open_project, remove_selection, save_selection
    from selector.api.replays import ReplayResult, replay
    from selector.api.results import OperateResult, SelectResult, WhyResult
    from selector.api.schedules import ScheduleResult, schedule
    from selector.api.selecting import operate, select, why
    from selector.api.sheets import NoPumpError, sheet
    from selector.catalog.database import Catalog
    from selector.selection.result import Candidate
else:

    def __getattr__(name):
        """A name is imported when it is first used, so that the command line starts with only what it needs."""
        homes = "catalogs", "selecting", "sheets", "replays", "projects", "imports", "schedules"
        for home in homes if name in __all__ else ():
            if found := getattr(import_module(f"selector.api.{home}"), name, None):
                return globals().setdefault(name, found)
        raise AttributeError(f"module 'selector' has no attribute {name!r}")

    def __dir__():
        return __all__
