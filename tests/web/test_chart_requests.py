"""The charts of an upload on their way through the server, and their overlay as a picture."""

import html
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from PIL import Image

from selector.api import imports
from selector.errors import CatalogError, OptionError
from selector.hydraulics.pumps.published import UNCHECKED
from selector.importing.charts.tracing_json import parse_tracings, problems_of, read_tracings, tracings_json
from selector.importing.charts.tracings import PICTURE, Question
from selector.reports.charts.overlay import overlay_png
from tests.charts.drawn import booklet, head_chart, saved
from tests.web.charts import chart_of, form_of, marks_on, tracing_of
from tests.web.test_api import client_of


@pytest.fixture
def client(copy):
    with client_of(copy) as opened:
        yield opened


def carried(answer, name="tracings"):
    return html.unescape(re.search(rf'name="{name}" value="([^"]*)"', answer.text)[1])


def full_tracing():
    tracing = tracing_of(witnesses=["a table"], questions=[Question("Which?", "labels", "200,?")], remarks=["a line"])
    tracing.axes[0].ticks.insert(1, [400, 60])
    tracing.curves[1].times = 5
    tracing.curves.append(marks_on(200, {40: 2, 80: 3}, filled_in=[80], mark_quantity="npshr", mark_unit="ft"))
    return tracing


def test_every_field_goes_both_ways():
    assert parse_tracings(tracings_json([full_tracing()])) == [full_tracing()]


def test_a_correction_ends_the_witnesses_and_a_confirmation_the_questions():
    text = tracings_json([replace(full_tracing(), corrected=True), replace(full_tracing(), checked=True)])
    assert [(each.witnesses, each.questions) for each in parse_tracings(text)] == [([], []), (["a table"], [])]


def test_tracings_of_an_earlier_release_are_read():
    (given,) = json.loads(tracings_json([tracing_of()]))
    for name in ("witnesses", "questions", "remarks"):
        del given[name]
    given["curves"] = [{"label": "", "points": [[200, 300, 71]], "flow_axis": 0, "axis": -1, "left_out": ""}]
    (marks,) = parse_tracings(json.dumps([given]))[0].curves
    assert (marks.points, marks.mark_quantity, marks.times) == ([[200, 300, 71, 0]], "efficiency", 1)


def changed(path, value):
    """Return the JSON of a corrected tracing with another value at this path."""
    (given,) = json.loads(tracings_json([replace(full_tracing(), corrected=True)]))
    *steps, last = [int(step) if step.isdigit() else step for step in path.split(".")]
    holder = given
    for step in steps:
        holder = holder[step]
    holder[last] = value
    return json.dumps([given])


@pytest.mark.parametrize(
    ("path", "value", "field"),
    [
        ("axes.0.ticks.1.1", None, "axes.0.ticks.1"),
        ("axes.0.ticks.1.1", 1e30, "axes.0.ticks.1"),
        ("axes.0.ticks.1.0", 120.1, "axes.0.ticks.1"),
        ("axes.1.log", True, "axes.1.ticks.0"),
        ("axes.1.unit", "", "axes.1.unit"),
        ("curves.1.times", 2.5, "curves.1.times"),
        ("curves.1.flow_axis", 1, "curves.1.flow_axis"),
        ("curves.2.points.0.2", -1, "curves.2.points.0"),
        ("curves.2.mark_unit", "kW", "curves.2.mark_unit"),
        ("curves.2.mark_quantity", "noise", "curves.2.axis"),
        ("details.stages", "2.5", "details.stages"),
    ],
)
def test_a_bad_value_names_its_field_and_is_carried_along(path, value, field):
    text = tracings_json(read_tracings(changed(path, value)))
    assert field in [problem.field for problem in problems_of(read_tracings(text)[0])]
    with pytest.raises(OptionError, match="page 1 has a value to mend"):
        parse_tracings(text)


@pytest.mark.parametrize(
    ("path", "value"),
    [("curves.0.axis", 7), ("curves.0.points", []), ("axes.0.ticks", [[1, 2]]), ("box", [1]), ("witnesses", "x")],
)
def test_what_no_editor_sends_is_refused(client, path, value):
    answer = client.post("/import", data=form_of(saved(head_chart()), []) | {"tracings": changed(path, value)})
    assert answer.status_code == 400 and "damaged on the way" in answer.text


