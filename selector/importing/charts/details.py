"""The model, speed, stages and diameter that a document's text gives. What it gives in two ways, it does not give."""

import re
from collections.abc import Iterator, Sequence

from selector.importing.formats.drawings import Box, Word

_RPM = r"r\.?p\.?m|1 ?/ ?min|min ?[-⁻]? ?[1¹]|[ru]/min|tr/min|rev/min|об/мин"
_SPEED = r"(?<![\d.,/–-])(?<!\b\d{4} [–-] )([1-9][.,]?\d{3}|[2-9]\d\d)(?![\d.,]*\d| ?[/–-] ?\d\d)"  # and no range
_SAYS = r" ?[:=≈~]? ?"
_SPEED_LABEL = rf"\b(?:speed|drehzahl|velocidad|vitesse|rpm)(?: ?[\[(]rpm[\])])?{_SAYS}|\bn ?[=≈] ?"
_IMPELLER = r"\b(?:impeller(?: diameter| dia\.?| size| trim)?|laufrad(?:durchmesser)?|rodete|impulsor|roue)"
_PATTERNS = {
    "speed": rf"{_SPEED} ?(?:{_RPM})|(?:{_SPEED_LABEL}){_SPEED}",
    "stages": r"\b(?:stages|stufenzahl|etapas|[ée]tages) ?[:=] ?(\d+)$|(?<![\w.,/-])(\d+)[ -](?:stages?|stufig)\b",
    "diameter": rf'{_IMPELLER}{_SAYS}[Øø]? ?(\d+(?:[.,]\d+)?(?: \d+/\d+)? ?(?:mm|in\b|"))',
    "manufacturer": r"^(?:manufacturer|hersteller|fabricante?) ?: ?(\S.*)",
    "viscosity": r"\b(?:viscosity|viskosität|viscosidad|viscosité) ?[:=] ?(\d+)(?:[.,]\d+)? ?(?:mm|cst|cp|mpa)",
    "density": r"\b(?:density|dichte|densidad|densité|ρ) ?[:=] ?(\d{3,4}(?:[.,]\d+)?) ?kg/m",
}
_MODEL_LABEL = r"(?:pump |product )?(?:mod[eè]l[elo]?|name|typ[eo]?|pumpe?|pompe|bomba)(?: no\.?)?"
_MODEL = rf"(?i)(?:^|[,;] ){_MODEL_LABEL}(?: ?: ?| )(\S[^,;]*)"
_NOT_THE_PUMPS = r"(?i)\bmax|\bmin\b[ .]*[a-z]|minim|motor|specific|range|reduced|eye"
_NO_MODEL = (
    r"(?i)[=:@ø]|^(?:iso|en|din|page|fig|rev|form|dn|table|curve|no)\b"
    r"|\d\d[./]\d\d[./]\d\d|\d ?(?:%|kg|°|m3|m³|gpm)"  # a date, or a quantity
)
_QUANTITY = r"^[\d .,]+\w{0,5}$"
_PLAIN_WORDS = "pumps?|curves?|series|performance|models?|data"


def statements(phrases: Sequence[Word]) -> list[str]:
    """Return each phrase; a label comes with the value to the right of it."""
    found = []
    level = sorted((each for each in phrases if not each.turned), key=lambda each: each.box.left)
    for word in level:
        is_label = word.text.endswith((":", "=")) or re.search(
            r"(?i)^pump speed|^(?:speed|model|rpm|stages)$", word.text
        )
        beside = (
            each for each in level if each.box.left > word.box.right and abs(each.box.y - word.box.y) < 0.5 * word.size
        )
        value = next(beside, None) if is_label else None
        near = value is not None and value.box.left - word.box.right < 25 * word.size and not value.text.endswith(":")
        text = f"{word.text} {value.text}" if value and near else word.text
        found.append(re.sub(r"(?<=\d{3})1/min", " 1/min", text))
    return found


