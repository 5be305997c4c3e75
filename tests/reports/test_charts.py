import xml.etree.ElementTree as ET

import pytest

from tests.helpers import DUTY_S, run_ok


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
