"""The JSON API. Its parameters come from the option tables, and its schemas from the result types."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import fields, is_dataclass
from types import UnionType
from typing import Any, get_args, get_origin

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from selector.api import browsing, selecting, sheets
from selector.api.options import SHEET_OPTIONS, completed
from selector.errors import OptionError, quote
from selector.files import Source, file_stem
from selector.reports.blocks.catalog import listing_json, pump_data_json
from selector.reports.writers.sheet import sheet_pdf
from selector.reports.writers.sheet_record import TITLE_OPTIONS
from selector.selection.request import read_request
from selector.selection.request.options import SELECT_OPTIONS, options_named
from selector.selection.result import Candidate, Result
from selector.text.options import Option, as_texts, only_of, read_options
from selector.web.fields import single_values
from selector.web.pages import catalog_of, download, page

router = APIRouter()
Handler = Callable[[Request], Response]

PICK = Option("pick", "text", "The rank of the candidate, or its identity as the page's links give it.", default="1")
PUMP_OPTIONS = options_named("manufacturer", "model")
LIST_OPTIONS = (
    Option("q", "text", "Keep the pumps whose names hold these words."),
    *options_named("manufacturer", "family", "generic"),
    Option("page", "count", "The page, from 1.", default="1"),
    Option("limit", "count", "How many pumps a page has.", default="50", most=1000),
)
ROUTES = {
    "/api/select": SELECT_OPTIONS,
    "/api/sheet": (*SHEET_OPTIONS, PICK),
    "/api/pumps": LIST_OPTIONS,
    "/api/pump": PUMP_OPTIONS,
}


def _schema(kind: Any) -> dict[str, Any]:
    if is_dataclass(kind):
        return {"type": "object", "properties": {each.name: _schema(each.type) for each in fields(kind) if each.repr}}
    if isinstance(kind, UnionType):
        return {"anyOf": [_schema(member) for member in get_args(kind)]}
    if get_origin(kind) in (list, tuple):
        return {"type": "array", "items": _schema(get_args(kind)[0])}
    names = {str: "string", float: "number", int: "integer", bool: "boolean", type(None): "null"}
    return {"type": names.get(kind, "object")}


def _route(path: str, schema: dict[str, Any], media_type: str = "application/json") -> Callable[[Handler], Handler]:
    def parameter(option: Option) -> dict[str, Any]:
        values = {"enum": list(option.choices)} if option.choices else {}
        default = {"default": option.default} if option.default else {}
        kind = {"type": "boolean" if option.kind == "flag" else "string", **values, **default}
        return {"name": option.name, "in": "query", "description": option.help, "schema": kind}

    error = {"type": "object", "properties": {"field": _schema(str | None), "message": _schema(str)}}
    failure = {"application/json": {"schema": {"type": "object", "properties": {"error": error}}}}
    responses: dict[int | str, dict[str, Any]] = {200: {"content": {media_type: {"schema": schema}}}}
    responses[400] = {"description": "Bad input", "content": failure}
    parameters = {"parameters": list(map(parameter, ROUTES[path]))}
    return router.get(path, response_class=Response, responses=responses, openapi_extra=parameters)


def keywords(options: Mapping[str, str]) -> dict[str, Any]:
    """Here `system` is TOML text. No request may name a file of the server's."""
    texts = as_texts(SELECT_OPTIONS, options)
    text = texts.get("system", "").encode(errors="replace")
    return {**texts, "system": Source("system", lambda: text) if text else None}


def identity(pump: Candidate) -> str:
    """It stays the same whatever the pump's rank, its trim or, on a drive, its speed."""
    speed = "variable" if pump.variable_speed else f"{pump.speed_rpm:g}"
    return "|".join([pump.manufacturer, pump.model, speed, f"{pump.parallel}x{pump.series}"])


def named(result: Result, picks: Collection[str]) -> list[Candidate]:
    return [pump for pump in result.candidates if identity(pump) in picks or str(pump.rank) in picks]


def picked(result: Result, pick: str) -> Candidate:
    if not (found := named(result, [pick])):
        raise OptionError(
            "pick", f"the list has no candidate {quote(pick)}" if result.candidates else "no pump meets the duty"
        )
    return found[0]


def chosen(request: Request, texts: Mapping[str, str]) -> tuple[Result, Candidate]:
    """Return the ranking, and the pump that is picked from it, or whose impeller is given."""
    options = keywords(only_of(SELECT_OPTIONS, texts))
    if "diameter" in texts and "pick" not in texts:
        return sheets.choose(catalog_of(request), read_request(completed(options)), None)
    result = selecting.select(catalog_of(request), **options)
    return result, picked(result, texts.get("pick", "1"))


@_route("/api/select", _schema(Result))
def select(request: Request) -> Response:
    """Rank pumps for a duty, as `selector select --format json` does. `system` is TOML text, never a file's name."""
    return JSONResponse(selecting.select(catalog_of(request), **keywords(single_values(request))).to_dict())


@_route("/api/sheet", {"type": "string", "format": "binary"}, "application/pdf")
def sheet(request: Request) -> Response:
    """Get the selection sheet of the top candidate, or of the one picked."""
    texts = as_texts(ROUTES["/api/sheet"], single_values(request))
    result, pump = chosen(request, texts)
    name = f"{file_stem(texts.get('tag', pump.name), set())}.pdf"
    return download(sheet_pdf(result, pump, only_of(TITLE_OPTIONS, texts)), name, "application/pdf")


@_route("/api/pumps", _schema(dict))
def pumps(request: Request) -> Response:
    """List a page of the catalog as `pumps`, with the `total` that match."""
    found = listed_page(request, read_options(LIST_OPTIONS, single_values(request)))
    return JSONResponse({"total": found.total, "pumps": listing_json(found.pumps)})


def listed_page(request: Request, values: Mapping[str, Any]) -> browsing.Listing:
    end = values["page"] * values["limit"]
    return browsing.listing(catalog_of(request), values, values["q"] or "", slice(end - values["limit"], end))


@_route("/api/pump", _schema(dict))
def pump(request: Request) -> Response:
    """Get one pump's published points, source and findings, as `selector catalog show --format json` does."""
    options = as_texts(PUMP_OPTIONS, single_values(request))
    return JSONResponse(pump_data_json(browsing.pump_data(catalog_of(request), options)))


@router.get("/api", include_in_schema=False)
def reference(request: Request) -> Response:
    return page(request, "api.html", paths=request.app.openapi()["paths"])
