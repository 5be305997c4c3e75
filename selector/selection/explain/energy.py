"""Control at reduced flow, and the yearly energy and cost of a load profile."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np

from selector.hydraulics.arrays import Flags, known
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


class Plant(Protocol):
    """One or more alternatives, which can each be held to a flow."""

    @property
    def request(self) -> Request: ...

    @property
    def usual_control(self) -> str: ...

    def __len__(self) -> int: ...

    def loads(self, flow_m3s: float, control: str) -> list[Load]: ...


@dataclass(frozen=True)
class Drives:
    """Pumps with their motors, each in a group of equal ones."""

    request: Request
    curves: Performance
    system: SystemCurve
    motors_w: Sequence[float | None]
    variable_speed: bool

    @classmethod
    def of(cls, pumps: FittedPumps, motors_w: Sequence[float | None]) -> Self:
        system = pumps.request.system.shared_by(pumps.parallel, pumps.series)
        return cls(pumps.request, pumps.curves, system, motors_w, pumps.variable_speed or pumps.on_drive)

    def only(self, chosen: Flags) -> Self:
        rows = np.flatnonzero(chosen)
        return replace(self, curves=self.curves.take(rows), motors_w=[self.motors_w[row] for row in rows.tolist()])

    @property
    def usual_control(self) -> str:
        return "speed" if self.variable_speed else "bypass" if isinstance(self.curves, Displacement) else "throttle"

    def __len__(self) -> int:
        return len(self.motors_w)

    def loads(self, flow_m3s: float, control: str) -> list[Load]:
        """Hold each of the pumps to a flow."""
        if self.system.head_at(flow_m3s / self.system.parallel) <= 0 and control != "throttle":
            note = "gravity carries this flow, so the pump is off"
            return [Load(control, flow_m3s, 0, 0.0, 0.0, 0.0, None, 0.0, None, None, 0.0, False, note)] * len(self)
        held, found = hold(self.curves, self.system, flow_m3s, control, self.request.npsh_short), []
        for motor_w, figures in zip(self.motors_w, np.array(list(vars(held).values())).T.tolist()):
            running, speed_rpm, pump_m3s, head_m, efficiency, shaft_w, published_w, short = map(known, figures)
            wire = self.at_the_wire(shaft_w, published_w, (running or 1) * self.system.series, motor_w, control)
            figures = speed_rpm, pump_m3s, head_m, efficiency, shaft_w, *wire
            load = Load(control, flow_m3s, int(running) if running else None, *figures, bool(short), "")
            found.append(replace(load, note=note) if (note := "; ".join(self._notes(load))) else load)
        return found

    def at_the_wire(
        self, shaft_w: float | None, published_w: float | None, count: float, motor_w: float | None, control: str
    ) -> tuple[float | None, float | None, float | None]:
        """Return the efficiencies of the motors and their drives, and the input. Their losses count nowhere else.

        A published input has the motor's losses already.
        """
        from fluids.pump import VFD_efficiency

        if (power_w := shaft_w or published_w) is None:
            return None, None, None
        profile, rated_w = self.request.load_profile, motor_w or power_w / count
        motor, drive = (profile.motor_efficiency, profile.drive_efficiency) if profile else (None, None)
        if published_w:
            motor = power_w / published_w if power_w < published_w else None
        else:
            motor = motor or motor_efficiency(rated_w)
        on_drive = self.variable_speed or control == "speed"
        drive = drive or float(VFD_efficiency(rated_w, power_w / count / rated_w)) if on_drive else None
        return motor, drive, (published_w or power_w / (motor or 1)) / (drive or 1)

    def _notes(self, load: Load) -> Iterator[str]:
        if not load.running or load.pump_flow_m3s is None or load.pump_head_m is None:
            if isinstance(self.curves, Displacement) and load.control == "throttle":
                yield "a displacement pump cannot be throttled"
            else:
                yield "its published curve does not give that flow on this system"
            return
        if load.control != "bypass" and load.pump_flow_m3s * load.running > load.flow_m3s * (1 + HEAD_TOLERANCE):
            yield "a bypass keeps its minimum flow or speed"
        needed_m = self.system.shared_by(load.running, self.system.series).head_at(load.flow_m3s / load.running)
        if load.control == "speed" and load.pump_head_m > needed_m * (1 + HEAD_TOLERANCE):
            yield "throttled, as it can run no slower"
        if load.npsh_short:
            yield f"too little NPSH at {self.request.display.flow(load.pump_flow_m3s)} a pump"
        if load.input_power_w is None:
            yield "no power is published there"


def reduced_flow(drives: Plant) -> list[list[Load]]:
    """Return, for each pump, the three methods at the reduced flow."""
    if (flow_m3s := drives.request.reduced_flow_m3s) is None:
        return [[] for _ in range(len(drives))]
    return [list(own) for own in zip(*(drives.loads(flow_m3s, control) for control in CONTROLS))]


def yearly(drives: Plant, *, compare: bool = True) -> list[Energy | None]:
    """Return each pump's energy, which is unknown if it cannot serve every load of the profile."""
    if (profile := drives.request.load_profile) is None:
        return [None] * len(drives)
    chosen = profile.control or drives.usual_control
    flows_m3s = [each * drives.request.flow_m3s for each in profile.flow_shares]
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
