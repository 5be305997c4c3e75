import os
from pathlib import Path

import pytest
from hypothesis import settings

import selector
from tests.helpers import run_ok, write_rows
from tests.postgres import INITDB, postgres_server

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


# Each of these is quick, but together they would more than double `make quick`.
_MANY = ("charts/", "web/", "api/", "reports/", "catalog/", "test_generic_catalog", "test_properties")
_MANY += tuple(f"importing/test_{name}" for name in ("any_layout", "kinds", "formats", "epanet"))
_MANY += tuple(f"selection/test_{name}" for name in ("builds", "conditions", "pipework", "uncertainty", "operate"))
_MANY += ("selection/test_explain", "selection/test_incomplete_data", "cli/test_windows")


def pytest_collection_modifyitems(items):
    """Whatever starts a server, or works through many pumps, is slow."""
    for item in items:
        if "postgresql" in item.name or {"new_postgres", "serve", "field", "crowd"} & set(
            getattr(item, "fixturenames", ())
        ):
            item.add_marker(pytest.mark.slow)
        elif item.nodeid.removeprefix("tests/").startswith(_MANY) and not item.get_closest_marker("slow"):
            item.add_marker(pytest.mark.slow)
            item.add_marker(pytest.mark.lowest)


@pytest.fixture(autouse=True)
def _private_home(tmp_path, monkeypatch):
    """Keep every test away from the user's own catalog and settings."""
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path / "home")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "home"))
    for name in ("SELECTOR_DB", "SELECTOR_FREQUENCY", "SELECTOR_TOKEN"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="session")
def new_postgres():
    if not INITDB:
        pytest.skip("PostgreSQL's server is not installed")
    with postgres_server() as new_database:
        yield new_database


@pytest.fixture
def sqlite(tmp_path):
    return str(tmp_path / "pumps.db")


@pytest.fixture(params=["sqlite", "postgresql"])
def db(request, sqlite):
    """Where a new catalog can be made, on each of the two databases."""
    return sqlite if request.param == "sqlite" else request.getfixturevalue("new_postgres")()


@pytest.fixture
def stock(db, tmp_path):
    """Import rows into `db`, and return a function that selects from it."""

    def stocked(*groups, **header):
        run_ok("catalog", "import", write_rows(tmp_path / "pumps.csv", *groups, **header), "--db", db)

        def select(flow, head=None, **options):
            with selector.open_catalog(db) as catalog:
                return selector.select(catalog, flow=flow, head=head, **{"units": "metric"} | options)

        return select

    return stocked


@pytest.fixture(scope="session")
def generic(tmp_path_factory):
    path = tmp_path_factory.mktemp("generic") / "generic.db"
    run_ok("catalog", "seed", "--db", path)
    return path


@pytest.fixture(scope="session")
def field():
    if not os.environ.get("SELECTOR_FIELD_DATA"):
        pytest.skip("SELECTOR_FIELD_DATA does not name the folder of real curves")
    return Path(os.environ["SELECTOR_FIELD_DATA"])


@pytest.fixture(scope="session")
def schneider(field, tmp_path_factory):
    path = tmp_path_factory.mktemp("schneider") / "schneider.db"
    run_ok("catalog", "import", field / "schneider.csv", "--db", path)
    return path
