"""What was read from each chart, over its original."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np

from selector.errors import OptionError, SelectorError
from selector.files import FilePath, Source, file_stem, user_path, write_bytes
from selector.hydraulics.arrays import nan_is_unknown
from selector.importing.charts.documents import page_numbers, page_picture
from selector.importing.charts.findings import place_of
from selector.importing.charts.picture.ink import Ink
from selector.importing.charts.picture.strokes import stroke_through
from selector.importing.charts.tracing_json import parse_tracings, tracings_json
from selector.importing.charts.tracings import PICTURE, Tracing
from selector.importing.formats import is_pdf
from selector.importing.formats.drawings import PAGE, Box
from selector.importing.records.collector import Reading
from selector.progress import Progress
from selector.reports.charts.overlay import overlay_png

MOST_SHOWN = 12


def write_overlays(found: Reading, folder: FilePath, progress: Progress) -> list[Path]:
    try:
        user_path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SelectorError(f"{folder}: cannot be made a folder ({error.strerror}); name another") from None
    paths, taken = [], set[str]()
    for done, (source, tracing) in enumerate(found.charts, 1):
        if tracing:
            picture = page_picture(source.name, source.load(), tracing.page, tracing.turn)
            title = ", ".join(
                [place_of(source.name, tracing), *(f"{name} {text}" for name, text in tracing.details.items())]
            )
            stem = file_stem(
                Path(source.name).stem[:30] + f"-page-{tracing.page}" * bool(tracing.page) + "-overlay", taken
            )
            paths.append(user_path(folder) / f"{stem}.png")
            write_bytes(paths[-1], overlay_png(picture, PAGE, title, tracing))
        progress("Drawing overlays", done / len(found.charts))
    return paths


def for_editing(found: Reading, pages: str | None) -> tuple[str, list[tuple[str, bytes]]]:
    """Return the tracings of an upload as JSON, and the place and JPEG picture of those that a page can show.

    Those count as checked once they are sent back. If nothing was read, a blank one lets the user trace it.
    """
    source = found.charts[0][0]
    tracings, data = [tracing for _, tracing in found.charts if tracing], source.load()
    if not tracings and not found.pumps:
        tracings = [
            Tracing(min(page_numbers(pages), default=1) if is_pdf(data) else 0, PICTURE, box=[0, 0, PAGE, PAGE])
        ]
    pictures = []
    for tracing in tracings[:MOST_SHOWN]:
        page_picture(source.name, data, tracing.page, tracing.turn, 2000).save(jpeg := io.BytesIO(), "JPEG", quality=80)
        pictures.append((place_of(source.name, tracing), jpeg.getvalue()))
    shown = [replace(each, checked=number < MOST_SHOWN) for number, each in enumerate(tracings)]
    return tracings_json(shown) if shown else "", pictures


@nan_is_unknown
def line_at(source: Source, number: int, x: float, y: float) -> list[list[float]]:
    """Trace the line that passes a point of one of the source's charts. Return a few points of it, or none."""
    tracing = next(iter(parse_tracings(source.tracings)[number:]), None)
    if tracing is None:
        raise OptionError("chart", "there is no such chart; upload the file again")
    ink = Ink.of(page_picture(source.name, source.load(), tracing.page, tracing.turn))
    line = stroke_through(ink, Box(*tracing.box), x, y)
    if line is None:
        return []
    at = np.linspace(line.points[0, 0], line.points[-1, 0], 13)
    return list(np.column_stack([at, line.y_at(at)]).round(2).tolist())
