"""Labels go to their curves together, and the other lines to their head curves."""

import numpy as np
import pytest
from hypothesis import given as given_that
from hypothesis import strategies as st
from matplotlib.figure import Figure
from pytest import approx

import selector
from selector.importing.charts.text.labels import Naming, naming_in, typed_naming
from tests.charts.drawn import head_chart
from tests.charts.scoring import given
from tests.charts.test_documents import assert_is_pump_a, read_chart
from tests.charts.test_scales import questions
from tests.importing.test_layouts import messages

FLOW = np.linspace(0, 60, 61)


def family(shut_offs, title="GX 50, 2900 rpm", top=60, position=(0.12, 0.12, 0.76, 0.76)):
    """Each curve falls to 60 % of its shut-off head at 60 m³/h."""
    figure = Figure(figsize=(8, 6))
    axes = figure.add_axes(position, xlim=(0, 80), ylim=(0, top), title=title, xlabel="Q [m³/h]", ylabel="H [m]")
    for shut_off in shut_offs:
        axes.plot(FLOW, head_of(shut_off, FLOW), "k")
    return figure, axes


def head_of(shut_off, flow):
    return shut_off * (1 - 0.4 * (flow / 60) ** 2)


def label_ends(axes, labels, shut_offs):
    for label, shut_off in zip(labels, shut_offs):
        axes.text(61, head_of(shut_off, 60), label, va="center")


def shut_offs_of(found):
    return {pump.model: round(given(pump.curves[-1], 1)[1, 0], 1) for pump in found.pumps}


@pytest.mark.parametrize(
    ("text", "naming"),
    [
        ("φ 168/165", Naming(diameter=166.5, unit="mm", cut="168/165")),
        ('9½"', Naming(diameter=9.5, unit="in")),
        ('7-1/4"', Naming(diameter=7.25, unit="in")),
        ("0195", Naming(diameter=195, unit="mm")),
        ("Ø169x15°", Naming(diameter=169, unit="mm", cut="169x15°")),
        ("GX 12-7 (1/2 HP)", Naming("GX 12-7", motor="0.5 hp")),
        ("GX 20/3 (3500 RPM)", Naming("GX 20/3", speed_rpm=3500)),
        ("3,500 rpm", Naming(speed_rpm=3500)),
        ("Ø1,200 mm", Naming(diameter=1200, unit="mm")),
        ("GX 080", Naming("GX 080")),
        ("5 estágios", Naming(stages=5)),
    ],
)
def test_what_a_label_says(text, naming):
    assert naming_in(text) == naming


@given_that(
    st.builds(
        Naming,
        name=st.sampled_from(["", "GX 20-7", "404", "-5"]),
        speed_rpm=st.sampled_from([0, 1450]),
        stages=st.integers(0, 40),
        motor=st.sampled_from(["", "7.5 kW"]),
    ),
    st.sampled_from([{}, {"diameter": 244.5, "unit": "mm"}, {"diameter": 104, "unit": "mm", "cut": "110/98"}]),
)
def test_a_label_is_read_as_it_is_written(naming, size):
    naming = Naming(**vars(naming) | size)
    assert typed_naming(str(naming)) == naming


@pytest.mark.parametrize("above", [True, False])
def test_labels_that_stand_between_curves_do_not_slip_by_one(above):
    """Each is a little nearer to its neighbour than to its own curve."""
    shut_offs = [50, 46, 42, 38]
    figure, axes = family(shut_offs)
    for name, shut_off in zip("ABCD", shut_offs):
        axes.text(2, shut_off + (2.2 if above else -2.2), f"GX 50{name}", va="center")
    assert shut_offs_of(read_chart(figure)) == {"GX 50A": 50, "GX 50B": 46, "GX 50C": 42, "GX 50D": 38}


