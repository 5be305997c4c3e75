"""The pumped liquid."""

from dataclasses import dataclass

from selector.hydraulics.constants import WATER_DENSITY_KGM3, WATER_VISCOSITY_M2S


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
VISCOUS_ABOVE_M2S = 1.05 * WATER_VISCOSITY_M2S

# Typical figures at 20 °C. A real product's data sheet should replace them.
NAMED_LIQUIDS = {
    "water": WATER,
    "seawater": Liquid("seawater", 1025.0, 1.05e-6, 2290.0, 20.0),
    "kerosene": Liquid("kerosene", 810.0, 2.2e-6, 700.0, 20.0, viscous=True, petroleum=True),
    "diesel": Liquid("diesel", 840.0, 4.5e-6, 400.0, 20.0, viscous=True, petroleum=True),
    "light-oil": Liquid("light oil", 870.0, 85e-6, 100.0, 20.0, viscous=True, petroleum=True),  # ISO VG 32
}


def water_at(temperature_c: float) -> Liquid:
    """Return liquid water after IAPWS-IF97: at one atmosphere, or at its vapour pressure if that is higher."""
    if abs(temperature_c - 20) < 1e-9:
        return WATER
    import seuif97

    pressure, density, kinematic_viscosity = 0, 2, 25  # the library's numbers for these; pressures are in MPa
    formula_c = max(temperature_c, 0.01)  # its triple point
    vapour_mpa = seuif97.tx(formula_c, 0, pressure)
    state = max(0.101325, 1.001 * vapour_mpa), formula_c
    return Liquid(
        "water", seuif97.pt(*state, density), seuif97.pt(*state, kinematic_viscosity), 1e6 * vapour_mpa, temperature_c
    )
