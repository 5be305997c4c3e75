"""The figures of the few pumps that an answer shows: their curves' landmarks and their origin."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from selector.catalog.loading import Nameplate
from selector.hydraulics.arrays import Floats, nan_is_unknown
from selector.hydraulics.laws import viscosity
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.specific_speed import TYPES, ns_us
from selector.hydraulics.laws.trim import FITTED_LAW
from selector.hydraulics.pumps import uncertainty
from selector.hydraulics.pumps.electrical import AT_SHAFT
from selector.hydraulics.pumps.hidden_curves import NO_FIT, OWN_FIT
from selector.hydraulics.pumps.impeller_labels import PublishedImpeller
from selector.hydraulics.pumps.performance import Performance, Points, Scaling, droop, shut_off_head_m
from selector.hydraulics.pumps.published import CHECKED
from selector.hydraulics.pumps.ratings import FASTEST, OVERSPEED
from selector.hydraulics.pumps.rotodynamic import Carried, Rotodynamic
from selector.selection.explain.duty import npsha_terms
from selector.selection.explain.motors import SizedMotor, size_motors
from selector.selection.explain.uncertainty import sureness
from selector.selection.fitted import FittedPumps
from selector.selection.request import Request
from selector.selection.result import RunningPump
from selector.text.numbers import percent, plural


def as_built(pumps: FittedPumps, plates: Mapping[int, Nameplate]) -> list[list[RunningPump]]:
    """Return, for each condition, each pump as yet without its checks."""
    built = [_in_condition(each, motors, plates) for each, motors in zip(pumps.conditions, size_motors(pumps))]
    for rated, *others in zip(*built):
        if rated.motor_estimate_w:  # like a real motor, it covers the hardest condition
            rated.motor_estimate_w = max(each.motor_estimate_w or 0 for each in (rated, *others))
    return built


def _in_condition(
    pumps: FittedPumps, motors: Sequence[SizedMotor], plates: Mapping[int, Nameplate]
) -> list[RunningPump]:
    request, curves, points, ratings = pumps.request, pumps.curves, pumps.points, pumps.curves.ratings
    shapes, wire_to_water = pumps.shapes, (ratings.power_basis != AT_SHAFT).tolist()
    builds = zip(*(column.tolist() for column in (ratings.type, ratings.stages, ratings.eyes)))
    found, own_plates = [], [plates[pump_id] for pump_id in ratings.pump_id.tolist()]
    figures, spans = _figures(pumps, shapes), list(zip(_spans(shapes.flow_m3s), _spans(shapes.head_m)))
    if isinstance(curves, Rotodynamic):
        carried = curves.carried()
        lent = list(map(_with_scaled_efficiency, carried))
        parts = [_parts(*each, curves.scaling) for each in zip(carried, own_plates, lent, figures)]
        derivations = [list(_derivation(*each, request)) for each in zip(carried, points.one_sided.tolist())]
        beside = list(map(_trimmed_beside, carried, own_plates))
    else:
        lent, parts = [[]] * len(curves), [[uncertainty.SLIP]] * len(curves)
        derivations = [list(_with_slip(own, curves.scaling)) for own in figures]
        beside = [()] * len(curves)
    sure = sureness(pumps, parts, motors, [plate.generic for plate in own_plates])
    for index, (own, basis, build, shape) in enumerate(zip(figures, curves.basis(points), builds, shapes.rows())):
        (kind, stages, eyes), plate, steps = build, own_plates[index], derivations[index]
        if own["efficiency"] is not None and (sizes := lent[index]):
            named = " and ".join(map(request.display.diameter, sizes))
            basis, steps = "scaled", [*steps, f"with the efficiency of {named} scaled from another impeller's"]
        pump = RunningPump(
            **own,
            **motors[index]._asdict(),
            **next(sure)._asdict(),
            **vars(plate.origins[own["published_speed_rpm"]]),
            manufacturer=plate.manufacturer,
            family=plate.family,
            model=plate.model,
            impeller_label=plate.labels.get((own["published_speed_rpm"], own["diameter_m"])),
            trimmed_beside=beside[index],
            generic=plate.generic,
            type=TYPES[kind],
            type_assumed=plate.type_assumed,
            stages=stages,
            suction="double" if eyes == 2 else "single",
            variable_speed=pumps.variable_speed,
            basis=basis,
            wire_to_water=wire_to_water[index],
            npsha_terms=npsha_terms(request, pumps.total_flow_m3s[index], points.flow_m3s[index]),
            flow_range_m3s=spans[index][0],
            head_range_m=spans[index][1],
            viscosity_correction=_correction(curves, points, index) if request.liquid.viscous else None,
            derivation=", ".join(steps) + ".",
            shape=shape,
            batch=(curves, index),
        )
        found.append(pump)
    return found


@nan_is_unknown
def _figures(pumps: FittedPumps, shapes: Points) -> list[dict[str, Any]]:
    curves, points, ratings = pumps.curves, pumps.points, pumps.curves.ratings
    impeller_only = 1 if isinstance(curves, Rotodynamic) else np.nan
    slowest_rpm, fastest_rpm = ratings.speed_limits_rpm(FASTEST if pumps.variable_speed else OVERSPEED)
    bep_npshr_m = ratings.npshr_m(ratings.last, ratings.bep_flow_m3s, np.ones(len(curves)))
    suction_ns = ns_us(ratings.speed_rpm, ratings.bep_flow_m3s / ratings.eyes, bep_npshr_m)
    columns = {
        **{name: values for name, values in vars(points).items() if name != "one_sided"},
        **{name: getattr(curves, name) for name in ("speed_rpm", "diameter_m", "min_flow_m3s")},
        **{name: getattr(curves, name) for name in ("bep_flow_m3s", "bep_efficiency")},
        "hydraulic_power_w": hydraulic_power_w(points.flow_m3s, points.head_m, curves.scaling.liquid.density_kgm3),
        "npsha_m": pumps.npsha_m,
        "bep_flow_ratio": points.flow_m3s / curves.bep_flow_m3s,
        "shut_off_head_m": shut_off_head_m(shapes) * impeller_only,
        "droop": droop(shapes),
        "min_diameter_m": ratings.min_diameter_m * impeller_only,
        "max_diameter_m": ratings.diameter_m * impeller_only,
        "min_speed_rpm": slowest_rpm,
        "max_speed_rpm": fastest_rpm,
        "published_speed_rpm": ratings.speed_rpm,
        "pump_ns_us": ratings.ns_us,
        "suction_ns_us": np.where(np.isnan(ratings.bep_efficiency), np.nan, suction_ns),
    }
    rows = np.array(list(columns.values())).T
    return [
        dict(zip(columns, row)) for row in np.where(np.isfinite(rows), rows.astype(object), np.array(None)).tolist()
    ]


def _spans(rows: Floats) -> Iterator[tuple[float, float]]:
    return zip(rows.min(axis=1).tolist(), rows.max(axis=1).tolist())


def _correction(curves: Performance, points: Points, index: int) -> dict[str, float] | None:
    if not isinstance(curves, Rotodynamic) or not 1 < curves.b[index] < viscosity.HIGHEST_B:
        return None
    bep_flow_ratio = points.flow_m3s / curves.flow_factor / curves.water_bep_flow_m3s
    factors = {
        "b": curves.b,
        "flow_factor": curves.flow_factor,
        "head_factor": viscosity.head_factor(curves.flow_factor, bep_flow_ratio),
        "efficiency_factor": viscosity.efficiency_factor(curves.b),
    }
    return {name: float(values[index]) for name, values in factors.items() if np.isfinite(values[index])}


def _trimmed_beside(curve: Carried, plate: Nameplate) -> tuple[PublishedImpeller, ...]:
    """Return the published impellers that a trim is worked from: those on either side, or the one above it."""
    if curve.small_m < curve.large_m:
        sizes_m = [curve.small_m, curve.large_m]
    elif curve.cut < 1:
        sizes_m = [curve.large_m]
    else:
        return ()
    return tuple(PublishedImpeller(size_m, plate.labels.get((curve.published_rpm, size_m))) for size_m in sizes_m)


def _with_scaled_efficiency(curve: Carried) -> list[float]:
    """Return the diameters that this curve rests on, and that have no efficiency of their own."""
    lent = {curve.small_m: curve.small_lent, curve.large_m: curve.large_lent}
    return [size_m for size_m in lent if lent[size_m]]


def _parts(
    curve: Carried, plate: Nameplate, lent: list[float], figures: dict[str, Any], scaling: Scaling
) -> list[uncertainty.Part]:
    traced = CHECKED in plate.origins[curve.published_rpm].source  # which `UNCHECKED` holds too
    parts = uncertainty.parts_of(curve, scaling, plate.makers_scatter)
    lent_efficiency = bool(lent) and figures["bep_efficiency"] is not None
    return parts + [uncertainty.TRACING] * traced + [uncertainty.LENT_EFFICIENCY] * lent_efficiency


def _trim_law(curve: Carried, law: str) -> str:
    if law != FITTED_LAW or curve.law_from == NO_FIT:
        return f"the {'line' if law == FITTED_LAW else law} law"
    whose = "its own curves" if curve.law_from == OWN_FIT else "its maker's pumps"
    return f"a law fitted on {whose} (Q ∝ D^{curve.flow_exponent:.2f}, H ∝ D^{curve.head_exponent:.2f})"


def _with_slip(figures: dict[str, Any], scaling: Scaling) -> Iterator[str]:
    """Yield the steps from a displacement pump's published curve to this one."""
    yield f"The curve published at {figures['published_speed_rpm']:.0f} rpm"
    if abs((ratio := figures["speed_rpm"] / figures["published_speed_rpm"]) - 1) > 1e-6:
        yield f"carried to {percent(ratio)} speed at constant slip"
    if scaling.liquid.name != "water" or scaling.liquid.temperature_c != 20:
        yield f"with slip scaled by viscosity to the power -{scaling.slip_exponent:g}"


