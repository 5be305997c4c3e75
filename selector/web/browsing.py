"""The catalog's pages: the list, a family's coverage and one pump."""

from typing import Any

from fastapi import APIRouter, Request, Response

from selector.api import browsing
from selector.reports.blocks.catalog import findings_facts, listing_grid, points_grids, pump_data_facts
from selector.reports.charts.catalog import pump_chart
from selector.text.display import Display
from selector.text.options import UNITS, Option, as_texts, read_options, si
from selector.web.api import LIST_OPTIONS, PUMP_OPTIONS, listed_page
from selector.web.fields import Switches, with_units
from selector.web.pages import catalog_of, chart_response, chart_size_in, page

router = APIRouter(prefix="/catalog")

MOST_DRAWN = 2000  # a larger list gets its coverage once it is narrowed down
_LIST_FIELDS = (*LIST_OPTIONS, UNITS)
_PUMP_FIELDS = (*PUMP_OPTIONS, Option("speed", "speed", "The published speed to show."), UNITS)


def _read(request: Request, table: tuple[Option, ...]) -> tuple[dict[str, str], dict[str, Any], Display]:
    texts = as_texts(table, with_units({**request.query_params, "units": Switches.of(request).units}, table))
    values = read_options(table, texts)
    return texts, values, Display(values["units"] or "metric")


@router.get("")
def listing(request: Request) -> Response:
    state, values, show = _read(request, _LIST_FIELDS)
    found = listed_page(request, values)
    pages = max(-(-found.total // values["limit"]), 1)
    if values["page"] > pages:
        found = listed_page(request, values | {"page": pages})
    state.pop("page", None)
    context = {"number": min(values["page"], pages), "pages": pages, "covered": 0 < found.total <= MOST_DRAWN}
    return page(request, "catalog.html", 200, state=state, found=found, grid=listing_grid(found.pumps, show), **context)


@router.get("/coverage.svg")
def coverage(request: Request) -> Response:
    _, values, show = _read(request, _LIST_FIELDS)
    svg = browsing.coverage(catalog_of(request), values, values["q"] or "", show, chart_size_in(request))
    return Response(svg, media_type="image/svg+xml")


@router.get("/pump")
def pump(request: Request) -> Response:
    state, values, show = _read(request, _PUMP_FIELDS)
    data = browsing.pump_data(catalog_of(request), state)
    speed_rpm, grids = data.nearest_speed_rpm(si(values["speed"])), points_grids(data.pump, show)
    points = [grid for curve, grid in zip(data.pump.curves, grids) if curve.speed_rpm == speed_rpm]
    context = {"facts": pump_data_facts(data, show), "findings": findings_facts(data.findings), "points": points}
    return page(
        request,
        "pump.html",
        200,
        chart=pump_chart(data, show, speed_rpm),
        state=state,
        pump=data.pump,
        speed_rpm=speed_rpm,
        **context,
    )


@router.get("/pump.svg")
def curves(request: Request) -> Response:
    state, values, show = _read(request, _PUMP_FIELDS)
    return chart_response(
        request, pump_chart(browsing.pump_data(catalog_of(request), state), show, si(values["speed"]))
    )
