"""Whole jobs without a terminal, on a desk and on a phone. axe-core looks at each page on the way."""

import io
import re
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import selector
from tests.helpers import pump_a, write_rows
from tests.web.test_browser import ask


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


def downloaded(page, name, role="link"):
    with page.expect_download() as download:
        page.get_by_role(role, name=name, exact=True).click()
    return Path(download.value.path()).read_bytes()


def first_page(pdf, number=0):
    return " ".join(PdfReader(io.BytesIO(pdf)).pages[number].extract_text().split())


def test_select_in_us_units_trim_the_third_pump_save_it_and_get_its_sheet(page, look, copy):
    page.get_by_label("Units", exact=True).select_option("us")
    page.get_by_label("Frequency", exact=True).select_option("60")
    page.reload()
    expect(page.get_by_label("Unit of flow", exact=True)).to_have_value("gpm")
    ask(page, "440", "105")
    third = selector.select(copy, flow="440 gpm", head="105 ft", frequency=60).candidates[2]
    press(page, third.name, "link")
    look()
    press(page, "Change this pump", "link")
    expect(page.get_by_role("status")).to_have_text("Meets the duty")
    trimmed = f"{third.diameter_m / 0.0254 - 0.1:.2f}"
    page.get_by_label("Diameter slider").fill(f"{float(trimmed):g}")
    expect(page.get_by_role("status")).to_have_text("Does not meet the duty")
    running = selector.operate(
        copy, third.model, speed=third.speed_rpm, diameter=f"{trimmed} in", flow="440 gpm", head="105 ft"
    )
    flow = f"{running.points[0].flow_m3s / 6.30902e-5:.1f}"
    expect(page.locator("#answer")).to_contain_text(f"gives {flow} gpm")
    look()
    press(page, "Save in a project", "link")
    page.get_by_label("Project", exact=True).fill("<b>Harbour")
    press(page, "Save")
    expect(page.locator("#tag-problem")).to_contain_text("Is missing")
    look()
    page.get_by_label("Tag", exact=True).fill("P-3")
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_have_text("<b>Harbour")
    look()
    sheet = first_page(downloaded(page, "Sheet of P-3"))
    assert all(part in sheet for part in (third.name, f"{float(trimmed):g} in", flow, "does not meet the duty", "P-3"))
    assert third.name in first_page(downloaded(page, "Download all sheets"), 1)
    assert openpyxl.load_workbook(io.BytesIO(downloaded(page, "Download the schedule"))).active["A2"].value == "P-3"
    press(page, "P-3", "link")
    expect(page.get_by_label("Diameter", exact=True)).to_have_value(f"{float(trimmed):g}")


def test_build_a_pipe_system(page, look, tmp_path):
    page.get_by_label("Flow", exact=True).fill("20")
    press(page, "Or describe the pipework")
    page.get_by_role("group", name="Delivery surface").get_by_label("Level").fill("30")
    pipe = page.get_by_role("group", name="Delivery pipe 1")
    pipe.get_by_label("Length").fill("100 yards")
    pipe.get_by_text("Other sizes and friction").click()
    pipe.get_by_label("Outside diameter").fill("90")
    pipe.get_by_label("SDR").fill("11")
    press(page, "Add delivery equipment")
    page.get_by_label("Or Kv").fill("40")
    press(page, "Use this pipework")
    expect(pipe.get_by_label("Length")).to_have_attribute("aria-invalid", "true")
    look()
    pipe.get_by_label("Length").fill("100")
    press(page, "Work out the head")
    expect(page.locator("#head")).to_contain_text("20.0 m³/h at 34.7 m")  # 30 + 2.15 + 2.55
    (tmp_path / "s.toml").write_bytes(downloaded(page, "Save as a file", "button"))
    press(page, "Remove delivery equipment 1")
    with page.expect_navigation():
        page.get_by_label("Load a system file").set_input_files(tmp_path / "s.toml")
    expect(page.get_by_label("Or Kv")).to_have_value("40")
    press(page, "Use this pipework")
    expect(page.locator(".summary")).to_contain_text("20.0 m³/h at 34.7 m")
    press(page, "Change the pipework")
    expect(pipe.get_by_label("Length")).to_have_value("100 m")


