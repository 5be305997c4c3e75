"""Running the web application under Uvicorn."""

import os
import socket
import sys
from typing import Any

import uvicorn
from fastapi import FastAPI
from uvicorn.supervisors import Multiprocess

from selector.api.catalogs import open_catalog
from selector.errors import SelectorError
from selector.web.app import create_app
from selector.web.guards import Access, is_loopback

_BOUND = "SELECTOR_SERVED_ADDRESS"  # worker processes start afresh, and get their settings from the environment


def run(location: str | None, host: str, port: int, workers: int) -> None:
    open_catalog(
        location
    ).close()  # a bad catalog is reported here, once, and a new one is seeded before the workers start
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, ValueError, TypeError) as error:
        raise SelectorError(
            f"Cannot listen on {host}, port {port} ({error}); choose another --host or --port."
        ) from None
    address, port = listener.getsockname()[:2]
    os.environ[_BOUND] = address
    if location:
        os.environ["SELECTOR_DB"] = location
    mode = "" if _access().may_write else ", read-only as SELECTOR_TOKEN is not set"
    url = f"http://{f'[{address}]' if ':' in address else address}:{port}"
    print(f"Serving on {url}{mode}. Ctrl-C stops it.", file=sys.stderr, flush=True)
    quiet: dict[str, Any] = {"log_level": "warning", "server_header": False, "h11_max_incomplete_event_size": 500_000}
    config = uvicorn.Config(f"{__name__}:worker_app", factory=True, workers=workers, **quiet)
    with listener:
        if workers > 1:
            Multiprocess(config, sockets=[listener]).run()
        else:
            uvicorn.Server(config).run([listener])


def _access() -> Access:
    return Access(is_loopback(os.environ[_BOUND]), os.environ.get("SELECTOR_TOKEN") or None)


def worker_app() -> FastAPI:
    return create_app(open_catalog(None), _access())
