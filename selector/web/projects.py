"""The projects' pages: saving a selection, a project as it stands today, and its downloads."""

from collections.abc import Mapping
from urllib.parse import parse_qsl, urlencode

from fastapi import APIRouter, Request, Response

from selector.api import projects
from selector.api.options import SHEET_OPTIONS
from selector.errors import OptionError
from selector.files import file_stem
from selector.reports.blocks.phrases import duty_phrase
from selector.reports.blocks.projects import SavedSelection, project_grid
from selector.reports.writers.sheet_record import TITLE_OPTIONS
from selector.text.options import only_of
from selector.web.api import PICK, chosen, identity
from selector.web.fields import Switches, query_values, with_units
from selector.web.pages import address, catalog_of, download, page, see_other
from selector.web.uploads import WORKBOOK, Posted, allow_write, status_of

router = APIRouter(prefix="/projects")


@router.get("")
def listing(request: Request) -> Response:
    return page(request, "projects.html", projects=projects.list_projects(catalog_of(request)))


@router.get("/save")
def save_form(request: Request) -> Response:
    texts = with_units(query_values(request), (*SHEET_OPTIONS, PICK))
    titles = only_of(TITLE_OPTIONS, texts)
    query = urlencode({name: text for name, text in texts.items() if name not in titles})
    return _save_page(request, titles | {"query": query}, None)


def _save_page(request: Request, values: Mapping[str, str], error: OptionError | None) -> Response:
    result, pump = chosen(request, dict(parse_qsl(values.get("query", ""))))
    names = [each.name for each in projects.list_projects(catalog_of(request))]
    context = {"pump": pump, "duty": duty_phrase(result.duty, result.request), "names": names, "fields": TITLE_OPTIONS}
    return page(request, "save.html", status_of(error) if error else 200, values=values, error=error, **context)


@router.post("/save")
def save(request: Request, fields: Posted) -> Response:
    titles = with_units(fields, TITLE_OPTIONS)
    try:
        allow_write(request, fields)
        result, pump = chosen(request, dict(parse_qsl(fields.get("query", ""))))
        projects.save_chosen(catalog_of(request), result, pump, titles, replace=bool(fields.get("replace")))
    except OptionError as error:
        if error.option == "token" and "query" not in fields:
            return page(request, "error.html", 403, message=error.problem)
        return _save_page(request, fields, error)
    return see_other("/projects/show", project=titles["project"])


def _links(saved: SavedSelection) -> dict[str, str | None]:
    """A selection opens where it was made. One whose pump is lost opens as the list that would replace it."""
    query, pump, own = saved.options | saved.titles, saved.pump, "diameter" in saved.options
    if pump is None:
        return {
            "open": address(
                "/",
                query,
                dict.fromkeys(("manufacturer", "family", "model", *("diameter", "speed", "stages") * own)),
            ),
            "sheet": None,
        }
    named = {} if pump.rank else {"manufacturer": pump.manufacturer, "model": pump.model}
    pick = {} if own else named | {"pick": identity(pump)}
    return {"open": address("/workbench" if own else "/", query, pick), "sheet": address("/api/sheet", query, pick)}


@router.get("/show")
def show(request: Request, project: str = "") -> Response:
    return _project_page(request, project, None)


def _project_page(request: Request, name: str, error: OptionError | None) -> Response:
    project = projects.open_project(catalog_of(request), name)
    context = {
        "project": project,
        "grid": project_grid(project.selections, Switches.of(request).units),
        "links": list(map(_links, project.selections)),
    }
    return page(request, "project.html", status_of(error) if error else 200, error=error, **context)


@router.get("/download")
def files(request: Request, project: str = "", format: str = "pdf") -> Response:
    found, ending = projects.open_project(catalog_of(request), project), "pdf" if format == "pdf" else "xlsx"
    name = f"{file_stem(found.name, set())}.{ending}"
    return download(projects.file_bytes(found, name), name, "application/pdf" if ending == "pdf" else WORKBOOK)


@router.post("/remove")
def remove(request: Request, fields: Posted) -> Response:
    name = fields.get("project", "")
    try:
        allow_write(request, fields)
    except OptionError as error:
        return _project_page(request, name, error) if name else page(request, "error.html", 403, message=error.problem)
    projects.remove_selection(catalog_of(request), name, None if fields.get("all") else fields.get("tag", ""))
    left = any(each.name == name for each in projects.list_projects(catalog_of(request)))
    return see_other("/projects/show", project=name) if left else see_other("/projects")
