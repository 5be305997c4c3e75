import pytest

from tests.helpers import codes, pump_a, run_json, run_ok, write_rows


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "changes"),
    [
        (pump_a("Poor", 0.5), []),
        (pump_a("Better", 0.84), ["rank"]),
        (pump_a(best=0.78), ["efficiency", "shaft_power_w", "highest_power_w"]),
        (pump_a(diameter=190)[:20], ["fails"]),
    ],
)
def test_replay_says_what_changed(tmp_path, sqlite, rows, changes):
    run_ok("catalog", "import", write_rows(tmp_path / "p.csv", pump_a()), "--db", sqlite)
    (tmp_path / "system.toml").write_text('[delivery]\nlevel = "30 m"')
    run_ok(
        "sheet", "--flow", "100 m3/h", "--system", tmp_path / "system.toml", "-o", tmp_path / "s.pdf", "--db", sqlite
    )
    (tmp_path / "system.toml").unlink()
    run_ok("catalog", "import", write_rows(tmp_path / "p.csv", rows), "--db", sqlite)
    assert codes(run_json("replay", tmp_path / "s.pdf", "--db", sqlite, code=int(bool(changes)))["changes"]) == changes
