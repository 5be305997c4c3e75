"""One file for each kind of layout that people have.

At 2900 rpm and with Q in m³/h, A has H = 40 - 0.001 Q² at 200 mm and 32.4 - 0.001 Q² at 180 mm, and B 28 - 0.001 Q².
"""

import csv
import io
import re
import shlex
import tarfile
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import selector
from selector.api.upkeep import stored_pumps
from tests.helpers import codes, run, run_json, run_ok, words
from tests.importing.test_layouts import as_xlsx, messages, read

KINDS = Path(__file__).with_name("kinds")
SUPPLIED = {"manufacturer": "Acme", "speed": 2900}
FLAGS = "--manufacturer", "Acme", "--speed", 2900
A, METRIC = {"model": "A"}, {"units": "metric"}
LETTERS = ["flow [m3/h]=A", "head [m]=B"]
BY_SHEET = ["flow [m3/h]=x", "diameter [mm]=C", "Head!head [m]=y", "Power!power [kW]=y"]
BOTH, TWO_IMPELLERS = {"A": "H", "B": "H"}, {"A 200": "H", "A 180": "H"}
# The options, and the quantities of each curve.
READINGS = {
    "heads-across.csv": (METRIC, BOTH),
    "own-flows.csv": (A, {"A": "HEN"}),
    "two-curves.csv": ({"column": "model=Supply"}, {"24 V": "H", "12 V": "H"}),
    "unit-in-cell.csv": (METRIC, BOTH),
    "motor-rating.csv": ({}, {"A": "H"}),
    "name-with-numbers.csv": (A | METRIC, TWO_IMPELLERS),
    "column-per-diameter.csv": (A, TWO_IMPELLERS),
    "side-by-side.xlsx": ({}, {"A": "HE", "B": "H"}),
    "sheet-per-quantity.xlsx": (A | {"column": BY_SHEET}, {"A 200": "HP", "A 180": "HP"}),
    "label-lines.txt": ({}, BOTH),
    "label-records.txt": ({}, BOTH),
    "digitizer-project.json": (A | METRIC, TWO_IMPELLERS),
    "headerless.csv": (A | {"column": LETTERS}, {"A": "H"}),
    "records.json": ({}, BOTH),
    "glued-units.csv": (A, {"A": "HP"}),
    "russian.csv": ({}, {"A": "HE"}),
    "chinese.csv": ({}, {"A": "HE"}),
}
ENCODINGS = {"russian.csv": "cp1251", "chinese.csv": "gbk"}


def quantities(pumps):
    """Check each point against the formulas, and return what each curve holds."""
    found = {}
    for pump in pumps:
        for curve in pump.curves:
            name = f"{pump.model} {curve.diameter_m * 1000:.0f}" if curve.diameter_m else pump.model
            name, (flow, head, efficiency, power, npshr, _) = name.upper(), (curve.points * [3600, 1, 1, 1, 1, 1]).T
            shut_off = 28 if name[0] == "B" or name == "12 V" else 32.4 if "180" in name else 40
            x = flow / 100
            right = [(head, shut_off - 10 * x**2), (efficiency, 0.8 * x * (2 - x)), (npshr, 1.5 + 1.5 * x**2)]
            for values, expected in right:
                assert values[np.isfinite(values)] == approx(expected[np.isfinite(values)], abs=0.012), name
            if shut_off == 40 and np.isfinite(power).any():
                assert power[np.isfinite(power) & np.isclose(flow, 100)] == approx([10200], rel=1e-3)
            assert curve.speed_rpm == 2900
            found[name] = "".join(q for q, given in zip("HEPN", np.isfinite(curve.points[:, 1:]).any(axis=0)) if given)
    return found


def read_kind(name, data=None, **options):
    return read(data or (KINDS / name).read_bytes(), name, **SUPPLIED | options)


@pytest.mark.parametrize("name", READINGS)
def test_each_kind(name):
    found = read_kind(name, **READINGS[name][0])
    assert found.log.count("error") == 0, messages(found)
    assert quantities(found.pumps) == READINGS[name][1]


def separated(text, separator, mark="."):
    own = ";" if ";" in text else ","
    rows = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text), delimiter=own)]
    rows = [[re.sub(r"(?<=\d)[.,](?=\d)", mark, cell) for cell in row] for row in rows]
    csv.writer(out := io.StringIO(), delimiter=separator).writerows(rows)
    return out.getvalue()


ANY_TEXT = {
    "utf-8": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "capitals": lambda text: text.upper().encode(),
    "small letters": lambda text: text.lower().encode(),
}
TABLES = {
    "commas": lambda text: separated(text, ",").encode(),
    "semicolons": lambda text: separated(text, ";", ",").encode(),
    "tabs": lambda text: separated(text, "\t").encode(),
    "bars": lambda text: separated(text, "|").encode(),
    "workbook": lambda text: as_xlsx(separated(text, ",")),
}
RESAVED = [
    (name, how) for name in READINGS if "xlsx" not in name for how in ANY_TEXT | (TABLES if "csv" in name else {})
]


