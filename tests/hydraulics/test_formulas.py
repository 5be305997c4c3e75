import numpy as np
import pytest
from fluids.friction import Colebrook
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.interpolate import PchipInterpolator

from selector.hydraulics.laws.efficiency import ecodesign_efficiency
from selector.hydraulics.laws.specific_speed import USUAL_RANGES, type_name
from selector.hydraulics.liquids import WATER, water_at
from selector.hydraulics.splines import Splines
from selector.hydraulics.systems import fittings
from selector.hydraulics.systems.piping import Pipe


@pytest.mark.parametrize(
    ("ns", "kind"),
    [
        (499, "displacement"),
        (500, "radial"),
        (3999, "radial"),
        (4000, "mixed"),
        (4500, "mixed"),
        (9000, "axial"),
        (9500, "axial"),
        (15000, "axial"),
        (15001, None),
    ],
)
def test_the_higher_range_wins_an_overlap(ns, kind):
    assert type_name(ns, USUAL_RANGES) == kind


def test_legal_minimum_efficiency_of_an_end_suction_pump():
    nq = 2900 * (100 / 3600) ** 0.5 / 32**0.75
    assert ecodesign_efficiency(nq, 100 / 3600, 130.27) == approx(0.7745, abs=5e-5)


@given(st.lists(st.tuples(st.integers(1, 50), st.integers(1, 99)), min_size=2, max_size=12))
def test_interpolant_is_scipys_pchip_and_stops_at_its_ends(steps):
    x, y = np.cumsum([step for step, _ in steps]) / 7, np.array([value for _, value in steps]) / 3
    at = np.linspace(x[0] - 1, x[-1] + 1, 41)
    curve = Splines.through(np.zeros(len(x), np.intp), x, y, 1).take(np.zeros(41, np.intp))
    inside = np.abs(at[:, None] - x[[0, -1]]).min(axis=1) > 1e-6
    assert curve(at)[inside] == approx(PchipInterpolator(x, y, extrapolate=False)(at)[inside], nan_ok=True)


def test_water_follows_the_steam_tables():
    water = water_at(70)
    assert (water.density_kgm3, water.vapour_pressure_pa, water.viscosity_m2s) == approx(
        (977.8, 31200, 4.13e-7), rel=2e-3
    )
    assert water_at(150).density_kgm3 == approx(917.0, rel=1e-3)


@pytest.mark.parametrize("reynolds", [500, 3000, 7e4, 2.3e5, 4e7])
def test_friction_is_laminar_or_colebrooks(reynolds):
    pipe = Pipe("", 10, 0.1, 0, None, 45e-6)
    flow_m3s = np.array([reynolds * WATER.viscosity_m2s * np.pi / 4 * 0.1])
    assert pipe.friction(flow_m3s, WATER)[0] == approx(
        64 / reynolds if reynolds < 2040 else Colebrook(reynolds, 45e-5), rel=2e-5
    )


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
    assert fittings.bores_m("40")[fittings.nps_of(100)] == approx(4.026 * 0.0254, rel=1e-3)
