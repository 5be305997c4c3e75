"""An impeller's printed label, from the catalog file to the order."""

import csv
import html
import io
import json

import openpyxl
import pytest
from pypdf import PdfReader
from pytest import approx

from selector.hydraulics.pumps.impeller_labels import PublishedImpeller
from tests.helpers import HEADER, codes, curve_rows, run, run_json, run_ok, words, write_rows
from tests.reports.test_sheet import ODD, pages
from tests.web.test_api import client_of

LABELLED = HEADER + ",impeller label"
LABELS = {154: "32-160/22", 166.5: "168/165", 180: "", 200: ""}


def impeller(size_mm, label=None, written=None):
    """H = 40 (D/200)² - 0.001 Q², which follows the affinity laws."""
    ratio = size_mm / 200

    def efficiency(flow):
        share = flow / (100 * ratio)
        return 0.8 * (2 * share - share**2)

    rows = curve_rows(
        "A", lambda flow: head_m(size_mm, flow), 150 * ratio, efficiency, diameter=written or size_mm, points=16
    )
    if label is None:
        return rows
    return [f"{row},{label}" for row in rows]


def head_m(size_mm, flow_m3h=80):
    return 40 * (size_mm / 200) ** 2 - 0.001 * flow_m3h**2


def duty(size_mm):
    """The duty that this diameter meets, just."""
    return "--flow", "80 m3/h", "--head", f"{head_m(size_mm) - 0.01:.3f} m"


def stored(db):
    curves = run_json("catalog", "show", "A", "--db", db)["curves"]
    return {round(1000 * curve["diameter_m"], 3): curve["impeller_label"] or "" for curve in curves}


def best(db, size_mm):
    return run_json("select", *duty(size_mm), "--db", db)["candidates"][0]


def oblique_warnings(pump):
    return [each["message"] for each in pump["warnings"] if each["code"] == "oblique_cut"]


@pytest.fixture
def load(tmp_path):
    def imported(db, labels, *options):
        groups = [impeller(size_mm, label) for size_mm, label in labels.items()]
        path = write_rows(tmp_path / "a.csv", *groups, header=LABELLED)
        return run_ok("catalog", "import", path, "--db", db, *options)

    return imported


@pytest.mark.parametrize(
    ("size_mm", "label", "oblique"),
    [
        (166.5, "168/165", True),
        (167, "Ø 168 / 165 mm", True),
        (6.25 * 25.4, "6,5/6,0", True),
        (154, "168/165", False),
        (154, "160/22", False),
        (154, "32-160/148", False),
        (154, None, False),
    ],
)
def test_oblique_cut_is_known_by_its_mean(size_mm, label, oblique):
    assert PublishedImpeller(size_mm / 1000, label).is_oblique == oblique


def test_label_outlasts_merge_undo_backup_and_export(db, load, tmp_path):
    labels = LABELS | {180: "=007", 200: "0200"}
    load(db, labels)
    assert stored(db) == labels
    for name in ("all.csv", "all.xlsx"):
        run_ok("catalog", "export", "-o", tmp_path / name, "--db", db)
        assert "nothing changed" in words(run_ok("catalog", "import", tmp_path / name, "--db", db)).lower()
    run_ok("catalog", "backup", "-o", tmp_path / "backup.db", "--db", db)
    assert stored(tmp_path / "backup.db") == labels

    npshr = write_rows(
        tmp_path / "n.csv",
        ["Acme,A,2900,166.5,40,2", "Acme,A,2900,166.5,100,3"],
        header="manufacturer,model,speed [rpm],diameter [mm],flow [m3/h],npshr [m]",
    )
    run_ok("catalog", "import", npshr, "--db", db)
    load(db, {154: "", 180: "B"}, "--merge")
    assert stored(db) == labels | {180: "B"}

    assert "the impeller label '168/165'" in words(load(db, dict.fromkeys(LABELS, "")))
    assert not any(stored(db).values())
    run_ok("catalog", "undo", "--db", db)
    run_ok("catalog", "undo", "--db", db)
    assert stored(db) == labels


def test_two_labels_for_one_curve_are_refused(sqlite, tmp_path):
    rows = impeller(166.5, "168/165")[:8] + impeller(166.5, "170/163")[8:]
    path = write_rows(tmp_path / "a.csv", rows, header=LABELLED)
    assert codes(run_json("catalog", "import", path, "--db", sqlite, code=2)["findings"]) == ["conflict"]


def test_plain_label_column_is_not_the_impellers(sqlite, tmp_path):
    path = write_rows(tmp_path / "a.csv", impeller(154, "blue"), header=HEADER + ",label")
    run_ok("catalog", "import", path, "--db", sqlite)
    assert stored(sqlite) == {154: ""}


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("168/165", {166.5: "168/165"}),
        ("Ø168 / 165 mm", {166.5: "168/165"}),
        ("6.5/6.25 in", {161.925: "6.5/6.25"}),
        ("6 1/2 in", {165.1: ""}),
    ],
)
def test_diameter_written_as_an_oblique_cut(sqlite, tmp_path, cell, expected):
    path = write_rows(tmp_path / "a.csv", impeller(166.5, written=cell), impeller(200))
    run_ok("catalog", "import", path, "--db", sqlite)
    assert stored(sqlite) == expected | {200: ""}


