"""PDFs and pictures, through the import."""

import io
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from pytest import approx

import selector
from selector.importing.charts.picture import ocr
from selector.importing.formats import pdf
from tests.charts.drawn import booklet, head_chart, saved, text_page
from tests.charts.scoring import given
from tests.helpers import codes, pump_a, run, run_json, run_ok, words, write_rows
from tests.importing.test_layouts import messages, read


def read_chart(data, name="chart.pdf", **options):
    return read(data if isinstance(data, bytes) else saved(data), name, manufacturer="Generic", **options)


def assert_is_pump_a(pump, within_m=0.02):
    assert [(curve.speed_rpm, curve.diameter_m) for curve in pump.curves] == [(2900, 0.18), (2900, 0.2)]
    for curve, shut_off, last in zip(pump.curves, (32.4, 40), (135, 150)):
        flow, head = given(curve, 1) * [[3600], [1]]
        assert head == approx(shut_off - 0.001 * flow**2, abs=within_m) and flow[[0, -1]] == approx([0, last], abs=2)


def test_a_vector_chart_is_read_exactly_and_says_so():
    found = read_chart(head_chart())
    assert_is_pump_a(pump := found.pumps[0])
    assert (pump.model, pump.curves[0].source) == ("GX 65-200", "chart.pdf, page 1, read from its paths")
    assert found.log.findings == []


def test_a_page_that_is_turned():
    assert_is_pump_a(read_chart(booklet(head_chart(), change=lambda writer: writer.pages[0].rotate(90))).pumps[0])


def test_a_booklet_goes_on_past_a_page_that_fails(sqlite, tmp_path):
    pages = text_page(["Our pumps"]), head_chart(), head_chart("GX 80-200"), head_chart("GX 50-200, 2900 rpm")
    (path := tmp_path / "booklet.pdf").write_bytes(booklet(*pages))
    steps = []
    result = selector.import_files(sqlite, path, manufacturer="Generic", progress=lambda *step: steps.append(step))
    assert [change["model"] for change in result.changes] == ["GX 65-200", "GX 50-200"]
    assert codes(result.findings) == ["chart_skipped"] and "page 3: gives no speed" in result.findings[0].message
    assert ("Reading", 0.5) in steps
    assert [pump.model for pump in read_chart(path.read_bytes(), pages="1,4-").pumps] == ["GX 50-200"]


def test_a_table_in_a_pdf():
    points = [[flow, 40 - 0.001 * flow**2] for flow in (0, 50, 100, 150)]
    page = text_page(["Model: GX 65"], ["Speed: 2900 rpm"], ["Flow [m3/h]", "Head [m]"], *points)
    (pump,) = read_chart(page).pumps
    assert pump.model == "GX 65" and pump.curves[0].points[:, :2] * [3600, 1] == approx(np.array(points))


@pytest.mark.parametrize(
    ("figure", "said"),
    [
        (lambda: head_chart(labels=("Ø200", "Ø120")), "no label tells"),  # they do not nest as D²
        (lambda: head_chart(title="GX 65-200, 2900 rpm\nViscosity = 120 cSt"), "curves on water"),
        (lambda: head_chart(head_title="Head, m (ft)"), "no axis of head with a unit"),
        (lambda: head_chart(flow_title="Motor load [kW]"), "no axis of flow with a unit"),
        (lambda: head_chart(labels=("", ""), title="GX 65-200, 2900 rpm, impeller 180 mm"), "no label tells"),
    ],
)
def test_what_is_doubtful_is_not_stored(figure, said):
    found = read_chart(figure())
    assert found.pumps == [] and said in messages(found)


def test_the_curve_of_two_pumps_in_parallel_is_not_taken_for_the_top_one():
    figure, flow = head_chart(labels=[""]), np.linspace(0, 175, 50)
    figure.axes[0].plot(flow, 40 - 0.001 * (flow / 2) ** 2)
    assert read_chart(figure).pumps == []


def test_scales_that_disagree_expose_a_misread_unit():
    figure = head_chart()
    figure.axes[0].twiny().set(xlim=(0, 180 / 0.22712), xlabel="Q [l/min]")  # it is in gpm
    found = read_chart(figure)
    assert found.pumps == [] and "disagree" in messages(found)


@pytest.mark.parametrize(("factor", "kept"), [(1, True), (1.2, False)])
def test_head_power_and_efficiency_must_agree(factor, kept):
    figure, flow = head_chart(labels=["Ø200"]), np.linspace(10, 150, 50)
    efficiency = 0.8 * flow / 100 * (2 - flow / 100)
    figure.axes[0].set_position((0.12, 0.45, 0.76, 0.45))
    figure.axes[0].twinx().set(ylim=(0, 100), ylabel="Efficiency [%]")
    figure.axes[1].plot(flow, 100 * efficiency, "g")
    power = figure.add_axes((0.12, 0.08, 0.76, 0.25), xlim=(0, 180), ylim=(0, 20), ylabel="P [kW]")
    power.twinx().set(ylim=(0, 20 / 0.7457), ylabel="[hp]")
    power.plot(flow, factor * 9.789 * flow / 3600 * (40 - 0.001 * flow**2) / efficiency)
    found = read_chart(figure)
    assert np.isfinite(found.pumps[0].curves[0].points[:, 2:4]).any(axis=0).tolist() == [kept, kept]
    assert ("do not agree" in messages(found)) != kept


