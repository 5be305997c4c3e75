"""Seeded damage to every kind of input. Each must end in a result or a `SelectorError`.

The suite tries up to a hundred of each. `make fuzz` sets FUZZ_SECONDS, and goes on with new seeds for that long.
"""

import contextlib
import io
import json
import os
import random
import re
import time
import traceback
from functools import cache
from pathlib import Path

import pytest
from PIL import Image, ImageDraw
from pypdf import PdfWriter

import selector
from selector.api.schedules import answer_schedule
from selector.files import Source
from selector.importing.charts.tracing_json import tracings_json
from selector.importing.reader import read_pumps
from selector.importing.rig import read_rig
from selector.selection.request.options import SELECT_OPTIONS, OperateOptions
from selector.selection.request.system_file import EXAMPLE
from selector.text.options import only_of, options_of
from selector.text.plain import plain
from tests.charts.drawn import head_chart, saved
from tests.charts.generator import generate
from tests.importing.test_kinds import ENCODINGS, KINDS, READINGS
from tests.importing.test_layouts import SAMPLES, as_ods, as_xlsx

EXAMPLES, FIXTURES = Path(__file__).parents[1] / "docs" / "examples", Path(__file__).with_name("fixtures")
NUMBERS = ["0", "-1", "1", "1e-11", "1e-5", "1e5", "9e11", "1e400", "nan", "1,250", "0.5", "3", "70", "2900"]
WORDS = [
    *NUMBERS,
    *[
        "null",
        "[]",
        "{}",
        '""',
        '"',
        ",",
        ";",
        "\t",
        "\n",
        "\x00",
        "=",
        "[",
        "]",
        "%",
        "-",
        "é",
        "²",
        "٣",
        "m",
        "bar",
        "flow",
        "head",
        "speed",
        "true",
        "HEAD",
        "[CURVES]",
    ],
    " ",
    "",
]
USUAL = {
    **{"flow": "100 m3/h", "head": "3 bar", "static_head": "12 m", "tolerance": "10 %", "speed": "2000", "vfd": "yes"},
    **{
        "trim_step": "5 mm",
        "parallel": "1-2",
        "series": "2",
        "liquid": "diesel",
        "temperature": "70 C",
        "npsha": "4 m",
    },
    **{"density": "900 kg/m3", "viscosity": "300 cSt", "vapour_pressure": "3 kPa", "reduced_flow": "50 %"},
    **{"profile": "100:20 30:80", "tariff": "0.2", "trim_loss": "0.3", "slip_exponent": "0.4"},
}


def damaged(text, chance):
    parts = re.findall(r"[\d.]+|\w+|.", text, re.DOTALL)
    for _ in range(chance.choice([1, 1, 2, 5])):
        at, numbers = chance.randrange(len(parts) + 1), [at for at, part in enumerate(parts) if part[:1].isdigit()]
        if numbers and chance.random() < 0.5:
            parts[chance.choice(numbers)] = chance.choice(NUMBERS)
        else:
            parts[at : at + chance.choice([0, 1, 1, 9])] = chance.choice(
                [[chance.choice(WORDS)], [], parts[at : at + 12] * 2]
            )
    return "".join(parts)


def source(data, name="f.csv"):
    return Source(name, lambda: data if isinstance(data, bytes) else data.encode())


def shown(answer):
    assert json.dumps(answer.to_dict(), allow_nan=False) and str(answer) and answer._repr_html_() and repr(answer)


def options(chance):
    given = {name: USUAL[name] for name in ("flow", "head", *chance.sample(sorted(USUAL), chance.randrange(5)))}
    given |= {
        each.name: chance.choice(each.choices) for each in SELECT_OPTIONS if each.choices and chance.random() < 0.15
    }
    return {name: damaged(text, chance) if chance.random() < 0.25 else text for name, text in given.items()}


def requests(chance, catalog):
    given = options(chance)
    models = chance.choices(["ES 65-160", "ES 80-200", "GP 400", "AF 1900-4.5", "MS 50-4"], k=chance.randint(1, 3))
    shown(selector.select(catalog, **given))
    shown(selector.why(catalog, models[0], **given))
    given = only_of(options_of(OperateOptions), given)
    shown(selector.operate(catalog, models, arrangement=chance.choice([None, "series"]), **given))


def _import_and_select(file, folder, **options):
    with selector.open_catalog(folder / "fuzzed.db", create=True) as catalog:
        model = selector.import_files(catalog, file, skip_invalid=True, **options).reading.valid[0].model
        duty = {"flow": "90 m3/h", "head": "29 m", "static_head": "9 m"}
        shown(selector.select(catalog, model=model, **duty))
        shown(selector.operate(catalog, model, model, **duty))


def layouts(chance, folder, pattern="*.csv"):
    path = chance.choice(sorted(SAMPLES.glob(pattern)))
    data = damaged(path.read_text(encoding="utf-8"), chance).encode(chance.choice(["utf-8", "utf-8", "utf-16"]))
    supplied = {"manufacturer": "M", "model": "{file}", "speed": 2900, "units": "metric"}
    _import_and_select(source(data, path.name), folder, **supplied)


