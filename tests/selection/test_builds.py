"""Stages, motors, electrical input, standby pumps, unequal pumps and fire pumps."""

import numpy as np
import pytest
from pytest import approx

import selector
from selector.errors import OptionError
from tests.helpers import (
    HEADER,
    US_HEADER,
    codes,
    curve_rows,
    pump_a,
    run,
    run_json,
    run_ok,
    us_rows,
    words,
    write_rows,
)

FOOT, GPM, HP = 0.3048, 6.30902e-5, 745.7
BOWL = [f"{row},12,1,12" for row in us_rows("Bowl", lambda q: 55 - 15 * (q / 800) ** 2, 1100, 800, 82)]
BOWL_HEADER = US_HEADER + ",diameter [in],min stages,max stages"
CIRCULATOR_HEADER = "manufacturer,model,speed [rpm],flow [m3/h],head [m],input power [W]"
CIRCULATOR = [f"Acme,C,2600,{q},{6 - 0.3 * q**2},{50 + 8 * q}" for q in np.arange(0, 3.6, 0.25)]
DUTY = {"flow": "100 m3/h", "head": "30 m", "static_head": "20 m"}


@pytest.fixture
def db(sqlite):
    return sqlite


def test_the_search_picks_the_stages_and_then_the_trim(stock, db):
    select = stock(BOWL, header=BOWL_HEADER)
    (pump,) = select("800 gpm", "230 ft", units="us").candidates
    assert (pump.stages, round(pump.motor_power_w / HP), pump.series) == (6, 75, 1)
    assert 11.7 < pump.diameter_m / 0.0254 < 11.9 and pump.head_m / FOOT == approx(230, rel=0.01)
    assert select("800 gpm", "230 ft", stages=7).candidates[0].diameter_m < pump.diameter_m
    assert codes(select("800 gpm", "230 ft", stages=5).near_misses[0].reasons) == ["too_small"]
    assert select("800 gpm", "230 ft", vfd=True).candidates[0].stages == 6
    assert select("720 gpm", "252 ft", rules="api610", stages="auto").candidates[0].stages == 7  # for the head reserve
    (point,) = selector.operate(db, "Bowl", stages=5, flow="800 gpm", head="200 ft").points
    assert (point.flow_m3s / GPM, point.pumps[0].efficiency) == approx((800, 0.82), rel=1e-3)
    assumed = selector.operate(db, "Bowl", flow="800 gpm", head="230 ft")
    assert assumed.pumps[0].stages == 6 and "stages_assumed" in codes(assumed.notes)
    for stages in (None, 13):
        with pytest.raises(OptionError, match=r"--stages.*1 to 12"):
            selector.operate(db, "Bowl", stages=stages, flow="800 gpm", head="900 ft")


def test_curves_of_several_stages_are_carried_to_other_counts_and_npshr_is_the_first_stages(stock):
    rows = curve_rows("M", lambda q: 120 - 0.003 * q**2, 150, lambda q: q / 62.5 - q**2 / 12500)
    select = stock([f"{row},3,2,8,3" for row in rows], header=HEADER + ",stages,min stages,max stages,npshr [m]")
    (pump,) = select(100, 150).candidates
    assert (pump.stages, pump.diameter_m, pump.npshr_m, pump.shaft_power_w) == approx((5, 0.2, 3, 50984), rel=1e-3)
    assert "stages" in codes(stock(pump_a())(100, 30, stages=2, model="A").near_misses[0].reasons)


def test_a_well_duty_has_a_generic_answer(generic):
    pump = selector.select(generic, flow="15 m3/h", head="160 m", family="Borehole", frequency=50).candidates[0]
    assert pump.stages > 10 and pump.efficiency > 0.55
    driven = selector.select(generic, flow="15 m3/h", head="160 m", model=pump.model, frequency=50, vfd=True)
    assert driven.candidates[0].stages >= pump.stages and driven.candidates[0].speed_rpm <= 2900


def test_installed_motor(stock, db):
    stock(pump_a())

    def warned(**options):
        (pump,) = selector.operate(db, "A", **DUTY, **options).points[0].pumps
        return pump, " ".join(each.message for each in pump.warnings if each.code == "motor_overload")

    pump, overload = warned(speed=3480, motor_power="15 kW", motor_speed=2900)
    assert (3600 * pump.flow_m3s, pump.shaft_power_w / 1000) == approx((137.1, 18.5), abs=0.05) and "23 %" in overload
    assert not warned(motor_power="11 kW")[1]  # it draws 10.2 kW
    pump, overload = warned(motor_power="11 kW", altitude="8000 ft")
    assert pump.motor_output_w == approx(9900) and "altitude" in overload
    assert warned(speed="80 %", motor_power="11 kW", motor_speed=2900)[0].motor_output_w == approx(8800)
    with pytest.raises(OptionError, match=r"--motor-speed.*--motor-power"):
        warned(motor_speed=2900)


