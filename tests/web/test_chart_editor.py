"""Checking and correcting charts on the import page, in a browser."""

import json
import re

import pytest
from playwright.sync_api import expect

from selector.hydraulics.pumps.published import CHECKED, UNCHECKED
from selector.importing.charts.tracings import PICTURE, Axis, Question, TracedCurve
from tests.charts.drawn import booklet, head_chart, saved, text_page
from tests.web.charts import chart_of, form_of, head_at, marks_on, place, tracing_of

MODELS = ("GX 65-200", "GX 80-200", "GX 100-200")
EFFICIENCIES = {30: 44.2, 60: 67.2, 90: 79.2, 120: 76.8, 140: 67.2}


@pytest.fixture(autouse=True)
def desk(page):
    page.set_viewport_size({"width": 1400, "height": 900})


def upload(page, path, data, **fields):
    path.write_bytes(data)
    page.goto("/import")
    page.get_by_label("File", exact=True).set_input_files(path)
    for name, text in ({"manufacturer": "Acme"} | fields).items():
        page.locator(f"#{name}").evaluate("(field, text) => (field.value = text)", text)
    with page.expect_navigation():
        press(page, "Read the file")
    wait_for_picture(page)


def open_traced(page, data, tracings):
    """Show the page as it is once the file has been read as these tracings."""
    post = """fields => {
        const form = Object.assign(document.createElement("form"), { method: "post", action: "/import" });
        for (const [name, value] of Object.entries(fields))
            form.append(Object.assign(document.createElement("input"), { name, value }));
        document.body.append(form);
        form.submit();
    }"""
    with page.expect_navigation():
        page.evaluate(post, form_of(data, tracings))
    wait_for_picture(page)


def three_charts():
    return booklet(*(chart_of((200, 180), model) for model in MODELS))


def three_tracings(**more):
    return [tracing_of(page=number, model=model, **more) for number, model in enumerate(MODELS, 1)]


def wait_for_picture(page):
    expect(page.locator("#editor-stage")).to_have_attribute("aria-busy", "false")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, label):
    return page.get_by_label(label, exact=True)


def type_in(page, label, text):
    field(page, label).fill(text)
    page.keyboard.press("Tab")


def set_option(page, name, text):
    page.locator(f"#{name}").evaluate("field => (field.closest('details').open = true)")
    page.locator(f"#{name}").fill(text)
    page.keyboard.press("Tab")


def wait_for_preview(page):
    expect(page.locator("#answer")).not_to_have_attribute("inert", "")


def read_again(page):
    with page.expect_navigation():
        press(page, "Read again")
    wait_for_picture(page)


def on_screen(page, flow, head):
    chart = page.locator("#editor-stage svg")
    chart.scroll_into_view_if_needed()
    script = "(svg, [x, y]) => { const p = new DOMPoint(x, y).matrixTransform(svg.getScreenCTM()); return [p.x, p.y] }"
    return chart.evaluate(script, place(flow, head))


def click_at(page, flow, head):
    page.mouse.click(*on_screen(page, flow, head))


def drag(page, start, end):
    page.mouse.move(*on_screen(page, *start))
    page.mouse.down()
    page.mouse.move(*on_screen(page, *end), steps=3)
    page.mouse.up()


def carried(page):
    return json.loads(page.locator("form[data-live] [name=tracings]").input_value())


def store(page):
    wait_for_preview(page)
    press(page, "Confirm import")
    expect(page.get_by_text("Imported as revision")).to_be_visible()


def stored_curves(page, model="GX 65-200"):
    """Return them by their diameter in mm, or nothing if the catalog has no such pump."""
    pump = page.request.get("/api/pump", params={"model": model, "manufacturer": "Acme"}).json()
    return {round(1000 * curve["diameter_m"]): curve for curve in pump.get("curves", [])}


def values_of(curve, name):
    return [point[name] for point in curve["points"] if point[name] is not None]


def expect_problem(page, label, text):
    expect(field(page, label)).to_have_attribute("aria-invalid", "true")
    expect(field(page, label)).to_have_accessible_description(re.compile(text))