def test_a_label_midway_between_two_curves_is_asked_for():
    figure, axes = family([50, 46])
    axes.text(2, 48, "GX 50A", va="center")
    assert read_chart(figure).pumps == [] and questions(read_chart(figure)) == [("labels", "?, ?")]


def test_slanted_labels_on_curves_that_cross():
    figure, axes = family([50])
    axes.plot(FLOW, 40 - FLOW / 12, "k")
    axes.text(50, 38.5, "GX 1 High", rotation=-30, ha="center", va="center")
    axes.text(15, 40.3, "GX 2 Low", rotation=-5, ha="center", va="center")
    assert shut_offs_of(read_chart(figure)) == {"GX 1 High": 50, "GX 2 Low": 40}


def test_bare_numbers_are_what_their_law_says():
    def read(labels, shut_offs):
        figure, axes = family(shut_offs)
        label_ends(axes, labels, shut_offs)
        return [(pump.model, pump.stages, each.diameter_m) for pump in read_chart(figure).pumps for each in pump.curves]

    assert read(["200", "180", "160"], [50, 40.5, 32]) == [("GX 50", None, size) for size in (0.16, 0.18, 0.2)]
    assert read(["05", "04", "02"], [50, 40, 20]) == [(f"GX 50 {count} stages", count, None) for count in (5, 4, 2)]
    assert read(["402", "401", "400"], [50, 40, 20]) == [(f"GX 50 {name}", None, None) for name in (402, 401, 400)]


def test_an_oblique_cut_is_stored_at_its_mean_with_its_label():
    (pump,) = read_chart(head_chart(labels=("Ø200", "Ø186/174"))).pumps
    assert_is_pump_a(pump)
    assert [curve.label for curve in pump.curves] == ["186/174", None]


def test_an_order_code_over_a_diameter():
    (pump,) = read_chart(head_chart(labels=("65-200/150\nØ200", "65-200/110\nØ180"))).pumps
    assert (pump.model, [curve.label for curve in pump.curves]) == ("GX 65-200", ["65-200/110", "65-200/150"])


def test_labels_can_be_given():
    figure = head_chart(labels=("", ""), title="GX 65-200, 2900 rpm, impeller 180 mm")
    assert questions(read_chart(figure)) == [("labels", "?, ?")] and "from 40.0, 32.4 m" in str(
        read_chart(figure).charts
    )
    assert_is_pump_a(read_chart(figure, labels="20 cm, 180").pumps[0])
    assert [each.diameter_m for each in read_chart(figure, labels='-, 7 1/8"').pumps[0].curves] == [approx(0.180975)]
    found = read_chart(figure, labels="200 mm")
    assert found.pumps == [] and "not one for each" in messages(found)


@pytest.mark.parametrize("text", ["200 mm,, 180 mm", "-, -", "200, 200", "200 mm, ?", "8, 7"])
def test_bad_labels(text):
    with pytest.raises(selector.SelectorError, match="--labels"):
        read_chart(head_chart(), labels=text)


def test_a_motor_in_a_label_is_a_witness():
    """At 55 m³/h and 33 m the water takes 5 kW."""

    def read(rating):
        figure, axes = family([50, 30])
        label_ends(axes, [f"GX 5 ({rating} kW)", f"GX 3 ({0.6 * rating:g} kW)"], [50, 30])
        return read_chart(figure)

    assert [pump.curves[0].motor_power_w for pump in read(7.5).pumps] == [7500, 4500] and read(7.5).log.findings == []
    assert read(1.5).pumps == [] and "more power than the motors" in messages(read(1.5))


@pytest.mark.parametrize("swapped", [False, True])
def test_a_table_on_the_page_is_a_witness(swapped):
    figure, axes = family([50, 30], position=(0.12, 0.35, 0.76, 0.55))
    label_ends(axes, ["GX 5", "GX 3"][:: -1 if swapped else 1], [50, 30])
    rows = [["Q m³/h", 10, 30, 40, 50], ["GX 5", 49.4, 45, 41.1, 36.1], ["GX 3", 29.7, 27, 24.7, 21.7]]
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            figure.text(0.3 + 0.1 * across, 0.14 - 0.04 * down, str(cell), ha="center")
    found = read_chart(figure)
    assert shut_offs_of(found) == ({} if swapped else {"GX 5": 50, "GX 3": 30})
    assert found.charts[0][1].witnesses == ([] if swapped else ["table"])


