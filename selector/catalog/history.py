"""Changes to the catalog, each kept as a revision that can be undone."""

import json
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime

import numpy as np
from sqlalchemy import Connection, insert, select, update

from selector.catalog.loading import load_pumps, type_ranges
from selector.catalog.names import spellings
from selector.catalog.storing import insert_rows, next_id, rebuild_ratings, replace_pumps
from selector.catalog.tables import manufacturers, pump_types, pumps, revision_files, revision_pumps, revisions
from selector.errors import SelectorError
from selector.hydraulics.arrays import Floats
from selector.hydraulics.laws.specific_speed import TypeRange
from selector.hydraulics.pumps.published import (
    DETAILS,
    POINT_COLUMNS,
    Curve,
    Pump,
    curve_order,
    name_key,
    same_curves,
    same_detail,
)
from selector.progress import Progress, no_progress
from selector.text.numbers import plural


@dataclass(frozen=True)
class Change:
    before: Pump | None
    after: Pump | None

    @property
    def pump(self) -> Pump:
        pump = self.after or self.before
        assert pump
        return pump

    @property
    def kind(self) -> str:
        return "added" if self.before is None else "removed" if self.after is None else "changed"


@dataclass(frozen=True)
class Revision:
    number: int
    action: str
    summary: str
    made_at: str
    undone_at: str | None
    files: list[dict[str, str]]  # name and sha256


def _stored_ids(connection: Connection) -> dict[tuple[str, str], int]:
    query = select(manufacturers.c.name_key, pumps.c.model, pumps.c.id).join_from(pumps, manufacturers)
    return {(maker, model): pump_id for maker, model, pump_id in connection.execute(query)}


def plan_import(connection: Connection, incoming: Sequence[Pump]) -> list[Change]:
    """Return what importing these pumps would change. Pumps that are stored just so are left out."""
    ids = _stored_ids(connection)
    incoming = _as_stored(incoming, ids)
    stored = load_pumps(connection, [ids[pump.key] for pump in incoming if pump.key in ids])
    changes = []
    for pump in incoming:
        if pump.key not in ids:
            changes.append(Change(None, pump))
        elif merged := _merge(before := next(stored), pump):
            changes.append(Change(before, merged))
    return changes


def _as_stored(incoming: Sequence[Pump], stored: Collection[tuple[str, str]]) -> list[Pump]:
    """Spell accents as the catalog does already, so that one name is one pump."""
    makers, renamed = {maker for maker, _ in stored}, []
    for pump in incoming:
        if not pump.name.isascii():
            maker = next((form for form in spellings(pump.manufacturer) if name_key(form) in makers), pump.manufacturer)
            model = next((form for form in spellings(pump.model) if (name_key(maker), form) in stored), pump.model)
            pump = replace(pump, manufacturer=maker, model=model)
        renamed.append(pump)
    return renamed


def stored_pumps(connection: Connection, incoming: Sequence[Pump]) -> dict[tuple[str, str], Pump]:
    """Return the stored pump of each of these that has one, by the key that it came with."""
    ids = _stored_ids(connection)
    found = {pump.key: ids[own.key] for pump, own in zip(incoming, _as_stored(incoming, ids)) if own.key in ids}
    return dict(zip(found, load_pumps(connection, list(found.values()))))


def _merge(old: Pump, new: Pump) -> Pump | None:
    """Replace the curves at the speeds that `new` has, and the details that it states. None if nothing differs."""
    by_speed = old.by_speed()
    changed = {
        speed: curves for speed, curves in new.by_speed().items() if not same_curves(curves, by_speed.get(speed, []))
    }
    stated = {name: value for name in DETAILS if (value := getattr(new, name)) is not None}
    if not changed and all(same_detail(value, getattr(old, name)) for name, value in stated.items()):
        return None
    curves = sorted((curve for group in (by_speed | changed).values() for curve in group), key=curve_order)
    return replace(old, curves=tuple(curves), **stated)


def summarize(changes: Sequence[Change]) -> str:
    counts = Counter(change.kind for change in changes)
    return ", ".join(f"{plural(count, 'pump')} {kind}" for kind, count in sorted(counts.items())) or "nothing changed"


