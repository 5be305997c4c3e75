import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from pytest import approx
from sqlalchemy import MetaData, create_engine, delete, insert, select, text

from selector.api.catalogs import open_catalog
from selector.catalog import database
from selector.catalog.database import Catalog, reading, writing
from selector.catalog.schema import migrate
from selector.catalog.tables import metadata
from tests.helpers import DUTY_S, pump_a, run, run_json, run_ok, write_rows

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_migrations_build_the_tables_that_the_code_declares(db):
    with open_catalog(db, create=True) as catalog, reading(catalog) as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_older_catalog_is_backed_up_and_upgraded(db, tmp_path):
    with Catalog(db) as catalog, writing(catalog, migrating=True) as connection:
        migrate(connection, "0001")
        for statement in (
            "manufacturers VALUES (1, 'Acme', 'acme')",
            "pumps (id, manufacturer_id, model, model_key) VALUES (1, 1, 'A', 'a')",
            "curves (id, pump_id, speed_rpm, file, doubts) VALUES (1, 1, 2900, 'a.csv', '')",
            "points (curve_id, position, file_row, flow_m3s, head_m) VALUES (1, 0, 2, 0, 40), (1, 1, 3, 0.04, 25.6)",
        ):
            connection.execute(text(f"INSERT INTO {statement}"))
    result = run_ok("select", *DUTY_S, "--db", db)
    assert "Acme A" in result.stdout and "backup_0001" in result.stderr
    assert "://" in db or len(list(tmp_path.glob("pumps.db.backup_0001*"))) == 1


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("catalog-*.db")), ids=lambda path: path.name)
def test_catalog_and_sheet_of_each_release_open(path, sqlite):
    shutil.copy(path, sqlite)
    assert len(run_json("catalog", "list", "--db", sqlite)["pumps"]) == 12
    pump = run_json("select", "--flow", "100 m3/h", "--head", "32 m", "--db", sqlite)["candidates"][0]
    assert (pump["model"], pump["efficiency"]) == ("ES 65-160", approx(0.786, abs=0.001))  # a regression pin
    for sheet in FIXTURES.glob("sheet-*.json"):
        assert run_json("replay", sheet, "--db", sqlite)["holds"]
    run_ok("catalog", "undo", "--db", sqlite)
    assert len(run_json("catalog", "list", "--db", sqlite)["pumps"]) == 13


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("catalog-*.db")), ids=lambda path: path.name)
def test_read_only_catalog_of_each_release_is_read_and_left_alone(path, sqlite, monkeypatch):
    shutil.copy(path, sqlite)
    monkeypatch.setattr("os.access", lambda name, _: str(name) != sqlite)
    assert run_json("select", "--flow", "100 m3/h", "--head", "32 m", "--db", sqlite)["candidates"]
    assert "is read-only;" in run("catalog", "undo", "--db", sqlite).stderr
    assert Path(sqlite).read_bytes() == path.read_bytes()


def restore(fixture, revision, db):
    """Fill a new catalog of a released schema, of either kind, with the rows of a fixture."""
    engine, old = create_engine(f"sqlite:///{fixture}"), MetaData()
    with engine.connect() as source, Catalog(db) as catalog, writing(catalog, migrating=True) as connection:
        migrate(connection, revision)
        old.reflect(connection, only=lambda name, _: name != "alembic_version")
        connection.execute(delete(old.tables["pump_types"]))
        for table in old.sorted_tables:
            if rows := source.execute(select(table)).mappings().all():
                connection.execute(insert(table), rows)
    engine.dispose()


