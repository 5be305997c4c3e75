"""The present value of a yearly cost."""


def present_value_factor(years: int, interest: float, price_growth: float) -> float:
    """PV = Σ ((1 + growth) / (1 + interest))^t, for a cost of one that is paid at the end of each year t.

    >>> round(present_value_factor(10, 0.05, 0.0), 3)
    7.722
    """
    return sum(((1 + price_growth) / (1 + interest)) ** year for year in range(1, years + 1))
