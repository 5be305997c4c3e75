"""Pipework as it is built, suction and liquids: against handbook figures, closed forms and EPANET."""

import numpy as np
import pytest
from epanet import toolkit
from pytest import approx

import selector
from selector.api.calculators import system_head
from selector.errors import OptionError
from selector.selection.request import read_request
from tests.helpers import NPSH_HEADER, US_HEADER, codes, loss, pump_a, system, us_rows, with_npshr
from tests.networks import solve

FLAT = '[delivery]\nlevel = "0 m"\n'


@pytest.fixture
def db(sqlite):
    return sqlite


@pytest.fixture
def select(stock):
    return stock(with_npshr(pump_a()), header=NPSH_HEADER)


def duty(text, flow, **options):
    found, notes, _ = system_head({"system": system(text), "flow": flow, **options})
    return found, notes


def pipe(side, length, size, more):
    return f'\n[[{side}.pipe]]\nlength = "{length}"\n{size}\n{more}\n'


@pytest.mark.parametrize(("c", "feet"), [(150, 2.02), (100, 4.27)])
def test_hazen_williams(c, feet):
    text = FLAT + pipe("delivery", "100 ft", 'bore = "4.026 in"', f"hazen_williams = {c}")
    found, notes = duty(text, "200 gpm")
    assert found.head_m / 0.3048 == approx(feet, abs=0.006) and codes(notes) == ["npsha_unknown"]
    assert "hazen_williams" in codes(duty(text, "200 gpm", temperature="80 C")[1])
    with pytest.raises(OptionError, match=r"hazen_williams.*--viscosity"):
        duty(text, "200 gpm", liquid="light-oil")


def test_plastic_pipe_and_its_velocity():
    text = FLAT + pipe("delivery", "100 m", 'outside_diameter = "90 mm"\nsdr = 11', 'material = "pe"')
    found, notes = duty(text, "20 m3/h")
    assert found.head_m == approx(2.15, abs=0.01) and found.npsha_m is None and "velocity" not in codes(notes)
    assert all("velocity" in codes(duty(text, flow)[1]) for flow in ("9 m3/h", "47 m3/h"))
    assert "velocity" not in codes(duty('velocity = ["1 ft/s", "12 ft/s"]\n' + text, "47 m3/h")[1])


@pytest.mark.parametrize("valve", ["kv = 40", "cv = 46.243"])
def test_control_valve(valve):
    text = f"{FLAT}[[delivery.equipment]]\n{valve}"
    assert duty(text, "20 m3/h", density="1 sg")[0].pressure_pa == approx(0.25e5, rel=1e-4)
    assert duty(text, "20 m3/h", density="0.8 sg")[0].pressure_pa == approx(0.2e5, rel=1e-4)


@pytest.mark.parametrize("drawdown", ["5 gpm per ft", "5 gpm/ft", "3.7258 m3/h/m", "1.03494 l/s per m"])
def test_well(stock, db, drawdown):
    stock(us_rows("W", lambda q: 240 - 0.002 * q**2, 300, 200, speed=3500), header=US_HEADER)
    well = f'[suction]\ndrawdown = "{drawdown}"\n[delivery]\nlevel = "100 ft"' + loss("delivery", "20 ft", "200 gpm")
    answer = selector.operate(db, "W", speed="80 %", system=system(well))
    assert answer.points[0].flow_m3s / 6.30902e-5 == approx(111.8, abs=0.05) and answer.duty.npsha_m is None


def test_drawdown_takes_from_the_npsh_and_can_uncover_the_pump():
    well = '[suction]\nlevel = "6 m"\ndrawdown = "4 m3/h per m"\n[delivery]\nlevel = "50 m"'
    assert (duty(well, "20 m3/h")[0].head_m, duty(well, "20 m3/h")[0].npsha_m) == approx((49, 11.11), abs=0.01)
    assert "drawn_down" in codes(duty(well, "30 m3/h")[1])


def test_closed_loop():
    steel = pipe("delivery", "200 m", 'bore = "100 mm"', 'material = "steel"')
    found, _ = duty('closed = true\ntemperature = "80 C"\n[suction]\npressure = "1.5 bar"' + steel, "60 m3/h")
    assert (found.head_m, found.npsha_m, found.static_head_m) == approx((7.90, 21.4, 0), abs=0.03)
    found, notes = duty('closed = true\n[delivery]\nlevel = "30 m"' + steel, "60 m3/h")
    assert (found.static_head_m, found.npsha_m) == (0, None) and {"closed_loop", "npsha_unknown"} <= set(codes(notes))


