"""Choosing the pump of a sheet, and replaying a sheet on today's catalog."""

import io
import json
import logging
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from selector.catalog.database import Catalog, reading
from selector.catalog.search import Filters, find_one
from selector.errors import OptionError, SelectorError, quote
from selector.files import MEGABYTE
from selector.hydraulics.pumps.published import name_key
from selector.reports.sheet_options import ATTACHMENT, FORMAT_VERSION
from selector.selection.engine import select_with
from selector.selection.request import Request, read_request
from selector.selection.result import Candidate, Remark, Result
from selector.text.numbers import percent
from selector.text.units import Display

LARGEST_SHEET = 30 * MEGABYTE
_SAME = 1e-4  # figures that differ by less than this share print alike
_FIGURES = {
    "speed_rpm": ("speed", "speed"),
    "diameter_m": ("diameter", "diameter"),
    "flow_m3s": ("flow", "flow"),
    "head_m": ("head", "head"),
    "efficiency": ("efficiency", "ratio"),
    "shaft_power_w": ("shaft power", "power"),
    "highest_power_w": ("highest power", "power"),
    "motor_power_w": ("motor", "power"),
    "npshr_m": ("NPSHr", "length"),
    "bep_flow_m3s": ("best-efficiency flow", "flow"),
    "min_flow_m3s": ("minimum flow", "flow"),
    "shut_off_head_m": ("shut-off head", "head"),
    "min_diameter_m": ("smallest diameter", "diameter"),
    "max_diameter_m": ("largest diameter", "diameter"),
}


@dataclass(frozen=True)
class Replay:
    holds: bool
    pump: str
    changes: list[Remark]
    notes: list[Remark]  # differences that leave the choice standing


def choose(catalog: Catalog, request: Request, model: str | None) -> tuple[Result, Candidate | None]:
    """Return the ranking and its top pump, or the named one. If that fails, the result holds its reasons."""
    if model and request.filters.model and name_key(model) != name_key(request.filters.model):
        raise OptionError("model", f"names another pump than {quote(model)}; give one of them")
    with reading(catalog) as connection:
        result = select_with(connection, request)
        if model is None:
            return result, next(iter(result.candidates), None)
        filters = replace(request.filters, model=model)
        find_one(connection, filters)
        own = select_with(connection, replace(request, filters=filters))
    if not own.candidates:
        return own, None
    return result, _as_ranked(own.candidates[0], result)


def _as_ranked(pump: Candidate, result: Result) -> Candidate:
    same = (
        other
        for other in result.candidates
        if _build(vars(other)) == _build(vars(pump)) and other.speed_rpm == pump.speed_rpm
    )
    return next(same, replace(pump, rank=None, least_power=False))


def _build(pump: Mapping[str, Any]) -> tuple[Any, ...]:
    return pump["manufacturer"], pump["model"], pump["parallel"], pump["series"]


def read_record(name: str, data: bytes) -> dict[str, Any]:
    """Return the JSON that a sheet carries; that JSON alone is taken too."""
    if not data.lstrip().startswith(b"{"):
        data = _attachment(name, data)
    try:
        record: dict[str, Any] = json.loads(data)
        if record["format_version"] > FORMAT_VERSION:
            raise SelectorError(
                f"{name}: was written by a newer release (format {record['format_version']}); upgrade pump-selector"
            )
        pump = record["pump"]
        texts = [
            *record["request"].values(),
            pump["manufacturer"],
            pump["model"],
            pump["basis"],
            *(each["code"] for each in pump["warnings"]),
        ]
        texts += [each[key] for each in record["result"]["candidates"] for key in ("manufacturer", "model")]
        numbers = [
            pump["speed_rpm"] + 0,
            pump["parallel"] + 0,
            pump["series"] + 0,
            pump["rank"],
            *(pump[key] for key in _FIGURES),
        ]
        if all(isinstance(text, str) for text in texts) and all(
            number is None or abs(number) < 1e30 for number in numbers
        ):
            return record
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass
    raise SelectorError(f"{name}: its record of the selection is damaged; use the original sheet")


def _attachment(name: str, data: bytes) -> bytes:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        return PdfReader(io.BytesIO(data)).attachments[ATTACHMENT][0]
    except Exception:  # a damaged PDF can raise nearly anything
        raise SelectorError(
            f"{name}: is not a selection sheet, or has lost its attachment; use the PDF that 'selector sheet' wrote"
        ) from None


def replay(catalog: Catalog, record: Mapping[str, Any]) -> Replay:
    then = record["pump"]
    name = f"{then['manufacturer']} {then['model']}"
    try:
        request = read_request(record["request"])
    except OptionError as error:
        raise SelectorError(f"The sheet's request cannot be read ({error}); use the original sheet.") from None
    with reading(catalog) as connection:
        try:
            own = select_with(
                connection, replace(request, filters=Filters(then["manufacturer"], None, then["model"]), limit=1000)
            )
            result = select_with(connection, request)
        except OptionError as error:
            return Replay(False, name, [Remark("removed", error.problem)], [])
    same = [pump for pump in own.candidates if _build(vars(pump)) == _build(then)]
    if not same:
        reasons = "; ".join(reason.message for miss in own.near_misses for reason in miss.reasons)
        return Replay(False, name, [Remark("fails", f"it no longer meets the duty{': ' * bool(reasons)}{reasons}")], [])
    now = _as_ranked(min(same, key=lambda pump: abs(pump.speed_rpm - then["speed_rpm"])), result)
    changes = list(_differences(then, now, request.display))
    if then["rank"] is not None and (now.rank is None or now.rank > then["rank"]):
        first = (
            f"; {result.candidates[0].name} leads with {percent(result.candidates[0].efficiency, 1)}"
            if result.candidates
            else ""
        )
        changes.append(Remark("rank", f"rank was {then['rank']}, and is {now.rank or 'outside the list'}{first}"))
    notes = []
    if [(pump["manufacturer"], pump["model"]) for pump in record["result"]["candidates"]] != [
        (pump.manufacturer, pump.model) for pump in result.candidates
    ]:
        notes.append(
            Remark(
                "runners_up",
                f"The ranking is now: {', '.join(pump.name for pump in result.candidates[:5]) or 'empty'}.",
            )
        )
    return Replay(not changes, name, changes, notes)


def _differences(then: Mapping[str, Any], now: Candidate, show: Display) -> Iterator[Remark]:
    for key, (label, quantity) in _FIGURES.items():
        old, new = then[key], getattr(now, key)
        if (old is None) != (new is None) or (old is not None and not math.isclose(old, new, rel_tol=_SAME)):
            by = f" ({100 * (new / old - 1):+.2f} %)" if old and new else ""
            yield Remark(key, f"{label} was {show.show(quantity, old)}, and is {show.show(quantity, new)}{by}")
    if then["basis"] != now.basis:
        yield Remark("basis", f"the curve was {then['basis']}, and is {now.basis}")
    warned = {each["code"] for each in then["warnings"]}
    yield from (
        Remark("new_warning", f"new warning: {each.message}") for each in now.warnings if each.code not in warned
    )
