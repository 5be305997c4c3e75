import xml.etree.ElementTree as ET

import numpy as np
import pytest

import selector
from selector.reports.charts.field import field, iso_efficiency_lines
from selector.reports.charts.svg import draw
from tests.helpers import DUTY_S, pump_a, run_ok


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        ["catalog", "list"],
        ["catalog", "list", "--family", "Gear"],
        ["catalog", "show", "GP 100"],
        ["operate", "ES 65-160", "ES 80-200", "--speed", "2900", *DUTY_S],
    ],
)
@pytest.mark.lowest
def test_charts(generic, tmp_path, command):
    run_ok(*command, "--plot", tmp_path / "c.svg", "--db", generic)
    assert "Flow, m³/h" in "".join(ET.parse(tmp_path / "c.svg").getroot().itertext())


def test_chart_shows_what_a_makers_does(generic):
    options = {"flow": "300 m3/h", "head": "32 m", "npsha": "7 m", "viscosity": "100 cSt", "parallel": 3}
    result = selector.select(generic, model="ES 80-200", speed=2900, **options)
    words = set(ET.fromstring(draw(result.chart())).itertext())
    sizes = {"160 mm", "200 mm", "1 pump", "2 pumps", "3 × 18.5 kW motor", "NPSHa"}
    assert sizes | {"Efficiency, %", "Best efficiency", "Preferred region", "Minimum flow", "On water"} <= words
    driven = selector.select(generic, model="ES 80-200", vfd=True, **options).plot()
    assert sum(text.get_text().endswith("rpm") for text in driven.axes[0].texts) >= 4


def test_iso_efficiency_lines_lie_where_the_pump_has_that_efficiency(stock):
    """At any speed, A has 0.8 (2q - q²) on the parabola through its point at q."""
    (pump,) = stock(pump_a())(80, 19.2, vfd=True).candidates
    lines = list(iso_efficiency_lines(field(pump.performance, (1500, 2900), (0.2, 0.2))))
    assert len(lines) > 5
    for level, flow_m3s, head_m in lines:
        q = 36 * flow_m3s / np.sqrt((head_m + 0.001 * (3600 * flow_m3s) ** 2) / 40)
        assert 80 * (2 * q - q**2) == pytest.approx(level, abs=0.1)