def test_a_misread_chart_is_corrected_and_stored(page):
    """Its head axis was read tenfold, and the curve of 180 mm went astray."""
    tracing = tracing_of()
    tracing.axes[1].ticks[1][1] = 500
    tracing.curves[1].points = [place(0, 10), place(100, 5)]
    open_traced(page, saved(head_chart()), [tracing])
    press(page, "Click two ticks of axis 2")
    for head in (10, 40):
        click_at(page, 0, head)
    type_in(page, "Tick 1 of axis 2", "10")
    type_in(page, "Tick 2 of axis 2", "40")
    press(page, "Delete curve 2")
    press(page, "Trace a missed line")
    click_at(page, 70, 27.5)
    type_in(page, "Label of curve 2", "180 mm")
    drag(page, (0, 40), (0, 42))
    expect(page.get_by_text("Acme GX 65-200: 2 curves")).to_be_visible()
    store(page)

    def found(flow, head):
        (pump,) = page.request.get(f"/api/select?flow={flow}m3/h&head={head}m&manufacturer=Acme").json()["candidates"]
        return pump

    assert found(95, 30 * 0.95**2)["diameter_m"] == pytest.approx(0.19, abs=0.0015)
    pump = found(100, 29.9)
    assert pump["shut_off_head_m"] == pytest.approx(42, abs=0.3) and "corrected by hand" in pump["source"]


def test_only_the_charts_that_are_confirmed_count_as_checked(page):
    pictures = []
    page.on("request", lambda request: "/import/picture" in request.url and pictures.append(request.url))
    open_traced(page, three_charts(), three_tracings(method=PICTURE))
    assert "data:image/jpeg" not in page.locator("form[data-live]").inner_html()
    assert not any("page=3" in address for address in pictures)
    press(page, "Next")
    press(page, "This is right")
    expect(page.locator("#editor-title")).to_contain_text("3 of 3")
    press(page, "This is right")
    press(page, "Undo")
    expect(page.locator("#editor-tally")).to_contain_text("1 of 3 confirmed")
    store(page)
    sources = [stored_curves(page, model)[200]["source"] for model in MODELS]
    assert sources[0].endswith(UNCHECKED) and sources[2].endswith(UNCHECKED)
    assert sources[1].endswith(f", {CHECKED}")


def test_corrections_outlast_stepping_pages_and_reading_again(page, tmp_path):
    upload(page, tmp_path / "range.pdf", three_charts(), pages="1-2")
    type_in(page, "Model on this chart", "First")
    press(page, "Next")
    field(page, "Model on this chart").fill("Second")  # the focus is still in it
    press(page, "Previous")
    expect(field(page, "Model on this chart")).to_have_value("First")

    set_option(page, "pages", "2-3")
    expect(page.locator("#editor-tally")).to_contain_text("1 more is outside")
    expect(page.locator("#answer")).to_contain_text(f"Acme {MODELS[2]}")
    expect(page.locator("#answer")).not_to_contain_text("Acme First")
    press(page, "Next")
    read_again(page)
    expect(field(page, "Model on this chart")).to_have_value(MODELS[2])

    set_option(page, "pages", "three")
    expect(page.locator("#pages-problem")).to_contain_text("is not a list of pages")
    set_option(page, "pages", "")
    expect(page.locator("#pages-problem")).to_be_empty()
    store(page)
    assert all(stored_curves(page, model) for model in ("First", "Second", MODELS[2]))


def test_filling_in_pages_after_a_correction_stores_it(page, tmp_path):
    upload(page, tmp_path / "range.pdf", three_charts())
    drag(page, (0, 40), (0, 42))
    set_option(page, "pages", "1")
    store(page)
    assert values_of(stored_curves(page)[200], "head_m")[0] == pytest.approx(42, abs=0.2)
    assert not stored_curves(page, MODELS[1])


def test_a_correction_made_while_pages_are_being_read_is_kept(page, tmp_path):
    upload(page, tmp_path / "range.pdf", three_charts(), pages="1")
    held = []
    page.route("**/import?live=1", lambda route: route.continue_() if held else held.append(route))
    with page.expect_request("**/import?live=1"):
        set_option(page, "pages", "")
    type_in(page, "Model on this chart", "Meanwhile")
    held[0].continue_()
    expect(page.locator("#editor-title")).to_contain_text("1 of 3")
    store(page)
    assert stored_curves(page, "Meanwhile") and stored_curves(page, MODELS[2]) and not stored_curves(page)


