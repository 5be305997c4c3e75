import csv

import openpyxl
import pytest
from pytest import approx

from tests.helpers import run, run_json, run_ok

DUTIES = """Pump list;;;;
Tag no.;Capacity;TDH;Static head;VFD
;l/s;m;m;
=P-1;27,8;32;10,5;yes
../../P-2;abc;32;;
P-3;9000;900;;
p-3;440 gpm;3,2 bar;;no
../../P-5;10;20;;
"""


@pytest.mark.slow
def test_bad_and_unmet_rows_stay_in_their_places(generic, tmp_path):
    (tmp_path / "duties.csv").write_text(DUTIES, encoding="utf-16")
    result = run(
        "schedule",
        tmp_path / "duties.csv",
        "-o",
        tmp_path / "out.xlsx",
        "--sheets",
        tmp_path / "sheets",
        "--db",
        generic,
    )
    assert result.exit_code == 2 and "3 selected, 1 without a pump, 1 with bad input" in result.stdout
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    header, *cells = book["Selection"].values
    rows = [dict(zip(header, row)) for row in cells]
    assert [row["Status"] for row in rows] == ["selected", "bad row", "no pump", "selected", "selected"]
    assert "row 5: flow: 'abc'" in rows[1]["Remarks"] and (book["Selection"]["A2"].data_type, rows[0]["Tag"]) == (
        "s",
        "=P-1",
    )
    pump = run_json(
        "select", "--flow", "27.8 l/s", "--head", "32 m", "--static-head", "10.5 m", "--vfd", "--db", generic
    )["candidates"][0]
    assert (rows[0]["Model"], rows[0]["Speed [rpm]"]) == (pump["model"], approx(pump["speed_rpm"], rel=1e-5))
    assert book["Runners-up"].max_row == 7
    assert sorted(path.name for path in (tmp_path / "sheets").iterdir()) == ["P-1.pdf", "P-5.pdf", "p-3-2.pdf"]


def test_workbook_in_and_csv_out_with_options_for_all_rows(generic, tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Tag", "Flow", "Head", "Frequency", "Temperature (C)"],
        ["+A", 100, 32, None, 70],
        [102, 100, 32, 60, None],
    ):
        book.active.append(row)
    book.save(tmp_path / "duties.xlsx")
    run_ok(
        "schedule",
        tmp_path / "duties.xlsx",
        "-o",
        tmp_path / "out.csv",
        "--units",
        "metric",
        "--frequency",
        50,
        "--limit",
        1,
        "--db",
        generic,
    )
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        first, second = csv.DictReader(file)
    assert (first["Tag"], first["Speed [rpm]"], second["Tag"], second["Speed [rpm]"]) == ("'+A", "2900", "102", "3500")
    assert "70 °C" in first["Liquid"]


@pytest.mark.parametrize(("row", "code"), [("A,9e4,900", 1), ("A,100,5,32", 2), ("A,,", 2)])
def test_exit_code_tells(generic, tmp_path, row, code):
    (tmp_path / "duties.csv").write_text(f"tag,flow [m3/h],head [m]\nB,100,32\n{row}\n")
    assert run("schedule", tmp_path / "duties.csv", "-o", tmp_path / "out.csv", "--db", generic).exit_code == code


def test_workbook_keeps_the_users_columns_and_prints_legibly(generic, tmp_path):
    rows = "tag,Area,flow [m3/h],head [m],npsha [m],Diameter,Status,Area\nP-1,=North,100,32,7,150,ordered,B2\n"
    (tmp_path / "duties.csv").write_text(rows)
    run_ok("schedule", tmp_path / "duties.csv", "-o", tmp_path / "out.xlsx", "--db", generic)
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["Selection"]
    row = dict(zip(*sheet.values))
    assert [row[name] for name in ("Area", "Area (H)", "Diameter", "Status (as given)")] == [
        "=North",
        "B2",
        "150",
        "ordered",
    ]
    assert (row["NPSHa [m]"], row["NPSH margin [m]"]) == approx((7, 7 - row["NPSHr [m]"]), abs=1e-4)
    assert sheet.row_dimensions[2].height > 40  # its basis takes four lines
    assert sheet["A2"].font.size * sheet.page_setup.scale / 100 > 7.5 and sheet.print_title_cols == "$A:$A"
