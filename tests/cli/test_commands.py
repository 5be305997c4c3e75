import csv
import io
import os

import pytest

import selector
from tests.helpers import DUTY_S, pump_a, run, run_json, run_ok, start, words, write_rows


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--flow", "0 m3/h"], "--flow: '0 m3/h' must be above zero"),
        (["--flow", "-5 m3/h"], "must be above zero"),
        (["--head", "nan m"], "--head: 'nan m' is not a number"),
        (["--flow", "100"], "has no unit"),
        (["--flow", "100 m"], "is a unit of length, not of flow"),
        (["--flow", ""], "--flow: is missing"),
        (["--static-head", "40 m"], "is above the head"),
        (["--model", "ES 65-20"], "Did you mean 'ES 65-2"),
        (["--liquid", "disel"], "Did you mean 'diesel'?"),
        (["--parallel", "1-99"], "from 1 to 12"),
        (["--vfd", "--speed", "2900"], "give one of them"),
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(generic, options, message):
    result = run("select", *DUTY_S, *options, "--db", generic)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1) and message in result.stderr


def test_name_that_is_not_text(generic):
    result = run("operate", "\udcff", *DUTY_S, "--db", generic)
    assert result.exit_code == 2 and "must be plain text" in result.stderr


def test_json_csv_and_python_agree(generic):
    document = run_json("select", *DUTY_S, "--db", generic)
    with selector.open_catalog(generic) as catalog:
        assert selector.select(catalog, flow="100 m3/h", head="30 m", static_head="20 m").to_dict() == document
        with pytest.raises(selector.SelectorError, match="Did you mean 'trim_step'"):
            selector.select(catalog, flow="100 m3/h", head="30 m", trimstep="0 mm")
    rows = csv.DictReader(io.StringIO(run_ok("--db", generic, "select", *DUTY_S, "--format", "csv").stdout))
    assert [float(row["efficiency"]) for row in rows] == pytest.approx(
        [pump["efficiency"] for pump in document["candidates"]]
    )


def test_table_fits_80_columns_in_the_units_typed(generic):
    output = run_ok(
        "select", "--flow", "440 gpm", "--head", "45 psi", "--profile", "blue-angel", "--db", generic
    ).stdout
    assert max(map(len, output.splitlines())) <= 80
    assert all(word in output for word in ("gpm", "psi", " hp", "not products")) and "m³/h" not in output


@pytest.mark.parametrize("format", ["table", "json", "csv"])
def test_no_pump_exits_1_with_reasons(generic, format):
    result = run("select", "--flow", "9 m3/s", "--head", "900 m", "--format", format, "--db", generic)
    assert result.exit_code == 1 and "No pump in the catalog" in words(result)


def test_names_are_not_markup(tmp_path, sqlite):
    run_ok("catalog", "import", write_rows(tmp_path / "a.csv", pump_a("[red]:smile:[/]", maker="=A")), "--db", sqlite)
    for command in (
        ["select", *DUTY_S],
        ["why", "[red]:smile:[/]", *DUTY_S],
        ["catalog", "list"],
        ["catalog", "show", "[red]:smile:[/]"],
    ):
        assert "[red]:smile:[/]" in run_ok(*command, "--db", sqlite).stdout
    assert ",'=A," in run_ok("select", *DUTY_S, "--format", "csv", "--db", sqlite).stdout


def test_help_version_and_completion():
    assert selector.__version__ in run_ok("--version").stdout and "--install-completion" in run_ok("--help").stdout
    assert "Example: selector select" in words(run_ok("select", "--help"))


@pytest.mark.slow
def test_closed_pipe(generic):
    reader, writer = os.pipe()
    os.close(reader)
    process = start("catalog", "export", "--db", generic, stdout=writer)
    os.close(writer)
    assert process.communicate()[1] == "Error: the output could not be written in full (Broken pipe)\n"


@pytest.mark.slow
def test_plain_select_loads_no_heavy_library(generic):
    imports = start(
        "select", *DUTY_S, "--db", generic, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    ).communicate()[1]
    assert " numpy" in imports and not any(
        f" {name}\n" in imports for name in ("scipy", "alembic", "matplotlib", "fluids", "fastapi")
    )
