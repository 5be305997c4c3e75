"""The selection page, its charts, and the page that works one pump through."""

import math
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response

from selector.errors import OptionError
from selector.reports import figures, selection
from selector.reports.charts import candidate_chart, comparison_chart
from selector.reports.phrases import pump_name, speeds_phrase
from selector.reports.sheet_options import SHEET_OPTIONS
from selector.reports.workings import why_blocks
from selector.selection import engine
from selector.selection.options import SELECT_OPTIONS
from selector.selection.request import read_request, with_environment
from selector.selection.result import Candidate, Result
from selector.selection.system_file import EXAMPLE
from selector.selection.why import explain
from selector.text.options import read_options
from selector.web.api import PICK, picked
from selector.web.pages import catalog_of, chart_response, page, with_units

router = APIRouter()

MOST_ROWS, MOST_COMPARED = 200, 8
STRIP_NS = (100, 20_000)
_FIELDS = tuple(
    replace(option, group="System") if option.name == "units" else option
    for option in (*SELECT_OPTIONS, *SHEET_OPTIONS)
)


def _options(request: Request) -> dict[str, str]:
    return with_units(request.query_params, SELECT_OPTIONS)


def _result(request: Request) -> Result:
    asked = read_request(with_environment(_options(request)))
    if asked.limit > MOST_ROWS:
        raise OptionError("limit", f"must be at most {MOST_ROWS} on this page; the API gives more")
    return engine.select(catalog_of(request), asked)


def _pick(request: Request, result: Result) -> Candidate:
    return picked(result, PICK.read(request.query_params.get("pick") or "1"))


def _compared(request: Request, result: Result) -> list[Candidate]:
    return [pump for pump in result.candidates if str(pump.rank) in request.query_params.getlist("compare")][
        :MOST_COMPARED
    ]


def _along_strip(ns: float) -> float:
    low, high = STRIP_NS
    return round(100 * math.log(min(max(ns, low), high) / low) / math.log(high / low), 2)


@router.get("/")
def home(request: Request) -> Response:
    options, titles = _options(request), with_units(request.query_params, SHEET_OPTIONS)
    context: dict[str, Any] = {
        "fields": _FIELDS,
        "values": request.query_params,
        "example": EXAMPLE,
        "error": None,
        "result": None,
    }
    if options or "flow" in request.query_params:
        try:
            read_options(SHEET_OPTIONS, titles)
            context |= _answer(request, _result(request)) | {"options": options, "titles": titles}
        except OptionError as error:  # the page itself is sound, so its status stays 200
            context["error"] = error
    return page(request, "select.html", **context)


def _answer(request: Request, result: Result) -> dict[str, Any]:
    asked, pump = result.request, _pick(request, result) if result.candidates else None
    compared = _compared(request, result)
    ns = pump.ns_us if pump else result.specific_speeds[0].ns_us
    context: dict[str, Any] = {
        "result": result,
        "pump": pump,
        "pump_name": pump_name,
        "state": {name: value for name, value in request.query_params.items() if name not in ("pick", "compare")},
        "summary": [*selection.duty_pairs(result.duty, asked), ("Ns (US)", speeds_phrase(result.specific_speeds))],
        "ranges": [(each, _along_strip(each.lowest_ns), _along_strip(each.highest_ns)) for each in result.type_ranges],
        "ns": ns,
        "ns_rpm": pump.speed_rpm if pump else result.specific_speeds[0].speed_rpm,
        "ns_at": _along_strip(ns),
        "ranking": selection.ranking_grid(result),
        "compared": [each.rank for each in compared],
        "comparison": figures.comparison_grid(compared, asked),
        "tables": [selection.losses_grid(result.duty, asked.display), selection.energies_grid(result.candidates)],
    }
    if pump:
        of = f" for {pump_name(pump)}"
        context["details"] = [figures.pump_facts(pump, asked), figures.performance_facts(pump, asked)]
        context["checks"] = [selection.checks_facts(pump), figures.basis_facts(result, pump)]
        context["tables"] += [
            selection.reduced_flow_grid(pump.reduced_flow, asked, of),
            selection.energy_grid(pump.energy, asked, of),
        ]
    return context


@router.get("/chart.svg")
def chart(request: Request) -> Response:
    result = _result(request)
    if compared := _compared(request, result):
        return chart_response(request, comparison_chart(compared, result.request))
    return chart_response(request, candidate_chart(_pick(request, result), result.request, titled=False))


@router.get("/why")
def why(request: Request) -> Response:
    options = _options(request)
    if "model" not in options:
        raise OptionError("model", "is missing; name the pump")
    explanation = explain(catalog_of(request), read_request(with_environment(options)))
    return page(request, "why.html", blocks=why_blocks(explanation), explanation=explanation, options=options)
