"""The JSON API. Its parameters come from the option tables, and its schemas from the result types."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from types import UnionType
from typing import Any, get_args, get_origin

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from selector.catalog.database import reading
from selector.catalog.search import Filters, entries, find_ids, find_one, scope_of
from selector.errors import OptionError
from selector.reports.catalog import PumpData, listing_json, profile_json
from selector.reports.sheet import sheet_pdf
from selector.reports.sheet_options import SHEET_OPTIONS
from selector.selection import engine
from selector.selection.options import SELECT_OPTIONS, options_named
from selector.selection.request import read_request, with_environment
from selector.selection.result import Candidate, Result
from selector.tasks.browsing import profile_of
from selector.tasks.schedule import file_stem
from selector.text.options import Option, as_texts, only_of, read_options
from selector.web.pages import catalog_of, download, page, single_values

router = APIRouter()
Handler = Callable[[Request], Response]

PICK = Option("pick", "count", "The rank of the candidate.", default="1")
PUMP_OPTIONS = options_named("manufacturer", "model")
LIST_OPTIONS = (
    Option("q", "text", "Keep the pumps whose names hold these words."),
    *options_named("manufacturer", "family", "generic"),
    Option("page", "count", "The page, from 1.", default="1"),
    Option("limit", "count", "How many pumps a page has.", default="50", most=1000),
)
ROUTES = {
    "/api/select": SELECT_OPTIONS,
    "/api/sheet": (*SELECT_OPTIONS, *SHEET_OPTIONS, PICK),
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
    return {
        "type": {str: "string", float: "number", int: "integer", bool: "boolean", type(None): "null"}.get(
            kind, "object"
        )
    }


def _route(path: str, schema: dict[str, Any], media_type: str = "application/json") -> Callable[[Handler], Handler]:
    def parameter(option: Option) -> dict[str, Any]:
        values = {"enum": list(option.choices)} if option.choices else {}
        default = {"default": option.default} if option.default else {}
        return {
            "name": option.name,
            "in": "query",
            "description": option.help,
            "schema": {"type": "boolean" if option.kind == "flag" else "string", **values, **default},
        }

    error = {"type": "object", "properties": {"field": _schema(str | None), "message": _schema(str)}}
    responses: dict[int | str, dict[str, Any]] = {
        200: {"content": {media_type: {"schema": schema}}},
        400: {
            "description": "Bad input",
            "content": {"application/json": {"schema": {"type": "object", "properties": {"error": error}}}},
        },
    }
    return router.get(
        path,
        response_class=Response,
        responses=responses,
        openapi_extra={"parameters": list(map(parameter, ROUTES[path]))},
    )


def picked(result: Result, rank: int) -> Candidate:
    if rank > len(result.candidates):
        raise OptionError(
            "pick", f"the list has no candidate {rank}" if result.candidates else "no pump meets the duty"
        )
    return result.candidates[rank - 1]


@_route("/api/select", _schema(Result))
def select(request: Request) -> Response:
    """Rank pumps for a duty, as `selector select --format json` does. `system` is TOML text, never a file's name."""
    return JSONResponse(
        engine.select(catalog_of(request), read_request(with_environment(single_values(request)))).to_dict()
    )


@_route("/api/sheet", {"type": "string", "format": "binary"}, "application/pdf")
def sheet(request: Request) -> Response:
    """Get the selection sheet of the top candidate, or of the one picked."""
    texts = as_texts(ROUTES["/api/sheet"], single_values(request))
    result = engine.select(catalog_of(request), read_request(with_environment(only_of(SELECT_OPTIONS, texts))))
    pump = picked(result, PICK.read(texts.get("pick", "1")))
    return download(
        sheet_pdf(result, pump, only_of(SHEET_OPTIONS, texts)),
        f"{file_stem(texts.get('tag', pump.name), set())}.pdf",
        "application/pdf",
    )


@_route("/api/pumps", _schema(dict))
def pumps(request: Request) -> Response:
    """List a page of the catalog as `pumps`, with the `total` that match."""
    values = read_options(LIST_OPTIONS, as_texts(LIST_OPTIONS, single_values(request)))
    with reading(catalog_of(request)) as connection:
        scope = scope_of(connection, Filters(values["manufacturer"], values["family"], None, values["generic"]))
        ids, start = find_ids(connection, scope, values["q"] or ""), (values["page"] - 1) * values["limit"]
        return JSONResponse(
            {"total": len(ids), "pumps": listing_json(entries(connection, ids[start : start + values["limit"]]))}
        )


def named_profile(request: Request, given: dict[str, str]) -> PumpData:
    values = read_options(PUMP_OPTIONS, as_texts(PUMP_OPTIONS, given))
    if values["model"] is None:
        raise OptionError("model", "is missing; name the pump")
    with reading(catalog_of(request)) as connection:
        return profile_of(connection, find_one(connection, Filters(**values)))


@_route("/api/pump", _schema(dict))
def pump(request: Request) -> Response:
    """Get one pump's published points, source and findings, as `selector catalog show --format json` does."""
    return JSONResponse(profile_json(named_profile(request, single_values(request))))


@router.get("/api", include_in_schema=False)
def reference(request: Request) -> Response:
    return page(request, "api.html", paths=request.app.openapi()["paths"])
