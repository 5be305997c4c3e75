"""The project as a whole: its manual and its wheel."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from selector.selection.request.options import SELECT_OPTIONS
from tests.helpers import run_ok

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links_of_the_manual(page, tmp_path, monkeypatch):
    """Each `selector` line of an `sh` block runs in turn, and each `python` block. A comment says what is printed."""
    text = page.read_text(encoding="utf-8")
    assert all((page.parent / target).exists() for target in re.findall(r"\]\(([^)#:]+)[)#]", text))
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    scope = {}
    for language, block in re.findall(r"```(sh|python)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(block, scope)
        for line in re.findall(r"^selector (?!serve).*(?:\n# prints .*)?", block.replace("\\\n", ""), re.MULTILINE):
            command, _, expected = line.partition("\n# prints ")
            command, _, target = command.partition(" > ")
            output = run_ok(*shlex.split(command)[1:]).stdout
            assert all(part in " ".join(output.split()) for part in expected.split(" ... ")), output
            if target:
                Path(target).write_text(output, encoding="utf-8")


def test_each_file_that_the_architecture_names_exists():
    names = re.findall(r"`([\w/]+(?:\.py|/))`", (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8"))
    assert (
        names
        and [name for name in names if not (ROOT / "selector" / name).exists() and not (ROOT / name).exists()] == []
    )


def test_manual_names_every_option():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [option.name for option in SELECT_OPTIONS if f"--{option.name.replace('_', '-')}" not in manual] == []


@pytest.mark.slow
def test_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT],
        check=True,
        capture_output=True,
    )
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path / "site", "zip")
    script = "import selector.cli, selector.web.app; assert 'site' in selector.__path__[0]; selector.cli.main()"
    command = [sys.executable, "-c", script, "sheet", "--flow", "100 m3/h", "--head", "32 m", "-o", "s.pdf"]
    subprocess.run(
        command,
        check=True,
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site"), "HOME": str(tmp_path)},
    )
    assert (tmp_path / "s.pdf").stat().st_size > 10_000
    assert all(
        (tmp_path / "site" / "selector" / part).is_dir()
        for part in ("_bundled/migrations", "web/templates", "web/static")
    )
