"""The installation around the pump: levels, vessels, pipes and equipment, and the suction head that they leave."""

import math
from dataclasses import dataclass

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.laws.friction import darcy_friction, pipe_loss_m
from selector.hydraulics.laws.power import pressure_head_m
from selector.hydraulics.liquids import Liquid


@dataclass(frozen=True)
class Pipe:
    name: str
    length_m: float
    bore_m: float
    k: float  # of all its fittings
    friction_factor: float | None  # Darcy's; without it, the roughness decides
    roughness_m: float = 0

    def velocity_ms(self, flow_m3s: Floats) -> Floats:
        return flow_m3s / (math.pi / 4 * self.bore_m**2)

    def reynolds(self, flow_m3s: Floats, liquid: Liquid) -> Floats:
        return self.velocity_ms(flow_m3s) * self.bore_m / liquid.viscosity_m2s

    def friction(self, flow_m3s: Floats, liquid: Liquid) -> Floats:
        if self.friction_factor is not None:
            return np.full_like(flow_m3s, self.friction_factor)
        return darcy_friction(self.reynolds(flow_m3s, liquid), self.roughness_m / self.bore_m)

    def loss_m(self, flow_m3s: Floats, liquid: Liquid) -> Floats:
        friction = self.friction(flow_m3s, liquid)
        return pipe_loss_m(friction, self.length_m, self.bore_m, self.k, self.velocity_ms(flow_m3s))


@dataclass(frozen=True)
class Equipment:
    """A loss, as head or as pressure, that is known at one flow, by volume or by mass, and goes with its square."""

    name: str
    at_flow_m3s: float
    at_flow_kgs: float
    head_m: float = 0
    pressure_pa: float = 0

    def loss_m(self, flow_m3s: Floats, liquid: Liquid) -> Floats:
        at_m3s = self.at_flow_m3s + self.at_flow_kgs / liquid.density_kgm3
        return (self.head_m + pressure_head_m(self.pressure_pa, liquid.density_kgm3)) * (flow_m3s / at_m3s) ** 2


@dataclass(frozen=True)
class Side:
    level_m: float | None  # of the liquid's surface, above the pump
    pressure_pa: float  # gauge, on that surface
    parts: tuple[Pipe | Equipment, ...]

    def loss_m(self, flow_m3s: Floats, liquid: Liquid) -> Floats:
        return sum((part.loss_m(flow_m3s, liquid) for part in self.parts), np.zeros_like(flow_m3s))


@dataclass(frozen=True)
class Installation:
    suction: Side
    delivery: Side
    altitude_m: float
    temperature_c: float | None

    @property
    def lift_m(self) -> float:
        """Without a suction level, the delivery level counts from the suction surface."""
        return (self.delivery.level_m or 0) - (self.suction.level_m or 0)

    def vessel_head_m(self, liquid: Liquid) -> float:
        return pressure_head_m(self.delivery.pressure_pa - self.suction.pressure_pa, liquid.density_kgm3)

    def loss_m(self, flow_m3s: Floats, liquid: Liquid) -> Floats:
        return self.suction.loss_m(flow_m3s, liquid) + self.delivery.loss_m(flow_m3s, liquid)

    def npsha_terms_m(self, flow_m3s: Floats, liquid: Liquid) -> dict[str, Floats] | None:
        """NPSHa = (p_surface - p_vapour)/ρg + level - losses. None if the level or vapour pressure is unknown."""
        if self.suction.level_m is None or liquid.vapour_pressure_pa is None:
            return None
        each = np.ones_like(flow_m3s)
        return {
            "atmosphere_m": each * pressure_head_m(atmosphere_pa(self.altitude_m), liquid.density_kgm3),
            "vessel_m": each * pressure_head_m(self.suction.pressure_pa, liquid.density_kgm3),
            "vapour_m": each * -pressure_head_m(liquid.vapour_pressure_pa, liquid.density_kgm3),
            "level_m": each * self.suction.level_m,
            "losses_m": -self.suction.loss_m(flow_m3s, liquid),
        }


def atmosphere_pa(altitude_m: float) -> float:
    """Return the pressure of the 1976 standard atmosphere."""
    from fluids.atmosphere import ATMOSPHERE_1976

    return float(ATMOSPHERE_1976(altitude_m).P)
