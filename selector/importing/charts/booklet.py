"""What the pages of a document tell of each other: where its models stand, details from nearby, and its tables."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from selector.importing.charts.answers import Answers
from selector.importing.charts.chart import Chart
from selector.importing.charts.reading import PageReading
from selector.importing.charts.text.labels import typed_naming
from selector.importing.charts.text.models import Candidate, as_model
from selector.importing.charts.text.statements import stated
from selector.importing.charts.text.table_rows import table_rows
from selector.importing.charts.witnesses import Case, hear_witnesses, tip_speed
from selector.importing.formats.drawings import Box
from selector.text.units import Unit, parse_unit

NEARBY = 3  # pages on either side, that can be the same pump's
_MOST_COMPARED = 200  # phrases of a page
_FEWEST_ALIKE = 3  # charts, to learn from


def complete(pages: Mapping[int, PageReading], answers: Answers) -> None:
    charts = [chart for page in pages.values() for chart in page.charts if chart.tracing.heads]
    rows = [row for page in pages.values() for row in table_rows(page.number, page.phrases)] if charts else []
    for chart in charts:
        if "model" not in answers.supplied:
            _learn_the_model(chart, pages)
        _take_nearby_details(chart, pages, answers)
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


def _learn_the_model(chart: Chart, pages: Mapping[int, PageReading]) -> None:
    """Among pages that are laid out alike, the model is the text at one place that changes from page to page."""
    tracing, page = chart.tracing, pages[chart.tracing.page]
    alike = [other for other in pages.values() if other is not page and _is_laid_out_alike(page, other)]
    if not chart.candidates or chart.candidates[0].captioned or len(alike) < _FEWEST_ALIKE - 1:
        return
    if "model" in tracing.details and not _names_a_series(chart, page, alike):
        return
    changing = next((each for each in chart.candidates[:5] if _changes(each, alike)), None)
    if changing and changing.name != tracing.details.get("model"):
        tracing.details["model"] = changing.name
        tracing.remarks.append("its model is the text that changes from page to page")


def _is_laid_out_alike(page: PageReading, other: PageReading) -> bool:
    """Most of its words without a digit, such as the titles of its axes, stand at the same places on the other."""
    fixed = [word for word in page.phrases[:_MOST_COMPARED] if not re.search(r"\d", word.text)]
    places = defaultdict(list)
    for word in other.phrases:
        places[word.text].append(word.box)
    same = sum(any(box.gap(word.box) < 2 * word.size for box in places[word.text]) for word in fixed)
    return same > len(fixed) / 2


def _names_at(box: Box, pages: Sequence[PageReading]) -> Counter[str]:
    """Count the names that these pages have at one place."""
    there = (word for page in pages for word in page.phrases if word.box.gap(box) == 0)
    return Counter(name for word in there if abs(word.box.y - box.y) < box.height / 2 and (name := as_model(word.text)))


def _changes(candidate: Candidate, alike: Sequence[PageReading]) -> bool:
    names = _names_at(candidate.box, alike)
    return len(names) >= _FEWEST_ALIKE - 1 and names[candidate.name] < names.total() / 2


def _names_a_series(chart: Chart, page: PageReading, alike: Sequence[PageReading]) -> bool:
    """Other pages have its title too, and not because they show the same pump at other speeds or trims."""
    title, heads = chart.candidates[0], chart.tracing.heads
    has_one_impeller = len(heads) == 1 and (
        typed_naming(heads[0].label).diameter or "diameter" in chart.tracing.details
    )
    at_its_speed = [other for other in alike if stated("speed", other.statements) == stated("speed", page.statements)]
    return not has_one_impeller and _names_at(title.box, at_its_speed)[title.name] >= _FEWEST_ALIKE - 1


def _take_nearby_details(chart: Chart, pages: Mapping[int, PageReading], answers: Answers) -> None:
    """A data sheet gives its speed on one page and its chart on another. What the user gave counts before that."""
    tracing, model = chart.tracing, chart.tracing.details.get("model")
    near = [page for page in pages.values() if 0 < abs(page.number - tracing.page) <= NEARBY]
    own = [page for page in near if model and _is_about(page, model)]
    for name in (each for each in chart.open_details if each not in answers.supplied):
        said = {each.value: page.number for page in own for each in page.statements if each.name == name and each.value}
        if len(said) == 1:
            ((tracing.details[name], number),) = said.items()
            tracing.remarks.append(f"its {name} is from page {number}")


def _is_about(page: PageReading, model: str) -> bool:
    """A text of the page starts with the model, or gives it after a caption; and no chart on it is another's."""
    texts = [word.text for word in page.phrases] + [each.value for each in page.statements if each.name == "model"]
    is_named = any(re.match(rf"{re.escape(model)}(?![\w/.-])", text) for text in texts)
    return is_named and all(chart.tracing.details.get("model", model) == model for chart in page.charts)
