"""One pump for several conditions. Pump A has H = 40 - 0.001 Q², so the expected values are by hand."""

import pytest
from pytest import approx

import selector
from selector.errors import OptionError
from selector.hydraulics.pumps.performance import Scaling
from selector.reports.blocks.pump import runners_up_grid
from tests.helpers import NPSH_HEADER, codes, loss, pump_a, run, run_json, run_ok, system, with_npshr, words

LEVELS = '[delivery]\nlevel = ["15.3 m", "18 m"]' + loss("delivery", "10 m", "100 m3/h")


@pytest.fixture
def db(sqlite):
    return sqlite


@pytest.fixture
def select(stock):
    return stock(with_npshr(pump_a()), header=NPSH_HEADER)


def flows(pump):
    return {each.name: 3600 * each.flow_m3s for each in pump.conditions}


def reason(result):
    (miss,) = result.near_misses
    return [(each.code, each.message) for each in miss.reasons]


def test_level_range_is_sized_at_the_highest_head_and_checked_at_both(select, db):
    (pump,) = select(104.88, system=system(LEVELS), tolerance="1 %").candidates
    assert flows(pump) == approx({"highest head": 104.9, "lowest head": 111.1}, abs=0.05) and pump.diameter_m == 0.2
    # NPSHr is 3.15 m at the one and 3.35 m at the other.
    ((code, message),) = reason(select(104.88, system=system(LEVELS), npsha=3.85))
    assert code == "npsh_margin" and "'lowest head'" in message and "3.95 m" in message
    runs = selector.operate(db, "A", system=system(LEVELS)).conditions
    assert [3600 * run.points[0].flow_m3s for run in runs] == approx([104.9, 111.1], abs=0.05)


def test_a_level_that_lets_the_pump_run_off_its_curve_is_a_miss(select):
    ((code, message),) = reason(select(104.88, system=system(LEVELS.replace("15.3", "-8"))))
    assert code == "beyond_curve" and "'lowest head'" in message


def test_two_level_ranges_also_check_the_lowest_levels(select):
    (pump,) = select(100, system=system('[suction]\nlevel = ["0 m", "-2 m"]\n' + LEVELS)).candidates
    assert [each.static_head_m for each in pump.conditions] == approx([20, 15.3, 17.3])
    assert [each.npsha_m for each in pump.conditions] == approx([8.11, 10.11, 8.11], abs=0.01)


def test_cold_start_shares_the_impeller_and_sets_the_motor(select):
    warm = {"density": "0.68 sg", "viscosity": "0.8 cSt"}
    (alone,) = select(100, 30, **warm).candidates
    (pump,) = select(100, 30, also="cold start: density=0.82 sg, viscosity=30 cSt", **warm).candidates
    (cold,) = select(100, 30, density="0.82 sg", viscosity="30 cSt", tolerance=0, vfd=True).candidates
    assert (alone.conditions, alone.motor_power_w) == ([], 11000)  # 8.1 kW at the end of the curve
    assert (pump.diameter_m, pump.efficiency, pump.shaft_power_w) == (0.2, alone.efficiency, alone.shaft_power_w)
    assert pump.conditions[1].efficiency == approx(cold.efficiency, abs=0.005) and flows(pump)["cold start"] < 100
    assert pump.highest_power_w > 1.25 * alone.highest_power_w
    assert select(100, 30, also="brine: density=1.4 sg", **warm).candidates[0].motor_power_w == 18500  # for 16.7 kW


def test_the_hardest_condition_sets_the_impeller(select):
    assert select(90, 27).candidates[0].diameter_m == 0.19
    (pump,) = select(90, 27, also=["future: flow=100, head=30"]).candidates
    assert pump.diameter_m == 0.2 and flows(pump) == approx({"rated": 96.08, "future": 100}, abs=0.01)
    ((code, message),) = reason(select(90, 27, also="future: flow=100, head=30", tolerance="5 %"))
    assert code == "too_large" and "'future' calls for 200 mm" in message
    ((code, message),) = reason(select(100, 30, also="future: flow=110, head=30"))
    assert code == "too_small" and "'future'" in message and "short of 110" in message


def test_a_lower_flow_is_throttled_and_checked_there(stock):
    select = stock([f"{row},45" for row in pump_a()], header=NPSH_HEADER.replace("npshr [m]", "min flow [m3/h]"))
    _, low = select(100, 30, static_head=20, also="minimum: flow=50").candidates[0].conditions
    assert (3600 * low.flow_m3s, low.head_m, low.required_head_m, low.efficiency) == approx(
        (50, 37.5, 22.5, 0.6), rel=1e-4
    )
    ((code, message),) = reason(select(100, 30, also="minimum: flow=40"))
    assert code == "min_flow" and "'minimum'" in message


