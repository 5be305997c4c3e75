"""Hand calculations: specific speed, model and prototype, and a similar pump for a new duty."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from sqlalchemy import Connection

from selector.catalog.loading import load_nameplates
from selector.errors import OptionError, SelectorError
from selector.hydraulics.arrays import known
from selector.hydraulics.constants import GRAVITY_MS2
from selector.hydraulics.laws.affinity import speed_factors
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.similarity import Machine, size_factors
from selector.hydraulics.laws.specific_speed import NS_PER_NQ, USUAL_RANGES, ns_us, type_name
from selector.hydraulics.liquids import Liquid
from selector.hydraulics.pumps.performance import Scaling
from selector.selection.given_pump import given_pump
from selector.selection.request import Request, read_request
from selector.selection.request.options import DUTY, options_named
from selector.text.options import Option, as_texts, read_options, si

_KNOWN, _SOUGHT = "The known pump", "The similar pump"
_LIQUID = options_named("liquid", "temperature", "density", "viscosity")
SPECIFIC_SPEED_OPTIONS = (
    *options_named(DUTY),
    Option("speed", "speed", "The speed, in rpm.", DUTY),
    Option("stages", "count", "The stages that share the head.", DUTY, "1", most=1000),
    *_LIQUID,
)
SIMILAR_OPTIONS = (
    *options_named(DUTY),
    Option("speed", "speed", "Its speed, in rpm.", _KNOWN),
    Option("diameter", "diameter", "Its impeller's diameter.", _KNOWN),
    Option("efficiency", "ratio", 'Its efficiency, such as "84 %".', _KNOWN, least=0.01, most=1),
    Option("model", "text", "A catalog pump; --flow and --head are then the new duty.", _KNOWN),
    Option("stages", "count", "Its stages, if it is built in a range of them.", _KNOWN, most=1000),
    *(replace(option, group=_KNOWN) for option in options_named("manufacturer")),
    Option("to_speed", "speed", "Its speed; by default the same.", _SOUGHT),
    Option("to_diameter", "diameter", "Its diameter; by default the same.", _SOUGHT),
    Option("scale", "number", "Its size over the known pump's, such as 0.25.", _SOUGHT, least=1e-3, most=1e3),
    *_LIQUID,
)
ESTIMATE = "A design estimate, not a product: it assumes the same shape and the same efficiency at the new size."


@dataclass(frozen=True)
class SpecificSpeeds:
    ns_us: float
    nq: float
    dimensionless_rev: float
    dimensionless_rad: float
    type: str | None


@dataclass(frozen=True)
class SimilarPoint:
    diameter_m: float
    speed_rpm: float
    flow_m3s: float
    head_m: float
    efficiency: float | None
    shaft_power_w: float | None
    flow_coefficient: float
    head_coefficient: float
    power_coefficient: float | None
    reynolds: float


@dataclass(frozen=True)
class Similarity:
    known: SimilarPoint
    similar: SimilarPoint
    ns_us: float
    type: str | None
    source: str | None  # the catalog pump
    note: str


def _read(table: tuple[Option, ...], given: Mapping[str, object]) -> tuple[dict[str, Any], Request]:
    texts = as_texts(table, given)
    shared = {option.name for option in (*options_named(DUTY, "model", "manufacturer"), *_LIQUID)}
    return read_options(table, texts), read_request({name: text for name, text in texts.items() if name in shared})


def _needed(values: Mapping[str, Any], name: str, example: str) -> float:
    if values[name] is None:
        raise OptionError(name, f'is missing; give it as in "{example}"')
    return float(values[name].si)


def specific_speed(given: Mapping[str, object]) -> SpecificSpeeds:
    values, request = _read(SPECIFIC_SPEED_OPTIONS, given)
    ns = ns_us(_needed(values, "speed", "1450"), request.flow_m3s, request.head_m / values["stages"])
    per_revolution = ns / NS_PER_NQ / 60 / GRAVITY_MS2**0.75
    return SpecificSpeeds(ns, ns / NS_PER_NQ, per_revolution, 2 * math.pi * per_revolution, type_name(ns, USUAL_RANGES))


def _point(machine: Machine, flow_m3s: float, head_m: float, efficiency: float | None, liquid: Liquid) -> SimilarPoint:
    power_w = hydraulic_power_w(flow_m3s, head_m, liquid.density_kgm3) / efficiency if efficiency else None
    figures = machine.diameter_m, machine.speed_rpm, flow_m3s, head_m, efficiency, power_w
    flow, head = machine.flow_coefficient(flow_m3s), machine.head_coefficient(head_m)
    power = power_w and machine.power_coefficient(power_w)
    return SimilarPoint(*figures, flow, head, power, machine.reynolds(liquid.viscosity_m2s))


def _similarity(
    first: SimilarPoint, diameter_m: float, speed_rpm: float, request: Request, stages: int, source: str | None
) -> Similarity:
    by = size_factors(diameter_m / first.diameter_m, speed_rpm / first.speed_rpm)
    machine = Machine(diameter_m, speed_rpm, request.liquid.density_kgm3)
    second = _point(machine, first.flow_m3s * by.flow, first.head_m * by.head, first.efficiency, request.liquid)
    ns = ns_us(first.speed_rpm, first.flow_m3s, first.head_m / stages)
    return Similarity(first, second, ns, type_name(ns, USUAL_RANGES), source, ESTIMATE)


def scale_model(given: Mapping[str, object]) -> tuple[Similarity, Request]:
    """Carry a known point to a pump of another size or speed."""
    values, request = _read(SIMILAR_OPTIONS, given)
    machine = Machine(
        _needed(values, "diameter", "24 in"), _needed(values, "speed", "850"), request.liquid.density_kgm3
    )
    if values["scale"] and values["to_diameter"]:
        raise OptionError("scale", "says the same as --to-diameter; give one of them")
    first = _point(machine, request.flow_m3s, request.head_m, si(values["efficiency"]), request.liquid)
    diameter_m = si(values["to_diameter"]) or machine.diameter_m * (values["scale"] or 1)
    return _similarity(first, diameter_m, si(values["to_speed"]) or machine.speed_rpm, request, 1, None), request


def similar_pump(connection: Connection, given: Mapping[str, object]) -> tuple[Similarity, Request]:
    """Size a pump like a catalog's for a new duty. At one speed, similar points lie on H = c Q^(2/3)."""
    values, request = _read(SIMILAR_OPTIONS, given)
    for name in ("efficiency", "scale", "to_diameter"):
        if values[name]:
            raise OptionError(name, "follows from the catalog pump and the duty; leave it out")
    if request.liquid.viscous:
        raise OptionError("viscosity", "similarity from a water curve does not hold for a viscous liquid; leave it out")
    speed, diameter = (str(given[name]) if values[name] else None for name in ("speed", "diameter"))
    curve = given_pump(
        connection, replace(request, scaling=Scaling(), stages=values["stages"]), values["model"], speed, diameter
    )
    (plate,) = load_nameplates(connection, curve.ratings.pump_id.tolist()).values()
    if np.isnan(curve.diameter_m[0]):
        raise SelectorError(f"{plate.model} has no impeller diameter, so there is nothing to scale; name another pump.")
    speed_rpm = si(values["to_speed"]) or float(curve.speed_rpm[0])
    by_speed = speed_factors(speed_rpm / curve.speed_rpm[0])
    flow_m3s, head_m = request.flow_m3s / by_speed.flow, request.head_m / by_speed.head
    ray = curve.ray_where(lambda flow, head, _: (flow / flow_m3s) ** (2 / 3) - head / head_m)
    if np.isnan(ray[0]):
        raise SelectorError(
            f"No published point of {plate.model} is similar to that duty; try another pump, or --to-speed."
        )
    at = curve.at(ray)
    machine = Machine(float(curve.diameter_m[0]), float(curve.speed_rpm[0]), request.liquid.density_kgm3)
    first = _point(machine, float(at.flow_m3s[0]), float(at.head_m[0]), known(at.efficiency[0]), request.liquid)
    diameter_m = machine.diameter_m * float(flow_m3s / first.flow_m3s) ** (1 / 3)
    return _similarity(
        first, diameter_m, speed_rpm, request, int(curve.ratings.stages[0]), f"{plate.manufacturer} {plate.model}"
    ), request
