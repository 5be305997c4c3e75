"""The installation around the pump: levels, vessels, pipes and equipment, and the suction head that they leave."""

import math
from dataclasses import dataclass, replace

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import SEA_LEVEL_PA
from selector.hydraulics.laws.friction import darcy_friction, hazen_williams_friction, pipe_loss_m
from selector.hydraulics.laws.power import pressure_head_m
from selector.hydraulics.liquids import Liquid

KV_PER_CV = 0.865
USUAL_VELOCITIES_MS = (0.6, 3.0)  # customary: slower lets solids settle, and faster wears and hammers


@dataclass(frozen=True)
class Pipe:
    name: str
    length_m: float
    bore_m: float
    k: float  # of all its fittings
    friction_factor: float | None  # Darcy's; without it or Hazen and Williams' C, the roughness decides
    roughness_m: float = 0
    hazen_williams: float | None = None
    per_pump: bool = False  # each pump has one of its own

    def velocity_ms(self, flow_m3s: Floats) -> Floats:
        return flow_m3s / (math.pi / 4 * self.bore_m**2)

    def reynolds(self, flow_m3s: Floats, liquid: Liquid) -> Floats:
        return self.velocity_ms(flow_m3s) * self.bore_m / liquid.viscosity_m2s

    def friction(self, flow_m3s: Floats, liquid: Liquid) -> Floats:
        if self.friction_factor is not None:
            return np.full_like(flow_m3s, self.friction_factor)
        if self.hazen_williams:
            return hazen_williams_friction(self.velocity_ms(flow_m3s), self.bore_m, self.hazen_williams)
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
    per_pump: bool = False

    @classmethod
    def valve(cls, name: str, kv: float) -> "Equipment":
        """A valve loses (Q/Kv)² sg bar, with Q in m³/h: as head, the same on any liquid."""
        return cls(name, kv / 3600, 0, head_m=pressure_head_m(1e5, 1000))

    def loss_m(self, flow_m3s: Floats, liquid: Liquid) -> Floats:
        at_m3s = self.at_flow_m3s + self.at_flow_kgs / liquid.density_kgm3
        return (self.head_m + pressure_head_m(self.pressure_pa, liquid.density_kgm3)) * (flow_m3s / at_m3s) ** 2


@dataclass(frozen=True)
class Drawdown:
    """A well's level falls by the flow over its specific capacity."""

    specific_capacity_m2s: float
    name: str = "drawdown"
    per_pump: bool = False

    def loss_m(self, flow_m3s: Floats, liquid: Liquid) -> Floats:
        return flow_m3s / self.specific_capacity_m2s


@dataclass(frozen=True)
class Side:
    levels_m: tuple[float, ...]  # of the liquid's surface, above the pump: none if unknown, or two for a range
    pressure_pa: float  # gauge, on that surface
    parts: tuple[Pipe | Equipment | Drawdown, ...]

    @property
    def level_m(self) -> float | None:
        return self.levels_m[0] if self.levels_m else None

    def at_level(self, end: int) -> "Side":
        return replace(self, levels_m=(self.levels_m[end],)) if self.levels_m else self

    def loss_m(self, flow_m3s: Floats, liquid: Liquid, *, per_pump: bool) -> Floats:
        """Return the loss in the parts that the pumps share, or else in those that each has to itself."""
        losses_m = (part.loss_m(flow_m3s, liquid) for part in self.parts if part.per_pump == per_pump)
        return sum(losses_m, np.zeros_like(flow_m3s))


@dataclass(frozen=True)
class Installation:
    suction: Side
    delivery: Side
    altitude_m: float
    temperature_c: float | None
    closed: bool = False  # a loop, whose suction side starts at the expansion vessel
    velocities_ms: tuple[float, ...] = USUAL_VELOCITIES_MS

    @property
    def lift_m(self) -> float:
        """Without a suction level, the delivery level counts from the suction surface."""
        return 0 if self.closed else (self.delivery.level_m or 0) - (self.suction.level_m or 0)

    @property
    def parts(self) -> tuple[Pipe | Equipment | Drawdown, ...]:
        return self.suction.parts + self.delivery.parts

    def extremes(self) -> dict[str, "Installation"]:
        """Return it at the ends of its level ranges, the highest head first."""
        low, high = 0, -1
        ends = {"highest head": (low, high), "lowest head": (high, low)}
        ranges = [len(side.levels_m) > 1 for side in (self.suction, self.delivery)]
        if all(ranges):  # much flow from a low suction level leaves the least NPSH
            ends["lowest levels"] = low, low
        return {
            name: replace(self, suction=self.suction.at_level(suction), delivery=self.delivery.at_level(delivery))
            for name, (suction, delivery) in (ends if any(ranges) else {"rated": (low, low)}).items()
        }

    def vessel_head_m(self, liquid: Liquid) -> float:
        rise_pa = 0 if self.closed else self.delivery.pressure_pa - self.suction.pressure_pa
        return pressure_head_m(rise_pa, liquid.density_kgm3)

    def loss_m(self, flow_m3s: Floats, liquid: Liquid, *, per_pump: bool) -> Floats:
        suction_m, delivery_m = (
            side.loss_m(flow_m3s, liquid, per_pump=per_pump) for side in (self.suction, self.delivery)
        )
        return suction_m + delivery_m

    def npsha_terms_m(self, total_m3s: Floats, own_m3s: Floats, liquid: Liquid) -> dict[str, Floats] | None:
        """NPSHa = (p_surface - p_vapour)/ρg + level - losses. None if the level or vapour pressure is unknown."""
        suction, each = self.suction, np.ones_like(total_m3s)
        if suction.level_m is None or liquid.vapour_pressure_pa is None:
            return None
        losses_m = suction.loss_m(total_m3s, liquid, per_pump=False) + suction.loss_m(own_m3s, liquid, per_pump=True)
        return {
            "atmosphere_m": each * pressure_head_m(atmosphere_pa(self.altitude_m), liquid.density_kgm3),
            "vessel_m": each * pressure_head_m(suction.pressure_pa, liquid.density_kgm3),
            "vapour_m": each * -pressure_head_m(liquid.vapour_pressure_pa, liquid.density_kgm3),
            "level_m": each * suction.level_m,
            "losses_m": -losses_m,
        }


def atmosphere_pa(altitude_m: float) -> float:
    """Return the pressure of the 1976 standard atmosphere."""
    if not altitude_m:
        return SEA_LEVEL_PA
    from fluids.atmosphere import ATMOSPHERE_1976

    return float(ATMOSPHERE_1976(altitude_m).P)
