"""The page that turns a schedule of duties into a workbook."""

from fastapi import APIRouter, Request, Response

from selector.api import schedules
from selector.api.options import SCHEDULE_OPTIONS
from selector.errors import CatalogError, OptionError, SelectorError
from selector.reports.writers.schedule import schedule_sheets
from selector.reports.writers.spreadsheets import workbook_bytes
from selector.web.fields import SWITCHES, Switches, with_units
from selector.web.pages import catalog_of, download
from selector.web.uploads import WORKBOOK, Uploaded, upload_form

router = APIRouter()

MOST_DUTIES = 2000
_FIELDS = [option for option in SCHEDULE_OPTIONS if option.name in ("units", "frequency", "type", "limit", "decimal")]
_SHOWN = [option for option in _FIELDS if option.name not in SWITCHES]


@router.get("/schedule")
def schedule_form(request: Request) -> Response:
    return upload_form(request, "schedule.html", _SHOWN)


@router.post("/schedule")
def schedule(request: Request, upload: Uploaded) -> Response:
    options = with_units(upload.fields, _FIELDS)
    try:
        result = schedules.answer_schedule(catalog_of(request), upload.source, None, options, most_uploaded=MOST_DUTIES)
    except CatalogError:
        raise
    except SelectorError as error:
        problem = error if isinstance(error, OptionError) else OptionError("file", str(error))
        return upload_form(
            request,
            "schedule.html",
            _SHOWN,
            400,
            switches=Switches.of(request, upload.fields),
            values=upload.fields,
            error=problem,
        )
    return download(
        workbook_bytes(schedule_sheets(result.duties, result.warnings, one_table=False)), "selection.xlsx", WORKBOOK
    )
