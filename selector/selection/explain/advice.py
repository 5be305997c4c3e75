"""The duty's specific speeds, and what to try when nothing fits."""

from collections.abc import Iterable, Iterator, Sequence

from selector.hydraulics.laws.specific_speed import NS_PER_NQ, TypeRange, ns_us, type_name
from selector.hydraulics.pumps.motors import FULL_LOAD_RPM
from selector.selection.request import Request
from selector.selection.result import Candidate, Remark, RunningPump, SpecificSpeed


def specific_speeds(
    request: Request, pumps: Sequence[Candidate], published_rpm: Sequence[float], ranges: list[TypeRange]
) -> list[SpecificSpeed]:
    """Return the duty's Ns at each speed of the pumps shown: for one stage, and for as many as they have."""
    builds = {(pump.speed_rpm, stages, pump.parallel, pump.series) for pump in pumps for stages in (1, pump.stages)}
    if request.speed_rpm or not pumps:
        motors_rpm = FULL_LOAD_RPM[request.frequency_hz or 50][:3]
        usual_rpm = published_rpm if published_rpm and not request.frequency_hz else motors_rpm
        speeds_rpm = [request.speed_rpm] if request.speed_rpm else usual_rpm
        builds |= {(float(rpm), 1, *group) for rpm in speeds_rpm for group in request.groups}
    found = []
    for speed_rpm, stages, parallel, series in sorted(builds, key=lambda build: (build[2:], build[1], -build[0])):
        ns = ns_us(speed_rpm, request.flow_m3s / parallel, request.head_m / series / stages)
        found.append(SpecificSpeed(speed_rpm, stages, parallel, series, ns, ns / NS_PER_NQ, type_name(ns, ranges)))
    return found


def advise(
    request: Request,
    speeds: Sequence[SpecificSpeed],
    candidates: list[Candidate],
    misses: list[Candidate],
    generic_left_out: bool,
) -> Iterator[Remark]:
    if request.rank == "energy" and any(pump.energy and pump.energy.yearly_energy_kwh is None for pump in candidates):
        yield Remark("energy_unknown", "Pumps whose energy is unknown come last, in order of efficiency.")
    if candidates:
        return
    single = [speed for speed in speeds if speed.stages == 1]
    if all(speed.type is None for speed in single):
        lowest = min(single, key=lambda speed: speed.ns_us)
        ways = "A lower --speed, or several pumps in --parallel, would bring it into the axial range."
        yield Remark("no_type", f"No type fits an Ns of {lowest.ns_us:.0f} at {lowest.speed_rpm:.0f} rpm. {ways}")
    elif all(speed.type == "displacement" for speed in single) and request.type is None:
        ways = "More stages, pumps in --series or a higher --speed would bring a radial pump into range."
        yield Remark("low_specific_speed", f"So low an Ns calls for a displacement pump. {ways}")
    if any(each.code == "viscosity_limit" for pump in misses for each in pump.failures):
        message = "The liquid is outside the viscosity method for centrifugal pumps; try --type displacement."
        yield Remark("too_viscous", message)
    untried = {
        "--vfd": not request.vfd,
        "--type any": request.type != "any",
        "--parallel 1-3": request.groups == [(1, 1)],
        "--generic": generic_left_out,
    }
    ideas = ", or ".join(idea for idea, new in untried.items() if new)
    yield Remark("no_pump", "No pump in the catalog meets the duty." + f" Try {ideas}." * bool(ideas))


def generic_note(pumps: Iterable[RunningPump]) -> Iterator[Remark]:
    if any(pump.generic for pump in pumps):
        yield Remark("generic", "Generic pumps are made from published correlations and are not products.")
