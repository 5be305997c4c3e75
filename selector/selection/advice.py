"""The duty's specific speeds, and what to try when nothing fits."""

from collections.abc import Sequence

from selector.catalog.search import Scope
from selector.hydraulics.laws.specific_speed import NS_PER_NQ, TypeRange, ns_us, type_name
from selector.hydraulics.pumps.motors import FULL_LOAD_RPM
from selector.selection.request import Request
from selector.selection.result import Candidate, Remark, SpecificSpeed

GENERIC_NOTE = "Generic pumps are made from published correlations and are not products."


def specific_speeds(
    request: Request, pumps: Sequence[Candidate], published_rpm: Sequence[float], ranges: list[TypeRange]
) -> list[SpecificSpeed]:
    """Return the duty's Ns at each speed of the pumps shown: for one stage, and for as many as they have."""
    builds = {(pump.speed_rpm, stages, pump.parallel, pump.series) for pump in pumps for stages in (1, pump.stages)}
    if request.speed_rpm or not pumps:
        usual = (
            FULL_LOAD_RPM[request.frequency_hz or 50][:3]
            if request.frequency_hz or not published_rpm
            else published_rpm
        )
        builds |= {
            (float(rpm), 1, *group)
            for rpm in ([request.speed_rpm] if request.speed_rpm else usual)
            for group in request.groups
        }
    found = []
    for speed_rpm, stages, parallel, series in sorted(builds, key=lambda build: (build[2:], build[1], -build[0])):
        ns = ns_us(speed_rpm, request.flow_m3s / parallel, request.head_m / series / stages)
        found.append(SpecificSpeed(speed_rpm, stages, parallel, series, ns, ns / NS_PER_NQ, type_name(ns, ranges)))
    return found


def advice(
    request: Request,
    speeds: Sequence[SpecificSpeed],
    candidates: Sequence[Candidate],
    shown: Sequence[Candidate],
    scope: Scope,
) -> list[Remark]:
    notes = []
    if not candidates:
        single = [speed for speed in speeds if speed.stages == 1]
        if all(speed.type is None for speed in single):
            lowest = min(single, key=lambda speed: speed.ns_us)
            notes.append(
                Remark(
                    "no_type",
                    f"No type fits an Ns of {lowest.ns_us:.0f} at {lowest.speed_rpm:.0f} rpm. A lower --speed, "
                    "or several pumps in --parallel, would bring it into the axial range.",
                )
            )
        elif all(speed.type == "displacement" for speed in single) and request.type is None:
            notes.append(
                Remark(
                    "low_specific_speed",
                    "So low an Ns calls for a displacement pump. More stages, "
                    "pumps in --series or a higher --speed would bring a radial pump into range.",
                )
            )
        if any(each.code == "viscosity_limit" for pump in shown for each in pump.failures):
            notes.append(
                Remark(
                    "too_viscous",
                    "The liquid is outside the viscosity method for centrifugal pumps; try --type displacement.",
                )
            )
        ideas = (["--vfd"] if not request.vfd else []) + (["--type any"] if request.type != "any" else [])
        ideas += (["--parallel 1-3"] if request.groups == [(1, 1)] else []) + (
            ["--generic"] if scope.generic_left_out else []
        )
        notes.append(
            Remark(
                "no_pump", "No pump in the catalog meets the duty." + (f" Try {', or '.join(ideas)}." if ideas else "")
            )
        )
    if request.rank == "energy" and any(pump.energy and pump.energy.yearly_energy_kwh is None for pump in candidates):
        notes.append(Remark("energy_unknown", "Pumps whose energy is unknown come last, in order of efficiency."))
    if any(pump.generic for pump in shown):
        notes.append(Remark("generic", GENERIC_NOTE))
    return notes
