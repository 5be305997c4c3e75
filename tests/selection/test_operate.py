import numpy as np
import pytest
from pytest import approx

from tests.helpers import DUTY_S, HEADER, codes, curve_rows, pump_a, run, run_json, run_ok, write_rows
from tests.networks import network_text, solve


@pytest.fixture(scope="module")
def operate(tmp_path_factory):
    folder = tmp_path_factory.mktemp("operate")
    flat = [f"Acme,Flat,radial,2900,,{flow},{head}," for flow, head in ((0, 25), (15, 25), (30, 25), (60, 19))]
    weak = curve_rows("Weak", lambda q: 28 - 0.001 * q**2, 150)
    droop = curve_rows("Droop", lambda q: 30 + 0.2 * q - 0.002 * q**2, 120, points=121)
    powered = [
        f"{row},{5 + number / 10}" for number, row in enumerate(curve_rows("Powered", lambda q: 28 - 0.001 * q**2, 150))
    ]
    rows = [row + "," for row in (*pump_a(), *pump_a("Late")[20:], *weak, *droop, *flat)]
    run_ok(
        "catalog",
        "import",
        write_rows(folder / "p.csv", rows, powered, header=HEADER + ",power [kW]"),
        "--db",
        folder / "p.db",
    )
    return lambda *arguments, code=0: run_json(
        "operate", *arguments, "--units", "metric", "--db", folder / "p.db", code=code
    )


def system(static, flow, head):
    return "--static-head", static, "--flow", flow, "--head", head


def flows(answer):
    return [3600 * point["flow_m3s"] for point in answer["points"]]


def test_static_head_keeps_the_point_from_scaling_with_speed(operate):
    (point,) = operate("A", *DUTY_S, "--speed", "80 %")["points"]
    assert (3600 * point["flow_m3s"], point["head_m"], point["pumps"][0]["efficiency"]) == approx(
        (52.92, 22.8, 0.708), rel=6e-4
    )
    assert operate("A", *DUTY_S, "--speed", "70.8 %")["status"] == "running"
    assert operate("A", *DUTY_S, "--speed", "70.6 %", code=1)["status"] == "cannot_lift"


@pytest.mark.parametrize(("arrangement", "flow", "head"), [("parallel", 126.49, 36), ("series", 141.42, 40)])
def test_two_equal_pumps(operate, arrangement, flow, head):
    (point,) = operate("A", "A", *DUTY_S, "--arrangement", arrangement)["points"]
    assert (3600 * point["flow_m3s"], point["head_m"], point["stable"]) == (
        approx(flow, abs=0.01),
        approx(head, abs=0.01),
        True,
    )


@pytest.mark.parametrize(("model", "power_w"), [("Weak", None), ("Powered", approx(5000))])
def test_weaker_pump_in_parallel_is_dead_headed(operate, model, power_w):
    strong, weak = operate("A", model, *DUTY_S)["points"][0]["pumps"]
    assert (3600 * strong["flow_m3s"], weak["flow_m3s"], weak["shaft_power_w"]) == (approx(100), 0, power_w)
    assert "dead_headed" in codes(weak["warnings"])


def test_reasons_for_no_point(operate):
    assert operate("A", *system(2, 100, 4), code=1)["status"] == "beyond_curve"
    lifted = operate("A", *system(45, 100, 50), code=1)
    assert (lifted["status"], lifted["points"]) == ("cannot_lift", []) and "5.00 m short" in lifted["message"]
    # Published from 50 m³/h at 37.5 m, it may well lift 38 m at some lower flow.
    assert operate("Late", *system(38, 100, 42), code=1)["status"] == "beyond_curve"


def test_drooping_curve_crosses_twice(operate):
    answer = operate("Droop", *system(32, 100, 37))
    assert flows(answer) == approx([11.72, 68.28], abs=0.006) and [point["stable"] for point in answer["points"]] == [
        False,
        True,
    ]
    assert "cannot_start" in codes(answer["points"][1]["pumps"][0]["warnings"])