def detail(name: str, *scopes: Sequence[str]) -> str | None:
    """Look in each scope in turn, from the nearest, until one speaks of it."""
    for texts in scopes:
        said = {
            text: next(filter(None, match.groups()))
            for text in texts
            if not re.search(_NOT_THE_PUMPS, text)
            and len(matches := list(re.finditer(_PATTERNS[name], text, re.IGNORECASE))) == 1
            for match in matches
        }
        if said:
            values = {re.sub(r"[.,]", "", value) if name == "speed" else value for value in said.values()}
            return values.pop() if len(values) == 1 else None
    return None


def _as_model(text: str, labelled: bool = False) -> str | None:
    """Return a text without the words before it and the speed or supply after it, if it looks like a model's name."""
    text = re.split(rf"(?i), |; | [-–—|] |\s(?:n ?[=≈]|[56]0 ?hz|\d{{3,4}} ?(?:{_RPM}))", text)[0].strip()
    words = re.sub(rf"^.*\b(?:(?i:{_PLAIN_WORDS})|[a-z]{{4,}}) (?=\D*\d)", "", text).split()
    while words and re.fullmatch(rf"(?i:{_PLAIN_WORDS})|\w[a-z]{{3,}}", words[-1]):
        words.pop()
    name = " ".join(words)
    sound = re.search(r"\d", name) and (
        labelled or (re.search(r"[^\W\d]|\d[-x]\d", name) and not re.search(_QUANTITY, name))
    )
    unit = re.search(r"(?i)(?<!\S)[\d.,/]+ ?(?:hp|kw|v|volts?|hz|mm|m|ft|in|rpm|stages?|/min)\b", name)
    several = name.count("/") > 2 or len(words) > 6 or len(text) > 60
    return name if sound and not (unit or several or re.search(_NO_MODEL, text)) and len(name) > 2 else None


def _labelled_models(texts: Sequence[str]) -> Iterator[str]:
    """A size, such as 4x6-13, tells the pumps of one model apart."""
    sizes = {match[1] for text in texts if (match := re.fullmatch(r"(?i)(?:pump )?size:? (\d.*[x×].*)", text))}
    for text in texts:
        if (match := re.search(_MODEL, text)) and (model := _as_model(match[1], labelled=True)):
            yield " ".join([model, *(size for size in sizes if len(sizes) == 1 and size not in model)])


def shared_out(phrases: Sequence[Word], charts: Sequence[Box], size: float) -> list[list[Word]]:
    """Give each phrase to its chart. A title belongs to the one below it, unless the page's captions stand under them.

    `size` is that of the numbers of the scales.
    """
    whole = Box.around(charts)
    titles = [word for word in phrases if word.size > 1.1 * size and _as_model(word.text)]
    under = any(word.box.top > whole.bottom for word in titles) and not any(word.box.y < whole.top for word in titles)
    own: list[list[Word]] = [[] for _ in charts]
    for word in phrases:
        wrong_side = [word.box.y < box.top if under and word in titles else word.box.top > box.bottom for box in charts]
        away = [
            box.gap(word.box) * (1 + (20 if word in titles else 2) * wrong) for box, wrong in zip(charts, wrong_side)
        ]
        own[away.index(min(away))].append(word)
    return own


def model_of(own: Sequence[Word], chart: Box, size: float, page: Sequence[str]) -> str | None:
    """Take a caption in the chart that the page repeats, else what is labelled a model, else the largest title."""
    titles = {word: model for word in own if not word.turned and (model := _as_model(word.text))}
    inside = (model for word, model in titles.items() if chart.gap(word.box) == 0)
    captions = {model for model in inside if sum(model in text for text in page) > 1}
    for models in (captions, set(_labelled_models(statements(own)))):
        if len(models) == 1:
            return models.pop()
    large = [word for word in titles if word.size > 1.1 * size]
    near = [word for word in titles if word.box.y < chart.top + 0.15 * chart.height * (word in large)] or large
    largest = {titles[word] for word in near if word.size > 0.9 * max(each.size for each in near)}
    return largest.pop() if len(largest) == 1 else None


def in_full(name: str, page: Sequence[str]) -> str:
    """A curve labelled 40-200/75 is the NHE 40-200/75 of the table beside it."""
    longer = {text for text in page if re.fullmatch(rf"[A-Z]{{2,6}} ?{re.escape(name)}", text)}
    return longer.pop() if len(longer) == 1 else name
