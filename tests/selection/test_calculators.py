"""The three lecture problems, and `why`."""

from pathlib import Path

from pytest import approx

from tests.helpers import run_json, run_ok

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
GPM, HP = 6.30902e-5, 745.7


def test_type_for_a_duty():
    found = run_json("calc", "specific-speed", "--flow", "0.35 m3/s", "--head", "60 m", "--speed", 1450)
    assert (found["ns_us"], found["type"]) == (approx(2055, abs=0.5), "radial")
    assert (found["dimensionless_rev"], found["dimensionless_rad"]) == approx((2055 / 17172, 2055 / 2733), rel=5e-4)


def test_model_and_prototype():
    prototype = "--flow", "12000 gpm", "--head", "100 ft", "--speed", 850, "--diameter", "24 in", "--efficiency", "84 %"
    found = run_json("calc", "similar", *prototype, "--density", "62.4 lb/ft3", "--scale", 0.25, "--to-speed", 1750)
    known, model = found["known"], found["similar"]
    assert (found["ns_us"], found["type"]) == (approx(2944, abs=0.6), "radial")
    assert (model["flow_m3s"] / GPM, model["head_m"] / 0.3048) == approx((386, 26.5), rel=2e-3)
    assert (known["shaft_power_w"] / HP, model["shaft_power_w"] / HP) == approx((361, 3.08), rel=2e-3)
    assert all(
        known[f"{name}_coefficient"] == approx(model[f"{name}_coefficient"]) for name in ("flow", "head", "power")
    )


def test_pump_on_a_pipe_system_and_a_similar_pump(sqlite):
    run_ok("catalog", "import", EXAMPLES / "lecture-pump.csv", "--db", sqlite)
    (point,) = run_json("operate", "Lecture 320", "--system", EXAMPLES / "lecture-system.toml", "--db", sqlite)[
        "points"
    ]
    figures = point["flow_m3s"], point["head_m"], point["shaft_power_w"]
    assert figures == approx((0.0825, 54.05, 76.0e3), rel=1e-3)
    assert figures == approx((0.085, 54, 79e3), rel=0.04)  # as read off the lecture's graph
    found = run_json(
        "calc", "similar", "--model", "Lecture 320", "--flow", "0.2 m3/s", "--head", "50 m", "--db", sqlite
    )
    assert found["similar"]["diameter_m"] == approx(0.352, abs=5e-4) and "not a product" in found["note"]
    assert (found["known"]["flow_m3s"], found["known"]["head_m"]) == approx((0.148, 42), rel=0.04)
