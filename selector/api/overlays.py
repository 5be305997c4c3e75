"""What was read from each chart, over its original: as PNG files, and for the web page's editor."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from selector.errors import OptionError, SelectorError
from selector.files import FilePath, Source, file_stem, user_path, write_bytes
from selector.hydraulics.arrays import nan_is_unknown
from selector.importing.charts.documents import page_numbers, page_picture
from selector.importing.charts.findings import place_of
from selector.importing.charts.picture.ink import Ink
from selector.importing.charts.picture.strokes import stroke_through
from selector.importing.charts.tracing_json import problems_of, read_tracings, tracings_json
from selector.importing.charts.tracings import Question, Tracing
from selector.importing.formats import is_pdf
from selector.importing.formats.drawings import PAGE, Box
from selector.importing.formats.pdf import open_pdf
from selector.importing.options import DETAIL_OPTIONS
from selector.importing.records.collector import Reading
from selector.progress import Progress
from selector.reports.charts.overlay import overlay_png

_CHART_PIXELS = 1400  # along the longer side of a chart, so that its small print can be read
_FEWEST_PIXELS, _MOST_PIXELS = 2000, 4400  # along that of its page; more would be slow to draw
_WHOLE_PAGE = [0, 0, PAGE, PAGE]  # the box of a chart that is traced by hand


def write_overlays(found: Reading, folder: FilePath, progress: Progress) -> list[Path]:
    try:
        user_path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SelectorError(f"{folder}: cannot be made a folder ({error.strerror}); name another") from None
    paths, taken = [], set[str]()
    for done, (source, tracing) in enumerate(found.charts, 1):
        if tracing:
            left, top, right, bottom = tracing.box
            pixels = _pixels_for(max(right - left, bottom - top))
            picture = page_picture(source.name, source.load(), tracing.page, tracing.turn, pixels)
            details = [f"{name} {text}" for name, text in tracing.details.items()]
            title = ", ".join([place_of(source.name, tracing), *details])
            stem = Path(source.name).stem[:30]
            if tracing.page:
                stem += f"-page-{tracing.page}"
            paths.append(user_path(folder) / f"{file_stem(f'{stem}-overlay', taken)}.png")
            write_bytes(paths[-1], overlay_png(picture, PAGE, title, tracing))
        progress("Drawing overlays", done / len(found.charts))
    return paths


def _pixels_for(chart_size: float) -> int:
    """Return the longer side of a page's picture, in which a chart of this size, in the page's units, is sharp."""
    return round(min(max(_CHART_PIXELS * PAGE / max(chart_size, 1), _FEWEST_PIXELS), _MOST_PIXELS))


def page_jpeg(source: Source, page: int, turn: float, chart_size: float) -> bytes:
    if not (math.isfinite(turn) and math.isfinite(chart_size)):
        raise OptionError("page", "its turn and its chart's size must be numbers")
    picture = page_picture(source.name, source.load(), page, turn, _pixels_for(chart_size))
    picture.save(jpeg := io.BytesIO(), "JPEG", quality=80)
    return jpeg.getvalue()


@nan_is_unknown
def line_at(source: Source, number: int, x: float, y: float) -> list[list[float]]:
    """Trace the line that passes a point of one of the source's charts. Return a few points of it, or none."""
    tracings = read_tracings(source.tracings)
    if not 0 <= number < len(tracings):
        raise OptionError("chart", "there is no such chart; upload the file again")
    tracing = tracings[number]
    ink = Ink.of(page_picture(source.name, source.load(), tracing.page, tracing.turn))
    line = stroke_through(ink, Box(*tracing.box), x, y)
    if line is None:
        return []
    at = np.linspace(line.points[0, 0], line.points[-1, 0], 13)
    return list(np.column_stack([at, line.y_at(at)]).round(2).tolist())


