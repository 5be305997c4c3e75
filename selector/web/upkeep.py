"""Looking after the catalog in the browser: history, undo, removal, export and the ranges of the types."""

from collections.abc import Callable, Mapping

from fastapi import APIRouter, Request, Response

from selector.api import upkeep
from selector.api.options import NAME_OPTIONS
from selector.errors import CatalogError, OptionError, SelectorError
from selector.hydraulics.laws.specific_speed import TYPES
from selector.reports.blocks.catalog import types_grid
from selector.reports.blocks.changes import history_grid
from selector.reports.writers.catalog_file import MOST_WORKBOOK_ROWS, catalog_sheet
from selector.reports.writers.spreadsheets import table_bytes
from selector.text.options import Option
from selector.web.duty_form import name_lists
from selector.web.fields import with_units
from selector.web.pages import catalog_of, download, page, see_other
from selector.web.uploads import WORKBOOK, Posted, allow_write, status_of

router = APIRouter(prefix="/upkeep")

MOST_REVISIONS = 100


@router.get("")
def show(request: Request) -> Response:
    return _page(request, with_units(request.query_params, NAME_OPTIONS), None)


def _page(request: Request, values: Mapping[str, str], error: OptionError | None) -> Response:
    catalog = catalog_of(request)
    revisions, (ranges, _) = upkeep.revisions(catalog), upkeep.pump_types(catalog, [])
    stored = {f"{each.name}_{end}": f"{ns:g}" for each in ranges for end, ns in zip(("from", "to"), each[1:])}
    context = {
        "history": history_grid(revisions[:MOST_REVISIONS]),
        "newest": next((each for each in revisions if not each.undone_at), None),
        "ranges": ranges,
        "types_note": types_grid(ranges).footnote,
        "fields": NAME_OPTIONS,
        "lists": name_lists(request),
    }
    return page(
        request, "upkeep.html", status_of(error) if error else 200, values=stored | dict(values), error=error, **context
    )


def _change(request: Request, fields: Mapping[str, str], place: str, job: Callable[[], object]) -> Response:
    """An error that names no field is shown at this `place`."""
    try:
        allow_write(request, fields)
        job()
    except CatalogError:
        raise
    except SelectorError as error:
        return _page(request, fields, error if isinstance(error, OptionError) else OptionError(place, str(error)))
    return see_other("/upkeep")


@router.post("/undo")
def undo(request: Request, fields: Posted) -> Response:
    revision = Option("undo", "count", "")
    return _change(
        request, fields, "undo", lambda: upkeep.undo(catalog_of(request), revision.read(fields.get("revision", "")))
    )


@router.post("/remove")
def remove(request: Request, fields: Posted) -> Response:
    return _change(
        request, fields, "model", lambda: upkeep.remove(catalog_of(request), with_units(fields, NAME_OPTIONS))
    )


@router.post("/types")
def types(request: Request, fields: Posted) -> Response:
    def setting(name: str) -> str:
        low, high = (
            Option(key, "number", "", least=0, most=1e6).read(fields.get(key, ""))
            for key in (f"{name}_from", f"{name}_to")
        )
        if low >= high:
            raise OptionError(f"{name}_to", "must be above the lowest Ns")
        return f"{name}={low:f}-{high:f}"

    return _change(request, fields, "set", lambda: upkeep.pump_types(catalog_of(request), list(map(setting, TYPES))))


@router.get("/export")
def export(request: Request, format: str = "xlsx") -> Response:
    name = "pumps.csv" if format == "csv" else "pumps.xlsx"
    sheet = catalog_sheet(upkeep.stored_pumps(catalog_of(request), with_units(request.query_params, NAME_OPTIONS)))
    return download(table_bytes(name, [sheet], MOST_WORKBOOK_ROWS), name, "text/csv" if format == "csv" else WORKBOOK)
