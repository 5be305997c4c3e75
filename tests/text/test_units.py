import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from selector.errors import SelectorError
from selector.text.numbers import parse_number, split_number
from selector.text.units import UNITS, parse_quantity

REGISTRY = pint.UnitRegistry()
PINT_NAMES = {
    **{"gpm": "gallon/minute", "gph": "gallon/hour", "igpm": "imperial_gallon/minute", "MGD": "1e6*gallon/day"},
    **{"IMGD": "1e6*imperial_gallon/day", "AFD": "acre_foot/day", "cv": "metric_horsepower", "sg": "g/cm**3"},
    **{"in": "inch", "%": "percent", "m³/h": "m**3/hour", "L/h": "L/hour"},
}


@pytest.mark.parametrize(
    "unit",
    [u for u in UNITS if u.kind not in ("temperature", "speed") and u.symbol != "fraction"],
    ids=lambda unit: unit.symbol,
)
def test_factor_agrees_with_pint(unit):
    expected = REGISTRY.Quantity(PINT_NAMES.get(unit.symbol, unit.symbol)).to_base_units().magnitude
    assert unit.factor == approx(expected, rel=1e-5)  # Pint's acre is the survey acre


@pytest.mark.parametrize(
    ("text", "quantity", "expected"),
    [
        ("500 gpm", "flow", 113.56 / 3600),
        ("500 igpm", "flow", 136.38 / 3600),
        ("7,2 m³/h", "flow", 0.002),
        ("10 hp", "power", 7457),
        ("10 cv", "power", 7355),
        ("100ft", "head", 30.48),
        ("158 F", "temperature", 70),
    ],
)
def test_trade_units(text, quantity, expected):
    assert parse_quantity(text, quantity)[0] == approx(expected, rel=1e-4)


@pytest.mark.parametrize("text", ["", "100", "nan m3/h", "inf m3/h", "100 m", "1e999 m3/h", "1,250 m3/h", "1.2.3 m3/h"])
def test_bad_flow_is_refused(text):
    with pytest.raises(SelectorError):
        parse_quantity(text, "flow")


@given(st.integers(1, 10**9), st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")]))
def test_numbers_survive_any_separators(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]})
    assert parse_number(split_number(text)[0], None) == approx(hundredths / 100)
