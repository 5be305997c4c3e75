"""Replaying a sheet on today's catalog."""

import io
import json
import logging
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection

from selector.api.catalogs import Location, snapshot
from selector.api.results import Answer
from selector.api.sheets import as_given, as_ranked, build_of
from selector.catalog.database import Catalog
from selector.catalog.names import Filters
from selector.errors import OptionError, SelectorError, quote
from selector.files import MEGABYTE, FilePath, read_bytes
from selector.reports.blocks.block import Block, Facts
from selector.reports.blocks.selection import notes_text
from selector.reports.writers.sheet_record import ATTACHMENT, FORMAT_VERSION
from selector.selection.request import read_request
from selector.selection.result import Candidate, Remark, Result
from selector.selection.select import select
from selector.text.display import Display
from selector.text.numbers import percent
from selector.text.plain import plain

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
    "input_power_w": ("input power", "power"),  # older sheets lack it
}
_BAND_WARNINGS = ("error_band", "viscous_head")
_CONDITION_FIGURES = ("speed_rpm", "flow_m3s", "head_m", "efficiency", "shaft_power_w", "npshr_m")


@dataclass(frozen=True, repr=False)
class ReplayResult(Answer):
    holds: bool
    pump: str
    changes: list[Remark]
    notes: list[Remark]  # differences that leave the choice standing

    def __bool__(self) -> bool:
        return self.holds

    def summary(self) -> str:
        return f"The sheet for {self.pump} {'holds' if self.holds else 'no longer holds'}."

    def blocks(self) -> list[Block]:
        return [self.summary(), Facts("", [("-", change.message) for change in self.changes]), notes_text(self.notes)]

    def to_rows(self) -> list[dict[str, Any]]:
        return list(plain(self.changes))


def replay(catalog: Catalog | Location, sheet: FilePath) -> ReplayResult:
    """Run a sheet's selection again on today's catalog, and say whether it holds."""
    record = _read_record(str(sheet), read_bytes(sheet, LARGEST_SHEET))
    with snapshot(catalog) as connection:
        return run_again(connection, record)[0]


def run_again(
    connection: Connection, record: Mapping[str, Any]
) -> tuple[ReplayResult, tuple[Result, Candidate] | None]:
    """Also return today's ranking and pump, if the pump still serves."""
    then, name = record["pump"], "{manufacturer} {model}".format_map(record["pump"])

    def lost(code: str, message: str) -> tuple[ReplayResult, None]:
        return ReplayResult(False, name, [Remark(code, message)], []), None

    before_bands = "uncertainty" not in then  # such a sheet was worked by the line law, unless it names another
    try:
        request = read_request(({"trim_law": "line"} if before_bands else {}) | dict(record["request"]))
    except OptionError as error:
        if error.option == "system":  # a later release may refuse what an earlier one misread
            return lost("system", f"its system file is refused: {error.problem}")
        raise SelectorError(f"The sheet's request cannot be read ({error}); use the original sheet.") from None
    try:
        own = select(
            connection, replace(request, filters=Filters(then["manufacturer"], None, then["model"]), limit=1000)
        )
        result = select(connection, request)
    except OptionError as error:
        gone = error.option in ("manufacturer", "model")
        return lost("removed", f"{name} has left the catalog" if gone else error.problem)
    pumps = own.candidates or filter(None, [as_given(connection, own.request)])
    if not (same := [pump for pump in pumps if build_of(vars(pump)) == build_of(then)]):
        reasons = "; ".join(reason.message for miss in own.near_misses for reason in miss.reasons)
        return lost("fails", f"it no longer meets the duty{': ' * bool(reasons)}{reasons}")
    now = as_ranked(min(same, key=lambda pump: abs(pump.speed_rpm - then["speed_rpm"])), result)
    only_noted = _BAND_WARNINGS if before_bands else ()  # these then say nothing new of the catalog
    changes = list(_differences(then, now, result, only_noted))
    notes = list(_runners_up(record["result"]["candidates"], result.candidates))
    notes += _new_warnings(then, [each for each in now.warnings if each.code in only_noted])
    if now.impeller_label and "impeller_label" not in then:  # the sheet is from before labels were kept
        notes.append(Remark("impeller_label", f"Order its impeller as {quote(now.impeller_label)}."))
    return ReplayResult(not changes, name, changes, notes), (result, now)


