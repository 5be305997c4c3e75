import re

import pytest
from pytest import approx

import selector
from selector import SelectorError
from tests.helpers import US_HEADER, codes, curve_rows, pump_a, us_rows

HP = 745.7


def test_three_ways_to_hold_a_reduced_flow(stock):
    (pump,) = stock(pump_a())(100, 30, static_head=20, reduced_flow=70).candidates
    assert {load.control: load.shaft_power_w for load in pump.reduced_flow} == approx(
        {"throttle": 9180, "speed": 6140, "bypass": 10970}, abs=6
    )
    assert pump.reduced_flow[1].speed_rpm / 2900 == approx(0.863, abs=5e-4)


@pytest.mark.parametrize(
    ("control", "input_kw"), [("throttle", (10.197 + 9.18) / 2 / 0.9), ("speed", (10.197 + 6.14) / 2 / 0.9 / 0.95)]
)
def test_motor_and_drive_losses_count_once(stock, control, input_kw):
    usage = {
        "profile": "100:50 70:50",
        "hours": 4000,
        "tariff": 0.2,
        "years": 10,
        "motor_efficiency": "90 %",
        "drive_efficiency": "95 %",
    }
    energy = stock(pump_a())(100, 30, static_head=20, control=control, **usage).candidates[0].energy
    assert (energy.yearly_energy_kwh, energy.present_value) == approx(
        (4000 * input_kw, 800 * input_kw * 7.7217), rel=6e-4
    )


def test_ranking_by_energy_favours_part_load(stock):
    early = curve_rows("Early", lambda q: 40 - 0.001 * q**2, 140, lambda q: 0.78 * (q / 40 - (q / 80) ** 2))
    select = stock(pump_a(), early)
    assert [
        select(100, 30, profile="blue-angel", rank=rank).candidates[0].model for rank in ("efficiency", "energy")
    ] == ["A", "Early"]
    with pytest.raises(SelectorError, match="add up to 90"):
        select(100, 30, profile="100:50 50:40")


def test_spare_parallel_pumps_stop_at_low_flow(stock):
    (pump,) = stock(pump_a())(200, 30, static_head=20, parallel=2, profile="100:50 40:50").candidates
    assert [load.running for load in pump.energy.loads] == [2, 1]


def test_motor_below_base_speed_is_rated_for_its_torque(stock, db):
    select = stock(us_rows("T", lambda q: 100 - 20 * (q / 560) ** 2, 700, 560), header=US_HEADER)
    (pump,) = select("466.5 gpm", "55.5 ft", units=None, vfd=True).candidates
    assert (pump.speed_rpm, pump.motor_power_w / HP, pump.motor_output_w / HP) == approx(
        (1466, 15, 15 * 1466 / 1760), rel=1e-3
    )
    for speed in (1466, "83.3 %", "50 Hz"):
        operation = selector.operate(db, "T", speed=speed, flow="466.5 gpm", head="55.5 ft")
        assert operation.points[0].pumps[0].motor_power_w == pump.motor_power_w


def test_speed_in_hertz_is_the_drives(stock, db):
    result = stock(pump_a(speed=2950), pump_a("Odd", speed=2400))(90, 24.3, speed="45 Hz")
    assert [(pump.model, pump.speed_rpm, pump.frequency_hz) for pump in result.candidates] == [("A", 2655, None)]
    assert selector.operate(db, "A", speed="45 Hz", flow="90 m3/h", head="24.3 m").points[0].flow_m3s == approx(
        90 / 3600, rel=1e-4
    )
    with pytest.raises(SelectorError, match="give rpm"):
        selector.why(db, "Odd", speed="45 Hz", flow="90 m3/h", head="24.3 m")


def test_gravity_carries_the_low_flows_of_a_downhill_system(stock):
    select = stock(us_rows("D", lambda q: 125 - 25 * (q / 13000) ** 2, 18000, 13000, 85, speed=870), header=US_HEADER)
    options = {"vfd": True, "profile": "blue-angel", "motor_efficiency": "100 %", "drive_efficiency": "100 %"}
    energy = select("13000 gpm", "100 ft", static_head="-50 ft", **options).candidates[0].energy
    # At 9750 gpm the system needs 34.375 ft: 125 r² - 25 × 0.75² gives r = 0.6225, and so 1.205 of the best flow.
    full_kw, part_kw = 244.70 / 0.85, 244.70 * 0.75 * 0.34375 / (0.85 * (1 - 0.2048**2))
    assert [load.running for load in energy.loads] == [1, 1, 0, 0]
    assert energy.yearly_energy_kwh == approx(8760 * (0.06 * full_kw + 0.15 * part_kw), rel=1e-3)


def test_valve_keeps_a_slowed_pump_on_its_curve_where_the_system_needs_little_head(stock):
    (pump,) = stock(pump_a())(100, 30, static_head=-20, reduced_flow=65).candidates
    assert (pump.reduced_flow[1].speed_rpm, pump.reduced_flow[1].pump_head_m) == approx(
        (2900 * 65 / 150, 17.5 * (65 / 150) ** 2), rel=1e-4
    )


def test_small_and_large_motors(stock):
    small = curve_rows("S", lambda q: 10 - 0.25 * q**2, 4, lambda q: 0.45 * (q / 1.5 - (q / 3) ** 2), diameter=95)
    large = curve_rows(
        "L", lambda q: 100 - 2e-5 * q**2, 1500, lambda q: 0.8 * (q / 600 - (q / 1200) ** 2), speed=1450, diameter=600
    )
    select = stock(small, large)
    (pump,) = select(3, 7.75, hours=1000).candidates
    assert (pump.motor_power_w, pump.energy.loads[0].motor_efficiency) == approx((180, 0.70), abs=0.005)
    # 1500 m³/h at 55 m and 75 % is 299 kW; 1.7 times that density makes it 683 hp.
    assert select(1200, 71.2, motor="nema", density="1697 kg/m3").candidates[0].motor_power_w == approx(
        700 * HP, rel=1e-4
    )


def test_nearest_miss_leads_the_advice(generic):
    result = selector.select(generic, flow="10 m3/h", head="110 m", temperature="105 C", frequency=50, npsha="1 m")
    assert (result.near_misses[0].model, codes(result.near_misses[0].reasons)) == ("MS 12-9", ["npsh_margin"])
    assert codes(result.notes) == ["no_pump", "nearest_miss", "generic"]
    assert re.search(r"MS 12-9.*0\.[67]\d* m short.*--npsha", result.notes[1].message)
    assert "displacement" not in str(result).partition("Near misses")[0]


def test_advice_counts_the_stages(stock):
    wells = [
        us_rows(f"W{n}", lambda q, n=n: n * (30 - 0.3 * q**2), 9, 5.5, 35, speed=3450, stages=n)
        for n in (9, 13, 18, 22)
    ]
    select = stock(*wells, header=US_HEADER)
    result = select(5, 330, static_head=280, units="us")
    assert re.search(r"W18.* --tolerance \"19 %\" it passes: 5\.93 gpm at 350", result.notes[1].message)
    assert "displacement" not in str(result)
    assert select(5, 330, static_head=280, units="us", tolerance="19 %").candidates[0].model == "W18"


def test_list_of_both_supplies_says_so(generic):
    for frequency in (None, 50, 60, "any"):
        notes = selector.select(generic, flow="100 m3/h", head="32 m", frequency=frequency).notes
        assert any("--frequency" in note.message for note in notes) == (frequency is None)
