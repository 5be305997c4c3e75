"""Reading pages: each by the first of its views that leaves nothing open, and many on all the cores at once."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, NamedTuple

from selector.errors import SelectorError
from selector.importing.charts.answers import Answers
from selector.importing.charts.curve_blocks import identity_of
from selector.importing.charts.picture.ocr import MissingOcrError
from selector.importing.charts.reading import PageReading, read_view
from selector.importing.charts.text.statements import statements_in
from selector.importing.charts.views import Page, views_of
from selector.importing.formats.drawings import phrases_of
from selector.importing.formats.pdf import PdfPage, open_pdf

_FEWEST_FOR_WORKERS = 6  # pages; starting a process takes as long as reading a few
_MOST_WORKERS = 4  # each may need 700 MB for OCR
_in_worker: dict[str, Any] = {}


def read_page(page: Page, number: int, answers: Answers) -> PageReading:
    drawing = page.drawing()
    phrases = phrases_of(drawing.words)
    best = PageReading(number, [], phrases, statements_in(phrases))
    try:
        for view in views_of(page, drawing):
            reading = read_view(view, number, answers)
            if _score(reading, answers) > _score(best, answers):
                best = reading
            if _is_settled(best, answers):
                break
    except MissingOcrError:
        if not any(chart.tracing.curves for chart in best.charts):
            raise
    except (ArithmeticError, IndexError, ValueError) as error:  # geometry that no step foresaw; the other pages stand
        advice = "trace it on the import page of 'selector serve'"
        raise SelectorError(f"could not be followed ({type(error).__name__}); {advice}") from None
    return replace(best, printed=phrases)


def _lacks(reading: PageReading, answers: Answers) -> int:
    """Return how many of its curves have no model or no speed."""
    count = 0
    for tracing in (chart.tracing for chart in reading.charts):
        for details, model, _ in (identity_of(tracing, head.label) for head in tracing.heads):
            known = {*details, *answers.supplied, *(["model"] if model else [])}
            count += not {"model", "speed"} <= known
    return count


class _Score(NamedTuple):
    """How much of a page a view has read. Each counts before the next."""

    head_curves: int
    labelled: int
    with_model_and_speed: int
    start_for_the_editor: int  # its charts, axes and curves, where nothing can be stored


def _score(reading: PageReading, answers: Answers) -> _Score:
    tracings = [chart.tracing for chart in reading.charts]
    heads = [head for tracing in tracings for head in tracing.heads]
    found = sum(1 + len(tracing.axes[:2]) + bool(tracing.curves) for tracing in tracings)
    labelled = sum(bool(head.label) for head in heads)
    return _Score(len(heads), labelled, len(heads) - _lacks(reading, answers), 0 if heads else found)


def _is_settled(reading: PageReading, answers: Answers) -> bool:
    tracings = [chart.tracing for chart in reading.charts]
    is_whole = all(tracing.curves and not tracing.questions for tracing in tracings)
    return bool(tracings) and is_whole and not _lacks(reading, answers)


def _read_pdf_page(document: Any, number: int, answers: Answers | None) -> PageReading:
    """Without `answers`, only its text is wanted."""
    try:
        page = PdfPage(document, number)
        if answers is not None:
            return read_page(page, number, answers)
        phrases = phrases_of(page.drawing().words)
        return PageReading(number, [], phrases, statements_in(phrases), phrases)
    except SelectorError as error:
        return PageReading(number, [], [], [], problem=str(error))


def read_pdf_pages(name: str, data: bytes, jobs: Sequence[tuple[int, Answers | None]]) -> Iterator[PageReading]:
    """Yield the pages as they are done, in any order."""
    import loky

    workers = min(loky.cpu_count(), _MOST_WORKERS)
    if workers < 2 or len(jobs) < _FEWEST_FOR_WORKERS:
        with open_pdf(name, data) as document:
            yield from (_read_pdf_page(document, *job) for job in jobs)
        return
    # Unlike the standard library's, loky's processes do not run the caller's script again.
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    pool = loky.ProcessPoolExecutor(workers, initializer=_open_in_worker, initargs=(name, data), env=one_thread)
    try:
        for done in loky.as_completed([pool.submit(_read_in_worker, *job) for job in jobs]):
            yield done.result()
    except loky.BrokenProcessPool:
        raise SelectorError(f"{name}: its reading was cut off, as by a lack of memory; give fewer --pages") from None
    finally:
        pool.shutdown(kill_workers=True)


def _open_in_worker(name: str, data: bytes) -> None:
    _in_worker["stack"] = ExitStack()
    _in_worker["document"] = _in_worker["stack"].enter_context(open_pdf(name, data))


def _read_in_worker(number: int, answers: Answers | None) -> PageReading:
    return _read_pdf_page(_in_worker["document"], number, answers)
