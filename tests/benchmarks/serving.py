"""`selector serve` under load: several clients at once while an import runs, and the workbench's redraw."""

import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import mean

import httpx

import selector
from tests.helpers import served, start
from tests.many_pumps import random_duties, random_pumps, write_catalog_file

CLIENTS = 8


def _outline(candidates):
    return [(pump["model"], round(pump["efficiency"], 9)) for pump in candidates]


def under_load(db, folder, workers, seconds, new_pumps):
    """Return the answers a second, and how many were of the catalog before the import, after it, and of neither.

    The import adds pumps that lead most lists, and is undone afterwards.
    """
    pumps = [pump | {"model": f"New {pump['model']}"} for pump in random_pumps(new_pumps, seed=5)]
    for rows in (rows for pump in pumps for rows in pump["curves"].values()):
        rows[:, 2:4] *= 1.03, 1 / 1.03
    path = write_catalog_file(folder / "new.csv", pumps)
    duties = [{"flow": f"{flow} m3/h", "head": f"{head} m"} for flow, head in random_duties(20, seed=6)]

    def right_answers():
        return [_outline(map(vars, selector.select(db, **duty).candidates)) for duty in duties]

    def client(number):
        answers = []
        with httpx.Client(base_url=address, timeout=120, trust_env=False) as http:
            while time.perf_counter() < end:
                at = (number + len(answers)) % len(duties)
                reply = http.get("/api/select", params=duties[at]).raise_for_status()
                answers.append((at, _outline(reply.json()["candidates"])))
        return answers

    before = right_answers()
    with served(db, "--workers", workers) as address, ThreadPoolExecutor(CLIENTS) as pool:
        end = time.perf_counter() + seconds
        running = [pool.submit(client, number) for number in range(CLIENTS)]
        time.sleep(seconds / 6)
        assert (
            start("catalog", "import", path, "--db", db, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).wait()
            == 0
        )
        answers = [answer for each in running for answer in each.result()]
    after = right_answers()
    assert start("catalog", "undo", "--db", db, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).wait() == 0
    old = sum(answer == before[at] for at, answer in answers)
    new = sum(answer == after[at] != before[at] for at, answer in answers)
    return len(answers) / seconds, old, new, len(answers) - old - new


def workbench_seconds(db):
    """Return the mean time of a redraw at another impeller, and of a plain `select` in this process."""
    redraws, selects = [], []
    with served(db) as address, selector.open_catalog(db) as catalog, httpx.Client(trust_env=False) as http:
        for flow, head in random_duties(21, seed=2):
            duty, begun = {"flow": f"{flow} m3/h", "head": f"{head} m"}, time.perf_counter()
            pump = selector.select(catalog, **duty).candidates[0]
            selects.append(time.perf_counter() - begun)
            middle = {"diameter": f"{500 * (pump.min_diameter_m + pump.max_diameter_m):.0f} mm", "size": "wide"}
            begun = time.perf_counter()
            reply = http.get(f"{address}/workbench", params=duty | middle | {"model": pump.model}, timeout=60)
            redraws.append(time.perf_counter() - begun)
            assert "<svg" in reply.raise_for_status().text
    return mean(redraws[1:]), mean(selects[1:])