def kinds(chance, folder):
    name = chance.choice([name for name in READINGS if "xlsx" not in name])
    text = (KINDS / name).read_text(encoding=ENCODINGS.get(name, "utf-8"))
    given = {"manufacturer": "M", "speed": 2900} | READINGS[name][0]
    if chance.random() < 0.3:
        key, usual = chance.choice([("column", "head [m]=B"), ("path", "*{model}.{family}"), ("stages", "{column}")])
        given[key] = damaged(usual, chance)
    _import_and_select(source(damaged(text, chance), name), folder, **given)


def networks(chance, folder):
    layouts(chance, folder, "*.inp")


def table_bytes(chance, folder):
    data = chance.choice([as_xlsx, as_ods, str.encode])((SAMPLES / "catalog.csv").read_text(encoding="utf-8"))
    _import_and_select(source(_flipped(data, chance, chance.randint(1, 4))), folder)


@cache
def _plain_pdf(seed):
    return generate(seed).pdf()


def pdfs(chance, folder):
    """Damage the drawing's operators and numbers, and now and then the file itself."""
    writer = PdfWriter(clone_from=io.BytesIO(_plain_pdf(chance.randrange(6))))
    content = writer.pages[0].get_contents()
    text = content.get_data().decode("latin-1")
    for _ in range(8):
        text = damaged(text, chance)
    content.set_data(text.encode("latin-1", "replace"))
    writer.pages[0].replace_contents(content)
    writer.write(data := io.BytesIO())
    _import_and_select(source(_flipped(data.getvalue(), chance, chance.choice([0, 0, 20]))), folder, manufacturer="M")


def _flipped(data, chance, count):
    data = bytearray(data)
    for _ in range(count):
        data[chance.randrange(len(data))] = chance.randrange(256)
    return bytes(data)


def pictures(chance, folder):
    """Most are cut short, as whole ones take seconds each."""
    picture = Image.open(io.BytesIO(saved(head_chart(), "png"))).convert(chance.choice(["RGB", "L", "1"]))
    draw = ImageDraw.Draw(picture)
    for _ in range(chance.randrange(20)):
        draw.line([chance.uniform(0, 900) for _ in range(6)], chance.choice(["black", "white"]), chance.randint(1, 9))
    picture.save(data := io.BytesIO(), chance.choice(["PNG", "JPEG"]))
    whole = chance.random() < (0.5 if os.environ.get("FUZZ_SECONDS") else 0.02)
    data = data.getvalue() if whole else _flipped(data.getvalue()[:3000], chance, 3)
    _import_and_select(source(data), folder, manufacturer="M")


def tracings(chance, folder):
    """As the web page sends them back."""
    found = read_pumps([source(_plain_pdf(seed := chance.randrange(6)))], {})
    text = damaged(tracings_json([tracing for _, tracing in found.charts]), chance)
    _import_and_select(Source("f.pdf", lambda: _plain_pdf(seed), tracings=text), folder, manufacturer="M")


def rig_logs(chance, folder):
    settings = {"manufacturer": "M", "model": "R", "suction_bore": "5 cm", "delivery_bore": "3 cm", "gauge_height": "0"}
    test = read_rig(source(damaged((EXAMPLES / "rig.csv").read_text(), chance)), settings)
    assert json.dumps([test.readings, plain(test.system)], allow_nan=False)


def schedules(chance, catalog):
    shown(answer_schedule(catalog, source(damaged((EXAMPLES / "duties.csv").read_text(), chance)), None, {}))


def system_files(chance, catalog):
    text = damaged(re.sub("#.*", "", EXAMPLE), chance)
    shown(selector.select(catalog, flow="100 m3/h", system=source(text), limit=2))


def sheet_records(chance, catalog):
    record = json.loads((FIXTURES / "sheet-1.json").read_text())
    part = chance.choice([record, record["pump"], record["request"], record["result"]])
    key = chance.choice(sorted(part))
    text = json.dumps(record | {"result": {"candidates": []}}) if chance.random() < 0.2 else ""
    part[key] = chance.choice([None, [], {}, "x", -1, 1e999, 10**400, True, [None], "\ud800"])
    Path("s.json").write_text(damaged(text, chance) if text else json.dumps(record), encoding="utf-8")
    shown(selector.replay(catalog, "s.json"))


ON_FILES = layouts, kinds, networks, table_bytes, pdfs, pictures, tracings, rig_logs


@pytest.mark.slow
@pytest.mark.parametrize("target", [*ON_FILES, requests, schedules, system_files, sheet_records])
def test_damaged_input_ends_in_a_result_or_a_clear_error(target, generic, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    seconds = float(os.environ.get("FUZZ_SECONDS", 0))
    first, deadline, crashes = time.time_ns() if seconds else 0, time.monotonic() + seconds, {}
    with selector.open_catalog(generic) as catalog:
        for seed in range(first, first + (10**9 if seconds else 30 if target in (pdfs, pictures, tracings) else 100)):
            if seconds and time.monotonic() > deadline:
                break
            try:
                with contextlib.suppress(selector.SelectorError):
                    target(
                        random.Random(seed),
                        tmp_path if target in ON_FILES else catalog,
                    )
            except Exception as error:
                frame = [
                    each for each in traceback.extract_tb(error.__traceback__) if "site-packages" not in each.filename
                ][-1]
                crashes.setdefault(
                    f"{Path(frame.filename).name}:{frame.lineno} {type(error).__name__}", f"seed {seed}: {error}"[:200]
                )
    assert not crashes, "\n".join(f"{where} {what}" for where, what in crashes.items())
