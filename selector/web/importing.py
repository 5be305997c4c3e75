"""The import page: curves are shown before they are stored.

The server keeps nothing between the preview and its confirmation. The page carries the file, so any worker can finish.
"""

import base64
from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from selector.api import imports, overlays
from selector.api.options import IMPORT_OPTIONS
from selector.errors import OptionError
from selector.hydraulics.laws.specific_speed import USUAL_RANGES
from selector.hydraulics.pumps.curve_fitting import rate
from selector.reports.blocks.catalog import PumpData, findings_facts
from selector.reports.blocks.changes import changes_facts
from selector.reports.charts.catalog import points_chart, pump_chart
from selector.reports.charts.chart import Chart, short
from selector.reports.charts.svg import draw
from selector.reports.writers.catalog_file import template_sheet
from selector.reports.writers.spreadsheets import workbook_bytes
from selector.text.display import Display
from selector.web.fields import Switches, with_units
from selector.web.pages import catalog_of, download
from selector.web.uploads import WORKBOOK, Upload, Uploaded, upload_form

router = APIRouter()

MOST_CHARTS = 6
_FIELDS = [option for option in IMPORT_OPTIONS if option.name not in ("column", "path")]
_STAND_INS = {"manufacturer": "-", "model": "-", "speed": "2900"}
# What a column can be said to hold: the name that --column takes, and its units.
_HOLDS = {
    "Flow": ("m3/h", "L/s", "L/min", "L/h", "m3/s", "m3/min", "gpm", "gph", "igpm"),
    "Head": ("m", "ft", "bar", "kPa", "psi"),
    "Efficiency": ("%",),
    "Power": ("kW", "W", "hp", "cv"),
    "Input power": ("kW", "W"),
    "Motor power": ("kW", "hp"),
    "NPSHr": ("m", "ft"),
    "Diameter": ("mm", "in"),
    "Speed": ("rpm",),
}
COLUMN_NAMES = [f"{name} [{unit}]" for name, units in _HOLDS.items() for unit in units]
COLUMN_NAMES += ["Model", "Manufacturer", "Family", "Stages", "Type"]


def _form(request: Request, status: int = 200, **context: Any) -> Response:
    return upload_form(request, "import.html", _FIELDS, status, column_names=COLUMN_NAMES, **context)


@router.get("/import")
def import_form(request: Request) -> Response:
    return _form(request)


@router.get("/import/template.xlsx")
def template() -> Response:
    return download(workbook_bytes([template_sheet()]), "pump-template.xlsx", WORKBOOK)


@router.post("/import")
def import_file(request: Request, upload: Uploaded) -> Response:
    fields, catalog = upload.fields, catalog_of(request)
    request.app.state.access.require_token(request.headers, fields.get("token", ""))
    options: dict[str, Any] = with_units(fields, _FIELDS) | {"column": fields["column"]}
    try:
        if fields.get("confirm"):
            with suppress(imports.ImportRefusedError):
                skip_invalid = fields["confirm"] == "valid"
                return _form(
                    request, stored=imports.import_files(catalog, upload.source, skip_invalid=skip_invalid, **options)
                )
        result = imports.import_files(catalog, upload.source, dry_run=True, skip_invalid=True, **options)
        lacking = [name for name in _STAND_INS if any(each.code == f"missing_{name}" for each in result.findings)]
        charts = _charts(result, Display(Switches.of(request).units or "metric")) or _draft_charts(
            upload, options, [] if result.reading.charts else lacking
        )
    except OptionError as error:
        return _form(request, 400, values=fields | upload.carried, error=error)
    preview = {
        "result": result,
        "changes": changes_facts(result.planned, 50),
        "findings": findings_facts(result.to_rows()),
        "charts": [(chart.title, _address(chart)) for chart in charts],
        "lacking": lacking,
    }
    pictures: list[tuple[str, bytes]] = []
    if result.reading.charts:
        fields["tracings"], pictures = overlays.for_editing(result.reading, fields.get("pages"))
        fields["traced_pages"] = fields.get("pages", "")
    shown = [(place, f"data:image/jpeg;base64,{base64.b64encode(jpeg).decode()}") for place, jpeg in pictures]
    return _form(request, values=fields | upload.carried, preview=preview | {"pictures": shown})


@router.post("/import/trace", include_in_schema=False)
def trace(request: Request, upload: Uploaded, chart: int, x: float, y: float) -> Response:
    request.app.state.access.require_token(request.headers, upload.fields.get("token", ""))
    return JSONResponse(overlays.line_at(upload.source, chart, x, y))


def _charts(result: imports.ImportResult, show: Display) -> list[Chart]:
    """Rejected pumps come first."""
    log = result.reading.log
    pumps = sorted(result.reading.pumps, key=lambda pump: pump.key not in log.invalid)[:MOST_CHARTS]
    return [
        points_chart(pump, f"{short(pump.name)}: rejected", log.bad_points.get(pump.key, ()), show)
        if pump.key in log.invalid
        else pump_chart(PumpData(pump, rate([pump], USUAL_RANGES), {}, []), show)
        for pump in pumps
    ]


def _draft_charts(upload: Upload, options: dict[str, Any], lacking: list[str]) -> list[Chart]:
    """The points can be drawn before the pump has a name or a speed."""
    pumps = imports.unchecked_pumps(upload.source, _STAND_INS | options) if lacking else []
    titles = ["The points so far" if "model" in lacking else short(pump.model) for pump in pumps]
    return [points_chart(pump, title, (), Display()) for pump, title in zip(pumps[:MOST_CHARTS], titles)]


def _address(chart: Chart) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(draw(chart, (4.8, 5.2))).decode()}"
