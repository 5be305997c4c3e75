import io

import pytest

import selector
from catalog_seed.generate import write
from selector.bundled import bundled
from tests.helpers import pump_a, run_json, run_ok, write_rows
from tests.many_pumps import random_duties


def test_file_is_what_the_script_generates():
    write(text := io.StringIO())
    assert text.getvalue() == (bundled("catalog_seed") / "generic.csv").read_text(encoding="utf-8")


def test_it_has_150_pumps_and_no_findings(generic):
    report = run_json("catalog", "check", "--db", generic)
    assert report["pumps"] >= 150 and report["findings"] == []


@pytest.mark.slow
def test_nine_in_ten_duties_find_a_pump(generic):
    with selector.open_catalog(generic) as catalog:
        results = [
            selector.select(catalog, flow=flow, head=head, units="metric", limit=1)
            for flow, head in random_duties(300, seed=9)
        ]
    assert sum(bool(result.candidates) for result in results) >= 270


@pytest.mark.parametrize(
    ("flow", "head", "options", "family"),
    [
        ("0.35 m3/s", "60 m", ["--speed", 1450], "Split case"),
        ("7.2 m3/h", "100 m", ["--vfd"], "Gear"),
        ("0.6 m3/s", "30 m", ["--vfd"], "Mixed flow"),
        *(
            (flow, head, ["--vfd"], "Axial flow")
            for flow, head in (("0.5 m3/s", "6 m"), ("1 m3/s", "5 m"), ("2 m3/s", "4.5 m"), ("3 m3/s", "4 m"))
        ),
    ],
)
def test_each_type_is_there(generic, flow, head, options, family):
    pumps = run_json("select", "--flow", flow, "--head", head, *options, "--db", generic)["candidates"]
    assert family in [pump["family"] for pump in pumps] and all(pump["generic"] for pump in pumps)


def test_own_catalog_is_seeded_and_real_pumps_push_the_generic_ones_out(tmp_path):
    def makers(*options):
        return {
            pump["manufacturer"]
            for pump in run_json("select", "--flow", "100 m3/h", "--head", "30 m", *options)["candidates"]
        }

    assert makers() == {"Generic"}
    run_ok("catalog", "import", write_rows(tmp_path / "a.csv", pump_a()))
    assert (makers(), makers("--generic")) == ({"Acme"}, {"Acme", "Generic"})
