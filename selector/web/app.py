"""The application: its routes, its guard and its one error boundary."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from selector.api.catalogs import Catalog
from selector.errors import CatalogError, OptionError, SelectorError
from selector.version import __version__
from selector.web import api, browsing, importing, pipework, projects, scheduling, selecting, upkeep, workbench
from selector.web.guards import Access, Guard
from selector.web.pages import page


def create_app(catalog: Catalog, access: Access) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with catalog:
            yield

    # FastAPI's own documentation pages load scripts from a CDN.
    app = FastAPI(title="pump-selector", version=__version__, docs_url=None, redoc_url=None, lifespan=lifespan)
    app.state.catalog, app.state.access = catalog, access
    app.include_router(api.router)
    for module in (selecting, workbench, pipework, projects, browsing, upkeep, importing, scheduling):
        app.include_router(module.router, include_in_schema=False)
    for ending, kind in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
        mimetypes.add_type(kind, ending)  # Windows' registry may call a script plain text, which a browser refuses
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.add_middleware(Guard, access=access)
    app.add_exception_handler(SelectorError, _failure)
    app.add_exception_handler(HTTPException, _failure)
    return app


def _failure(request: Request, error: Exception) -> Response:
    status, field, message = 503 if isinstance(error, CatalogError) else 400, None, str(error)
    if isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
    elif isinstance(error, OptionError):
        field, message = error.option, f"{error.option}: {error.problem}"
    if request.url.path.startswith("/api/") and "text/html" not in request.headers.get("accept", ""):
        return JSONResponse({"error": {"field": field, "message": message}}, status)
    return page(request, "error.html", status, message="There is no such page." if status == 404 else message)
