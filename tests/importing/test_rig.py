import shlex
from pathlib import Path

from pytest import approx

from tests.helpers import run, run_json

RIG = Path(__file__).parents[2] / "docs" / "examples" / "rig.csv"
GEOMETRY = "--suction-bore", "50 mm", "--delivery-bore", "32 mm", "--gauge-height", "0.2 m"


def test_readings_become_a_pump_at_one_speed(sqlite):
    run_json("catalog", "import-test", RIG, *GEOMETRY, "--manufacturer", "Lab", "--model", "P1", "--db", sqlite)
    (curve,) = run_json("catalog", "show", "P1", "--db", sqlite)["curves"]
    first, _, point, *_ = curve["points"]
    assert (curve["speed_rpm"], point["flow_m3s"] * 3600, point["head_m"], point["efficiency"]) == approx(
        (1400, 5.4, 7.50, 0.469), rel=1e-3
    )
    assert first["flow_m3s"] == approx(0.0005 * 1400 / 1410)


def test_geometry_is_never_taken_as_zero(sqlite):
    result = run("catalog", "import-test", RIG, *GEOMETRY[:4], "--manufacturer", "Lab", "--model", "P1", "--db", sqlite)
    assert result.exit_code == 2 and "--gauge-height" in result.stderr


def test_varying_speed_traces_the_system(tmp_path, generic):
    rows = [f"{flow},0,{(2 + 0.05 * flow**2) * 9.789},{800 + 70 * flow}" for flow in (4, 6, 8, 10)]
    (tmp_path / "runs.csv").write_text("\n".join(["Q [m3/h],p1 [kPa],p2 [kPa],n [rpm]", *rows]))
    level = "--suction-bore", "50 mm", "--delivery-bore", "50 mm", "--gauge-height", "0 m"
    options = shlex.split(run_json("catalog", "import-test", tmp_path / "runs.csv", *level)["system"]["options"])
    duty = run_json("select", *options, "--db", generic)["duty"]
    assert (duty["flow_m3s"] * 3600, duty["head_m"], duty["static_head_m"]) == approx((10, 7, 2), rel=1e-3)


def test_gauge_and_absolute_readings_may_be_mixed(tmp_path, sqlite):
    rows = (
        "flow [m3/h],suction pressure [bara],delivery pressure [barg],speed [rpm]\n0,1.01325,2,2900\n9,0.81325,1.5,2900"
    )
    (tmp_path / "rig.csv").write_text(rows)
    rig = (
        "--manufacturer",
        "Lab",
        "--model",
        "R",
        "--suction-bore",
        "5 cm",
        "--delivery-bore",
        "5 cm",
        "--gauge-height",
        "0",
    )
    readings = run_json("catalog", "import-test", tmp_path / "rig.csv", *rig, "--db", sqlite)["readings"]
    assert [each["head_m"] for each in readings] == approx([20.431, 17.366], rel=1e-4)
