"""How well charts are read: `python -m tests.benchmarks.charts [FIRST SEED]`."""

import os
import sys
from pathlib import Path

import numpy as np

from tests.charts import real
from tests.charts.generator import generate
from tests.charts.scoring import Score, score_generated

KINDS = {
    "Generated, vector": (200, 0.003, lambda chart: chart.pdf()),
    "Generated, outlines": (20, 0.003, lambda chart: chart.pdf(outlines=True)),
    "Generated, pictures": (60, 0.01, lambda chart: chart.picture()[0]),
}


def report(kind, score, within):
    errors = 100 * np.array(score.errors)
    read = f"{np.isfinite(errors).sum()}/{len(errors)} read, {score.share_within(within):.0%} within {within:.1%}"
    others = f"; {np.mean(score.others):.0%} of other curves" if score.others else ""
    sizes = f"{np.nanmedian(errors):.2f} / {np.nanmax(errors):.2f} %"
    print(f"{kind:20} {read}; error {sizes}{others}; {len(score.wrong)} wrong")
    print(*(f"    {each}\n" for each in score.wrong), sep="", end="", flush=True)


if __name__ == "__main__":
    first = int(sys.argv[1]) if sys.argv[1:] else 1000  # the tests use the low seeds
    print("Head curves read unaided; median / largest error, as a share of the head axis; curves stored wrongly")
    if data := os.environ.get("SELECTOR_FIELD_DATA"):
        folder = Path(data).with_name("charts")
        report("Real vector pages", real.score_vector(folder), 0.003)
        report("Real pictures", sum((real.score_picture(folder, name) for name in real.PICTURE_AXES), Score()), 0.01)
    for kind, (count, within, saved) in KINDS.items():
        charts = ((seed, generate(seed)) for seed in range(first, first + count))
        report(
            kind, sum((score_generated(chart, saved(chart), f"seed {seed}") for seed, chart in charts), Score()), within
        )
