"""Pumps whose maker publishes what the motor draws: what their efficiency and power are figures of."""

from collections.abc import Sequence

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.pumps.published import EFFICIENCY, FLOW, HEAD, INPUT_POWER, POWER, WIRE_TO_WATER, Curve

# The shaft's; an efficiency that is stated as wire to water; or nothing but the electrical input.
AT_SHAFT, OVERALL, INPUT_ONLY = range(3)
_BEST_MOTOR = 0.97  # an efficiency that leaves less loss than this for the motor includes it


def with_power_basis(curves: Sequence[Curve], points: list[Floats]) -> tuple[int, list[Floats]]:
    """Take one speed's curves and the points of its impellers. With no shaft figures, input takes power's place."""
    if all(np.isnan(each[:, INPUT_POWER]).all() for each in points):
        return OVERALL if any(WIRE_TO_WATER in (curve.source or "") for curve in curves) else AT_SHAFT, points
    points = [each.copy() for each in points]
    for each in filter(efficiency_includes_motor, points):
        each[:, EFFICIENCY] = np.nan
    if any(np.isfinite(each[:, [EFFICIENCY, POWER]]).any() for each in points):
        return AT_SHAFT, points
    for each in points:
        each[:, POWER] = each[:, INPUT_POWER]
    return INPUT_ONLY, points


def efficiency_includes_motor(points: Floats) -> bool:
    """Say whether a curve's stated efficiency is no more than ρgQH over its input power."""
    flow_m3s, stated = points[points[:, EFFICIENCY] > 0][:, [FLOW, EFFICIENCY]].T
    heads, inputs = (points[np.isfinite(points[:, column])][:, [FLOW, column]].T for column in (HEAD, INPUT_POWER))
    if not heads.size or not inputs.size:
        return False
    head_m, input_w = (np.interp(flow_m3s, x, y, np.nan, np.nan) for x, y in (heads, inputs))
    motor = hydraulic_power_w(flow_m3s, head_m) / input_w / stated
    return bool(np.isfinite(motor).any() and np.nanmedian(motor) > _BEST_MOTOR)
