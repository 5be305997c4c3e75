"""What must hold for any duty. Each case is drawn from its seed."""

import json
import random
import re
import shlex
from dataclasses import replace
from itertools import pairwise

import pytest
from pypdf import PdfReader
from pytest import approx

import selector
from tests.helpers import HEADER, codes, pump_a, run_json, write_rows
from tests.many_pumps import random_duties, random_pumps, write_catalog_file

pytestmark = pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))]
)
FIGURES = ("speed_rpm", "diameter_m", "flow_m3s", "head_m", "efficiency", "shaft_power_w", "npshr_m", "motor_power_w")
CHOICES = [
    {},
    {"vfd": True},
    {"frequency": 50},
    {"speed": "47 Hz", "frequency": 50},
    {"parallel": 2},
    {"rules": "api610"},
    {"viscosity": "60 cSt"},
    {"npsha": "4 m"},
]


def duty_for(seed):
    ((flow, head),) = random_duties(1, seed)
    static = random.Random(seed).choice([0, 0.5, 0.8]) * head
    return {"flow": f"{flow} m3/h", "head": f"{head} m", "static_head": f"{static} m", **CHOICES[seed % len(CHOICES)]}


def flags(options):
    return [
        word for name, value in options.items() for word in (f"--{name.replace('_', '-')}", value) if word is not True
    ]


def figures(pump):
    return [getattr(pump, name) or 0 for name in FIGURES]


def test_other_units_give_the_same_answer(generic, seed):
    ((flow, head),), chance = random_duties(1, seed), random.Random(seed)
    flows = [
        f"{flow / 3.6:.12g} l/s",
        f"{flow / 0.22712470704:.12g} gpm",
        f"{flow * 0.9:.12g} t/h",
        f"{flow * 900 / 0.45359237:.12g} lb/h",
    ]
    heads = [f"{head / 0.3048:.12g}'", f"{head * 8.825985:.12g} kPa", f"{head * 8825.985 / 6894.757293168:.12g} psi"]
    other = {
        "flow": chance.choice(flows),
        "head": chance.choice(heads),
        "density": "0.9 sg",
        "viscosity": "18 cP",
        "npsha": "25 ft",
    }
    metric = {
        "flow": f"{flow} m3/h",
        "head": f"{head} m",
        "density": "900 kg/m3",
        "viscosity": "20 cSt",
        "npsha": "7.62 m",
    }
    first, second = (selector.select(generic, **duty, motor="iec", type="any") for duty in (metric, other))
    assert first.candidates or first.near_misses
    assert [figures(pump) for pump in second.candidates] == [
        approx(figures(pump), rel=1e-7) for pump in first.candidates
    ]
    assert [(miss.model, codes(miss.reasons)) for miss in second.near_misses] == [
        (miss.model, codes(miss.reasons)) for miss in first.near_misses
    ]


def test_order_of_rows_and_of_imports_changes_nothing(tmp_path, seed):
    header, *rows = write_catalog_file(tmp_path / "all.csv", random_pumps(12, seed)).read_text().splitlines()
    chance, answers = random.Random(seed), []
    twins = [row for model in "ABCDEFGH" for row in pump_a(model, maker="Generic", points=7)]
    files = [("many", header, rows), ("even", HEADER, twins[:28]), ("odd", HEADER, twins[28:])]
    for db in (tmp_path / "1.db", tmp_path / "2.db"):
        for name, head, own in files:
            selector.import_files(db, write_rows(tmp_path / f"{name}.csv", chance.sample(own, len(own)), header=head))
        duties = duty_for(seed), {"flow": "100 m3/h", "head": "30 m", "limit": 3}, {"flow": "100 m3/h", "head": "31 m"}
        answers.append(
            [re.sub(r'"revision": \d', "", json.dumps(selector.select(db, **duty).to_dict())) for duty in duties]
        )
        files.reverse()
    assert answers[0] == answers[1]


def test_every_job_gives_the_same_figures(generic, tmp_path, seed):
    duty = duty_for(seed) | {"type": "any", "tolerance": "60 %"}
    result = selector.select(generic, **duty)
    assert result.to_dict() == run_json("select", *flags(duty), "--db", generic, code=int(not result.candidates))
    for pump in result.candidates[:1]:
        why = selector.why(generic, pump.model, **duty).pump
        selector.sheet(generic, tmp_path / "s.pdf", **duty)
        issued = json.loads(PdfReader(tmp_path / "s.pdf").attachments["selection.json"][0])["pump"]
        assert figures(why) == approx(figures(pump)) and why.checks == pump.checks
        assert issued == result.to_dict()["candidates"][0]
        given = {name: value for name, value in duty.items() if name not in ("type", "tolerance", "vfd", "speed")}
        setting = {"speed": duty.get("speed", pump.speed_rpm), "diameter": pump.diameter_m and f"{pump.diameter_m} m"}
        running = selector.operate(generic, pump.model, **given, **setting).points[-1].pumps[0]
        assert figures(running) == approx(figures(replace(pump, **vars(pump.each_pump))), rel=1e-4)


def test_each_remedy_passes_when_typed_as_it_is_printed(generic, seed):
    duty = duty_for(seed) | {"npsha": "3 m"}
    for miss in selector.select(generic, **duty).near_misses[-3:]:
        for remedy in selector.why(generic, miss.model, **duty).remedies:
            given, _, dropped = (
                re.sub("^With| it passes.*", "", remedy.message)
                .replace("out ", " and without ", remedy.message.startswith("Without"))
                .partition(" and without ")
            )
            kept = {name: value for name, value in duty.items() if f"--{name}" not in dropped.split()}
            assert run_json("why", miss.model, *flags(kept), *shlex.split(given), "--db", generic)["passes"]


@pytest.mark.parametrize(
    ("option", "values"), [("npsha", ["1 m", "3 m", "6 m", "30 m"]), ("tolerance", ["0 %", "3 %", "10 %", "80 %"])]
)
def test_more_room_never_loses_a_pump(generic, seed, option, values):
    found = [selector.select(generic, **duty_for(seed) | {option: value}, limit=999).candidates for value in values]
    for fewer, more in pairwise(found):
        assert {pump.model for pump in fewer} <= {pump.model for pump in more}
