from pytest import approx

from selector.hydraulics.liquids import water_at
from selector.hydraulics.systems import fittings
from selector.hydraulics.systems.pipe_sizes import bores_m, nps_of


def test_water_follows_the_steam_tables():
    water = water_at(70)
    assert (water.density_kgm3, water.vapour_pressure_pa, water.viscosity_m2s) == approx(
        (977.8, 31200, 4.13e-7), rel=2e-3
    )
    assert water_at(150).density_kgm3 == approx(917.0, rel=1e-3)


def test_fittings_match_cranes_multiples_for_4_inch_pipe():
    # Crane's friction factor for 4 inch steel is 0.016-0.017.
    multiples = {
        "elbow_90": 30,
        "long_elbow_90": 14,
        "gate_valve": 8,
        "globe_valve": 340,
        "check_valve": 100,
        "foot_valve": 420,
        "ball_valve": 3,
        "butterfly_valve": 45,
    }
    assert {name: fittings.FITTINGS[name](0.1023) / 0.0165 for name in multiples} == approx(multiples, rel=0.04)
    assert bores_m("40")[nps_of(100)] == approx(4.026 * 0.0254, rel=1e-3)
