"""The answers of the public API: the engine's own results, which can also show themselves."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from selector.errors import SelectorError
from selector.reports.blocks.block import Block
from selector.reports.blocks.operation import operation_blocks
from selector.reports.blocks.phrases import duty_phrase
from selector.reports.blocks.selection import selection_blocks
from selector.reports.blocks.why import why_blocks
from selector.reports.writers.notebook import notebook_html
from selector.reports.writers.rows import joined, pump_row
from selector.reports.writers.terminal import render
from selector.selection.operate import Operation
from selector.selection.result import Candidate, Result
from selector.selection.why import Explanation
from selector.text.numbers import plural
from selector.text.plain import plain

if TYPE_CHECKING:  # Matplotlib is loaded for the first chart
    from matplotlib.figure import Figure

    from selector.reports.charts.chart import Chart


class Answer(ABC):
    """Its attributes, and those of its parts, are named as in `to_dict`. `print` gives the command's table."""

    @abstractmethod
    def blocks(self) -> list[Block]: ...

    @abstractmethod
    def summary(self) -> str: ...

    @abstractmethod
    def to_rows(self) -> list[dict[str, Any]]:
        """Return flat rows in SI, for pandas or csv."""

    def to_dict(self) -> dict[str, Any]:
        """Return what `--format json` prints."""
        return dict(plain(self))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"

    def __str__(self) -> str:
        return render(self.blocks(), colour=False)

    def _repr_html_(self) -> str:
        return notebook_html(self.blocks())


class Charted(Answer):
    @abstractmethod
    def chart(self, *pumps: Candidate) -> "Chart": ...

    def plot(self, pumps: Candidate | Iterable[Candidate] = ()) -> "Figure":
        """Draw the pump on the system. Of a selection, give a candidate, or a list to compare; else the best."""
        from selector.reports.charts.drawing import figure_of

        chosen = list(pumps) if isinstance(pumps, Iterable) else [pumps]
        if not all(isinstance(pump, Candidate) for pump in chosen):
            raise SelectorError("Only candidates can be drawn, as in result.plot(result.candidates[:2]).")
        return figure_of(self.chart(*chosen))


class SelectResult(Charted, Result):
    def blocks(self) -> list[Block]:
        return selection_blocks(self)

    def summary(self) -> str:
        duty = duty_phrase(self.duty, self.request)
        best = "".join(f", led by {pump}" for pump in self.candidates[:1])
        found = plural(len(self.candidates), "candidate") + best
        return f"for {duty}, {found}"

    def to_rows(self) -> list[dict[str, Any]]:
        return [pump_row(pump) for pump in self.candidates]

    def chart(self, *pumps: Candidate) -> "Chart":
        from selector.reports.charts.selection import candidate_chart, comparison_chart

        if not pumps and not self.candidates:
            raise SelectorError("There is no pump to draw, as none meets the duty.")
        first, *others = pumps or self.candidates[:1]
        return comparison_chart(pumps, self.request) if others else candidate_chart(first, self.request)


class WhyResult(Charted, Explanation):
    def __bool__(self) -> bool:
        return self.passes

    def blocks(self) -> list[Block]:
        return why_blocks(self)

    def summary(self) -> str:
        return f"{self.pump} " + (
            "passes" if self.passes else f"fails on {', '.join(each.code for each in self.reasons)}"
        )

    def to_rows(self) -> list[dict[str, Any]]:
        return [pump_row(self.pump) | {"passes": self.passes, "reasons": joined(self.reasons)}]

    def chart(self, *pumps: Candidate) -> "Chart":
        from selector.reports.charts.selection import candidate_chart

        return candidate_chart(self.pump, self.request)


class OperateResult(Charted, Operation):
    def blocks(self) -> list[Block]:
        return operation_blocks(self)

    def summary(self) -> str:
        show = self.request.display
        return self.status + "".join(
            f", {show.flow(at.flow_m3s)} at {show.head(at.head_m)}" for at in self.points if at.stable
        )

    def to_rows(self) -> list[dict[str, Any]]:
        points = enumerate(self.points, 1)
        return [{"point": number, "stable": at.stable, **pump_row(pump)} for number, at in points for pump in at.pumps]

    def chart(self, *pumps: Candidate) -> "Chart":
        from selector.reports.charts.selection import operation_chart

        return operation_chart(self)
