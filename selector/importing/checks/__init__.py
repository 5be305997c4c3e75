"""Checks on pump records: errors for the impossible, warnings for the doubtful."""

from collections.abc import Callable, Mapping, Sequence

from selector.hydraulics.arrays import nan_is_unknown
from selector.hydraulics.pumps.published import Pump
from selector.importing.checks import physics, shape
from selector.importing.checks.points import Published
from selector.importing.findings import Key, Log
from selector.text.units import Unit

CHECKS: tuple[Callable[[Published], None], ...] = (
    *(shape.signs, shape.repeated_flows, shape.saw_teeth, shape.padded_tail, shape.spikes, shape.trend),
    *(physics.efficiency_over_one, physics.input_over_output, physics.power_against_efficiency),
    *(physics.tip_speed, physics.impeller_order, physics.best_point),
)
_BATCH = 2000


@nan_is_unknown
def check_pumps(
    pumps: Sequence[Pump],
    log: Log,
    read_as: Mapping[Key, Mapping[str, Unit]] | None = None,
    progress: Callable[[float], None] | None = None,
) -> None:
    for start in range(0, len(pumps), _BATCH):
        published = Published(pumps[start : start + _BATCH], log, read_as or {})
        shape.completeness(published)
        for check in CHECKS:
            check(published)
        if progress:
            progress(min(1, (start + _BATCH) / len(pumps)))
