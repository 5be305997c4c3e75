"""Pipes, liquids, suction, rules, several pumps, control and energy."""

import pytest
from pytest import approx

from selector import SelectorError
from selector.selection.system_file import EXAMPLE
from tests.helpers import HEADER, codes, curve_rows, pump_a, run, run_json, run_ok, words, write_rows

NPSHR_HEADER = HEADER + ",npshr [m]"


def system_file(folder, delivery, suction="", top=""):
    path = folder / "system.toml"
    path.write_text(f"{top}\n[suction]\n{suction}\n[delivery]\n{delivery}\n")
    return path


def pipe(side, length, bore, k, friction="friction_factor = 0.02"):
    return f'\n[[{side}.pipe]]\nlength = "{length}"\nbore = "{bore}"\nk = {k}\n{friction}\n'


def duty_on(path, flow, *options):
    return run_json("calc", "system", "--system", path, "--flow", flow, *options)["duty"]


def test_head_follows_from_the_pipes(tmp_path):
    path = system_file(
        tmp_path, 'level = "25 m"' + pipe("delivery", "120 m", "0.15 m", 6.8), pipe("suction", "25 m", "0.15 m", 0)
    )
    duty = duty_on(path, "0.1 m3/s")
    assert duty["head_m"] == approx(25 + 42.67, abs=0.01) == sum(term["head_m"] for term in duty["head_terms"])
    assert duty["npsha_m"] is None


@pytest.mark.parametrize(("lift_ft", "gpm"), [(265, approx(200, abs=0.5)), (275, approx(190.6, abs=0.1))])
def test_hydraulic_institutes_example(tmp_path, sqlite, lift_ft, gpm):
    rows = curve_rows("HI", lambda q: 380 - 0.06 * q - 0.0018 * q**2, 300, diameter="")
    run_ok(
        "catalog",
        "import",
        write_rows(tmp_path / "hi.csv", rows, header=HEADER.replace("m3/h", "gpm").replace("[m]", "[ft]")),
        "--db",
        sqlite,
    )
    path = system_file(tmp_path, f'level = "{lift_ft} ft"' + pipe("delivery", "1255 ft", "4.026 in", 3.79))
    (point,) = run_json("operate", "HI", "--system", path, "--db", sqlite)["points"]
    assert point["flow_m3s"] / 6.30902e-5 == gpm
    assert lift_ft != 265 or point["head_m"] / 0.3048 == approx(296, abs=0.5)


def test_munsons_highest_suction_lift(tmp_path):
    # 14.7 psia is 0.00405 psi above the standard atmosphere.
    suction = 'level = "0 ft"\npressure = "0.00405 psi"' + pipe("suction", "0 ft", "4 in", 20)
    liquid = "--density", "62.22 lb/ft3", "--vapour-pressure", "0.5069 psi"
    duty = duty_on(system_file(tmp_path, 'level = "30 ft"', suction), "0.5 cfs", *liquid)
    assert duty["npsha_m"] / 0.3048 - 15 == approx(7.65, abs=0.01)


def test_npsha_of_hot_water_at_altitude(tmp_path):
    suction = 'level = "-3 m"\n[[suction.equipment]]\nloss = "0.8 m"\nat_flow = "50 m3/h"'
    path = system_file(tmp_path, 'level = "9 m"', suction, 'altitude = "2000 m"\ntemperature = "70 C"')
    assert duty_on(path, "50 m3/h")["npsha_m"] == approx(1.24, abs=0.005)
    assert "priming" in run_ok("calc", "system", "--system", path, "--flow", "50 m3/h").output


def test_steel_pipe_has_moodys_friction(tmp_path):
    (tmp_path / "example.toml").write_bytes(EXAMPLE.replace("\n", "\r").encode("utf-16"))
    suction = duty_on(tmp_path / "example.toml", "100 m3/h")["head_terms"][2]
    # From Moody's chart, at a Reynolds number of 230 000 and a relative roughness of 0.0003.
    assert (suction["bore_m"], suction["friction_factor"]) == (approx(0.154, abs=2e-4), approx(0.0174, abs=3e-4))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('length = "6 m"', 'lenght = "6 m"', "suction pipe 1 has no key 'lenght'. Did you mean 'length'?"),
        ("elbow_90 = 4", "elbow = 4", "Did you mean 'elbow_90'"),
        ('"18 m"', "18", "has no unit"),
        ('"DN 150"', '"DN 151"', "nominal_size"),
        ('bore = "125 mm"', "", "needs exactly one of bore, nominal_size"),
        ("[delivery]", "[delivery", "is not TOML"),
    ],
)
def test_mistakes_in_a_system_file(tmp_path, old, new, message):
    (tmp_path / "bad.toml").write_text(EXAMPLE.replace(old, new))
    result = run("calc", "system", "--system", tmp_path / "bad.toml", "--flow", "1 l/s")
    assert result.exit_code == 2 and message in words(result)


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


def test_npsh_margin(stock):
    select = stock([row + ",3" for row in pump_a()], [row + "," for row in pump_a("Unknown")], header=NPSHR_HEADER)
    assert len(select(100, 30, npsha=3.6).candidates) == 2
    for short in (select(100, 30, npsha=3.59), select(100, 29.9, npsha=3.9, liquid="kerosene")):
        assert codes(short.near_misses[0].reasons) == ["npsh_margin"]
        assert codes(short.candidates[0].warnings) == ["npsh_margin_not_checked"]


def test_api610_rules(stock):
    select = stock(pump_a())
    assert codes(select(100, 30, rules="api610").near_misses[0].reasons) == ["api610_head_reserve"]
    assert codes(select(60, 30, rules="api610").near_misses[0].reasons) == ["api610_region"]
    (pump,) = select(88, 26, rules="api610").candidates
    assert 7.5e3 < pump.shaft_power_w * 1.25 < 11e3 and pump.motor_power_w == 11e3


def test_api610_wants_a_rising_curve_in_parallel(stock):
    select = stock(curve_rows("Flat", lambda q: 40 - 0.0002 * q**2, 150, lambda q: 0.8 * (q / 50 - (q / 100) ** 2)))
    assert codes(select(170, 33, rules="api610", parallel=2).near_misses[0].reasons) == ["api610_head_rise"]


@pytest.mark.parametrize(("group", "flow", "head"), [({"parallel": 2}, 126.49, 36), ({"series": 2}, 141.42, 40)])
def test_two_pumps_share_the_duty(stock, group, flow, head):
    (pump,) = stock(pump_a())(flow, head, static_head=20, **group).candidates
    assert (pump.diameter_m, pump.flow_m3s * 3600, pump.head_m) == approx((0.2, flow, head), rel=1e-4)
    each_m3s, each_m = flow / 3600 / pump.parallel, head / pump.series
    assert pump.ns_us == approx(51.645 * 2900 * each_m3s**0.5 / each_m**0.75)
    assert pump.one_pump_alone.flow_m3s * 3600 == approx(100, rel=1e-4)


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
