"""The selection as a plain loop over pumps, with SciPy. It shares no code with the engine, and works in m³/h and mm."""

import math
from itertools import pairwise

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq


class Impeller:
    def __init__(self, diameter_mm, rows):
        self.diameter_mm, self.first, self.last = diameter_mm, rows[0, 0], rows[-1, 0]
        self.head, self.efficiency = (PchipInterpolator(rows[:, 0], rows[:, column]) for column in (1, 2))
        self.steepest, self.flattest = (head / max(flow, 1e-6) ** 2 for flow, head in rows[[0, -1], :2])

    def flow_on(self, c):
        """Return the flow at which the parabola H = cQ² meets the curve."""
        if not self.flattest * (1 + 1e-12) < c < self.steepest * (1 - 1e-12):
            return self.last if c <= self.flattest * (1 + 1e-12) else self.first
        return brentq(lambda flow: self.head(flow) - c * flow**2, self.first, self.last, xtol=1e-11)


def prepare(pumps):
    return [pump | {"impellers": [Impeller(*item) for item in pump["curves"].items()]} for pump in pumps]


def type_for(speed_rpm, flow, stage_head):
    ns = 51.645 * speed_rpm * math.sqrt(flow / 3600) / stage_head**0.75
    return "displacement" if ns < 500 else "radial" if ns < 4000 else "mixed" if ns < 9000 else "axial"


def diameter_for(impellers, flow, head):
    near = min(impellers, key=lambda each: abs(each.head(flow) - head) if each.first <= flow <= each.last else math.inf)
    if near.first <= flow <= near.last and abs(near.head(flow) / head - 1) <= 0.005:
        return near.diameter_mm
    flows = [each.flow_on(head / flow**2) for each in impellers]
    if flow <= flows[0]:
        return impellers[0].diameter_mm
    for (small, large), (low, high) in zip(pairwise(impellers), pairwise(flows)):
        if flow <= high:
            return math.ceil(
                small.diameter_mm + (flow - low) / (high - low) * (large.diameter_mm - small.diameter_mm) - 1e-6
            )
    return None


def operating_point(impellers, diameter_mm, flow, head, static):
    """Return flow and efficiency where the curve of that diameter meets the system, or None outside its range."""
    small, large = next(pair for pair in pairwise(impellers) if diameter_mm <= pair[1].diameter_mm)
    share = (diameter_mm - small.diameter_mm) / (large.diameter_mm - small.diameter_mm)

    def point(c):
        low, high = small.flow_on(c), large.flow_on(c)
        return low + share * (high - low), float(small.efficiency(low) * (1 - share) + large.efficiency(high) * share)

    def surplus(log_c):
        at = point(math.exp(log_c))[0]
        return math.exp(log_c) * at**2 - static - (head - static) * (at / flow) ** 2

    ends = math.log(large.flattest), math.log(min(large.steepest, 1e4 * head / flow**2))
    if ends[0] >= ends[1] or surplus(ends[0]) * surplus(ends[1]) > 0:
        return None
    return point(math.exp(brentq(surplus, *ends, xtol=1e-12)) if static else head / flow**2)


def select(pumps, flow, head, static=0.0, speed_rpm=None, vfd=False, any_type=False):
    """Return (model, efficiency in %, diameter, flow) of the pumps that fit, best first."""
    found = []
    for pump in pumps:
        impellers, ratio = pump["impellers"], (speed_rpm or pump["speed_rpm"]) / pump["speed_rpm"]
        if vfd:
            ratio = min(max(flow / impellers[-1].flow_on(head / flow**2), 0.4), 1.05)
        duty = flow / ratio, head / ratio**2
        diameter_mm = diameter_for(impellers[-1:] if vfd else impellers, *duty)
        if diameter_mm is None or not 0.4 <= ratio <= 1.25:
            continue
        point = operating_point(impellers, diameter_mm, *duty, static / ratio**2)
        right_type = any_type or type_for(ratio * pump["speed_rpm"], flow, head / pump["stages"]) == pump["type"]
        if point and point[0] <= 1.1 * duty[0] and right_type:
            found.append((pump["model"], point[1], diameter_mm, point[0] * ratio))
    return sorted(found, key=lambda entry: -entry[1])


def select_whole_job(pumps, flow, head, static, future, lowest_static, most_stages):
    """As `select` with a tolerance of 30 %, for any type, with a `future` flow and head, a lower level and free stages.

    Return (model, stages, efficiency in %, diameter, flow, flow at the lower level).
    """
    found = []
    for pump in pumps:
        impellers = pump["impellers"]
        for stages in range(1, most_stages + 1) if most_stages else [pump["stages"]]:
            each = pump["stages"] / stages  # of the head, on the published curves
            needed = [diameter_for(impellers, q, h * each) for q, h in ((flow, head), future)]
            if None in needed:
                continue
            rated, low = (
                operating_point(impellers, max(needed), flow, (head - static + level) * each, level * each)
                for level in (static, lowest_static)
            )
            first = np.interp(max(needed), *zip(*((one.diameter_mm, one.first) for one in impellers)))
            if rated and low and rated[0] <= 1.3 * flow and first <= future[0]:
                found.append((pump["model"], stages, rated[1], max(needed), rated[0], low[0]))
                break
    return sorted(found, key=lambda entry: -entry[2])
