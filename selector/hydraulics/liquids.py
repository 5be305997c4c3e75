"""The pumped liquid."""

from dataclasses import dataclass, replace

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

SEAWATER = Liquid("seawater", 1025.0, 1.05e-6, 2290.0, 20.0)
GLYCOLS_KGM3 = {"ethylene": 1113.0, "propylene": 1036.0}  # pure, at 20 °C
MOST_GLYCOL, HOTTEST_GLYCOL_C = 0.6, 100

# Typical figures at 20 °C. A real product's data sheet should replace them.
NAMED_LIQUIDS = {
    "water": WATER,
    "seawater": SEAWATER,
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


def boiling_point_c(pressure_pa: float) -> float:
    """Return water's, after IAPWS-IF97, from 612 Pa to 22 MPa.

    >>> round(boiling_point_c(1e6), 1)
    179.9
    """
    import seuif97

    return float(seuif97.px(pressure_pa / 1e6, 0, 1))


def seawater_at(temperature_c: float) -> Liquid:
    """Return seawater of 35 g/kg, after Sharqawy, Lienhard and Zubair (2010), eq. 8, 22 and 29, from 0 to 120 °C.

    >>> round(seawater_at(5).density_kgm3), round(1e6 * seawater_at(5).viscosity_m2s, 2)
    (1028, 1.58)
    """
    if abs(temperature_c - 20) < 1e-9:
        return SEAWATER
    water, t, salt = water_at(temperature_c), temperature_c, 0.035
    added_kgm3 = salt * (802.0 - 2.001 * t + 1.677e-2 * t**2 - 3.060e-5 * t**3 - 1.613e-5 * salt * t**2)
    thicker = 1 + salt * (1.541 + 1.998e-2 * t - 9.52e-5 * t**2) + salt**2 * (7.974 - 7.561e-2 * t + 4.724e-4 * t**2)
    density_kgm3 = water.density_kgm3 + added_kgm3
    viscosity_m2s = water.viscosity_m2s * water.density_kgm3 * thicker / density_kgm3
    vapour_pa = (water.vapour_pressure_pa or 0) / (1 + 0.57357 * salt / (1 - salt))
    return Liquid("seawater", density_kgm3, viscosity_m2s, vapour_pa, temperature_c)


class Glycol:
    """Ethylene or propylene glycol in water, after Melinder (2010), from its freezing point to 100 °C."""

    def __init__(self, kind: str, mass_fraction: float) -> None:
        from scp.ethylene_glycol import EthyleneGlycol
        from scp.propylene_glycol import PropyleneGlycol

        self.name = f"{kind} glycol {100 * mass_fraction:.3g} % by mass"
        self._fluid = (EthyleneGlycol if kind == "ethylene" else PropyleneGlycol)(mass_fraction)
        self.freezing_c = float(self._fluid.freeze_point(mass_fraction))

    def at(self, temperature_c: float) -> Liquid:
        """Its vapour pressure is taken as water's, which is the higher."""
        density_kgm3 = self._fluid.density(temperature_c)
        viscosity_m2s = self._fluid.viscosity(temperature_c) / density_kgm3
        return replace(
            water_at(temperature_c),
            name=self.name,
            density_kgm3=density_kgm3,
            viscosity_m2s=viscosity_m2s,
            viscous=viscosity_m2s > VISCOUS_ABOVE_M2S,
        )
