"""A PDF or a picture on its way into an import. Each chart is tried alone first, so a bad one never stops the rest."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from selector.errors import SelectorError
from selector.files import Source
from selector.hydraulics.pumps.published import Pump
from selector.importing.blocks import CellBlock
from selector.importing.charts import findings
from selector.importing.charts.answers import Answers
from selector.importing.charts.curve_blocks import blocks_of
from selector.importing.charts.documents import read_document
from selector.importing.charts.tracings import ChartOutcome, Question, Tracing
from selector.importing.findings import Finding, Key, Log
from selector.importing.formats.tables import Table
from selector.importing.options import DETAIL_OPTIONS
from selector.importing.records.collector import Collector, Reading

_REFUSED = "it cannot be stored"
_ASKED_FOR = {"missing_model": "model", "missing_speed": "speed", "missing_manufacturer": "manufacturer"}


@dataclass
class _Trial:
    tracing: Tracing
    blocks: list[CellBlock]
    pumps: list[Pump]
    error: Finding | None


@dataclass
class DrawnFile:
    source: Source
    collector: Collector
    try_alone: Callable[[Sequence[CellBlock]], Reading]  # gives what these blocks alone would, checked
    table_blocks: Callable[[Sequence[Table], Log], Iterator[CellBlock]]

    def blocks(self, data: bytes, progress: Callable[[float], None]) -> Iterator[CellBlock]:
        """If no chart can be stored, their errors are the import's."""
        name, log, options = self.source.name, self.collector.log, self.collector.options
        supplied = {each for each in DETAIL_OPTIONS if options[each] or each in self.collector.supplied.templates}
        answers = Answers.of(options, frozenset(supplied))
        tracings, tables = read_document(self.source, data, options["pages"], answers, log, progress)
        tracings = findings.without_repeats(name, tracings, log)
        self.collector.charts += [(self.source, each) for each in tracings] or [(self.source, None)]
        trials = [self._tried(each) for each in tracings]
        self._refuse_clashes(trials)
        sound = [each for each in trials if each.blocks and not each.error]
        for trial in trials:
            self._report(trial, has_sound=bool(sound))
        findings.ask_for_a_look(name, [each.tracing for each in sound], log)
        if sound:
            yield from (block for trial in sound for block in trial.blocks)
            yield from self._other_pumps(tables, {pump.key for trial in sound for pump in trial.pumps})
        elif errors := {trial.error.code: trial.error for trial in reversed(trials) if trial.error}:
            for error in errors.values():
                log.error(error.code, error.message)
        else:
            yield from self.table_blocks(tables, log)

    def _tried(self, tracing: Tracing) -> _Trial:
        """The head curves may be sound where the others are not."""
        tracing.questions = [each for each in tracing.questions if not each.problem.startswith(_REFUSED)]
        trial = self._tried_as_it_is(tracing)
        others = [curve for curve in tracing.kept if tracing.quantity(curve) != "head"]
        if not trial.error or not others or tracing.corrected:
            return trial
        if self._tried_as_it_is(replace(tracing, curves=tracing.heads)).error:
            return trial
        for curve in others:
            curve.left_out = f"the chart then fails a check ({trial.error.code.replace('_', ' ')})"
        return self._tried_as_it_is(tracing)

    def _tried_as_it_is(self, tracing: Tracing) -> _Trial:
        blocks = list(blocks_of(self.source.name, tracing))
        if not blocks:
            return _Trial(tracing, [], [], None)
        found = self.try_alone(blocks)
        return _Trial(tracing, blocks, found.pumps, _first_error(found))

    def _refuse_clashes(self, trials: list[_Trial]) -> None:
        """Two charts may give one name to different pumps."""
        by_pump: dict[Key, list[_Trial]] = defaultdict(list)
        for trial in (each for each in trials if not each.error):
            for pump in trial.pumps:
                by_pump[pump.key].append(trial)
        for (_, model), own in by_pump.items():
            if len(own) > 1 and _first_error(self.try_alone([block for each in own for block in each.blocks])):
                for trial in own:
                    place = findings.place_of(self.source.name, trial.tracing)
                    problem = f"{place}: {len(own)} charts give different curves for {model}; give each its own --model"
                    trial.error = Finding("error", "two_curves", problem)

    def _report(self, trial: _Trial, *, has_sound: bool) -> None:
        name, log, error = self.source.name, self.collector.log, trial.error
        if error:
            option = "model" if error.code == "two_curves" else _ASKED_FOR.get(error.code, "")
            why = (
                f"it gives no {option}" if error.code in _ASKED_FOR else error.message.partition(": ")[2].split(";")[0]
            )
            trial.tracing.questions.append(Question(f"{_REFUSED}: {why}", option, "?" if option else ""))
            if has_sound:
                log.warn("chart_skipped", f"A chart is left out: {error.message}")
        findings.report(name, trial.tracing, log)
        self.collector.outcomes.append(ChartOutcome(self.source, trial.tracing, [] if error else trial.pumps))

    def _other_pumps(self, tables: Sequence[Table], charted: set[Key]) -> Iterator[CellBlock]:
        """Beside charts, a table counts only if it surely gives other pumps. It may be one of dimensions."""
        skipped = []
        for table in tables:
            blocks, said = [], Log()
            with suppress(SelectorError):
                blocks = list(self.table_blocks([table], said))
            if not blocks:
                continue
            found = self.try_alone(blocks)
            is_guessed = any(each.code == "layout_assumed" for each in said.findings)
            is_new = bool(found.pumps) and charted.isdisjoint(pump.key for pump in found.pumps)
            if is_new and not is_guessed and not _first_error(found):
                yield from self.table_blocks([table], self.collector.log)
            else:
                skipped.append(table.page or 0)
        if skipped:
            advice = f"give --pages {skipped[0]} to read one alone"
            where = findings.pages_of(self.source.name, skipped)
            self.collector.log.warn("table_skipped", f"{where}: a table is left out for the charts; {advice}")


def _first_error(found: Reading) -> Finding | None:
    return next((each for each in found.log.findings if each.level == "error"), None)
