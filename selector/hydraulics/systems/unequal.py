"""Holding unequal pumps that run together to a reduced flow.

In parallel they share a head and add flows, and in series the reverse. Speed control slows them all in proportion.
"""

from collections.abc import Sequence

import numpy as np

from selector.hydraulics.arrays import Floats, nan_is_unknown
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance, Points
from selector.hydraulics.systems.system_curve import SystemCurve

_STEPS, _PASSES = 41, 3  # each pass searches one step of the pass before


@nan_is_unknown
def hold_together(
    pumps: Sequence[Performance], system: SystemCurve, total_m3s: float, control: str, *, parallel: bool
) -> list[tuple[float, Points]] | None:
    """Return each pump's speed and point; None unless all are within their curves, and above their minimum flows."""
    head_m = system.common.head_at(total_m3s)
    shared, wanted = (head_m, total_m3s) if parallel else (total_m3s, head_m)
    if control == "throttle" and any(isinstance(pump, Displacement) for pump in pumps):
        return None

    def run(ratios: Floats, levels: Floats) -> tuple[list[tuple[Performance, Points]], Floats]:
        """Also return what they give together, over what is wanted."""
        found = [_at(pump, ratios, levels, system, parallel) for pump in pumps]
        parts = (at.flow_m3s if parallel else at.head_m - system.own_m(at.flow_m3s) for _, at in found)
        return found, sum(parts, np.zeros_like(levels)) - wanted

    # A valve raises the common head of parallel pumps, and a bypass the common flow of those in series.
    ends = np.array([[1, shared], [1, shared]])
    if control == "speed":
        ends[1, 0] = max(pump.ratings.speed_limits_rpm()[0][0] / pump.speed_rpm[0] for pump in pumps)
    elif parallel == (control == "throttle"):
        ends[1, 1] = max(
            shared, min(getattr(pump.sample(33), "head_m" if parallel else "flow_m3s").max() for pump in pumps)
        )
    for _ in range(_PASSES):
        settings = np.linspace(ends[0], ends[1], _STEPS)
        enough = np.flatnonzero(run(*settings.T)[1] >= 0)
        last = enough[-1] if len(enough) else 0
        ends = settings[[last, min(last + 1, _STEPS - 1)]]
    found, (surplus,) = run(*ends[:1].T)
    takes_surplus = control != "speed" and parallel != (control == "throttle")
    held = surplus >= -HEAD_TOLERANCE * abs(wanted) and (takes_surplus or surplus <= HEAD_TOLERANCE * abs(wanted))
    if not held or any(at.flow_m3s[0] < curve.min_flow_m3s[0] for curve, at in found):
        return None
    return [(float(curve.speed_rpm[0]), at) for curve, at in found]


def _at(
    pump: Performance, ratios: Floats, levels: Floats, system: SystemCurve, parallel: bool
) -> tuple[Performance, Points]:
    """Run one pump at these shares of its speed, against these common heads, or at these common flows."""
    curves = pump.take(np.zeros(len(ratios), np.intp)).at_speed(pump.speed_rpm * ratios)
    if parallel:
        ray = curves.ray_where(lambda flow, head, index: head - system.own_m(flow) - levels[index])
    else:
        ray = curves.ray_at_flow(levels)
    return curves, curves.at(ray)
