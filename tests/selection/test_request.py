"""The system file, and the head and NPSHa that follow from it."""

import json

import pytest
from pytest import approx

from selector.errors import SelectorError
from selector.selection.request.system_file import EXAMPLE
from tests.helpers import HEADER, curve_rows, pump_a, run, run_json, run_ok, words, write_rows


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


@pytest.mark.parametrize(
    ("vessel", "vapour"), [("140 psig", "140 psig"), ("154.696 psia", "140 psig"), ("140 psi", "10.6659 bara")]
)
def test_every_pressure_honours_its_suffix(tmp_path, vessel, vapour):
    suction = f'level = "11 ft"\npressure = "{vessel}"\n[[suction.equipment]]\nloss = "3.4 ft"\nat_flow = "100 gpm"'
    path = system_file(tmp_path, 'level = "50 ft"', suction)
    assert duty_on(path, "100 gpm", "--density", "0.5 sg", "--vapor-pressure", vapour)["npsha_m"] / 0.3048 == approx(
        7.6, abs=0.01
    )


def test_gauge_pressures_count_from_the_air_at_the_site(tmp_path):
    path = system_file(tmp_path, 'level = "9 m"', 'level = "5 m"\npressure = "1 barg"', 'altitude = "3000 m"')
    assert duty_on(path, "1 l/s", "--vapour-pressure", "1 barg")["npsha_m"] == approx(5)


def test_mass_flow_is_of_the_liquid(tmp_path, stock):
    result = stock(pump_a())("80 t/h", 30, density="0.8 sg", reduced_flow="11.111 kg/s")
    assert (result.duty.flow_m3s, result.candidates[0].reduced_flow[0].flow_m3s) == approx(
        (100 / 3600, 50 / 3600), rel=1e-4
    )
    assert "80.0 t/h" in str(result) and "0.800 sg" in str(result)
    path = system_file(tmp_path, 'level = "0 m"\n[[delivery.equipment]]\nloss = "4 m"\nat_flow = "80 t/h"')
    assert duty_on(path, "50 m3/h", "--density", "0.8 sg")["head_m"] == approx(1)


def test_ordinary_spellings(stock):
    select = stock(pump_a())
    result = select(100, 30, units="SI", liquid="Sea water", tariff="$0.12/kWh")
    assert (result.duty.liquid["density_kgm3"], result.duty.usage["tariff_per_kwh"]) == (1025, 0.12)
    assert "1000 SSU" in str(select(50, 20, viscosity="1000 SSU"))
    for price in ("12 ct", "80 EUR/MWh"):
        with pytest.raises(SelectorError, match="tariff"):
            select(100, 30, tariff=price)


def test_file_in_us_units_is_answered_in_them(tmp_path, generic):
    path = system_file(tmp_path, 'level = "60 ft"' + pipe("delivery", "500 ft", "4 in", 5))
    output = run_ok("operate", "ES 65-160", "--system", path, "--db", generic).stdout
    assert all(unit in output for unit in ("gpm", " ft", " hp")) and "m³/h" not in output


def sized(tmp_path, length, flow, *keys):
    path = system_file(tmp_path, "\n".join(['level = "0 m"\n[[delivery.pipe]]', f'length = "{length}"', *keys]))
    return run("calc", "system", "--system", path, "--flow", flow, "--format", "json")


@pytest.mark.parametrize(
    ("length", "flow", "keys", "head_m"),
    [
        ("100 m", "8 m3/h", ['outside_diameter = "50 mm"', "sdr = 11", 'material = "pe"'], approx(7.05, abs=0.1)),
        ("100 m", "20 m3/h", ['outside_diameter = "90 mm"', "sdr = 11"], approx(2.15, abs=0.02)),
        (
            "100 ft",
            "6 gpm",
            ['nominal_size = "3/4 in"', 'tube = "L"', 'material = "copper"'],
            approx(9.37 * 0.3048, rel=2e-3),
        ),
        (
            "100 ft",
            "6 gpm",
            ['outside_diameter = "7/8 in"', 'wall = "0.045 in"', 'material = "copper"'],
            approx(9.37 * 0.3048, rel=2e-3),
        ),
    ],
)
def test_plastic_and_copper_have_their_own_bores(tmp_path, length, flow, keys, head_m):
    assert json.loads(sized(tmp_path, length, flow, *keys).stdout)["duty"]["head_m"] == head_m


@pytest.mark.parametrize(
    ("size", "wall", "material"),
    [
        ("50 mm", 'schedule = "40"', "pe"),
        ("3/4 in", 'schedule = "40"', "copper"),
        ("50 mm", 'schedule = "40"', "pvc"),
        ("6 in", 'schedule = "40"', "cast iron"),
        ("2 in", 'tube = "L"', "steel"),
        ("DN 50", "sdr = 11", "pe"),
    ],
)
def test_a_size_never_takes_another_materials_bore(tmp_path, size, wall, material):
    result = sized(tmp_path, "100 m", "8 m3/h", f'nominal_size = "{size}"', wall, f'material = "{material}"')
    assert result.exit_code == 2 and "bore" in result.stderr
