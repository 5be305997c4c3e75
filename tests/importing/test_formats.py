"""Cells that a workbook does not hold as plain values, and text in old code pages."""

import re
import unicodedata

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text
from pytest import approx

import selector
from tests.helpers import HEADER, pump_a, run, run_json, run_ok, write_rows

DUTIES = [["tag", "flow [m3/h]", "head [m]", "viscosity [cSt]", "tolerance"], ["P-1", 100, 32]]


def by_openpyxl(path, rows, formats=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell in formats:
        book.active[cell].number_format = "0.0%"
    book.save(path := path.with_suffix(".xlsx"))
    return path


def by_xlsxwriter(path, rows):
    with xlsxwriter.Workbook(path := path.with_suffix(".xlsx")) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return path


def by_xlwt(path, rows, formats=()):
    sheet = (book := xlwt.Workbook()).add_sheet("Duties")
    for number, row in enumerate(rows):
        for at, cell in enumerate(row):
            if cell == "#N/A":
                sheet.row(number).set_cell_error(at, 0x2A)
            else:
                sheet.write(
                    number,
                    at,
                    cell,
                    xlwt.easyxf(num_format_str="0%" if f"{'ABCDE'[at]}{number + 1}" in formats else "0"),
                )
    book.save(path := path.with_suffix(".xls"))
    return path


def by_odfpy(path, rows, formats=()):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Duties")
    for number, row in enumerate(rows, 1):
        sheet.addElement(line := table.TableRow())
        for letter, cell in zip("ABCDE", row):
            if str(cell).startswith("="):
                line.addElement(table.TableCell(formula=f"of:{cell}"))
            elif isinstance(cell, str):
                line.addElement(own := table.TableCell(valuetype="string"))
                own.addElement(text.P(text=cell))
            else:
                line.addElement(
                    table.TableCell(valuetype="percentage" if f"{letter}{number}" in formats else "float", value=cell)
                )
    book.spreadsheet.addElement(sheet)
    book.save(path := path.with_suffix(".ods"))
    return path


def as_csv(path, rows):
    (path := path.with_suffix(".csv")).write_text("\n".join(",".join(map(str, row)) for row in rows))
    return path


@pytest.mark.parametrize(
    ("save", "cell"),
    [(save, "#N/A") for save in (by_openpyxl, by_xlwt, by_odfpy, as_csv)]
    + [(save, "=2*200") for save in (by_openpyxl, by_xlsxwriter, by_odfpy)],
)
def test_cell_that_cannot_be_read_is_never_empty(generic, tmp_path, save, cell):
    (duty,) = selector.schedule(generic, save(tmp_path / "d", [DUTIES[0], [*DUTIES[1], cell]])).duties
    assert duty.status == "bad row" and "cell D2" in duty.problem
    curve = [["flow [m3/h]", "head [m]", "npshr [m]"], [0, 40, 2], [50, 37, cell], [100, 30, 3], [cell] * 3]
    report = selector.import_files(
        generic, save(tmp_path / "c", curve), manufacturer="M", model="A", speed=2900, dry_run=True
    )
    assert {"C3", "A5"} <= {
        re.search(r"cell (\w+)", each.message)[1] for each in report.findings if each.level == "error"
    }


@pytest.mark.parametrize("save", [by_openpyxl, by_xlwt, by_odfpy])
def test_cell_formatted_as_a_percentage(generic, tmp_path, save):
    (duty,) = selector.schedule(generic, save(tmp_path / "d", [DUTIES[0], [*DUTIES[1], 1, 0.125]], ["E2"])).duties
    assert duty.result.request.tolerance == approx(0.125)


def test_hidden_sheet_is_named(generic, tmp_path):
    book = openpyxl.load_workbook(path := by_openpyxl(tmp_path / "d", DUTIES))
    book.create_sheet("Old duties").sheet_state = "hidden"
    book.save(path)
    assert "'Old duties': is hidden" in selector.schedule(generic, path).warnings[0]


def test_schedules_headers_keep_their_meaning(generic, tmp_path):
    rows = [
        ["tag", "flow [t/h]", "head [m]", "vapour pressure (g) [bar]", "tariff [ct/kWh]"],
        ["A", 99.82, 32, 1],
        ["B", 90, 32, "", 12],
    ]
    good, bad = selector.schedule(generic, as_csv(tmp_path / "d", rows)).duties
    assert (good.result.duty.flow_m3s, good.result.duty.liquid["vapour_pressure_pa"]) == approx((100 / 3600, 201325))
    assert "tariff" in bad.problem


@pytest.mark.parametrize(
    ("name", "page"), [("Biała", "cp1250"), ("Čerpadlo", "cp1250"), ("К 80", "cp1251"), ("Şahin", "cp1254")]
)
def test_name_in_another_code_page_is_warned_of(tmp_path, sqlite, name, page):
    (path := tmp_path / "a.csv").write_bytes("\n".join([HEADER, *pump_a(name)]).encode(page))
    assert "--encoding" in run_ok("catalog", "import", path, "--dry-run", "--db", sqlite).stdout
    assert run_json("catalog", "import", path, "--encoding", page, "--db", sqlite)["changes"][0]["model"] == name


def test_western_file_draws_no_warning(tmp_path, sqlite):
    (path := tmp_path / "a.csv").write_bytes(
        "\n".join([HEADER.replace("m3", "m³"), *pump_a("Générale Ø 200")]).encode("cp1252")
    )
    assert run_json("catalog", "import", path, "--db", sqlite)["findings"] == []


def test_composed_and_decomposed_accents_are_one_pump(tmp_path, db, monkeypatch):
    composed, decomposed = (unicodedata.normalize(form, "Générale") for form in ("NFC", "NFD"))
    with monkeypatch.context() as as_released:  # which stored a name as it came
        as_released.setattr("unicodedata.normalize", lambda _, name: name)
        run_ok("catalog", "import", write_rows(tmp_path / "a.csv", pump_a(decomposed, maker=decomposed)), "--db", db)
    for name in (composed, decomposed):
        run_ok(
            "catalog",
            "import",
            write_rows(tmp_path / "a.csv", pump_a(name, maker=name), pump_a(f"{name} 2", maker=name)),
            "--db",
            db,
        )
        assert run("catalog", "show", name, "--manufacturer", name, "--db", db).exit_code == 0
    assert [len(run_json("catalog", "list", *text, "--db", db)["pumps"]) for text in ([], [composed])] == [2, 2]
