"""The further conditions of --also, each with the options that it changes."""

import re
from collections.abc import Collection, Mapping, Sequence

from selector.errors import OptionError, quote, suggestion
from selector.hydraulics.liquids import Liquid
from selector.selection.request.options import SATURATED, options_named

MOST_CONDITIONS = 12
_DUTY_KEYS = ("flow", "head", "static_head")
_OF_A_LIQUID = ("density", "viscosity", "vapour_pressure", "head_ratio", "efficiency_ratio")
_KEYS = (*_DUTY_KEYS, "npsha", "liquid", "temperature", "density", "viscosity", "vapour_pressure")
_BY_SPELLING = {name: option.name for option in options_named(*_KEYS) for name in option.names}
_FORM = 'write it as "NAME: key=value, key=value", such as "future: flow=120 m3/h, head=36 m"'


def read_conditions(lines: Sequence[str], taken: Collection[str]) -> dict[str, dict[str, str]]:
    """Return the changes of each by its name, which must not be one of those `taken`."""
    lines = [each for line in lines for each in re.split(r";(?=[^,;=]*:)", line)]  # several may share a line
    if len(lines) > MOST_CONDITIONS:
        raise OptionError("also", f"is past the limit of {MOST_CONDITIONS} conditions; keep the hardest")
    found: dict[str, dict[str, str]] = {}
    for line in lines:
        name, _, settings = (part.strip() for part in line.partition("=")[0].rpartition(":"))
        if not name or "=" not in line:
            raise OptionError("also", f"{quote(line)} needs a name and a change; {_FORM}")
        if name.casefold() in map(str.casefold, (*taken, *found)):
            raise OptionError("also", f"there is a condition {quote(name)} already; give each a name of its own")
        found[name] = _changes(name, f"{settings}={line.partition('=')[2]}")
    return found


def inherited(options: Mapping[str, str], liquid: Liquid, changes: Mapping[str, str]) -> dict[str, str]:
    """Return a condition's options, but for its duty. A liquid that it names has properties of its own."""
    texts = dict(options)
    if "liquid" in changes:
        texts = {name: text for name, text in texts.items() if name not in _OF_A_LIQUID or text.casefold() == SATURATED}
    elif changes.keys() & {"density", "viscosity"} and "temperature" not in changes:
        known = {"density": f"{liquid.density_kgm3} kg/m3", "viscosity": f"{1e6 * liquid.viscosity_m2s} cSt"}
        texts = (
            known
            | ({"vapour_pressure": f"{liquid.vapour_pressure_pa} Pa"} if liquid.vapour_pressure_pa else {})
            | texts
        )
    return texts | {name: text for name, text in changes.items() if name not in _DUTY_KEYS}


def _changes(name: str, settings: str) -> dict[str, str]:
    changes: dict[str, str] = {}
    for setting in re.split(r"[,;](?=[^,;=]*=)", settings.rstrip(" ,;")):
        written, _, value = (part.strip() for part in setting.partition("="))
        if (key := _BY_SPELLING.get(re.sub("[ -]", "_", written.casefold().lstrip("-")))) is None:
            keys = [each.replace("_", "-") for each in _KEYS]
            hint = suggestion(written, keys) or f" It takes {', '.join(keys)}."
            raise OptionError("also", f"{quote(name)} cannot set {quote(written)}.{hint}")
        if key in changes or not value or "=" in value:
            raise OptionError("also", f"{quote(name)} needs one value for {written}; {_FORM}")
        changes[key] = value
    return changes