@pytest.mark.parametrize("caption_y", [1.08, -0.3])
def test_captions_over_or_under_two_charts(caption_y):
    figure = Figure(figsize=(8, 11))
    for bottom, model, last in ((0.6, "GX 50", 80), (0.13, "GX 65", 150)):
        axes = figure.add_axes(
            (0.12, bottom, 0.76, 0.3), xlabel="Q (m³/h)", ylabel="H (m)", xlim=(0, 180), ylim=(0, 50)
        )
        axes.plot(flow := np.linspace(0, last, 40), 40 - 20 * (flow / last) ** 2)
        axes.text(0, caption_y, model, transform=axes.transAxes, fontsize=14)
    ends = {pump.model: pump.curves[0].points[-1, 0] * 3600 for pump in read_chart(figure, speed=2900).pumps}
    assert ends == approx({"GX 50": 80, "GX 65": 150}, abs=0.1)


@pytest.mark.parametrize(
    ("labels", "title", "models"),
    [
        (("298", "337"), "Models 298/337/412/515", ["298", "337"]),
        (("40-200/75", "40-200/55"), "NHE 40 series", ["40-200/75", "40-200/55"]),
        (("-5", "-4"), "Multistage pump VR 10", ["VR 10-5", "VR 10-4"]),
    ],
)
def test_labels_that_name_models(labels, title, models):
    assert [pump.model for pump in read_chart(head_chart(title, labels), speed=2900).pumps] == models


def test_labels_stay_text(tmp_path, sqlite):
    (path := tmp_path / "x.pdf").write_bytes(saved(head_chart(labels=("GX_1<b>", "GX_2 [x]/"))))
    result = selector.import_files(sqlite, path, manufacturer="$a^", overlay=tmp_path / "seen")
    assert [change["model"] for change in result.changes] == ["GX_1<b>", "GX_2 [x]/"]
    assert [Image.open(each).format for each in result.overlays] == ["PNG"]


def _picture(size):
    Image.new("1", size, 1).save(data := io.BytesIO(), "PNG")
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (lambda: saved(text_page(["Dear customer"])), "no chart"),
        (lambda: booklet(head_chart(), change=lambda writer: writer.encrypt("secret")), "is encrypted"),
        (lambda: saved(head_chart())[:900], "damaged PDF"),
        (lambda: booklet(change=lambda writer: [writer.add_blank_page(9, 9) for _ in range(1001)]), "1000 pages"),
        (lambda: saved(head_chart(), "png")[:900], "damaged picture"),
        (lambda: _picture((9000, 9000)), "million pixels"),
        (lambda: _picture((16, 16)), "too small"),
        (lambda: _picture((800, 600)), "no chart"),
    ],
)
def test_refusals(data, said, tmp_path, sqlite):
    (path := tmp_path / "x.pdf").write_bytes(data())
    result = run("catalog", "import", path, "--db", sqlite)
    assert result.exit_code == 2 and said in words(result) and list(tmp_path.iterdir()) == [path]


def test_a_page_past_the_limit_of_paths(monkeypatch):
    monkeypatch.setattr(pdf, "MOST_POINTS", 50)
    assert "page 1: is not read, as it is past the limit of 50 points" in messages(read_chart(head_chart()))


@pytest.mark.parametrize("pages", ["0", "3-1", "x", "7"])
def test_bad_pages(pages):
    with pytest.raises(selector.SelectorError, match="--pages"):
        read_chart(head_chart(), pages=pages)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "rapidocr", None)
    ocr._engine.cache_clear()
    assert 'pip install ".[charts]"' in messages(read_chart(saved(head_chart(), "png"), "chart.png"))


@pytest.mark.slow
def test_a_traced_pump_warns_until_it_is_confirmed(db, tmp_path):
    (path := tmp_path / "chart.png").write_bytes(saved(head_chart(), "png"))
    answer = run_json("catalog", "import", path, "--manufacturer", "Acme", "--overlay", tmp_path / "seen", "--db", db)
    assert codes(answer["findings"]) == ["check_overlay"] and (tmp_path / "seen" / "chart-overlay.png").exists()

    def warned():
        (pump,) = selector.select(db, flow="100 m3/h", head="29 m").candidates
        assert "chart.png, traced from a picture" in pump.source
        return "check_overlay" in codes(pump.warnings)

    assert warned()
    run_ok("catalog", "confirm", "GX 65-200", "--db", db)
    assert not warned()
    run_ok("catalog", "undo", "--db", db)
    assert warned()


@pytest.mark.slow
def test_a_skewed_scan_in_a_pdf():
    scan = Image.open(io.BytesIO(saved(head_chart(), "png"))).convert("L").rotate(0.9, Image.BICUBIC, fillcolor=255)
    scan.save(data := io.BytesIO(), "PDF")
    found = read_chart(data.getvalue())
    assert_is_pump_a(found.pumps[0], within_m=0.3)
    assert codes(found.log.findings) == ["check_overlay"]


def test_a_folder_of_tables_is_read_without_the_charts_beside_them(tmp_path, sqlite):
    (folder := tmp_path / "curves").mkdir()
    (folder / "chart.pdf").write_bytes(saved(head_chart()))
    assert selector.import_files(sqlite, folder, manufacturer="Acme", dry_run=True).changes[0]["model"] == "GX 65-200"
    write_rows(folder / "a.csv", pump_a())
    result = selector.import_files(sqlite, folder)
    assert [change["model"] for change in result.changes] == ["A"] and codes(result.findings) == ["files_skipped"]
