"""A PDF or a picture: its charts, and the tables of the pages that have none."""

import re
from collections.abc import Callable
from dataclasses import replace

from PIL.Image import Image

from selector.errors import OptionError, SelectorError, quote
from selector.files import Source
from selector.importing.charts import booklet
from selector.importing.charts.answers import Answers
from selector.importing.charts.pages import read_page, read_pdf_pages
from selector.importing.charts.reading import PageReading
from selector.importing.charts.tracing_json import parse_tracings
from selector.importing.charts.tracings import Tracing
from selector.importing.charts.views import PIXELS
from selector.importing.findings import Log
from selector.importing.formats import is_pdf
from selector.importing.formats.pdf import PdfPage, open_pdf
from selector.importing.formats.pictures import PicturePage, resized, turned
from selector.importing.formats.printed_tables import printed_table
from selector.importing.formats.tables import Table
from selector.text.numbers import plural


def page_picture(name: str, data: bytes, page: int, turn: float, pixels: int = PIXELS) -> Image:
    if not is_pdf(data):
        return turned(PicturePage(name, data).picture(pixels), turn)
    with open_pdf(name, data) as document:
        if not 0 < page <= len(document):
            raise SelectorError(f"{name}: has no page {page}")
        return turned(resized(PdfPage(document, page).picture(pixels), pixels), turn)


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


def read_document(
    source: Source, data: bytes, pages: str | None, answers: Answers, log: Log, progress: Callable[[float], None]
) -> tuple[list[Tracing], list[Table]]:
    """Pages that come with their tracings, or that `source.read_pages` covers, are not searched for charts again."""
    given = parse_tracings(source.tracings) if source.tracings else []
    if not is_pdf(data):
        if given or source.read_pages is not None:
            return given, []
        return _charts_of({0: _read_picture(source.name, data, answers)}, answers), []

    wanted, count = _wanted_pages(source.name, data, pages)
    given = [each for each in given if each.page in wanted]
    searched = set() if source.read_pages is None else page_numbers(source.read_pages) or set(wanted)
    searched |= {each.page for each in given}
    charted = {each.page for each in given if each.curves}
    fresh = [number for number in wanted if number not in searched]
    nearby = {number + step for number in fresh for step in range(-booklet.NEARBY, booklet.NEARBY + 1)}
    for_text = ((nearby & set(range(1, count + 1))) | (set(wanted) - charted)) - set(fresh)
    jobs = [(number, answers if number in fresh else None) for number in [*fresh, *sorted(for_text)]]
    read = _read_pages(source.name, data, jobs, answers, progress)

    tracings = sorted(given + _charts_of(read, answers), key=lambda each: each.page)
    has_pumps = {each.page for each in tracings if each.kept or (each.curves and each.questions)}
    tables = []
    for page in (each for each in read.values() if each.number in wanted):
        if page.problem:
            log.warn("page_skipped", f"{source.name}, page {page.number}: is not read, as it {page.problem}")
        elif page.number not in has_pumps and (table := printed_table(source.name, page.number, page.printed)):
            tables.append(table)
    return tracings, tables


def _read_pages(
    name: str, data: bytes, jobs: list[tuple[int, Answers | None]], answers: Answers, progress: Callable[[float], None]
) -> dict[int, PageReading]:
    """A page whose title of an axis could not be read is read again, in the units of the others."""
    read: dict[int, PageReading] = {}
    for page in read_pdf_pages(name, data, jobs):
        read[page.number] = page
        progress(len(read) / len(jobs))
    units = booklet.usual_units(read)
    in_those_units = replace(answers, units=units | answers.units)
    again = [(number, in_those_units) for number, page in read.items() if booklet.lacks_a_unit(page, units)]
    read |= {page.number: page for page in read_pdf_pages(name, data, again) if booklet.borne_out(page, answers)}
    return dict(sorted(read.items()))


def _wanted_pages(name: str, data: bytes, pages: str | None) -> tuple[list[int], int]:
    """Return the pages to read, and how many the file has."""
    numbers = page_numbers(pages)
    with open_pdf(name, data) as document:
        count = len(document)
    if numbers and min(numbers) > count:
        raise OptionError("pages", f"{name} has only {plural(count, 'page')}")
    return [number for number in range(1, count + 1) if not numbers or number in numbers], count


def _read_picture(name: str, data: bytes, answers: Answers) -> PageReading:
    page = PicturePage(name, data)
    try:
        return read_page(page, 0, answers)
    except SelectorError as error:
        raise SelectorError(f"{name}: {error}") from None


def _charts_of(pages: dict[int, PageReading], answers: Answers) -> list[Tracing]:
    booklet.complete(pages, answers)
    tracings = []
    for page in pages.values():
        own = [chart.tracing for chart in page.charts]
        for number, tracing in enumerate(own if len(own) > 1 else (), 1):
            tracing.chart = number
        tracings += [each for each in own if answers.chart in (None, each.chart or 1)]
    most = max((len(page.charts) for page in pages.values()), default=0)
    if answers.chart and answers.chart > most:
        raise OptionError("chart", f"no page that was read has more than {plural(most, 'chart')}")
    if answers.for_one_chart and len(tracings) > 1:
        problem = f"holds for one chart, and {len(tracings)} were found; name it with --pages, and if need be --chart"
        raise OptionError(answers.for_one_chart[0], problem)
    return tracings
