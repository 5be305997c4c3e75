import re
from pathlib import Path

import selector
from selector.selection import rules
from tests.helpers import HEADER, codes, curve_rows, pump_a, write_rows

NPSHR_HEADER = HEADER + ",npshr [m]"


def test_npsh_margin(stock):
    select = stock([row + ",3" for row in pump_a()], [row + "," for row in pump_a("Unknown")], header=NPSHR_HEADER)
    assert len(select(100, 30, npsha=3.6).candidates) == 2
    for short in (select(100, 30, npsha=3.59), select(100, 29.9, npsha=3.9, liquid="kerosene")):
        assert codes(short.near_misses[0].reasons) == ["npsh_margin"]
        assert codes(short.candidates[0].warnings) == ["npsh_margin_not_checked"]


def test_api610_rules(stock):
    select = stock(pump_a())
    assert codes(select(100, 30, rules="api610").near_misses[0].reasons) == ["api610_head_reserve"]
    assert codes(select(60, 30, rules="api610").near_misses[0].reasons) == ["api610_region"]
    (pump,) = select(88, 26, rules="api610").candidates
    assert 7.5e3 < pump.shaft_power_w * 1.25 < 11e3 and pump.motor_power_w == 11e3


def test_api610_wants_a_rising_curve_in_parallel(stock):
    select = stock(curve_rows("Flat", lambda q: 40 - 0.0002 * q**2, 150, lambda q: 0.8 * (q / 50 - (q / 100) ** 2)))
    assert codes(select(170, 33, rules="api610", parallel=2).near_misses[0].reasons) == ["api610_head_rise"]


def test_near_miss_says_what_would_do(stock):
    (miss,) = stock(pump_a())(104, 30 * 1.04**2).near_misses
    assert "needs 208 mm, largest is 200 mm; 3016 rpm would do" in miss.reasons[0].message


def test_nothing_is_read_past_the_curve(stock):
    result = stock(pump_a())(155, 14, type="any")
    assert not result.candidates and codes(result.near_misses[0].reasons) == ["beyond_curve"]
    assert result.near_misses[0].efficiency is None


def test_excess_flow_is_warned_of_and_then_refused(stock):
    select = stock(pump_a(diameter=""))
    assert codes(select(95, 30 * 0.95**2).candidates[0].warnings) == ["excess_flow"]
    assert codes(select(88, 30 * 0.88**2).near_misses[0].reasons) == ["too_large"]
    assert select(88, 30 * 0.88**2, tolerance="15 %").candidates


def test_minimum_flow_is_a_hard_limit(stock):
    select = stock([row + ",40" for row in pump_a()], header=HEADER + ",min flow [m3/h]")
    assert codes(select(30, 39.1).near_misses[0].reasons) == ["min_flow"]
    assert codes(select(50, 37.5).candidates[0].warnings) == ["preferred_region"]


def test_only_the_dutys_type_is_ranked(stock):
    select = stock(pump_a(), pump_a("Mixed", 0.82, kind="mixed"))
    result = select(100, 30)
    assert [pump.model for pump in result.candidates] == ["A"] and codes(result.near_misses[0].reasons) == ["type"]
    assert [pump.model for pump in select(100, 30, type="any").candidates] == ["Mixed", "A"]
    assert [pump.model for pump in select(100, 30, type="mixed").candidates] == ["Mixed"]
    assert "no_type" in codes(select(10000, 3, speed=2900).notes)


def test_stated_speed_limits_are_hard(stock):
    select = stock([row + ",3000" for row in pump_a()], header=HEADER + ",max speed [rpm]")
    assert codes(select(110, 36.3, vfd=True).near_misses[0].reasons) == ["speed_limit"]
    assert codes(select(110, 36.3, speed=3190).near_misses[0].reasons) == ["speed_limit"]


def test_drooping_curve_is_warned_of(stock):
    (pump,) = stock(curve_rows("D", lambda q: 30 + 0.2 * q - 0.002 * q**2, 120))(
        68.28, 34.33, static_head=32
    ).candidates
    assert {"drooping_curve", "cannot_start"} <= set(codes(pump.warnings))


def test_a_rule_that_is_listed_reaches_every_job(monkeypatch, tmp_path, sqlite):
    """The rule is the one that docs/architecture.md shows."""
    page = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n([^`]*class TipSpeed.*?)```", page, re.DOTALL)[1], scope := {})
    monkeypatch.setattr(rules, "RULES", (*rules.RULES, scope["TipSpeed"]()))
    selector.import_files(sqlite, write_rows(tmp_path / "a.csv", pump_a(), pump_a("Wide", diameter=330)))
    duty = {"flow": "100 m3/h", "head": "30 m"}  # π × 0.33 m × 2900 rpm is 50.1 m/s

    result, why = selector.select(sqlite, **duty), selector.why(sqlite, "Wide", **duty)

    assert [pump.model for pump in result.candidates] == ["A"] and codes(result.near_misses[0].reasons) == ["tip_speed"]
    assert codes(why.reasons) == ["tip_speed"] and "50.1 m/s" in why.reasons[0].message
    assert "tip_speed" in codes(selector.operate(sqlite, "Wide", **duty).points[0].pumps[0].warnings)
    assert "tip_speed" in codes(selector.sheet(sqlite, tmp_path / "s.pdf", **duty).checks)
