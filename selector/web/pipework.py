"""The pipework page: levels, pipes and equipment as rows, which come from a system file and go back into one."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from fastapi import APIRouter, Request, Response

from selector.api import calculators
from selector.errors import OptionError
from selector.reports.blocks.duty import duty_pairs, losses_grid
from selector.selection.request.options import LIQUID, SELECT_OPTIONS, options_named
from selector.selection.request.system_file import EXAMPLE, parse_system, read_system_text
from selector.text.options import only_of
from selector.web.api import keywords
from selector.web.fields import SWITCHES, Switches, query_values, with_units
from selector.web.pages import download, page, see_other
from selector.web.system_rows import Row, field_at_fault, file_of_rows, numbered, rows_of_file, rows_of_form
from selector.web.uploads import Uploaded

router = APIRouter(prefix="/pipework")

(_FLOW,) = options_named("flow")
_OF_THE_ANSWER = options_named("flow", "units", "parallel", "series", "altitude", LIQUID)


@router.get("")
def start(request: Request) -> Response:
    """The page that it comes from sends its whole form, which is carried along and given back."""
    values = query_values(request)
    own = {name: values.pop(name) for name in (*SWITCHES, "flow", "flow_in") if name in values}
    text = values.pop("system", "")
    own["back"] = urlencode({name: value for name, value in values.items() if value})
    try:
        return _page(request, own, rows_of_file(text) if text else numbered([Row("delivery.pipe")]), worked=bool(text))
    except OptionError as error:
        return _page(request, own, numbered([]), error)


@router.post("")
def change(request: Request, upload: Uploaded) -> Response:
    values, (action, _, target) = upload.fields, upload.fields.get("do", "").partition(" ")
    rows = rows_of_form(values)
    try:
        if action == "example" or upload.data:
            rows = rows_of_file(read_system_text(upload.source) if upload.data else EXAMPLE)
        elif action in ("use", "save"):
            parse_system(text := file_of_rows(rows, values.get("units", "")), values.get("units") or None)
            return (
                download(text.encode(errors="replace"), "system.toml", "application/toml")
                if action == "save"
                else _back(values, text)
            )
        elif action == "drop":
            return _back(values, None)
    except OptionError as error:
        return _page(request, values, rows, error)
    rows = numbered([row for row in rows if (action, target) != ("remove", row.id)] + [Row(target)] * (action == "add"))
    added = [row.id for row in rows if action == "add" and row.table == target][-1:]
    return _page(request, values, rows, worked=action not in ("add", "remove"), added=added)


def _carried(values: Mapping[str, str]) -> dict[str, str]:
    return dict(parse_qsl(values.get("back", ""))) | {
        name: values.get(name, "") for name in (*SWITCHES, "flow", "flow_in")
    }


def _back(values: Mapping[str, str], text: str | None) -> Response:
    """The pipework takes the place of the head."""
    carried = _carried(values)
    target = "/workbench" if carried.pop("page", "") == "/workbench" else "/"
    stated = dict.fromkeys(("head", "head_in", "static_head", "static_head_in") if text else ())
    return see_other(target, carried, stated, system=text)


def _page(
    request: Request,
    values: Mapping[str, str],
    rows: list[Row],
    error: OptionError | None = None,
    *,
    worked: bool = False,
    added: list[str] | None = None,
) -> Response:
    switches = Switches.of(request, values)
    context: dict[str, Any] = {"rows": rows, "values": values, "flow": _FLOW, "blocks": [], "added": added or []}
    options = only_of(_OF_THE_ANSWER, with_units(_carried(values), SELECT_OPTIONS))
    try:
        if worked and "flow" in options:
            duty, notes, asked = calculators.system_head(
                keywords(options | {"system": file_of_rows(rows, switches.units)})
            )
            context["summary"] = duty_pairs(duty, asked)
            context["blocks"] = [losses_grid(duty, asked.display), *(note.message for note in notes)]
        elif worked:
            parse_system(file_of_rows(rows, switches.units), None)
    except OptionError as refusal:
        error = refusal
    return page(
        request, "pipework.html", switches=switches, error=error and OptionError(*field_at_fault(error)), **context
    )
