"""How sure the figures of the pumps that an answer shows are, and estimates for those without efficiency."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import hypot
from typing import NamedTuple

import numpy as np

from selector.hydraulics.arrays import Floats, known
from selector.hydraulics.pumps.estimate import estimate
from selector.hydraulics.pumps.motors import altitude_factor, next_motor_w
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.hydraulics.pumps.uncertainty import Part, bands
from selector.selection.explain.motors import SizedMotor
from selector.selection.fitted import FittedPumps
from selector.selection.result import Candidate, Uncertainty


class Sureness(NamedTuple):
    """The fields are those of a `RunningPump`."""

    uncertainty: Uncertainty
    uncertainty_basis: str
    head_band_m: Floats
    efficiency_estimate: float | None = None
    shaft_power_estimate_w: float | None = None
    motor_estimate_w: float | None = None


def sureness(
    pumps: FittedPumps, parts: Sequence[Sequence[Part]], motors: Sequence[SizedMotor], generic: Sequence[bool]
) -> Iterator[Sureness]:
    curves, points, shapes = pumps.curves, pumps.points, pumps.shapes
    along, unknown = bands(curves, shapes, parts), np.isnan(points.efficiency)
    guess = estimate(curves, points, shapes) if unknown.any() and isinstance(curves, Rotodynamic) else None
    for index, (flow_m3s, flows_m3s) in enumerate(zip(points.flow_m3s.tolist(), shapes.flow_m3s)):
        head_m = known(np.interp(flow_m3s, flows_m3s, along.head_m[index]))
        diameter_m = known(np.interp(flow_m3s, flows_m3s, along.diameter_share[index]) * curves.diameter_m[index])
        basis, share = _basis(parts[index], generic=generic[index]), along.efficiency_share[index]
        if not (guess and unknown[index] and known(guess.efficiency[index])):
            efficiency = known(share * points.efficiency[index])
            yield Sureness(Uncertainty(diameter_m, head_m, efficiency), basis, along.head_m[index])
            continue
        band = Uncertainty(diameter_m, head_m, hypot(guess.band[index], share * guess.efficiency[index]))
        needed_w = guess.highest_power_w[index] / altitude_factor(pumps.request.altitude_m)
        if motors[index].motor_speed_rpm and not motors[index].frequency_hz:  # a drive that slows it leaves less
            needed_w *= max((motors[index].motor_speed_rpm or 0) / curves.speed_rpm[index], 1)
        motor_w = None if motors[index].motor_power_w else next_motor_w(needed_w, pumps.request.motor)
        figures = float(guess.efficiency[index]), float(guess.shaft_power_w[index]), motor_w
        basis += " The band of the estimated efficiency was measured on small radial pumps alone."
        yield Sureness(band, basis, along.head_m[index], *figures)


def _basis(parts: Sequence[Part], *, generic: bool) -> str:
    measured = [part.name for part in parts if part.measured]
    judged = [part.name for part in parts if not part.measured]
    sentences = [f"Measured on real curves for {_listed(measured)}"] if measured else []
    if witnesses := max(part.witnesses for part in parts):
        sentences[0] += f", and adjusted on {witnesses} " + (
            "generic ones, which are smoother" if generic else "of this maker's own"
        )
    if judged:
        sentences.append(f"For {_listed(judged)} it is a judgement that rests on no data")
    return ". ".join(sentences) + "."


def _listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def mark_close_ranks(candidates: Sequence[Candidate], by_energy: bool) -> None:
    """Two cannot be told apart if the one's lead is less than their two bands together, added as squares."""
    figures = []
    for pump in candidates:
        merit = pump.energy and pump.energy.yearly_energy_kwh if by_energy else pump.efficiency
        if merit and pump.efficiency and pump.uncertainty.efficiency and pump.rank:
            figures.append((pump, pump.rank, merit, merit * pump.uncertainty.efficiency / pump.efficiency))
    for (one, rank, merit, band), (other, other_rank, other_merit, other_band) in combinations(figures, 2):
        if (by_energy or one.wire_to_water == other.wire_to_water) and abs(merit - other_merit) < hypot(
            band, other_band
        ):
            one.level_with.append(other_rank)
            other.level_with.append(rank)


def rank_spans(ranks: Sequence[int]) -> str:
    """Write rising numbers with their runs joined.

    >>> rank_spans([1, 2, 3, 5, 7, 8])
    '1-3, 5, 7, 8'
    """
    runs: list[list[int]] = []
    for rank in ranks:
        if runs and rank == runs[-1][-1] + 1:
            runs[-1].append(rank)
        else:
            runs.append([rank])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
