import numpy as np
import pytest
from fluids.friction import Colebrook
from pytest import approx

from selector.hydraulics.laws.efficiency import ecodesign_efficiency
from selector.hydraulics.laws.specific_speed import USUAL_RANGES, type_name
from selector.hydraulics.liquids import WATER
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


@pytest.mark.parametrize("reynolds", [500, 3000, 7e4, 2.3e5, 4e7])
def test_friction_is_laminar_or_colebrooks(reynolds):
    pipe = Pipe("", 10, 0.1, 0, None, 45e-6)
    flow_m3s = np.array([reynolds * WATER.viscosity_m2s * np.pi / 4 * 0.1])
    assert pipe.friction(flow_m3s, WATER)[0] == approx(
        64 / reynolds if reynolds < 2040 else Colebrook(reynolds, 45e-5), rel=2e-5
    )
