"""Short phrases about duties and pumps, which every report shares."""

import re
from collections.abc import Collection, Mapping

from selector.reports.blocks.block import sentence
from selector.selection.explain.advice import speeds_of
from selector.selection.request import Request
from selector.selection.request.options import MOTOR_OPTIONS, SELECT_OPTIONS
from selector.selection.result import FITTED, Candidate, Duty, NearMiss, Result, RunningPump
from selector.text.display import Display, motor_size
from selector.text.numbers import figure, plural

_OPTIONS = {option.name: option for option in (*SELECT_OPTIONS, *MOTOR_OPTIONS)}


def liquid_phrase(request: Request) -> str:
    liquid, show = request.liquid, request.display
    unit = show.unit("temperature")
    warm = "" if liquid.temperature_c is None else f" at {unit.from_si(liquid.temperature_c):.4g} {unit.symbol}"
    return (
        f"{liquid.name}{warm}, {show.show('density', liquid.density_kgm3)}, "
        f"{show.show('viscosity', liquid.viscosity_m2s)}"
    )


def duty_phrase(duty: Duty, request: Request) -> str:
    show = request.display
    static = f"{show.head(duty.static_head_m)} static" if duty.static_head_m else "no static head"
    return f"{show.flow(duty.flow_m3s)} at {show.head(duty.head_m)} ({static})" if duty.flow_m3s else static


def group_phrase(parallel: int, series: int) -> str:
    return ", ".join(f"{count} in {how}" for count, how in ((parallel, "parallel"), (series, "series")) if count > 1)


def order_phrase(pump: Candidate) -> str:
    return f"{pump.quantity} to order: {pump.quantity - pump.standby} running, {pump.standby} standby" * bool(
        pump.standby
    )


def label_phrase(pump: RunningPump) -> str:
    if pump.impeller_label:
        return f"order impeller {pump.impeller_label}"
    return ""


def motor_phrase(pump: RunningPump, request: Request) -> str:
    return motor_size(pump.motor_power_w, request.motor) + ", the maker's" * (pump.motor_basis == FITTED)


def pump_name(pump: RunningPump | NearMiss) -> str:
    count = pump.parallel * pump.series if isinstance(pump, Candidate | NearMiss) else 1
    return (f"{count} × " if count > 1 else "") + f"{pump.manufacturer} {pump.model}"


def type_phrase(pump: RunningPump) -> str:
    parts = [pump.type + (" (assumed)" if pump.type_assumed else "")]
    parts += [plural(pump.stages, "stage")] if pump.stages > 1 else []
    return ", ".join(parts + (["double suction"] if pump.suction == "double" else []))


def supply_phrase(pump: RunningPump) -> str:
    motor = f"{pump.motor_frequency_hz} Hz {pump.motor_poles}-pole"
    if pump.variable_speed:
        return f"variable speed, {motor}" if pump.motor_poles else "variable speed"
    return motor if pump.frequency_hz else f"{motor} on a drive" if pump.motor_poles else "needs a drive or gear"


def source_phrase(pump: RunningPump) -> str:
    source = f"{pump.source}, not a product" if pump.generic else pump.source
    return source + (f" (revision {pump.revision}, imported {pump.imported})" if pump.revision else "")


def _band_phrase(pump: Candidate, show: Display) -> str:
    """The head is the group's, like the one that it stands beside."""
    band, parts = pump.uncertainty, []
    head_m, trims = band.head_m and band.head_m * pump.series, pump.min_diameter_m != pump.max_diameter_m
    for name, quantity, half_width in (("head", "head", head_m), ("impeller", "diameter", trims and band.diameter_m)):
        if half_width:
            unit = show.unit(quantity)
            parts.append(f"{name} ±{figure(unit.from_si(half_width), 2)} {unit.symbol}")
    if band.efficiency is not None:
        parts.append("estimated " * (pump.efficiency is None) + f"efficiency ±{100 * band.efficiency:.1f} points")
    return ", ".join(parts)


def band_sentences(pump: Candidate, show: Display) -> str:
    if not (figures := _band_phrase(pump, show)):
        return ""
    apart = "The maker's test tolerance comes on top."
    return f"{sentence(f'{figures}, nine times in ten')} {pump.uncertainty_basis} {apart}"


def speeds_phrase(result: Result) -> str:
    """Name the specific speeds of the leading pumps, under the type that each calls for; of many, only the two ends."""
    by_type: dict[str, list[str]] = {}
    speeds = speeds_of(result.candidates or result.other_types or result.near_misses[:1], result.specific_speeds)
    for speed in sorted(speeds, key=lambda speed: speed.ns_us):
        build = ", ".join(
            filter(
                None, [plural(speed.stages, "stage") * (speed.stages > 1), group_phrase(speed.parallel, speed.series)]
            )
        )
        words = f"{speed.ns_us:.0f} at {speed.speed_rpm:.0f} rpm" + (f" ({build})" if build else "")
        by_type.setdefault(speed.type or "no type", []).append(words)
    return "; ".join(
        f"{', '.join(own) if len(own) < 3 else f'{own[0]} to {own[-1]}'}: {kind}" for kind, own in by_type.items()
    )


def reasons_of(miss: NearMiss) -> list[str]:
    """Name each limit once, in the first condition that misses it."""
    first = {reason.code: reason.message for reason in reversed(miss.reasons)}
    return [reason.message for reason in miss.reasons if first[reason.code] == reason.message]


def without_flags(message: str) -> str:
    """Name options as a form labels them, for those who see no command line.

    >>> without_flags('--type any allows it; or --vfd, with --npsha "4 m"')
    '“Type: any” allows it; or “Variable speed”, with “NPSHa: 4 m”'
    """

    def labelled(match: re.Match[str]) -> str:
        if not (option := _OPTIONS.get(match[1].replace("-", "_"))):
            return match[0]
        value = (match[2] or "").strip(' "')
        if value in (*option.choices, option.keyword) or re.match(r' ["\d]', match[2] or ""):
            return f"“{option.label}: {value}”"
        return f"“{option.label}”{match[2] or ''}"

    return re.sub(r'(?<![\w-])--([a-z]+(?:-[a-z]+)*)( "[^"]*"| \w+(?:[-.]\d+)?)?', labelled, message)


def changes_phrase(changes: Mapping[str, str | None], given: Collection[str]) -> str:
    """Say what a piece of advice changes among the options that were given."""
    parts = [_OPTIONS[name].label + f": {text}" * (text != "true") for name, text in changes.items() if text]
    parts += [f"without {_OPTIONS[name].label.lower()}" for name, text in changes.items() if not text and name in given]
    return sentence(", ".join(parts)).removesuffix(".")


def no_pump_phrase(result: Result) -> str:
    return " ".join(note.message for note in result.notes if note.code != "generic")