def commit(
    connection: Connection,
    action: str,
    changes: Sequence[Change],
    files: Sequence[tuple[str, str]] = (),
    progress: Progress = no_progress,
) -> int | None:
    """Apply the changes as a new revision and return its number, if there are any. `files` have their SHA-256."""
    if not changes:
        return None
    number = _new_revision(connection, action, summarize(changes))
    insert_rows(connection, revision_files, [(number, place, *file) for place, file in enumerate(files)])
    images = ((number, *change.pump.key, change.before and _to_json(change.before)) for change in changes)
    insert_rows(connection, revision_pumps, images)
    ids = _stored_ids(connection)
    stamped = [
        replace(pump, curves=tuple(c if c.revision else replace(c, revision=number) for c in pump.curves))
        for change in changes
        if (pump := change.after)
    ]
    replace_pumps(connection, [ids[change.before.key] for change in changes if change.before], stamped, progress)
    return number


def commit_ranges(connection: Connection, ranges: Sequence[TypeRange]) -> int | None:
    """Change the ranges of these types as a new revision, and return its number, if any differs."""
    before = {each.name: each for each in type_ranges(connection)}
    if not (changed := [each for each in ranges if each != before[each.name]]):
        return None
    summary = ", ".join(f"{name} set to Ns {lowest:g}-{highest:g}" for name, lowest, highest in changed)
    number = _new_revision(connection, "types", summary)
    insert_rows(
        connection, revision_pumps, [(number, "", each.name, json.dumps(before[each.name])) for each in changed]
    )
    _set_ranges(connection, changed)
    return number


def _set_ranges(connection: Connection, ranges: Sequence[TypeRange]) -> None:
    for each in ranges:
        connection.execute(update(pump_types).where(pump_types.c.name == each.name).values(each._asdict()))
    rebuild_ratings(connection, pumps.c.type.is_(None))  # their assumed types follow the ranges


def _new_revision(connection: Connection, action: str, summary: str) -> int:
    number = next_id(connection, revisions)
    connection.execute(insert(revisions).values(id=number, action=action, summary=summary, made_at=_now()))
    return number


def undo(connection: Connection) -> Revision:
    """Take back the newest revision that still stands."""
    last = next((revision for revision in list_revisions(connection) if not revision.undone_at), None)
    if last is None:
        raise SelectorError("There is nothing to undo: no change stands in this catalog.")
    images = connection.execute(select(revision_pumps).where(revision_pumps.c.revision_id == last.number)).all()
    ids = _stored_ids(connection)
    current = [ids[key] for image in images if (key := (image.manufacturer_key, image.model)) in ids]
    if last.action == "types":
        _set_ranges(connection, [TypeRange(*json.loads(image.before)) for image in images])
    else:
        replace_pumps(connection, current, [_from_json(image.before) for image in images if image.before])
    connection.execute(update(revisions).where(revisions.c.id == last.number).values(undone_at=_now()))
    return last


def list_revisions(connection: Connection) -> list[Revision]:
    """Return the revisions, newest first."""
    found = {}
    for row in connection.execute(select(revisions).order_by(revisions.c.id.desc())):
        dates = _stamp(row.made_at), row.undone_at and _stamp(row.undone_at)
        found[row.id] = Revision(row.id, row.action, row.summary, *dates, [])
    for row in connection.execute(select(revision_files).order_by(revision_files.c.position)):
        found[row.revision_id].files.append({"name": row.name, "sha256": row.sha256})
    return list(found.values())


def is_untouched(connection: Connection) -> bool:
    return next_id(connection, revisions) == 1 and next_id(connection, pumps) == 1


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def _stamp(moment: datetime) -> str:
    return f"{moment.isoformat()}Z"


def _to_json(pump: Pump) -> str:
    """Catalogs store this text, so a renamed field of `Pump` or `Curve` needs a migration."""
    return json.dumps(asdict(pump), default=np.ndarray.tolist)


def _from_json(text: str) -> Pump:
    fields = json.loads(text)
    curves = (Curve(**c | {"points": _points(c["points"]), "rows": np.array(c["rows"])}) for c in fields.pop("curves"))
    return Pump(curves=tuple(curves), **fields)


def _points(rows: list[list[float]]) -> Floats:
    """Those of an earlier schema lack the last columns."""
    return np.pad(np.array(rows, float), ((0, 0), (0, len(POINT_COLUMNS) - len(rows[0]))), constant_values=np.nan)
