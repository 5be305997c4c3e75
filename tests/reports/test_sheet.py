import json
import re
import resource
import xml.etree.ElementTree as ET

import pytest
from pypdf import PdfReader

from tests.helpers import DUTY_S, HEADER, pump_a, run, run_json, run_ok, start, write_rows

ODD = "#x *b* $y$ <i> [red] ../ Насос"


class Page(str):
    """Readers of PDF differ in where they find spaces."""

    def __contains__(self, words):
        return re.sub(r"[\s\u200b]", "", words) in re.sub(r"[\s\u200b]", "", self)


def pages(path):
    return [Page(page.extract_text()) for page in PdfReader(path).pages]


def test_sheet_shows_the_figures_of_the_json(generic, tmp_path):
    options = *DUTY_S, "--npsha", "7 m", "--db", generic
    run_ok("sheet", *options, "--tag", "P-101", "-o", tmp_path / "s.pdf")
    document, (first, second) = run_json("select", *options), pages(tmp_path / "s.pdf")
    pump = document["candidates"][0]
    for figure in (
        f"Flow, m³/h 100.0 {3600 * pump['flow_m3s']:.1f}",
        f"Head, m 30.0 {pump['head_m']:.1f}",
        f"Efficiency {100 * pump['efficiency']:.1f} %",
        f"Shaft power {pump['shaft_power_w'] / 1000:.3g} kW",
        f"Motor {pump['motor_power_w'] / 1000:g} kW",
        f"Rated impeller {1000 * pump['diameter_m']:.0f} mm",
        f"NPSH margin {7 - pump['npshr_m']:.2f} m",
        "not a product",
    ):
        assert figure in first
    assert "within test tolerance" in second and "revision 1" in second
    record = json.loads(PdfReader(tmp_path / "s.pdf").attachments["selection.json"][0])
    assert (record["format_version"], record["result"]) == (1, document)


@pytest.mark.slow
def test_long_and_odd_names_stay_text_on_two_pages(tmp_path, sqlite):
    rows = [pump_a(f"{ODD} {number} " + "W" * 250, 0.8 - number / 99, maker="=" + "M" * 200) for number in range(7)]
    run_ok("catalog", "import", write_rows(tmp_path / "p.csv", *rows), "--db", sqlite)
    (tmp_path / "system.toml").write_text(
        '[delivery]\nlevel = "29 m"\n' + '[[delivery.pipe]]\nlength = "1 m"\nbore = "150 mm"\nmaterial = "pe"\n' * 30
    )
    options = (
        "--flow",
        "100 m3/h",
        "--system",
        tmp_path / "system.toml",
        "--reduced-flow",
        "60 %",
        "--profile",
        "blue-angel",
        "--db",
        sqlite,
    )
    run_ok("sheet", *options, "--project", f"{ODD} " * 9, "--paper", "letter", "-o", tmp_path / "s.pdf")
    first, second = pages(tmp_path / "s.pdf")
    assert ODD in first and "Approved" in second and PdfReader(tmp_path / "s.pdf").pages[0].mediabox.width == 612
    run_ok("select", *options, "--plot", tmp_path / "c.svg")
    run_ok("catalog", "import", write_rows(tmp_path / "p.csv", pump_a(ODD)), "--db", sqlite)
    run_ok("select", *options, "--model", ODD, "--plot", tmp_path / "c.svg")
    assert ODD in "".join(ET.parse(tmp_path / "c.svg").getroot().itertext())


@pytest.mark.slow
def test_failed_write_spares_the_existing_file(generic, tmp_path):
    (tmp_path / "s.pdf").write_text("earlier")
    run_ok("select", *DUTY_S, "--plot", tmp_path / "warm.png", "--db", generic)  # so that Matplotlib's cache is written
    process = start(
        "sheet",
        *DUTY_S,
        "-o",
        tmp_path / "s.pdf",
        "--db",
        generic,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000)),
    )
    assert "cannot be written" in process.communicate()[1] and process.returncode == 2
    assert (tmp_path / "s.pdf").read_text() == "earlier" and not list(tmp_path.glob(".*"))


@pytest.mark.slow
def test_logo_and_named_pump(generic, tmp_path):
    sheet = *DUTY_S, "-o", tmp_path / "s.pdf", "--db", generic
    run_ok("catalog", "show", "ES 65-160", "--dimensionless", "--plot", tmp_path / "logo.png", "--db", generic)
    run_ok("sheet", "ES 80-200", *sheet, "--logo", tmp_path / "logo.png")
    assert "Model ES 80-200" in pages(tmp_path / "s.pdf")[0] and PdfReader(tmp_path / "s.pdf").pages[0].images
    assert run("sheet", *sheet, "--logo", generic).exit_code == 2
    assert run("sheet", "ES 32-125", *sheet).exit_code == 1


@pytest.mark.slow
@pytest.mark.lowest
def test_overspeed_is_named_and_the_motor_has_one_story(tmp_path, sqlite):
    rows = [row + ",3300" for row in pump_a()]
    run_ok(
        "catalog", "import", write_rows(tmp_path / "a.csv", rows, header=HEADER + ",max speed [rpm]"), "--db", sqlite
    )
    run_ok("sheet", "--flow", "107.59 m3/h", "--head", "34.724 m", "--vfd", "-o", tmp_path / "s.pdf", "--db", sqlite)
    first, second = pages(tmp_path / "s.pdf")
    assert "3120 rpm" in first and "Motor 15 kW" in first and "1 warning" in first
    assert "overspeed of 8 %" in second and "54 Hz" in second and "The 15 kW motor covers" in second


@pytest.mark.slow
@pytest.mark.lowest
def test_characters_without_a_font_are_warned_of(generic, tmp_path, monkeypatch):
    monkeypatch.setattr("selector.reports.charts.fonts.findSystemFonts", list)
    result = run_ok("sheet", *DUTY_S, "--project", "Насос 水", "-o", tmp_path / "s.pdf", "--db", generic)
    assert "boxes (U+6C34)" in result.stderr and "boxes (U+6C34)" in pages(tmp_path / "s.pdf")[0]
