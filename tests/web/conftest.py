import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import served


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
