"""Named columns into blocks: which flow each quantity goes with, and which columns make one curve."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from selector.errors import SelectorError, quote
from selector.importing.blocks import CellBlock, CellColumn, single
from selector.importing.cells import is_blank
from selector.importing.findings import Log
from selector.importing.formats.tables import Table, is_number, letter, roughly, text_of, with_unit
from selector.importing.headers import MEASURED, Header
from selector.importing.labels import fits, read_label
from selector.importing.layouts.details import unit_in
from selector.text.units import find_unit


@dataclass(frozen=True, eq=False)
class Headed:
    """A column with its header; None if it is not understood."""

    header: Header | None
    column: CellColumn
    by_user: bool = False

    @property
    def field(self) -> str | None:
        return self.header.field if self.header else None

    @property
    def tag(self) -> str:
        return self.header.tag if self.header else ""

    @property
    def at(self) -> int:
        assert isinstance(self.column.at, int)
        return self.column.at


def one_of_each(table: Table, columns: Sequence[Headed], log: Log) -> dict[str, CellColumn]:
    """Of two columns for one field, the user's is read; or the first, if the other only repeats it in another unit."""
    kept: dict[str, Headed] = {}
    for each in sorted(columns, key=lambda each: not each.by_user):
        twin = kept.setdefault(each.field or "", each)
        if twin is each:
            continue
        this, that = each.column, twin.column
        other_unit = this.unit and that.unit and find_unit(this.unit) != find_unit(that.unit)
        if not (other_unit or list(this.cells) == list(that.cells) or twin.by_user > each.by_user):
            raise SelectorError(
                f"{table.place}: both {quote(that.label)} and {quote(this.label)} give the {each.field}; "
                f'ignore one, as with --column "-={letter(each.at)}", or name both and what tells their curves apart'
            )
        log.warn(
            "unknown_column",
            f"{table.place}: {quote(this.label)} is not read, as {quote(that.label)} gives the {each.field}",
        )
    return {name: each.column for name, each in kept.items()}


def assemble(table: Table, columns: list[Headed], details: dict[str, CellColumn], log: Log) -> Iterator[CellBlock]:
    columns = _by_quantity(_with_unit_columns(columns))
    columns = _with_electrical(table, columns, log)
    unread = [each for each in columns if each.field in (None, "value")]
    warn_unread(table, unread, log)
    flows = _distinct_flows(table, [each for each in columns if each.field == "flow"], log)
    values = [each for each in columns if each.field in MEASURED[1:]]
    shared = [each for each in columns if each.field and each.field not in (*MEASURED, "value")]
    _refuse_unread_flow(table, unread, flows, values)
    groups = _groups(table, flows, values, log) if flows and values else {}
    for (flow, tag, _), own in groups.items():
        said = dict(detail for each in (flow, *own) if each.header for detail in each.header.details)
        row = flow.column.rows[0]
        stated = {name: single(f"the {name} over {own[0].column.label}", "", text, row) for name, text in said.items()}
        read = one_of_each(table, [*_shared_by(flow, flows, shared), flow, *own], log)
        label = tag or flow.tag or own[0].column.label
        yield CellBlock(table, flow.column.rows, read, details | stated, label, [each.column for each in unread])


def warn_unread(table: Table, unread: Sequence[Headed], log: Log) -> None:
    if labels := [quote(each.column.label) for each in unread if each.column.label]:
        log.warn("unknown_column", f"{table.place}: not read, as the header is not known: {', '.join(labels[:20])}")
    for each in unread:
        if not each.column.label:
            log.warn("unknown_column", f"{table.place}: column {letter(each.at)} is not read, as it has no header")


def _with_unit_columns(columns: list[Headed]) -> list[Headed]:
    """A column of units, such as "flow unit", belongs to the field that it names or else to the column before it."""
    found = list(columns)
    for each in (each for each in columns if each.field is None and each.column.cells):
        if not all(unit_in(cell) or is_blank(cell) for cell in dict.fromkeys(each.column.cells)):
            continue
        name = re.sub(
            r"(?i)[ _]*(units?|einheit|unit[eéà]|unidade?|eenheid)[ _]*(of|de)?", " ", each.column.label
        ).strip()
        named = read_label(name).field
        owners = [other for other in found if (other.field == named if named else other.at == each.at - 1)]
        if owners and any(map(unit_in, each.column.cells)) and name != each.column.label:
            found.remove(each)
            for owner in owners:
                cells = [with_unit(cell, unit_in(unit)) for cell, unit in zip(owner.column.cells, each.column.cells)]
                found[found.index(owner)] = replace(owner, column=replace(owner.column, cells=cells))
    return found


def _with_electrical(table: Table, columns: list[Headed], log: Log) -> list[Headed]:
    """A power that is the table's volts times its amperes is the motor's input, and so is the efficiency beside it."""
    volts, amperes = (
        next((each for each in columns if each.field in (None, "model") and re.search(words, each.column.label)), None)
        for words in ("(?i)volt|tens|spann", "(?i)curr|amp|corr|strom")
    )
    powers = [each for each in columns if each.field == "power"]
    powers = powers or [each for each in columns if not each.field and re.search("(?i)watt|power", each.column.label)]
    power = next((each for each in powers if not each.by_user), None)
    if not (volts and amperes and power):
        return columns
    rows = zip(*(map(roughly, each.column.cells[:50]) for each in (volts, amperes, power)))
    ratios = [p / (v * a) for v, a, p in rows if v * a > 0 and p > 0]
    units = {"W": 1, "kW": 1000}
    unit = next((name for name, watts in units.items() if all(0.93 < watts * each < 1.07 for each in ratios)), None)
    if not ratios or not unit:
        return columns
    overall = [each for each in columns if each.field == "efficiency" and not each.by_user]
    problem = f"{quote(power.column.label)} is volts times amperes, so it is read as the input power"
    unread = "".join(f", and {quote(each.column.label)} is not read" for each in overall)
    log.warn("input_power", f"{table.place}: {problem}{unread}")
    electrical = Headed(Header("input_power", unit), replace(power.column, unit=unit))
    return [electrical if each is power else each for each in columns if each not in overall]


