import io

import openpyxl
import pytest
from pypdf import PdfReader
from pytest import approx

import selector
from tests.helpers import DUTY_S, pump_a, run, run_json, run_ok, words

DUTY = {"flow": "100 m3/h", "head": "30 m", "static_head": "20 m"}


def test_a_project_says_which_selections_no_longer_hold(stock, db, tmp_path):
    stock(pump_a(), pump_a("B", 0.7), pump_a("C", 0.6))
    for tag, model in (("P-10", "C"), ("P-2", "B"), ("=P-1", None)):
        selector.save_selection(db, model, project="Harbour '; --", tag=tag, service="Cooling", **DUTY)
    project = selector.open_project(db, " HARBOUR '; --")
    assert project and [(each.tag, each.pump.model) for each in project.selections] == [
        ("=P-1", "A"),
        ("P-2", "B"),
        ("P-10", "C"),
    ]
    stock(pump_a("B", 0.65))
    run_ok("catalog", "remove", "C", "--db", db)
    shown = run_json("project", "show", project.name, "--db", db, code=1)["selections"]
    assert [(each["holds"], each["changes"][:1] and each["changes"][0]["code"]) for each in shown] == [
        (True, []),
        (False, "efficiency"),
        (False, "removed"),
    ]
    assert run("project", "export", project.name, "-o", tmp_path / "h.pdf", "--db", db).exit_code == 1
    pdf = PdfReader(tmp_path / "h.pdf")
    pages = ["".join(page.extract_text().split()) for page in pdf.pages]  # an old pypdf puts spaces inside words
    assert len(pages) == 5 and "AcmeC" in pages[0] and "Changedsince" in pages[3]
    (tmp_path / "p.json").write_bytes(pdf.attachments["P-2.json"][0])
    assert selector.replay(db, tmp_path / "p.json")
    selector.open_project(db, project.name).write(tmp_path / "h.xlsx")
    rows = list(openpyxl.load_workbook(io.BytesIO((tmp_path / "h.xlsx").read_bytes())).active.values)
    assert [row[:3] for row in rows[1:]] == [
        ("=P-1", "Cooling", "selected"),
        ("P-2", "Cooling", "changed"),
        ("P-10", "Cooling", "lost"),
    ]
    assert rows[3][3:5] == (100, 30)
    for _ in range(2):
        run_ok("catalog", "undo", "--db", db)
    run_ok("catalog", "backup", "-o", tmp_path / "copy.db", "--db", db)
    assert selector.open_project(tmp_path / "copy.db", project.name).holds


def test_nothing_saved_is_lost_unasked(stock, db):
    stock(pump_a(), pump_a("B", 0.7))
    save = "project", "save", *DUTY_S, "--project", "Harbour", "--db", db
    assert "--tag: is missing" in words(run(*save))
    run_ok(*save, "--tag", "P-1")
    assert "already" in words(run(*save, "B", "--tag", "p-1"))
    assert selector.open_project(db, "Harbour").selections[0].pump.model == "A"
    run_ok(*save, "B", "--tag", "p-1", "--replace")
    assert [(each.name, each.selections) for each in selector.list_projects(db)] == [("Harbour", 1)]
    assert "--all" in words(run("project", "remove", "Harbour", "--db", db))
    assert "Did you mean 'Harbour'" in words(run("project", "show", "Harbor", "--db", db))
    run_ok("project", "remove", "Harbour", "--tag", "P-1", "--db", db)
    assert run_json("project", "list", "--db", db) == {"projects": []}


def test_a_given_impeller_is_issued_with_its_misses(stock, db, tmp_path):
    stock(pump_a())
    result = run("sheet", "A", *DUTY_S, "--diameter", "190 mm", "-o", tmp_path / "s.pdf", "--db", db)
    assert result.exit_code == 1 and "does not meet the duty" in PdfReader(tmp_path / "s.pdf").pages[0].extract_text()
    assert selector.replay(db, tmp_path / "s.pdf")
    # By the line law H = 0.9025 × 40 - 0.001 Q² / 0.9025.
    assert 3600 * selector.why(db, "A", diameter="190 mm", **DUTY).pump.flow_m3s == approx(87.39, abs=0.01)
    with pytest.raises(selector.SelectorError, match="takes 160 mm to 200 mm"):
        selector.why(db, "A", diameter="210 mm", **DUTY)
    with pytest.raises(selector.SelectorError, match=r"--diameter.*--model"):
        selector.select(db, diameter="190 mm", **DUTY)
