import csv

import numpy as np
from pytest import approx

import selector
from tests.benchmarks.accuracy import hidden_diameter_errors
from tests.benchmarks.real_pumps import rows_of
from tests.helpers import codes, run, run_json, run_ok, words


def published(field):
    with (field / "schneider.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["head [m]"] and row["diameter [mm]"]]


def test_ranked_pumps_lie_between_their_published_curves(schneider, field):
    pumps, rows = (
        run_json("select", "--flow", "40 m3/h", "--head", "58 m", "--db", schneider)["candidates"],
        published(field),
    )
    assert len(pumps) >= 3
    for pump in pumps:
        own = np.array(
            sorted(
                [float(row[key]) for key in ("diameter [mm]", "flow [m3/h]", "head [m]")]
                for row in rows
                if row["model"] == pump["model"]
            )
        )
        sizes = np.unique(own[:, 0])
        heads = [np.interp(40, *own[own[:, 0] == size, 1:].T) for size in sizes]
        assert 1000 * pump["diameter_m"] == approx(np.interp(58, heads, sizes), rel=0.02)


def test_radial_pump_below_its_range_is_a_near_miss_on_type(schneider):
    duty = "select", "--flow", "7 m3/h", "--head", "42 m", "--db", schneider
    miss = run_json(*duty, code=1)["near_misses"][0]
    assert (miss["model"], codes(miss["reasons"])) == ("BC22-R1A", ["type"])
    assert run_json(*duty, "--type", "any")["candidates"][0]["model"] == "BC22-R1A"


def test_published_point_gets_its_published_diameter(schneider, field):
    with selector.open_catalog(schneider) as catalog:
        for row in [row for row in published(field) if float(row["flow [m3/h]"]) > 0][::3]:
            duty = {"flow": row["flow [m3/h]"], "head": f"{float(row['head [m]']):.3g}", "units": "metric"}
            found = selector.select(catalog, **duty, model=row["model"], type="any").candidates
            assert [1000 * pump.diameter_m for pump in found] == [approx(float(row["diameter [mm]"]))], row


def test_hidden_diameters_are_recovered(field):
    errors = hidden_diameter_errors(rows_of(field / "schneider.csv"))
    (diameter, efficiency), (diameter_90, _) = np.nanpercentile(errors, [50, 90], axis=0)
    assert diameter <= 1.05 and diameter_90 <= 2.4 and efficiency <= 1.3
    assert len(errors) == 133 and np.isfinite(errors[:, 0]).mean() >= 0.97


def test_pumps_that_fit_but_for_their_type_are_listed_and_can_be_named(schneider, tmp_path):
    duty = "--flow", "12 m3/h", "--head", "57.9 m", "--db", schneider
    result, allowed = run("select", *duty), run_json("select", *duty, "--type", "any")["candidates"]
    assert result.exit_code == 1 and "but for" in words(result) and "No pump" not in words(result)
    assert (
        "by efficiency at the operating point" in words(result)
        and f"{100 * allowed[0]['efficiency']:.1f}" in result.stdout
    )
    run_ok("sheet", allowed[0]["model"], *duty, "-o", tmp_path / "s.pdf")
    assert "type" in codes(run_json("why", allowed[0]["model"], *duty)["pump"]["warnings"])
    assert run_json("replay", tmp_path / "s.pdf", "--db", schneider)["holds"]
