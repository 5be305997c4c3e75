"""Checks that the points make a curve. Flat, drooping and noisy curves are sound."""

import numpy as np

from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps.published import EFFICIENCY, FLOW, HEAD, INPUT_POWER, NPSHR, POWER, QUANTITY_NAMES
from selector.importing.checks.points import Published
from selector.text.numbers import percent

MOST_POINTS, MOST_CURVES = 5000, 500  # of one curve, and of one pump
_AGAINST_FLOW = (HEAD, EFFICIENCY, POWER, NPSHR, INPUT_POWER)
_SCATTER, _CONTRADICTION = 0.03, 0.10  # between values at one flow, as a fraction of the curve's highest
_SPIKE, _TOOTH = 0.08, 0.04
_PADDED_DROP = 0.03


def _shown(data: Published, point: int, column: int, value: float | None = None) -> str:
    value = data.table[point, column] if value is None else value
    quantity = {FLOW: "flow", HEAD: "head", POWER: "power", NPSHR: "length", INPUT_POWER: "power"}.get(column)
    return data.display(point).show(quantity, value) if quantity else percent(value, 1)


def completeness(data: Published) -> None:
    """Find the pumps that cannot be rated at all, and limits that contradict the curves."""
    flow, head = data.table[:, FLOW], data.table[:, HEAD]
    with_head = np.isfinite(head)
    most_flow, most_head = data.highest(np.where(with_head, flow, np.nan)), data.highest(head)
    spread = np.where(
        data.displacement, most_head + data.highest(-head) > ROUNDING * most_head, data.splines[HEAD].counts > 1
    )
    stray = np.isfinite(data.table[:, [POWER, INPUT_POWER]]).any(axis=1) | (
        with_head != np.isfinite(data.table[:, EFFICIENCY])
    )
    few = "a curve needs head at two or more different flows; add points"
    none = "has no head at this speed and diameter, in the import or in the catalog; check them, or import its head too"
    faults = [
        (data.first_point(curve), "too_few_points", none if np.isnan(most_head[curve]) else few)
        for curve in np.flatnonzero(data.is_impeller & ~(spread & (most_flow > 0) & (most_head > 0))).tolist()
    ]
    problem = "gives no diameter, though the pump's other rows do; "
    problem += "only NPSHr and contours (head with efficiency) go without"
    faults += [(at, "missing_diameter", problem) for at in data.worst(stray & ~data.is_impeller[data.curve], -flow)]
    for index, (pump, curve) in enumerate(data.curves):
        if len(curve.points) > MOST_POINTS or (len(pump.curves) > MOST_CURVES and curve is pump.curves[0]):
            problem = (
                f"is past the limit of {MOST_POINTS} points in a curve or {MOST_CURVES} curves in a pump; thin it out"
            )
            faults.append((data.first_point(index), "too_many_points", problem))
        if curve.min_flow_m3s is not None and data.is_impeller[index] and curve.min_flow_m3s >= most_flow[index]:
            data.error(
                data.first_point(index), "bad_limit", "the minimum flow is not below the highest flow; check its unit"
            )
        if curve is pump.curves[-1]:
            if (pump.min_speed_rpm or 0) > (pump.max_speed_rpm or np.inf):
                data.error(data.first_point(index), "bad_limit", "the minimum speed is above the maximum; swap them")
            if (pump.min_stages or 0) > (pump.max_stages or np.inf):
                data.error(data.first_point(index), "bad_limit", "the min stages are above the max stages; swap them")
            elif pump.min_stages and not pump.max_stages:
                data.error(data.first_point(index), "bad_limit", "has min stages but no max stages; give both")
            elif (pump.min_stages or 1) > 1 and not pump.stages:
                problem = "its curves are taken as one stage's; give the stages that they are for"
                data.remark(data.first_point(index), "stages_assumed", problem)
            if (pump.min_diameter_m or 0) > (curve.diameter_m or np.inf) * (1 + ROUNDING):
                data.error(
                    data.first_point(index), "bad_limit", "the minimum diameter is above the largest; check its unit"
                )
    for point, code, problem in faults:
        data.error(point, code, problem)
        data.incomplete.add(data.curves[data.curve[point]][0].key)


def signs(data: Published) -> None:
    for column, name in QUANTITY_NAMES.items():
        values = data.table[:, column]
        for point in data.worst(values < 0, -values):
            problem = f"negative {name}, {_shown(data, point, column)}; mend or remove the point"
            data.error(point, f"negative_{name.lower().replace(' ', '_')}", problem)


def repeated_flows(data: Published) -> None:
    """Values at one flow are averaged, unless they are too far apart to be the same curve."""
    for column in _AGAINST_FLOW:
        points = data.given(column)
        this, before = points[1:], points[:-1]
        flow, values = data.table[:, FLOW], data.table[:, column]
        same = (data.curve[this] == data.curve[before]) & (flow[this] - flow[before] <= ROUNDING * flow[this])
        other = np.full(len(values), np.nan)
        other[this[same]] = values[before[same]]
        gap = np.abs(values - other) / data.highest(values)[data.curve]
        for point in data.worst(gap > _SCATTER, gap):
            both = (
                f"{QUANTITY_NAMES[column]} at {_shown(data, point, FLOW)} is both "
                f"{_shown(data, point, column, other[point])} and {_shown(data, point, column)}"
            )
            if gap[point] > _CONTRADICTION:
                data.error(
                    point, "repeated_flow", f"{both}; if these are two curves, give each its diameter, speed or model"
                )
            else:
                data.warn(point, "repeated_flow", f"{both}; the mean is used")


