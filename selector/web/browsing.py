"""The catalog's pages: the list, a family's coverage and one pump."""

from typing import Any

from fastapi import APIRouter, Request, Response

from selector.catalog.database import reading
from selector.catalog.search import Filters, entries, find_ids, scope_of
from selector.errors import OptionError
from selector.reports.catalog import findings_facts, listing_grid, points_grids, profile_facts
from selector.reports.catalog_charts import pump_chart
from selector.selection.options import options_named
from selector.tasks.browsing import coverage_of
from selector.text.options import UNITS, Option, as_texts, read_options, si
from selector.text.units import Display
from selector.web.api import LIST_OPTIONS, PUMP_OPTIONS, named_profile
from selector.web.pages import catalog_of, chart_response, chart_size_in, page, with_units

router = APIRouter(prefix="/catalog")

MOST_DRAWN = 2000  # a larger list gets its coverage once it is narrowed down
_LIST_FIELDS = (*LIST_OPTIONS, UNITS)
_PUMP_FIELDS = (*PUMP_OPTIONS, *options_named("speed", "units"))


def _read(request: Request, table: tuple[Option, ...]) -> tuple[dict[str, str], dict[str, Any], Display]:
    texts = as_texts(table, with_units(request.query_params, table))
    values = read_options(table, texts)
    return texts, values, Display(values["units"] or "metric")


def _filters(values: dict[str, Any]) -> Filters:
    return Filters(values["manufacturer"], values["family"], None, values["generic"])


@router.get("")
def listing(request: Request) -> Response:
    state, values, show = _read(request, _LIST_FIELDS)
    with reading(catalog_of(request)) as connection:
        scope = scope_of(connection, _filters(values))
        ids, size = find_ids(connection, scope, values["q"] or ""), values["limit"]
        pages = max(-(-len(ids) // size), 1)
        number = min(values["page"], pages)
        listed = entries(connection, ids[(number - 1) * size : number * size])
    state.pop("page", None)
    context = {
        "total": len(ids),
        "number": number,
        "pages": pages,
        "drawn": 0 < len(ids) <= MOST_DRAWN,
        "left_out": scope.generic_left_out,
    }
    return page(request, "catalog.html", 200, state=state, listed=listed, grid=listing_grid(listed, show), **context)


@router.get("/coverage.svg")
def coverage(request: Request) -> Response:
    _, values, show = _read(request, _LIST_FIELDS)
    with reading(catalog_of(request)) as connection:
        scope = scope_of(connection, _filters(values))
        listed = entries(connection, find_ids(connection, scope, values["q"] or ""))
        if not listed:
            raise OptionError("q", "no pump matches, so there is nothing to draw")
        return Response(
            coverage_of(connection, scope, listed, show, chart_size_in(request)), media_type="image/svg+xml"
        )


@router.get("/pump")
def pump(request: Request) -> Response:
    state, values, show = _read(request, _PUMP_FIELDS)
    profile = named_profile(request, with_units(state, PUMP_OPTIONS))
    speed_rpm = profile.nearest_speed_rpm(si(values["speed"]))
    points = [
        grid
        for curve, grid in zip(profile.pump.curves, points_grids(profile.pump, show))
        if curve.speed_rpm == speed_rpm
    ]
    facts, findings = profile_facts(profile, show), findings_facts(profile.findings)
    return page(
        request,
        "pump.html",
        state=state,
        pump=profile.pump,
        speed_rpm=speed_rpm,
        facts=facts,
        findings=findings,
        points=points,
    )


@router.get("/pump.svg")
def curves(request: Request) -> Response:
    state, values, show = _read(request, _PUMP_FIELDS)
    return chart_response(
        request, pump_chart(named_profile(request, with_units(state, PUMP_OPTIONS)), show, si(values["speed"]))
    )