def test_pump_size_is_no_oblique_cut(sqlite, tmp_path):
    path = write_rows(tmp_path / "a.csv", impeller(160, written="32/160"))
    result = run("catalog", "import", path, "--db", sqlite)
    assert result.exit_code == 2 and "neither a number nor an oblique cut" in words(result)


def test_published_impeller_is_ordered_by_its_label(db, load):
    load(db, LABELS)
    for size_mm, label in LABELS.items():
        pump = best(db, size_mm)
        assert (pump["diameter_m"], pump["impeller_label"]) == (approx(size_mm / 1000), label or None)
        assert not oblique_warnings(pump)
    options = *duty(166.5), "--db", db
    assert "order impeller 168/165" in words(run_ok("select", *options))
    assert "Impeller label 168/165" in words(run_ok("why", "A", *options))
    assert "impeller 168/165" in words(run_ok("operate", "A", "--diameter", "6.555 in", *options))
    assert "32-160/22 (154 mm); 168/165 (166.5 mm)" in words(run_ok("catalog", "show", "A", "--db", db))
    (row,) = csv.DictReader(io.StringIO(run_ok("select", *options, "--format", "csv").stdout))
    assert row["impeller_label"] == "168/165"


def test_trim_beside_an_oblique_cut_is_to_be_confirmed(db, load):
    load(db, LABELS)
    for size_mm, sides in ((160, "'32-160/22' (154 mm) and '168/165' (166.5 mm)"), (173, "(166.5 mm) and 180 mm")):
        pump = best(db, size_mm)
        (warning,) = oblique_warnings(pump)
        assert pump["impeller_label"] is None
        assert warning.startswith(f"its {size_mm} mm is the mean diameter of an oblique cut, between")
        assert warning.endswith(f"{sides}; confirm the cut with the maker")
    assert not oblique_warnings(best(db, 190))


@pytest.mark.parametrize(("label", "warned"), [("168/165", True), ("32-160/22", False)])
def test_trim_below_the_only_impeller(sqlite, load, label, warned):
    load(sqlite, {166.5: label})
    pump = best(sqlite, 160)
    assert pump["impeller_label"] is None
    assert any("below the impeller '168/165'" in each for each in oblique_warnings(pump)) == warned


def test_schedule_and_project_give_the_label(sqlite, load, tmp_path):
    load(sqlite, LABELS)
    run_ok("project", "save", "--project", "P", "--tag", "P-1", *duty(154), "--db", sqlite)
    assert "order impeller 32-160/22" in words(run_ok("project", "show", "P", "--db", sqlite))
    run_ok("project", "export", "P", "-o", tmp_path / "p.xlsx", "--db", sqlite)
    row = dict(zip(*openpyxl.load_workbook(tmp_path / "p.xlsx")["Selection"].values))
    assert row["Impeller label"] == "32-160/22"


def test_pages_show_the_label_as_text(sqlite, load):
    load(sqlite, LABELS | {154: ODD})
    query = {"manufacturer": "Acme", "model": "A", "flow": "80 m3/h", "head": duty(154)[-1]}
    with client_of(sqlite) as client:
        for path in ("/", "/workbench", "/why", "/catalog/pump"):
            page = client.get(path, params=query).text
            assert html.escape(ODD) in page and ODD not in page
        assert "confirm the cut with the maker" in client.get("/workbench", params=query | {"diameter": "170 mm"}).text


@pytest.mark.slow
def test_sheet_gives_the_label_and_replays_with_it(db, load, tmp_path):
    sheet = tmp_path / "s.pdf"
    load(db, LABELS | {154: ODD})
    run_ok("sheet", *duty(160), "-o", sheet, "--db", db)
    assert "Oblique cut mean diameter; confirm with the maker" in pages(sheet)[0]
    run_ok("sheet", *duty(154), "-o", sheet, "--db", db)
    assert f"Impeller label {ODD}" in pages(sheet)[0]
    assert ODD in words(run_ok("select", *duty(154), "--db", db))
    assert run_json("replay", sheet, "--db", db)["holds"]

    load(db, LABELS)
    assert codes(run_json("replay", sheet, "--db", db, code=1)["changes"]) == ["impeller_label"]

    record = json.loads(PdfReader(sheet).attachments["selection.json"][0])
    del record["pump"]["impeller_label"]  # as an earlier release wrote it
    (tmp_path / "old.json").write_text(json.dumps(record))
    assert codes(run_json("replay", tmp_path / "old.json", "--db", db)["notes"]) == ["impeller_label"]
