"""What all commands share: options built from the option tables, output, and the one error boundary."""

import inspect
import io
import json
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from selector.errors import SelectorError, flag
from selector.files import write_bytes
from selector.reports.blocks import Block
from selector.reports.terminal import render, text
from selector.selection.result import plain
from selector.text.options import Option

NO_ANSWER, BAD_INPUT, INTERRUPTED = 1, 2, 130
Options = dict[str, object]


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"


Db = Annotated[
    str | None, typer.Option("--db", metavar="PATH_OR_URL", help="The catalog; by default SELECTOR_DB, else your own.")
]
AsFormat = Annotated[Format, typer.Option("--format", help="JSON is always in SI.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the chart as SVG or PNG.")]


def new_app(help: str) -> typer.Typer:
    return typer.Typer(
        help=help,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )


def command(
    app: typer.Typer, name: str, table: Sequence[Option] = (), example: str = ""
) -> Callable[[Callable[..., None]], None]:
    """Register a function whose first argument, if there is a table, takes that table's options as they were typed."""

    def register(function: Callable[..., None]) -> None:
        def run(context: typer.Context, **values: Any) -> None:
            options = {option.name: values.pop(option.name) for option in table}
            if "db" in values and values["db"] is None:
                values["db"] = context.find_root().params.get("db")
            with _boundary():
                function(*([options] if table else []), **values)

        own = list(inspect.signature(function).parameters.values())[bool(table) :]
        context = inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context)
        parameters = [context, *(each.replace(kind=each.KEYWORD_ONLY) for each in own), *map(_parameter, table)]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        app.command(name, help=inspect.getdoc(function) + (f"\n\nExample: selector {example}" if example else ""))(run)  # type: ignore[operator]

    return register


def _parameter(option: Option) -> inspect.Parameter:
    is_flag = option.kind == "flag"
    metavar = (
        None
        if is_flag
        else {"count": "N", "number": "N", "file": "FILE"}.get(option.kind, option.kind.split()[-1].upper())
    )
    choices = f" One of: {', '.join(option.choices)}." if option.choices else ""
    words = option.help + choices + (f" Default: {option.default}." if option.default else "")
    declared = typer.Option(
        False if is_flag else None,
        flag(option.name),
        metavar=metavar,
        help=words,
        rich_help_panel=option.group or None,
        show_default=False,
    )
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=declared, annotation=bool if is_flag else str
    )


@contextmanager
def _boundary() -> Iterator[None]:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: remark(str(message))
            yield
    except SelectorError as error:
        remark(f"Error: {error}")
        raise typer.Exit(BAD_INPUT) from None
    except MemoryError:
        remark("Error: there is not enough memory for this; split the input. Nothing was half written.")
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        remark("Interrupted. Nothing was half written.")
        raise typer.Exit(INTERRUPTED) from None


def emit(output: str) -> None:
    try:
        sys.stdout.write(output)
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        raise SelectorError(f"the output could not be written in full ({error.strerror})") from None


def emit_data(output: str) -> None:
    """Write CSV and the like in UTF-8, which holds every name, whatever the terminal's encoding."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    emit(output)


def remark(message: str) -> None:
    print(text(message).plain, file=sys.stderr)


def answer(format: str, document: object, blocks: Callable[[], Iterable[Block]]) -> None:
    emit(json.dumps(plain(document), indent=2, allow_nan=False) + "\n" if format == "json" else render(blocks()))


def save(path: Path, data: bytes) -> None:
    write_bytes(path, data)
    remark(f"Wrote {path}")


def save_chart(path: Path, svg: bytes) -> None:
    from selector.reports.drawing import image_bytes

    save(path, image_bytes(svg, path.name))


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Give a function that shows a stage and its fraction done: as a bar on a terminal, else as a line now and then."""
    import time

    from rich.console import Console
    from rich.progress import Progress

    console, last = Console(stderr=True), time.monotonic()
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1)

        def show(stage: str, fraction: float) -> None:
            nonlocal last
            bar.update(task, description=stage, completed=min(fraction, 0.999))
            if not console.is_terminal and time.monotonic() > last + 3:
                last = time.monotonic()
                remark(f"{stage}: {fraction:.0%}")

        yield show
