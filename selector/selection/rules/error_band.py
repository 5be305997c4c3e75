"""The duty is still met if the maker's curve lies at the low edge of its error band."""

import numpy as np

from selector.selection.result import WARNING, RunningPump
from selector.selection.rules.rule import Case, Checks, Rule
from selector.text.numbers import percent

SHORT_HEAD = 0.03  # ISO 9906 grade 1B lets a pump miss its head by this much
SLIGHTLY_SHORT = 0.01


class ErrorBand(Rule):
    """Nearly every pump is sized just to the duty, so a band that ends a little under it is no news.

    It is, where the shortfall passes a test's tolerance, or no larger impeller or higher speed could make up for it.
    """

    code = "error_band"
    once = True

    def words(self, case: Case) -> Checks:
        pump, match, show = case.pump, case.fitted.match, case.show
        if not match or case.failed or pump.basis == "published" or not pump.uncertainty.head_m:
            return
        duty, shape = match.duty, pump.shape
        lowest_m = float(np.interp(duty.flow_m3s, shape.flow_m3s, shape.head_m - pump.head_band_m))
        short = 1 - lowest_m / duty.head_m
        if short > SHORT_HEAD or short > max(SLIGHTLY_SHORT, _reserve(pump)):
            gives = f"{show.head(max(lowest_m, 0) * case.fitted.series)} at the duty's flow"
            mend = "have the maker confirm it" if short <= _reserve(pump) else "it has too little in reserve for that"
            yield self.say(WARNING, f"its error band reaches down to {gives}, {percent(min(short, 1))} short; {mend}")


def _reserve(pump: RunningPump) -> float:
    """Return about what share of head its largest impeller, or on a drive its highest speed, would add."""
    if pump.variable_speed:
        return (pump.max_speed_rpm / pump.speed_rpm) ** 2 - 1
    return (pump.max_diameter_m / pump.diameter_m) ** 2 - 1 if pump.max_diameter_m and pump.diameter_m else 0
