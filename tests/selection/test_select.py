"""Speed, trim, liquid and ranking, on pumps whose answers are known in closed form."""

import pytest
from pytest import approx

from tests.helpers import HEADER, codes, curve_rows, pump_a

GEAR = [
    "Acme,G,displacement,1500,,9,0,",
    "Acme,G,displacement,1500,,8.7,51.0777,55",
    "Acme,G,displacement,1500,,8.4,102.1555,60",
]


def test_pump_runs_where_its_curve_meets_the_system(stock):
    (pump,) = stock(pump_a())(100, 30, static_head=20).candidates
    assert (pump.flow_m3s * 3600, pump.head_m, pump.efficiency, pump.shaft_power_w) == approx(
        (100, 30, 0.8, 10200), rel=5e-4
    )
    assert (pump.basis, pump.frequency_hz, pump.poles, pump.bep_flow_ratio) == ("published", 50, 2, approx(1))
    assert pump.motor_power_w == 15000  # the curve's highest power is 11.9 kW, at its end
    assert pump.npshr_m is None and pump.warnings == []


def test_speed_is_solved_at_full_diameter(stock):
    (pump,) = stock(pump_a())(80, 20, vfd=True).candidates
    assert (pump.speed_rpm, pump.efficiency, pump.diameter_m) == approx((2356, 0.8, 0.2), rel=4e-4)


@pytest.mark.parametrize(("law", "exact_mm", "rounded_mm"), [("line", 169.9, 170), ("affinity", 162.5, 163)])
def test_trim_laws(stock, law, exact_mm, rounded_mm):
    select = stock(pump_a())
    (exact,), (rounded,) = (select(80, 20, trim_law=law, trim_step=step).candidates for step in (0, 1))
    assert (1000 * exact.diameter_m, 1000 * rounded.diameter_m) == (approx(exact_mm, abs=0.05), approx(rounded_mm))
    assert exact.basis == "scaled" and exact.flow_m3s == approx(80 / 3600) and rounded.flow_m3s > exact.flow_m3s


def test_trim_between_published_curves_is_interpolated(stock):
    # The 160 mm curve is A's at 0.8, so that each parabola's flow is in proportion to the diameter.
    small = curve_rows("A", lambda q: 25.6 - 0.001 * q**2, 120, lambda q: 0.7 * (q / 40 - (q / 80) ** 2), diameter=160)
    (pump,) = stock(pump_a(), small)(90, 24.3, trim_step=0).candidates
    assert (pump.diameter_m, pump.efficiency, pump.basis) == (approx(0.18), approx(0.75), "interpolated")


def test_head_within_half_a_percent_keeps_the_published_impeller(stock):
    select = stock(pump_a())
    assert [select(100, head).candidates[0].diameter_m for head in (29.86, 30.14)] == [0.2, 0.2]
    assert codes(select(100, 30.2).near_misses[0].reasons) == ["too_small"]


def test_specific_speed_is_per_stage(stock):
    rows = curve_rows("M", lambda q: 160 - 0.004 * q**2, 150)
    result = stock([row + ",4" for row in rows], header=HEADER + ",stages")(100, 120)
    assert result.candidates[0].ns_us == approx(1947, abs=0.6)
    assert [(each.stages, round(each.nq, 2)) for each in result.specific_speeds][1] == (4, 37.71)


def test_ranking_is_by_efficiency_then_name_with_unknown_last(stock):
    blank = curve_rows("Blank", lambda q: 40 - 0.001 * q**2, 150)
    large = curve_rows(
        "Large", lambda q: 46 - 0.001 * q**2, 150, lambda q: 0.82 * (q / 52 - (q / 104) ** 2), diameter=""
    )
    pumps = stock(blank, pump_a("B"), pump_a("A"), pump_a("Poor", 0.6), large)(100, 30).candidates
    assert [pump.model for pump in pumps] == ["Large", "A", "B", "Poor", "Blank"]
    assert [pump.least_power for pump in pumps] == [False, True, True, False, False]
    assert (pumps[-1].efficiency, pumps[-1].shaft_power_w, pumps[-1].motor_power_w) == (None, None, None)


