"""The whole pipeline, from files to checked pumps."""

import hashlib
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from selector.errors import SelectorError, quote
from selector.files import read_bytes
from selector.hydraulics.pumps.published import Pump
from selector.importing.blocks import Block, Column
from selector.importing.cells import Numbers
from selector.importing.checks import check_pumps
from selector.importing.findings import Log
from selector.importing.headers import CURVES, Vocabulary
from selector.importing.layouts.columns import read_columns
from selector.importing.layouts.details import read_details
from selector.importing.layouts.digitizer import read_digitizer
from selector.importing.layouts.epanet import is_network, read_network
from selector.importing.layouts.wide import read_wide
from selector.importing.records import Collector
from selector.importing.tables import CHUNK_ROWS, LARGEST_FILE, Table, find_encoding, read_tables, text_of
from selector.importing.workbooks import is_workbook

Progress = Callable[[str, float], None]  # a stage, and the fraction of it that is done
Layout = Callable[[Table, Log], Iterator[Block] | None]
SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".inp")


@dataclass(frozen=True)
class Source:
    name: str
    load: Callable[[], bytes]


@dataclass(frozen=True)
class Reading:
    pumps: list[Pump]  # those with errors too
    log: Log
    files: list[tuple[str, str]]  # name and SHA-256

    @property
    def valid(self) -> list[Pump]:
        return [pump for pump in self.pumps if pump.key not in self.log.invalid]


def no_progress(stage: str, fraction: float) -> None:
    """For callers that show none."""


def sources_at(paths: Iterable[Path]) -> list[Source]:
    """List the files, and those in the folders. They are known by their names, without the path that led to them."""
    found: dict[Path, str] = {}
    for path in paths:
        if not path.is_dir():
            if not path.exists():
                raise SelectorError(f"{path}: there is no such file; check the name")
            found.setdefault(path, path.name)
            continue
        inside = [file for file in sorted(path.rglob("*")) if file.suffix.lower() in SUFFIXES and file.is_file()]
        inside = [
            file for file in inside if not any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
        ]
        if not inside:
            raise SelectorError(f"{path}: holds no file of the kinds {', '.join(SUFFIXES)}")
        found |= {file: file.relative_to(path).as_posix() for file in inside}

    def source(path: Path, name: str) -> Source:
        return Source(name.encode(errors="replace").decode(), lambda: read_bytes(path, LARGEST_FILE))

    return [source(path, name) for path, name in found.items()]


def _has_curves(fields: Collection[str]) -> bool:
    return "flow" in fields and any(name != "flow" and CURVES.fields[name].measured for name in fields)


LAYOUTS: tuple[Layout, ...] = (
    read_digitizer,
    lambda table, log: read_columns(table, CURVES, _has_curves, log),
    read_wide,
)


def blocks_of(tables: Iterable[Table], layouts: Sequence[Layout], vocabulary: Vocabulary, log: Log) -> Iterator[Block]:
    """Try the layouts on each sheet. A sheet that fits none may hold the details of those that do."""
    found = []
    details: dict[str, Column] = {}
    for table in tables:
        blocks = next((blocks for layout in layouts if (blocks := layout(table, log)) is not None), None)
        if blocks is not None:
            found.append(blocks)
        elif table.sheet is not None and table.top:
            about_motor = re.search("motor|drive", table.sheet, re.IGNORECASE)
            own = {} if about_motor else read_details(table.place, table.top, vocabulary)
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


def studied(blocks: Iterable[Block], numbers: Numbers) -> Iterator[Block]:
    """Pass the blocks on, each after enough of them have been seen to know the decimal mark."""
    waiting: list[Block] = []
    rows = 0
    for block in blocks:
        waiting.append(block)
        rows += len(block.rows)
        if rows >= CHUNK_ROWS // 2:
            numbers.study(waiting)
            yield from waiting
            waiting, rows = [], 0
    numbers.study(waiting)
    yield from waiting


def _curve_blocks(
    name: str, data: bytes, encoding: str | None, log: Log, progress: Callable[[float], None]
) -> Iterator[Block]:
    if not is_workbook(data):
        encoding = find_encoding(name, data, encoding, log)
        if name.lower().endswith(".inp") or is_network(data[:100_000].decode(encoding, errors="ignore")):
            return read_network(name, data.decode(encoding), log)
    return blocks_of(read_tables(name, data, encoding, log, progress), LAYOUTS, CURVES, log)


def read_pumps(sources: Sequence[Source], options: Mapping[str, Any], progress: Progress = no_progress) -> Reading:
    log = Log()
    collector = Collector(options, log)
    files = []
    for done, source in enumerate(sources):

        def advance(fraction: float, done: int = done) -> None:
            progress("Reading", (done + fraction) / len(sources))

        collector.touched.clear()
        errors = log.count("error")
        try:
            data = source.load()
            files.append((source.name, hashlib.sha256(data).hexdigest()))
            numbers = Numbers(options, CURVES, log)
            blocks = 0
            for block in studied(_curve_blocks(source.name, data, options["encoding"], log, advance), numbers):
                collector.add(block, numbers)
                blocks += 1
            del data
            if not collector.touched and (not blocks or log.count("error") == errors):
                raise SelectorError(
                    f"{source.name}: no pump curves were found. They need headers such as 'flow [m3/h]' and 'head [m]' "
                    "with no other qualifier, and numbers below; 'selector catalog template' writes an example"
                )
        except SelectorError as error:
            log.error("unreadable", str(error))
            collector.unreadable |= collector.touched
        advance(1)
    return checked(collector, files, progress)


def checked(collector: Collector, files: list[tuple[str, str]], progress: Progress = no_progress) -> Reading:
    log = collector.log
    pumps = collector.pumps()
    check_pumps(pumps, log, collector.read_as, lambda fraction: progress("Checking", fraction))
    doubted = {key for key, _ in log.doubts}

    def marked(pump: Pump) -> Pump:
        curves = (replace(c, doubts=" ".join(sorted(log.doubts.get((pump.key, c.speed_rpm), ())))) for c in pump.curves)
        return replace(pump, curves=tuple(curves))

    return Reading([marked(pump) if pump.key in doubted else pump for pump in pumps], log, files)
