"""Blocks on a terminal. Everything goes through `Text`, so that a name is never read as markup."""

import re
from collections.abc import Iterable, Iterator

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from selector.reports.blocks.block import Block, Facts, Grid, Verbatim, filled

_STYLES = {"passed": "green", "warning": "yellow", "failed": "red", "error": "red", "not checked": "dim"}


def text(value: str, style: str = "") -> Text:
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]", " ", value), style)


def render(blocks: Iterable[Block], *, colour: bool = True) -> str:
    """Return the blocks as the terminal on standard output should get them. Empty ones are left out."""
    console = Console(highlight=False)
    if not colour or console.legacy_windows:  # an old Windows console shows escape codes as they are
        console = Console(highlight=False, color_system=None, force_jupyter=False)
    console.width = min(console.width, 120)
    parts = []
    for block in filter(filled, blocks):
        with console.capture() as capture:
            for part in _parts(block, console.width):
                console.print(part, soft_wrap=isinstance(block, Verbatim))
        parts.append(re.sub(r" +\n", "\n", capture.get()))
    return "\n".join(parts)


def _parts(block: Block, width: int) -> Iterator[RenderableType]:
    if isinstance(block, str):
        yield text(block)
    else:
        if block.title:
            yield text(block.title, "bold")
        yield from [_facts(block, width)] if isinstance(block, Facts) else _grid(block, width)


def _facts(facts: Facts, width: int) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(width=min(max(cell_len(label) for label, _ in facts.pairs), width // 3), overflow="fold")
    table.add_column(overflow="fold")
    for label, value in facts.pairs:
        table.add_row(text(label, _STYLES.get(label, "cyan")), text(value))
    return table


def _grid(grid: Grid, width: int) -> Iterator[RenderableType]:
    """Rich has no spanning cells, so rows between two notes are tables of their own, with fixed widths."""
    heads = [[column.name for column in grid.columns], [column.unit for column in grid.columns]]
    widths = [max(map(cell_len, cells)) for cells in zip(*heads, *(row.cells for row in grid.rows))]
    gap = 2 if sum(widths) + 2 * (len(widths) - 1) <= width else 1
    wrapping = [at for at, column in enumerate(grid.columns) if not column.numeric]
    while wrapping and sum(widths) + gap * (len(widths) - 1) > width:
        if widths[widest := max(wrapping, key=widths.__getitem__)] <= 6:
            break
        widths[widest] -= 1

    def table() -> Table:
        new = Table.grid(padding=(0, gap, 0, 0))
        for column, size in zip(grid.columns, widths):
            new.add_column(width=size, justify="right" if column.numeric else "left", overflow="fold")
        return new

    current = table()
    for cells, style in zip(heads, ("bold", "dim")):
        if any(cells):
            current.add_row(*(text(cell, style) for cell in cells))
    yield current
    yield Text("─" * min(width, sum(widths) + gap * (len(widths) - 1)), "dim")
    current, indent = table(), widths[0] + gap if grid.columns[0].name == "#" else 2
    for row in grid.rows:
        current.add_row(*map(text, row.cells))
        if row.detail or row.warnings:
            yield current
            current = table()
        if row.detail:
            yield Padding(text(row.detail, "dim"), (0, 0, 0, indent))
        for warning in row.warnings:
            marked = Table.grid(padding=(0, 1))
            marked.add_column()
            marked.add_column(overflow="fold")
            marked.add_row(Text("!", "bold yellow"), text(warning, "yellow"))
            yield Padding(marked, (0, 0, 0, indent))
    if current.rows:
        yield current
    if grid.footnote:
        yield text(grid.footnote, "dim")
