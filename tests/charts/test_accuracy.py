"""Generated charts and makers' own, against their true curves."""

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import PchipInterpolator

from tests.charts import real
from tests.charts.generator import generate
from tests.charts.scoring import Score, given, score_generated
from tests.importing.test_layouts import messages, read

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("saved", "count", "error", "share"),
    [
        (lambda chart: chart.pdf(), 40, 0.003, 0.9),
        (lambda chart: chart.pdf(outlines=True), 3, 0.003, 0.75),
        (lambda chart: chart.picture()[0], 4, 0.01, 0.75),
    ],
    ids=["vector", "outlines", "picture"],
)
def test_generated_charts(saved, count, error, share):
    charts = enumerate(map(generate, range(count)))
    score = sum((score_generated(chart, saved(chart), f"seed {seed}") for seed, chart in charts), Score())
    assert score.wrong == [] and score.share_within(error) >= share


@pytest.fixture
def charts(field):
    return field.with_name("charts")


def test_real_vector_pages(charts):
    score = real.score_vector(charts)
    assert score.wrong == [] and score.share_within(0.003) >= 0.9


def test_real_pictures(charts):
    score = sum((real.score_picture(charts, name) for name in real.PICTURE_AXES), Score())
    assert score.wrong == [] and score.share_within(0.01) >= 0.75


def read_real(charts, name, **options):
    return read((charts / name).read_bytes(), name, manufacturer="Maker", **options)


def test_a_real_data_sheet_gives_the_pumps_own_efficiency_and_power(charts):
    found = read_real(charts, "grundfos-tp40.pdf")
    ((curve,),) = (pump.curves for pump in found.pumps)
    at_duty = [PchipInterpolator(*given(curve, column))(12 / 3600) for column in (2, 3, 4, 5)]
    assert (curve.speed_rpm, curve.diameter_m) == (2876, 0.138) and at_duty == approx(
        [0.566, 976, 3.25, 1161], rel=0.01
    )
    assert "wire to water" in messages(found)


def test_real_charts_that_hold_less_than_they_show(charts):
    found = read_real(charts, "grundfos-ups40.pdf", speed=2400)
    assert np.isnan(found.pumps[0].curves[0].points[:, 2:5]).all() and "no label tells" in messages(found)
    assert len(given(found.pumps[0].curves[0], 5)[0]) > 5
    assert "envelope" in messages(read_real(charts, "grundfos-magna3.pdf", speed=2400))
    assert read_real(charts, "grundfos-cr5.pdf", pages="5").pumps[0].stages == 5
