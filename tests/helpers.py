"""Running commands, and the small pumps that many tests share."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
from typer.testing import CliRunner

from selector.cli.app import app_for
from selector.files import Source

HEADER = "manufacturer,model,type,speed [rpm],diameter [mm],flow [m3/h],head [m],efficiency [%]"
DUTY_S = ("--flow", "100 m3/h", "--head", "30 m", "--static-head", "20 m")  # the system H = 20 + 0.001 Q²


def run(*arguments):
    """Run a command in this process. Any exception but an exit is a failure of the test."""
    words = list(map(str, arguments))
    return CliRunner().invoke(app_for(words), words, catch_exceptions=False, env={"COLUMNS": "80"})


def run_ok(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.output
    return result


def run_json(*arguments, code=0):
    result = run(*arguments, "--format", "json")
    assert result.exit_code == code, result.output
    return json.loads(result.stdout)


def start(*arguments, **options):
    """Start a command as a process of its own."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-m", "selector", *map(str, arguments)], **streams | options)


@contextmanager
def served(db, *options, **environment):
    """Run `selector serve` on a free loopback port, and yield its address."""
    with start("serve", "--port", 0, "--db", db, *options, env=os.environ | environment) as server:
        try:
            yield re.search(r"http://[\d.]+:\d+", server.stderr.readline())[0]
        finally:
            server.send_signal(signal.SIGINT)
            assert "Traceback" not in server.communicate(timeout=60)[1]


def curve_rows(
    model, head, last_m3h, efficiency=None, *, speed=2900, diameter=200, kind="radial", points=61, maker="Acme"
):
    """Sample functions of the flow in m³/h as rows under `HEADER`."""
    flows = np.linspace(0, last_m3h, points).tolist()
    return [
        f"{maker},{model},{kind},{speed},{diameter},{q},{head(q)},{100 * efficiency(q) if efficiency else ''}"
        for q in flows
    ]


def pump_a(model="A", best=0.8, **options):
    """H = 40 - 0.001 Q² and efficiency 0.8 (2q - q²) with q = Q/100, at 2900 rpm and 200 mm."""
    return curve_rows(model, lambda q: 40 - 0.001 * q**2, 150, lambda q: best * (q / 50 - (q / 100) ** 2), **options)


def write_rows(path, *groups, header=HEADER):
    path.write_text("\n".join([header, *(row for rows in groups for row in rows)]) + "\n", encoding="utf-8")
    return path


def codes(remarks):
    return [remark["code"] if isinstance(remark, dict) else remark.code for remark in remarks]


def words(result):
    """Return a command's output without its line breaks."""
    return " ".join(result.output.split())


US_HEADER = "manufacturer,model,stages,speed [rpm],flow [gpm],head [ft],efficiency [%]"


def us_rows(model, head, last_gpm, best_gpm, best=76, *, speed=1760, stages=1):
    """Sample a head in feet as rows under `US_HEADER`, with a parabola of efficiency."""
    flows = np.linspace(0, last_gpm, 41).tolist()
    return [f"Acme,{model},{stages},{speed},{q},{head(q)},{best * (2 - q / best_gpm) * q / best_gpm}" for q in flows]


NPSH_HEADER = HEADER + ",npshr [m]"


def with_npshr(rows):
    """Add NPSHr = 1.5 + 1.5 (Q/100)² to rows under `HEADER`."""
    return [f"{row},{1.5 + 1.5 * (float(row.split(',')[5]) / 100) ** 2}" for row in rows]


def system(text):
    """Stand for a system file."""
    return Source("system.toml", text.encode)


def loss(side, head, flow, more=""):
    return f'\n[[{side}.equipment]]\nloss = "{head}"\nat_flow = "{flow}"\n{more}\n'