@pytest.mark.parametrize("form", ["{}", "GX 50-{}"])
def test_the_power_of_one_stage_serves_each_number_of_stages(form):
    figure, axes = family([50, 30, 20], position=(0.12, 0.45, 0.76, 0.45))
    label_ends(axes, map(form.format, (5, 3, 2)), [50, 30, 20])
    power = figure.add_axes((0.12, 0.08, 0.76, 0.22), xlim=(0, 80), ylim=(0, 2), ylabel="P [kW/stage]")
    power.plot(FLOW, 0.8 + 0.01 * FLOW)
    at_shut_off = [given(pump.curves[0], 3)[1, 0] for pump in read_chart(figure).pumps]
    assert at_shut_off == approx([4000, 2400, 1600], rel=0.005)


@pytest.mark.parametrize(("form", "column", "factor"), [("{} m", 4, 1), ("{} kW", 3, 1000)])
def test_npshr_and_power_as_lines_across_the_head_curves(form, column, factor):
    figure, axes = family([50, 40.5])
    label_ends(axes, ["Ø200", "Ø180"], [50, 40.5])
    for value, flow in ((5, 20), (6, 35), (7, 50)):
        axes.plot([flow, flow + 1e-3 * 40], [head_of(40.5, flow) - 3, head_of(50, flow) + 3], "k", lw=0.6)
        axes.text(flow, head_of(50, flow) + 3.3, form.format(value), ha="center")
    for curve in read_chart(figure).pumps[0].curves:
        assert given(curve, column) * [[3600], [1 / factor]] == approx(np.array([[20, 35, 50], [5, 6, 7]]), abs=0.1)


def test_a_coverage_chart_stores_nothing():
    figure, axes = family([])
    for at, (start, end, top) in enumerate([(2, 20, 50), (20, 45, 50), (45, 75, 50), (20, 45, 30), (45, 75, 30)]):
        flow = np.linspace(start, end, 20)
        axes.plot(flow, top - 8 * ((flow - start) / (end - start)) ** 2, "k")
        axes.plot([end, end - 3], [top - 8, top - 20], "k")
        axes.text(start + 3, top - 3, f"GX {at + 3}0-160")
    found = read_chart(figure)
    assert found.pumps == [] and "coverage chart" in messages(found) and questions(found) == []


def test_a_page_on_how_to_read_a_chart_stores_nothing():
    figure = head_chart()
    figure.text(0.05, 0.96, "How to read the curves", size=16)
    assert read_chart(figure).pumps == [] and "how to read" in messages(read_chart(figure))


def test_names_with_no_digit():
    figure, axes = family([50, 40])
    label_ends(axes, ["Maxi", "Mini"], [50, 40])
    assert shut_offs_of(read_chart(figure)) == {"GX 50 Maxi": 50, "GX 50 Mini": 40}


def test_the_top_curve_is_not_stored_under_the_title_where_labels_were_not_understood():
    figure, axes = family([50, 40])
    label_ends(axes, ["α:1", "β:2"], [50, 40])
    assert read_chart(figure).pumps == [] and questions(read_chart(figure)) == [("labels", "?, ?")]


def test_labels_that_are_printed_out_of_order_are_not_swapped_in_silence():
    figure, axes = family([50, 44, 40, 36])
    label_ends(axes, ["Ø200", "Ø188", "Ø174", "Ø175"], [50, 44, 40, 36])
    assert questions(read_chart(figure)) == [("labels", "200 mm, 188 mm, ?, ?")]