def test_another_unit_reads_again_what_is_neither_corrected_nor_confirmed(page):
    open_traced(page, three_charts(), [tracing_of(page=number, model=f"Old {number}") for number in (1, 2, 3)])
    press(page, "This is right")
    type_in(page, "Model on this chart", "Mended")
    set_option(page, "power_unit", "kW")
    wait_for_preview(page)
    assert [tracing["details"]["model"] for tracing in carried(page)] == ["Old 1", "Mended", MODELS[2]]


@pytest.mark.parametrize("reading_again", [False, True])
def test_marks_and_other_curves_follow_their_head_curve(page, reading_again):
    tracing = tracing_of((360, 340, 320))
    tracing.axes.append(Axis("npshr", "m", [[660, 0], [90, 50]], at=880))
    for step, diameter in enumerate((360, 340, 320)):
        values = {flow * diameter / 360: value - step for flow, value in EFFICIENCIES.items()}
        npshr = [place(flow, 2 + step + flow / 50) for flow in (20, 50, 80, 110, 130)]
        tracing.curves += [marks_on(diameter, values, 360), TracedCurve(f"{diameter} mm", npshr, 0, 2)]
    open_traced(page, saved(chart_of((360, 340, 320))), [tracing])
    type_in(page, "Label of curve 1", "340 mm")
    expect_problem(page, "Label of curve 2", "Two head curves have the label '340 mm'")
    if reading_again:
        read_again(page)
    type_in(page, "Label of curve 2", "320 mm")
    type_in(page, "Label of curve 3", "300 mm")
    expect(field(page, "Label of curve 9")).to_have_value("300 mm")
    store(page)
    curves = stored_curves(page)
    for step, diameter in enumerate((340, 320, 300)):
        assert max(values_of(curves[diameter], "efficiency")) == pytest.approx((79.2 - step) / 100)
        assert min(values_of(curves[diameter], "npshr_m")) == pytest.approx(2.4 + step)


def test_marks_are_typed_added_and_deleted(page):
    """44.2 was read as 42, and the mark at 105 m³/h is not on the chart. The smaller impeller has none."""
    tracing = tracing_of()
    values = dict(sorted((EFFICIENCIES | {30: 42, 105: 78.5}).items()))
    tracing.curves.append(marks_on(200, values, filled_in=[105]))
    open_traced(page, saved(head_chart()), [tracing])
    expect(page.locator("#editor-stage rect.printed")).to_have_count(5)
    expect(page.locator("#editor-stage text.filled-in")).to_have_text("(78.5)")
    expect(field(page, "Mark 4 of curve 3")).to_have_css("border-top-style", "dashed")
    expect(field(page, "Mark 3 of curve 3")).to_have_css("border-top-style", "solid")

    click_at(page, 30, head_at(30, 200))
    page.keyboard.type("44,2\t")
    press(page, "Delete mark 4 of curve 3")
    for flow, value in EFFICIENCIES.items():
        press(page, "Add a mark")
        click_at(page, 0.9 * flow, head_at(0.9 * flow, 180) + 0.5)
        page.keyboard.type(f"{value - 2:g}\n")
    field(page, "Quantity of a new mark").select_option("NPSHr")
    for flow, value in {40: 2, 80: 3, 120: 5}.items():
        press(page, "Add a mark")
        click_at(page, flow, head_at(flow, 200))
        page.keyboard.type(f"{value}\n")
    store(page)
    curves = stored_curves(page)
    assert values_of(curves[200], "efficiency") == pytest.approx([each / 100 for each in EFFICIENCIES.values()])
    assert values_of(curves[180], "efficiency") == pytest.approx([each / 100 - 0.02 for each in EFFICIENCIES.values()])
    assert values_of(curves[200], "npshr_m") == pytest.approx([2, 3, 5])


