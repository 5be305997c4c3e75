"""The pump runs within its speed limits: as stated, or else as assumed from its published speeds."""

import math

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import ROUNDING
from selector.hydraulics.pumps.ratings import FASTEST, OVERSPEED
from selector.selection.fitted import FittedPumps
from selector.selection.result import FAILED, PASSED, WARNING, Check
from selector.selection.rules.remedies import OperatingLimit
from selector.selection.rules.rule import Case, Checks
from selector.text.numbers import percent


class SpeedLimit(OperatingLimit):
    code = "speed_limit"

    def miss(self, pumps: FittedPumps) -> Floats:
        speed_rpm, (slowest_rpm, fastest_rpm) = pumps.curves.speed_rpm, pumps.curves.ratings.speed_limits_rpm(OVERSPEED)
        return np.maximum(speed_rpm / fastest_rpm, slowest_rpm / speed_rpm) - 1

    def words(self, case: Case) -> Checks:
        pump, ratings = case.pump, case.fitted.curves.ratings
        speed, limits = f"{pump.speed_rpm:.0f} rpm", f"{pump.min_speed_rpm:.0f}-{pump.max_speed_rpm:.0f} rpm"
        largest = ratings.last[case.index]
        assumed = math.isnan(ratings.impellers.max_speed_rpm[largest])
        ratio = pump.speed_rpm / ratings.impellers.fastest_rpm[largest]
        if self.code in case.failed:
            yield self.say(FAILED, f"{speed} is outside its {'usual ' * assumed}limits of {limits}")
        elif assumed and ratio > FASTEST * (1 + ROUNDING):
            message = f"runs at {percent(ratio)} of its published speed; ask the maker whether it may"
            yield Check("overspeed", WARNING, message)
        else:
            yield self.say(PASSED, f"{speed} is within {limits}" + ", as assumed from its published speeds" * assumed)
