"""The `selector` command and its groups."""

from typing import Annotated

import typer

from selector.cli import browsing, calc, imports, projects, selecting, sheets, upkeep
from selector.cli.commands import Db, command, new_app
from selector.version import __version__

app = new_app(
    'Select pumps from any maker\'s curves, offline.\n\nExample: selector select --flow "100 m3/h" --head "32 m"'
)
catalog = new_app("Import, check and look at pump data.")
catalog.add_typer(imports.app)
catalog.add_typer(upkeep.app)
catalog.add_typer(browsing.app)
app.add_typer(selecting.app)
app.add_typer(sheets.app)
app.add_typer(projects.app, name="project")
app.add_typer(calc.app, name="calc")
app.add_typer(catalog, name="catalog")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pump-selector {__version__}")
        raise typer.Exit


@app.callback()
def _common(
    db: Db = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Each command reads --db from here, unless it is given its own."""


@command(app, "serve", example="serve --port 8000")
def serve(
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
