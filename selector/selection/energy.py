"""Control at reduced flow, and the yearly energy and cost of a load profile."""

from collections.abc import Sequence

from selector.hydraulics.arrays import known
from selector.hydraulics.laws.present_value import present_value_factor
from selector.hydraulics.pumps.displacement import Displacement
from selector.hydraulics.pumps.performance import HEAD_TOLERANCE, Performance
from selector.hydraulics.systems.control import CONTROLS, hold
from selector.hydraulics.systems.system_curve import SystemCurve
from selector.selection.request import Request
from selector.selection.result import Energy, Load

Motors = Sequence[float | None]


def loads(
    curves: Performance,
    motors_w: Motors,
    system: SystemCurve,
    request: Request,
    flow_m3s: float,
    control: str,
    variable: bool,
) -> list[Load]:
    """Hold each of the pumps to a flow. Motor and drive losses are applied here, and nowhere else."""
    from fluids.pump import CSA_motor_efficiency, VFD_efficiency

    held, usage = hold(curves, system, flow_m3s, control, request.npsha_m), request.usage
    needed_m = system.head_at(flow_m3s / system.parallel)
    found = []
    for index, motor_w in enumerate(motors_w):
        running, speed_rpm, pump_m3s, head_m, efficiency, shaft_w, short = (
            known(values[index]) for values in vars(held).values()
        )
        motor = drive = input_w = None
        if shaft_w is not None and running:
            each_w = shaft_w / running / system.series
            rated_w = motor_w or each_w
            motor = (usage and usage.motor_efficiency) or float(
                CSA_motor_efficiency(rated_w, closed=True, poles=4, high_efficiency=True)
            )
            if variable or control == "speed":
                drive = (usage and usage.drive_efficiency) or float(VFD_efficiency(rated_w, each_w / rated_w))
            input_w = shaft_w / motor / (drive or 1)
        notes = []
        if not running or pump_m3s is None or head_m is None:
            throttled = isinstance(curves, Displacement) and control == "throttle"
            notes.append(
                "a displacement pump cannot be throttled"
                if throttled
                else "its published curve does not give that flow on this system"
            )
        else:
            if control != "bypass" and pump_m3s * running > flow_m3s * (1 + HEAD_TOLERANCE):
                notes.append("a bypass keeps its minimum flow or speed")
            if control == "speed" and head_m > needed_m * (1 + HEAD_TOLERANCE):
                notes.append("throttled at its lowest speed")
            if short:
                notes.append(f"too little NPSH at {request.display.flow(pump_m3s)} a pump")
            if shaft_w is None:
                notes.append("no power is published there")
        figures = speed_rpm, pump_m3s, head_m, efficiency, shaft_w, motor, drive, input_w
        found.append(
            Load(control, flow_m3s, int(running) if running else None, *figures, bool(short), "; ".join(notes))
        )
    return found


def reduced_flow(
    curves: Performance, motors_w: Motors, system: SystemCurve, request: Request, variable: bool
) -> list[list[Load]]:
    """Return, for each pump, the three methods at the reduced flow."""
    if request.reduced_flow_m3s is None:
        return [[] for _ in motors_w]
    methods = [
        loads(curves, motors_w, system, request, request.reduced_flow_m3s, control, variable) for control in CONTROLS
    ]
    return [list(own) for own in zip(*methods)]


def yearly(
    curves: Performance,
    motors_w: Motors,
    system: SystemCurve,
    request: Request,
    variable: bool,
    *,
    compare: bool = True,
) -> list[Energy | None]:
    """Return each pump's energy, which is unknown if it cannot serve every load of the profile."""
    usage = request.usage
    if usage is None:
        return [None] * len(motors_w)
    chosen = usage.control or ("speed" if variable else "bypass" if isinstance(curves, Displacement) else "throttle")
    steps = {
        control: list(
            zip(
                *(
                    loads(curves, motors_w, system, request, share * request.flow_m3s, control, variable)
                    for share in usage.flow_shares
                )
            )
        )
        for control in (CONTROLS if compare else [chosen])
    }

    def kwh(profile: Sequence[Load]) -> float | None:
        parts = [
            load.input_power_w * share
            for load, share in zip(profile, usage.time_shares)
            if load.input_power_w is not None
        ]
        return sum(parts) * usage.hours / 1000 if len(parts) == len(profile) else None

    factor = present_value_factor(usage.years, usage.interest, usage.price_growth)
    found: list[Energy | None] = []
    for index in range(len(motors_w)):
        by_control = {control: kwh(profiles[index]) for control, profiles in steps.items()}
        energy_kwh = by_control[chosen]
        cost = energy_kwh * usage.tariff_per_kwh if energy_kwh is not None and usage.tariff_per_kwh else None
        found.append(Energy(chosen, energy_kwh, cost, cost and cost * factor, list(steps[chosen][index]), by_control))
    return found
