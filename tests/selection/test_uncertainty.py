"""Error bands, fitted trim laws and estimates. The pumps here follow known laws exactly."""

import json

import numpy as np
import pytest
from pytest import approx

import selector
from tests.benchmarks import bands
from tests.helpers import codes, run_json, run_ok, words

HEADER = "manufacturer,model,speed [rpm],diameter [mm],min diameter [mm],flow [m3/h],head [m],efficiency [%]"


def true_head(flow, size, law, scale=1.0):
    """H = 50 - 0.001 Q² at 200 mm, with Q ∝ D^a and H ∝ D^b."""
    cut = size / 200
    return cut ** law[1] * (50 - 0.001 * (flow / scale / cut ** law[0]) ** 2)


def rows(model, sizes, law, scale=1.0, maker="Acme", efficiency=True):
    for size in sizes:
        for share in np.linspace(0, 1.5, 13):
            flow = 100 * share * scale * (size / 200) ** law[0]
            stated = 75 * share * (2 - share) if efficiency else ""
            yield f"{maker},{model},2900,{size},150,{flow},{true_head(flow, size, law, scale)},{stated}"


@pytest.fixture
def add(db, tmp_path):
    def add(*pumps):
        (path := tmp_path / "pumps.csv").write_text("\n".join([HEADER, *(row for pump in pumps for row in pump)]))
        selector.import_files(db, path)

    return add


def cut_to_165(db, law, model="Lone", **options):
    duty = {"flow": "70 m3/h", "head": f"{true_head(70, 165, law)} m", "trim_step": "0 mm"}
    return selector.why(db, model, **duty, **options).pump


STEEP = 1.5, 2.4
KIN = [("A", 0.5), ("B", 0.8), ("C", 1.4)]


def test_a_lone_curve_is_trimmed_by_the_law_of_its_makers_other_pumps(db, add):
    add(rows("Lone", [200], STEEP), rows("Stranger", [200], STEEP, maker="Other"))
    by_line = cut_to_165(db, STEEP)
    assert "by the line law" in by_line.derivation and abs(by_line.diameter_m - 0.165) > 0.001

    add(*(rows(model, [160, 180, 200], STEEP, scale) for model, scale in KIN))
    fitted = cut_to_165(db, STEEP)
    assert fitted.diameter_m == approx(0.165, abs=3e-4) and "fitted on its maker's pumps" in fitted.derivation
    assert fitted.uncertainty.diameter_m < by_line.uncertainty.diameter_m / 2
    assert cut_to_165(db, STEEP, trim_law="line").diameter_m == by_line.diameter_m
    assert cut_to_165(db, STEEP, "Stranger").diameter_m == by_line.diameter_m

    run_ok("catalog", "check", "--rebuild", "--db", db)
    assert cut_to_165(db, STEEP).uncertainty == fitted.uncertainty
    run_ok("catalog", "undo", "--db", db)
    assert cut_to_165(db, STEEP).uncertainty == by_line.uncertainty


def test_a_fitted_law_is_stored_in_postgresql_too(new_postgres, tmp_path):
    pumps = rows("Lone", [200], STEEP), *(rows(model, [160, 200], STEEP, scale) for model, scale in KIN)
    (path := tmp_path / "pumps.csv").write_text("\n".join([HEADER, *(row for pump in pumps for row in pump)]))
    selector.import_files(db := new_postgres(), path)
    assert cut_to_165(db, STEEP).diameter_m == approx(0.165, abs=3e-4)


def test_a_pump_is_trimmed_below_its_curves_by_their_own_law(db, add):
    add(rows("Lone", [180, 190, 200], STEEP))
    pump = cut_to_165(db, STEEP)
    assert pump.diameter_m == approx(0.165, abs=3e-4) and "fitted on its own curves" in pump.derivation


@pytest.mark.parametrize("laws", [[(2, 2)] * 3, [(1, 1.7), (2.8, 2.6)], [STEEP]], ids=["line", "at odds", "one pump"])
def test_the_line_law_stays_unless_a_fit_does_better_on_pumps_left_out(db, add, laws):
    add(rows("Lone", [200], STEEP), *(rows(model, [160, 200], law, scale) for (model, scale), law in zip(KIN, laws)))
    assert "by the line law" in cut_to_165(db, STEEP).derivation


def test_a_pump_whose_own_two_curves_follow_the_line_law_keeps_it(db, add):
    add(rows("Lone", [180, 200], (2, 2)), *(rows(f"K{at}", [160, 200], STEEP, 0.5 + at / 9) for at in range(8)))
    assert cut_to_165(db, (2, 2)).diameter_m == approx(0.165, abs=1e-4)


def test_nearly_equal_impellers_do_not_narrow_the_band_of_a_deep_cut(db, add):
    add(rows("Lone", [200], (2, 2)), rows("Near", [199.8, 199.9, 200], (2, 2), maker="Other"))
    lone, near = (cut_to_165(db, (2, 2), model).uncertainty.diameter_m for model in ("Lone", "Near"))
    assert near == approx(lone, rel=0.02)


def test_the_band_of_pumps_in_series_is_shown_for_their_whole_head(db, add):
    add(rows("P", [200], (2, 2)))
    answer = selector.why(db, "P", flow="70 m3/h", head="60 m", series=2)
    assert f"Head ±{2 * answer.pump.uncertainty.head_m:.2g} m" in " ".join(str(answer).split())


