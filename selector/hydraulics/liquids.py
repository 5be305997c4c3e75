"""The pumped liquid."""

from dataclasses import dataclass

from selector.hydraulics.basics import WATER_DENSITY_KGM3, WATER_VISCOSITY_M2S


@dataclass(frozen=True)
class Liquid:
    name: str
    density_kgm3: float
    viscosity_m2s: float
    vapour_pressure_pa: float | None
    temperature_c: float | None = None
    # The viscosity method would derate small pumps even on the water that they were tested with.
    viscous: bool = False
    petroleum: bool = False

    @property
    def relative_density(self) -> float:
        """Relative to the water of the catalog's curves."""
        return self.density_kgm3 / WATER_DENSITY_KGM3


WATER = Liquid("water", WATER_DENSITY_KGM3, WATER_VISCOSITY_M2S, 2339.0, 20.0)
