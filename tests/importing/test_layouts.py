"""The same pump, in each layout and as people save it."""

import csv
import io
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text
from pytest import approx

from selector.files import Source
from selector.importing.reader import read_pumps

SAMPLES = Path(__file__).with_name("samples")
SUPPLIED = {"manufacturer": "Générale", "speed": 2900}
OPTIONS = {
    "catalog.csv": {},
    "data-sheet.csv": {},
    "makers-table.csv": SUPPLIED,
    "digitizer.csv": SUPPLIED | {"model": "ES 65", "units": "metric"},
}
HEADS = np.array([[0, 40], [50, 37.5], [100, 30], [150, 17.5]])


def read(data, name="pumps.csv", **options):
    return read_pumps([Source(name, lambda: data if isinstance(data, bytes) else data.encode())], options)


def messages(found):
    return " ".join(finding.message for finding in found.log.findings)


def assert_is_the_pump(found):
    assert found.log.count("error") == 0, messages(found)
    pump = found.pumps[0]
    points = pump.curves[0].points
    if pump.model.endswith("(net)"):  # a network's segments are filled in
        points = points[np.isin((points[:, 0] * 3600).round(6), HEADS[:, 0])]
    assert (pump.manufacturer, pump.model.removesuffix(" (net)").replace(" ", ""), pump.curves[0].speed_rpm) == (
        "Générale",
        "ES65",
        2900,
    )
    assert points[np.isfinite(points[:, 1]), :2] * [3600, 1] == approx(HEADS)
    assert np.isnan(points[:, 2]).all() or points[np.isfinite(points[:, 2]), 2] == approx([0.6, 0.8, 0.6])


def rows_of(sample):
    return [
        [float(cell) if cell.replace(".", "").isdigit() else cell for cell in row]
        for row in csv.reader(io.StringIO(sample))
    ]


def as_xlsx(sample):
    book = openpyxl.Workbook()
    for row in rows_of(sample):
        book.active.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def as_xls(sample):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Curves")
    for number, row in enumerate(rows_of(sample)):
        for at, cell in enumerate(row):
            sheet.write(number, at, cell)
    book.save(data := io.BytesIO())
    return data.getvalue()


def as_ods(sample):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Curves")
    for row in rows_of(sample):
        sheet.addElement(line := table.TableRow())
        for value in row:
            line.addElement(
                cell := table.TableCell(
                    **{"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
                )
            )
            cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    book.write(data := io.BytesIO())
    return data.getvalue()


SAVINGS = {
    "plain": str.encode,
    "byte-order mark": lambda sample: sample.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda sample: sample.replace(",", "\t").encode("utf-16"),
    "Windows": lambda sample: sample.replace("η", "Eff.").replace("\n", "\r\n").encode("cp1252"),
    "decimal commas": lambda sample: sample.replace(",", ";").replace(".", ",").replace("dia,", "dia.").encode(),
    "title and empty rows": lambda sample: ("Our pumps, 2026\n\n" + sample.replace("\n", "\n\n")).encode(),
    "spaces": lambda sample: sample.replace(",", " , ").encode(),
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", OPTIONS)
def test_each_layout_in_each_saving(name, saving):
    assert_is_the_pump(read(SAVINGS[saving]((SAMPLES / name).read_text(encoding="utf-8")), **OPTIONS[name]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_epanet_network(encoding):
    assert_is_the_pump(
        read(
            (SAMPLES / "network.inp").read_text().lower().replace("es65", "ES65").encode(encoding),
            "net.inp",
            **SUPPLIED,
        )
    )


def test_synonyms_and_units_in_cells():
    rows = "\n".join(f"{head / 0.3048} ft,{flow / 3.6} l/s,blue" for flow, head in HEADS.tolist())
    found = read(f"  tdh ,CAPACITY,Colour\n{rows}", **SUPPLIED, model="ES 65")
    assert_is_the_pump(found)
    assert "'Colour'" in messages(found)


@pytest.mark.parametrize("cell", [78, "78 %", 0.78])
def test_efficiency_as_percent_or_fraction(cell):
    book = openpyxl.Workbook()
    for row in (["Flow (m3/h)", "Head (m)", "Efficiency (%)"], [50, 37.5, None], [100, 30, cell]):
        book.active.append(row)
    book.active["C3"].number_format = "0%" if cell == 0.78 else "General"
    book.save(data := io.BytesIO())
    assert read(data.getvalue(), "p.xlsx", **SUPPLIED, model="A").pumps[0].curves[0].points[1, 2] == approx(0.78)


def test_ambiguous_number_names_its_cell_and_the_option():
    sample = "flow [m3/h];head [m]\n0;40\n1,250;30\n"
    assert all(part in messages(read(sample, **SUPPLIED, model="A")) for part in ("A3", "'1,250'", "--decimal"))
    flows = [
        read(sample, **SUPPLIED, model="A", decimal=mark).pumps[0].curves[0].points[1, 0] * 3600
        for mark in ("point", "comma")
    ]
    assert flows == approx([1250, 1.25])


def test_what_a_file_lacks_is_asked_for_by_its_option():
    assert all(
        flag in messages(read("flow [m3/h],head [m]\n0,40\n9,30")) for flag in ("--manufacturer", "--model", "--speed")
    )
    assert "--flow-unit" in messages(read("flow,head [m]\n0,40\n9,30", **SUPPLIED, model="A"))


def test_flat_curve_is_kept_unchanged():
    found = read("flow [m3/h],head [m]\n0,25\n15,25\n30,25\n60,19", **SUPPLIED, model="A")
    assert found.log.findings == [] and found.pumps[0].curves[0].points[:, 1].tolist() == [25, 25, 25, 19]


def test_small_workbook_that_claims_a_million_rows_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "flow", 1
    book.save(data := io.BytesIO())
    assert "past the limit" in messages(read(data.getvalue(), "bomb.xlsx"))


def test_guessed_code_page_is_reported():
    found = read(
        "maker,model,rpm,flow [m3/h],head [m]\nЛивны Завод,К 1,2900,0,40\nЛивны Завод,К 1,2900,9,30".encode("cp1251")
    )
    assert found.pumps[0].name == "Ливны Завод К 1" and "--encoding" in messages(found)


def test_full_width_digits():
    assert_is_the_pump(read((SAMPLES / "catalog.csv").read_text(encoding="utf-8").replace("37.5", "３７．５")))


def test_columns_that_are_left_out_are_reported():
    table_sample, export = (
        (SAMPLES / name).read_text(encoding="utf-8") for name in ("makers-table.csv", "digitizer.csv")
    )
    assert "column C is not read" in messages(read(table_sample.replace("],0,", "],,"), **SUPPLIED))
    found = read(export.replace("X,Y\n", "X,Y,note\n"), **OPTIONS["digitizer.csv"])
    assert_is_the_pump(found)
    assert "only the columns headed X and Y" in messages(found)
