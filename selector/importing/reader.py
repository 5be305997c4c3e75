"""The whole pipeline, from files to checked pumps."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

from selector.bundled import bundled
from selector.errors import OptionError, SelectorError, flag, quote
from selector.files import FilePath, Source
from selector.hydraulics.pumps.published import Pump
from selector.importing.blocks import CellBlock
from selector.importing.cells import Numbers
from selector.importing.checks import check_pumps
from selector.importing.findings import Log
from selector.importing.formats import is_pdf, is_picture, read_tables
from selector.importing.formats.digitizer_project import is_tar
from selector.importing.formats.encodings import find_encoding
from selector.importing.formats.tables import CHUNK_ROWS, Table
from selector.importing.formats.workbooks import is_workbook
from selector.importing.headers import CURVES
from selector.importing.layouts import LAYOUTS, blocks_of
from selector.importing.layouts.epanet import is_network, read_network
from selector.importing.layouts.naming import Naming, apply_namings, read_naming
from selector.importing.options import DETAIL_OPTIONS, IMPORT_OPTIONS, PLACEHOLDER, read_import_options
from selector.importing.paths import PathPattern, matching_sources, path_details, sources_at
from selector.importing.records.collector import Collector, Reading
from selector.importing.seen import MOST_TABLES_SHOWN, Seen, seen_in
from selector.progress import Progress, no_progress
from selector.text.numbers import plural


def read_pumps(sources: Sequence[Source], options: Mapping[str, Any], progress: Progress = no_progress) -> Reading:
    return checked(gather(sources, read_import_options(IMPORT_OPTIONS, options), progress), progress)


def read_generic() -> Reading:
    return read_pumps(sources_at([bundled("catalog_seed") / "generic.csv"]), {})


def gather(paths: Iterable[FilePath | Source], options: Mapping[str, Any], progress: Progress = no_progress) -> Reading:
    """Return the pumps in files and folders, not yet checked."""
    patterns, namings = _patterns(options), [read_naming(text) for text in options["column"] or ()]
    sources, skipped = matching_sources(paths, patterns)
    collector, used = Collector(options, log := Log()), set[Naming]()
    first, refused = list[Seen](), list[Seen]()
    if skipped:
        why = "which --path does not match" if patterns else "of another kind than the rest; name them, or give --path"
        log.warn("files_skipped", f"{plural(skipped, 'file')} skipped, {why}")
    for done, source in enumerate(sources):

        def advance(fraction: float, done: int = done) -> None:
            progress("Reading", (done + fraction) / len(sources))

        file, errors = _File(source, collector, namings, used), log.count("error")
        file.collect(patterns, advance)
        failed = log.count("error") > errors
        if not done or (failed and len(refused) < MOST_TABLES_SHOWN):
            (refused if failed else first).extend(seen_in(file.tables, options))
        advance(1)
    for naming in (each for each in namings if each not in used):
        where = f" in a sheet, file or folder named {quote(naming.scope)}" if naming.scope else ""
        problem = (
            f"{quote(naming.text)} finds no column {quote(naming.target)}{where}; check the name, or give a letter"
        )
        log.error("no_such_column", f"--column: {problem}")
        collector.unreadable.update(collector.read_as)
    return replace(collector.gathered(), seen=refused or first)


def _patterns(options: Mapping[str, Any]) -> list[PathPattern]:
    for text in options["path"] or ():
        for name in PLACEHOLDER.findall(text):
            if options.get(name) is not None and name in DETAIL_OPTIONS:
                raise OptionError("path", f"gives the {name}, and so does {flag(name)}; keep one")
    return [PathPattern(text) for text in options["path"] or ()]


@dataclass
class _File:
    """One file on its way from bytes to tables, blocks and points."""

    source: Source
    collector: Collector
    namings: list[Naming]
    used: set[Naming]  # those that have found a column, in any file
    tables: list[Table] = field(default_factory=list)

    def collect(self, patterns: Sequence[PathPattern], progress: Callable[[float], None]) -> None:
        """A file that fails spoils the pumps in it."""
        collector, log, name = self.collector, self.collector.log, self.source.name
        errors, numbers = log.count("error"), Numbers(collector.options, CURVES, log)
        collector.touched.clear()
        try:
            if (from_path := path_details(self.source.path or name, patterns) if patterns else {}) is None:
                raise SelectorError(f"{name}: --path does not match the end of its path; check the pattern")
            for block in _studied(self._blocks(collector.open(self.source, from_path), from_path, progress), numbers):
                collector.add(block, numbers)
            if not collector.touched and log.count("error") == errors:
                self._refuse()
        except OptionError:
            raise
        except SelectorError as error:
            log.error("unreadable", str(error))
            collector.unreadable |= collector.touched

    def _blocks(
        self, data: bytes, from_path: Mapping[str, str], progress: Callable[[float], None]
    ) -> Iterator[CellBlock]:
        name, log, encoding = self.source.name, self.collector.log, self.collector.options["encoding"]
        if is_pdf(data) or is_picture(data):
            return self._drawn(data, from_path, progress)
        if not is_workbook(data) and not is_tar(data):
            encoding = find_encoding(name, data, encoding, log)
            if name.lower().endswith(".inp") or is_network(data[:100_000].decode(encoding, errors="ignore")):
                return read_network(name, data.decode(encoding), log)
        return self._tabled(read_tables(name, data, encoding, log, progress), from_path, log)

    def _tabled(self, tables: Iterable[Table], from_path: Mapping[str, str], log: Log) -> Iterator[CellBlock]:
        path = PurePosixPath(self.source.path or self.source.name)
        folders = {path.parent.name, *PurePosixPath(self.source.name).parent.parts}
        for table in (tables := list(tables)):
            table.title, table.across = from_path.get("quantity", table.title), self.collector.options["across"]
            self.tables.append(table)
            if self.namings:
                self.used |= apply_namings(
                    table, self.namings, {table.sheet or "", table.title, path.name, path.stem, *folders}
                )
        return blocks_of(tables, LAYOUTS, CURVES, log)

    def _drawn(
        self, data: bytes, from_path: Mapping[str, str], progress: Callable[[float], None]
    ) -> Iterator[CellBlock]:
        from selector.importing.drawn import DrawnFile  # its libraries are slow to load

        def table_blocks(tables: Iterable[Table], log: Log) -> Iterator[CellBlock]:
            return self._tabled(tables, from_path, log)

        return DrawnFile(self.source, self.collector, self._tried, table_blocks).blocks(data, progress)

    def _tried(self, blocks: Sequence[CellBlock]) -> Reading:
        """Return what these blocks alone would give."""
        trial = Collector(self.collector.options, log := Log())
        trial.supplied, numbers = self.collector.supplied, Numbers(trial.options, CURVES, log)
        for block in _studied(blocks, numbers):
            trial.add(block, numbers)
        return checked(trial.gathered())

    def _refuse(self) -> None:
        seen, name, log = seen_in(self.tables, self.collector.options), self.source.name, self.collector.log
        if coefficients := next((each.coefficients for each in seen if each.coefficients), None):
            what = f"holds the coefficients of a polynomial ({', '.join(map(quote, coefficients[:5]))})"
            advice = "work out the head at five or more flows within the maker's range, and import those points"
            log.error("polynomial", f"{name}: {what}, which say nothing of units and range; {advice}")
        elif self.collector.charts and self.collector.charts[-1][0] is self.source:
            what = "no chart with numbered axes of flow and head was found, and no table of points"
            what = "no curve of its charts can be stored" if self.collector.charts[-1][1] else what
            advice = "The import page of 'selector serve' lets you trace a chart."
            if not self.collector.charts[-1][1]:
                advice = f"If it has a chart, give its --flow-axis and --head-axis. {advice}"
            log.error("no_chart", f"{name}: {what}. {advice}")
        else:
            advice = "Say what the columns hold with --column, or head them like 'flow [m3/h]' and 'head [m]'"
            log.error("unreadable", "\n".join([f"{name}: no pump curves were found. {advice}.", *map(str, seen)]))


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


def checked(found: Reading, progress: Progress = no_progress) -> Reading:
    log = found.log
    check_pumps(found.pumps, log, found.read_as, lambda fraction: progress("Checking", fraction))
    doubted = {key for key, _ in log.doubts}

    def marked(pump: Pump) -> Pump:
        curves = (replace(c, doubts=" ".join(sorted(log.doubts.get((pump.key, c.speed_rpm), ())))) for c in pump.curves)
        return replace(pump, curves=tuple(curves))

    return replace(found, pumps=[marked(pump) if pump.key in doubted else pump for pump in found.pumps])
