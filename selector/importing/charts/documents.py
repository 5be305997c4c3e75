"""A PDF or a picture, page by page: its charts, and the tables of the pages that have none."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import cache

from PIL.Image import Image

from selector.errors import OptionError, SelectorError, quote
from selector.files import Source
from selector.importing.charts.details import statements
from selector.importing.charts.picture import drawing_of
from selector.importing.charts.picture.ink import skew_of
from selector.importing.charts.picture.ocr import parted, read_words
from selector.importing.charts.reading import Elsewhere, read_charts
from selector.importing.charts.scales import rules_of
from selector.importing.charts.tracing_json import parse_tracings
from selector.importing.charts.tracings import OUTLINES, PICTURE, VECTOR, Tracing
from selector.importing.findings import Log
from selector.importing.formats import is_pdf
from selector.importing.formats.drawings import PAGE, Box, Drawing, phrases_of
from selector.importing.formats.pdf import PdfPage, open_pdf
from selector.importing.formats.pictures import open_picture, resized
from selector.importing.formats.printed_tables import printed_table
from selector.importing.formats.tables import Table
from selector.text.numbers import plural

PIXELS = 1800  # along the longer side of a picture, as it is traced
_PAGE_PIXELS = 2400


def page_picture(name: str, data: bytes, page: int, turn: float, pixels: int = PIXELS) -> Image:
    if not is_pdf(data):
        return resized(open_picture(name, data), pixels, turn)
    with open_pdf(name, data) as document:
        if not 0 < page <= len(document):
            raise SelectorError(f"{name}: has no page {page}")
        return resized(PdfPage(document, page).picture(pixels), pixels, turn)


def read_document(
    source: Source, data: bytes, pages: str | None, log: Log, progress: Callable[[float], None]
) -> tuple[list[Tracing], list[Table]]:
    """Pages that come with their tracings, or that `source.read_pages` covers, are not searched for charts again."""
    given = parse_tracings(source.tracings) if source.tracings else []
    if is_pdf(data):
        return read_pdf(source.name, data, page_numbers(pages), log, progress, given, source.read_pages)
    if given or source.read_pages is not None:
        return given, []
    return read_picture(source.name, data), []


def page_numbers(text: str | None) -> set[int]:
    """Read a list of pages; none means all.

    >>> sorted(page_numbers("3-5, 8"))
    [3, 4, 5, 8]
    """
    found: set[int] = set()
    for part in text.split(",") if text else ():
        match = re.fullmatch(r"\s*([1-9][0-9]{0,3})\s*(?:([-–])\s*([1-9][0-9]{0,3})?\s*)?", part)
        if not match or int(match[3] or 9999) < int(match[1]):
            raise OptionError("pages", f"{quote(text)} is not a list of pages, such as 3-5,8")
        found.update(range(int(match[1]), int(match[3] or (9999 if match[2] else match[1])) + 1))
    return found


def read_picture(name: str, data: bytes) -> list[Tracing]:
    picture = open_picture(name, data)
    turn = skew_of(resized(picture, PIXELS))
    try:
        drawing = drawing_of(resized(picture, PIXELS, turn), [])
        return read_charts(drawing, Tracing(0, PICTURE, turn), lambda _: ()) if drawing else []
    except SelectorError as error:
        raise SelectorError(f"{name}: {error}") from None


def read_pdf(
    name: str,
    data: bytes,
    pages: Collection[int] | None,
    log: Log,
    progress: Callable[[float], None],
    given: Sequence[Tracing] = (),
    read_pages: str | None = None,
) -> tuple[list[Tracing], list[Table]]:
    tracings, tables = list[Tracing](), list[Table]()
    with open_pdf(name, data) as document:
        if pages and min(pages) > len(document):
            raise OptionError("pages", f"{name} has only {plural(len(document), 'page')}")

        @cache
        def said_on(number: int) -> list[str]:
            try:
                return statements(phrases_of(PdfPage(document, number).words))
            except SelectorError:
                return []

        def elsewhere(model: str) -> list[str]:
            """Only a few pages on either side can be the same pump's."""
            names = re.compile(rf"(?<![\w-]){re.escape(model)}(?![\w/.-])").search
            near = map(said_on, range(max(number - 3, 1), min(number + 3, len(document)) + 1))
            return [text for texts in near if any(map(names, texts)) for text in texts]

        wanted = [number for number in range(1, len(document) + 1) if not pages or number in pages]
        already_read = set() if read_pages is None else page_numbers(read_pages) or set(wanted)
        for done, number in enumerate(wanted, 1):
            try:
                own = [each for each in given if each.page == number]
                if not any(each.curves for each in own):
                    page = PdfPage(document, number)
                    if not own and number not in already_read:
                        own = _read_page(page, number, elsewhere)
                    if not any(each.curves for each in own):
                        tables += filter(None, [printed_table(name, number, phrases_of(page.words))])
                tracings += own
            except SelectorError as error:
                log.warn("page_skipped", f"{name}, page {number}: is not read, as it {error}")
            progress(done / len(wanted))
    return tracings, tables


def _read_page(page: PdfPage, number: int, elsewhere: Elsewhere) -> list[Tracing]:
    """Try its paths and text; then its paths with OCR, if its letters may be outlines; then the pictures on it."""
    drawing = page.drawing()
    found = read_charts(drawing, Tracing(number, VECTOR), elsewhere)
    if not any(tracing.curves for tracing in found) and _may_be_outlines(drawing):
        words = [piece for word in read_words(page.picture(_PAGE_PIXELS)) for piece in parted(word)]
        found = read_charts(Drawing(words, drawing.strokes), Tracing(number, OUTLINES), elsewhere) or found
    large = [box for box in drawing.pictures if box.width > 0.25 * PAGE and box.height > 0.15 * PAGE]
    if large and not any(tracing.curves for tracing in found):
        picture = page.picture(_PAGE_PIXELS)
        turn = 0 if drawing.words else skew_of(picture)
        traced = drawing_of(resized(picture, _PAGE_PIXELS, turn), drawing.words, Box.around(large))
        found = (read_charts(traced, Tracing(number, PICTURE, turn), elsewhere) if traced else []) or found
    return found


def _may_be_outlines(drawing: Drawing) -> bool:
    """It has many small shapes for its text, a long level line, and a curve."""
    rules = rules_of(drawing.strokes, True)
    curved = any(len(each.points) > 4 and each.length > 30 and each.bow > 0.1 for each in drawing.strokes)
    lettered = drawing.shapes > max(15, len(drawing.words) / 4)
    return lettered and curved and bool((rules[:, 2] - rules[:, 1] > 0.15 * PAGE).any())
