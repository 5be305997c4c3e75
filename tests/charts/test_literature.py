"""Makers' own pages and booklets, against truths that were labelled by a model from the printed pages."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import selector
from tests.charts.scoring import given, stored
from tests.helpers import run_json

pytestmark = pytest.mark.slow

# The script takes the 6 of the model 6VP 48 for the label of its curve of 6 stages, so it cannot judge this page.
MISJUDGED = "varuna-6vp48.pdf"


@pytest.fixture(scope="module")
def literature(field):
    return field.with_name("literature")


def test_the_pages(literature):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    pages = [each for each in (literature / "pages").iterdir() if each.suffix != ".json" and each.name != MISJUDGED]
    done = subprocess.run(
        [sys.executable, literature / "score", *pages], env=os.environ | {"PATH": path}, capture_output=True
    )
    said = done.stdout.decode()
    right = {kind: int(count) for kind, count in re.findall(r"(\w+): \d+ pages: (\d+) right", said)}
    wrong, asked, read, readings = map(int, re.findall(r"(\d+) WRONG; (\d+) after.* (\d+)/(\d+)", said)[-1])
    assert wrong == 0 and right["vector"] >= 21 and right["picture"] >= 16, said
    assert asked <= 8 and read >= 0.7 * readings, said


def test_the_page_that_the_script_misjudges(literature):
    page = literature / "pages" / MISJUDGED
    curves = {pump.stages: curve for pump, curve in stored(page.read_bytes(), page.name, speed=2900)}
    assert sorted(curves) == list(range(1, 13))
    for true in json.loads(page.with_suffix(".json").read_text())["curves"]:
        for flow, head in true["points"]:
            assert np.interp(flow / 3600, *given(curves[true["stages"]], 1)) == approx(head, abs=2)


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("bellgossett-4bc.jpg", {"model": "1510 4BC", "labels": '9 1/2", 9", 8 1/2", 8", 7 1/4"'}),
        ("calpeda-engxm.png", {"speed": 2900, "head_unit": "m"}),
        ("espa-flipper.jpg", {"speed": 3450, "model": "Flipper"}),
    ],
)
def test_a_page_that_asks_is_stored_rightly_with_its_answers(literature, name, answers):
    page = literature / "pages" / name
    truth, curves = json.loads(page.with_suffix(".json").read_text()), stored(page.read_bytes(), name, **answers)
    assert len(curves) == len(truth["curves"])
    for true in truth["curves"]:
        if "diameter_mm" in true:
            (own,) = (curve for _, curve in curves if curve.diameter_m == approx(true["diameter_mm"] / 1000))
        else:
            (own,) = (curve for pump, curve in curves if pump.model.endswith(f" {true['label']}"))
        for flow, head in true["points"]:
            assert np.interp(flow / 3600, *given(own, 1)) == approx(head, abs=0.025 * truth["head_span_m"])


@pytest.mark.parametrize(
    ("name", "page", "labels", "shut_offs"),
    [
        ("fbcn-1750.pdf", 51, "404, 380, 360, 340, Ø338x15°", [87, 74, 68, 60, 52]),
        ("fbcn-3500.pdf", 26, "185, 185/167, 178/164, 178/154", [60, 53, 47.5, 42.5]),
    ],
)
def test_a_page_of_a_booklet_that_asks_for_its_labels(literature, name, page, labels, shut_offs):
    curves = stored((literature / "booklets" / name).read_bytes(), name, pages=str(page), labels=labels)
    assert [given(curve, 1)[1, 0] for _, curve in reversed(curves)] == approx(shut_offs, abs=1)


@pytest.mark.parametrize(
    ("name", "page", "scale_m"),
    [("fbcn-1750.pdf", 39, (0, 7)), ("fbcn-1750.pdf", 41, (2, 7)), ("fbcn-3500.pdf", 2, (0, 6.5))],
)
def test_a_scale_with_three_decimals_is_not_in_thousands(literature, name, page, scale_m):
    curves = stored((literature / "booklets" / name).read_bytes(), name, pages=str(page))
    npshr_m = np.concatenate([given(curve, 4)[1] for _, curve in curves])
    assert scale_m[0] < npshr_m.min() and scale_m[1] / 2 < npshr_m.max() < scale_m[1]


def test_a_whole_range_at_two_speeds(literature, sqlite):
    files = [literature / "booklets" / f"fbcn-{speed}.pdf" for speed in (1750, 3500)]
    charts = run_json("catalog", "import", *files, "--manufacturer", "FB Bombas", "--db", sqlite)["charts"]
    read = {(chart["file"], chart["page"]): pump for chart in charts for pump in chart["pumps"]}
    whole = 0
    for file in files:
        for row in csv.DictReader(file.with_suffix(".csv").read_text().splitlines()):
            pump = read.get((file.name, int(row["page"])))
            if pump is None:
                continue
            printed = [np.mean([float(part) for part in label.split("/")]) for label in row["labels"].split()]
            sizes = [round(1000 * each["diameter_m"], 1) for each in pump["impellers"]]
            assert (pump["model"], pump["speeds_rpm"]) == (row["model"], [float(row["speed_rpm"])])
            assert set(sizes) <= set(printed)
            has_all = "NPSHr" in pump["quantities"] and {"efficiency", "power"} & set(pump["quantities"])
            whole += bool(has_all) and len(sizes) == len(printed)
    assert whole >= 68

    # On page 20 of the 3500 rpm booklet, the 144/132 curve passes 100 m³/h at 30.5 m, and the 147/142 one at 35.7 m.
    answer = selector.select(sqlite, flow="100 m3/h", head="32 m", frequency=60)
    pump = answer.candidates[0]
    assert pump.model == "FBCN 65-160"
    assert pump.diameter_m == approx(0.140, abs=0.0011) and pump.efficiency == approx(0.785, abs=0.01)
    assert 5.2 < pump.npshr_m < 6  # it is printed for 144/132, 5.9 m, and for 172, 3.2 m


def test_a_catalog_with_coverage_charts_tables_and_drawings(literature, sqlite):
    path = literature / "booklets" / "lowara-e-sh.pdf"
    charts = run_json("catalog", "import", path, "--manufacturer", "Lowara", "--db", sqlite)["charts"]
    pumps = {chart["page"]: pump for chart in charts for pump in chart["pumps"]}
    assert len(pumps) >= 40 and set(pumps) <= set(range(35, 79))
    models = [pump["model"] for pump in run_json("catalog", "list", "--db", sqlite)["pumps"]]
    assert len(models) == 22 and all(re.fullmatch(r"ESH \d\d-\d\d\d", model) for model in models)
    # The shut-off heads of the table on page 29.
    assert [pumps[page]["max_head_m"] for page in (35, 38, 47, 50)] == approx([20.7, 82.4, 24.8, 88.9], rel=0.01)