@pytest.mark.parametrize(("questions", "checked"), [([], True), ([Question("Is the top line a head curve?")], False)])
def test_importing_a_single_chart_checks_it_unless_it_asks_something(client, questions, checked):
    form = form_of(saved(head_chart()), [tracing_of(method=PICTURE, questions=questions)], confirm="all")
    client.post("/import", data=form)
    curves = client.get("/api/pump?model=GX 65-200").json().get("curves", [])
    assert any(not curve["source"].endswith(UNCHECKED) for curve in curves) == checked


def test_pages_that_were_read_are_not_read_again(client):
    data = booklet(head_chart(), chart_of((200, 180), "GX 80-200"), chart_of((200, 180), "GX 100-200"))
    answer = client.post("/import", data=form_of(data, [tracing_of(model="Given")], traced_pages="1-2"))
    assert [each["details"]["model"] for each in json.loads(carried(answer))] == ["Given", "GX 100-200"]
    assert carried(answer, "traced_pages") == ""


def test_marks_that_do_not_say_whether_they_are_printed_have_no_problem():
    tracing = full_tracing()
    tracing.curves[2].points = [point[:3] for point in tracing.curves[2].points]
    assert problems_of(tracing) == []


def test_another_unit_keeps_the_confirmed_one_of_two_charts_on_a_page(client):
    other = replace(tracing_of(model="Elsewhere", checked=True), box=[900, 0, 1000, 80])
    form = form_of(saved(head_chart()), [tracing_of(model="Old"), other], power_unit="kW")
    models = [each["details"]["model"] for each in json.loads(carried(client.post("/import", data=form)))]
    assert sorted(models) == ["Elsewhere", "GX 65-200"]


@pytest.mark.parametrize(
    ("more", "status"), [({"speed": "fast"}, 400), ({"pages": "9"}, 400), ({"pages": "x"}, 400), ({"token": "x"}, 403)]
)
def test_an_error_in_the_form_loses_no_correction(copy, more, status):
    form = form_of(saved(head_chart()), [tracing_of(model="Kept", corrected=True)], token="t0ken", confirm="all") | more
    with client_of(copy, token="t0ken") as client:
        answer = client.post("/import", data=form)
    assert answer.status_code == status and "Kept" in carried(answer) and carried(answer, "data") == form["data"]


def test_a_busy_catalog_loses_no_correction(client, monkeypatch):
    def busy(*_, **__):
        raise CatalogError("The catalog is busy.")

    monkeypatch.setattr(imports, "import_files", busy)
    answer = client.post("/import", data=form_of(saved(head_chart()), [tracing_of(model="Kept")], confirm="all"))
    assert answer.status_code == 503 and "is busy" in answer.text and "Kept" in carried(answer)


def test_a_picture_needs_the_token_and_a_page_of_the_file(copy):
    form = form_of(saved(head_chart()), [], token="t0ken")
    with client_of(copy, token="t0ken") as client:
        assert Image.open(io.BytesIO(client.post("/import/picture?page=1", data=form).content)).width == 2000
        assert client.post("/import/picture?page=1", data=form | {"token": ""}).status_code == 403
        for query in ("page=2", "page=1&turn=nan"):
            assert client.post(f"/import/picture?{query}", data=form).status_code == 400


def test_no_text_of_a_crowded_overlay_covers_another(monkeypatch):
    diameters = range(200, 105, -5)
    tracing = tracing_of(diameters)
    tracing.axes[0].ticks = [[120 + 760 * (flow / 180) ** 0.7, flow] for flow in range(0, 181, 10)]
    tracing.curves.append(marks_on(200, {60: 67, 90: 79, 120: 77}, filled_in=[90]))
    tracing.curves.append(marks_on(200, {62: 2, 92: 3}, mark_quantity="npshr", mark_unit="m"))
    boxes, save = {}, Figure.savefig

    def measured(figure, *arguments, **options):
        save(figure, *arguments, **options)
        boxes.update({text: text.get_window_extent() for text in figure.findobj(Annotation)})

    monkeypatch.setattr(Figure, "savefig", measured)
    overlay_png(Image.new("RGB", (1000, 750), "white"), 1000, "Crowded", tracing)
    texts = {text.get_text() for text in boxes}
    assert {"67", "(79)", "3 m", "170", *(f"{diameter} mm" for diameter in diameters)} <= texts
    assert np.sum([box.padded(-1).count_overlaps(list(boxes.values())) for box in boxes.values()]) == len(boxes)
