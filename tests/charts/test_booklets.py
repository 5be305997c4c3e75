"""A booklet is one job: its title blocks, its summary, and the commands that answer its questions."""

import shlex
import subprocess
import sys

import pytest
from pytest import approx

import selector
from tests.charts.drawn import booklet, head_chart, saved, text_page
from tests.charts.test_documents import assert_is_pump_a, read_chart
from tests.helpers import codes, run, run_json, run_ok, words
from tests.importing.test_layouts import messages


def with_texts(*texts, **options):
    figure = head_chart(title="", **options)
    figure.axes[0].set_position((0.12, 0.2, 0.76, 0.55))
    for x, y, text, size in texts:
        figure.text(x, y, text, size=size, ha="center")
    return figure


def test_a_title_block_pairs_captions_with_their_values():
    boxes = [("CURVA NÚMERO", "CC-133.07", 16), ("ROTAÇÃO (rpm)", "2900", 11), ("MODELO", "GX 65-200", 11)]
    texts = [(0.2 + 0.3 * at, 0.94, caption, 7) for at, (caption, _, _) in enumerate(boxes)]
    texts += [(0.2 + 0.3 * at, 0.89, value, size) for at, (_, value, size) in enumerate(boxes)]
    (pump,) = read_chart(with_texts(*texts)).pumps
    assert pump.model == "GX 65-200"
    assert_is_pump_a(pump)


def test_the_code_of_an_accessory_is_no_model():
    table = [(0.2, 0.08, "Code", 8), (0.2, 0.05, "TS-10/115", 8)]
    heading = [(0.2, 0.82, "Model", 8), (0.2, 0.79, "GX 65-200", 8)]
    figure = with_texts(*table, *heading)
    figure.axes[0].set_position((0.12, 0.45, 0.76, 0.3))
    assert [pump.model for pump in read_chart(figure, speed=2900).pumps] == ["GX 65-200"]


def test_the_model_is_the_text_that_changes_from_page_to_page():
    models = ["GX 50-200", "GX 65-200", "GX 80-200"]
    pages = [with_texts((0.3, 0.9, "HydroLine 3000", 18), (0.8, 0.05, model, 9)) for model in models]
    assert [pump.model for pump in read_chart(booklet(*pages), speed=2900).pumps] == models


def test_a_page_with_no_unit_takes_that_of_its_like():
    pages = [head_chart(f"GX {size}-200, 2900 rpm") for size in (40, 50, 65)]
    found = read_chart(booklet(*pages, head_chart("GX 80-200, 2900 rpm", head_title="")))
    assert_is_pump_a(found.pumps[3])
    assert "takes that of the other pages" in found.charts[3][1].remarks[0]


def test_two_charts_that_give_one_name_to_different_curves_do_not_stop_the_rest():
    other = head_chart()
    other.axes[0].lines[0].set_ydata(1.1 * other.axes[0].lines[0].get_ydata())
    found = read_chart(booklet(head_chart(), other, head_chart("GX 50-200, 2900 rpm")))
    assert [pump.model for pump in found.valid] == ["GX 50-200"] and found.log.count("error") == 0
    assert [each.option for _, tracing in found.charts for each in tracing.questions] == ["model", "model"]


@pytest.fixture
def mixed(tmp_path):
    """Enough pages to be read on several cores. The third lacks its speed, and the fourth has an unclear label."""
    pages = [head_chart(f"GX {size}-200, 2900 rpm") for size in (32, 40, 100, 125)]
    pages[2:2] = head_chart("GX 50-200"), head_chart("GX 65-200, 2900 rpm", labels=("Ø200", ""))
    (path := tmp_path / "our range.pdf").write_bytes(booklet(*pages, text_page(["Notes"])))
    return path


def test_the_summary_gives_each_pump_and_then_the_questions(mixed, sqlite):
    answer = run_json("catalog", "import", mixed, "--manufacturer", "Acme", "--db", sqlite)
    first = answer["charts"][0]
    (pump,) = first["pumps"]
    assert (first["page"], first["witnesses"], pump["model"]) == (1, ["tip speed", "H ∝ D²"], "GX 32-200")
    assert [each["diameter_m"] for each in pump["impellers"]] == [0.2, 0.18]
    assert (pump["max_flow_m3s"] * 3600, pump["max_head_m"]) == approx((150, 40), abs=0.1)
    asked = {chart["page"]: each for chart in answer["charts"] for each in chart["questions"]}
    assert {page: each["option"] for page, each in asked.items()} == {3: "speed", 4: "labels"}

    for page, value in ((3, "2900"), (4, "180 mm")):
        run_ok(*shlex.split(asked[page]["command"].replace("?", value))[1:])
    listed = run_json("catalog", "list", "--db", sqlite)
    assert len(listed["pumps"]) == 6
    assert len(run_json("catalog", "show", "GX 65-200", "--db", sqlite)["curves"]) == 2


def test_the_summary_in_the_terminal(mixed, sqlite):
    said = words(run_ok("catalog", "import", mixed, "--manufacturer", "Acme", "--db", sqlite))
    assert "1 GX 32-200 2900 0-150.0 14.2-40.0 - Impellers 200 mm, 180 mm. Confirmed by tip speed" in said
    assert said.index("need an answer") < said.index('--pages 4 --labels "200 mm, ?"')


def test_an_answer_holds_for_one_chart(mixed, sqlite):
    result = run("catalog", "import", mixed, "--manufacturer", "Acme", "--labels", "200, 180", "--db", sqlite)
    assert result.exit_code == 2 and "name it with --pages" in words(result)