@dataclass(frozen=True)
class TracedFile:
    """The charts of an upload, as the editor carries them from one request to the next.

    It holds those of every page that was ever read. An import gets only those that its `pages` want.
    """

    source: Source
    pages: str  # the option of this import
    answered: list[str]  # those of its options that give a detail, such as the speed, to every chart
    tracings: Sequence[Tracing]  # in the order of their pages
    read_pages: str | None  # as in `Source`

    @classmethod
    def of(cls, source: Source, options: Mapping[str, str]) -> "TracedFile":
        tracings = read_tracings(source.tracings) if source.tracings else []
        answered = [name for name in DETAIL_OPTIONS if options.get(name)]
        return cls(source, options.get("pages", ""), answered, _by_page(tracings), source.read_pages)

    @property
    def json(self) -> str:
        return tracings_json(self.tracings)

    def _wanted(self) -> dict[int, Tracing]:
        """Return the tracings that the import takes, by their number among all."""
        pages = page_numbers(self.pages) if self.tracings else set()
        return {
            number: tracing
            for number, tracing in enumerate(self.tracings)
            if not pages or not tracing.page or tracing.page in pages
        }

    def wanted_pages(self) -> list[int]:
        """Return the pages that the import takes. A picture has only page 0."""
        data = self.source.load()
        if not is_pdf(data):
            return [0]
        pages = page_numbers(self.pages)
        with open_pdf(self.source.name, data) as document:
            return [number for number in range(1, len(document) + 1) if not pages or number in pages]

    def _open_questions(self, tracing: Tracing) -> list[Question]:
        return [question for question in tracing.questions if question.option not in self.answered]

    def for_import(self) -> Source:
        wanted = [replace(tracing, questions=self._open_questions(tracing)) for tracing in self._wanted().values()]
        return replace(self.source, tracings=tracings_json(wanted) if wanted else "", read_pages=self.read_pages)

    def after(self, found: Reading) -> "TracedFile":
        """Add the charts that a reading of `for_import()` found on pages that had none."""
        if not found.charts:
            return self
        known = {tracing.page for tracing in self.tracings}
        fresh = [tracing for _, tracing in found.charts if tracing and tracing.page not in known]
        return replace(self, tracings=_by_page([*self.tracings, *fresh]), read_pages=_both(self.read_pages, self.pages))

    def to_read_again(self) -> "TracedFile":
        """Keep only the pages whose charts are all the user's own, so that a reading takes the others afresh."""
        open_pages = {tracing.page for tracing in self.tracings if not _is_users(tracing)}
        kept = [tracing for tracing in self.tracings if tracing.page not in open_pages]
        return replace(self, tracings=kept, read_pages=None)

    def with_work_of(self, earlier: "TracedFile") -> "TracedFile":
        """Put the charts that the user had corrected or confirmed in the place of their new readings."""
        own = [tracing for tracing in earlier.tracings if _is_users(tracing)]
        fresh = [tracing for tracing in self.tracings if not _is_users(tracing)]
        fresh = [tracing for tracing in fresh if not any(_same_chart(each, tracing) for each in own)]
        # The other charts of a page that was not read this time would otherwise never be.
        unread = {tracing.page for tracing in own} - {tracing.page for tracing in self.tracings}
        waiting = [tracing for tracing in earlier.tracings if tracing.page in unread and not _is_users(tracing)]
        return replace(self, tracings=_by_page([*own, *fresh, *waiting]))

    def as_confirmed(self) -> "TracedFile":
        """Whoever confirms the import of a single chart has had it before their eyes. That answers no question."""
        if len(self.tracings) != 1:
            return self
        (tracing,) = self.tracings
        if self._open_questions(tracing) and not tracing.corrected:
            return self
        return replace(self, tracings=[replace(tracing, checked=True)])

    def problems(self) -> list[dict[str, Any]]:
        """Return the values to mend before the import, each with the number of its chart, its field and a message."""
        return [
            {"chart": number, **asdict(problem)}
            for number, tracing in self._wanted().items()
            for problem in problems_of(tracing)
        ]

    def refusals(self, found: Reading) -> list[dict[str, Any]]:
        """Return the findings that keep a chart from being stored, each with the page that it names."""
        names_page = re.compile(rf"{re.escape(self.source.name)}(?:, page (\d+))?")
        refusals = []
        for finding in found.log.findings:
            match = names_page.search(finding.message)
            if match and (finding.level == "error" or finding.code == "chart_skipped"):
                message = finding.message.partition("\n")[0].replace(f"{match[0]}: ", "", 1)
                refusals.append({"page": int(match[1] or 0), "message": message})
        return refusals


def _by_page(tracings: Sequence[Tracing]) -> list[Tracing]:
    return sorted(tracings, key=lambda tracing: tracing.page)


def _is_users(tracing: Tracing) -> bool:
    return tracing.corrected or tracing.checked


def _same_chart(own: Tracing, fresh: Tracing) -> bool:
    if own.page != fresh.page or own.box == _WHOLE_PAGE:
        return False
    left, top, right, bottom = own.box
    x, y = (fresh.box[0] + fresh.box[2]) / 2, (fresh.box[1] + fresh.box[3]) / 2
    return left <= x <= right and top <= y <= bottom


def _both(read_pages: str | None, pages: str) -> str:
    """Return the list of the pages that are in either list.

    >>> _both("3-5", "8"), _both("3-5", "4"), _both("3-5", ""), _both(None, "8")
    ('3-5,8', '3-5', '', '8')
    """
    if read_pages is None:
        return pages
    if not read_pages or not pages:
        return ""
    if page_numbers(pages) <= page_numbers(read_pages):
        return read_pages
    return f"{read_pages},{pages}"
