import re

import pytest
from epanet import toolkit
from pytest import approx

from tests.helpers import DUTY_S, curve_rows, pump_a, run_json, run_ok, write_rows
from tests.networks import network_text, solve


@pytest.mark.parametrize(("units", "per_m3s"), [("LPS", 1000), ("GPM", 15850.32), ("CMH", 3600), ("MGD", 22.82447)])
def test_epanet_finds_the_operating_point(generic, tmp_path, units, per_m3s):
    pump = run_json("select", *DUTY_S, "--db", generic)["candidates"][0]
    curves = run_ok("epanet", *DUTY_S, "--flow-units", units, "--db", generic).stdout
    network = network_text([("P1", "P1-H", 1)], curves, 20, 12960, units=units)
    assert solve(tmp_path, network, "P1")[0] / per_m3s == approx(pump["flow_m3s"], rel=0.005)


def test_epanet_gets_the_falling_part_of_a_drooping_curve(tmp_path, sqlite):
    run_ok(
        "catalog",
        "import",
        write_rows(tmp_path / "d.csv", curve_rows("D", lambda q: 30 + 0.2 * q - 0.002 * q**2, 120)),
        "--db",
        sqlite,
    )
    result = run_ok("epanet", "--flow", "100 m3/h", "--head", "30 m", "--static-head", "20 m", "--db", sqlite)
    assert "droops" in result.stderr
    assert solve(tmp_path, network_text([("P1", "P1-H", 1)], result.stdout, 20, 12960), "P1") == approx(
        [100], rel=0.005
    )


def test_epanet_finds_the_power_that_the_motor_draws(tmp_path, sqlite):
    run_ok("catalog", "import", write_rows(tmp_path / "a.csv", pump_a()), "--db", sqlite)
    curves = run_ok("epanet", *DUTY_S, "--motor-efficiency", "90 %", "--db", sqlite).stdout
    network = network_text([("P1", "P1-H", 1)], curves, 20, 12960)
    assert solve(tmp_path, network, "P1", value=toolkit.ENERGY) == approx([10.197 / 0.9], rel=3e-3)
    assert all(10 < len(re.findall(f"^P1-{kind} ", curves, re.MULTILINE)) <= 50 for kind in "HE")
