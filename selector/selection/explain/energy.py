"""Control at reduced flow, and the yearly energy and cost of a load profile."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from selector.hydraulics.arrays import known
from selector.hydraulics.laws.present_value import present_value_factor
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.motors import motor_efficiency
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance
from selector.hydraulics.systems.control import CONTROLS, hold
from selector.hydraulics.systems.system_curve import SystemCurve
from selector.selection.fitted import FittedPumps
from selector.selection.request import Request
from selector.selection.request.load_profile import LoadProfile
from selector.selection.result import Energy, Load


@dataclass(frozen=True)
class Drives:
    """Pumps with their motors, each in a group of equal ones."""

    request: Request
    curves: Performance
    system: SystemCurve
    motors_w: Sequence[float | None]
    variable_speed: bool
    wire_to_water: Sequence[bool]  # for each pump: its curves have the motor's losses already

    @classmethod
    def of(cls, pumps: FittedPumps, motors_w: Sequence[float | None], wire_to_water: Sequence[bool]) -> Self:
        system = replace(pumps.request.system, parallel=pumps.parallel, series=pumps.series)
        return cls(pumps.request, pumps.curves, system, motors_w, pumps.variable_speed or pumps.on_drive, wire_to_water)

    def loads(self, flow_m3s: float, control: str) -> list[Load]:
        """Hold each of the pumps to a flow."""
        needed_m = self.system.head_at(flow_m3s / self.system.parallel)
        if needed_m <= 0 and control != "throttle":
            note = "gravity carries this flow, so the pump is off"
            return [Load(control, flow_m3s, 0, 0.0, 0.0, 0.0, None, 0.0, None, None, 0.0, False, note)] * len(
                self.motors_w
            )
        held, found = hold(self.curves, self.system, flow_m3s, control, self.request.npsha_m), []
        for motor_w, included, figures in zip(
            self.motors_w, self.wire_to_water, np.array(list(vars(held).values())).T.tolist()
        ):
            running, speed_rpm, pump_m3s, head_m, efficiency, shaft_w, short = map(known, figures)
            motor = drive = input_w = None
            if shaft_w is not None and running:
                motor, drive = self._efficiencies(shaft_w / running / self.system.series, motor_w, control)
                motor = None if included else motor
                input_w = shaft_w / (motor or 1) / (drive or 1)
            figures = speed_rpm, pump_m3s, head_m, efficiency, shaft_w, motor, drive, input_w
            load = Load(control, flow_m3s, int(running) if running else None, *figures, bool(short), "")
            found.append(replace(load, note=note) if (note := "; ".join(self._notes(load, needed_m))) else load)
        return found

    def _efficiencies(self, shaft_w: float, motor_w: float | None, control: str) -> tuple[float, float | None]:
        """Return those of the motor and of its drive, if it has one. Their losses are applied nowhere else."""
        from fluids.pump import VFD_efficiency

        profile, rated_w = self.request.load_profile, motor_w or shaft_w
        motor, drive = (profile.motor_efficiency, profile.drive_efficiency) if profile else (None, None)
        motor = motor or motor_efficiency(rated_w)
        if not self.variable_speed and control != "speed":
            return motor, None
        return motor, drive or float(VFD_efficiency(rated_w, shaft_w / rated_w))

    def _notes(self, load: Load, needed_m: float) -> Iterator[str]:
        if not load.running or load.pump_flow_m3s is None or load.pump_head_m is None:
            if isinstance(self.curves, Displacement) and load.control == "throttle":
                yield "a displacement pump cannot be throttled"
            else:
                yield "its published curve does not give that flow on this system"
            return
        if load.control != "bypass" and load.pump_flow_m3s * load.running > load.flow_m3s * (1 + HEAD_TOLERANCE):
            yield "a bypass keeps its minimum flow or speed"
        if load.control == "speed" and load.pump_head_m > needed_m * (1 + HEAD_TOLERANCE):
            yield "throttled, as it can run no slower"
        if load.npsh_short:
            yield f"too little NPSH at {self.request.display.flow(load.pump_flow_m3s)} a pump"
        if load.shaft_power_w is None:
            yield "no power is published there"


def reduced_flow(drives: Drives) -> list[list[Load]]:
    """Return, for each pump, the three methods at the reduced flow."""
    if (flow_m3s := drives.request.reduced_flow_m3s) is None:
        return [[] for _ in drives.motors_w]
    return [list(own) for own in zip(*(drives.loads(flow_m3s, control) for control in CONTROLS))]


def yearly(drives: Drives, *, compare: bool = True) -> list[Energy | None]:
    """Return each pump's energy, which is unknown if it cannot serve every load of the profile."""
    if (profile := drives.request.load_profile) is None:
        return [None] * len(drives.motors_w)
    usual = "speed" if drives.variable_speed else "bypass" if isinstance(drives.curves, Displacement) else "throttle"
    chosen, flows_m3s = profile.control or usual, [each * drives.request.flow_m3s for each in profile.flow_shares]
    loads = {
        control: list(zip(*(drives.loads(flow_m3s, control) for flow_m3s in flows_m3s)))
        for control in (CONTROLS if compare else [chosen])
    }
    factor = present_value_factor(profile.years, profile.interest, profile.price_growth)
    found: list[Energy | None] = []
    for index, own in enumerate(loads[chosen]):
        by_control = {control: _kwh(each[index], profile) for control, each in loads.items()}
        kwh = by_control[chosen]
        cost = kwh * profile.tariff_per_kwh if kwh is not None and profile.tariff_per_kwh else None
        found.append(Energy(chosen, kwh, cost, cost and cost * factor, list(own), by_control))
    return found


def _kwh(loads: Sequence[Load], profile: LoadProfile) -> float | None:
    powers_w = [load.input_power_w for load in loads if load.input_power_w is not None]
    mean_w = sum(power_w * time for power_w, time in zip(powers_w, profile.time_shares))
    return mean_w * profile.hours / 1000 if len(powers_w) == len(loads) else None
