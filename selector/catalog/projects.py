"""Selections that are saved under a project and a tag. In those names, case and spacing do not count."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, delete, func, insert, select

from selector.catalog.names import natural_order, spellings
from selector.catalog.tables import selections
from selector.errors import OptionError, quote, suggestion
from selector.hydraulics.pumps.published import name_key
from selector.text.options import Option

_S = selections.c


@dataclass(frozen=True)
class ListedProject:
    name: str
    selections: int
    saved_at: str  # the last of them


@dataclass(frozen=True)
class Saved:
    project: str
    tag: str
    saved_at: str
    record: dict[str, Any]


def _key(option: str, name: str) -> str:
    return name_key(spellings(Option(option, "text", "").read(name))[0])


def list_projects(connection: Connection) -> list[ListedProject]:
    query = select(func.min(_S.project), func.count(), func.max(_S.saved_at)).group_by(_S.project_key)
    return sorted((ListedProject(*row) for row in connection.execute(query)), key=lambda each: natural_order(each.name))


def load(connection: Connection, project: str, tag: str | None = None) -> list[Saved]:
    """Return a project's selections by tag, or the one with this tag."""
    rows = connection.execute(select(selections).where(_S.project_key == _key("project", project))).all()
    if not rows:
        hint = suggestion(project, [each.name for each in list_projects(connection)])
        raise OptionError("project", f"the catalog has no project {quote(project)}.{hint}")
    if not (wanted := [row for row in rows if tag is None or row.tag_key == _key("tag", tag)]):
        hint = suggestion(tag or "", [row.tag for row in rows])
        raise OptionError("tag", f"{quote(project)} has no tag {quote(tag)}.{hint}")
    found = (Saved(row.project, row.tag, row.saved_at, json.loads(row.record)) for row in wanted)
    return sorted(found, key=lambda each: natural_order(each.tag))


def save(connection: Connection, project: str, tag: str, record: Mapping[str, Any], *, replace: bool) -> None:
    keys = {"project_key": _key("project", project), "tag_key": _key("tag", tag)}
    project = connection.scalar(select(_S.project).where(_S.project_key == keys["project_key"])) or project
    if connection.execute(delete(selections).filter_by(**keys)).rowcount and not replace:
        raise OptionError(
            "tag", f"{quote(project)} has a selection {quote(tag)} already; give another tag, or replace it"
        )
    saved_at = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
    connection.execute(
        insert(selections).values(**keys, project=project, tag=tag, saved_at=saved_at, record=json.dumps(record))
    )


def remove(connection: Connection, project: str, tag: str | None) -> int:
    """Remove one tag, or all. Return how many that was."""
    gone = load(connection, project, tag)
    tags = [_key("tag", each.tag) for each in gone]
    connection.execute(delete(selections).where(_S.project_key == _key("project", project), _S.tag_key.in_(tags)))
    return len(gone)