def test_efficiency_that_ends_while_rising_does_not_set_the_estimate(db, add):
    whole = list(rows("P", [200], (2, 2)))
    add([row if at in (3, 4, 5) else row.rpartition(",")[0] + "," for at, row in enumerate(whole)])
    assert selector.why(db, "P", flow="100 m3/h", head="40 m").pump.efficiency_estimate == approx(0.75, abs=0.03)


def test_an_estimated_motor_covers_every_condition(db, add):
    add(rows("P", [200], (2, 2), efficiency=False))
    pump = selector.why(db, "P", flow="100 m3/h", head="40 m", also="heavy: density=1800 kg/m3").pump
    assert pump.motor_estimate_w == 37_000  # 1.8 times 19.6 kW


def test_a_sheet_from_before_the_bands_keeps_its_line_law(db, add, tmp_path):
    add(rows("Lone", [200], STEEP), *(rows(model, [160, 200], STEEP, scale) for model, scale in KIN))
    duty = {"flow": "70 m3/h", "head": "27 m", "model": "Lone"}
    result = run_json("select", *(f"--{name}={text}" for name, text in duty.items()), "--trim-law=line", "--db", db)
    pump = {name: value for name, value in result["candidates"][0].items() if name != "uncertainty"}
    record = {"format_version": 1, "request": duty, "pump": pump | {"warnings": []}, "result": result}
    (path := tmp_path / "selection.json").write_text(json.dumps(record))
    replayed = selector.replay(db, path)
    assert replayed.holds and "error band" in replayed.notes[0].message


def test_a_band_widens_with_each_step_from_the_published_curve(db, add):
    add(rows("P", [180, 200], (2, 2)))

    def share(size, **options):
        duty = {"flow": "70 m3/h", "head": "30 m", "diameter": f"{size} mm", "type": "any"}
        pump = selector.why(db, "P", **duty, **options).pump
        return pump.uncertainty.head_m / pump.head_m

    assert 0 < share(200) < share(199) < share(190) < share(170) < share(155)
    assert share(200) < share(200, speed=2700) < share(200, speed=2300) < share(200, viscosity="50 cSt")
    assert share(200, viscosity="50 cSt") < share(200, viscosity="500 cSt")


def test_a_band_without_data_says_so(db, add):
    add(rows("P", [200], (2, 2)))
    duty = {"flow": "100 m3/h", "head": "40 m"}
    assert "no data" not in selector.why(db, "P", **duty).pump.uncertainty_basis
    assert "slurry's ratios it is a judgement" in selector.why(db, "P", **duty, head_ratio=0.9).pump.uncertainty_basis


def test_thick_liquids_and_deep_trims_are_warned_of(db, add):
    add(rows("P", [200], (2, 2)))

    def warned(flow, head, **options):
        pump = selector.why(db, "P", flow=flow, head=head, units="metric", **options).pump
        return {each.code: each.message for each in pump.warnings}

    assert not warned(100, 40)
    assert "error_band" in warned(70, 28)
    assert "viscous_head" not in warned(90, 35, viscosity="50 cSt")
    assert "20 %" in warned(80, 33, viscosity="500 cSt")["viscous_head"]


def test_ranks_within_each_others_bands_are_marked(db, add):
    add(rows("A", [200], (2, 2)), rows("B", [200], (2, 2), 1.02), rows("C", [200], (2, 2), 1.01, efficiency=False))
    duty = "--flow", "70 m3/h", "--head", "30 m", "--db", db
    found = run_json("select", *duty)["candidates"]
    assert [(pump["model"], pump["level_with"]) for pump in found][2:] == [("C", [])]
    assert [pump["level_with"] for pump in found[:2]] == [[2], [1]]
    assert "level with 2" in words(run_ok("select", *duty))


def test_a_pump_without_efficiency_gets_a_marked_estimate(db, add):
    add(rows("Bare", [200], (2, 2), efficiency=False))
    duty = "--flow", "100 m3/h", "--head", "40 m", "--db", db
    (pump,) = run_json("select", *duty)["candidates"]
    # nq = 2900 √(100/3600) / 40^0.75 = 30.39, for which EU 547/2012 asks 76.4 % at 100 m³/h.
    assert pump["efficiency_estimate"] == approx(0.764, abs=0.002) and 0.03 < pump["uncertainty"]["efficiency"] < 0.1
    assert pump["shaft_power_estimate_w"] == approx(998.2 * 9.80665 * 100 / 3600 * 40 / 0.764, rel=0.003)
    assert pump["motor_estimate_w"] == 22_000  # 19.6 kW at the end of the curve
    assert [pump[key] for key in ("efficiency", "shaft_power_w", "motor_power_w")] == [None] * 3
    assert codes(pump["warnings"]) == ["no_efficiency"]
    assert "~76" in words(run_ok("select", *duty)) and "Estimated power" in words(run_ok("why", "Bare", *duty))


@pytest.mark.slow
@pytest.mark.parametrize("way", ["interpolated", "trim law, pump alone", "speed", "viscous", "traced", "no efficiency"])
def test_nine_in_ten_hidden_real_points_lie_in_their_bands(field, way):
    found = list(bands.coverage(bands.WAYS[way](field)))
    assert found and all(0.85 <= held_out <= 0.95 and shipped >= 0.85 for *_, held_out, shipped, _ in found), found
