"""The SQL shortlist and the early stop never change an answer."""

import numpy as np
import pytest
from pytest import approx

import selector
from selector.selection import search
from selector.selection.search.energy import Running
from tests import reference
from tests.helpers import pump_a, run_ok, write_rows
from tests.many_pumps import random_duties, random_pumps, write_catalog_file


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def crowd(request, tmp_path_factory):
    folder, pumps = tmp_path_factory.mktemp("crowd"), random_pumps(900, seed=7)
    db = folder / "crowd.db" if request.param == "sqlite" else request.getfixturevalue("new_postgres")()
    run_ok("catalog", "import", write_catalog_file(folder / "pumps.csv", pumps), "--db", db)
    with selector.open_catalog(db) as catalog:
        yield catalog, reference.prepare(pumps[:150])


@pytest.mark.parametrize(("static", "options"), [(0, {}), (0.6, {}), (0, {"speed": 1600}), (0.3, {"vfd": True})])
def test_every_pump_that_a_plain_loop_accepts_is_ranked_alike(crowd, static, options):
    (catalog, pumps), accepted = crowd, 0
    for flow, head in random_duties(5, seed=11):
        expected = reference.select(pumps, flow, head, static * head, options.get("speed"), options.get("vfd", False))
        result = selector.select(
            catalog, flow=flow, head=head, static_head=static * head, units="metric", limit=900, **options
        )
        found = [pump for pump in result.candidates if int(pump.model[1:]) < len(pumps)]
        assert [pump.model for pump in found] == [entry[0] for entry in expected]
        for pump, (_, *figures) in zip(found, expected):
            assert [100 * pump.efficiency, 1000 * pump.diameter_m, 3600 * pump.flow_m3s] == approx(figures, rel=1e-5)
        accepted += len(expected)
    assert accepted > 15


@pytest.mark.slow
@pytest.mark.parametrize("most_stages", [None, 8])
def test_conditions_and_free_stages_give_what_a_plain_loop_does(db, tmp_path, most_stages):
    pumps, accepted = random_pumps(150, seed=14), 0
    selector.import_files(db, write_catalog_file(tmp_path / "pumps.csv", pumps), max_stages=most_stages)
    for flow, head in random_duties(12, seed=15):
        future = 1.06 * flow, 1.05 * head
        expected = reference.select_whole_job(
            reference.prepare(pumps), flow, head, head / 2, future, head / 4, most_stages
        )
        also = f"future: flow={future[0]}, head={future[1]}", f"low: static-head={head / 4}"
        options = {"static_head": head / 2, "also": also, "tolerance": "30 %", "type": "any", "limit": 150}
        found = selector.select(db, flow=flow, head=head, units="metric", **options).candidates
        assert [(pump.model, pump.stages) for pump in found] == [entry[:2] for entry in expected]
        for pump, (_, _, *figures) in zip(found, expected):
            flows = 3600 * pump.flow_m3s, 3600 * pump.conditions[2].flow_m3s
            assert [100 * pump.efficiency, 1000 * pump.diameter_m, *flows] == approx(figures, rel=1e-5)
        accepted += len(expected)
    assert accepted > 25


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"vfd": True},
        {"frequency": 60},
        {"speed": 1500},
        {"parallel": "1-2"},
        {"viscosity": 40},
        {"static_head": 4.9, "npsha": 4},
        {"type": "radial"},
        {"also": "cold: viscosity=20, npsha=5"},
        {"head_ratio": 0.8},
        {"viscosity": 400, "vfd": True, "type": "any"},
        {"speed": "45 Hz"},
        {"rank": "energy"},
        {"rank": "energy", "vfd": True},
        {"rank": "energy", "vfd": True, "profile": "blue-angel", "static_head": 3},
        {"rank": "energy", "profile": "blue-angel", "parallel": 2, "viscosity": 30},
    ],
)
def test_stopping_early_gives_the_answer_of_a_full_search(crowd, monkeypatch, options):
    stops_early_alike(crowd[0], monkeypatch, options)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"vfd": True}, {"frequency": 50}, {"rank": "energy"}])
def test_stopping_early_holds_for_free_stages_and_fitted_laws(sqlite, tmp_path, monkeypatch, options):
    pumps = random_pumps(500, seed=9)
    for pump in pumps[::2]:
        pump["curves"] = dict([max(pump["curves"].items())])
    selector.import_files(sqlite, write_catalog_file(tmp_path / "pumps.csv", pumps), min_stages=1, max_stages=6)
    stops_early_alike(sqlite, monkeypatch, options)


def test_an_open_catalog_answers_as_the_database_does_after_every_change(db, tmp_path):
    def models(catalog):
        return [pump.model for pump in selector.select(catalog, flow="100 m3/h", head="30 m").candidates]

    selector.import_files(db, write_rows(tmp_path / "a.csv", pump_a("A")))
    with selector.open_catalog(db) as kept_open:
        assert models(kept_open) == models(db) == ["A"]
        run_ok("catalog", "import", write_rows(tmp_path / "b.csv", pump_a("B", 0.85)), "--db", db)
        assert models(kept_open) == models(db) == ["B", "A"]
        run_ok("catalog", "undo", "--db", db)
        assert models(kept_open) == models(db) == ["A"]


def stops_early_alike(catalog, monkeypatch, options):
    def answers():
        duties = random_duties(6, seed=12)
        return [
            selector.select(catalog, flow=flow, head=head, units="metric", limit=3, **options) for flow, head in duties
        ]

    def outline(result):
        rows = [*result.candidates, *result.near_misses]
        return (
            [(row.model, round(row.speed_rpm, 3), row.parallel) for row in rows],
            result.notes,
            result.more_candidates,
        )

    monkeypatch.setattr(search, "MANY_FIT", 4)
    with monkeypatch.context() as plain:
        plain.setattr(search, "_most_promising", lambda *_: None)
        plain.setattr(Running, "least_kwh", lambda running: running.kwh(np.arange(len(running.pumps.curves))))
        full = answers()
    monkeypatch.setattr(search, "FIRST_BATCH", 25)
    assert list(map(outline, answers())) == list(map(outline, full))
    assert any(result.more_candidates for result in full)
