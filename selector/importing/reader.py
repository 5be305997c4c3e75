"""The whole pipeline, from files to checked pumps."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from selector.bundled import bundled
from selector.errors import SelectorError
from selector.files import FilePath, Source, read_bytes, user_path
from selector.hydraulics.pumps.published import Pump
from selector.importing.blocks import CellBlock
from selector.importing.cells import Numbers
from selector.importing.checks import check_pumps
from selector.importing.findings import Log
from selector.importing.formats import read_tables
from selector.importing.formats.encodings import find_encoding
from selector.importing.formats.tables import CHUNK_ROWS, LARGEST_FILE
from selector.importing.formats.workbooks import is_workbook
from selector.importing.headers import CURVES
from selector.importing.layouts import LAYOUTS, blocks_of
from selector.importing.layouts.epanet import is_network, read_network
from selector.importing.options import IMPORT_OPTIONS
from selector.importing.records.collector import Collector
from selector.progress import Progress, no_progress
from selector.text.options import read_options

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".inp")


@dataclass(frozen=True)
class Reading:
    pumps: list[Pump]  # those with errors too
    log: Log
    files: list[tuple[str, str]]  # name and SHA-256

    @property
    def valid(self) -> list[Pump]:
        return [pump for pump in self.pumps if pump.key not in self.log.invalid]


def sources_at(paths: Iterable[FilePath | Source]) -> list[Source]:
    """List the files, and those in the folders. They are known by their names, without the path that led to them."""
    found: dict[Path, str] = {}
    given = list(paths)
    for path in (user_path(each) for each in given if not isinstance(each, Source)):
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

    return [source(*each) for each in found.items()] + [each for each in given if isinstance(each, Source)]


def _studied(blocks: Iterable[CellBlock], numbers: Numbers) -> Iterator[CellBlock]:
    """Pass the blocks on, each after enough of them have been seen to know the decimal mark."""
    waiting: list[CellBlock] = []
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
) -> Iterator[CellBlock]:
    if not is_workbook(data):
        encoding = find_encoding(name, data, encoding, log)
        if name.lower().endswith(".inp") or is_network(data[:100_000].decode(encoding, errors="ignore")):
            return read_network(name, data.decode(encoding), log)
    return blocks_of(read_tables(name, data, encoding, log, progress), LAYOUTS, CURVES, log)


def read_pumps(sources: Sequence[Source], options: Mapping[str, Any], progress: Progress = no_progress) -> Reading:
    collector = Collector(read_options(IMPORT_OPTIONS, options), Log())
    for done, source in enumerate(sources):

        def advance(fraction: float, done: int = done) -> None:
            progress("Reading", (done + fraction) / len(sources))

        _collect(source, collector, advance)
        advance(1)
    return checked(collector, progress)


def read_generic() -> Reading:
    return read_pumps(sources_at([bundled("catalog_seed") / "generic.csv"]), {})


def _collect(source: Source, collector: Collector, progress: Callable[[float], None]) -> None:
    """Bytes into tables, tables into blocks, and blocks into points. A file that fails spoils the pumps in it."""
    log, options, errors, blocks = collector.log, collector.options, collector.log.count("error"), 0
    try:
        data, numbers = collector.open(source), Numbers(options, CURVES, log)
        for block in _studied(_curve_blocks(source.name, data, options["encoding"], log, progress), numbers):
            collector.add(block, numbers)
            blocks += 1
        if not collector.touched and (not blocks or log.count("error") == errors):
            raise SelectorError(
                f"{source.name}: no pump curves were found. They need headers such as 'flow [m3/h]' and 'head [m]' "
                "with no other qualifier, and numbers below; 'selector catalog template' writes an example"
            )
    except SelectorError as error:
        log.error("unreadable", str(error))
        collector.unreadable |= collector.touched


def checked(collector: Collector, progress: Progress = no_progress) -> Reading:
    log = collector.log
    pumps = collector.pumps()
    check_pumps(pumps, log, collector.read_as, lambda fraction: progress("Checking", fraction))
    doubted = {key for key, _ in log.doubts}

    def marked(pump: Pump) -> Pump:
        curves = (replace(c, doubts=" ".join(sorted(log.doubts.get((pump.key, c.speed_rpm), ())))) for c in pump.curves)
        return replace(pump, curves=tuple(curves))

    return Reading([marked(pump) if pump.key in doubted else pump for pump in pumps], log, collector.files)
