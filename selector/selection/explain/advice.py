"""The duty's specific speeds, and what to try when nothing fits."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from selector.hydraulics.laws.specific_speed import NS_PER_NQ, TypeRange, ns_us, type_names
from selector.hydraulics.pumps.motors import FULL_LOAD_RPM
from selector.selection.request import Request
from selector.selection.result import Candidate, Changes, NearMiss, Remark, Remedy, RunningPump, SpecificSpeed
from selector.text.numbers import plural

MOST_REMEDIES = 3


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
    ordered = sorted(builds, key=lambda build: (build[2:], build[1], -build[0]))
    duties = {group: request.duty_of_each(*group) for group in {build[2:] for build in builds}}
    speeds = [ns_us(build[0], duties[build[2:]].flow_m3s, duties[build[2:]].head_m / build[1]) for build in ordered]
    names = type_names(speeds, ranges)
    return [SpecificSpeed(*build, ns, ns / NS_PER_NQ, name) for build, ns, name in zip(ordered, speeds, names)]


def list_notes(request: Request, candidates: list[Candidate]) -> Iterator[Remark]:
    if request.rank == "energy" and any(pump.energy and pump.energy.yearly_energy_kwh is None for pump in candidates):
        yield Remark("energy_unknown", "Pumps whose energy is unknown come last, in order of efficiency.")
    if len({pump.wire_to_water for pump in candidates if pump.efficiency}) > 1 and request.rank != "energy":
        mixes = "This list mixes efficiencies at the shaft with wire-to-water ones, which are lower by the motor's loss"
        yield Remark(
            "mixed_efficiencies", f"{mixes}; --rank energy compares them all at the wire.", [{"rank": "energy"}]
        )
    if {50, 60} <= {pump.motor_frequency_hz for pump in candidates} and "frequency" not in request.options:
        message = "This list mixes 50 and 60 Hz pumps; --frequency 50 or --frequency 60 keeps to your supply."
        yield Remark("mixed_frequencies", message, [{"frequency": "50"}, {"frequency": "60"}])


def but_for_type(misses: Sequence[Candidate]) -> list[Candidate]:
    return [pump for pump in misses if [each.code for each in pump.failures] == ["type"]]


def no_pump_advice(
    request: Request,
    speeds: Sequence[SpecificSpeed],
    misses: list[Candidate],
    remedies: Iterable[Remedy],
    generic_left_out: bool,
) -> Iterator[Remark]:
    """The headline, and then advice from the nearest miss. Its `remedies` are tried only when asked for."""
    if other_types := but_for_type(misses):
        first, verb = (
            other_types[0],
            "meets the duty but for its" if len(other_types) == 1 else "meet the duty but for their",
        )
        headline = f"{plural(len(other_types), 'pump')} {verb} type: {first.name} {first.failures[0].message}."
        yield Remark("no_pump", headline, [{"type": "any"}])
        return
    ideas: dict[str, tuple[Changes, bool]] = {
        "--vfd": ({"vfd": "true"}, not request.vfd and not request.speed_rpm and not request.drive_hz),
        "--parallel 1-3": ({"parallel": "1-3"}, request.groups == [(1, 1)]),
        "--generic": ({"generic": "true"}, generic_left_out),
    }
    untried, advice = (
        {idea: changes for idea, (changes, new) in ideas.items() if new},
        list(islice(remedies, MOST_REMEDIES)),
    )
    message = "No pump in the catalog meets the duty." + f" Try {', or '.join(untried)}." * bool(untried and not advice)
    yield Remark("no_pump", message, list(untried.values()))
    for pump in misses[:1]:
        group = f", {count} of them," if (count := pump.parallel * pump.series) > 1 else ""
        reasons = "; and ".join(each.message for each in pump.failures)
        nearest = f"The nearest is {pump.name}{group} at {pump.speed_rpm:.0f} rpm: {reasons}."
        yield Remark(
            "nearest_miss", " ".join([nearest, *(each.message for each in advice)]), [each.options for each in advice]
        )
    if any(each.code == "viscosity_limit" for pump in misses for each in pump.failures):
        message = "The liquid is outside the viscosity method for centrifugal pumps; try --type displacement."
        yield Remark("too_viscous", message, [{"type": "displacement"}])
    if not advice:
        yield from _by_specific_speed(request, speeds_of(misses, speeds))


def _by_specific_speed(request: Request, speeds: Sequence[SpecificSpeed]) -> Iterator[Remark]:
    if all(speed.type is None and speed.ns_us > 1000 for speed in speeds):
        lowest = min(speeds, key=lambda speed: speed.ns_us)
        ways = "A lower --speed, or several pumps in --parallel, would bring it into the axial range."
        yield Remark("no_type", f"No type fits an Ns of {lowest.ns_us:.0f} at {lowest.speed_rpm:.0f} rpm. {ways}")
    elif all(speed.type == "displacement" for speed in speeds) and request.type is None:
        ways = "More stages, pumps in --series or a higher --speed would bring a radial pump into range."
        yield Remark("low_specific_speed", f"So low an Ns calls for a displacement pump. {ways}")


def speeds_of(pumps: Sequence[Candidate | NearMiss], speeds: Sequence[SpecificSpeed]) -> list[SpecificSpeed]:
    """Keep the specific speeds that count these pumps' own stages."""
    builds = {(pump.speed_rpm, pump.stages) for pump in pumps}
    return [each for each in speeds if not builds or (each.speed_rpm, each.stages) in builds]


def generic_note(pumps: Iterable[RunningPump]) -> Iterator[Remark]:
    if any(pump.generic for pump in pumps):
        yield Remark("generic", "Generic pumps are made from published correlations and are not products.")