def test_a_bad_value_is_an_error_at_its_field_and_the_work_stays(page):
    open_traced(page, three_charts(), three_tracings())
    type_in(page, "Model on this chart", "<b>Kept")
    type_in(page, "Tick 2 of axis 2", "0")
    expect_problem(page, "Tick 2 of axis 2", "Two ticks are both 0")
    expect(page.get_by_role("button", name="Confirm import")).to_have_count(0)
    press(page, "Next")
    read_again(page)
    press(page, "Next that needs an answer")
    expect_problem(page, "Tick 2 of axis 2", "Two ticks are both 0")
    for label, bad, said, good in [
        ("Tick 2 of axis 2", "fifty", "Type the number", "50"),
        ("Unit of axis 1", "kW", "not of flow", "m3/h"),
        ("Speed on this chart", "fast", "is not a number", "2900"),
    ]:
        type_in(page, label, bad)
        expect_problem(page, label, said)
        type_in(page, label, good)
        expect(field(page, label)).not_to_have_attribute("aria-invalid", "true")
    store(page)
    assert stored_curves(page, "<b>Kept")


def test_a_bare_label_is_a_diameter_in_mm(page):
    open_traced(page, saved(head_chart()), [tracing_of()])
    type_in(page, "Label of curve 1", "280")
    type_in(page, "Label of curve 2", "252")
    store(page)
    assert sorted(stored_curves(page)) == [252, 280]


def test_a_curve_that_lacked_only_its_label_is_stored_once_that_is_typed(page):
    tracing = tracing_of()
    for curve in tracing.curves:
        curve.label, curve.left_out = "", "no label tells its impeller, speed or model"
    open_traced(page, saved(head_chart()), [tracing])
    type_in(page, "Label of curve 1", "280")
    expect(field(page, "Store curve 1")).to_be_checked()
    type_in(page, "Label of curve 2", "252")
    store(page)
    assert sorted(stored_curves(page)) == [252, 280]


def test_the_ticks_of_an_uneven_scale_are_edited_added_and_removed(page):
    tracing = tracing_of((200,))
    tracing.axes[0].ticks = [[place(flow, 0)[0], value] for flow, value in {0: 0, 40: 45, 80: 80, 180: 180}.items()]
    open_traced(page, saved(head_chart()), [tracing])
    type_in(page, "Tick 2 of axis 1", "90")
    expect_problem(page, "Tick 2 of axis 1", "90 and 80 are out of order")
    press(page, "Remove tick 2 of axis 1")
    press(page, "Add a tick to axis 1")
    click_at(page, 150, 0)
    expect(field(page, "Tick 3 of axis 1")).to_be_focused()
    page.keyboard.type("160\n")
    store(page)
    flows = values_of(stored_curves(page)[200], "flow_m3s")
    assert [3600 * flows[2], 3600 * flows[-1]] == pytest.approx([37.5, 160], abs=0.5)


def test_a_page_with_no_chart_found_is_traced_by_hand(page):
    open_traced(page, booklet(head_chart(), text_page(["Dear customer"]), head_chart()), [tracing_of()])
    field(page, "Go to a chart or page").select_option(label="Page 2")
    field(page, "Go to a chart or page").select_option(label="Page 3")
    wait_for_picture(page)
    for number, ends in {1: [(0, 0), (180, 0)], 2: [(0, 0), (0, 50)]}.items():
        press(page, "Add an axis")
        for end in ends:
            click_at(page, *end)
        type_in(page, f"Tick 1 of axis {number}", "0")
        type_in(page, f"Tick 2 of axis {number}", str(max(ends[1])))
    press(page, "Draw one by its points")
    for flow in (0, 40, 80, 120, 150, 150):
        click_at(page, flow, head_at(flow, 200))
    type_in(page, "Label of curve 1", "200 mm")
    type_in(page, "Model on this chart", "By hand")
    type_in(page, "Speed on this chart", "2900")
    assert [tracing["page"] for tracing in carried(page)] == [1, 3]
    store(page)
    heads = values_of(stored_curves(page, "By hand")[200], "head_m")
    assert heads == pytest.approx([40, 38.4, 33.6, 25.6, 17.5], abs=0.3)


