"""The public API, as a script or a notebook meets it."""

import inspect
import json
import pickle
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import selector
from tests.helpers import DUTY_S, codes, pump_a, run_json, write_rows

DUTY = {"flow": "100 m3/h", "head": "30 m", "static_head": "20 m"}
ODD = "<img src=x> $a$"


@pytest.fixture
def catalog(tmp_path, sqlite):
    with selector.open_catalog(sqlite, create=True) as opened:
        selector.import_files(opened, write_rows(tmp_path / "a.csv", pump_a(), pump_a(ODD, 0.7)))
        yield opened


@pytest.fixture
def answers(catalog, tmp_path):
    selector.sheet(catalog, tmp_path / "s.pdf", ODD, **DUTY)
    (tmp_path / "d.csv").write_text(f"tag,flow [m3/h],head [m],model\nP-1,100,30,{ODD}\nP-2,x,30,\n")
    return [
        selector.select(catalog, **DUTY),
        selector.why(catalog, ODD, **DUTY),
        selector.operate(catalog, "A", ODD, **DUTY),
        selector.replay(catalog, tmp_path / "s.pdf"),
        selector.schedule(catalog, tmp_path / "d.csv"),
        selector.import_files(catalog, write_rows(tmp_path / "b.csv", pump_a(ODD, 0.6)), dry_run=True),
    ]


def test_every_public_name_exists():
    assert all(getattr(selector, name).__name__ == name for name in selector.__all__) and not hasattr(selector, "fit")


def test_results_are_short_to_print_and_tables_in_a_notebook(answers):
    for answer in answers:
        parser, shown = HTMLParser(), []
        parser.handle_data = shown.append
        parser.feed(answer._repr_html_())
        assert len(repr(answer)) < 200 and ODD in "".join(shown) and "<img" not in answer._repr_html_()
        assert all(hasattr(answer, key) for key in answer.to_dict()) and json.dumps(answer.to_dict())
        assert all(not isinstance(cell, list | dict) for row in answer.to_rows() for cell in row.values())
    assert repr(answers[0].candidates[0]) == "<Acme A, 2900 rpm, 200 mm, efficiency 80.0 %>"


@pytest.mark.slow
def test_python_gives_the_json_of_the_commands(answers, catalog, tmp_path):
    commands = (
        ("select", *DUTY_S),
        ("why", ODD, *DUTY_S),
        ("operate", "A", ODD, *DUTY_S),
        ("replay", tmp_path / "s.pdf"),
    )
    for answer, command in zip(answers, (*commands, None, ("catalog", "import", tmp_path / "b.csv", "--dry-run"))):
        assert command is None or answer.to_dict() == run_json(*command, "--db", catalog)


def test_rows_and_curves(answers):
    assert [(row["model"], round(row["efficiency"], 3)) for row in answers[0].to_rows()] == [("A", 0.8), (ODD, 0.7)]
    assert [row["flow_m3s"] * 3600 for row in answers[2].to_rows()] == approx([63.25, 63.25], abs=0.01)
    assert [(row["tag"], row["status"]) for row in answers[4].to_rows()] == [("P-1", "selected"), ("P-2", "bad row")]
    curve = answers[0].candidates[0].curve()
    assert curve.head_m == approx(40 - 0.001 * (3600 * curve["flow_m3s"]) ** 2, rel=1e-4)
    assert curve.flow_m3s[[0, -1]] * 3600 == approx([0, 150]) and np.isnan(curve.npshr_m).all()


@pytest.mark.slow
@pytest.mark.lowest
def test_figures_hold_the_pump_and_its_operating_point(answers, catalog):
    result = answers[0]
    for figure in (result.plot(), result.plot(result.candidates), answers[1].plot()):
        points = [line.get_xydata()[0] for line in figure.axes[0].lines if line.get_marker() == "o"]
        assert points[0] == approx([100, 30], rel=1e-4) and figure._repr_png_().startswith(b"\x89PNG")
    assert len(answers[2].plot().axes) == 4
    with pytest.raises(selector.SelectorError, match="no pump to draw"):
        selector.select(catalog, flow="900 m3/h", head="90 m").plot()


def test_a_script_cannot_miss_a_failed_import_or_sheet(catalog, tmp_path):
    path = write_rows(tmp_path / "bad.csv", pump_a("B", 1.2), pump_a("C"))
    with pytest.raises(selector.ImportRefusedError, match="is impossible") as refusal:
        selector.import_files(catalog, [path])
    assert "efficiency_over_100" in codes(refusal.value.result.findings) and refusal.value.result.revision is None
    assert selector.import_files(catalog, path, skip_invalid=True).changes[0]["model"] == "C"
    with pytest.raises(selector.NoPumpError, match="No pump in the catalog"):
        selector.sheet(catalog, tmp_path / "s.pdf", flow="100 m3/h", head="33 m")
    assert not (tmp_path / "s.pdf").exists() and not selector.why(catalog, "A", flow="100 m3/h", head="33 m")
    assert pickle.loads(pickle.dumps(refusal.value)).result.findings == refusal.value.result.findings


def test_names_arrays_and_home_paths_go_in_as_they_come(catalog, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    best = selector.select(catalog, **DUTY).candidates[0]
    assert selector.sheet(catalog, "~/s.pdf", best.name, **DUTY).model == "A" and selector.replay(catalog, "~/s.pdf")
    pair = selector.operate(
        catalog, np.array(["A", "A"]), speed=np.array([2900, 2800]), diameter=[None, "190 mm"], **DUTY
    )
    assert [(pump.speed_rpm, pump.diameter_m) for pump in pair.points[0].pumps] == [(2900, 0.2), (2800, 0.19)]


def test_each_job_takes_only_its_own_keywords(catalog):
    assert {"flow", "tag", "npsha"} <= inspect.signature(selector.sheet).parameters.keys()
    with pytest.raises(selector.SelectorError, match="--vfd: there is no such option"):
        selector.operate(catalog, "A", vfd=True, **DUTY)


@pytest.mark.slow
def test_mypy_catches_a_misspelt_keyword(tmp_path):
    calls = ['select(None, flow="1 l/s", hed="3 m")', 'sheet(None, "s.pdf", tga="P")', "selct(None)"]
    (tmp_path / "use.py").write_text("\nselector.".join(["import selector", *calls, "why(None, 'A', vfd=True).passes"]))
    command = [sys.executable, "-m", "mypy", "--no-error-summary", tmp_path / "use.py"]
    output = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2]).stdout
    assert re.findall(r'error: .*?"(\w+)"', output) == ["hed", "tga", "selct"], output
