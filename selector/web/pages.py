"""Rendering templates, and reading and writing the queries that hold a page's whole state."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from selector.api.catalogs import Catalog
from selector.errors import OptionError
from selector.reports.blocks.block import sentence
from selector.reports.charts.chart import Chart
from selector.reports.charts.svg import draw
from selector.selection.request.options import SELECT_OPTIONS
from selector.text.numbers import split_number
from selector.text.options import UNITS, Option
from selector.text.units import QUANTITIES, find_unit, keyboard, usual_unit
from selector.version import __version__

_REPEATABLE = {option.name for option in SELECT_OPTIONS if option.repeatable}
_PICKED = {
    "flow": ("m3/h", "L/s", "L/min", "m3/s", "gpm", "igpm", "t/h"),
    "head": ("m", "ft", "bar", "kPa", "psi"),
    "viscosity": ("cSt", "cP", "SSU"),
    "density": ("kg/m3", "lb/ft3", "sg"),
    "pressure": ("kPa", "bar", "psi", "bar(g)", "psi(g)"),
}


def picker_units(option: Option) -> Sequence[str]:
    if option.kind not in QUANTITIES or option.kind in ("speed", "running speed", "ratio"):
        return ()
    return _PICKED.get(option.kind) or [keyboard(usual_unit(option.kind, system)) for system in ("metric", "us")]


def number_and_unit(option: Option, values: Mapping[str, str]) -> tuple[str, str]:
    """Return what a field and its picker show. A unit that was typed in the field moves to the picker."""
    text = values.get(option.name, "")
    number, rest = split_number(text[:400])
    if not picker_units(option):
        return text, ""
    if (unit := find_unit(rest)) and number and text.startswith(number):
        return number, keyboard(unit)
    return text, values.get(f"{option.name}_in") or bare_unit(option, values.get("units", ""))


def bare_unit(option: Option, system: str) -> str:
    """Return what a bare number means, so that the picker beside it says the same."""
    with suppress(OptionError):
        return keyboard(usual_unit(option.kind, UNITS.read(system)))
    return picker_units(option)[0]


def address(path: str, *queries: Mapping[str, object], **more: object) -> str:
    merged = {name: value for query in (*queries, more) for name, value in query.items()}
    query = urlencode({name: value for name, value in merged.items() if value not in (None, "", [])}, doseq=True)
    return f"{path}?{query}" if query else path


_FOLDER = FileSystemLoader(Path(__file__).with_name("templates"))
_TEMPLATES = Environment(loader=_FOLDER, autoescape=True, undefined=StrictUndefined)
_TEMPLATES.trim_blocks = _TEMPLATES.lstrip_blocks = True
_TEMPLATES.globals.update(
    address=address,
    picker_units=picker_units,
    bare_unit=bare_unit,
    number_and_unit=number_and_unit,
    version=__version__,
)
_TEMPLATES.filters["sentence"] = sentence


def page(request: Request, template: str, status: int = 200, **context: Any) -> Response:
    html = _TEMPLATES.get_template(template).render(path=request.url.path, **context)
    return HTMLResponse(html.encode(errors="replace"), status)


def catalog_of(request: Request) -> Catalog:
    catalog: Catalog = request.app.state.catalog
    return catalog


def query_values(request: Request) -> dict[str, str]:
    """The values of an option that may be repeated become its lines."""
    given = request.query_params
    return {name: "\n".join(given.getlist(name)) if name in _REPEATABLE else given[name] for name in given}


def single_values(request: Request) -> dict[str, str]:
    for name in request.query_params.keys() - _REPEATABLE:
        if len(request.query_params.getlist(name)) > 1:
            raise OptionError(name[:60], "is given more than once; keep one")
    return query_values(request)


def with_units(fields: Mapping[str, str], table: Sequence[Option]) -> dict[str, str]:
    """Return a form's fields as options: a bare number takes the unit of the picker beside it."""
    options = {}
    for option in table:
        text, unit = fields.get(option.name, "").strip(), fields.get(f"{option.name}_in", "")
        number, rest = split_number(text[:400])
        if text:
            options[option.name] = f"{text} {unit}" if number and not rest and unit else text
    return options


def chart_size_in(request: Request) -> tuple[float, float]:
    return (3.8, 5.6) if "narrow" in request.query_params else (6.0, 5.9)


def chart_response(request: Request, chart: Chart) -> Response:
    return Response(draw(chart, chart_size_in(request)), media_type="image/svg+xml")


def download(data: bytes, name: str, media_type: str) -> Response:
    return Response(
        data, media_type=media_type, headers={"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    )
