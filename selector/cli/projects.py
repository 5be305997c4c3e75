"""The commands that keep selections under a project."""

from pathlib import Path
from typing import Annotated

import typer

from selector.api.options import SHEET_OPTIONS
from selector.cli.commands import NO_ANSWER, AsFormat, Db, Format, Options, command, new_app
from selector.cli.output import answer, remark, show
from selector.cli.sheets import Logo, Model, exit_if_it_fails, reasons_if_no_pump
from selector.errors import OptionError
from selector.reports.blocks.block import Column, Grid, Row, text_column
from selector.text.numbers import plural
from selector.text.plain import plain

app = new_app("Save tagged selections, and see whether they still hold.")

Name = Annotated[str, typer.Argument(metavar="PROJECT")]


@command(app, "save", SHEET_OPTIONS, 'project save --project Harbour --tag P-101 --flow "100 m3/h" --head "32 m"')
def save(
    options: Options,
    pump: Model = None,
    replace: Annotated[bool, typer.Option("--replace", help="Save over the selection that has this tag.")] = False,
    db: Db = None,
) -> None:
    """Save a selection under its --project and --tag."""
    from selector.api import projects

    with reasons_if_no_pump():
        chosen = projects.save_selection(db, pump, replace=replace, **options)
    remark(f"Saved {chosen.name} as {options['tag']} of {options['project']}.")
    exit_if_it_fails(chosen)


@command(app, "list")
def listing(format: AsFormat = Format.TABLE, db: Db = None) -> None:
    """List the projects."""
    from selector.api import projects

    found = projects.list_projects(db)
    rows = [Row([each.name, str(each.selections), each.saved_at[:10]]) for each in found]
    grid = Grid("", [text_column("Project"), Column("Selections"), text_column("Last saved")], rows)
    answer(format, {"projects": plain(found)}, lambda: [grid, "There is no project yet." * (not found)])


@command(app, "show", example="project show Harbour")
def show_project(name: Name, format: AsFormat = Format.TABLE, db: Db = None) -> None:
    """Run a project's selections on today's catalog, and say which no longer hold."""
    from selector.api import projects

    show(format, result := projects.open_project(db, name))
    if not result.holds:
        raise typer.Exit(NO_ANSWER)


@command(app, "export", example="project export Harbour -o Harbour.pdf")
def export(
    name: Name,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="A .pdf, .xlsx or .csv file.")],
    logo: Logo = None,
    db: Db = None,
) -> None:
    """Write a project as one schedule, or as one PDF of its sheets."""
    from selector.api import projects

    (result := projects.open_project(db, name)).write(output, logo)
    remark(f"Wrote {output}. {result.summary()}")
    if not result.holds:
        raise typer.Exit(NO_ANSWER)


@command(app, "remove", example="project remove Harbour --tag P-101")
def remove(
    name: Name,
    tag: Annotated[str | None, typer.Option(help="The selection to remove.")] = None,
    every: Annotated[bool, typer.Option("--all", help="Remove the whole project.")] = False,
    db: Db = None,
) -> None:
    """Remove a saved selection, or a whole project. This cannot be undone."""
    from selector.api import projects

    if every == (tag is not None):
        raise OptionError("tag", "names one selection, and --all means every one; give one of them")
    remark(f"Removed {plural(projects.remove_selection(db, name, tag), 'selection')}.")
