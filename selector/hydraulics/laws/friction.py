"""Losses in a full round pipe, for steady flow of a Newtonian liquid."""

from functools import lru_cache

import numpy as np

from selector.hydraulics.arrays import Floats, Values
from selector.hydraulics.constants import GRAVITY_MS2

LAMINAR_BELOW, TURBULENT_ABOVE = 2040, 4000  # Reynolds numbers; between them friction is uncertain
HAZEN_WILLIAMS_M2S = 1.13e-6  # the viscosity that their formula is for: water at 60 °F


@lru_cache(maxsize=256)
def _colebrook_table(relative_roughness: float) -> tuple[Floats, Floats]:
    """A table of logarithms, which arrays can read; it is within 0.002 % of the equation."""
    from fluids.friction import friction_factor

    reynolds = np.geomspace(LAMINAR_BELOW, 1e10, 400)
    return np.log(reynolds), np.log([friction_factor(each, relative_roughness) for each in reynolds.tolist()])


def darcy_friction(reynolds: Floats, relative_roughness: float) -> Floats:
    """f = 64/Re in laminar flow, and else Colebrook's 1/√f = -2 log₁₀(ε/3.7D + 2.51/(Re √f)).

    >>> darcy_friction(np.array([1e3, 1e5]), 1e-4).round(4).tolist()
    [0.064, 0.0185]
    """
    reynolds = np.maximum(reynolds, 1e-30)
    turbulent = np.exp(np.interp(np.log(reynolds), *_colebrook_table(relative_roughness)))
    return np.where(reynolds < LAMINAR_BELOW, 64 / reynolds, turbulent)


def pipe_loss_m(friction: Values, length_m: float, bore_m: float, k: float, velocity_ms: Values) -> Values:
    """Darcy and Weisbach's h = (f L/D + ΣK) v²/2g. The fittings' K hold in turbulent flow.

    >>> round(pipe_loss_m(0.02, 100, 0.1, 5, 2.0), 2)
    5.1
    """
    return (friction * length_m / bore_m + k) * velocity_ms**2 / (2 * GRAVITY_MS2)


def hazen_williams_friction(velocity_ms: Floats, bore_m: float, c: float) -> Floats:
    """Return the Darcy factor that gives Hazen and Williams' h = 10.67 L Q^1.852 / (C^1.852 D^4.871).

    It holds for turbulent flow of water near room temperature.

    >>> hazen_williams_friction(np.array([2.0]), 0.1, 130).round(4).tolist()
    [0.0216]
    """
    velocity_ms = np.maximum(velocity_ms, 1e-30)
    gradient = 10.67 * (velocity_ms * np.pi / 4 * bore_m**2 / c) ** 1.852 / bore_m**4.871
    return np.asarray(gradient * bore_m * 2 * GRAVITY_MS2 / velocity_ms**2)
