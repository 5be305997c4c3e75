"""What Windows does otherwise, simulated."""

import mimetypes
import os
import re

import pytest
from fastapi.testclient import TestClient
from typer.main import get_command

import selector
from selector.cli.app import app_for
from selector.reports.writers.terminal import render
from selector.web.app import create_app
from selector.web.guards import Access
from tests.helpers import DUTY_S, pump_a, run, run_ok, start, write_rows


def test_old_console_gets_no_escape_codes(generic, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    result = selector.select(generic, flow="100 m3/h", head="30 m")
    assert "\x1b[" in render(result.blocks()) and "\x1b" not in str(result)
    monkeypatch.setattr("rich.console.detect_legacy_windows", lambda: True)
    assert "\x1b" not in render(result.blocks())


@pytest.mark.slow
@pytest.mark.parametrize("page", ["cp1252", "cp437"])
def test_redirected_output_loses_no_sign(tmp_path, sqlite, page):
    run_ok("catalog", "import", write_rows(tmp_path / "a.csv", pump_a(maker="Générale Č")), "--db", sqlite)
    process = start("why", "A", *DUTY_S, "--db", sqlite, env=os.environ | {"PYTHONIOENCODING": page}, encoding=page)
    output = process.communicate()[0]
    assert "?" not in output and all(part in output for part in ("100.0 m3/h", "rho g Q H / eta", "Générale C"))


def commands(group):
    for command in group.commands.values():
        yield from commands(command) if hasattr(command, "commands") else [command]


def test_examples_and_remedies_are_quoted_for_cmd(generic):
    """Its shell knows only double quotes."""
    every = [root := get_command(app_for([])), *commands(root)]
    examples = [command.help.partition("Example:")[2] for command in every]
    assert sum(map(bool, examples)) > 10 and not any("'" in example for example in examples)
    assert not [
        each.name for command in every for each in command.params if re.search(r"'\d", getattr(each, "help", "") or "")
    ]
    assert '--npsha "' in run("why", "ES 65-160", *DUTY_S, "--npsha", "1 m", "--db", generic).stdout


def test_script_is_served_as_one_whatever_the_registry_says(generic):
    mimetypes.add_type("text/plain", ".js")
    with TestClient(create_app(selector.open_catalog(generic), Access(True, None)), "http://localhost") as client:
        assert client.get("/static/page.js").headers["content-type"].startswith("text/javascript")
