"""Speed and memory, each beside a baseline from the same run: `python -m tests.benchmarks.speed [PUMPS ...]`."""

import compileall
import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean, median

from epanet import toolkit

import selector
from selector.importing.charts.documents import page_picture
from selector.importing.charts.picture.ocr import read_texts
from selector.importing.formats.pdf import open_pdf
from tests import reference
from tests.benchmarks.serving import under_load, workbench_seconds
from tests.charts.generator import generate
from tests.charts.scoring import stored
from tests.many_pumps import random_duties, random_pumps, write_catalog_file
from tests.networks import loaded, network_text
from tests.postgres import postgres_server

TARGET_SIZE, DUTIES = 45000, 100
SEARCHES = {
    "select": {},
    "drive": {"vfd": True},
    "frequency": {"frequency": 50},
    "parallel 1-3": {"parallel": "1-3"},
    "100 cSt": {"viscosity": "100 cSt"},
    "three conditions": {"also": ["low: static-head=-2 m", "cold: viscosity=20 cSt"]},
    "energy": {"rank": "energy"},
    "energy, drive": {"rank": "energy", "vfd": True},
    "energy, 4 loads": {"rank": "energy", "profile": "blue-angel"},
    "energy, drive, 4 loads": {"rank": "energy", "vfd": True, "profile": "blue-angel"},
    "the same, parallel 1-3": {"rank": "energy", "vfd": True, "profile": "blue-angel", "parallel": "1-3"},
}
COMMAND = [sys.executable, "-m", "selector"]
# A small process starts the measured one, whose peak memory would otherwise begin at this one's size.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode
print(code, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def seconds(function, *arguments, **options):
    start = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - start


def process(*command):
    """Return the seconds and the peak megabytes of a command."""
    code, elapsed, peak = subprocess.check_output([sys.executable, "-c", _MEASURE, *map(str, command)]).split()
    assert int(code) in (0, 1), command
    return float(elapsed), int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def report(work, measured_s, baseline, baseline_s, target="", more=""):
    ratio = measured_s / baseline_s
    print(
        f"{work:30} {measured_s:8.3f} s | {baseline:18} {baseline_s:8.3f} s | {ratio:7.4f}x  {target:14} {more}",
        flush=True,
    )


def epanet_seconds(folder, count):
    """Re-solve a loaded one-pump network, at another speed each time."""
    curve = "[CURVES]\n" + "\n".join(f"c {flow} {40 - 0.001 * flow**2}" for flow in range(0, 166, 15))
    with loaded(folder, network_text([("p", "c", 1)], curve, 20, 12960)) as project:
        pump, start = toolkit.getlinkindex(project, "p"), time.perf_counter()
        for number in range(count):
            toolkit.setlinkvalue(project, pump, toolkit.INITSETTING, 0.9 + number % 100 / 500)
            toolkit.initH(project, 0)
            toolkit.runH(project)
            toolkit.getlinkvalue(project, pump, toolkit.FLOW)
        return time.perf_counter() - start


def convert_numbers(path):
    with open(path, newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for row in rows:
            list(map(float, row[4:]))


def select_seconds(location, duties, **options):
    with selector.open_catalog(location) as catalog:
        selector.select(catalog, flow="77 m3/h", head="33 m", **options)
        return [
            seconds(selector.select, catalog, flow=f"{flow} m3/h", head=f"{head} m", **options) for flow, head in duties
        ]


def against_the_loop(pumps, location):
    prepared, duties, loops = reference.prepare(pumps), random_duties(4, seed=3), []
    with selector.open_catalog(location) as catalog:
        for flow, head in duties:
            start = time.perf_counter()
            expected = [entry[0] for entry in reference.select(prepared, flow, head)[:10]]
            loops.append(time.perf_counter() - start)
            ranked = selector.select(catalog, flow=f"{flow} m3/h", head=f"{head} m").candidates
            assert [pump.model for pump in ranked] == expected, (flow, head)
    own = mean(select_seconds(location, duties))
    report(
        "select", own, "SciPy loop", mean(loops), "at most 0.01x", f"{mean(loops) / own:.0f} times faster, same top ten"
    )


def whole_process(location):
    duty = "select", "--db", location, "--flow", "100 m3/h", "--head", "32 m"
    runs = [
        (process(*COMMAND, *duty), process(sys.executable, "-c", "import sqlalchemy.orm, numpy, typer, rich.table"))
        for _ in range(9)
    ]
    own_s, baseline_s = (median(run[side][0] for run in runs) for side in (0, 1))
    report(
        "selector select, process",
        own_s,
        "imports alone",
        baseline_s,
        "at most 1.2x",
        f"{runs[0][0][1]:.0f} MB (under 150)",
    )


def schedule(folder, location):
    duties = random_duties(1000, seed=4)
    rows = [f"P-{number},{flow},{head}" for number, (flow, head) in enumerate(duties)]
    (folder / "duties.csv").write_text("\n".join(["tag,flow [m3/h],head [m]", *rows]))
    elapsed, megabytes = process(
        *COMMAND, "schedule", folder / "duties.csv", "-o", folder / "results.xlsx", "--db", location
    )
    report(
        "schedule of 1,000, process",
        elapsed,
        "1,000 selects",
        sum(select_seconds(location, duties)),
        "at most 1.2x",
        f"{megabytes:.0f} MB",
    )


def tree(folder):
    """Import 500 small files and then 5,000, each with one impeller's heads."""
    times = {}
    for count in (500, 5000):
        for number in range(count):
            path, size = folder / f"tree{count}" / f"P{number // 5} at 2900", 200 - 10 * (number % 5)
            path.mkdir(parents=True, exist_ok=True)
            rows = (f"{flow}, {size**2 / 1000 - flow**2 / 1000}" for flow in range(0, 130, 10))
            (path / f"{size}.csv").write_text("\n".join(rows))
        steps = []
        times[count] = seconds(
            selector.import_files,
            folder / f"tree{count}.db",
            folder / f"tree{count}",
            progress=lambda stage, _, steps=steps: steps.append(stage),
            **{"manufacturer": "Generic", "units": "metric", "path": "{model} at {speed}/{diameter}.csv"},
            column=["flow=A", "head=B"],
        )
    report(
        "import of 5,000 files", times[5000], "500 files", times[500], "at most 12x", f"{len(steps)} steps of progress"
    )


def charts():
    """Read pages beside the time that PDFium takes to draw them, and pictures beside OCR alone."""
    generated = [generate(seed) for seed in range(10)]
    pages, pictures = [chart.pdf() for chart in generated], [chart.picture()[0] for chart in generated]
    stored(pictures[0], "warm")
    drawn = mean(seconds(page_picture, "x", data, 1, 0) for data in pages)
    times = [seconds(stored, data, "x") for data in pages]
    report("a vector page", mean(times), "drawing it", drawn, "under 2 s", f"slowest of 10: {max(times):.1f} s")
    ocr = mean(seconds(read_texts, page_picture("x", data, 0, 0)) for data in pictures)
    times = [seconds(stored, data, "x") for data in pictures]
    report("a picture", mean(times), "its OCR", ocr, "under 15 s", f"slowest of 10: {max(times):.1f} s")


def booklets():
    """Import makers' booklets beside drawing each of their pages and reading that by OCR, on the same cores."""
    if not os.environ.get("SELECTOR_FIELD_DATA"):
        return
    for path in sorted(Path(os.environ["SELECTOR_FIELD_DATA"]).with_name("literature").glob("booklets/*.pdf")):
        data = path.read_bytes()
        with open_pdf(path.name, data) as document:
            pages = range(1, len(document) + 1)
        baseline = sum(seconds(lambda *page: read_texts(page_picture(*page)), "x", data, each, 0) for each in pages)
        with tempfile.TemporaryDirectory() as folder:
            command = "catalog", "import", path, "--manufacturer", "Maker", "--db", Path(folder, "pumps.db")
            taken, megabytes = with_workers(sys.executable, "-m", "selector", *command)
        report(path.name, taken, "drawing and OCR", baseline, "at most 1.5x, 2 GB", f"{megabytes:.0f} MB in all")


def with_workers(*command):
    """Return the seconds that a command takes, and the most memory that it and its children hold at once, on Linux."""

    def resident_pages(pid):
        try:
            children = " ".join(each.read_text() for each in Path(f"/proc/{pid}/task").glob("*/children")).split()
            return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) + sum(map(resident_pages, children))
        except OSError:  # it has just ended
            return 0

    start, most = time.perf_counter(), 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as running:
        while running.poll() is None:
            most = max(most, resident_pages(running.pid))
            time.sleep(0.05)
    assert running.returncode == 0
    return time.perf_counter() - start, most * os.sysconf("SC_PAGE_SIZE") / 1e6


def searches(folder, count, location, kinds):
    """Time each kind of search beside EPANET, in turns, as a machine's speed drifts."""
    with selector.open_catalog(location) as catalog:
        for kind, options in kinds.items():
            selector.select(catalog, flow="77 m3/h", head="33 m", **options)
            times, baselines = [], []
            for flow, head in random_duties(DUTIES, seed=2):
                times.append(seconds(selector.select, catalog, flow=f"{flow} m3/h", head=f"{head} m", **options))
                baselines.append(epanet_seconds(folder, count))
            target = ("at most 0.25x" if kind == "select" else "at most 1x") if count == TARGET_SIZE else ""
            report(kind, mean(times), "EPANET", mean(baselines), target, f"slowest: {max(times):.3f} s")


def against_sqlite(postgres, sqlite):
    with selector.open_catalog(postgres) as own, selector.open_catalog(sqlite) as other:
        _, *turns = (
            [seconds(selector.select, catalog, flow=f"{flow} m3/h", head=f"{head} m") for catalog in (own, other)]
            for flow, head in random_duties(DUTIES + 1, seed=2)
        )
    own_s, other_s = map(mean, zip(*turns))
    report("select, PostgreSQL", own_s, "on SQLite", other_s)


def stored_in(location, path, name, *options):
    elapsed, megabytes = process(*COMMAND, "catalog", "import", path, "--db", location, *options)
    target = "at most 12x" * (name == "SQLite")
    report(f"import, {name}", elapsed, "csv.reader", seconds(convert_numbers, path), target, f"{megabytes:.0f} MB")


def serving(folder, location):
    redraw_s, select_s = workbench_seconds(location)
    report("workbench redraw", redraw_s, "select", select_s, "at most 5x")
    for workers in (1, 2):
        rate, old, new, mixed = under_load(location, folder, workers, 60, 4500)
        print(
            f"8 clients, {workers} worker(s): {rate:.1f} answers/s; {old} before the import, {new} after, {mixed} mixed"
        )
        assert not mixed


def growth(folder, location):
    """Compare ten times the pumps, imported in ten files, with the catalog of the targets."""
    print(f"\n{10 * TARGET_SIZE} pumps")
    large = shutil.copy(location, folder / "large.db")
    for seed in range(2, 11):
        pumps = [pump | {"model": f"{pump['model']}-{seed}"} for pump in random_pumps(TARGET_SIZE, seed)]
        process(*COMMAND, "catalog", "import", write_catalog_file(folder / "more.csv", pumps), "--db", large)
    duty, duties = ("--flow", "100 m3/h", "--head", "32 m"), random_duties(DUTIES, seed=2)
    warm = [mean(select_seconds(db, duties)) for db in (large, location)]
    report("select", warm[0], "a tenth of them", warm[1], "at most 10x")
    kept_open = "import selector, sys; selector.select(selector.open_catalog(sys.argv[1]), flow='9 L/s', head='32 m')"
    for work, command in (
        ("selector select", (*COMMAND, "select", *duty, "--db")),
        ("opening", (sys.executable, "-c", kept_open)),
    ):
        (large_s, large_mb), (small_s, small_mb) = (
            min(process(*command, db) for _ in range(3)) for db in (large, location)
        )
        memory = f"{large_mb:.0f} MB, {large_mb / small_mb:.1f}x {small_mb:.0f} MB"
        report(f"{work}, process", large_s, "a tenth of them", small_s, "at most 10x", memory)


def measure(count, folder, new_database):
    print(f"\n{count} pumps")
    pumps = random_pumps(count)
    path, sqlite, postgres = write_catalog_file(folder / "pumps.csv", pumps), folder / f"{count}.db", new_database()
    stored_in(sqlite, path, "SQLite")
    searches(folder, count, sqlite, SEARCHES)
    stored_in(staged := folder / f"{count}-stages.db", path, "free stages", "--min-stages", 1, "--max-stages", 8)
    searches(folder, count, staged, {"free stages": {}})
    stored_in(postgres, path, "PostgreSQL")
    against_sqlite(postgres, sqlite)
    against_the_loop(pumps, sqlite)
    whole_process(sqlite)
    schedule(folder, sqlite)
    if count == TARGET_SIZE:
        serving(folder, sqlite)
        growth(folder, sqlite)


if __name__ == "__main__":
    compileall.compile_dir(Path(selector.__file__).parent, quiet=1)  # as an installation does
    with tempfile.TemporaryDirectory() as scratch, postgres_server() as new_database:
        charts()
        booklets()
        tree(Path(scratch))
        for size in map(int, sys.argv[1:] or [TARGET_SIZE]):
            measure(size, Path(scratch), new_database)
