"""The one interpolant: monotone cubic pieces (PCHIP) through published points, for many curves at once.

It passes through every point, never overshoots between two, and is unknown outside its first and last.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from selector.hydraulics.arrays import Batch, Flags, Floats, Ints, nan_is_unknown, runs
from selector.hydraulics.constants import ROUNDING

UNKNOWN_KNOT = np.full((1, 3), np.nan)
_FREE_STEPS = 4


@dataclass(frozen=True, eq=False, repr=False)
class Splines(Batch):
    """Rows `first` to `last` of `knots` are one curve's (x, y, slope). Empty curves point at a final NaN row."""

    shared = ("knots",)

    knots: Floats
    first: Ints
    last: Ints

    @classmethod
    def over(cls, knots: Floats, counts: Ints) -> Self:
        """Describe consecutive curves of `counts` knots each. `knots` must end in `UNKNOWN_KNOT`."""
        end = np.cumsum(counts)
        return cls(knots, np.where(counts, end - counts, len(knots) - 1), np.where(counts, end - 1, len(knots) - 1))

    @classmethod
    def through(cls, curve: Ints, x: Floats, y: Floats, curves: int) -> Self:
        """Fit curves numbered below `curves` to points in any order. Unknowns are left out and repeats averaged."""
        given = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
        given = given[np.lexsort((x[given], curve[given]))]
        curve, x, y = curve[given], x[given], y[given]
        new = np.ones(len(x), bool)
        new[1:] = (curve[1:] != curve[:-1]) | (np.diff(x) > ROUNDING * np.abs(x[1:]))
        knot = np.cumsum(new) - 1
        curve, x, y = curve[new], x[new], np.bincount(knot, y) / np.bincount(knot)
        knots = np.column_stack([x, y, _slopes(curve, x, y)])
        return cls.over(np.vstack([knots, UNKNOWN_KNOT]), np.bincount(curve, minlength=curves))

    def compact(self) -> Self:
        """Copy these curves' knots alone."""
        curve, place = runs(counts := self.counts)
        return self.over(np.concatenate([self.knots[self.first[curve] + place], UNKNOWN_KNOT]), counts)

    @property
    def counts(self) -> Ints:
        return np.where(self.first == len(self.knots) - 1, 0, self.last - self.first + 1)

    @property
    def x_range(self) -> tuple[Floats, Floats]:
        return self.knots[self.first, 0], self.knots[self.last, 0]

    @nan_is_unknown
    def __call__(self, x: Floats) -> Floats:
        """Return each curve's value at its own `x`."""
        xs = self.knots[:, 0]
        x0, width, c0, c1, c2, c3 = self._pieces(lambda knot: xs[knot] <= x)
        t = np.fmin(np.fmax((x - x0) / width, 0), 1)
        inside = (x >= x0 - ROUNDING * x0) & (x <= (x0 + width) * (1 + ROUNDING))
        return np.where(inside, c0 + t * (c1 + t * (c2 + t * c3)), np.nan)

    @nan_is_unknown
    def meet(self, x: Floats, y: Floats, exponent: Floats | float) -> tuple[Floats, Floats]:
        """Return where each curve meets the locus Y = c X^exponent through its (x, y); if nowhere, its nearer end.

        Along a head curve H / Q^exponent falls steadily, so the piece is found by table look-up.
        """
        xs, ys = self.knots[:, 0], self.knots[:, 1]
        a, b, square = y ** (1 / exponent), x**exponent, isinstance(exponent, int) and exponent == 2
        x0, width, c0, c1, c2, c3 = self._pieces(lambda knot: y * xs[knot] ** exponent <= b * ys[knot])
        before = a * x0 - x * c0 ** (1 / exponent)
        after = a * (x0 + width) - x * np.maximum(c0 + c1 + c2 + c3, 0) ** (1 / exponent)
        inside = (before < 0) & (after > 0)
        t = np.where(inside, before / (before - after), before < 0)
        # Newton's method, which takes three steps as a rule. It is kept inside a bracket only if it needs more.
        k0, k1, k2, k3, spread = b * c0, b * c1, b * c2, b * c3, exponent * width
        low, high = np.zeros(1), np.ones(1)
        for number in range(60):
            at, top = x0 + t * width, t * k3
            rising, inner = y * (at if square else at ** (exponent - 1)), k2 + top
            outer = k1 + t * inner
            gap = rising * at - (k0 + t * outer)
            step = np.where(inside & (gap != 0), gap / (rising * spread - outer - t * (inner + top)), 0)
            moved, done = t - step, np.abs(step) < 1e-7  # the error left is about the square of this
            if done.all():
                t = moved
                break
            if number < _FREE_STEPS:
                t = np.fmin(np.fmax(moved, 0), 1)
                continue
            low, high = np.where(gap < 0, t, low), np.where(gap > 0, t, high)
            t = np.where(done | ((moved > low) & (moved < high)), moved, (low + high) / 2)
        return x0 + t * width, np.maximum(c0 + t * (c1 + t * (c2 + t * c3)), 0)

    def _pieces(self, reached: Callable[[Ints], Flags]) -> tuple[Floats, ...]:
        """Find each curve's last piece whose first knot is `reached`; return its start, width and cubic in 0..1."""
        knot, final = self.first, np.maximum(self.last - 1, self.first)
        for bit in reversed(range(int((final - knot).max(initial=0)).bit_length())):
            ahead = np.minimum(knot + (1 << bit), final)
            knot = np.where(reached(ahead), ahead, knot)
        this, following = self.knots.take(knot, axis=0), self.knots.take(np.minimum(knot + 1, self.last), axis=0)
        x0, y0, slope0 = this[..., 0], this[..., 1], this[..., 2]
        x1, y1, slope1 = following[..., 0], following[..., 1], following[..., 2]
        width, rise = x1 - x0, y1 - y0
        start = slope0 * width
        bend = rise - start
        cubic = slope1 * width - rise - bend
        return x0, width, y0, start, bend - cubic, cubic


@nan_is_unknown
def _slopes(curve: Ints, x: Floats, y: Floats) -> Floats:
    """Return Fritsch and Butland's slopes, with the usual three-point formula at the ends."""
    width = np.where(curve[1:] == curve[:-1], np.diff(x), np.nan)
    gap = np.full(2, np.nan)
    widths, secants = np.concatenate([gap, width, gap]), np.concatenate([gap, np.diff(y) / width, gap])
    h0, h1, h2, h3 = (widths[i : i + len(x)] for i in range(4))  # two pieces before each knot, two after
    s0, s1, s2, s3 = (secants[i : i + len(x)] for i in range(4))
    left, right = 2 * h2 + h1, h2 + 2 * h1
    inner = np.where(s1 * s2 > 0, (left + right) / (left / s1 + right / s2), 0)
    return np.where(np.isnan(h1), _end_slope(h2, h3, s2, s3), np.where(np.isnan(h2), _end_slope(h1, h0, s1, s0), inner))


def _end_slope(width: Floats, next_width: Floats, secant: Floats, next_secant: Floats) -> Floats:
    slope = ((2 * width + next_width) * secant - width * next_secant) / (width + next_width)
    slope = np.where(slope * secant <= 0, 0, np.where(np.abs(slope) > 3 * np.abs(secant), 3 * secant, slope))
    return np.where(np.isnan(width), 0, np.where(np.isnan(next_width), secant, slope))
