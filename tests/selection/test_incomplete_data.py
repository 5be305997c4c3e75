"""Curves that end early, disagree or wander must never look like a pass."""

from pytest import approx

from tests.helpers import HEADER, codes, curve_rows, pump_a

NPSHR_HEADER = HEADER + ",npshr [m]"


def status(pump, code):
    return next(check.status for check in pump.checks if check.code == code)


def with_npshr(rows, last=61):
    """NPSHr = 2 + Q²/5000, on the first rows of pump A."""
    return [f"{row},{2 + (2.5 * at) ** 2 / 5000 if at < last else ''}" for at, row in enumerate(rows)]


def test_drive_cannot_pass_on_the_curves_of_a_far_speed(stock):
    slow = curve_rows("A", lambda q: 10 - 0.001 * q**2, 75, speed=1450)
    select = stock([row + ",5" for row in pump_a()], [row + ",0.9" for row in slow], header=NPSHR_HEADER)
    assert codes(select(100, 30, vfd=True, npsha=4.5).near_misses[0].reasons) == ["npsh_margin"]
    assert [
        select(100 * share, 30 * share**2, vfd=True).candidates[0].published_speed_rpm for share in (0.7, 0.72)
    ] == [1450, 2900]


def test_efficiency_that_ends_early_settles_neither_motor_nor_region(stock):
    rows = [row if at <= 24 else row.rpartition(",")[0] + "," for at, row in enumerate(pump_a())]
    (pump,) = stock(rows)(50, 37.5).candidates
    assert codes(pump.warnings) == ["motor_range"] and status(pump, "preferred_region") == "not_checked"


def test_best_point_of_sparse_power_data(stock):
    rows = [
        f"Acme,P,2900,{q},{40 - 0.001 * q**2},{power}"
        for q, power in ((0, 6.8), (30, ""), (65, 8.9), (100, ""), (140, 11.6))
    ]
    (pump,) = stock(rows, header="manufacturer,model,speed [rpm],flow [m3/h],head [m],power [kW]")(100, 30).candidates
    assert pump.bep_flow_ratio == approx(1, abs=0.05) and pump.bep_efficiency >= pump.efficiency - 1e-3


def test_npshr_that_ends_early_is_quoted(stock):
    (pump,) = stock(with_npshr(pump_a(), 37), header=NPSHR_HEADER)(100, 30, npsha=1).candidates
    assert "already too much" in pump.warnings[0].message


def test_npsh_is_checked_at_part_load(stock):
    select = stock(with_npshr(pump_a()), header=NPSHR_HEADER)
    (bypassed,) = select(100, 30, npsha=4.7, static_head=15, profile="60:100", control="bypass").candidates
    (pair,) = select(200, 30, npsha=4.7, static_head=10, profile="65:100", parallel=2).candidates
    assert "npsh_at_part_load" in codes(bypassed.warnings) and pair.energy.loads[0].running == 2


def test_throttling_on_a_system_that_runs_downhill(stock):
    (pump,) = stock(pump_a())(100, 30, static_head=-20, reduced_flow="50 %").candidates
    assert pump.reduced_flow[0].shaft_power_w == approx(8500, abs=5)


def test_other_crossings_are_warned_of(stock):
    saddle = [
        f"Acme,S,radial,2900,,{q},{head}," for q, head in ((0, 40), (30, 31), (50, 28), (80, 32), (100, 30), (130, 20))
    ]
    flat = [f"Acme,F,radial,2900,,{q},{head}," for q, head in ((0, 25), (15, 25), (30, 25), (60, 19))]
    select = stock(saddle, flat)
    assert "other_crossing" in codes(select(100, 30, static_head=29.5).candidates[0].warnings)
    assert "indeterminate" in codes(select(20, 25, static_head=25, model="F").candidates[0].warnings)


def test_an_impeller_without_efficiency_takes_its_neighbours_and_says_so(stock):
    # 180 mm is similar to 200 mm, so its best point is at 90 m³/h and 24.3 m; the trim costs 0.2 × 10 % of efficiency.
    select = stock(pump_a(), curve_rows("A", lambda q: 32.4 - 0.001 * q**2, 135, diameter=180))
    (small,), (between,), (large,) = (select(100 * x, 30 * x**2).candidates for x in (0.9, 0.95, 1))
    assert [pump.efficiency for pump in (small, between, large)] == approx([0.78, 0.79, 0.8], abs=1e-3)
    assert [pump.basis for pump in (small, between, large)] == ["scaled", "scaled", "published"]
    assert "efficiency of 180" in small.derivation and "efficiency" not in large.derivation


def test_a_larger_impeller_gains_no_efficiency(stock):
    (pump,) = stock(pump_a(), curve_rows("A", lambda q: 48.4 - 0.001 * q**2, 165, diameter=220))(110, 36.3).candidates
    assert (pump.efficiency, pump.basis) == (approx(0.8, abs=1e-3), "scaled")


def test_npshr_between_two_impellers_that_have_it(stock):
    # The maker gives 6 m for 160 mm and 3 m for 200 mm, so 170 mm needs 5.25 m, and not the largest's 3 m.
    rows = [
        f"Acme,A,radial,2900,{size},{flow},{size**2 / 1000 - 0.001 * flow**2},70,{npshr}"
        for size, npshr in ((160, 6), (170, ""), (200, 3))
        for flow in range(20, 121, 20)
    ]
    select = stock(rows, header=f"{HEADER},npshr [m]")
    (pump,) = select("80 m3/h", "22.5 m", type="any").candidates
    assert (pump.diameter_m, pump.npshr_m) == approx((0.17, 5.25))
