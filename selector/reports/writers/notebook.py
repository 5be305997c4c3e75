"""Blocks as the HTML that a notebook shows. All text is escaped, and a dollar sign starts no formula."""

import html
from collections.abc import Iterable, Iterator
from itertools import repeat

from selector.reports.blocks.block import Block, Facts, Grid, filled


def notebook_html(blocks: Iterable[Block]) -> str:
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(map(_block, filter(filled, blocks)))}</div>'


def _element(tag: str, text: str, align: str = "left", more: str = "") -> str:
    escaped = html.escape(text).replace("$", "<span>$</span>")
    return f'<{tag} style="text-align: {align}; white-space: pre-line"{more}>{escaped}</{tag}>'


def _block(block: Block) -> str:
    if isinstance(block, str):
        return _element("p", block)
    rows = "".join(f"<tr>{cells}</tr>" for cells in _rows(block))
    title, footnote = block.title, getattr(block, "footnote", "")
    return f"{title and _element('h4', title)}<table>{rows}</table>{footnote and _element('p', footnote)}"


def _rows(block: Facts | Grid) -> Iterator[str]:
    if isinstance(block, Facts):
        yield from (_element("th", label) + _element("td", value) for label, value in block.pairs)
        return
    aligns = ["right" if column.numeric else "left" for column in block.columns]
    yield "".join(map(_element, repeat("th"), (f"{each.name}\n{each.unit}" for each in block.columns), aligns))
    for row in block.rows:
        yield "".join(map(_element, repeat("td"), row.cells, aligns))
        if notes := "\n⚠ ".join([row.detail, *row.warnings]).strip():
            yield "<td></td>" + _element("td", notes, more=f' colspan="{len(aligns) - 1}"')
