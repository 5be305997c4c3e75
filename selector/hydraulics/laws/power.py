"""Head, pressure and power. These are definitions, and hold for any liquid of constant density."""

from selector.hydraulics.arrays import Values
from selector.hydraulics.constants import GRAVITY_MS2, WATER_DENSITY_KGM3


def pressure_head_m(pressure_pa: float, density_kgm3: float = WATER_DENSITY_KGM3) -> float:
    """H = p / (ρ g).

    >>> round(pressure_head_m(1e5, 1000), 2)
    10.2
    """
    return pressure_pa / (density_kgm3 * GRAVITY_MS2)


def hydraulic_power_w(flow_m3s: Values, head_m: Values, density_kgm3: float = WATER_DENSITY_KGM3) -> Values:
    """The liquid receives P = ρ g Q H. Shaft power is this over the pump's efficiency, except at shut-off.

    >>> round(hydraulic_power_w(0.05, 30.0, 1000.0))
    14710
    """
    return density_kgm3 * GRAVITY_MS2 * flow_m3s * head_m