OWN_LINES = '[suction]\nlevel = "-4 m"' + loss("suction", "1.5 m", "80 m3/h", "per_pump = true")
OWN_LINES += '[delivery]\nlevel = "16 m"' + loss("delivery", "12.1 m", "160 m3/h")


def test_own_suction_lines(select, db):
    result = select(160, system=system(OWN_LINES), parallel="1-2", reduced_flow="100 m3/h")
    (pump,) = result.candidates
    assert (result.duty.head_m, pump.head_m, pump.npsha_m) == approx((33.6, 33.6, 4.61), abs=0.01)
    assert (3600 * pump.one_pump_alone.flow_m3s, pump.one_pump_alone.npsha_m) == approx((108.2, 3.37), rel=2e-3)
    assert any("3.37 m against 3.86 m" in each.message for each in pump.warnings)
    slowed = pump.reduced_flow[1]  # one pump, on the whole of its own line's loss
    assert (slowed.running, slowed.pump_head_m) == (1, approx(20 + 12.1 / 1.6**2 + 1.5 * 1.25**2, rel=1e-4))
    (both,) = selector.operate(db, "A", "A", system=system(OWN_LINES)).points
    assert (3600 * both.flow_m3s, both.head_m, both.pumps[1].npsha_m) == approx((160, 33.6, 4.61), abs=0.01)


def test_deaerator(select):
    vessel = '[suction]\nlevel = "5 m"\npressure = "0.2 bar"' + loss("suction", "0.4 m", "70 m3/h")
    options = {"system": system(vessel + '[delivery]\nlevel = "41.5 m"'), "vapour_pressure": "saturated"}
    result = select(70, npsh_margin=2, **options)  # NPSHr is 2.24 m
    assert result.duty.npsha_m == approx(4.6) and result.duty.liquid["temperature_c"] == approx(105.1, abs=0.05)
    assert len(result.candidates) == 1 and "boiling" not in codes(result.notes)
    for margin in (2.1, "2.4 m"):
        assert codes(select(70, npsh_margin=margin, **options).near_misses[0].reasons) == ["npsh_margin"]
    assert select(100, 30, npsha=3.3, npsh_margin="0.3 m").candidates and not select(100, 30, npsha=3.3).candidates


def liquid(name, temperature):
    return read_request({"flow": "1 m3/h", "head": "1 m", "liquid": name, "temperature": f"{temperature} C"}).liquid


@pytest.mark.parametrize(
    ("name", "temperature", "density", "centipoise"),
    [
        ("ethylene glycol 40 %", 20, 1051.9, 2.82),
        ("40% Ethylene Glycol", -10, 1063.8, 9.05),
        ("propylene glycol 40 %", 20, 1032.3, 4.38),
        ("MPG 40 wt%", -10, 1046.4, 22.2),
        ("seawater", 5, 1027.7, 1.619),  # ITTC 7.5-02-01-03, for 35.165 g/kg
        ("seawater", 30, 1021.8, 0.861),
    ],
)
def test_liquids_at_their_temperature(name, temperature, density, centipoise):
    found = liquid(name, temperature)
    assert found.density_kgm3 == approx(density, abs=0.06 if "%" in name else 0.4)
    assert 1000 * found.viscosity_m2s * found.density_kgm3 == approx(centipoise, rel=0.005)


def test_glycol_by_volume_and_frozen():
    assert liquid("ethylene glycol 40 % by volume", 20).name == "ethylene glycol 42.6 % by mass"
    with pytest.raises(OptionError, match=r"freezes at -23\.8 °C"):
        liquid("ethylene glycol 40 %", -24)


