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
    "density": r"\b(?:density|dichte|densidad|densité|ρ) ?[:=] ?(\d{3,4}(?:[.,]\d+)?) ?kg/m",
}
_MODEL_LABEL = r"(?:pump |product )?(?:mod[eè]l[elo]?|name|typ[eo]?|pumpe?|pompe|bomba)(?: no\.?)?"
_MODEL = rf"(?i)(?:^|[,;] ){_MODEL_LABEL}(?: ?: ?| )(\S[^,;]*)"
_NOT_THE_PUMPS = r"(?i)\bmax|\bmin\b[ .]*[a-z]|minim|motor|specific|range|reduced|eye"
_NO_MODEL = (
    r"(?i)[=:@ø]|^(?:iso|en|din|page|fig|rev|form|dn|table|curve|no)\b"
    r"|\d\d[./]\d\d[./]\d\d|^[\d .,]+\w{0,5}$|\d ?(?:%|kg|°|m3|m³|gpm)"  # a date, or a quantity
)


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


def _as_model(text: str) -> str | None:
    """Return a text without the speed and supply that follow it, if it looks like the name of a model."""
    text = re.split(rf"(?i), |; | [-–—|] |\s(?:n ?[=≈]|[56]0 ?hz|\d{{3,4}} ?(?:{_RPM}))", text)[0].strip()
    words = text.split()
    while words and re.fullmatch(r"[^\W\d]{4,}", words[-1]) and not words[-1].isupper():
        words.pop()
    sound = re.search(r"\d", text) and re.search(r"[^\W\d]|\d[-x]\d", text) and not re.search(_NO_MODEL, text)
    wordy = sum(len(word) > 2 and word.isalpha() and not word.isupper() for word in words) > 1
    unit = re.search(r"(?i)(?<!\S)[\d.,/]+ ?(?:hp|kw|v|volts?|hz|mm|m|ft|in|rpm|stages?|/min)\b", text)
    return " ".join(words) if sound and not wordy and not unit and 2 < len(text) < 45 and len(words) < 7 else None


def _labelled_models(texts: Sequence[str]) -> Iterator[str]:
    for text in texts:
        if (match := re.search(_MODEL, text)) and (model := _as_model(match[1])):
            yield model


def model_of(own: Sequence[Word], chart: Box, size: float, page: Sequence[str]) -> str | None:
    """Take a caption in the chart that the page repeats, or else what is labelled a model, or else the largest title.

    `size` is that of the numbers of its scales.
    """
    titles = {word: model for word in own if not word.turned and (model := _as_model(word.text))}
    captions = {
        model for word, model in titles.items() if chart.gap(word.box) == 0 and sum(model in text for text in page) > 1
    }
    for models in (captions, set(_labelled_models(statements(own)))):
        if len(models) == 1:
            return models.pop()
    above = {
        word: model
        for word, model in titles.items()
        if word.box.y < chart.top + 0.15 * chart.height * (word.size > 1.1 * size)
    }
    largest = {model for word, model in above.items() if word.size > 0.9 * max(each.size for each in above)}
    return largest.pop() if len(largest) == 1 else None
