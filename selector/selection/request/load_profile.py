"""How a pump is used through the year: the load profile, the hours and the price of energy."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from selector.errors import OptionError, quote
from selector.selection.request.options import EnergyOptions
from selector.text.options import si

# Percent of the duty's flow, and of the time.
PROFILES = {
    "constant": "100:100",
    "blue-angel": "100:6 75:15 50:35 25:44",
    "part-load-value": "100:1 75:42 50:45 25:12",  # Bell & Gossett's
}
_SETTINGS = tuple(EnergyOptions.__annotations__)
_STEP = r"([0-9]+(?:\.[0-9]+)?) ?%? ?: ?([0-9]+(?:\.[0-9]+)?) ?%?"


@dataclass(frozen=True)
class LoadProfile:
    profile: str
    flow_shares: list[float]
    time_shares: list[float]
    hours: float
    tariff_per_kwh: float | None
    control: str | None
    years: int
    interest: float
    price_growth: float
    motor_efficiency: float | None
    drive_efficiency: float | None
    defaults: list[str]  # the settings that the user left alone

    def flows_m3s(self, full_m3s: float) -> list[float]:
        return [share * full_m3s for share in self.flow_shares]


def read_load_profile(values: Mapping[str, Any], texts: Mapping[str, str]) -> LoadProfile | None:
    """Return None unless an option asks for energy."""
    if values["rank"] != "energy" and not texts.keys() & set(_SETTINGS):
        return None
    profile = values["profile"] or "constant"
    pairs = PROFILES.get(re.sub("[ _]", "-", profile.casefold()), profile)
    steps = [(float(flow) / 100, float(time) / 100) for flow, time in re.findall(_STEP, pairs)]
    if not steps or re.sub(_STEP, "", pairs).strip(" ,;"):
        forms = f'one of {", ".join(PROFILES)}, nor flow:time pairs in percent, such as "100:20 60:80"'
        raise OptionError("profile", f"{quote(profile)} is not {forms}")
    if not all(0.01 <= flow <= 1 for flow, _ in steps):
        raise OptionError(
            "profile", "each flow must be from 1 to 100 % of the duty's; leave standstill out of the hours"
        )
    total = sum(time for _, time in steps)
    if abs(total - 1) > 0.0101:
        raise OptionError("profile", f"the times add up to {100 * total:g} %; make them 100 %")
    return LoadProfile(
        profile=profile,
        flow_shares=[flow for flow, time in steps if time],
        time_shares=[time / total for _, time in steps if time],
        hours=values["hours"] or 8760,
        tariff_per_kwh=values["tariff"],
        control=values["control"],
        years=values["years"],
        interest=values["interest"].si,
        price_growth=values["price_growth"].si,
        motor_efficiency=si(values["motor_efficiency"]),
        drive_efficiency=si(values["drive_efficiency"]),
        defaults=[name for name in _SETTINGS if name not in texts and name != "tariff"],
    )
