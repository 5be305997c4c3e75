"""What the pages of a document tell of each other: where its models stand, details from nearby, and its tables."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from selector.importing.charts.answers import Answers
from selector.importing.charts.chart import Chart
from selector.importing.charts.reading import PageReading
from selector.importing.charts.text.models import Candidate
from selector.importing.charts.text.table_rows import table_rows
from selector.importing.charts.witnesses import Case, hear_witnesses, tip_speed
from selector.text.units import Unit, parse_unit

NEARBY = 3  # pages on either side, that can be the same pump's
_FEWEST_ALIKE = 3  # charts, to learn from


def complete(pages: Mapping[int, PageReading], answers: Answers) -> None:
    charts = [chart for page in pages.values() for chart in page.charts if chart.tracing.heads]
    _learn_the_models_place(charts)
    rows = [row for page in pages.values() for row in table_rows(page.number, page.phrases)] if charts else []
    for chart in charts:
        _take_nearby_details(chart, pages)
        hear_witnesses(Case(chart.tracing, rows, answers.speed_rpm))


def usual_units(pages: Mapping[int, PageReading]) -> dict[str, Unit]:
    """Return the units of flow and head that all its charts have, if there are enough of them."""
    tracings = [chart.tracing for page in pages.values() for chart in page.charts if chart.tracing.heads]
    found = {}
    for at, quantity in enumerate(("flow", "head")):
        symbols = {tracing.axes[at].unit for tracing in tracings}
        if len(symbols) == 1 and len(tracings) >= _FEWEST_ALIKE:
            found[quantity] = parse_unit(symbols.pop(), quantity)
    return found


def lacks_a_unit(page: PageReading, units: Mapping[str, Unit]) -> bool:
    options = {question.option for chart in page.charts for question in chart.tracing.questions}
    return any(f"{quantity}_unit" in options for quantity in units)


def borne_out(page: PageReading, answers: Answers) -> bool:
    """Say whether a page that was read with the units of the others has a witness for that. It is then told so."""
    tracings = [chart.tracing for chart in page.charts if chart.tracing.heads]
    for tracing in tracings:
        tracing.remarks.append("a scale has no unit that could be read, and takes that of the other pages")
    return bool(tracings) and all(tip_speed(Case(tracing, (), answers.speed_rpm)) for tracing in tracings)


def _same_place(this: Candidate, that: Candidate) -> bool:
    return this.box.gap(that.box) == 0 and abs(this.box.y - that.box.y) < this.box.height / 2


def _learn_the_models_place(charts: Sequence[Chart]) -> None:
    """The model is the text at one place that changes from page to page. Of several such, the likeliest counts."""
    for chart in charts:
        changing = [each for each in chart.candidates[:5] if _changes(each, chart, charts)]
        own = chart.tracing.details.get("model")
        is_shared = sum(_is_twin(chart, other) for other in charts) >= _FEWEST_ALIKE
        if changing and (own is None or is_shared):
            chart.tracing.details["model"] = changing[0].name


def _changes(candidate: Candidate, chart: Chart, charts: Sequence[Chart]) -> bool:
    others = (other for other in charts if other.tracing.page != chart.tracing.page)
    names = Counter(each.name for other in others for each in other.candidates if _same_place(each, candidate))
    return len(names) >= _FEWEST_ALIKE - 1 and names[candidate.name] < names.total() / 2


def _is_twin(this: Chart, that: Chart) -> bool:
    """Both have the same first choice of a name, and the same speed: that name is then the series'."""
    same_name = [each.name for each in this.candidates[:1]] == [each.name for each in that.candidates[:1]]
    return same_name and this.tracing.details.get("speed") == that.tracing.details.get("speed")


def _take_nearby_details(chart: Chart, pages: Mapping[int, PageReading]) -> None:
    """A data sheet gives its speed on one page and its chart on another. Both name the model."""
    tracing = chart.tracing
    if "model" not in tracing.details:
        return
    names_it = re.compile(rf"(?<![\w-]){re.escape(tracing.details['model'])}(?![\w/.-])").search
    near = [page for page in pages.values() if abs(page.number - tracing.page) <= NEARBY]
    own = [page for page in near if any(names_it(each.text) for each in page.phrases)]
    statements = [each for page in own for each in page.statements]
    for name in (each for each in chart.open_details if each not in tracing.details):
        values = {each.value for each in statements if each.name == name and each.value}
        if len(values) == 1:
            tracing.details[name] = values.pop()
