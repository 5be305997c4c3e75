"""The bores of pipes that are named by a nominal size."""

from fluids import piping

INCH_M = 0.0254

SCHEDULES = (*map(str, (5, 10, 20, 30, 40, 60, 80, 100, 120, 140, 160)), "STD", "XS", "XXS", "5S", "10S", "40S", "80S")


_SMALL_NPS_BY_DN = {6: 0.125, 8: 0.25, 10: 0.375, 15: 0.5, 20: 0.75, 32: 1.25, 40: 1.5, 65: 2.5, 80: 3, 90: 3.5}

# Copper water tube after ASTM B88 is 1/8 in wider outside than its nominal size. Walls are in thousandths of an inch.
_TUBE_SIZES = (0.25, 0.375, 0.5, 0.625, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 12)
TUBE_WALLS = {
    "K": (35, 49, 49, 49, 65, 65, 65, 72, 83, 95, 109, 120, 134, 160, 192, 271, 338, 405),
    "L": (30, 35, 40, 42, 45, 50, 55, 60, 70, 80, 90, 100, 110, 125, 140, 200, 250, 280),
    "M": (None, 25, 28, None, 32, 35, 42, 49, 58, 65, 72, 83, 95, 109, 122, 170, 212, 254),
}


def nps_of(dn: float) -> float:
    return _SMALL_NPS_BY_DN.get(round(dn), dn / 25)


def bores_m(schedule: str) -> dict[float, float]:
    """Return the bore of each nominal size, in inches, that a schedule has."""
    sizes, bores_mm, *_ = piping.schedule_lookup[schedule]
    return {float(size): bore / 1000 for size, bore in zip(sizes, bores_mm)}


def tube_bores_m(kind: str) -> dict[float, float]:
    """Return the bore of each nominal size, in inches, of a type of copper tube.

    >>> [round(tube_bores_m(kind)[0.75] / INCH_M, 3) for kind in "MLK"]
    [0.811, 0.785, 0.745]
    """
    return {size: INCH_M * (size + 0.125 - wall / 500) for size, wall in zip(_TUBE_SIZES, TUBE_WALLS[kind]) if wall}


def sdr_bore_m(outside_diameter_m: float, sdr: float) -> float:
    """The standard dimension ratio is outside diameter over wall, so the bore is D (1 - 2/SDR).

    >>> round(sdr_bore_m(0.05, 11), 4)
    0.0409
    """
    return outside_diameter_m * (1 - 2 / sdr)


def outside_diameters_m() -> dict[float, float]:
    """Return the outside diameter of each iron pipe size, in inches, which inch plastic pipe shares."""
    sizes, _, outside_mm, _ = piping.schedule_lookup["STD"]
    return {float(size): outside / 1000 for size, outside in zip(sizes, outside_mm)}
