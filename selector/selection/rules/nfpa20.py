"""The rules for fire pumps after NFPA 20. The rated point is the duty; in `operate` without one, where it runs."""

import numpy as np

from selector.hydraulics.arrays import Floats, either, known, nan_is_unknown
from selector.hydraulics.constants import GRAVITY_MS2
from selector.hydraulics.pumps.performance import Points
from selector.hydraulics.systems.piping import atmosphere_pa
from selector.selection.fitted import FittedPumps
from selector.selection.result import NOT_CHECKED, PASSED, WARNING
from selector.selection.rules.rule import SLIGHT, Case, Checks
from selector.selection.rules.standards import AfterStandard, ForCentrifugals
from selector.text.numbers import percent

MOST_SHUT_OFF, OVERLOAD_FLOW, LEAST_OVERLOAD_HEAD = 1.4, 1.5, 0.65  # of the rated head and flow
HIGHEST_PRESSURE_PA = 1_206_583  # 175 psi, for which ordinary fittings are made


def _rated(pumps: FittedPumps) -> tuple[Floats, Floats]:
    flow_m3s, head_m = pumps.request.duty_of_each(pumps.parallel, pumps.series).arrays(len(pumps.curves))
    return either(flow_m3s, pumps.points.flow_m3s), either(head_m, pumps.points.head_m)


def _at_overload(pumps: FittedPumps) -> Points:
    curves, flow_m3s = pumps.curves, OVERLOAD_FLOW * _rated(pumps)[0]
    last_m3s, _ = curves.flow_and_head(curves.last_ray)
    # A curve that was read off a chart up to 150 % may end a hair short of it.
    return curves.at(
        np.where(np.abs(flow_m3s / last_m3s - 1.0025) < 0.0026, curves.last_ray, curves.ray_at_flow(flow_m3s))
    )


def _alone(case: Case) -> FittedPumps:
    return case.fitted.take(np.array([case.index]))


class _Nfpa20(AfterStandard):
    rules = "nfpa20"


class Centrifugal(ForCentrifugals):
    code = rules = "nfpa20"
    title = "this part of NFPA 20"


class ShutOff(_Nfpa20):
    code = "nfpa20_shut_off"

    def ratio(self, pumps: FittedPumps) -> Floats:
        """Of the first published head, which is the shut-off head if the curve starts at zero flow."""
        return pumps.curves.flow_and_head(pumps.curves.first_ray)[1] / _rated(pumps)[1]

    def size(self, pumps: FittedPumps) -> Floats:
        return self.ratio(pumps) / MOST_SHUT_OFF - 1

    def standing(self, case: Case) -> Checks:
        asks = f"after NFPA 20 the shut-off head is at most {percent(MOST_SHUT_OFF)} of the rated"
        if case.pump.shut_off_head_m is None and self.code not in case.failed:
            yield self.say(NOT_CHECKED, f"{asks}, and it is not published")
        else:
            yield self.verdict(case, f"{asks}, and it is {percent(self.ratio(_alone(case))[0], 1)}")


class Overload(_Nfpa20):
    code = "nfpa20_overload"

    @nan_is_unknown
    def size(self, pumps: FittedPumps) -> Floats:
        flow_m3s, head_m = _rated(pumps)
        ends_early = 1 - pumps.curves.flow_and_head(pumps.curves.last_ray)[0] / (OVERLOAD_FLOW * flow_m3s)
        return either(1 - _at_overload(pumps).head_m / head_m / LEAST_OVERLOAD_HEAD, np.maximum(ends_early, SLIGHT))

    def standing(self, case: Case) -> Checks:
        pump = _alone(case)
        (flow_m3s,), (head_m,) = _rated(pump)
        asks = (
            f"after NFPA 20 it gives {percent(LEAST_OVERLOAD_HEAD)} of the rated head at {percent(OVERLOAD_FLOW)} flow"
        )
        if (there_m := known(_at_overload(pump).head_m[0])) is None:
            ends = percent(case.pump.flow_range_m3s[1] / flow_m3s)
            yield self.verdict(case, f"{asks}, but its published curve ends at {ends}")
        else:
            yield self.verdict(case, f"{asks}, and it gives {percent(there_m / head_m, 1)}")


class OverloadNpsh(_Nfpa20):
    code = "nfpa20_npsh"

    def standing(self, case: Case) -> Checks:
        at, length = _at_overload(_alone(case)), case.show.length
        (npsha_m,), (npshr_m,) = case.request.npsha_m(at.flow_m3s * case.fitted.parallel, at.flow_m3s), at.npshr_m
        if np.isfinite(npsha_m + npshr_m):
            message = (
                f"at {percent(OVERLOAD_FLOW)} flow its NPSHr is {length(npshr_m)}, and the NPSHa {length(npsha_m)}"
            )
            yield self.say(PASSED if npsha_m >= npshr_m else WARNING, message)


class Pressure(_Nfpa20):
    code = "nfpa20_pressure"
    once = False

    def standing(self, case: Case) -> Checks:
        request, site = case.request, case.request.installation
        weight_pam = request.liquid.density_kgm3 * GRAVITY_MS2
        pressure_pa = case.pump.head_range_m[1] * case.fitted.series * weight_pam
        suction = "before any suction pressure"
        if site and (site.suction.level_m is not None or site.suction.pressure_pa):
            pressure_pa += site.suction.pressure_pa + (site.suction.level_m or 0) * weight_pam
            suction = "with the suction pressure"
        elif request.stated_npsha_m is not None:
            vapour_pa = request.liquid.vapour_pressure_pa or 0
            pressure_pa += request.stated_npsha_m * weight_pam + vapour_pa - atmosphere_pa(request.altitude_m)
            suction = "with the suction pressure of its NPSHa"
        pressure, limit = (case.show.show("pressure", each) for each in (pressure_pa, HIGHEST_PRESSURE_PA))
        if pressure_pa > HIGHEST_PRESSURE_PA:
            above = f"above the {limit} of ordinary fittings; after NFPA 20 the system must be rated for it"
            yield self.say(WARNING, f"at shut-off it makes {pressure} {suction}, {above}")
        else:
            yield self.say(PASSED, f"at shut-off it makes {pressure} {suction}, within {limit}")
