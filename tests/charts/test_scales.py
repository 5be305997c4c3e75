"""Scales are solved together, and what they leave open is asked."""

import numpy as np
import pytest
from hypothesis import given as given_that
from hypothesis import settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from pytest import approx

import selector
from tests.charts.drawn import head_chart
from tests.charts.scoring import given
from tests.charts.test_documents import assert_is_pump_a, read_chart
from tests.helpers import codes
from tests.importing.test_layouts import messages

PER_M3H = {"l/min": 1000 / 60, "l/s": 1 / 3.6, "US gpm": 4.40287, "Imp gpm": 3.66615}


def with_flow_scales(figure, *scales):
    """Each is its title, and its numbers for 1 m³/h."""
    for at, (title, ratio) in enumerate(scales):
        figure.axes[0].twiny().set(xlim=(0, 180 * ratio), xlabel=title)
        figure.axes[-1].spines["top"].set_position(("outward", 36 * at))
    figure.axes[0].set_title("")
    figure.text(0.5, 0.62, "GX 65-200, 2900 rpm", size=14)
    for each in figure.axes:
        each.set_position((0.12, 0.1, 0.76, 0.62))
    return figure


def questions(found):
    return [(each.option, each.example) for _, tracing in found.charts if tracing for each in tracing.questions]


@pytest.mark.parametrize(
    ("flow_title", "head_title"),
    [
        ("METROS CÚBICOS POR HORA", "METROS"),
        ("Vazão em metros cúbicos por hora", "Altura manométrica (mca)"),
        ("Débit en mètres cubes par heure", "Hauteur en mètres"),
        ("Kubikmeter pro Stunde", "Förderhöhe in Meter"),
        ("Portata, metri cubi per ora", "Prevalenza, metri"),
    ],
)
def test_units_in_words(flow_title, head_title):
    assert_is_pump_a(read_chart(head_chart(flow_title=flow_title, head_title=head_title)).pumps[0])


def test_tables_and_options_know_the_same_words(generic):
    assert selector.select(generic, flow="600 litros por minuto", head="100 pies").duty.flow_m3s == approx(0.01)


@settings(max_examples=6)
@given_that(st.permutations(["l/min", "l/s", "US gpm"]))
def test_ratios_name_the_units_of_scales_that_have_no_title(units):
    figure = with_flow_scales(head_chart(flow_title=""), *(("", PER_M3H[unit]) for unit in units[:2]))
    assert_is_pump_a(read_chart(figure).pumps[0], within_m=0.05)


def test_a_title_between_two_scales_goes_to_the_one_that_its_ratio_fits():
    figure = with_flow_scales(head_chart(flow_title=""), ("LITROS POR MINUTO", PER_M3H["l/min"]), ("", PER_M3H["l/s"]))
    assert_is_pump_a(read_chart(figure).pumps[0], within_m=0.05)


def test_two_scales_outvote_a_third():
    figure = with_flow_scales(head_chart(), ("Q [l/min]", PER_M3H["US gpm"]), ("Q [l/s]", PER_M3H["l/s"]))
    found = read_chart(figure)
    assert_is_pump_a(found.pumps[0])
    assert "L/min disagrees" in found.charts[0][1].remarks[0]


def lone_curve(place_of, flows):
    """H = 40 - 0.01 Q² up to 50 m³/h, on a flow axis that has each flow at `place_of` it."""
    figure = Figure(figsize=(8, 6))
    axes = figure.add_axes((0.12, 0.12, 0.76, 0.76), ylim=(0, 50), xlim=(0, place_of(60)), title="GX 40-160, 2900 rpm")
    axes.set(xlabel="Q [m³/h]", ylabel="H [m]")
    axes.set_xticks([place_of(flow) for flow in flows], [f"{flow:.0f}" for flow in flows])
    axes.grid()
    flow = np.linspace(0, 50, 201)
    axes.plot(place_of(flow), 40 - 0.01 * flow**2)
    return figure


