import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from selector.errors import SelectorError
from selector.text.numbers import parse_number, split_number
from selector.text.units import UNITS, Quantity, parse_quantity

REGISTRY = pint.UnitRegistry()
PINT_NAMES = {
    **{"gpm": "gallon/minute", "gph": "gallon/hour", "igpm": "imperial_gallon/minute", "MGD": "1e6*gallon/day"},
    **{"IMGD": "1e6*imperial_gallon/day", "AFD": "acre_foot/day", "cv": "metric_horsepower", "sg": "g/cm**3"},
    **{"in": "inch", "%": "percent", "m³/h": "m**3/hour", "L/h": "L/hour"},
    **{"gpd": "gallon/day", "bbl/d": "oil_barrel/day", "t/h": "tonne/hour", "kg/h": "kg/hour", "lb/h": "lb/hour"},
    "klb/h": "1000*lb/hour",
}


@pytest.mark.parametrize(
    "unit",
    [u for u in UNITS if u.kind not in ("temperature", "speed") and u.symbol not in ("fraction", "SSU")],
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
        ("158 degrees Fahrenheit", "temperature", 70),
        ("1000 SSU", "viscosity", 215.87e-6),
        ("105'", "head", 32.004),
        ("-10' 6 1/2\"", "length", -3.2131),
        ("9 1/2 in", "diameter", 0.2413),
        ("9-1/2″", "diameter", 0.2413),
        ("9½ inches", "diameter", 0.2413),
        ("15/16 in", "diameter", 0.0238125),
        ("1/3 hp", "power", 248.57),
        ("2900 1/min", "speed", 2900),
        ("500 gallons per minute", "flow", 113.56 / 3600),
        ("100 cubic meters per hour", "flow", 100 / 3600),
        ("28 liters/sec", "flow", 0.028),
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


@pytest.mark.parametrize(
    ("text", "gauge_kpa"),
    [("2 bar", 200), ("2 barg", 200), ("2 bar(a)", 100), ("10 inHg vac", -33.86), ("2 atm", 102.65)],
)
def test_pressure_keeps_its_datum(text, gauge_kpa):
    assert Quantity(*parse_quantity(text, "pressure")).gauge_pa(100e3) == approx(1000 * gauge_kpa, rel=2e-4)


@pytest.mark.parametrize(
    ("text", "quantity"), [("45 psia", "head"), ("50/60 Hz", "running speed"), ("3/2 in", "length"), ("50 Hz", "speed")]
)
def test_what_could_mean_another_thing_is_refused(text, quantity):
    with pytest.raises(SelectorError):
        parse_quantity(text, quantity)


@pytest.mark.parametrize(("seconds", "cst"), [(32.6, 2), (58.8, 10), (97.8, 20), (463.5, 100)])
def test_saybolt_seconds_follow_the_published_table(seconds, cst):
    assert parse_quantity(f"{seconds} SUS", "viscosity")[0] == approx(1e-6 * cst, rel=5e-3)