def test_supply_frequency_scales_the_nearest_curves(stock, monkeypatch):
    select = stock(pump_a())
    (pump,) = select(100 * 3500 / 2900, 30 * (3500 / 2900) ** 2, frequency=60).candidates
    assert (pump.speed_rpm, pump.efficiency, pump.basis) == (3500, approx(0.8), "scaled")
    assert codes(pump.warnings) == ["overspeed"]
    monkeypatch.setenv("SELECTOR_FREQUENCY", "50")
    assert select(50, 7.5).candidates[0].speed_rpm == 1450


def test_gear_pump_is_sized_by_speed_and_slip(stock):
    # 100 mL a revolution, and 0.6 m³/h of slip at 10 bar.
    select = stock([row + ",2000" for row in GEAR], header=HEADER + ",max speed [rpm]")
    (pump,) = select(10, "8 bar").candidates
    assert pump.speed_rpm == approx(1747, abs=0.5) and "relief_valve" in codes(pump.warnings)
    assert codes(select(10, "10.5 bar").near_misses[0].reasons) == ["pressure_limit"]
    # A hundred times water's viscosity leaves a tenth of the slip.
    assert select(10, "8 bar", viscosity="100.34 cSt").candidates[0].speed_rpm == approx(10.048 / 0.006, rel=1e-4)


def test_efficiency_governs_but_the_motor_covers_the_higher_power(stock):
    rows = [f"{row},{8 + 0.15 * number}" for number, row in enumerate(pump_a())]
    (pump,) = stock(rows, header=HEADER + ",power [kW]")(100, 30).candidates
    assert (pump.shaft_power_w, pump.motor_power_w) == (approx(10197, abs=1), 18500)
    assert "power_disagrees" in codes(pump.warnings)


def test_us_units_get_a_nema_motor(stock):
    (pump,) = stock(pump_a())("440.3 gpm", "98.4 ft", units=None).candidates
    assert pump.motor_power_w == approx(20 * 745.7)


def test_head_as_a_pressure_depends_on_the_density(stock):
    select = stock(pump_a())
    assert select(100, "100 ft", density=1200).duty.pressure_pa == approx(358.7e3, abs=50)
    assert select(100, "358.7 kPa", density=1200).duty.head_m == approx(30.48, abs=0.005)


def test_viscosity_correction_of_the_standards_example(stock):
    rows = curve_rows(
        "V",
        lambda q: 95 - 18 * (q / 110) ** 2,
        165,
        lambda q: 0.68 * (q / 55 - (q / 110) ** 2),
        speed=2950,
        diameter=250,
    )
    select = stock(rows)
    (pump,) = select(103.2, 72.2, viscosity="120 cSt", density="0.9 sg").candidates
    factors = pump.viscosity_correction
    assert (factors["b"], factors["flow_factor"], factors["efficiency_factor"]) == approx(
        (5.52, 0.938, 0.738), rel=1e-3
    )
    assert (pump.diameter_m, pump.flow_m3s * 3600, pump.shaft_power_w) == approx((0.25, 103.2, 36400), rel=2e-3)
    too_thick = select(60, 45, viscosity="9000 cSt")
    assert "viscosity_limit" in codes(too_thick.near_misses[0].reasons) and "too_viscous" in codes(too_thick.notes)


def test_density_changes_power_but_not_head(stock):
    (pump,) = stock(pump_a())(100, 30, liquid="seawater", shear_sensitive=True).candidates
    assert (pump.head_m, pump.shaft_power_w) == approx((30, 10197 * 1025 / 998.2), rel=1e-4)
    assert codes(pump.warnings) == ["shear_sensitive"]


@pytest.mark.parametrize(("group", "flow", "head"), [({"parallel": 2}, 126.49, 36), ({"series": 2}, 141.42, 40)])
def test_two_pumps_share_the_duty(stock, group, flow, head):
    (pump,) = stock(pump_a())(flow, head, static_head=20, **group).candidates
    assert (pump.diameter_m, pump.flow_m3s * 3600, pump.head_m) == approx((0.2, flow, head), rel=1e-4)
    each_m3s, each_m = flow / 3600 / pump.parallel, head / pump.series
    assert pump.ns_us == approx(51.645 * 2900 * each_m3s**0.5 / each_m**0.75)
    assert pump.one_pump_alone.flow_m3s * 3600 == approx(100, rel=1e-4)
