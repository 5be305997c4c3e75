import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.interpolate import PchipInterpolator

from selector.hydraulics.splines import Splines


@given(st.lists(st.tuples(st.integers(1, 50), st.integers(1, 99)), min_size=2, max_size=12))
def test_interpolant_is_scipys_pchip_and_stops_at_its_ends(steps):
    x, y = np.cumsum([step for step, _ in steps]) / 7, np.array([value for _, value in steps]) / 3
    at = np.linspace(x[0] - 1, x[-1] + 1, 41)
    curve = Splines.through(np.zeros(len(x), np.intp), x, y, 1).take(np.zeros(41, np.intp))
    inside = np.abs(at[:, None] - x[[0, -1]]).min(axis=1) > 1e-6
    assert curve(at)[inside] == approx(PchipInterpolator(x, y, extrapolate=False)(at)[inside], nan_ok=True)