def test_slurry(select):
    (pump,) = select(100, 28.2, head_ratio=0.94, efficiency_ratio="94 %", density="1.25 sg").candidates
    assert (pump.diameter_m, pump.basis) == (0.2, "scaled") and "slurry" in pump.derivation
    assert (pump.head_m, pump.efficiency, pump.shaft_power_w / 1000) == approx((28.2, 0.752, 12.77), rel=1e-3)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"system": 'closed = true\n[suction]\ndrawdown = "5 gpm/ft"'}, "drawdown.*closed"),
        ({"system": 'closed = true\n[delivery]\npressure = "2 bar"'}, "pressure.*closed"),
        ({"system": '[suction]\ndrawdown = "5 ft"\n' + FLAT}, "flow for each length"),
        ({"system": '[delivery]\nlevel = ["1 m", "2 m", "3 m"]'}, "a range has two"),
        ({"system": FLAT + loss("delivery", "1 m", "1 m3/h", "kv = 4")}, "loss, kv"),
        (
            {"system": FLAT + pipe("delivery", "1 m", 'bore = "1 m"', "hazen_williams = 120\nfriction_factor = 0.02")},
            "one of",
        ),
        ({"head": "1 m", "vapour_pressure": "saturated"}, "--vapour-pressure.*--system"),
        ({"head": "1 m", "npsh_margin": "0.5"}, "0.5 m"),
        ({"head": "1 m", "liquid": "ethylene glycol"}, "concentration"),
        ({"head": "1 m", "liquid": "ethylene glycol 80 %"}, "up to 60 %"),
        ({"head": "1 m", "head_ratio": 0.9, "type": "displacement"}, "--head-ratio.*--type"),
        ({"head": "1 m", "rules": "nfpa20", "type": "displacement"}, "--rules.*--type"),
    ],
)
def test_contradictions_and_slips_are_refused(options, said):
    with pytest.raises(OptionError, match=said):
        read_request({"flow": "1 m3/h", **options})


def test_levels_hazen_williams_and_own_lines_agree_with_epanet(select, db, tmp_path):
    random, compared = np.random.default_rng(14), 0
    curve = "\n".join(f"A {q} {40 - 0.001 * q**2}" for q in np.linspace(0, 150, 151))
    for _ in range(40):
        speeds = random.choice([1, 0.97, 0.94], random.integers(1, 4)).tolist()
        suction, levels, c = random.uniform(-4, 3), np.sort(random.uniform(8, 22, 2)), random.uniform(90, 150)
        own_m, main_m = random.uniform(3, 40), random.uniform(100, 700)
        own_mm, main_mm, k = (
            random.uniform(100, 160),
            random.uniform(130, 170) * len(speeds) ** 0.4,
            random.uniform(0, 6),
        )
        text = f'[suction]\nlevel = "{suction} m"'
        text += pipe(
            "suction", f"{own_m} m", f'bore = "{own_mm} mm"', f"hazen_williams = {c}\nk = {k}\nper_pump = true"
        )
        text += f'[delivery]\nlevel = ["{levels[0]} m", "{levels[1]} m"]'
        text += pipe("delivery", f"{main_m} m", f'bore = "{main_mm} mm"', f"hazen_williams = {c}")
        answer = selector.operate(db, ["A"] * len(speeds), speed=[2900 * each for each in speeds], system=system(text))
        for run, level in zip(answer.conditions, levels[::-1]):
            pumps = range(len(speeds))
            lines = [
                "[JUNCTIONS]",
                "out 0",
                *(f"in{n} 0" for n in pumps),
                "[RESERVOIRS]",
                f"low {suction}",
                f"high {level}",
            ]
            lines += [
                "[PIPES]",
                f"main out high {main_m} {main_mm} {c} 0",
                *(f"s{n} low in{n} {own_m} {own_mm} {c} {k}" for n in pumps),
            ]
            lines += ["[PUMPS]", *(f"p{n} in{n} out HEAD A SPEED {speeds[n]}" for n in pumps), "[CURVES]", curve]
            network = "\n".join([*lines, "[OPTIONS]", "UNITS CMH", "HEADLOSS H-W", "ACCURACY 0.00001", "[END]", ""])
            if run.status == "running":
                compared += 1
                flows = solve(tmp_path, network, *(f"p{n}" for n in pumps))
                assert [3600 * pump.flow_m3s for pump in run.points[0].pumps] == approx(flows, rel=0.002)
                lost = np.abs(solve(tmp_path, network, *(f"s{n}" for n in pumps), value=toolkit.HEADLOSS))
                assert [pump.npsha_m for pump in run.points[0].pumps] == approx(10.112 + suction - lost, abs=0.01)
    assert compared > 70
