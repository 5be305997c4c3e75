"""Networks are read as EPANET's own solver reads them."""

import pytest
from epanet import toolkit
from pytest import approx

import selector
from tests.helpers import codes, run_json
from tests.networks import network_text, solve

SEGMENTS = "[CURVES]\nc 10 50\nc 40 40\nc 60 20"


def imported(db, *paths):
    return run_json("catalog", "import", *paths, "--manufacturer", "Net", "--speed", 1450, "--db", db)


def network(path, curves, pumps=(("P1", "c", 1),), static_m=45, units="LPS"):
    path.write_text(network_text(pumps, curves, static_m, 0, units=units))
    return path


def operating(db, model, static_m, **options):
    return selector.operate(db, model, flow="25 l/s", head=f"{static_m} m", static_head=f"{static_m} m", **options)


@pytest.mark.parametrize(("static_m", "units"), [(45, "LPS"), (41, "LPS"), (25, "SI")])
def test_points_are_joined_by_straight_segments(tmp_path, sqlite, static_m, units):
    path = network(tmp_path / "n.inp", SEGMENTS, static_m=static_m, units=units)
    assert imported(sqlite, path)["findings"] == []
    assert [1000 * operating(sqlite, "P1", static_m).points[0].flow_m3s] == approx(
        solve(tmp_path, path.read_text(), "P1"), rel=1e-4
    )


def test_efficiency_is_wire_to_water_and_no_motor_is_added(tmp_path, sqlite):
    path = network(tmp_path / "n.inp", SEGMENTS + "\ne 10 40\ne 40 70\ne 60 60\n[ENERGY]\nPUMP P1 EFFIC e")
    (power_kw,) = solve(tmp_path, path.read_text(), "P1", value=toolkit.ENERGY)
    assert "wire_to_water" in codes(imported(sqlite, path)["findings"])
    operation = operating(sqlite, "P1", 45, hours=1)
    assert operation.energy.yearly_energy_kwh == approx(power_kw, rel=3e-3)
    assert "wire_to_water" in codes(operation.points[0].pumps[0].warnings)


def test_ids_are_case_sensitive(tmp_path, sqlite):
    path = network(tmp_path / "n.inp", "[CURVES]\na 20 50\nA 40 60", [("p", "a", 1), ("P", "A", 1)])
    imported(sqlite, path)
    flows = [1000 * operating(sqlite, model, 45).points[0].flow_m3s for model in "pP"]
    assert flows == approx(solve(tmp_path, path.read_text(), "p", "P"), rel=1e-3)


@pytest.mark.parametrize(
    ("commands", "models"), [([[0, 1]], ["P1 (east)", "P1 (west)"]), ([[0], [1], [0], [1]], ["P1", "P1 (west)"])]
)
def test_ids_belong_to_their_file(tmp_path, sqlite, commands, models):
    paths = network(tmp_path / "east.inp", SEGMENTS), network(tmp_path / "west.inp", "[CURVES]\nc 40 60")
    for command in commands:
        imported(sqlite, *(paths[at] for at in command))
    assert sorted(pump["model"] for pump in run_json("catalog", "list", "--db", sqlite)["pumps"]) == models
    assert operating(sqlite, models[0], 45).points[0].flow_m3s == approx(0.025)


def test_ignored_settings_are_reported(tmp_path, sqlite):
    path = network(tmp_path / "n.inp", SEGMENTS + "\n[ENERGY]\nGlobal Efficiency 75", [("P1", "c", "0.9 PATTERN day")])
    said = " ".join(finding["message"] for finding in imported(sqlite, path)["findings"])
    assert all(setting in said for setting in ("SPEED 0.9", "PATTERN day", "GLOBAL EFFIC"))
