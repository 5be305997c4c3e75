"""Geometrically similar pumps. By dimensional analysis they share their flow, head and power coefficients.

That leaves out the Reynolds number, roughness and clearances, by which the smaller pump is the less efficient.
"""

from typing import NamedTuple

from selector.hydraulics.arrays import Values
from selector.hydraulics.constants import GRAVITY_MS2
from selector.hydraulics.laws.affinity import Factors


def size_factors(size_ratio: float, speed_ratio: float) -> Factors[float]:
    """Q ∝ n D³, H ∝ n² D² and P ∝ n³ D⁵. At one speed, similar points lie on H = c Q^(2/3).

    >>> size_factors(0.5, 2.0)
    Factors(flow=0.25, head=1.0, power=0.25)
    """
    flow, head = speed_ratio * size_ratio**3, (speed_ratio * size_ratio) ** 2
    return Factors(flow, head, flow * head)


class Machine(NamedTuple):
    diameter_m: float
    speed_rpm: float
    density_kgm3: float

    @property
    def speed_rps(self) -> float:
        return self.speed_rpm / 60

    def flow_coefficient(self, flow_m3s: Values) -> Values:
        """Return Q / (n D³), with n in rev/s as in all of these."""
        return flow_m3s / (self.speed_rps * self.diameter_m**3)

    def head_coefficient(self, head_m: Values) -> Values:
        """Return g H / (n² D²)."""
        return GRAVITY_MS2 * head_m / (self.speed_rps * self.diameter_m) ** 2

    def power_coefficient(self, power_w: Values) -> Values:
        """Return P / (ρ n³ D⁵)."""
        return power_w / (self.density_kgm3 * self.speed_rps**3 * self.diameter_m**5)

    def reynolds(self, viscosity_m2s: float) -> float:
        """Return n D² / ν."""
        return self.speed_rps * self.diameter_m**2 / viscosity_m2s