def test_a_drive_has_a_speed_for_each_stated_flow(select):
    also = "night: flow=50, head=7.5; peak: flow=104, head=32.448"
    (pump,) = select(80, 19.2, vfd=True, also=also).candidates
    assert [each.speed_rpm for each in pump.conditions] == approx([2320, 1450, 3016], rel=1e-4)
    assert pump.motor_power_w == 15000 and "motor_overspeed" in codes(pump.warnings)  # 13.4 kW at the peak's speed
    ((code, message),) = reason(select(80, 19.2, vfd=True, also="peak: flow=110"))
    assert code == "speed_limit" and "'peak'" in message


def test_a_static_head_or_a_density_keeps_the_friction(select):
    (pump,) = select(100, 30, static_head=20, also="low: static-head=10").candidates
    assert flows(pump)["low"] == approx((30 / 0.002) ** 0.5, rel=1e-5)
    for flow, head in ((100, "2.9367 bar"), ("99.82 t/h", 30)):
        (pump,) = select(flow, head, also="heavy: density=1.2 sg").candidates
        assert flows(pump)["heavy"] == approx(100, rel=1e-4)


def test_a_condition_inherits_the_liquid_unless_it_names_another(select):
    (pump,) = select(100, 30, temperature=60, also="thick: viscosity=5 cSt").candidates
    liquid = pump.conditions[1].request.liquid
    assert (liquid.density_kgm3, liquid.vapour_pressure_pa) == approx((983.2, 19946), rel=1e-3)
    (pump,) = select(100, 28, density="0.68 sg", viscosity=0.8, head_ratio=0.95, also="flush: liquid=water").candidates
    assert pump.conditions[1].request.scaling == Scaling() and pump.motor_power_w == 15000


def test_a_low_flow_stops_some_of_the_pumps(select):
    (pump,) = select(300, 30, static_head=28, parallel=3, also="night: flow=60; day: flow=190").candidates
    assert [(each.running, round(3600 * each.flow_m3s)) for each in pump.conditions] == [(3, 300), (1, 60), (2, 190)]
    assert pump.conditions[1].head_m == approx(36.4, rel=1e-4)


def test_why_offers_a_drive_for_conditions_that_one_speed_cannot_serve(select, db):
    answer = selector.why(db, "A", flow="80 m3/h", head="19.2 m", also="future: flow=100 m3/h")
    assert not answer.passes and any(each.message.startswith("With --vfd it passes") for each in answer.remedies)


@pytest.mark.parametrize(
    ("also", "said"),
    [
        ("flow=120", "needs a name"),
        ("max", "needs a name"),
        ("max: flwo=120", "Did you mean 'flow'"),
        ("max: flow=120, flow=130", "one value"),
        ("max: flow=120 head=30", "one value"),
        ("max: flow=fast", "'max', flow"),
        ("Rated: flow=120", "already"),
        ("max: head=10, static-head=12", "above the head"),
    ],
)
def test_a_bad_condition_is_named(select, also, said):
    with pytest.raises(OptionError, match=f"--also.*{said}"):
        select(100, 30, also=also)


def test_conditions_reach_the_command_line_the_schedule_and_the_sheet(select, db, tmp_path):
    duty = "--flow", "100 m3/h", "--head", "30 m", "--db", db
    also = "--also", "[b]min[/b]: flow=60 m3/h", "--also", "hot: temperature=80 C, npsha=6 m"
    assert "[b]min[/b]" in words(run_ok("select", *duty, *also)) and "Conditions" not in run_ok("select", *duty).output
    rated, _, hot = run_json("select", *duty, *also)["candidates"][0]["conditions"]
    assert {"name", "flow_m3s", "head_m", "efficiency", "shaft_power_w", "npsha_m", "npshr_m"} <= hot.keys()
    assert hot["shaft_power_w"] / rated["shaft_power_w"] == approx(971.8 / 998.2, rel=1e-4) and hot["npsha_m"] == 6
    run_ok("sheet", *duty, *also, "-o", tmp_path / "s.pdf")
    assert run_json("replay", tmp_path / "s.pdf", "--db", db)["holds"]
    rows = "tag,flow [m3/h],head [m],also,NPSH margin [m],npsha [m]\n"
    rows += 'P1,100,30,"a: flow=60 m3/h\nb: flow=130 m3/h"\nP2,100,30,,1.5,4.6'
    (tmp_path / "duties.csv").write_text(rows)
    result = run("schedule", tmp_path / "duties.csv", "-o", tmp_path / "out.csv", "--db", db)
    assert result.exit_code == 1 and "for 'b'" in words(result) and "P2,,selected" in (tmp_path / "out.csv").read_text()


def test_a_runner_up_names_each_warning_once(stock):
    select = stock(pump_a(), pump_a("B", 0.7))
    result = select(50, 37.5, also="night: flow=30 m3/h", type="any")
    assert codes(result.candidates[1].warnings).count("preferred_region") == 2
    assert runners_up_grid(result, result.candidates[0]).rows[1].detail.count("preferred region") == 1
