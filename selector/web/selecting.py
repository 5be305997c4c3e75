"""The selection page, its charts, and the page that works one pump through."""

import math
from typing import Any

from fastapi import APIRouter, Request, Response

from selector.api import selecting
from selector.api.options import SHEET_OPTIONS
from selector.errors import OptionError
from selector.hydraulics.pumps.published import name_key
from selector.reports.blocks.conditions import conditions_grid
from selector.reports.blocks.duty import duty_pairs, losses_grid
from selector.reports.blocks.energy import energies_grid, energy_grid, reduced_flow_grid
from selector.reports.blocks.phrases import pump_name, reasons_of, speeds_phrase
from selector.reports.blocks.pump import basis_facts, comparison_grid, performance_facts, pump_facts
from selector.reports.blocks.selection import checks_facts, ranking_grid
from selector.reports.charts.selection import candidate_chart, comparison_chart
from selector.reports.writers.sheet_record import TITLE_OPTIONS
from selector.selection.request.options import MOTOR_OPTIONS, SELECT_OPTIONS
from selector.selection.result import Candidate, Result
from selector.text.options import read_options
from selector.web.api import identity, keywords, named, picked
from selector.web.duty_form import as_built, form_context
from selector.web.fields import SWITCHES, Switches, converted, picker_units, query_values, with_named_units, with_units
from selector.web.pages import catalog_of, chart_response, page, see_other
from selector.web.system_rows import file_of_rows, rows_of_file

router = APIRouter()

MOST_ROWS, MOST_COMPARED = 200, 8
STRIP_NS = (100, 20_000)
_FIELDS = [option for option in SHEET_OPTIONS if option.name not in (*SWITCHES, "diameter")]
_FIGURES = "speed_rpm diameter_m flow_m3s head_m efficiency drawn_power_w motor_power_w npshr_m bep_flow_ratio"
SORT_KEYS = ("rank", "name", *_FIGURES.split())  # of the ranking's columns
_PAGES = ("/workbench", "/why", "/catalog", "/catalog/pump", "/projects/show")


def _options(request: Request) -> dict[str, str]:
    return with_units(query_values(request), SELECT_OPTIONS)


def _result(request: Request) -> Result:
    options = _options(request)
    if read_options(SELECT_OPTIONS, options)["limit"] > MOST_ROWS:
        raise OptionError("limit", f"must be at most {MOST_ROWS} on this page; the API gives more")
    return selecting.select(catalog_of(request), **keywords(options))


def _compared(request: Request, result: Result) -> list[Candidate]:
    return named(result, request.query_params.getlist("compare"))[:MOST_COMPARED]


def _along_strip(ns: float) -> float:
    low, high = STRIP_NS
    return round(100 * math.log(min(max(ns, low), high) / low) / math.log(high / low), 2)


@router.get("/")
def home(request: Request) -> Response:
    options, titles = _options(request), with_units(request.query_params, TITLE_OPTIONS)
    context: dict[str, Any] = {"error": None, "result": None}
    if asked := bool(options.keys() - SWITCHES or "flow" in request.query_params):
        try:
            read_options(TITLE_OPTIONS, titles)
            context |= _answer(request, _result(request)) | {"options": options, "titles": titles}
        except OptionError as error:  # the page itself is sound, so its status stays 200
            context["error"] = error
    context |= form_context(request, context["result"] and context["result"].request.display, asked=asked)
    return page(request, "select.html", fields=_FIELDS, **context)


@router.get("/switch")
def switch(request: Request) -> Response:
    """Show a `page` again, with its quantities in the system of its `units`."""
    values, table = query_values(request), [*SHEET_OPTIONS, *MOTOR_OPTIONS]
    target, system = values.pop("page", ""), "us" if values.get("units") == "us" else "metric"
    if was := values.pop("was", "") and ("metric" if system == "us" else "us"):  # bare numbers meant those units
        values["also"] = with_named_units(values.get("also", ""), was)
        values["system"] = values.get("system", "") and file_of_rows(rows_of_file(values["system"]), was)
    measured = [option for option in table if picker_units(option)]
    options = with_units(values, measured)
    for option in measured:
        values.pop(f"{option.name}_in", None)
        if option.name in options:
            values[option.name] = converted(options[option.name], option.kind, system)
    return see_other(target if target in _PAGES else "/", values, compare=request.query_params.getlist("compare"))


def _in_order(pumps: list[Candidate], sort: str) -> list[Candidate]:
    """`sort` is a column's key, after a minus for the highest first. Unknown figures come last."""
    if (key := sort.removeprefix("-")) not in SORT_KEYS:
        return pumps
    known = [pump for pump in pumps if getattr(pump, key) is not None]
    known.sort(key=lambda pump: name_key(pump.name) if key == "name" else getattr(pump, key), reverse=sort != key)
    return known + [pump for pump in pumps if getattr(pump, key) is None]


def _answer(request: Request, result: Result) -> dict[str, Any]:
    asked, pick = result.request, request.query_params.get("pick")
    kept = named(result, [pick or ""])
    pump = next(iter(kept or result.candidates), None)
    leading = pump or next(iter(result.near_misses), None) or result.specific_speeds[0]
    compared = _compared(request, result)
    ns = leading.ns_us
    context: dict[str, Any] = {
        "result": result,
        "pump": pump,
        "listed": _in_order(result.candidates, sort := request.query_params.get("sort", "rank")),
        "sort": sort,
        "sort_keys": SORT_KEYS,
        "reasons_of": reasons_of,
        "identity": identity,
        "kept": identity(kept[0]) if kept else None,
        "lost": pick.replace("|", " ", 1).partition("|")[0] if pick and not kept else None,
        "state": {name: value for name, value in query_values(request).items() if name not in ("pick", "compare")},
        "summary": [*duty_pairs(result.duty, asked), ("Ns (US)", speeds_phrase(result))],
        "ranges": [(each, _along_strip(each.lowest_ns), _along_strip(each.highest_ns)) for each in result.type_ranges],
        "ns": ns,
        "ns_rpm": leading.speed_rpm,
        "ns_at": _along_strip(ns),
        "ranking": ranking_grid(result),
        "compared": list(map(identity, compared)),
        "comparison": comparison_grid(compared, asked),
        "comparison_chart": compared and comparison_chart(compared, asked),
        "tables": [losses_grid(result.duty, asked.display), energies_grid(result.candidates)],
    }
    if pump:
        of = f" for {pump_name(pump)}"
        context["chart"] = candidate_chart(pump, asked, titled=False)
        context["built"] = as_built(pump, _options(request), asked.display)
        context["details"] = [pump_facts(pump, asked), performance_facts(pump, asked)]
        context["checks"] = [checks_facts(pump), basis_facts(pump, asked)]
        context["tables"] += [
            conditions_grid(pump, asked, of),
            reduced_flow_grid(pump.reduced_flow, asked, of),
            energy_grid(pump.energy, [pump], asked, of),
        ]
    return context


@router.get("/chart.svg")
def chart(request: Request) -> Response:
    result = _result(request)
    if compared := _compared(request, result):
        return chart_response(request, comparison_chart(compared, result.request))
    return chart_response(
        request, candidate_chart(picked(result, request.query_params.get("pick") or "1"), result.request, titled=False)
    )


@router.get("/why")
def why(request: Request) -> Response:
    options = _options(request)
    explanation = selecting.why(catalog_of(request), **{"model": "", **keywords(options)})
    return page(
        request,
        "why.html",
        blocks=explanation.blocks(),
        explanation=explanation,
        options=options,
        switches=Switches.of(request, remembered=False),
    )
