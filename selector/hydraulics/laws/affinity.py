"""The affinity laws: one rotodynamic pump at another speed."""

from typing import Generic, NamedTuple

from selector.hydraulics.arrays import Values


class Factors(NamedTuple, Generic[Values]):
    """What a law multiplies flow, head and power by."""

    flow: Values
    head: Values
    power: Values


def speed_factors(speed_ratio: Values) -> Factors[Values]:
    """Q ∝ n, H ∝ n² and P ∝ n³. Similar points lie on H = cQ², and keep their efficiency.

    They follow from similar velocity triangles (KSB's Centrifugal Pump Lexicon), so they hold without cavitation and
    leave out the change of Reynolds number. They carry the curve, not the operating point of a system with static head.

    >>> speed_factors(0.5)
    Factors(flow=0.5, head=0.25, power=0.125)
    """
    return Factors(speed_ratio, speed_ratio**2, speed_ratio**3)
