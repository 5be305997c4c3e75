"""The workbench: one pump as the user builds it, on their system. With another pump or its motor, it is `operate`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response

from selector.api import selecting
from selector.api.options import SHEET_OPTIONS
from selector.errors import CatalogError, OptionError, SelectorError
from selector.reports.blocks.conditions import conditions_grid
from selector.reports.blocks.duty import losses_grid
from selector.reports.blocks.energy import energy_grid, reduced_flow_grid
from selector.reports.blocks.phrases import pump_name
from selector.reports.blocks.pump import basis_facts, duty_grid, performance_facts, pump_facts
from selector.reports.blocks.selection import checks_facts
from selector.reports.charts.selection import candidate_chart, operation_chart
from selector.selection.request.options import MOST_PUMPS, MOTOR_OPTIONS, OPERATE_OPTIONS, SELECT_OPTIONS
from selector.selection.result import RunningPump
from selector.text.display import Display
from selector.text.numbers import plural
from selector.text.options import Option, only_of
from selector.text.units import keyboard
from selector.web.api import keywords
from selector.web.duty_form import form_context
from selector.web.fields import SWITCHES, query_values, with_units
from selector.web.pages import catalog_of, page

router = APIRouter()

_BESIDE = "Another pump"
_OTHER_PUMP = (
    Option("other_model", "text", "A different pump that runs with this one.", _BESIDE),
    Option("other_speed", "running speed", "By default its highest published one.", _BESIDE),
    Option("other_diameter", "diameter", "By default its largest.", _BESIDE),
    replace(selecting.ARRANGEMENT, group=_BESIDE),
)
_NO_SLIDERS: dict[str, dict[str, Any]] = {name: {"hidden": ""} for name in ("diameter", "speed")}
_BUILD = ("diameter", "speed", "vfd", "stages", "parallel", "series")
_NOT_HERE = (*SWITCHES, "family", "generic", "limit", "rank")
_FIELDS = [option for option in (*SHEET_OPTIONS, *MOTOR_OPTIONS, *_OTHER_PUMP) if option.name not in _NOT_HERE]


@router.get("/workbench")
def workbench(request: Request) -> Response:
    options = with_units(query_values(request), [*SHEET_OPTIONS, *MOTOR_OPTIONS, *_OTHER_PUMP])
    context: dict[str, Any] = {"error": None, "chart": None, "sliders": _NO_SLIDERS, "show": None, "options": options}
    if asked := bool(options.keys() - SWITCHES):
        given = options.keys() & {"other_model", "motor_power", "motor_speed"} or (
            "system" in options and "flow" not in options
        )
        try:
            context |= _operated(request, options) if given else _tried(request, options)
        except CatalogError:
            raise
        except SelectorError as error:
            context["error"] = error if isinstance(error, OptionError) else OptionError("model", str(error))
    context |= form_context(request, context["show"], asked=asked)
    return page(
        request, "workbench.html", fields=_FIELDS, build=_BUILD, size=request.query_params.get("size"), **context
    )


def _tried(request: Request, options: Mapping[str, str]) -> dict[str, Any]:
    answer = selecting.try_pump(catalog_of(request), keywords(only_of(SELECT_OPTIONS, options)))
    pump, asked = answer.pump, answer.request
    energy = reduced_flow_grid(pump.reduced_flow, asked), energy_grid(pump.energy, [pump], asked)
    return {
        "pump": pump,
        "show": asked.display,
        "title": pump_name(pump),
        "standing": "passed" if answer.passes else "failed",
        "verdict": f"{'Meets' if answer.passes else 'Does not meet'} the duty",
        "issuable": pump.flow_m3s
        and (answer.passes or ("diameter" in options and asked.stages in (None, pump.stages))),
        "chart": candidate_chart(pump, asked, titled=False),
        "sliders": _sliders(pump, asked.display),
        "duty": duty_grid(pump, asked),
        "details": [pump_facts(pump, asked), performance_facts(pump, asked)],
        "blocks": [
            *(conditions_grid(pump, asked), checks_facts(pump), *energy),
            *(
                losses_grid(answer.duty, asked.display),
                basis_facts(pump, asked),
                *(note.message for note in answer.notes),
            ),
        ],
    }


def _operated(request: Request, options: Mapping[str, str]) -> dict[str, Any]:
    if "model" not in options:
        raise OptionError("model", "is missing; name the pump")
    if "vfd" in options:
        raise OptionError(
            "vfd", "solves for the speed, and here the pumps run as they are given; give the speed instead"
        )
    given: dict[str, Any] = only_of(OPERATE_OPTIONS, options)
    pumps = [(options["model"], options.get("speed"), options.get("diameter"))]
    if "other_model" in options:
        how = options.get("arrangement") or "parallel"
        _check_other_pump(request, options, given, how)
        count = Option(how, "count", "", most=MOST_PUMPS).read(given.pop(how, "1"))
        pumps = [(f"{given.pop('manufacturer', '')} {options['model']}".strip(), *pumps[0][1:])] * count
        pumps.append((options["other_model"], options.get("other_speed"), options.get("other_diameter")))
    models, speeds, diameters = map(list, zip(*pumps))
    settings: dict[str, Any] = {"speed": speeds if any(speeds) else None, "diameter": diameters}
    settings["arrangement"] = options.get("arrangement") if "other_model" in options else None
    motor = only_of(MOTOR_OPTIONS, given)
    answer = selecting.operate(
        catalog_of(request), models, **settings, **keywords(only_of(SELECT_OPTIONS, given)), **motor
    )
    points = [*answer.points, *(point for run in answer.conditions[1:] for point in run.points)]
    warnings = sum(len(pump.warnings) for point in points for pump in point.pumps)
    return {
        "pump": None,
        "show": answer.request.display,
        "title": " + ".join(dict.fromkeys(pump.name for pump in answer.pumps)),
        "standing": "failed" if answer.status != "running" else "warning" if warnings else "passed",
        "verdict": answer.message + f" See its {plural(warnings, 'warning')}." * bool(warnings),
        "issuable": False,
        "chart": replace(operation_chart(answer), title=""),
        "sliders": _sliders(answer.pumps[0], answer.request.display),
        "blocks": [block for block in answer.blocks() if block != answer.message],
    }


def _check_other_pump(request: Request, options: Mapping[str, str], given: Mapping[str, str], how: str) -> None:
    """Run it alone first, so that its errors stand beside its own fields."""
    if given.get(unused := "series" if how == "parallel" else "parallel", "1") != "1":
        raise OptionError(unused, f"must be 1, as the pumps run in {how}")
    duty = {name: text for name, text in only_of(SELECT_OPTIONS, given).items() if name not in ("manufacturer", how)}
    own: dict[str, Any] = {name: options.get(f"other_{name}") for name in ("speed", "diameter")}
    try:
        selecting.operate(catalog_of(request), options["other_model"], **own, **keywords(duty))
    except OptionError as error:
        raise OptionError("other_" * (error.option in ("model", *own)) + error.option, error.problem) from None


def _sliders(pump: RunningPump, show: Display) -> dict[str, dict[str, Any]]:
    """Each runs over whole steps within the pump's limits."""
    ranges = {"speed": (pump.min_speed_rpm, pump.speed_rpm, pump.max_speed_rpm, 10.0, "")}
    if pump.diameter_m and pump.min_diameter_m and pump.max_diameter_m and pump.performance.ratings.trims[0]:
        unit = show.unit("diameter")
        low, now, high = map(unit.from_si, (pump.min_diameter_m, pump.diameter_m, pump.max_diameter_m))
        ranges["diameter"] = low, now, high, 0.01 if unit.us else 1, keyboard(unit)
    return _NO_SLIDERS | {
        name: {
            "min": f"{-(-low // step) * step:.6g}",
            "max": f"{(high + 1e-9) // step * step:.6g}",
            "step": step,
            "value": f"{now:.6g}",
            "data-unit": unit,
        }
        for name, (low, now, high, step, unit) in ranges.items()
    }