def test_drooping_pumps_in_parallel_may_run_with_one_shut(operate):
    # Both open: 30 + 0.2 q - 0.002 q² = 32 + 0.0001 (2q)², so q = 71.7.
    stable = [point for point in operate("Droop", "Droop", *system(32, 100, 33))["points"] if point["stable"]]
    shares = [sorted(3600 * pump["flow_m3s"] for pump in point["pumps"]) for point in stable]
    assert shares == [approx([0, 83.9], abs=0.05), approx([71.7, 71.7], abs=0.05)]


def test_flat_curve(operate):
    assert flows(operate("Flat", *system(24, 20, 25))) == approx([20], rel=1e-4)
    assert flows(operate("Flat", "Flat", *system(20, 120, 21)))[0] > 60
    assert operate("Flat", *system(25, 20, 25), code=1)["status"] == "indeterminate"


def test_bad_lineups_are_refused(generic):
    for extra in (["--diameter", "90 mm"], ["--speed", "2900", "--speed", "1450"], ["--parallel", "1-3"]):
        assert run("operate", "ES 65-160", *DUTY_S, *extra, "--db", generic).exit_code == 2


@pytest.mark.parametrize("options", [[], ["--liquid", "light-oil"], ["--parallel", "2"], ["--series", "2"]])
def test_select_and_operate_agree(generic, tmp_path, options):
    (tmp_path / "system.toml").write_text(run_ok("calc", "system", "--example").stdout)
    common = "--system", tmp_path / "system.toml", "--flow", "90 m3/h", "--db", generic, *options
    pumps = (
        run_json("select", *common, "--limit", 3)["candidates"]
        + run_json("select", *common, "--vfd", "--limit", 1)["candidates"]
    )
    for pump in pumps:
        sizes = "--speed", pump["speed_rpm"], "--diameter", f"{pump['diameter_m']} m"
        (point,) = run_json("operate", pump["model"], *sizes, *common)["points"]
        keys = "flow_m3s", "head_m", "shaft_power_w"
        assert [point[key] for key in keys] == approx([pump[key] for key in keys], rel=2e-6)


@pytest.mark.slow
def test_flows_agree_with_epanet_on_200_random_systems(tmp_path, sqlite):
    random = np.random.default_rng(2)
    shapes = np.column_stack(
        [random.uniform(45, 60, 40), random.uniform(100, 160, 40), random.uniform(1.5, 2.8, 40)]
    ).tolist()
    rows = [
        curve_rows(f"P{n}", lambda q, h=h, end=end, m=m: h * (1 - 0.97 * (q / end) ** m), end, points=150, diameter="")
        for n, (h, end, m) in enumerate(shapes)
    ]
    run_ok("catalog", "import", write_rows(tmp_path / "p.csv", *rows), "--db", sqlite)
    curves = "[CURVES]\n" + "\n".join(" ".join(row.split(",")[at] for at in (1, 5, 6)) for own in rows for row in own)
    for case in range(200):
        series, count = case % 3 == 2, 1 if case % 3 == 0 else int(random.integers(2, 4))
        pumps = [
            (f"p{n}", f"P{model}", round(random.uniform(0.9, 1.05), 3))
            for n, model in enumerate(random.integers(40, size=count))
        ]
        flow, head = (
            random.uniform(40, 70) * (1 if series else count),
            random.uniform(22, 30) * (count if series else 1),
        )
        static = head * random.uniform(0, 0.7)
        network = network_text(pumps, curves, static, (head - static) / (flow / 3600) ** 2, series=series)
        expected = solve(tmp_path, network, *(name for name, _, _ in pumps))
        speeds = [word for _, _, speed in pumps for word in ("--speed", f"{2900 * speed:.4f}")]
        lineup = *(model for _, model, _ in pumps), *speeds, "--arrangement", "series" if series else "parallel"
        (point,) = run_json("operate", *lineup, *system(static, flow, head), "--units", "metric", "--db", sqlite)[
            "points"
        ]
        assert [3600 * pump["flow_m3s"] for pump in point["pumps"]] == approx(expected, rel=0.002, abs=0.02)
