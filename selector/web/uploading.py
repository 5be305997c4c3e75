"""Uploads: pump curves, which are shown before they are stored, and schedules.

The server keeps nothing between the preview and its confirmation. The page carries the file, so any worker can finish.
"""

import base64
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from selector.api import imports, schedules
from selector.api.options import IMPORT_OPTIONS, SCHEDULE_OPTIONS
from selector.errors import CatalogError, OptionError, SelectorError
from selector.files import MEGABYTE, Source
from selector.hydraulics.laws.specific_speed import USUAL_RANGES
from selector.hydraulics.pumps.curve_fitting import rate
from selector.hydraulics.pumps.published import Pump
from selector.reports.blocks.catalog import PumpData, findings_facts
from selector.reports.blocks.changes import changes_facts
from selector.reports.charts.catalog import pump_chart
from selector.reports.charts.drawing import draw
from selector.reports.writers.catalog_file import template_sheet
from selector.reports.writers.schedule import schedule_sheets
from selector.reports.writers.spreadsheets import workbook_bytes
from selector.text.display import Display
from selector.web.guards import LARGEST_BODY, LARGEST_UPLOAD, TOO_LARGE
from selector.web.pages import catalog_of, download, page, with_units

router = APIRouter()

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_CHARTS, MOST_DUTIES = 6, 2000
_SCHEDULE_FIELDS = tuple(
    option for option in SCHEDULE_OPTIONS if option.name in ("units", "frequency", "type", "limit", "decimal")
)


@dataclass(frozen=True)
class Upload:
    fields: dict[str, str]
    name: str
    data: bytes

    @property
    def source(self) -> Source:
        if not self.data:
            raise OptionError("file", "choose a file that is not empty")
        return Source(self.name, lambda: self.data)


async def _upload(request: Request) -> Upload:
    async with request.form(max_files=1, max_fields=100, max_part_size=LARGEST_BODY) as form:
        fields = {name: value for name, value in form.items() if isinstance(value, str)}
        file, name, carried = form.get("file"), fields.pop("name", ""), fields.pop("data", "")
        if isinstance(file, UploadFile) and file.filename:
            name, data = file.filename, await file.read()
        else:
            try:
                data = base64.b64decode(carried)
            except ValueError:
                raise OptionError("file", "was damaged on the way; upload it again") from None
    if len(data) > LARGEST_UPLOAD:
        raise HTTPException(413, TOO_LARGE)
    # The name is only a label: nothing is ever opened by it.
    return Upload(fields, "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1]))[-200:] or "upload", data)


Uploaded = Annotated[Upload, Depends(_upload)]


def _form(request: Request, template: str, status: int = 200, **context: Any) -> Response:
    empty: dict[str, Any] = {"values": {}, "error": None, "preview": None, "stored": None}
    fields = IMPORT_OPTIONS if template == "import.html" else _SCHEDULE_FIELDS
    context |= {"fields": fields, "access": request.app.state.access, "megabytes": LARGEST_UPLOAD // MEGABYTE}
    return page(request, template, status, **empty | context)


@router.get("/import")
def import_form(request: Request) -> Response:
    return _form(request, "import.html")


@router.get("/import/template.xlsx")
def template() -> Response:
    return download(workbook_bytes([template_sheet()]), "pump-template.xlsx", WORKBOOK)


@router.post("/import")
def import_file(request: Request, upload: Uploaded) -> Response:
    fields, catalog = upload.fields, catalog_of(request)
    request.app.state.access.require_token(request.headers, fields.get("token", ""))
    carried = {"name": upload.name, "data": base64.b64encode(upload.data).decode()} if upload.data else {}
    options: dict[str, Any] = with_units(fields, IMPORT_OPTIONS)
    try:
        if fields.get("confirm"):
            with suppress(imports.ImportRefusedError):
                stored = imports.import_files(
                    catalog, upload.source, skip_invalid=fields["confirm"] == "valid", **options
                )
                return _form(request, "import.html", stored=stored)
        result = imports.import_files(catalog, upload.source, dry_run=True, skip_invalid=True, **options)
    except OptionError as error:
        return _form(request, "import.html", 400, values=fields | carried, error=error)
    preview = {
        "found": result.reading,
        "summary": result.change_count,
        "changes": changes_facts(result.planned, 50),
        "findings": findings_facts(result.to_rows()),
        "charts": [(pump.name, _chart_address(pump)) for pump in result.reading.valid[:MOST_CHARTS]],
    }
    return _form(request, "import.html", values=fields | carried, preview=preview)


def _chart_address(pump: Pump) -> str:
    svg = draw(pump_chart(PumpData(pump, rate([pump], USUAL_RANGES), {}, []), Display()), (4.8, 5.2))
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


@router.get("/schedule")
def schedule_form(request: Request) -> Response:
    return _form(request, "schedule.html")


@router.post("/schedule")
def schedule(request: Request, upload: Uploaded) -> Response:
    options = with_units(upload.fields, _SCHEDULE_FIELDS)
    try:
        result = schedules.answer_schedule(catalog_of(request), upload.source, None, options, most_uploaded=MOST_DUTIES)
    except CatalogError:
        raise
    except SelectorError as error:
        problem = error if isinstance(error, OptionError) else OptionError("file", str(error))
        return _form(request, "schedule.html", 400, values=upload.fields, error=problem)
    return download(
        workbook_bytes(schedule_sheets(result.duties, result.warnings, one_table=False)), "selection.xlsx", WORKBOOK
    )
