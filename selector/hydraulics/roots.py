"""Many bracketed roots at once."""

from collections.abc import Callable

import numpy as np

from selector.hydraulics.arrays import Floats, Ints, nan_is_unknown

_TOLERANCE = 1e-11
_SECANT_STEPS = 12  # smooth functions are done by then; halving finishes those with a jump or a kink


@nan_is_unknown
def find_roots(
    function: Callable[[Floats, Ints], Floats],
    a: Floats,
    b: Floats,
    fa: Floats,
    fb: Floats,
    guess: Floats | None = None,
) -> Floats:
    """Return a root between each `a` and `b`, which are of order one; NaN where `fa` and `fb` share a sign.

    `function(x, index)` evaluates the items at `index`. The method is false position with Anderson and Björck's
    weighting, so the root stays bracketed and keeps the direction of the sign change.
    """
    root = np.where(fa == 0, a, np.where(fb == 0, b, np.nan))
    index = np.flatnonzero(fa * fb < 0)
    a, b, fa, fb = a[index], b[index], fa[index], fb[index]
    for step in range(_SECANT_STEPS + 45):
        if not len(index):
            break
        x = b - fb * (b - a) / (fb - fa) if step < _SECANT_STEPS else (a + b) / 2
        if step == 0 and guess is not None:
            x = np.where((guess[index] - a) * (b - guess[index]) > _TOLERANCE, guess[index], x)
        fx = function(x, index)
        root[index] = x
        crossed = fx * fb < 0
        weight = 1 - fx / fb
        # It is done when the next step, by the secant, would be within the tolerance.
        moving = (np.abs(x - b) > _TOLERANCE) & (np.abs(fx) > _TOLERANCE * np.abs((fx - fb) / (x - b)))
        a, fa = np.where(crossed, b, a), np.where(crossed, fb, fa * np.where(weight > 0, weight, 0.5))
        index, a, b, fa, fb = index[moving], a[moving], x[moving], fa[moving], fx[moving]
    return root