def test_a_script_with_no_main_guard_is_run_once(mixed, tmp_path):
    script = tmp_path / "script.py"
    call = "selector.import_files(*sys.argv[1:], manufacturer='Acme', dry_run=True)"
    script.write_text(f"import sys, selector\nprint('started')\nprint({call}.pumps)\n")
    done = subprocess.run([sys.executable, script, tmp_path / "pumps.db", mixed], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("started\n5\n", "")


def test_one_chart_of_a_page(tmp_path, sqlite):
    figure = head_chart(labels=("", ""), title="GX 65-200, impeller 180 mm")
    figure.set_size_inches(8, 12)
    figure.axes[0].set_position((0.12, 0.6, 0.76, 0.3))
    lower = figure.add_axes((0.12, 0.1, 0.76, 0.3), xlabel="Q [m³/h]", ylabel="H [m]", title="GX 32-125", ylim=(0, 30))
    lower.plot([0, 10, 20, 30], [20, 19, 16, 11])
    (path := tmp_path / "x.pdf").write_bytes(saved(figure))
    options = {"manufacturer": "Acme", "speed": 2900}
    result = selector.import_files(sqlite, path, **options)
    assert "--chart 1" in result.charts[0]["questions"][0]["command"] and "check_overlay" in codes(result.findings)
    result = selector.import_files(sqlite, path, chart=1, labels="200, 180", **options)
    assert [change["model"] for change in result.changes] == ["GX 65-200"]


def test_one_page_of_a_booklet_gets_the_name_that_it_has_in_the_whole():
    pages = [with_texts((0.3, 0.9, "HydroLine 3000", 18), (0.8, 0.05, f"GX {size}-200", 9)) for size in (50, 65, 80)]
    assert [pump.model for pump in read_chart(booklet(*pages), speed=2900, pages="2").pumps] == ["GX 65-200"]


@pytest.mark.parametrize("title", ["Model: GX 65-200", "GX 65-200"])
def test_drawing_numbers_do_not_replace_a_model_that_has_a_page_for_each_impeller(title):
    sizes = enumerate((200, 201, 202))
    pages = [with_texts((0.3, 0.8, title, 14), (0.8, 0.05, f"K274{at}", 9), labels=[f"Ø{size}"]) for at, size in sizes]
    assert [pump.model for pump in read_chart(booklet(*pages), speed=2900).pumps] == ["GX 65-200"]


def test_a_speed_comes_only_from_a_page_about_the_same_pump():
    other = head_chart("GX 80-250, 3000 rpm")
    other.text(0.1, 0.01, "For smaller flows see GX 65-200")
    assert [pump.model for pump in read_chart(booklet(head_chart("GX 65-200"), other)).valid] == ["GX 80-250"]
    found = read_chart(booklet(head_chart("GX 65-200"), text_page(["GX 65-200"], ["Speed: 2900 rpm"])))
    assert_is_pump_a(found.pumps[0])
    assert found.charts[0][1].remarks == ["its speed is from page 2"]


def test_a_chart_with_another_curve_is_no_repeat():
    other = head_chart(labels=("Ø200", "Ø170"))
    other.axes[0].lines[1].set_ydata(0.9 * other.axes[0].lines[1].get_ydata())
    found = read_chart(booklet(head_chart(), head_chart(), other))
    assert [note for note in found.log.notes if "repeats" in note] == ["chart.pdf, page 2: repeats the chart of page 1"]


@pytest.mark.parametrize(
    "texts",
    [
        ["Viscosity 200 cSt"],
        ["Viscosity", "200 cSt"],
        ["Viscosity: 1,000 cSt"],
        ["Viscosity: 200 cSt", "Viscosity: 180 cP"],
    ],
)
def test_a_viscosity_however_it_is_stated(texts):
    figure = with_texts(
        (0.5, 0.8, "GX 65-200, 2900 rpm", 14), *((0.3 + 0.25 * at, 0.9, each, 10) for at, each in enumerate(texts))
    )
    assert read_chart(figure).pumps == [] and "curves on water" in messages(read_chart(figure))


def test_a_speed_on_the_page_is_never_passed_over_in_silence():
    assert_is_pump_a(read_chart(head_chart("GX 65-200, 2900 rpm motor"), speed=3500).pumps[0])
    found = read_chart(head_chart("GX 65-200, 2900 rpm and 1450 rpm"), speed=3000)
    assert "speaks of 2900 and 1450 rpm" in found.charts[0][1].remarks[0] and codes(found.log.findings) == [
        "check_overlay"
    ]


def test_a_question_names_its_own_file(tmp_path, sqlite):
    (old := tmp_path / "old-range.pdf").write_bytes(saved(head_chart()))
    (new := tmp_path / "range.pdf").write_bytes(saved(head_chart("GX 80-200")))
    result = selector.import_files(sqlite, [old, new], manufacturer="Acme", dry_run=True)
    assert shlex.split(result.charts[1]["questions"][0]["command"])[3] == str(new)


def test_a_speed_in_a_cross_reference_is_not_the_pumps():
    figure = head_chart("GX 65-200")
    figure.text(0.1, 0.01, "For 3500 rpm see page 12")
    assert read_chart(figure).pumps == []
    assert_is_pump_a(read_chart(figure, speed=2900).pumps[0])


def test_a_footer_is_no_model_and_a_speed_may_be_in_minutes():
    figure = with_texts((0.5, 0.03, "VG 766.2160.057", 14), (0.7, 0.7, "n = 2900 min-1", 10))
    assert "gives no model" in messages(read_chart(figure))
    assert_is_pump_a(read_chart(figure, model="GX 65-200").pumps[0])