@pytest.mark.parametrize("revision", ["0002", "0006", "0007"])
def test_released_catalog_keeps_its_history_and_projects(revision, db, tmp_path):
    restore(shutil.copy(FIXTURES / f"catalog-{revision}.db", tmp_path), revision, db)
    if revision == "0006":
        saved = (
            "INSERT INTO selections VALUES ('harbour', 'p-101', 'Harbour', 'P-101', '2026-01-01T00:00:00Z', :record)"
        )
        with Catalog(db) as catalog, writing(catalog) as connection:
            connection.execute(text(saved), {"record": (FIXTURES / "sheet-1.json").read_text(encoding="utf-8")})
    assert run_json("replay", FIXTURES / "sheet-1.json", "--db", db)["holds"]
    if revision != "0002":
        assert "1 of 1" in run_ok("project", "show", "Harbour", "--db", db).output
    run_ok("catalog", "undo", "--db", db)
    curves = run_json("catalog", "show", "ES 32-125", "--db", db)["curves"]
    assert bool(curves[-1]["impeller_label"]) == (revision == "0007")


def test_adding_labels_keeps_grants(new_postgres, tmp_path):
    url = new_postgres()
    restore(shutil.copy(FIXTURES / "catalog-0006.db", tmp_path), "0006", url)
    with Catalog(url) as catalog, writing(catalog) as connection:
        connection.execute(text("CREATE ROLE label_reader; GRANT SELECT ON curves TO label_reader"))
    run_ok("select", *DUTY_S, "--db", url)
    with open_catalog(url) as catalog, reading(catalog) as connection:
        assert connection.scalar(text("SELECT has_column_privilege('label_reader', 'curves', 'label', 'SELECT')"))


def test_newer_catalog_is_declined(db):
    with open_catalog(db, create=True) as catalog, writing(catalog) as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    assert "newer release" in run("catalog", "list", "--db", db).stderr


def test_files_that_are_no_catalog_are_left_alone(tmp_path):
    (tmp_path / "text.db").write_text("flow,head\n" * 500)
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE notes (text)")
    for path in (tmp_path / "text.db", tmp_path / "other.db"):
        before, result = path.read_bytes(), run("catalog", "seed", "--db", path)
        assert result.exit_code == 2 and "not a pump catalog" in result.stderr and path.read_bytes() == before


def test_mistyped_path_is_an_error_and_makes_no_file(sqlite):
    assert "There is no catalog" in run("select", *DUTY_S, "--db", sqlite).stderr and not Path(sqlite).exists()


def test_damaged_catalog(generic, sqlite):
    data = generic.read_bytes()
    Path(sqlite).write_bytes(data[: len(data) // 2])
    assert "damaged" in run("select", *DUTY_S, "--db", sqlite).stderr


def test_damaged_derived_data_is_rebuilt(stock, db):
    stock(pump_a())
    with open_catalog(db) as catalog, writing(catalog) as connection:
        connection.execute(text("UPDATE ratings SET knots = impellers"))
    assert "--rebuild" in run("select", *DUTY_S, "--db", db).stderr
    run_ok("catalog", "check", "--rebuild", "--db", db)
    run_ok("select", *DUTY_S, "--db", db)


@pytest.mark.slow
def test_locked_catalog_can_be_read_but_not_written(stock, db, tmp_path, monkeypatch):
    stock(pump_a())
    monkeypatch.setattr(database, "LOCK_WAIT_S", 0.1)
    with open_catalog(db) as catalog, writing(catalog):
        assert "is locked" in run("catalog", "import", write_rows(tmp_path / "b.csv", pump_a("B")), "--db", db).stderr
        run_ok("select", *DUTY_S, "--db", db)


def test_read_only_postgres(new_postgres, tmp_path):
    url, path = new_postgres(), write_rows(tmp_path / "a.csv", pump_a())
    run_ok("catalog", "import", path, "--db", url)
    read_only = f"{url}{'&' if '?' in url else '?'}options=-c%20default_transaction_read_only%3Don"
    run_ok("select", *DUTY_S, "--db", read_only)
    assert "is read-only" in run("catalog", "undo", "--db", read_only).stderr


def test_password_is_never_printed(tmp_path):
    for url in (
        f"postgresql://me:s3cret@/pumps?host={tmp_path}",
        f"postgresql:///pumps?host={tmp_path}&password=s3cret",
        "mysql://me:s3cret@/x",
    ):
        result = run("catalog", "list", "--db", url)
        assert result.exit_code == 2 and "s3cret" not in result.output
