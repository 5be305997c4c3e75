"""Yearly energy for ranking: a bound that needs no motor to be sized, and the figure itself for those that may lead."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from selector.hydraulics.arrays import Floats, Ints, either, nan_is_unknown
from selector.hydraulics.pumps.bounds import has_own_motor, most_power_w, sampled_power_w
from selector.hydraulics.systems.control import PartLoad
from selector.selection.explain.energy import Drives, yearly_kwh
from selector.selection.explain.motors import size_motors
from selector.selection.fitted import FittedPumps
from selector.selection.search.least_input import LeastInput, Range


@dataclass(frozen=True, eq=False, repr=False)
class Running:
    """Pumps that pass, at each load of the profile."""

    pumps: FittedPumps
    control: str
    on_drive: bool
    held: list[PartLoad | None]

    @classmethod
    def of(cls, pumps: FittedPumps) -> Self:
        drives, profile = Drives.of(pumps, ()), pumps.request.load_profile
        assert profile
        control = profile.control or drives.usual_control
        held = drives.held(profile.flows_m3s(pumps.request.flow_m3s), control)
        return cls(pumps, control, drives.on_drive(control), held)

    @nan_is_unknown
    def least_kwh(self) -> Floats:
        """NaN if it cannot serve every load."""
        pumps, curves, profile = self.pumps, self.pumps.curves, self.pumps.request.load_profile
        assert profile
        sampled_w, lowest_w = sampled_power_w(curves), pumps.points.shaft_power_w
        if pumps.request.rules != "api610":  # the motor then covers the whole curve
            lowest_w = np.maximum(lowest_w, either(sampled_w, lowest_w))
        power_w = Range(lowest_w, np.where(has_own_motor(curves.ratings), np.inf, most_power_w(sampled_w)))
        speed_ratio, mean_w = Range(curves.speed_ratio, curves.speed_ratio), np.zeros(len(curves))
        least_input = LeastInput.of(pumps.request, power_w, speed_ratio, curves.ratings.speed_rpm, self.on_drive)
        for held, time in zip(self.held, profile.time_shares):
            if held:
                count = held.running * pumps.series
                mean_w += time * count * least_input(np.fmin(held.shaft_power_w, held.input_power_w) / count)
        return mean_w * profile.hours / 1000

    def kwh(self, rows: Ints) -> Floats:
        some = self.pumps.take(rows)
        drives = Drives.of(some, [motor.motor_power_w for motor in size_motors(some)[0]])
        inputs_w = [drives.inputs_w(held and held.take(rows), self.control) for held in self.held]
        assert some.request.load_profile
        return np.array([yearly_kwh(own, some.request.load_profile) for own in zip(*inputs_w)], float)
