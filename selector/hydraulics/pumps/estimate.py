"""An efficiency for an impeller whose maker gives none, from its size and shape. It never ranks a pump."""

from typing import NamedTuple

import numpy as np

from selector.hydraulics.arrays import Floats, either, nan_is_unknown
from selector.hydraulics.laws import viscosity
from selector.hydraulics.laws.efficiency import part_load_share, typical_best_efficiency
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.specific_speed import NS_PER_NQ
from selector.hydraulics.pumps.performance import Points
from selector.hydraulics.pumps.rotodynamic import Rotodynamic

LOSS_BAND = 0.24  # of the losses, 1 - η; it holds nine times in ten, and `make accuracy` calibrates it


class Estimate(NamedTuple):
    efficiency: Floats
    band: Floats
    shaft_power_w: Floats
    highest_power_w: Floats  # along the curve; or at the point, if the efficiency is at the low edge of its band


@nan_is_unknown
def estimate(curves: Rotodynamic, points: Points, shapes: Points) -> Estimate:
    ratings, scaling = curves.ratings, curves.scaling
    eyes = ratings.eyes
    on_water = typical_best_efficiency(
        ratings.ns_us / NS_PER_NQ / np.sqrt(eyes), curves.water_bep_flow_m3s, ratings.stages.astype(float)
    )
    on_liquid = viscosity.efficiency_factor(np.minimum(curves.b, viscosity.HIGHEST_B)) * scaling.efficiency_ratio
    best = either(curves.bep_efficiency, on_water * on_liquid)  # efficiency may be published at other flows
    bep_m3s, density = curves.water_bep_flow_m3s * curves.flow_factor, scaling.liquid.density_kgm3

    efficiency = best * part_load_share(points.flow_m3s / bep_m3s)
    efficiency = np.where(efficiency > 0, efficiency, np.nan)
    band = np.minimum(LOSS_BAND * (1 - efficiency), 0.6 * efficiency)
    useful_w = hydraulic_power_w(points.flow_m3s, points.head_m, density)
    share = part_load_share(shapes.flow_m3s / bep_m3s[:, np.newaxis])
    along_w = hydraulic_power_w(shapes.flow_m3s, shapes.head_m, density) / np.where(share > 0.3, share, np.nan)
    highest_w = np.maximum(useful_w / (efficiency - band), np.fmax.reduce(along_w, axis=1, initial=0) / best)
    return Estimate(efficiency, band, useful_w / efficiency, highest_w)