def test_altitude_derates_a_chosen_motor(stock):
    select = stock(pump_a())  # it draws at most 11.9 kW
    assert [select(100, 30, altitude=m, density="1.15 sg").candidates[0].motor_power_w for m in (900, 2500)] == [
        15e3,
        18.5e3,
    ]


def test_makers_motor(stock):
    select = stock([f"{row},11" for row in pump_a()], header=HEADER + ",motor power [kW]")
    (pump,) = select(100, 30).candidates
    assert (pump.motor_power_w, pump.motor_basis, codes(pump.warnings)) == (11000, "fitted", ["motor"])
    assert "motor_overload" in codes(select(100, 30, density="1.2 sg").candidates[0].warnings)
    assert select(50, 7.5, speed=1450).candidates[0].motor_basis == "sized"


def test_circulator_is_ranked_and_costed_at_the_wire(stock, db):
    select = stock(CIRCULATOR, header=CIRCULATOR_HEADER)
    (pump,) = select(2, 4.8, hours=8760, motor_efficiency="50 %").candidates
    assert (pump.efficiency, pump.input_power_w, pump.energy.yearly_energy_kwh) == approx((0.396, 66, 578), rel=0.002)
    assert (pump.shaft_power_w, pump.motor_power_w, codes(pump.warnings)) == (None, None, ["wire_to_water"])
    stock(curve_rows("S", lambda q: 6 - 0.3 * q**2, 3.5, lambda q: 0.5 * (q - q**2 / 4), speed=2600, diameter=""))
    assert "mixed_efficiencies" in codes(select(2, 4.8).notes) and "39.6*" in str(select(2, 4.8))
    assert [pump.model for pump in select(2, 4.8, rank="energy").candidates] == ["C", "S"]  # 52 W through a 65 % motor


@pytest.mark.parametrize(("motor", "wire_to_water"), [(0.8, False), (1, True)])
def test_an_efficiency_beside_the_input_is_the_pumps_unless_it_leaves_no_loss(stock, motor, wire_to_water):
    flows = np.arange(0, 3.6, 0.25)
    rows = [f"{row},{100 * 2.71916 * q * (6 - 0.3 * q**2) / (50 + 8 * q) / motor}" for row, q in zip(CIRCULATOR, flows)]
    (pump,) = stock(rows, header=CIRCULATOR_HEADER + ",efficiency [%]")(2, 4.8, hours=1000).candidates
    assert (pump.wire_to_water, pump.efficiency, pump.energy.yearly_energy_kwh) == approx(
        (wire_to_water, 0.3955 / motor, 66), rel=1e-3
    )


@pytest.mark.parametrize("header", ["P1 [W]", "Power (P1) [W]", "Electrical power, W", "Power (motor input) [W]"])
def test_headers_of_input_power(stock, header):
    select = stock(CIRCULATOR, header=CIRCULATOR_HEADER.replace("input power [W]", f'"{header}"'))
    assert select(2, 4.8).candidates[0].input_power_w == approx(66)


@pytest.mark.parametrize(
    ("header", "cell"), [("input power", "66"), ("input power [W]", "0.1 kVA"), ("motor power", "x")]
)
def test_a_motor_column_that_cannot_be_read_leaves_the_curves(db, tmp_path, header, cell):
    path = write_rows(tmp_path / "a.csv", [f"{row},{cell}" for row in pump_a()], header=f"{HEADER},{header}")
    assert [each["level"] for each in run_json("catalog", "import", path, "--db", db)["findings"]][:1] == ["warning"]


def test_a_makers_table_gives_the_fitted_motor(db, tmp_path):
    (tmp_path / "t.csv").write_text("Model,kW,Q m3/h,0,10,20\nS 5,3,H m,56,50,30\nS 7,4,H m,78,70,42\n")
    run_ok("catalog", "import", tmp_path / "t.csv", "--manufacturer", "Acme", "--speed", 2900, "--db", db)
    assert selector.select(db, flow="10 m3/h", head="70 m", type="any").candidates[0].motor_power_w == 4000


def test_new_columns_survive_an_export(stock, db, tmp_path):
    stock(
        [f"{row},0.09,2,5" for row in CIRCULATOR], header=CIRCULATOR_HEADER + ",motor power [kW],min stages,max stages"
    )
    run_ok("catalog", "export", "-o", tmp_path / "out.csv", "--db", db)
    run_ok("catalog", "import", tmp_path / "out.csv", "--db", tmp_path / "copy.db")
    shown = run_json("catalog", "show", "C", "--db", tmp_path / "copy.db")
    (curve,) = shown["curves"]
    assert (shown["min_stages"], shown["max_stages"], curve["motor_power_w"], curve["points"][0]["input_power_w"]) == (
        2,
        5,
        90,
        50,
    )


