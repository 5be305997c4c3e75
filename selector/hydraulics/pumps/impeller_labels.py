"""Impellers whose printed label says more than their diameter: an oblique cut, or an order code."""

import math
import re
from dataclasses import dataclass

_NUMBER = r"\d+(?:[.,]\d+)?"
_PAIR = re.compile(rf"[Øø⌀]? ?({_NUMBER}) ?/ ?({_NUMBER}) ?(\D*)")
_LABEL_UNITS_M = (0.001, 0.0254)  # makers print millimetres or inches
_ROUNDED_MEAN = 0.01  # a table may give 166 or 167 mm for 168/165


def two_diameters(text: str) -> tuple[str, str, str] | None:
    """Return the two numbers of a text that is written like an oblique cut, and what follows them.

    >>> two_diameters("Ø168/165 mm"), two_diameters("32-160/22")
    (('168', '165', 'mm'), None)
    """
    match = _PAIR.fullmatch(text)
    if not match:
        return None
    return match[1], match[2], match[3]


@dataclass(frozen=True)
class PublishedImpeller:
    diameter_m: float
    label: str | None

    @property
    def is_oblique(self) -> bool:
        """Say whether its label is two numbers whose mean is its diameter: one for each shroud.

        >>> PublishedImpeller(0.1665, "168/165").is_oblique, PublishedImpeller(0.154, "160/22").is_oblique
        (True, False)
        """
        written = two_diameters(self.label or "")
        if not written:
            return False
        first, second = (float(number.replace(",", ".")) for number in written[:2])
        mean = (first + second) / 2
        return any(math.isclose(mean * unit_m, self.diameter_m, rel_tol=_ROUNDED_MEAN) for unit_m in _LABEL_UNITS_M)
