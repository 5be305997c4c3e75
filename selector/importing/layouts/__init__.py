"""Layouts: each finds its kind of data in a table and returns blocks, or returns None if the table is not its kind."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from selector.errors import quote
from selector.importing.blocks import CellBlock, CellColumn
from selector.importing.findings import Log
from selector.importing.formats.tables import Table, text_of
from selector.importing.headers import Vocabulary
from selector.importing.layouts.columns import read_curve_columns
from selector.importing.layouts.details import read_details
from selector.importing.layouts.digitizer import read_digitizer
from selector.importing.layouts.makers_table import read_makers_table

Layout = Callable[[Table, Log], Iterator[CellBlock] | None]
LAYOUTS: tuple[Layout, ...] = (read_digitizer, read_curve_columns, read_makers_table)  # the first that fits is taken


def blocks_of(
    tables: Iterable[Table], layouts: Sequence[Layout], vocabulary: Vocabulary, log: Log
) -> Iterator[CellBlock]:
    """Try the layouts on each sheet. A sheet that fits none may hold the details of those that do."""
    found = []
    details: dict[str, CellColumn] = {}
    for table in tables:
        blocks = next((blocks for layout in layouts if (blocks := layout(table, log)) is not None), None)
        if blocks is not None:
            found.append(blocks)
        elif table.sheet is not None and table.top:
            no_details = table.how == "JSON" or re.search("motor|drive", table.sheet, re.IGNORECASE)
            own = {} if no_details else read_details(table.place, table.top, vocabulary)
            if not own:
                log.warn(
                    "sheet_skipped", f"{table.place}: is not read, as it has neither a table nor details of the pump"
                )
            for name, column in own.items():
                if details.setdefault(name, column).cells != column.cells:
                    first = quote(text_of(details[name].cells[0]))
                    log.warn("conflict", f"{table.place}: its {name} is not read, as an earlier sheet gives {first}")
    for block in chain.from_iterable(found):
        if stated := details | block.details:
            said = (f"{name} {text_of(column.cells[0])} {column.unit}".strip() for name, column in stated.items())
            log.note(f"{block.table.place}: details {', '.join(said)}")
            block = replace(block, details=stated)
        yield block
