"""The search relies on these bounds, so they must hold for any curve that a rating can deliver."""

import numpy as np
import pytest

from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.specific_speed import USUAL_RANGES
from selector.hydraulics.pumps.bounds import envelopes
from selector.hydraulics.pumps.curve_fitting import rate
from selector.hydraulics.pumps.outlines import PEAK, outlines
from selector.hydraulics.pumps.performance import Scaling
from selector.hydraulics.pumps.published import Curve, Pump
from selector.hydraulics.pumps.rotodynamic import Rotodynamic


def ragged_pump(random):
    """Noisy curves of unequal ranges, with efficiency, power, both or neither."""
    curves = []
    for diameter_m in (0.16, 0.18, 0.2)[random.integers(3) :]:
        q = np.linspace(random.choice([0, random.uniform(0, 0.6)]), random.uniform(0.9, 1.5), random.integers(3, 14))
        flow_m3s = 0.15 * diameter_m * q
        head_m = 1000 * diameter_m**2 * (1 + random.uniform(0, 0.2) * q - 0.3 * q**2) * random.normal(1, 0.005, len(q))
        efficiency = random.uniform(0.5, 0.8) * (2 * q - q**2) * random.normal(1, 0.03, len(q))
        power_w = hydraulic_power_w(0.15 * diameter_m, 1000 * diameter_m**2) * (0.7 + 0.6 * q)
        points = np.column_stack([flow_m3s, head_m, efficiency, power_w, q * np.nan, q * np.nan])
        points[: random.choice([0, 2, 99]), 2] = points[: random.choice([0, 99]), 3] = np.nan
        curves.append(Curve(2900.0, diameter_m, points, "", np.arange(len(q))))
    return Pump("Acme", "R", tuple(curves), type="radial", min_diameter_m=random.choice([None, 0.13]))


@pytest.mark.parametrize("exponents", [(2, 2), (1, 2), (0.5, 1.6), (3, 2.8)])
def test_no_trim_leaves_its_envelope_or_its_outlines(exponents):
    random = np.random.default_rng(5)
    ratings = rate([ragged_pump(random) for _ in range(400)], USUAL_RANGES)
    ratings.impellers.flow_exponent[:], ratings.impellers.head_exponent[:] = exponents
    bounds = {name: values[:, None] for name, values in (envelopes(ratings) | outlines(ratings)).items()}
    for share in (0, 0.2, 0.45, 0.7, 0.97, 1):
        diameter_m = ratings.min_diameter_m + share * (ratings.diameter_m - ratings.min_diameter_m)
        line = Rotodynamic.of(ratings, ratings.speed_rpm, diameter_m, Scaling(trim_loss=0)).sample(99)
        flow, root, efficiency = (
            values.reshape(-1, 99) for values in (line.flow_m3s, line.head_m**0.5, line.efficiency)
        )
        assert (flow >= bounds["low_flow_m3s"] - 1e-9).all() and (flow <= bounds["high_flow_m3s"] + 1e-9).all()
        assert (root >= bounds["low_root_head"] - 1e-9).all() and (root <= bounds["high_root_head"] + 1e-9).all()

        size = np.fmax((diameter_m / ratings.diameter_m)[:, None], bounds["smallest_size"])
        top = bounds["top_efficiency"] - bounds["trim_drop"] * (1 - size)
        assert not (efficiency > top + 1e-9).any()
        by_law = diameter_m < ratings.impellers.diameter_m[ratings.first]
        flow = np.where(by_law[:, None] | (flow == 0), np.nan, flow / size)
        head_m, ends_m = (root / size) ** 2, np.array([bounds["low_shut_off_m"], bounds["high_shut_off_m"]])
        shut_off_m = head_m + bounds["head_fall"] * flow**2
        assert not (shut_off_m < ends_m[0] - 1e-9).any() and not (shut_off_m > ends_m[1] + 1e-9).any()
        nearest = np.clip(1, *flow * np.sqrt(ends_m / shut_off_m) / bounds["best_flow_m3s"])  # on its parabola
        of_top = PEAK - bounds["efficiency_fall"] * (nearest - 1) ** 2
        assert not (efficiency > top * of_top + 1e-9).any()
        power_w = line.shaft_power_w.reshape(-1, 99) / size**3
        assert not (power_w * top < bounds["idle_w"] + bounds["power_slope"] * flow).any()
