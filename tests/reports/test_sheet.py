import json
import resource
import xml.etree.ElementTree as ET

import pytest
from pypdf import PdfReader
from pytest import approx

from tests.helpers import DUTY_S, codes, curve_rows, pump_a, run, run_json, run_ok, start, write_rows
from tests.networks import network_text, solve

ODD = "#x *b* $y$ <i> [red] ../ Насос"


def pages(path):
    return [" ".join(page.extract_text().replace("\u200b", "").split()) for page in PdfReader(path).pages]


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
        f"Impeller {1000 * pump['diameter_m']:.0f} mm",
        f"NPSH margin {7 - pump['npshr_m']:.2f} m",
        "not a product",
    ):
        assert figure in first
    assert "within test tolerance" in second and "revision 1" in second
    record = json.loads(PdfReader(tmp_path / "s.pdf").attachments["selection.json"][0])
    assert (record["format_version"], record["result"]) == (1, document)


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


def test_logo_and_named_pump(generic, tmp_path):
    sheet = *DUTY_S, "-o", tmp_path / "s.pdf", "--db", generic
    run_ok("catalog", "show", "ES 65-160", "--dimensionless", "--plot", tmp_path / "logo.png", "--db", generic)
    run_ok("sheet", "ES 80-200", *sheet, "--logo", tmp_path / "logo.png")
    assert "Model ES 80-200" in pages(tmp_path / "s.pdf")[0] and PdfReader(tmp_path / "s.pdf").pages[0].images
    assert run("sheet", *sheet, "--logo", generic).exit_code == 2
    assert run("sheet", "ES 32-125", *sheet).exit_code == 1


@pytest.mark.parametrize(
    "command",
    [
        ["catalog", "list"],
        ["catalog", "list", "--family", "Gear"],
        ["catalog", "show", "GP 100"],
        ["operate", "ES 65-160", "ES 80-200", "--speed", "2900", *DUTY_S],
    ],
)
def test_charts(generic, tmp_path, command):
    run_ok(*command, "--plot", tmp_path / "c.svg", "--db", generic)
    assert "Flow, m³/h" in "".join(ET.parse(tmp_path / "c.svg").getroot().itertext())


@pytest.mark.parametrize(
    ("rows", "changes"),
    [
        (pump_a("Poor", 0.5), []),
        (pump_a("Better", 0.84), ["rank"]),
        (pump_a(best=0.78), ["efficiency", "shaft_power_w", "highest_power_w"]),
        (pump_a(diameter=190)[:20], ["fails"]),
    ],
)
def test_replay_says_what_changed(tmp_path, sqlite, rows, changes):
    run_ok("catalog", "import", write_rows(tmp_path / "p.csv", pump_a()), "--db", sqlite)
    (tmp_path / "system.toml").write_text('[delivery]\nlevel = "30 m"')
    run_ok(
        "sheet", "--flow", "100 m3/h", "--system", tmp_path / "system.toml", "-o", tmp_path / "s.pdf", "--db", sqlite
    )
    (tmp_path / "system.toml").unlink()
    run_ok("catalog", "import", write_rows(tmp_path / "p.csv", rows), "--db", sqlite)
    assert codes(run_json("replay", tmp_path / "s.pdf", "--db", sqlite, code=int(bool(changes)))["changes"]) == changes


@pytest.mark.parametrize(("units", "per_m3s"), [("LPS", 1000), ("GPM", 15850.32), ("CMH", 3600), ("MGD", 22.82447)])
def test_epanet_finds_the_operating_point(generic, tmp_path, units, per_m3s):
    pump = run_json("select", *DUTY_S, "--db", generic)["candidates"][0]
    curves = run_ok("epanet", *DUTY_S, "--flow-units", units, "--db", generic).stdout
    network = network_text([("P1", "P1-H", 1)], curves, 20, 12960, units=units)
    assert solve(tmp_path, network, "P1")[0] / per_m3s == approx(pump["flow_m3s"], rel=0.005)


def test_epanet_gets_the_falling_part_of_a_drooping_curve(tmp_path, sqlite):
    run_ok(
        "catalog",
        "import",
        write_rows(tmp_path / "d.csv", curve_rows("D", lambda q: 30 + 0.2 * q - 0.002 * q**2, 120)),
        "--db",
        sqlite,
    )
    result = run_ok("epanet", "--flow", "100 m3/h", "--head", "30 m", "--static-head", "20 m", "--db", sqlite)
    assert "droops" in result.stderr
    assert solve(tmp_path, network_text([("P1", "P1-H", 1)], result.stdout, 20, 12960), "P1") == approx(
        [100], rel=0.005
    )