def _derivation(curve: Carried, one_sided: bool, request: Request) -> Iterator[str]:
    """Yield the steps from an impeller's published curves to this one."""
    scaling, size, published = request.scaling, request.display.diameter, f"published at {curve.published_rpm:.0f} rpm"
    if curve.small_m < curve.large_m:
        yield f"Interpolated between the {size(curve.small_m)} and {size(curve.large_m)} curves {published}"
        if one_sided:
            yield "of which only one reaches this flow, and the other is scaled along it"
    else:
        yield f"The {size(curve.large_m)} curve {published}" if curve.large_m > 0 else f"The curve {published}"
    if curve.cut < 1:
        yield f"trimmed to {percent(curve.cut, 1)} by {_trim_law(curve, scaling.trim_law)}"
    if abs(curve.speed_ratio - 1) > 1e-6:
        yield f"scaled to {percent(curve.speed_ratio, 1)} speed by the affinity laws"
    if curve.stages != curve.published_stages:
        yield f"carried from {plural(curve.published_stages, 'stage')} to {curve.stages}"
    if curve.b > 1:
        yield "corrected for viscosity after HI 9.6.7"
    if scaling.head_ratio * scaling.efficiency_ratio < 1:
        yield f"derated for slurry: head × {scaling.head_ratio:g} and efficiency × {scaling.efficiency_ratio:g}"
