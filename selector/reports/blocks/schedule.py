"""The duties of a schedule, each with its pump."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from selector.reports.blocks.block import Grid, Row, text_column
from selector.reports.blocks.phrases import label_phrase, no_pump_phrase, pump_name
from selector.reports.blocks.selection import marks_footnote, point_cells, point_columns
from selector.selection.result import Candidate, Result
from selector.text.display import Display

SELECTED, UNMET, BAD, CHANGED, LOST = "selected", "no pump", "bad row", "changed", "lost"


@dataclass(frozen=True)
class ScheduledDuty:
    place: str
    titles: Mapping[str, str]  # the tag and the rest of a sheet's title block
    result: Result | None
    problem: str | None
    chosen: Candidate | None = field(default=None, repr=False)  # in the place of the top candidate
    standing: str | None = field(default=None, repr=False)  # in the place of the status that follows from the result
    own_cells: Mapping[str, str | float] = field(default_factory=dict, repr=False)  # of its row, by their headers
    asked: tuple[float | None, float | None] = field(
        default=(None, None), repr=False
    )  # flow and head, without a result

    @property
    def tag(self) -> str:
        return self.titles.get("tag") or self.place.rpartition(", ")[2]

    @property
    def status(self) -> str:
        if self.standing:
            return self.standing
        return (
            BAD
            if self.result is None
            else "misses"
            if self.best and self.best.failures
            else SELECTED
            if self.best
            else UNMET
        )

    @property
    def trouble(self) -> str:
        return no_pump_phrase(self.result) if self.result else f"{self.place}: {self.problem}"

    @property
    def best(self) -> Candidate | None:
        return self.chosen or (self.result.candidates[0] if self.result and self.result.candidates else None)


def schedule_grid(duties: Sequence[ScheduledDuty]) -> Grid:
    """Return each duty's best pump."""
    chosen = [(duty.tag, duty.best, duty.result.request) for duty in duties if duty.best and duty.result]
    if not chosen:
        return Grid("", [], [])
    request = replace(chosen[0][2], display=usual_display(duties))
    rows = [
        Row(
            [tag, pump_name(pump), *point_cells(pump, request)],
            label_phrase(pump),
            [each.message for each in pump.warnings],
        )
        for tag, pump, _ in chosen
    ]
    footnote = marks_footnote([pump for _, pump, _ in chosen]).strip()
    return Grid("", [text_column("Tag"), text_column("Pump"), *point_columns(request)], rows, footnote)


def usual_display(duties: Sequence[ScheduledDuty]) -> Display:
    displays = [duty.result.request.display.for_any_liquid() for duty in duties if duty.result]
    units = [(show.system, show.unit("flow"), show.unit("head")) for show in displays]
    return displays[units.index(Counter(units).most_common(1)[0][0])] if displays else Display()
