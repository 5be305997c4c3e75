"""Plain-text building blocks. The terminal, the sheet and the web page each draw them in their own way."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from selector.text.display import Display
from selector.text.numbers import hundredths, whole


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


class Verbatim(str):
    """A command to paste, which is never wrapped."""


Block = Grid | Facts | str


def text_column(name: str) -> Column:
    return Column(name, numeric=False)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("." if not text.endswith((".", "?")) else "")


def columns_in(show: Display, quantities: Mapping[str, str]) -> list[Column]:
    """Return a column for each name, in the unit of its quantity."""
    return [Column(name, show.unit(quantity).symbol) for name, quantity in quantities.items()]


def cells_in(show: Display, quantities: Mapping[str, str], values: Iterable[float | None]) -> list[str]:
    """Return the cells that go under `columns_in`."""
    special: dict[str, Callable[[float | None], str]] = {"ratio": hundredths, "speed": whole}
    return [
        special[quantity](value) if quantity in special else show.number(quantity, value)
        for quantity, value in zip(quantities.values(), values)
    ]


def filled(block: Block) -> bool:
    return bool(block if isinstance(block, str) else block.pairs if isinstance(block, Facts) else block.rows)
