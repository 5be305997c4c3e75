"""Uploads: pump curves, which are shown before they are stored, and schedules.

The server keeps nothing between the preview and its confirmation. The page carries the file, so any worker can finish.
"""

import base64
import re
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from selector.catalog.history import summarize
from selector.errors import CatalogError, OptionError, SelectorError
from selector.files import MEGABYTE
from selector.hydraulics.laws.specific_speed import USUAL_RANGES
from selector.hydraulics.pumps.curve_fitting import rate
from selector.hydraulics.pumps.published import Pump
from selector.importing.options import IMPORT_OPTIONS
from selector.importing.reader import Source
from selector.reports.catalog import PumpData, changes_facts, findings_facts
from selector.reports.catalog_charts import pump_chart
from selector.reports.catalog_file import template_sheet
from selector.reports.drawing import draw
from selector.reports.schedule import schedule_sheets
from selector.reports.spreadsheets import workbook_bytes
from selector.selection.result import plain
from selector.tasks import maintenance
from selector.tasks.schedule import answers, read_schedule
from selector.tasks.schedule_options import SCHEDULE_OPTIONS
from selector.text.units import Display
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
    return page(
        request,
        template,
        status,
        **empty | context,
        fields=fields,
        access=request.app.state.access,
        megabytes=LARGEST_UPLOAD // MEGABYTE,
    )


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
    try:
        found = maintenance.read_files([upload.source], with_units(fields, IMPORT_OPTIONS))
    except OptionError as error:
        return _form(request, "import.html", 400, values=fields | carried, error=error)
    if fields.get("confirm") and maintenance.storable(found, skip_invalid=fields["confirm"] == "valid"):
        outcome = maintenance.store(catalog, found)
        stored = {"revision": outcome.revision, "summary": summarize(outcome.changes), "pumps": found.valid[:50]}
        return _form(request, "import.html", stored=stored)
    changes = maintenance.preview(catalog, found).changes
    preview = {
        "found": found,
        "summary": summarize(changes),
        "changes": changes_facts(changes, 50),
        "findings": findings_facts(plain(found.log.findings)),
        "charts": [(pump.name, _chart_address(pump)) for pump in found.valid[:MOST_CHARTS]],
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
    given = with_units(upload.fields, _SCHEDULE_FIELDS)
    try:
        rows, log = read_schedule(upload.source, given)
        if len(rows) > MOST_DUTIES:
            raise SelectorError(f"has more than {MOST_DUTIES} duties; use the command line for it")
        found = list(answers(catalog_of(request), rows, given, None))
    except CatalogError:
        raise
    except SelectorError as error:
        return _form(
            request,
            "schedule.html",
            400,
            values=upload.fields,
            error=error if isinstance(error, OptionError) else OptionError("file", str(error)),
        )
    sheets = schedule_sheets(found, [finding.message for finding in log.findings], one_table=False)
    return download(workbook_bytes(sheets), "selection.xlsx", WORKBOOK)
