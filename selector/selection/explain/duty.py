"""The duty as an answer states it, with the terms of its head and of its NPSH."""

from collections.abc import Iterator

import numpy as np

from selector.hydraulics.arrays import known
from selector.hydraulics.constants import GRAVITY_MS2
from selector.hydraulics.laws.friction import LAMINAR_BELOW, TURBULENT_ABOVE
from selector.hydraulics.systems.piping import Pipe
from selector.selection.request import Request
from selector.selection.result import Duty, Loss, Remark
from selector.text.plain import plain


def duty_of(request: Request, flow_m3s: float) -> Duty:
    liquid, flow = request.liquid, np.array([flow_m3s])
    head_m = request.head_m if flow_m3s == request.flow_m3s else request.system.head_at(flow_m3s)
    return Duty(
        flow_m3s=known(flow_m3s),
        head_m=known(head_m),
        pressure_pa=known(head_m * liquid.density_kgm3 * GRAVITY_MS2),
        static_head_m=request.system.static_head_m,
        liquid={key: value for key, value in plain(liquid).items() if key not in ("viscous", "petroleum")},
        npsha_m=known(request.npsha_m(flow)[0]),
        npsha_terms=npsha_terms(request, flow_m3s),
        head_terms=_head_terms(request, flow_m3s),
        usage=plain(request.load_profile),
    )


def npsha_terms(request: Request, flow_m3s: float) -> dict[str, float] | None:
    terms = request.npsha_terms_m(np.array([flow_m3s]))
    return {name: float(value[0]) for name, value in terms.items()} if terms and np.isfinite(flow_m3s) else None


def _head_terms(request: Request, flow_m3s: float) -> list[Loss]:
    installation, liquid, flow = request.installation, request.liquid, np.array([flow_m3s])
    if not installation or np.isnan(flow_m3s):
        return []
    terms = [Loss("static", "levels", installation.lift_m)]
    if vessels_m := installation.vessel_head_m(liquid):
        terms.append(Loss("static", "vessel pressures", vessels_m))
    for side, parts in (("suction", installation.suction.parts), ("delivery", installation.delivery.parts)):
        for part in parts:
            figures = []
            if isinstance(part, Pipe):
                at_flow = part.velocity_ms(flow), part.reynolds(flow, liquid), part.friction(flow, liquid)
                figures = [part.bore_m, *(float(value[0]) for value in at_flow), part.k]
            terms.append(Loss(side, part.name, float(part.loss_m(flow, liquid)[0]), *figures))
    return terms


def duty_notes(request: Request, duty: Duty) -> Iterator[Remark]:
    yield from (Remark("liquid_assumed", words) for words in request.assumptions)
    if slow := [term.name for term in duty.head_terms if term.reynolds and term.reynolds < TURBULENT_ABOVE]:
        doubt = f"from a Reynolds number of {LAMINAR_BELOW} to {TURBULENT_ABOVE} friction is uncertain"
        message = f"The flow is not turbulent in {', '.join(slow)}: fittings lose more than computed, and {doubt}."
        yield Remark("not_turbulent", message)
    if duty.npsha_terms and sum(duty.npsha_terms[name] for name in ("atmosphere_m", "vessel_m", "vapour_m")) < -0.05:
        yield Remark(
            "boiling", "The liquid would boil: its vapour pressure is above the pressure on the suction surface."
        )
    level_m = request.installation.suction.level_m if request.installation else None
    if level_m is not None and level_m < 0:
        needs = "a centrifugal pump needs priming and a foot valve. A displacement pump primes itself."
        yield Remark("priming", f"The pump stands {request.display.length(-level_m)} above the liquid: {needs}")
    if request.installation and duty.npsha_m is None and duty.flow_m3s is not None:
        missing = "the suction level in the system file" if level_m is None else "the liquid's --vapour-pressure"
        yield Remark("npsha_unknown", f"NPSH is not checked: it needs {missing}.")
