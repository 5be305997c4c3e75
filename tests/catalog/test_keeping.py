"""Revisions, export, and imports that are killed or run side by side."""

import hashlib
import resource
import signal
import subprocess
import sys
import time

import pytest

import selector
from tests.helpers import DUTY_S, HEADER, pump_a, run, run_json, run_ok, start, words, write_rows
from tests.many_pumps import random_pumps, write_catalog_file


def exported(db):
    return run_ok("catalog", "export", "--db", db).stdout


def count(db):
    return len(run_json("catalog", "list", "--generic", "--db", db)["pumps"])


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    return write_catalog_file(tmp_path_factory.mktemp("many") / "many.csv", random_pumps(1200))


def test_same_data_changes_nothing_and_changed_data_only_its_speed(stock, db, tmp_path):
    stock(pump_a(), pump_a(speed=3500))
    first, path = exported(db), tmp_path / "again.csv"
    assert run_json("catalog", "import", write_rows(path, pump_a()[::-1]), "--db", db)["revision"] is None
    write_rows(path, pump_a(best=0.76))
    assert (
        "efficiency by up to 5.0 %" in words(run_ok("catalog", "import", path, "--dry-run", "--db", db))
        and exported(db) == first
    )
    run_ok("catalog", "import", path, "--db", db)
    curves = run_json("catalog", "show", "A", "--db", db)["curves"]
    assert [(curve["speed_rpm"], curve["revision"]) for curve in curves] == [(2900, 2), (3500, 1)]
    newest = run_json("catalog", "history", "--db", db)["revisions"][0]
    assert newest["files"] == [{"name": "again.csv", "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}]
    run_ok("catalog", "remove", "A", "--db", db)
    assert count(db) == 0
    for _ in range(2):
        run_ok("catalog", "undo", "--db", db)
    assert exported(db) == first


def test_an_error_stops_the_whole_import_unless_skipped(stock, db, tmp_path):
    stock(pump_a())
    path = write_rows(tmp_path / "mixed.csv", pump_a("Good"), pump_a("Bad", 1.2))
    assert run_json("catalog", "import", path, "--db", db, code=2)["pumps"] == 2 and count(db) == 1
    assert run_json("catalog", "import", path, "--skip-invalid", "--db", db)["skipped"] == 1 and count(db) == 2


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_export_imports_back(stock, db, tmp_path, suffix):
    names = "=1+1", "'=quoted", "泵 Ω", "007", "1.250", "'); DROP TABLE pumps;--"
    stock(*(pump_a(name, points=7) for name in names), pump_a("Slow", 0.02, speed=1450.5, diameter="", kind=""))
    run_ok("catalog", "export", "-o", tmp_path / f"all.{suffix}", "--db", db)
    run_ok("catalog", "import", tmp_path / f"all.{suffix}", "--db", tmp_path / "copy.db")
    assert exported(tmp_path / "copy.db") == exported(db) and count(db) == 7
    assert run_json("catalog", "import", tmp_path / f"all.{suffix}", "--db", db)["revision"] is None


@pytest.mark.parametrize("name", ["schneider.csv", "kdin-contours.csv"])
def test_real_catalogs_survive_a_round_trip(field, sqlite, tmp_path, name):
    run_ok("catalog", "import", field / name, "--db", sqlite)
    run_ok("catalog", "export", tmp_path / "all.xlsx", "--db", sqlite)
    assert run_json("catalog", "import", tmp_path / "all.xlsx", "--db", sqlite)["changes"] == []


def test_folder_with_the_template(tmp_path, sqlite):
    (tmp_path / "in").mkdir()
    run_ok("catalog", "template", "-o", tmp_path / "in" / "new.xlsx")
    write_rows(tmp_path / "in" / "a.csv", pump_a(), header=HEADER.upper())
    report = run_json("catalog", "import", tmp_path / "in", "--db", sqlite)
    assert (report["pumps"], report["findings"]) == (2, [])


@pytest.mark.slow
def test_two_imports_at_once_into_a_new_catalog(db, many, tmp_path):
    other = write_catalog_file(
        tmp_path / "other.csv", [pump | {"model": f"X{pump['model']}"} for pump in random_pumps(1200, seed=2)]
    )
    imports = [start("catalog", "import", path, "--db", db) for path in (many, other)]
    assert ["Revision" in each.communicate()[0] for each in imports] == [True, True] and count(db) == 2400


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
@pytest.mark.parametrize("step", ["replace_pumps", "_insert_curves", "_insert_ratings"])
def test_import_killed_while_writing_leaves_the_old_catalog(stock, db, many, step, how):

    stock(pump_a())
    before, module = exported(db), "history" if step == "replace_pumps" else "storing"
    script = f"""
import os, time
from selector.catalog import {module}
from selector.cli import main
real = {module}.{step}
{module}.{step} = lambda *arguments: (real(*arguments), os.kill(os.getpid(), {int(how)}), time.sleep(9))
main()"""
    done = subprocess.run(
        [sys.executable, "-c", script, "catalog", "import", many, "--db", db], capture_output=True, text=True
    )
    assert done.returncode == (-9 if how == signal.SIGKILL else 130) and "Traceback" not in done.stderr
    assert exported(db) == before and len(run_json("catalog", "history", "--db", db)["revisions"]) == 1


@pytest.mark.slow
def test_selection_during_an_import_sees_the_old_or_the_new_catalog(stock, db, many):
    stock(pump_a())
    with selector.open_catalog(db) as catalog:

        def ranking():
            return tuple(
                pump.model for pump in selector.select(catalog, flow="100 m3/h", head="30 m", generic=True).candidates
            )

        old, seen, importing = ranking(), set(), start("catalog", "import", many, "--db", db)
        while importing.poll() is None:
            seen.add(ranking())
            time.sleep(0.01)
        importing.communicate()
        assert importing.returncode == 0 and old in seen and seen <= {old, ranking()} and ranking() != old


@pytest.mark.slow
def test_full_disk_loses_nothing(sqlite, many, tmp_path):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (900_000, 900_000))

    run_ok("catalog", "import", write_rows(tmp_path / "a.csv", pump_a()), "--db", sqlite)
    importing = start("catalog", "import", many, "--db", sqlite, preexec_fn=small_disk)
    assert "free space" in importing.communicate()[1] and importing.returncode == 2
    assert count(sqlite) == 1 and run("select", *DUTY_S, "--db", sqlite).exit_code == 0
