"""What an import stored, against the true curves."""

from dataclasses import dataclass, field

import numpy as np
from scipy.interpolate import PchipInterpolator

from selector.files import Source
from selector.importing.reader import read_pumps

WRONG = 0.02  # of the head axis
_OTHERS = {"efficiency": (2, 0.03, 0), "power": (3, 0, 0.04), "npshr": (4, 0.15, 0.04)}  # column, and tolerances


@dataclass
class Score:
    errors: list = field(
        default_factory=list
    )  # of each true head curve, as a share of its axis; NaN if it was not read
    wrong: list = field(default_factory=list)
    others: list = field(default_factory=list)  # whether each other curve that is drawn was read

    def __add__(self, other):
        return Score(self.errors + other.errors, self.wrong + other.wrong, self.others + other.others)

    def share_within(self, error):
        return np.mean(np.array(self.errors) <= error)


def stored(data, name, **options):
    """Return each curve that would be stored, with its pump."""
    found = read_pumps([Source(name, lambda: data)], {"manufacturer": "Generic"} | options)
    return [(pump, curve) for pump in found.valid for curve in pump.curves]


def given(curve, column):
    return curve.points[np.isfinite(curve.points[:, column])][:, [0, column]].T


def head_error(curve, flow_m3s, head_m, axis_m, rounding_m3s=0.0):
    """Return the largest error where both run, and whether the curve runs along most of the true one."""
    flow, head = given(curve, 1)
    inside, span = (flow[0] <= flow_m3s) & (flow_m3s <= flow[-1]), np.ptp(flow_m3s)
    if not inside.any():
        return np.inf, False
    near = np.clip(flow_m3s[inside] + np.linspace(-1, 1, 41)[:, np.newaxis] * rounding_m3s, flow[0], flow[-1])
    error = np.abs(PchipInterpolator(flow, head)(near) - head_m[inside]).min(axis=0).max() / axis_m
    return error, min(flow[-1], flow_m3s[-1]) - max(flow[0], flow_m3s[0]) > 0.85 * span


def _is(true, chart, pump, curve):
    alone = len(chart.curves) == 1
    same_size = np.isclose(curve.diameter_m or 0, true.diameter_m or 0, rtol=0.003) or (
        alone and not (curve.diameter_m and true.diameter_m)
    )
    same_stages = pump.stages == true.stages or not (true.stages or pump.stages) or alone
    names = [true.name] if true.name else [chart.model, f"{chart.model} {true.stages} stages"]
    return (
        same_size
        and same_stages
        and pump.model.replace(" ", "") in [name.replace(" ", "") for name in names]
        and curve.speed_rpm == (true.speed_rpm or chart.speed_rpm)
    )


def score_generated(chart, data, name):
    score, errors, read = Score(), {}, set()
    for pump, curve in stored(data, name):
        at = next((at for at, true in enumerate(chart.curves) if _is(true, chart, pump, curve)), None)
        if at is None:
            score.wrong.append(f"{name}: no such curve as {pump.model}, {curve.speed_rpm} rpm, {curve.diameter_m} m")
            continue
        true = chart.curves[at]
        error, whole = head_error(curve, true.flow_m3s, true.head_m, chart.head_axis_m)
        if error > WRONG or given(curve, 1)[0, -1] > 1.04 * true.flow_m3s[-1]:
            score.wrong.append(f"{name}: the head of {true.label!r} is off by {error:.1%}, or runs too far")
        errors[at] = error if whole else np.nan
        for quantity, (column, absolute, relative) in _OTHERS.items():
            flow, values = given(curve, column)
            right = np.interp(flow, true.flow_m3s, (true.efficiency, true.power_w, true.npshr_m)[column - 2])
            read |= {(at, quantity)} if len(flow) else set()
            if (np.abs(values - right) > absolute + relative * right.max(initial=0)).any():
                score.wrong.append(
                    f"{name}: the {quantity} of {true.label!r} is off by {np.abs(values - right).max():.3g}"
                )
    score.errors = [errors.get(at, np.nan) for at in range(len(chart.curves))]
    score.others = [(at, each) in read for at, true in enumerate(chart.curves) for each in true.drawn - {"head"}]
    return score