@pytest.mark.parametrize(("name", "how"), RESAVED)
def test_each_kind_saved_in_another_way(name, how):
    text = (KINDS / name).read_text(encoding=ENCODINGS.get(name, "utf-8"))
    if name.endswith("json") and how == "capitals":
        data = re.sub('"[^"]*"', lambda match: match[0] if "\\" in match[0] else match[0].upper(), text).encode()
    else:
        data = (ANY_TEXT | TABLES)[how](text)
    found = read_kind(name, data, **READINGS[name][0])
    assert found.log.count("error") == 0, messages(found)
    assert quantities(found.pumps) == READINGS[name][1]


def test_a_digitizer_project_as_tar():
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        archive.add(KINDS / "records.json", "chart/info.json")
        archive.add(KINDS / "digitizer-project.json", "chart/wpd.json")
    assert quantities(read_kind("chart.tar", data.getvalue(), **A, **METRIC).pumps) == TWO_IMPELLERS


def test_a_borehole_table():
    found = read_kind("borehole.xlsx")
    assert [pump.stages for pump in found.pumps] == [8, 12, 17] and "motor_rating" in codes(found.log.findings)
    for pump in found.pumps:
        flow, head, _, power, *_ = pump.curves[0].points.T
        assert head / pump.stages == approx(6.5 - 0.11 * (3600 * flow) ** 2, abs=0.07) and np.isnan(power).all()


def test_a_motor_rating_is_named():
    assert codes(read_kind("motor-rating.csv").log.findings) == ["motor_rating"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("two-curves.csv", ["'Supply'", "tells two curves apart"]),
        ("sheet-per-quantity.xlsx", ["sheet 'Head'", "sheet 'Power'", "(none)", "--column"]),
        ("headerless.csv", ["0, 25, 50", "--column"]),
        ("polynomial.csv", ["coefficients", "import those points"]),
    ],
)
def test_a_refusal_shows_what_was_seen(name, said, sqlite):
    result = run("catalog", "import", KINDS / name, *FLAGS, "--model", "A", "--db", sqlite)
    assert result.exit_code == 2 and not Path(sqlite).exists()
    assert [text for text in said if text not in words(result)] == []


def stored(db):
    return quantities(stored_pumps(db, {}))


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("headerless.csv", {"flow [?]": "flow [m3/h]", "head [?]": "head [m]"}),
        ("two-curves.csv", {"?=": "model="}),
        (
            "sheet-per-quantity.xlsx",
            {"flow [?]": "flow [m3/h]", "head [?]": "head [m]", "power [?]": "power [kW]", "?=": "diameter [mm]="},
        ),
    ],
)
def test_the_suggested_command_works_once_it_is_filled_in(name, answers, sqlite):
    command = run("catalog", "import", KINDS / name, *FLAGS, "--model", "A", "--db", sqlite).stdout.splitlines()[-1]
    assert "still has a ?" in words(run(*shlex.split(command)[1:]))
    for asked, answer in answers.items():
        command = command.replace(asked, answer)
    run_ok(*shlex.split(command)[1:])
    assert stored(sqlite) == READINGS[name][1]


TREE = {"A 200": "HN", "A 180": "H", "B 170": "H"}


def test_a_tree_in_two_commands(db):
    options = {"manufacturer": "Acme", "units": "metric"}
    heads = {"path": "{model} at {speed}/head/{diameter}.csv", "column": ["flow [m3/h]=x", "head [m]=y"]}
    result = selector.import_files(db, KINDS / "tree", **options, **heads)
    assert "2 files skipped" in result.findings[0].message and stored(db) == TREE | {"A 200": "H"}
    suction = {"path": "{model} at {speed}/suction/{diameter}.csv", "column": ["flow [l/s]=x", "npshr [m]=y"]}
    selector.import_files(db, KINDS / "tree", **options, **suction)
    assert stored(db) == TREE


def test_a_tree_in_one_command(sqlite):
    columns = "head!flow [m3/h]=x", "head!head [m]=y", "suction!flow [l/s]=x", "suction!npshr [m]=y"
    path = "{model} at {speed}/*/{diameter}.csv"
    selector.import_files(sqlite, KINDS / "tree", manufacturer="Acme", units="metric", path=path, column=columns)
    assert stored(sqlite) == TREE


def test_a_file_without_head_adds_to_the_pump(db):
    for name in ("russian.csv", "npsh-only.csv", "npsh-only.csv"):
        result = selector.import_files(db, KINDS / name, **SUPPLIED)
    assert stored(db) == {"A": "HEN"} and result.revision is None
    run_ok("catalog", "undo", "--db", db)
    assert stored(db) == {"A": "HE"}


@pytest.mark.parametrize("merge", [False, True])
def test_a_second_import_replaces_unless_it_merges(db, merge):
    selector.import_files(db, KINDS / "russian.csv", **SUPPLIED, stages=1, type="radial")
    options = *FLAGS, "--model", "A", "--column", LETTERS[0], "--column", LETTERS[1], *["--merge"] * merge
    findings = run_json("catalog", "import", KINDS / "headerless.csv", *options, "--db", db)["findings"]
    assert stored(db) == {"A": "HE" if merge else "H"}
    replaces = [each["message"] for each in findings if each["code"] == "replaces"]
    assert not replaces if merge else "efficiency" in replaces[0] and "--merge" in replaces[0]
    assert not merge or next(stored_pumps(db, {})).type == "radial"
