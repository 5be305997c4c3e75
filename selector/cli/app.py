"""The `selector` command and its groups."""

from collections.abc import Sequence
from typing import Annotated

import typer

from selector.cli import selecting
from selector.cli.commands import Db, command, new_app
from selector.version import __version__


def app_for(arguments: Sequence[str]) -> typer.Typer:
    """A command that answers a duty starts sooner without the others, so it gets an app of its own."""
    app = new_app(
        'Select pumps from any maker\'s curves, offline.\n\nExample: selector select --flow "100 m3/h" --head "32 m"'
    )
    app.callback()(_common)
    app.add_typer(selecting.app)
    if arguments and arguments[0] in [each.name for each in selecting.app.registered_commands]:
        return app
    from selector.cli import browsing, calc, imports, projects, sheets, upkeep

    catalog = new_app("Import, check and look at pump data.")
    catalog.add_typer(imports.app)
    catalog.add_typer(upkeep.app)
    catalog.add_typer(browsing.app)
    command(app, "serve", example="serve --port 8000")(_serve)
    app.add_typer(sheets.app)
    app.add_typer(projects.app, name="project")
    app.add_typer(calc.app, name="calc")
    app.add_typer(catalog, name="catalog")
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pump-selector {__version__}")
        raise typer.Exit


def _common(
    db: Db = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Each command reads --db from here, unless it is given its own."""


def _serve(
    host: Annotated[
        str, typer.Option(help="On any but a loopback address, changes need SELECTOR_TOKEN.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, max=64, help="Server processes.")] = 1,
    db: Db = None,
) -> None:
    """Start the web page and the JSON API."""
    from selector.web.server import run

    run(db, host, port, workers)