def _runners_up(then: list[dict[str, Any]], now: list[Candidate]) -> Iterator[Remark]:
    if [(pump["manufacturer"], pump["model"]) for pump in then] != [(pump.manufacturer, pump.model) for pump in now]:
        yield Remark("runners_up", f"The ranking is now: {', '.join(pump.name for pump in now[:5]) or 'empty'}.")


def _read_record(name: str, data: bytes) -> dict[str, Any]:
    """Return the JSON that a sheet carries; that JSON alone is taken too."""
    if not data.lstrip().startswith(b"{"):
        data = _attachment(name, data)
    with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
        record: dict[str, Any] = json.loads(data)
        if (version := record["format_version"]) > FORMAT_VERSION:
            raise SelectorError(f"{name}: was written by a newer release (format {version}); upgrade pump-selector")
        pump, ranked = record["pump"], record["result"]["candidates"]
        texts = [*record["request"].values(), pump["basis"], *(each["code"] for each in pump["warnings"])]
        texts += [each[key] for each in (pump, *ranked) for key in ("manufacturer", "model")]
        if pump.get("impeller_label") is not None:
            texts.append(pump["impeller_label"])
        numbers = [pump[key] + 0 for key in ("speed_rpm", "parallel", "series")] + [
            pump[key] for key in ("rank", *_FIGURES) if key in pump or key != "input_power_w"
        ]
        numbers += [each[key] for each in pump.get("conditions", [])[:] for key in _CONDITION_FIGURES]
        if all(isinstance(text, str) for text in texts) and all(each is None or abs(each) < 1e30 for each in numbers):
            return record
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


def _changed_figures(then: Mapping[str, Any], now: object, keys: Iterable[str], show: Display) -> Iterator[Remark]:
    for key in (key for key in keys if key in then):
        old, new, (label, quantity) = then[key], getattr(now, key), _FIGURES[key]
        if (old is None) != (new is None) or (old is not None and not math.isclose(old, new, rel_tol=_SAME)):
            by = f" ({100 * (new / old - 1):+.2f} %)" if old and new else ""
            yield Remark(key, f"{label} was {show.show(quantity, old)}, and is {show.show(quantity, new)}{by}")


def _new_warnings(then: Mapping[str, Any], warnings: Iterable[Remark]) -> list[Remark]:
    warned = {each["code"] for each in then["warnings"]}
    return [Remark("new_warning", f"new warning: {each.message}") for each in warnings if each.code not in warned]


def _label_phrase(label: str | None) -> str:
    return quote(label) if label else "not stated"


def _differences(
    then: Mapping[str, Any], now: Candidate, result: Result, only_noted: tuple[str, ...]
) -> Iterator[Remark]:
    yield from _changed_figures(then, now, _FIGURES, result.request.display)
    if then.get("stages", now.stages) != now.stages:
        yield Remark("stages", f"it had {then['stages']} stages, and has {now.stages}")
    if then.get("impeller_label", now.impeller_label) != now.impeller_label:
        old, new = _label_phrase(then["impeller_label"]), _label_phrase(now.impeller_label)
        yield Remark("impeller_label", f"the impeller label was {old}, and is {new}")
    for was, condition in zip(then.get("conditions", [])[1:], now.conditions[1:]):
        for change in _changed_figures(was, condition, _CONDITION_FIGURES, result.request.display):
            yield Remark("conditions", f"for {quote(condition.name)}, {change.message}")
    if then["basis"] != now.basis:
        yield Remark("basis", f"the curve was {then['basis']}, and is {now.basis}")
    yield from _new_warnings(then, [each for each in now.warnings if each.code not in only_noted])

    if then["rank"] is not None and (now.rank is None or now.rank > then["rank"]):
        first = "".join(f"; {best.name} leads with {percent(best.efficiency, 1)}" for best in result.candidates[:1])
        yield Remark("rank", f"rank was {then['rank']}, and is {now.rank or 'outside the list'}{first}")