def test_a_file_with_no_chart_opens_at_its_first_page(page, tmp_path):
    upload(page, tmp_path / "letter.pdf", saved(text_page(["Dear customer"])))
    expect(page.locator("#editor-tally")).to_contain_text("No chart was found")
    press(page, "Trace a missed line")
    expect(page.locator("#editor-prompt")).to_contain_text("First add a flow axis")


def test_a_chart_that_cannot_be_stored_says_why(page):
    tracings = three_tracings()
    del tracings[1].details["speed"]
    open_traced(page, three_charts(), tracings)
    press(page, "Next that needs an answer")
    expect(page.locator("#editor-notes")).to_contain_text("gives no speed")
    expect(page.locator("#editor-notes")).not_to_contain_text("--")
    type_in(page, "Speed on this chart", "2900")
    expect(page.get_by_role("button", name="Next that needs an answer")).to_be_disabled()


def test_another_file_replaces_corrections_only_after_a_question(page, tmp_path):
    asked = []
    page.on("dialog", lambda dialog: asked.append(dialog.message))
    open_traced(page, three_charts(), three_tracings())
    type_in(page, "Model on this chart", "Mended")
    (path := tmp_path / "other.pdf").write_bytes(saved(head_chart()))
    page.locator("#file").set_input_files(path)
    read_again(page)
    assert len(asked) == 1 and "Another file" in asked[0]
    expect(field(page, "Model on this chart")).to_have_value("GX 65-200")


def test_a_chart_that_is_left_out_is_not_stored(page):
    open_traced(page, three_charts(), three_tracings())
    press(page, "Leave it out")
    store(page)
    assert not stored_curves(page) and stored_curves(page, MODELS[1])


def test_zoom_and_pan_change_nothing_but_the_view(page):
    open_traced(page, three_charts(), three_tracings())

    def view():
        return [float(each) for each in page.locator("#editor-stage svg").get_attribute("viewBox").split()]

    fitted = view()
    press(page, "Zoom in")
    assert view()[2] == pytest.approx(fitted[2] / 1.5)
    click_at(page, 90, 15)
    page.mouse.wheel(0, -100)
    page.wait_for_function(
        "width => document.querySelector('#editor svg').viewBox.baseVal.width < width", arg=fitted[2] / 2
    )
    left = view()[0]
    page.keyboard.press("ArrowRight")
    assert view()[0] > left
    left = view()[0]
    drag(page, (90, 15), (100, 15))
    assert view()[0] < left
    page.keyboard.press("0")
    assert view() == fitted
    page.keyboard.press("PageDown")
    expect(page.locator("#editor-title")).to_contain_text("2 of 3")
    assert not any(tracing["corrected"] for tracing in carried(page))


def test_questions_witnesses_and_remarks_are_in_the_words_of_the_page(page, look):
    tracings = three_tracings(witnesses=["its scale in gpm agrees"], remarks=["the line <i>A</i> was not used"])
    tracings[2].questions = [Question("two labels are alike; give --labels", "labels", "200,?")]
    tracings[2].axes.append(Axis("power", "kW", [[660, 0], [375, 10], [90, 30]], at=880))
    power = TracedCurve("200 mm", [place(flow, 3 + flow / 50) for flow in (0, 50, 100, 150)], 0, 2, times=5)
    tracings[2].curves += [marks_on(180, {27: 42, 54: 65, 81: 77, 108: 75}, filled_in=[54]), power]
    open_traced(page, three_charts(), tracings)
    notes = page.locator("#editor-notes")
    expect(notes).to_contain_text("Its scale in gpm agrees.")
    expect(notes).to_contain_text("The line <i>A</i> was not used.")
    press(page, "Next that needs an answer")
    expect(notes).to_contain_text("Type each curve's label under Curves.")
    expect(notes).not_to_contain_text("--labels")
    expect(page.locator("#editor-fields")).to_contain_text("Drawn for one stage")
    expect(field(page, "Stages of curve 4")).to_have_value("5")
    look()
    type_in(page, "Mark 2 of curve 3", "650")
    expect_problem(page, "Mark 2 of curve 3", "above 100")
    expect(notes).not_to_contain_text("Two labels are alike")
    expect(notes).not_to_contain_text("gpm agrees")
    look()
    press(page, "Undo")
    expect(notes).to_contain_text("Two labels are alike")
