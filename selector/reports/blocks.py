"""Plain-text building blocks. The terminal, the sheet and the web page each draw them in their own way."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Column:
    name: str
    unit: str = ""
    numeric: bool = True


@dataclass(frozen=True)
class Row:
    cells: Sequence[str]
    detail: str = ""  # a quiet line under the row
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Grid:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    footnote: str = ""
    kind: str = field(default="grid", init=False)


@dataclass(frozen=True)
class Facts:
    """Labels with their values or sentences."""

    title: str
    pairs: Sequence[tuple[str, str]]
    kind: str = field(default="facts", init=False)


Block = Grid | Facts | str


def text_column(name: str) -> Column:
    return Column(name, numeric=False)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("." if not text.endswith((".", "?")) else "")
