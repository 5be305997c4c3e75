"""Rendering templates, addresses, charts and downloads."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from selector.api.catalogs import Catalog
from selector.reports.blocks.block import sentence
from selector.reports.blocks.phrases import changes_phrase, pump_name, without_flags
from selector.reports.charts.chart import Chart
from selector.reports.charts.svg import draw
from selector.version import __version__
from selector.web.fields import Switches, bare_unit, number_and_unit, picker_units

_SIZES_IN = {"wide": (6.2, 6.4), "narrow": (3.9, 6.2)}


def address(path: str, *queries: Mapping[str, object], **more: object) -> str:
    merged = {name: value for query in (*queries, more) for name, value in query.items()}
    query = urlencode({name: value for name, value in merged.items() if value not in (None, "", [])}, doseq=True)
    return f"{path}?{query}" if query else path


def _drawn(chart: Chart, only: str | None) -> list[tuple[str, Markup]]:
    """Return it at each size, of which the style sheet shows one."""
    sizes = [only] if only in _SIZES_IN else list(_SIZES_IN)
    return [(size, Markup(draw(chart, _SIZES_IN[size], read_out=True).decode())) for size in sizes]


_FOLDER = FileSystemLoader(Path(__file__).with_name("templates"))
_TEMPLATES = Environment(loader=_FOLDER, autoescape=True, undefined=StrictUndefined)
_TEMPLATES.trim_blocks = _TEMPLATES.lstrip_blocks = True
_TEMPLATES.globals.update(
    {each.__name__: each for each in (address, bare_unit, changes_phrase, number_and_unit, picker_units, pump_name)},
    drawn=_drawn,
    version=__version__,
)
_TEMPLATES.filters.update(sentence=sentence, words=without_flags)


def page(request: Request, template: str, status: int = 200, **context: Any) -> Response:
    every = {"path": request.url.path, "switches": Switches.of(request), "access": request.app.state.access}
    html = _TEMPLATES.get_template(template).render(every | context)
    return HTMLResponse(html.encode(errors="replace"), status)


def see_other(path: str, *queries: Mapping[str, object], **more: object) -> Response:
    return RedirectResponse(address(path, *queries, **more), 303)


def catalog_of(request: Request) -> Catalog:
    catalog: Catalog = request.app.state.catalog
    return catalog


def chart_size_in(request: Request) -> tuple[float, float]:
    return _SIZES_IN["narrow" if "narrow" in request.query_params else "wide"]


def chart_response(request: Request, chart: Chart) -> Response:
    return Response(draw(chart, chart_size_in(request)), media_type="image/svg+xml")


def download(data: bytes, name: str, media_type: str) -> Response:
    return Response(
        data, media_type=media_type, headers={"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    )
