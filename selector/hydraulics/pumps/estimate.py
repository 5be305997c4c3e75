"""An efficiency for an impeller whose maker gives none, from its size and shape. It never ranks a pump."""

from typing import NamedTuple

import numpy as np

from selector.hydraulics.arrays import Floats, nan_is_unknown
from selector.hydraulics.laws.efficiency import part_load_share, typical_best_efficiency
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.laws.specific_speed import NS_PER_NQ, ns_us
from selector.hydraulics.pumps.performance import Points
from selector.hydraulics.pumps.published import HEAD
from selector.hydraulics.pumps.rotodynamic import Rotodynamic

LOSS_BAND = 0.24  # of the losses, 1 - η; it holds nine times in ten, and `make accuracy` calibrates it


class Estimate(NamedTuple):
    efficiency: Floats
    band: Floats
    shaft_power_w: Floats
    highest_power_w: Floats  # along the curve; or at the point, if the efficiency is at the low edge of its band


@nan_is_unknown
def estimate(curves: Rotodynamic, points: Points, shapes: Points) -> Estimate:
    best, bep_m3s = _best_point(curves, shapes)
    density = curves.scaling.liquid.density_kgm3
    efficiency = best * part_load_share(points.flow_m3s / bep_m3s)
    efficiency = np.where(efficiency > 0, efficiency, np.nan)
    band = np.minimum(LOSS_BAND * (1 - efficiency), 0.6 * efficiency)
    useful_w = hydraulic_power_w(points.flow_m3s, points.head_m, density)
    share = part_load_share(shapes.flow_m3s / bep_m3s[:, np.newaxis])
    along_w = hydraulic_power_w(shapes.flow_m3s, shapes.head_m, density) / np.where(share > 0.3, share, np.nan)
    highest_w = np.maximum(useful_w / (efficiency - band), np.fmax.reduce(along_w, axis=1, initial=0) / best)
    return Estimate(efficiency, band, useful_w / efficiency, highest_w)


def _best_point(curves: Rotodynamic, shapes: Points) -> tuple[Floats, Floats]:
    """Efficiency may be published at other flows. If it peaks inside those, that is the best point; else guess it."""
    ratings, heads = curves.ratings, curves.ratings.curve(HEAD, curves.large)
    start, end = heads.x_range
    guessed_m3s = np.maximum(2 / 3 * end, start)
    ns = ns_us(ratings.speed_rpm, guessed_m3s / ratings.eyes, heads(guessed_m3s) / ratings.published_stages)
    water_m3s = guessed_m3s * curves.water_bep_flow_m3s / ratings.impellers.bep_flow_m3s[curves.large]
    typical = typical_best_efficiency(ns / NS_PER_NQ, water_m3s, ratings.stages.astype(float))
    typical *= curves.efficiency_factor

    known, peak = np.isfinite(shapes.efficiency), np.nan_to_num(shapes.efficiency).argmax(axis=1)
    peaks = (
        (known.argmax(axis=1) < peak) & (peak < known.shape[1] - 1 - known[:, ::-1].argmax(axis=1)) & known.any(axis=1)
    )
    best = np.where(peaks, curves.bep_efficiency, np.fmax(typical, curves.bep_efficiency))
    return best, np.where(peaks, curves.bep_flow_m3s, water_m3s * curves.flow_factor)
