import pytest
from pytest import approx

from selector import SelectorError
from tests.helpers import curve_rows, pump_a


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