def test_impossible_input_and_stages_are_refused(db, tmp_path):
    low = write_rows(
        tmp_path / "a.csv",
        [row.rpartition(",")[0] + f",{5 + n}" for n, row in enumerate(CIRCULATOR)],
        header=CIRCULATOR_HEADER,
    )
    assert "less than its water power" in words(run("catalog", "import", low, "--db", db))
    swapped = "--min-stages", 9, "--max-stages", 3
    assert "swap them" in words(
        run("catalog", "import", write_rows(tmp_path / "b.csv", pump_a()), *swapped, "--db", db)
    )


def test_standby(stock):
    select = stock(pump_a())
    result = select(200, 30, parallel=2, standby=1)
    (pump,) = result.candidates
    assert (pump.quantity, pump.parallel, pump.standby, pump.shaft_power_w) == approx((3, 2, 1, 20394), rel=1e-3)
    assert "3 to order: 2 running, 1 standby" in " ".join(str(result).split()) and "standby" not in str(select(100, 30))


def fire_pump(shut_off, overload, last=150):
    """Heads in percent of 30 m at 0 and 150 % of 100 m³/h."""
    exponent = np.log((shut_off - overload) / (shut_off - 100)) / np.log(1.5)
    return curve_rows(
        "F",
        lambda q: 0.3 * (shut_off - (shut_off - 100) * (q / 100) ** exponent),
        last,
        lambda q: q / 75 - q**2 / 18000,
    )


@pytest.mark.parametrize(
    ("curve", "misses"),
    [((118, 72), []), ((150, 55), ["nfpa20_shut_off", "nfpa20_overload"]), ((118, 72, 130), ["nfpa20_overload"])],
)
def test_fire_pump(stock, db, curve, misses):
    stock(fire_pump(*curve))
    answer = selector.why(db, "F", flow="100 m3/h", head="30 m", rules="nfpa20")
    assert codes(answer.reasons) == misses and all("after NFPA 20" in each.message for each in answer.reasons)
    assert answer.pump.motor_power_w >= answer.pump.highest_power_w and "nfpa20_pressure" not in codes(
        answer.pump.warnings
    )


def test_fire_pump_pressure_and_driver(stock):
    select = stock([f"{row},7.5" for row in fire_pump(118, 72)], header=HEADER + ",motor power [kW]")
    (pump,) = select(100, 30, rules="nfpa20", npsha=100).candidates  # 50 psi at shut-off, on 128 psi
    assert "nfpa20_pressure" in codes(pump.warnings) and (pump.motor_power_w, pump.fitted_motor_power_w) == (
        15000,
        7500,
    )


@pytest.fixture
def unequal(stock, db):
    """Beside A, B has H = 40 - 0.004 Q² and 80 % at 50 m³/h."""
    stock(pump_a(), curve_rows("B", lambda q: 40 - 0.004 * q**2, 75, lambda q: 0.8 * (q / 25 - (q / 50) ** 2)))
    return lambda **options: selector.operate(db, "A", "B", units="metric", **options)


def shares(load):
    return {each.model: (3600 * each.flow_m3s, each.head_m, each.speed_rpm) for each in load.pumps}


def test_control_of_unequal_pumps_in_parallel(unequal):
    throttle, speed, bypass = unequal(flow=150, head=30, reduced_flow="135").reduced_flow
    assert shares(throttle) == {"A": approx((90, 31.9, 2900), rel=1e-3), "B": approx((45, 31.9, 2900), rel=1e-3)}
    assert shares(speed) == {"A": approx((90, 24.3, 2610), rel=1e-3), "B": approx((45, 24.3, 2610), rel=1e-3)}
    assert speed.shaft_power_w == approx(998.2 * 9.80665 * 135 / 3600 * 24.3 / 0.8, rel=1e-3)
    assert shares(bypass)["B"] == approx((62.65, 24.3, 2900), rel=1e-3)
    energy = unequal(flow=150, head=30, profile="100:50 30:50", hours=2000, motor_efficiency="90 %").energy
    assert [list(shares(load)) for load in energy.loads] == [["A", "B"], ["B"]]
    assert energy.yearly_energy_kwh == approx((15.295 + 4.9285) / 0.9 * 1000, rel=1e-3)


def test_control_of_unequal_pumps_in_series(unequal):
    throttle, speed, bypass = unequal(flow=50, head=67.5, arrangement="series", reduced_flow="40").reduced_flow
    assert shares(throttle) == {"A": approx((40, 38.4, 2900), rel=1e-3), "B": approx((40, 33.6, 2900), rel=1e-3)}
    assert shares(speed) == {"A": approx((40, 24, 2320), rel=1e-3), "B": approx((40, 19.2, 2320), rel=1e-3)}
    assert bypass.running is None  # at 43.2 m they would run past the end of B's curve