def test_import_a_file_and_undo_it(page, look, tmp_path):
    press(page, "Import", "link")
    page.get_by_label("File", exact=True).set_input_files(write_rows(tmp_path / "a.csv", pump_a()))
    press(page, "Read the file")
    look()
    press(page, "Confirm import")
    press(page, "History and undo", "link")
    expect(page.locator("#history")).to_contain_text("a.csv")
    look()
    press(page, "Undo revision 2")
    expect(page.locator("#history")).to_contain_text("(undone)")
    assert page.request.get("/api/pumps?q=Acme").json()["total"] == 0
    for path in (
        "/catalog",
        "/catalog/pump?model=ES 65-200",
        "/schedule",
        "/projects",
        "/api",
        "/?flow=9e4m3/h&head=32m",
    ):
        page.goto(path)
        look()


def test_sorting_advice_units_and_back(page):
    ask(page, "100", "32")
    assert not re.search(r"--[a-z]", page.locator("main").inner_text())
    press(page, "Frequency: 50", "link")
    expect(page.get_by_label("Frequency", exact=True)).to_have_value("50")
    press(page, "NPSHr", "link")
    npshr = [float(text) for text in page.locator(".ranking tbody tr:first-child > :nth-child(11)").all_inner_texts()]
    assert len(npshr) > 3 and npshr == sorted(npshr)
    with page.expect_navigation():
        page.get_by_label("Units", exact=True).select_option("us")
    expect(page.get_by_label("Flow", exact=True)).to_have_value("440.29")
    page.go_back()
    ask(page, "50", "20")
    page.go_back()
    expect(page.get_by_label("Flow", exact=True)).to_have_value("100")
    expect(page.locator(".summary")).to_contain_text("100.0 m³/h at 32.0 m")


def test_the_chart_is_read_out_and_the_workbench_operates(page, copy, tmp_path):
    selector.import_files(copy, write_rows(tmp_path / "a.csv", pump_a()))
    page.goto("/workbench?model=A&flow=100m3/h&head=30m&static_head=20m&diameter=full&hours=1000")
    page.locator(".plot").focus()
    page.keyboard.press("ArrowLeft")
    flow, head = map(
        float, re.match(r"Flow\s([\d.]+).*?Head\s([\d.]+)", page.locator(".read-out").inner_text()).groups()
    )
    assert head == pytest.approx(40 - 0.001 * flow**2, abs=0.06)
    page.locator(".plot").hover(position={"x": 150, "y": 100})
    expect(page.locator(".read-out")).not_to_contain_text(f"{flow:g}")
    page.get_by_label("Speed", exact=True).fill("fast")
    expect(page.locator("#speed-problem")).to_contain_text("not a number")
    page.get_by_label("Speed", exact=True).fill("3480")
    page.get_by_text("Installed motor").click()
    page.get_by_label("Motor power", exact=True).fill("15")
    expect(page.locator("#answer")).to_contain_text(re.compile("137.1 m³/h.*overload of 23 %", re.DOTALL))
    page.get_by_text("Another pump").click()
    page.get_by_label("Other model").fill("ES 80-200")
    expect(page.locator("#answer h2")).to_have_text("Acme A + Generic ES 80-200")


def test_figures_typed_on_the_workbench_are_converted(page):
    page.goto("/workbench")
    for label, text in {"Model": "ES 65-160", "Flow": "100", "Head": "30"}.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("Diameter slider").fill("145")
    expect(page.locator("#answer")).to_contain_text(re.compile(r"Rated impeller\s*145 mm"))
    with page.expect_navigation():
        page.get_by_label("Units", exact=True).select_option("us")
    expect(page.get_by_label("Head", exact=True)).to_have_value("98.425")
    expect(page.get_by_label("Diameter", exact=True)).to_have_value("5.7087")
