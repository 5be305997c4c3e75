from tests.helpers import pump_a, run, run_json, run_ok, words, write_rows


def test_why_offers_changes_that_pass(tmp_path, sqlite):
    run_ok("catalog", "import", write_rows(tmp_path / "a.csv", pump_a()), "--db", sqlite)
    duty = "--flow", "104 m3/h", "--head", "32.448 m", "--db", sqlite
    result = run("why", "a", *duty)
    assert result.exit_code == 1 and "needs 208 mm, largest is 200 mm; 3016 rpm would do" in words(result)
    remedies = run_json("why", "A", *duty, code=1)["remedies"]
    assert remedies[0]["options"]["speed"] == "3016"
    for remedy in remedies:
        changes = [word for name, value in remedy["options"].items() if value for word in (f"--{name}", value)]
        assert run_json("why", "A", *duty, *changes)["passes"]
