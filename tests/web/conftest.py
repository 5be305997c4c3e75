import shutil
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import served

AXE = Path(sys.prefix, "node_modules", "axe-core", "axe.min.js")


@pytest.fixture
def serve():
    """Start `selector serve` on a free loopback port, and return its address."""
    with ExitStack() as stack:
        yield lambda db, *options, **environment: stack.enter_context(served(db, *options, **environment))


@pytest.fixture
def copy(generic, sqlite):
    return shutil.copy(generic, sqlite)


@pytest.fixture
def page(serve, copy):
    """The start page. No test may cause a console error, or a request to anywhere else."""
    if not (chromium := next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)):
        pytest.skip("there is no Chromium on PATH")
    address, troubles = serve(copy), []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(base_url=address)
        page.on("console", lambda message: message.type == "error" and troubles.append(message.text))
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("request", lambda request: request.url.startswith((address, "data:")) or troubles.append(request.url))
        page.on("dialog", lambda dialog: dialog.accept())
        expect.set_options(timeout=30_000)
        page.goto("/")
        yield page
    assert troubles == []


@pytest.fixture(params=[1400, 390])
def look(page, request):
    if not AXE.exists():
        pytest.skip("axe-core is not installed; `make test` gets it with npm")
    page.set_viewport_size({"width": request.param, "height": 900})

    def looked():
        page.wait_for_load_state()
        page.evaluate(AXE.read_text(encoding="utf-8"))
        found = page.evaluate("axe.run()")["violations"]
        serious = [
            (each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")
        ]
        assert serious == [] and page.evaluate("document.documentElement.scrollWidth") <= request.param

    return looked
