"""A catalog among its users: copies, several accounts, missing rights and its type ranges."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from sqlalchemy import make_url, text

import selector
from selector.catalog.database import Catalog, writing
from selector.catalog.schema import migrate
from tests.helpers import DUTY_S, curve_rows, pump_a, run, run_json, run_ok, start, write_rows

OWNER, READER = 60001, 60002
# It loads all that it needs while it is still root, as Python's own files may be out of another account's reach.
ACCOUNT = """
import os, sys, tempfile, selector
def models(catalog):
    return [pump.model for pump in selector.select(catalog, flow="100 m3/h", head="30 m").candidates]
with tempfile.TemporaryDirectory() as own:
    selector.import_files(f"{own}/warm.db", "A.csv"), models(f"{own}/warm.db")
os.setgroups([]), os.setgid(int(sys.argv[1])), os.setuid(int(sys.argv[1]))
for line in sys.stdin:
    try:
        print(eval(line), flush=True)
    except selector.SelectorError as error:
        print(error, flush=True)
"""


@pytest.fixture
def accounts():
    """Give a folder that all may write, with a catalog of the owner's, and a way to run Python as each account."""
    if not hasattr(os, "geteuid") or os.geteuid():
        pytest.skip("only root can act as other accounts")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o1777)
        for model, best in (("A", 0.8), ("B", 0.7), ("C", 0.6)):
            write_rows(folder / f"{model}.csv", pump_a(model, best))

        def account(user):
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": folder}
            process = stack.enter_context(subprocess.Popen([sys.executable, "-c", ACCOUNT, str(user)], **pipes))
            return lambda line: print(line, file=process.stdin, flush=True) or process.stdout.readline().strip()

        run_ok("catalog", "import", folder / "A.csv", "--db", folder / "pumps.db")
        os.chown(folder / "pumps.db", OWNER, OWNER)
        yield folder, account(OWNER), account(READER)


@pytest.mark.slow
@pytest.mark.parametrize("mode", [0o1777, 0o755], ids=["shared folder", "owner's folder"])
def test_reader_neither_locks_the_owner_out_nor_misses_an_import(accounts, mode):
    folder, owner, reader = accounts
    os.chown(folder, OWNER, OWNER)
    folder.chmod(mode)
    assert reader("models(served := selector.open_catalog('pumps.db'))") == "['A']"
    assert owner("selector.import_files('pumps.db', 'B.csv').revision") == "2"
    assert reader("models(served)") == "['A', 'B']"
    assert owner("selector.import_files(kept := selector.open_catalog('pumps.db'), 'C.csv').revision") == "3"
    assert reader("models(served)") == "['A', 'B', 'C']"
    assert "is read-only" in reader("selector.import_files(served, 'A.csv', family='F')")
    assert {path.stat().st_uid for path in folder.glob("pumps.db*")} == {OWNER}


def test_plain_copy_has_the_last_import(tmp_path, sqlite):
    with selector.open_catalog(sqlite, create=True) as served:
        selector.select(served, flow="100 m3/h", head="30 m")
        run_ok("catalog", "import", write_rows(tmp_path / "a.csv", pump_a()), "--db", sqlite)
        run_ok("select", *DUTY_S, "--db", shutil.copy(sqlite, tmp_path / "copy.db"))


@pytest.mark.lowest
def test_backup_is_a_whole_catalog(stock, db, tmp_path):
    stock(pump_a())
    stock(pump_a(best=0.7))
    run_ok("catalog", "backup", "-o", copy := tmp_path / "copy.db", "--db", db)
    for command in (["select", *DUTY_S], ["catalog", "history"], ["catalog", "undo"], ["catalog", "show", "A"]):
        assert run_json(*command, "--db", copy) == run_json(*command, "--db", db)
    assert run("catalog", "backup", "-o", copy, "--db", copy).exit_code == 2
    assert [path.name for path in tmp_path.iterdir() if path.name.startswith((".", "copy"))] == ["copy.db"]


def test_type_ranges_are_set_and_undone_as_a_revision(stock, db):
    select = stock(curve_rows("Low", lambda q: 80 - 0.2 * q**2, 15, diameter=250, kind=""))  # at 10 m³/h, Ns 366
    assert not select(10, 60).candidates
    types = run_json("catalog", "types", "--set", "radial=200-5000", "--db", db)
    assert types["revision"] == 2 and {"name": "radial", "lowest_ns": 200, "highest_ns": 5000} in types["types"]
    assert select(10, 60).candidates[0].type == "radial"
    run_ok("catalog", "types", "--set", "mixed=300-10000", "--db", db)
    assert select(10, 60).candidates[0].type == "mixed"
    for _ in range(2):
        run_ok("catalog", "undo", "--db", db)
    assert select(10, 60).near_misses[0].type == "radial"
    assert all(
        run("catalog", "types", "--set", bad, "--db", db).exit_code == 2 for bad in ("radial=9-3", "x=1-2", "radial")
    )


@pytest.mark.parametrize("name", ["host=db dbname=pumps", "dbname=pumps", "me:s3cret@db/pumps"])
def test_connection_string_is_no_files_name(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    result = run("catalog", "seed", "--db", name)
    assert "postgresql://" in result.stderr and "s3cret" not in result.stderr and not list(tmp_path.iterdir())


def test_missing_database_rights_are_named(new_postgres):
    url = new_postgres()
    role = make_url(url).database
    as_role = make_url(url).set(username=role).render_as_string()
    with Catalog(url) as catalog:
        with writing(catalog) as connection:
            connection.execute(text(f"CREATE ROLE {role} LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC"))
        assert "CREATE right on its schema" in run("catalog", "seed", "--db", as_role).stderr
        with writing(catalog, migrating=True) as connection:
            migrate(connection, "0001")
        for grant, missing in (
            ("USAGE ON SCHEMA public", "SELECT right"),
            ("ALL ON ALL TABLES IN SCHEMA public", "CREATE right on the database"),
            (f"CREATE ON DATABASE {role}", "CREATE right on its schema"),
        ):
            with writing(catalog) as connection:
                connection.execute(text(f"GRANT {grant} TO {role}"))
            assert missing in run("catalog", "list", "--db", as_role).stderr


@pytest.mark.slow
def test_two_first_opens_make_one_upgrade(db):
    with Catalog(db) as catalog, writing(catalog, migrating=True) as connection:
        migrate(connection, "0001")
    if "://" in db:
        db += f"{'&' if '?' in db else '?'}options=-c%20default_transaction_isolation%3Dserializable"
    with Catalog(db) as catalog, writing(catalog):  # both find the old format, and wait here
        openers = [start("catalog", "list", "--db", db) for _ in range(2)]
        time.sleep(4)
    remarks = [opener.communicate()[1] for opener in openers]
    assert [opener.returncode for opener in openers] == [0, 0] and sum("upgraded" in each for each in remarks) == 1
