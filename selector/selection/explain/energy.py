"""Control at reduced flow, and the yearly energy and cost of a load profile."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np

from selector.hydraulics.arrays import Flags, known
from selector.hydraulics.laws.present_value import present_value_factor
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.motors import motor_efficiency
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance
from selector.hydraulics.systems.control import CONTROLS, PartLoad, hold
from selector.hydraulics.systems.system_curve import SystemCurve
from selector.selection.fitted import FittedPumps
from selector.selection.request import Request
from selector.selection.request.load_profile import LoadProfile
from selector.selection.result import Energy, Load

Wire = tuple[float | None, float | None, float | None]


class Plant(Protocol):
    """One or more alternatives, which can each be held to a flow."""

    @property
    def request(self) -> Request: ...

    @property
    def usual_control(self) -> str: ...

    def __len__(self) -> int: ...

    def loads(self, flows_m3s: Sequence[float], control: str) -> list[list[Load]]:
        """Return, for each alternative, its load at each flow."""

    def drawn_w(self, flows_m3s: Sequence[float], control: str) -> list[list[float | None]]:
        """Return only the input of those."""


@dataclass(frozen=True, eq=False, repr=False)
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

    def on_drive(self, control: str) -> bool:
        return self.variable_speed or control == "speed"

    def __len__(self) -> int:
        return len(self.motors_w)

    def held(self, flows_m3s: Sequence[float], control: str) -> list[PartLoad | None]:
        """Hold all of the pumps to each flow; None where gravity carries it."""
        heads_m = self.system.head_m(np.array(flows_m3s) / self.system.parallel).tolist()
        pumped = [flow_m3s for flow_m3s, head_m in zip(flows_m3s, heads_m) if head_m > 0 or control == "throttle"]
        if not pumped or not len(self.curves):
            return [None] * len(flows_m3s)
        found = dict(zip(pumped, hold(self.curves, self.system, pumped, control, self.request.npsh_short)))
        return [found.get(flow_m3s) for flow_m3s in flows_m3s]

    def loads(self, flows_m3s: Sequence[float], control: str) -> list[list[Load]]:
        at_flows = [self._loads(*each, control) for each in zip(flows_m3s, self.held(flows_m3s, control))]
        return list(map(list, zip(*at_flows)))

    def drawn_w(self, flows_m3s: Sequence[float], control: str) -> list[list[float | None]]:
        return list(map(list, zip(*(self.inputs_w(held, control) for held in self.held(flows_m3s, control)))))

    def inputs_w(self, held: PartLoad | None, control: str) -> list[float | None]:
        return [input_w for _, _, input_w in self._at_the_wires(held, control)] if held else [0.0] * len(self)

    def _at_the_wires(self, held: PartLoad, control: str) -> Iterator[Wire]:
        figures = (map(known, each.tolist()) for each in (held.shaft_power_w, held.input_power_w, held.running))
        for shaft_w, published_w, running, motor_w in zip(*figures, self.motors_w):
            yield self.at_the_wire(shaft_w, published_w, (running or 1) * self.system.series, motor_w, control)

    def _loads(self, flow_m3s: float, held: PartLoad | None, control: str) -> list[Load]:
        if held is None:
            note = "gravity carries this flow, so the pump is off"
            return [Load(control, flow_m3s, 0, 0.0, 0.0, 0.0, None, 0.0, None, None, 0.0, False, note)] * len(self)
        series, counts = self.system.series, range(1, self.system.parallel + 1)
        needed_m = {count: self.system.shared_by(count, series).head_at(flow_m3s / count) for count in counts}
        found = []
        for figures, wire in zip(np.array(list(vars(held).values())).T.tolist(), self._at_the_wires(held, control)):
            running, speed_rpm, pump_m3s, head_m, efficiency, shaft_w, _, short = map(known, figures)
            point = speed_rpm, pump_m3s, head_m, efficiency, shaft_w
            load = Load(control, flow_m3s, int(running) if running else None, *point, *wire, bool(short), "")
            found.append(replace(load, note=note) if (note := "; ".join(self._notes(load, needed_m))) else load)
        return found

    def at_the_wire(
        self, shaft_w: float | None, published_w: float | None, count: float, motor_w: float | None, control: str
    ) -> Wire:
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
        drive = drive or float(VFD_efficiency(rated_w, power_w / count / rated_w)) if self.on_drive(control) else None
        return motor, drive, (published_w or power_w / (motor or 1)) / (drive or 1)

    def _notes(self, load: Load, needed_m: Mapping[int, float]) -> Iterator[str]:
        if not load.running or load.pump_flow_m3s is None or load.pump_head_m is None:
            if isinstance(self.curves, Displacement) and load.control == "throttle":
                yield "a displacement pump cannot be throttled"
            else:
                yield "its published curve does not give that flow on this system"
            return
        if load.control != "bypass" and load.pump_flow_m3s * load.running > load.flow_m3s * (1 + HEAD_TOLERANCE):
            yield "a bypass keeps its minimum flow or speed"
        if load.control == "speed" and load.pump_head_m > needed_m[load.running] * (1 + HEAD_TOLERANCE):
            yield "throttled, as it can run no slower"
        if load.npsh_short:
            yield f"too little NPSH at {self.request.display.flow(load.pump_flow_m3s)} a pump"
        if load.input_power_w is None:
            yield "no power is published there"


def reduced_flow(drives: Plant) -> list[list[Load]]:
    """Return, for each pump, the three methods at the reduced flow."""
    if (flow_m3s := drives.request.reduced_flow_m3s) is None:
        return [[] for _ in range(len(drives))]
    return [[load for (load,) in own] for own in zip(*(drives.loads([flow_m3s], control) for control in CONTROLS))]


def yearly(drives: Plant) -> list[Energy | None]:
    """Return each pump's energy, which is unknown if it cannot serve every load of the profile."""
    if (profile := drives.request.load_profile) is None:
        return [None] * len(drives)
    chosen, flows_m3s = profile.control or drives.usual_control, profile.flows_m3s(drives.request.flow_m3s)
    loads = drives.loads(flows_m3s, chosen)
    inputs_w = {control: drives.drawn_w(flows_m3s, control) for control in CONTROLS if control != chosen}
    inputs_w[chosen] = [[load.input_power_w for load in own] for own in loads]
    factor = present_value_factor(profile.years, profile.interest, profile.price_growth)
    found: list[Energy | None] = []
    for index, own in enumerate(loads):
        by_control = {control: yearly_kwh(inputs_w[control][index], profile) for control in CONTROLS}
        kwh = by_control[chosen]
        cost = kwh * profile.tariff_per_kwh if kwh is not None and profile.tariff_per_kwh else None
        found.append(Energy(chosen, kwh, cost, cost and cost * factor, own, by_control))
    return found


def yearly_kwh(inputs_w: Sequence[float | None], profile: LoadProfile) -> float | None:
    powers_w = [power_w for power_w in inputs_w if power_w is not None]
    mean_w = sum(power_w * time for power_w, time in zip(powers_w, profile.time_shares))
    return mean_w * profile.hours / 1000 if len(powers_w) == len(inputs_w) else None
