"""The duty as an answer states it, with the terms of its head and of its NPSH."""

from collections.abc import Iterator

import numpy as np

from selector.errors import quote
from selector.hydraulics.arrays import known
from selector.hydraulics.constants import GRAVITY_MS2
from selector.hydraulics.laws.friction import HAZEN_WILLIAMS_M2S, LAMINAR_BELOW, TURBULENT_ABOVE
from selector.hydraulics.systems.piping import Drawdown, Installation, Pipe
from selector.selection.request import Request
from selector.selection.result import Duty, Loss, Remark
from selector.text.plain import plain


def duty_of(request: Request, flow_m3s: float, group: tuple[int, int] | None = None) -> Duty:
    """`group` counts the pumps in parallel and in series, which may each have lines of their own."""
    liquid, (parallel, series), total = request.liquid, group or request.groups[0], np.array([flow_m3s])
    head_m = request.head_m
    if flow_m3s != request.flow_m3s or request.system.own_loss_m:
        head_m = request.system.shared_by(parallel, series).group_head_m(total)[0]
    return Duty(
        flow_m3s=known(flow_m3s),
        head_m=known(head_m),
        pressure_pa=known(head_m * liquid.density_kgm3 * GRAVITY_MS2),
        static_head_m=request.system.static_head_m,
        liquid={key: value for key, value in plain(liquid).items() if key not in ("viscous", "petroleum")},
        npsha_m=known(request.npsha_m(total, total / parallel)[0]),
        npsha_terms=npsha_terms(request, flow_m3s, flow_m3s / parallel),
        head_terms=_head_terms(request, flow_m3s, parallel, series),
        usage=plain(request.load_profile),
    )


def npsha_terms(request: Request, total_m3s: float, own_m3s: float) -> dict[str, float] | None:
    terms = request.installation and request.npsha_terms_m(np.array([total_m3s]), np.array([own_m3s]))
    return {name: float(value[0]) for name, value in terms.items()} if terms and np.isfinite(own_m3s) else None


def _head_terms(request: Request, flow_m3s: float, parallel: int, series: int) -> list[Loss]:
    installation, liquid = request.installation, request.liquid
    if not installation or np.isnan(flow_m3s):
        return []
    terms = [Loss("static", "closed loop" if installation.closed else "levels", installation.lift_m)]
    if vessels_m := installation.vessel_head_m(liquid):
        terms.append(Loss("static", "vessel pressures", vessels_m))
    for side, parts in (("suction", installation.suction.parts), ("delivery", installation.delivery.parts)):
        for part in parts:
            flow, times = np.array([flow_m3s / (parallel if part.per_pump else 1)]), series if part.per_pump else 1
            figures = []
            if isinstance(part, Pipe):
                at_flow = part.velocity_ms(flow), part.reynolds(flow, liquid), part.friction(flow, liquid)
                figures = [part.bore_m, *(float(value[0]) for value in at_flow), part.k]
            name = part.name + " (each pump's)" * part.per_pump
            terms.append(Loss(side, name, times * float(part.loss_m(flow, liquid)[0]), *figures))
    return terms


def duty_notes(request: Request, duty: Duty, group: tuple[int, int] | None = None) -> Iterator[Remark]:
    """Of a further condition, only the kinds of note that the rated one lacks."""
    rated = list(_notes(request, duty))
    yield from rated
    for other in request.others:
        for note in _notes(other, duty_of(other, other.flow_m3s, group)):
            at_its_flow = other.sets_flow or note.code != "velocity"
            said = note in rated if note.code == "liquid_assumed" else any(note.code == each.code for each in rated)
            if at_its_flow and not said:
                yield Remark(note.code, f"For {quote(other.name)}: {note.message}")


def _notes(request: Request, duty: Duty) -> Iterator[Remark]:
    yield from (Remark("liquid_assumed", words) for words in request.assumptions)
    if request.installation:
        yield from _pipe_notes(request.installation, request, duty)
        yield from _suction_notes(request.installation, request, duty)


def _pipe_notes(site: Installation, request: Request, duty: Duty) -> Iterator[Remark]:
    show, liquid, slowest_ms, fastest_ms = (
        request.display,
        request.liquid,
        site.velocities_ms[0],
        site.velocities_ms[-1],
    )
    outside = [
        f"{show.length(term.velocity_ms)}/s in {term.name}"
        for term in duty.head_terms
        if term.velocity_ms and not slowest_ms <= term.velocity_ms <= fastest_ms
    ]
    if outside:
        usual = f"{show.number('length', slowest_ms)} to {show.length(fastest_ms)}/s"
        yield Remark("velocity", f"The velocity is outside the usual {usual}: {', '.join(outside)}.")
    by_formula = any(isinstance(part, Pipe) and part.hazen_williams for part in site.parts)
    if by_formula and abs(liquid.viscosity_m2s / HAZEN_WILLIAMS_M2S - 1) > 0.35:
        better = "this liquid's viscosity differs, so give the pipes' material or roughness"
        yield Remark("hazen_williams", f"Hazen-Williams holds for water near room temperature; {better}.")
    if site.closed and site.delivery.level_m:
        yield Remark("closed_loop", "The loop is closed, so its delivery level adds no head.")
    if slow := [term.name for term in duty.head_terms if term.reynolds and term.reynolds < TURBULENT_ABOVE]:
        doubt = f"from a Reynolds number of {LAMINAR_BELOW} to {TURBULENT_ABOVE} friction is uncertain"
        message = f"The flow is not turbulent in {', '.join(slow)}: fittings lose more than computed, and {doubt}."
        yield Remark("not_turbulent", message)


def _suction_notes(site: Installation, request: Request, duty: Duty) -> Iterator[Remark]:
    if duty.npsha_terms and sum(duty.npsha_terms[name] for name in ("atmosphere_m", "vessel_m", "vapour_m")) < -0.05:
        yield Remark(
            "boiling", "The liquid would boil: its vapour pressure is above the pressure on the suction surface."
        )
    level_m = site.suction.level_m
    if level_m is not None and level_m < 0 and not site.closed:
        needs = "a centrifugal pump needs priming and a foot valve. A displacement pump primes itself."
        yield Remark("priming", f"The pump stands {request.display.length(-level_m)} above the liquid: {needs}")
    if any(isinstance(part, Drawdown) for part in site.parts) and level_m is not None and level_m > 0:
        falls_m = next((term.head_m for term in duty.head_terms if term.name == "drawdown"), 0)
        if falls_m >= level_m:
            falls = f"falls by {request.display.length(falls_m)}, to below the pump"
            yield Remark("drawn_down", f"The well's level {falls}; set the pump deeper, or take less flow.")
    if duty.npsha_m is None and duty.flow_m3s is not None:
        missing = (
            f"the suction {'pressure' if site.closed else 'level'} in the system file"
            if level_m is None
            else "the liquid's --vapour-pressure"
        )
        yield Remark("npsha_unknown", f"NPSH is not checked: it needs {missing}.")