def _by_quantity(columns: list[Headed]) -> list[Headed]:
    """In a long table one column has the values, and another says on each row which quantity it is."""
    value = next((each for each in columns if each.field == "value"), None)
    for each in (each for each in columns if value and each.field in (None, "type", "model")):
        labels = {cell: read_label(text_of(cell)) for cell in dict.fromkeys(each.column.cells)}
        if value and all(label.plain and label.field in MEASURED[1:] for label in labels.values()):
            found = [other for other in columns if other not in (each, value)]
            for name, unit in dict.fromkeys((label.field or "", label.unit) for label in labels.values()):
                own = {kind for kind, label in labels.items() if (label.field, label.unit) == (name, unit)}
                cells = [cell if kind in own else "" for cell, kind in zip(value.column.cells, each.column.cells)]
                unit = unit or value.column.unit * fits(value.column.unit, name)
                found.append(
                    Headed(Header(name, unit, f"{name} {unit}"), replace(value.column, cells=cells, unit=unit))
                )
            return found
    return columns


def _distinct_flows(table: Table, flows: list[Headed], log: Log) -> list[Headed]:
    """Flows side by side that nothing tells apart are one flow in several units."""
    runs: list[list[Headed]] = []
    for each in flows:
        if runs and each.at == runs[-1][-1].at + 1 and _says(each) == _says(runs[-1][-1]):
            runs[-1].append(each)
        else:
            runs.append([each])
    return [
        next(each for each in run if each.column is kept)
        for run in runs
        for kept in one_of_each(table, run, log).values()
    ]


def _says(flow: Headed) -> tuple[str, str | None]:
    return flow.tag, flow.header.serves if flow.header else None


def _refuse_unread_flow(table: Table, unread: list[Headed], flows: list[Headed], values: list[Headed]) -> None:
    """A quantity may have flows of its own under a header that is not known. At another's flows it would be wrong."""
    for each in unread:
        after = next((value for value in values if value.at == each.at + 1), None)
        if not after or not flows or not any(value.at < each.at for value in values) or after.by_user:
            continue
        own, beside, usual = (list(map(is_number, one.column.cells)) for one in (each, after, flows[0]))
        label = read_label(each.column.label)
        if (
            not label.other
            and (label.field == "flow" or fits(label.unit, "flow") or own == beside != usual)
            and any(own)
        ):
            raise SelectorError(
                f"{table.place}: column {letter(each.at)} ({quote(each.column.label)}) may hold the flows of "
                f'{quote(after.column.label)}; say so with --column "flow={letter(each.at)}", '
                f'or ignore it with --column "-={letter(each.at)}"'
            )


def _groups(
    table: Table, flows: list[Headed], values: list[Headed], log: Log
) -> dict[tuple[Headed, str, int], list[Headed]]:
    """Return the quantities of each curve, by its flow and its tag."""
    groups: dict[tuple[Headed, str, int], list[Headed]] = {}
    for each in values:
        flow = _flow_of(each, flows, values)
        # Several columns that the user gave one name are several curves.
        twins = [other for other in groups.get((flow, each.tag, 0), ()) if other.field == each.field and other.by_user]
        groups.setdefault((flow, each.tag, each.at if twins and each.by_user else 0), []).append(each)
    heads = [each for each in values if each.field in ("head", "pressure")]
    for flow in flows:
        served = [each for key, own in groups.items() if key[0] is flow for each in own]
        if flow.tag and len(heads) == 1 and not heads[0].tag and heads[0] not in served:  # heads down the side
            groups.setdefault((flow, "", 0), []).append(heads[0])
        elif not served:
            one_of_each(table, [next(iter(groups))[0], flow], log)
    return groups


def _flow_of(value: Headed, flows: list[Headed], values: list[Headed]) -> Headed:
    """Take the flow that is named for it, or for its curve, or else the one of its own group of columns."""
    open_to = [flow for flow in flows if _says(flow)[1] in (None, value.field)] or flows
    for wanted in ((value.tag, value.field), ("", value.field), (value.tag or None, None)):
        open_to = [flow for flow in open_to if _says(flow) == wanted] or open_to
    left = [flow for flow in open_to if flow.at < value.at]
    right = [flow for flow in open_to if flow.at > value.at]
    if values[0].at < flows[0].at and right:  # each group begins with its head, as in "H | Q | η | H | Q | η"
        starts = [each.at for each in values if each.field == values[0].field and each.at <= value.at]
        between = values[0].at + 1 == flows[0].at and right[0].at == value.at + 1 and right[0].at == values[-1].at + 1
        if not left or starts[-1] > left[-1].at or (between and len(starts) == 1):
            return right[0]
    return left[-1] if left else right[0]


def _shared_by(flow: Headed, flows: list[Headed], shared: list[Headed]) -> list[Headed]:
    """A detail that comes once for each flow, as in "Model | Q | H | Model | Q | H", belongs to that flow alone."""
    own = []
    for name in dict.fromkeys(each.field for each in shared):
        columns = [each for each in shared if each.field == name]
        apart = len(columns) == len(flows) > 1 and columns[0].at < flows[1].at and flows[0].at < columns[1].at
        own += [columns[flows.index(flow)]] if apart else columns
    return own
