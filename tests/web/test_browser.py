import base64
import re

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.helpers import curve_rows, pump_a, write_rows


def ask(page, flow, head):
    page.get_by_label("Flow", exact=True).fill(flow)
    page.get_by_label("Head", exact=True).fill(head)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def charts_are_drawn(page):
    page.wait_for_load_state()
    return page.evaluate("[...document.querySelectorAll('img.chart')].map(image => image.naturalWidth > 0)")


def test_from_an_empty_form_to_a_sheet(page):
    page.get_by_label("Unit of flow", exact=True).select_option("L/s")
    ask(page, "abc", "32")
    expect(page.locator("#flow-problem")).to_contain_text("is not a number")
    expect(page.get_by_label("Flow", exact=True)).to_have_value("abc")
    ask(page, "28", "32")
    assert page.url.endswith("/?flow=28&flow_in=L%2Fs&head=32&head_in=m")
    first, second = page.locator(".ranking tbody th a").all_inner_texts()[:2]
    page.locator(".ranking tbody th a").nth(1).click()
    expect(page.locator("#chosen h2")).to_contain_text(second)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download sheet").click()
    assert second in PdfReader(download.value.path()).pages[0].extract_text()
    page.go_back()
    expect(page.locator("#chosen h2")).to_contain_text(first)
    for rank in (0, 2):
        page.locator("[name=compare]").nth(rank).check()
    page.get_by_role("button", name="Compare ticked").click()
    expect(page.locator("#comparison thead th")).to_have_count(2)
    expect(page.locator(".plot svg[data-read-out]:visible")).to_have_count(2)
    page.get_by_role("link", name="What would fix it").first.click()
    expect(page.get_by_role("link", name="Select with this").first).to_be_visible()


def test_from_an_upload_to_selecting_its_pump(page, tmp_path):
    path = write_rows(tmp_path / "new.csv", curve_rows("New 1", lambda q: 40 - 0.001 * q**2, 150, maker=""))
    page.get_by_role("link", name="Import").click()
    page.get_by_label("File", exact=True).set_input_files(path)
    page.get_by_role("button", name="Read the file").click()
    expect(page.get_by_text("gives no manufacturer").first).to_be_visible()
    page.get_by_label("Manufacturer").fill("Acme")
    page.get_by_role("button", name="Read again").click()
    expect(page.get_by_text("1 pump added")).to_be_visible()
    assert charts_are_drawn(page) == [True]
    page.get_by_role("button", name="Confirm import").click()
    page.get_by_role("link", name="Select a pump").click()
    ask(page, "100", "30")
    expect(page.locator("#chosen h2")).to_have_text("Acme New 1")


def test_pasted_cells_are_named_in_a_grid(page):
    page.goto("/import")
    page.get_by_label("Or paste cells").fill("0\t40\n50\t37,5\n100\t30\n150\t17,5")
    page.get_by_role("button", name="Read the file").click()
    page.get_by_label("Column A").select_option(label="Flow [m3/h]")
    page.get_by_label("Column B").select_option(label="Head [m]")
    expect(page.get_by_alt_text("The points so far")).to_be_visible()
    for label, text in {"Manufacturer": "Acme", "Model": "<b>P", "Speed": "2900"}.items():
        page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Tab")
    expect(page.locator("#answer pre")).to_contain_text('--speed 2900 --column "Flow [m3/h]=A" --column "Head [m]=B"')
    page.get_by_role("button", name="Confirm import").click()
    page.get_by_role("link", name="Select a pump").click()
    ask(page, "100", "30")
    expect(page.locator("#chosen h2")).to_have_text("Acme <b>P")


def test_a_rejected_pump_is_drawn_with_its_bad_point(page, tmp_path):
    path = write_rows(tmp_path / "bad.csv", pump_a(best=1.2, points=7))
    page.goto("/import")
    page.get_by_label("File", exact=True).set_input_files(path)
    page.get_by_role("button", name="Read the file").click()
    source = page.get_by_alt_text("Acme A: rejected").get_attribute("src")
    assert b"Point at fault" in base64.b64decode(source.partition(",")[2])
    expect(page.get_by_role("button", name="Confirm import")).to_have_count(0)


def test_no_page_is_wider_than_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    for path in (
        "/?flow=100m3/h&head=32m&compare=1&compare=2&hours=4000",
        "/catalog",
        "/catalog/pump?model=ES 65-200",
        "/import",
        "/schedule",
        "/api",
    ):
        page.goto(path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path


def test_what_the_page_shows_is_what_is_computed(page):
    page.get_by_label("Flow", exact=True).fill("440")
    page.get_by_label("Units", exact=True).select_option("us")
    page.get_by_text("Suction and rules").click()
    page.get_by_label("NPSHa", exact=True).fill("12")
    ask(page, "440", "105")
    expect(page.locator(".summary")).to_contain_text(re.compile(r"440.0 gpm at 105.0 ft.*12.0 ft", re.DOTALL))
    page.get_by_label("Units", exact=True).select_option("metric")
    expect(page.locator(".summary")).to_contain_text("99.9 m³/h at 32.0 m")


def test_pick_outlasts_the_form(page):
    ask(page, "100", "32")
    third = page.locator(".ranking tbody th a").nth(2).inner_text()
    page.locator(".ranking tbody th a").nth(2).click()
    page.get_by_text("The sheet", exact=True).click()
    page.get_by_label("Tag", exact=True).fill("P-7")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download sheet").click()
    assert all(part in PdfReader(download.value.path()).pages[0].extract_text() for part in (third, "P-7"))
    ask(page, "900", "20")
    expect(page.get_by_text(f"Your pick, {third}, is not in this list")).to_be_visible()
