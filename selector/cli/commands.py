"""What all commands share: options built from the option tables, and the one error boundary."""

import inspect
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from selector.cli.output import prepare_streams, remark
from selector.errors import SelectorError, flag
from selector.text.options import Option

NO_ANSWER, BAD_INPUT, INTERRUPTED = 1, 2, 130
Options = dict[str, Any]


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"


Db = Annotated[
    str | None, typer.Option("--db", metavar="PATH_OR_URL", help="The catalog; by default SELECTOR_DB, else your own.")
]
AsFormat = Annotated[Format, typer.Option("--format", help="JSON is always in SI.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the chart as SVG or PNG.")]


def new_app(help: str) -> typer.Typer:
    settings = {"help_option_names": ["-h", "--help"]}
    return typer.Typer(help=help, no_args_is_help=True, pretty_exceptions_enable=False, context_settings=settings)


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
    metavar = {"count": "N", "number": "N", "fraction": "R", "price": "N", "flag": None}.get(
        option.kind, option.kind.split()[-1].upper()
    )
    shown: Options = {"metavar": metavar, "help": option.words, "rich_help_panel": option.group or None}
    declared = typer.Option(False if is_flag else None, *map(flag, option.names), show_default=False, **shown)
    kind = bool if is_flag else list[str] if option.repeatable else str
    return inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=declared, annotation=kind)


@contextmanager
def _boundary() -> Iterator[None]:
    prepare_streams()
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