@pytest.mark.parametrize(
    ("place_of", "flows"),
    [
        (lambda flow: np.interp(flow, [0, 20, 60], [0, 20, 40]), [0, 5, 10, 15, 20, 30, 40, 50, 60]),
        (lambda flow: np.interp(flow, [0, 20, 60], [0, 5, 45]), [0, *range(20, 61, 5)]),
        (lambda flow: flow, np.arange(0, 61, 7.5) + 0.01),
    ],
    ids=["its step doubles", "it skips from zero", "its numbers are rounded"],
)
def test_uneven_scales(place_of, flows):
    flow, head = given(read_chart(lone_curve(place_of, flows)).pumps[0].curves[0], 1) * [[3600], [1]]
    assert head == approx(40 - 0.01 * flow**2, abs=0.06) and flow[[0, -1]] == approx([0, 50], abs=0.1)


@pytest.mark.parametrize(
    ("titles", "option", "answer"),
    [({"head_title": ""}, "head_unit", "m"), ({"flow_title": "Capacity"}, "flow_unit", "m3/h")],
)
def test_a_scale_with_no_unit_is_asked_for(titles, option, answer):
    found = read_chart(head_chart(**titles))
    assert found.pumps == [] and questions(found) == [(option, "?")]
    assert_is_pump_a(read_chart(head_chart(**titles), **{option: answer}).pumps[0])


def test_scales_that_disagree_are_settled_by_the_ends_of_the_frame():
    figure = with_flow_scales(head_chart(), ("Q [l/min]", PER_M3H["US gpm"]))
    assert questions(read_chart(figure)) == [("flow_axis", "? to ? m3/h")]
    assert_is_pump_a(read_chart(figure, flow_axis="0 to 50 l/s").pumps[0])


def test_a_chart_with_no_numbers_is_read_by_the_ends_of_its_frame():
    figure = head_chart()
    figure.axes[0].tick_params(labelbottom=False, labelleft=False)
    assert "--flow-axis and --head-axis" in messages(read_chart(figure))
    assert_is_pump_a(read_chart(figure, flow_axis="0 to 180 m3/h", head_axis="0-50 m").pumps[0])


@pytest.mark.slow  # OCR first looks for numbers that are drawn as outlines
def test_only_the_axis_that_is_still_missing_is_asked_for():
    figure = head_chart()
    figure.axes[0].tick_params(labelbottom=False, labelleft=False)
    assert questions(read_chart(figure, flow_axis="0 to 180 m3/h")) == [("head_axis", "? to ? m")]


@pytest.mark.parametrize("text", ["80", "0 to 80", "80 to 0 m3/h", "0 to 80 m", "0 l/s to 80 m3/h", "? to ? m3/h"])
def test_bad_axes(text):
    with pytest.raises(selector.SelectorError, match="--flow-axis"):
        read_chart(head_chart(), flow_axis=text)


def test_a_reading_that_no_witness_confirms_must_be_checked():
    found = read_chart(lone_curve(lambda flow: flow, range(0, 61, 10)))
    assert codes(found.log.findings) == ["check_overlay"] and "not yet checked" in found.pumps[0].curves[0].source


@pytest.mark.parametrize(
    ("title", "apart"),
    [
        ("Q in hundreds of m³/h", ""),
        ("Q [m³/h] x 100", ""),
        ("Q [10² m³/h]", ""),
        ("Q [m³/h]", "(x 100)"),
        ("Q [m³/h]", "×10²"),
    ],
)
def test_a_factor_of_a_scale(title, apart):
    figure = head_chart(flow_title=title)
    figure.axes[0].xaxis.set_major_formatter(lambda flow, _: f"{flow / 100:g}")
    figure.text(0.84, 0.05, apart)
    assert_is_pump_a(read_chart(figure).pumps[0])


def test_the_tip_speed_does_not_confirm_flows_that_are_far_too_small():
    figure = head_chart(flow_title="Q [l/h]")
    assert codes(read_chart(figure).log.findings) == ["check_overlay"]


@pytest.mark.parametrize(("head_title", "note"), [("Head per stage [m]", ""), ("H [m]", "Performance per stage")])
def test_heads_for_one_stage(head_title, note):
    figure = head_chart("GX 65-200, 2900 rpm, 5 stages", head_title=head_title)
    figure.text(0.1, 0.96, note)
    (pump,) = read_chart(figure).pumps
    assert_is_pump_a(pump)
    assert pump.stages == 1
