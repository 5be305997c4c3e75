"""The import page: curves are shown before they are stored.

The server keeps nothing between the preview and its confirmation. The page carries the file and the tracings of its
charts, so any worker can finish.
"""

import base64
from dataclasses import replace
from functools import cached_property
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from selector.api import imports, overlays
from selector.api.options import IMPORT_OPTIONS
from selector.errors import CatalogError, OptionError, SelectorError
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
from selector.web.uploads import WORKBOOK, Upload, Uploaded, allow_write, upload_form

router = APIRouter()

MOST_CHARTS = 6
_LEFT_TO_THE_EDITOR = ("labels", "flow_axis", "head_axis", "chart")
_FIELDS = [option for option in IMPORT_OPTIONS if option.name not in ("column", "path", *_LEFT_TO_THE_EDITOR)]
_UNIT_OPTIONS = ("units", "flow_unit", "head_unit", "power_unit", "diameter_unit")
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
    context.setdefault("editor", None)
    return upload_form(request, "import.html", _FIELDS, status, column_names=COLUMN_NAMES, **context)


@router.get("/import")
def import_form(request: Request) -> Response:
    return _form(request)


@router.get("/import/template.xlsx")
def template() -> Response:
    return download(workbook_bytes([template_sheet()]), "pump-template.xlsx", WORKBOOK)


@router.post("/import")
def import_file(request: Request, upload: Uploaded, live: bool = False) -> Response:
    """With `live`, the page's script asks: it has the file already, and takes an error from the page like the rest."""
    try:
        allow_write(request, upload.fields)
    except OptionError as refusal:
        # The file is not opened, but the form goes back with all that it carried.
        return _form(request, 403, values=upload.fields | upload.carried, error=refusal)
    job = _Job(request, upload)
    status, error, preview = 200, None, None
    try:
        job.follow_units()
        if not job.traced.problems():
            if upload.fields.get("confirm") and (stored := job.store()):
                return _form(request, stored=stored)
            preview = job.preview()
    except OptionError as refusal:
        status, error = 400, refusal
    except CatalogError as failure:
        if not job.has_charts:
            raise
        status, error = 503, OptionError("catalog", str(failure))  # the page of errors would not carry the corrections
    values = upload.fields | upload.carried | job.carried()
    if live:
        status, values["data"] = 200, ""
    return _form(request, status, values=values, error=error, preview=preview, editor=job.editor(preview))


@router.post("/import/picture")
def picture(request: Request, upload: Uploaded, page: int, turn: float = 0, size: float = 1000) -> Response:
    request.app.state.access.require_token(request.headers, upload.fields.get("token", ""))
    return Response(overlays.page_jpeg(upload.source, page, turn, size), media_type="image/jpeg")


@router.post("/import/trace", include_in_schema=False)
def trace(request: Request, upload: Uploaded, chart: int, x: float, y: float) -> Response:
    request.app.state.access.require_token(request.headers, upload.fields.get("token", ""))
    return JSONResponse(overlays.line_at(upload.source, chart, x, y))


class _Job:
    """One request of the page. Whichever step fails, the charts go back as they were before that step."""

    def __init__(self, request: Request, upload: Upload) -> None:
        self.request, self.upload = request, upload
        self.options: dict[str, Any] = with_units(upload.fields, _FIELDS) | {"column": upload.fields["column"]}
        self.units = "|".join(self.options.get(name, "") for name in _UNIT_OPTIONS)
        self.traced_units = self.units  # those under which the charts were read
        if upload.fields.get("tracings"):
            self.traced_units = upload.fields.get("traced_units", self.units)

    @cached_property
    def traced(self) -> overlays.TracedFile:
        return overlays.TracedFile.of(self.upload.source, self.options)

    @property
    def has_charts(self) -> bool:
        """It is a PDF or a picture that has been read, whether or not a chart was found in it."""
        try:
            return self.traced.read_pages is not None
        except OptionError:
            return False

    def follow_units(self) -> None:
        """After a change of units, read again the charts that are neither corrected nor confirmed."""
        if self.traced_units != self.units:
            rest = self.traced.to_read_again()
            self.traced = rest.after(self._dry_run(rest).reading).with_work_of(self.traced)
            self.traced_units = self.units

    def _dry_run(self, traced: overlays.TracedFile) -> imports.ImportResult:
        catalog = catalog_of(self.request)
        return imports.import_files(catalog, traced.for_import(), dry_run=True, skip_invalid=True, **self.options)

    def store(self) -> imports.ImportResult | None:
        """Return nothing if the import is refused; the preview then says why."""
        source = self.traced.as_confirmed().for_import()
        skip_invalid = self.upload.fields["confirm"] == "valid"
        try:
            return imports.import_files(catalog_of(self.request), source, skip_invalid=skip_invalid, **self.options)
        except imports.ImportRefusedError:
            return None

    def preview(self) -> dict[str, Any]:
        result = self._dry_run(self.traced)
        self.traced = self.traced.after(result.reading)
        lacking = [name for name in _STAND_INS if any(each.code == f"missing_{name}" for each in result.findings)]
        charts = _charts(result, Display(Switches.of(self.request).units or "metric"))
        if not charts and not result.reading.charts:
            charts = _draft_charts(self.upload, self.options, lacking)
        return {
            "result": result,
            "changes": changes_facts(result.planned, 50),
            "findings": findings_facts(result.to_rows()),
            "charts": [(chart.title, _address(chart)) for chart in charts],
            "lacking": lacking,
        }

    def carried(self) -> dict[str, str]:
        """Return the fields in which the next form sends the charts again."""
        if not self.has_charts:
            return {}
        return {
            "tracings": self.traced.json,
            "traced_pages": self.traced.read_pages or "",
            "traced_units": self.traced_units,
        }

    def editor(self, preview: dict[str, Any] | None) -> dict[str, Any] | None:
        """Return what the editor shows beside the tracings, or nothing if the file has no use for it."""
        if not self.has_charts:
            return None
        traced = self.traced
        try:
            pages = traced.wanted_pages()
        except SelectorError:
            pages = []
        if not pages:  # the field says what is wrong with them, and meanwhile every chart stays in reach
            traced = replace(traced, pages="")
            pages = sorted({tracing.page for tracing in traced.tracings})
        found = preview["result"].reading if preview else None
        return {
            "pages": pages,
            "problems": traced.problems(),
            "refusals": traced.refusals(found) if found else [],
            "answered": traced.answered,
            "has_pumps": bool(found and found.pumps),
        }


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