def saw_teeth(data: Published) -> None:
    """Two curves that are read as one make a head that jumps up and down."""
    points = data.given(HEAD)
    curve, head = data.curve[points], data.table[points, HEAD]
    step = np.diff(head, prepend=np.nan) / data.highest(data.table[:, HEAD])[curve]
    step[np.diff(curve, prepend=-1) != 0] = np.nan
    tooth = np.zeros(len(data.table), bool)
    tooth[points] = (step > _TOOTH) & (np.roll(step, 1) < -_TOOTH)
    teeth, counts = (
        np.bincount(data.curve, each, len(data.curves)) for each in (tooth, np.isfinite(data.table[:, HEAD]))
    )
    for point in data.worst(tooth & ((teeth > 1) & (5 * teeth > counts))[data.curve], data.table[:, HEAD]):
        problem = f"the head jumps up and down {teeth[data.curve[point]]:.0f} times, as two curves would"
        data.error(point, "two_curves", f"{problem}; give each its diameter, speed or model")


def padded_tail(data: Published) -> None:
    heads = data.splines[HEAD]
    x, y, last = heads.knots[:, 0], heads.knots[:, 1], heads.last
    level = data.rotodynamic & (heads.counts > 3) & (y[last] == y[last - 1]) & (y[last] == y[np.maximum(last - 2, 0)])
    for curve in np.flatnonzero(level).tolist():
        flows, values = x[heads.first[curve] : last[curve] + 1], y[heads.first[curve] : last[curve] + 1]
        start = len(values) - int((values[::-1] != values[-1]).argmax())
        # A coarsely rounded curve also repeats a value, but it was hardly falling before that either.
        if (
            start < len(values)
            and np.interp(2 * flows[start] - flows[-1], flows, values) > values[-1] + _PADDED_DROP * values.max()
        ):
            point = int(np.flatnonzero((data.curve == curve) & (data.table[:, FLOW] >= flows[start]))[0])
            problem = (
                f"the head stays at {_shown(data, point, HEAD, values[-1])} for the last {len(values) - start} points"
            )
            problem += f", as if a digitizer padded the curve; remove those past {_shown(data, point, FLOW)}"
            data.warn(point, "padded_tail", problem)


def spikes(data: Published) -> None:
    """A spike stands off the line between its neighbours, and so pulls them off theirs the other way."""
    for column in _AGAINST_FLOW:
        points = data.given(column)
        curve, x, y = data.curve[points], data.table[points, FLOW], data.table[points, column]
        line = np.full(len(points), np.nan)
        line[1:-1] = np.where(
            curve[:-2] == curve[2:], y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2]), np.nan
        )
        off = (y - line) / data.highest(data.table[:, column])[curve]
        before, after = np.roll(off, 1), np.roll(off, -1)
        against = ~(off * before > 0) & ~(off * after > 0) & ~(np.abs(off) < np.fmax(np.abs(before), np.abs(after)))
        turns = (y - np.roll(y, 1)) * (y - np.roll(y, -1)) > 0
        # Beside an end only one neighbour can be asked, and a sparse curve's peak would pass for a spike.
        inner = np.isfinite(before + after)
        lone = against & (data.splines[column].counts[curve] > 4) & ((turns & inner) | (np.abs(off) > 2 * _SPIKE))
        size, expected = np.zeros(len(data.table)), np.zeros(len(data.table))
        size[points], expected[points] = np.where(lone, np.abs(off), 0), line
        for point in data.worst(size > _SPIKE, size):
            problem = f"{QUANTITY_NAMES[column]} spikes to {_shown(data, point, column)} at {_shown(data, point, FLOW)}"
            problem += f", where its neighbours give {_shown(data, point, column, expected[point])}; check the point"
            data.warn(point, "spike", problem)


def trend(data: Published) -> None:
    heads = data.splines[HEAD]
    (start, end), values = heads.x_range, heads.knots[:, 1]
    first, last = values[heads.first], values[heads.last]
    flow, head = data.table[:, FLOW], data.table[:, HEAD]
    lifting = data.highest(np.where(head > 0, flow, np.nan))[data.curve]
    for point in data.worst((head == 0) & (flow < lifting) & data.rotodynamic[data.curve], -flow):
        advice = "leave the cell empty if it is unknown, or state the type displacement"
        data.error(point, "zero_head", f"the head is zero here but not at higher flows; {advice}")
    rising = (last > 1.2 * first) & (first > 0) | (heads.counts > 2) & (last > 1.2 * values[heads.last - 1])
    steep = (start > 0.75 * end) & (first > 2 * last) & np.array([pump.type is None for pump, _ in data.curves])
    for curve in np.flatnonzero(data.rotodynamic & (rising | steep)).tolist():
        point = data.first_point(curve)
        if rising[curve]:
            problem = f"the head rises to {_shown(data, point, HEAD, last[curve])} at the highest flow"
            data.warn(point, "rising_head", f"{problem}; check that this is a pump's curve")
        else:
            problem = "the flow hardly changes with head; if it is a displacement pump, state that type"
            data.warn(point, "type_mismatch", problem)
