import csv

import numpy as np
import pytest

import selector
from tests.helpers import run_json, run_ok

NAMED = "--manufacturer", "Maker", "--model", "Pump"


def dry_run(path, *options, code=0):
    report = run_json("catalog", "import", path, *options, "--dry-run", code=code)
    return report, {(finding["level"], finding["code"]) for finding in report["findings"]}


def digitized(field, name, power_unit="cv", code=0):
    (path,) = (field / "digitizer").glob(f"*{name}_*")
    return dry_run(
        path, *NAMED, "--speed", path.name.split("_")[-3], "--units", "metric", "--power-unit", power_unit, code=code
    )


@pytest.mark.parametrize(("name", "pumps"), [("schneider.csv", 14), ("kdin-contours.csv", 1)])
def test_catalog_files_have_no_error(field, name, pumps):
    assert dry_run(field / name)[0]["pumps"] == pumps


@pytest.mark.parametrize("name", ["BC22-R1A", "BC23-RF2"])
def test_sound_exports_disagree_only_in_the_wrong_unit(field, name):
    assert digitized(field, name)[1] == digitized(field, name, "hp")[1] == set()
    assert any(
        "agree if power is in cv" in finding["message"] for finding in digitized(field, name, "kW")[0]["findings"]
    )


@pytest.mark.parametrize(
    ("name", "errors"),
    [("BC92-ST1A", {"tip_speed", "impeller_order"}), ("BC21-RF212", {"negative_power"}), ("40-250", set())],
)
def test_faulty_exports(field, name, errors):
    _, kinds = digitized(field, name, code=2 if errors else 0)
    assert {("error", code) for code in errors} | {("warning", "power_disagrees")} <= kinds


def test_spreadsheet_is_read_and_then_questioned(field):
    report, kinds = dry_run(field / "spreadsheet" / "Sulzer1.xlsx", "--manufacturer", "Maker")
    assert report["pumps"] == 1 and {("warning", "flow_too_high"), ("warning", "power_disagrees")} <= kinds


def test_networks(field):
    supplied = "--manufacturer", "Network", "--speed", 1750
    report, kinds = dry_run(field / "epanet" / "Net6.inp", *supplied)
    assert report["pumps"] == 60 and ("warning", "pump_skipped") in kinds
    assert dry_run(field / "epanet" / "Anytown_multipointcurves.inp", *supplied)[0]["pumps"] == 3


def test_contours_give_the_efficiency_that_the_power_curves_imply(field, tmp_path, sqlite):
    with (field / "kdin-contours.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    with (tmp_path / "contours.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(row for row in rows if not row["power [kW]"])
    run_ok("catalog", "import", tmp_path / "contours.csv", "--db", sqlite)
    errors = []
    with selector.open_catalog(sqlite) as catalog:
        for size in {row["diameter [mm]"] for row in rows} - {""}:
            heads, powers = (
                np.array(
                    sorted(
                        (float(row["flow [m3/h]"]), float(row[key]))
                        for row in rows
                        if row[key] and row["diameter [mm]"] == size
                    )
                ).T
                for key in ("head [m]", "power [kW]")
            )
            for flow in np.linspace(0.3, 0.9, 7) * heads[0, -1]:
                head = np.interp(flow, *heads)
                (pump,) = selector.select(catalog, flow=flow, head=head, units="metric", type="any").candidates
                if pump.efficiency:
                    errors.append(
                        100 * abs(pump.efficiency - 998.2 * 9.80665 * flow * head / 3.6e6 / np.interp(flow, *powers))
                    )
    assert len(errors) > 20 and np.median(errors) < 2
