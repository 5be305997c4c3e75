"""Open, offline pump selection from any maker's curves. These names are the public API; all else is internal."""

import os
from typing import TYPE_CHECKING

from selector.errors import SelectorError

if TYPE_CHECKING:  # the heavy imports wait for the first call
    from selector.catalog.database import Catalog
    from selector.selection.result import Result

__version__ = "0.1.0"
__all__ = ["SelectorError", "open_catalog", "select"]


def open_catalog(location: str | os.PathLike[str] | None = None) -> "Catalog":
    """Open a catalog file or PostgreSQL URL; by default SELECTOR_DB, or else the user's own catalog."""
    from selector.tasks.opening import opened

    return opened(location)


def select(catalog: "Catalog", **options: object) -> "Result":
    """Rank the catalog's pumps for a duty. The options are those of `selector select`, with _ for -.

    A quantity is text with its unit, such as flow="100 m3/h". Bad input raises `SelectorError`.
    """
    from selector.selection import engine
    from selector.selection.request import local_request

    return engine.select(catalog, local_request(options))
