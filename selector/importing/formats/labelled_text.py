"""Text of "label: value" pairs, on lines of their own or several to a line, as a table with a row for each point."""

import re
from collections import Counter
from collections.abc import Iterator

from selector.errors import SelectorError, quote
from selector.importing.formats.tables import MOST_COLUMNS, Cell, Numbered, Table, is_number
from selector.importing.headers import CURVES, MEASURED

_PAIR = re.compile(r"[\s\"*•#-]*([^\W\d][^:=：\t;|]{0,60}?)\s*[:=：]\s*(.*?)[\s\",]*")
_BETWEEN = re.compile(
    r"[|;]|\s[-–]\s+(?=[^\W\d][^:=：–-]{0,40}[:=：])|(?:\t|,\s*|\s{2,})(?=[^\W\d][^:=：,\t]{0,40}[:=：])"
)
_PUMP_ONLY = {"family", "type", "stages", "suction", "diameter", "impeller_label"}
_PUMP_ONLY |= {"min_diameter", "min_flow", "min_speed", "max_speed"}
Pair = tuple[int, str, str]  # line, label and value


def _pairs(line: str, number: int) -> list[Pair]:
    line = re.sub(r"((?:^|[|;])[^:=：,|;]*),(?=[^:=：,|;]*[:=：])", "\\1\0", line[:2000])  # the comma of "Head, m: 40"
    parts = (_PAIR.fullmatch(" ".join(part.replace("\0", ",").split())) for part in _BETWEEN.split(line))
    inner = (_PAIR.fullmatch(part[2]) or part for part in parts if part)  # "Duty point: Flow: 5 m3/h"
    return [(number, part[1], part[2]) for part in inner]


def is_labelled(text: str) -> bool:
    """Most lines are pairs, none is a row of numbers, and two labels come again and again with a number."""
    lines = [line for line in text.splitlines()[:400] if re.search(r"\w", line)]
    pairs = [_pairs(line, 0) for line in lines]
    counts = Counter(label for line in pairs for _, label, value in line if is_number(value))
    rows = sum(not own and len(re.findall(r"\d[\s,;|]+[\d.]", line)) > 0 for line, own in zip(lines, pairs))
    return rows < 2 and 2 * sum(map(bool, pairs)) > len(lines) and sum(count > 1 for count in counts.values()) > 1


def read_labelled(name: str, text: str, encoding: str) -> Table:
    pairs = []
    for number, line in enumerate(text.splitlines(), 1):
        pairs += (own := _pairs(line, number))
        if not own and re.search(r"\d", line) and pairs:  # such as the next pump's name
            raise SelectorError(f"{name}, line {number}: {quote(line.strip())} has no label; write it as label: value")
    spelt = {label.casefold(): label for _, label, _ in reversed(pairs)}
    labels = list(dict.fromkeys(label.casefold() for _, label, _ in pairs))[: MOST_COLUMNS + 1]
    rows: list[Numbered] = [(0, [spelt[label] for label in labels])]
    rows += [(number, [record.get(label, "") for label in labels]) for number, record in _records(pairs)]
    return Table(name, None, f"{encoding} text with labels", None, iter(rows))


def _field(label: str) -> str | None:
    return header.field if (header := CURVES.header(label)) else None


def _records(pairs: list[Pair]) -> Iterator[tuple[int, dict[str, Cell]]]:
    """A record ends where a label comes again. What is stated less often than the points holds until it changes."""
    counts = Counter(label.casefold() for _, label, _ in pairs)
    of_points = {label for label, count in counts.items() if count == max(counts.values()) or _field(label) in MEASURED}
    record: dict[str, Cell] = {}
    held: dict[str, Cell] = {}
    start = 0
    for number, written, value in pairs:
        label = written.casefold()
        heading = label not in of_points and _field(label) is not None
        if record and (label in record or heading):
            yield start, held | record
            record = {}
        if label in of_points:
            start = start if record else number
            record[label] = value
        else:
            if _field(label) == "model" and held.get(label, value) != value:
                held = {key: cell for key, cell in held.items() if _field(key) not in _PUMP_ONLY}
            held[label] = value
    if record:
        yield start, held | record
