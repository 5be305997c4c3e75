"""A project's selections, as they stand today."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from selector.reports.blocks.block import Grid, Row, text_column
from selector.reports.blocks.phrases import label_phrase, motor_phrase, pump_name
from selector.reports.blocks.schedule import CHANGED, LOST, ScheduledDuty
from selector.selection.result import Candidate, Remark, Result
from selector.text.display import Display
from selector.text.numbers import percent, plural


@dataclass(frozen=True)
class SavedSelection:
    tag: str
    name: str  # of the pump that was saved
    holds: bool
    changes: list[Remark]  # since then
    saved_at: str
    pump: Candidate | None  # today; None if it is gone, or no longer serves
    options: dict[str, str]
    titles: dict[str, str]
    asked: tuple[float | None, float | None] = field(repr=False)  # the duty's flow and head
    result: Result | None = field(repr=False)

    @property
    def duty(self) -> ScheduledDuty:
        changes = "; ".join(each.message for each in self.changes)
        problem = f"{self.name} no longer holds: {changes}" if changes else None
        standing = LOST if not self.pump else CHANGED if changes else None
        return ScheduledDuty(self.tag, self.titles, self.result, problem, self.pump, standing, asked=self.asked)


def project_grid(selections: Sequence[SavedSelection], system: str = "") -> Grid:
    """Each selection is in its own units, unless they are not of the `system`."""
    rows = []
    for each in selections:
        status = CHANGED if not each.holds else "misses" if each.pump and each.pump.failures else "holds"
        changes = [f"since it was saved, {change.message}" for change in each.changes]
        if not each.pump or not each.result:
            rows.append(Row([each.tag, each.name, "–", "–", LOST], each.titles.get("service", ""), changes))
            continue
        pump, request, show = each.pump, each.result.request, each.result.request.display
        show = show if system in ("", show.system) else Display(system)
        build = [
            each.titles.get("service"),
            f"{pump.quantity} to order" * (pump.quantity > 1),
            pump.diameter_m and show.diameter(pump.diameter_m),
            label_phrase(pump),
            plural(pump.stages, "stage") * (pump.stages > 1),
            f"{pump.speed_rpm:.0f} rpm",
            pump.efficiency and percent(pump.efficiency, 1) + " wire to water" * pump.wire_to_water,
            "generic" * pump.generic,
        ]
        point = f"{show.flow(pump.flow_m3s)} at {show.head(pump.head_m)}"
        cells = [each.tag, pump_name(pump), point, motor_phrase(pump, request), status]
        rows.append(
            Row(
                cells,
                "; ".join(str(part) for part in build if part),
                changes + [warning.message for warning in pump.warnings],
            )
        )
    return Grid("Selections", list(map(text_column, ("Tag", "Pump", "Operating point", "Motor", "Status"))), rows)
