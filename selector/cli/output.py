"""What commands print and write. Results go to standard output, and remarks to standard error."""

import codecs
import io
import json
import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from selector.api.results import Answer
from selector.errors import SelectorError
from selector.files import write_bytes
from selector.progress import Progress
from selector.reports.blocks.block import Block
from selector.reports.writers.terminal import render, text
from selector.text.plain import plain

_PLAIN_SIGNS: dict[int, int | str] = {}
_PLAIN_SIGNS |= str.maketrans("³²⁵×–−─·", "325x---.")
_PLAIN_SIGNS |= str.maketrans(
    {"√": "sqrt ", "ρ": "rho", "η": "eta", "ν": "nu", "Σ": "sum ", "π": "pi", "…": "...", "°": ""}
)


def emit(output: str) -> None:
    try:
        sys.stdout.write(_for(sys.stdout, output))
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
    print(_for(sys.stderr, text(message).plain), file=sys.stderr)


def answer(format: str, document: object, blocks: Callable[[], Iterable[Block]]) -> None:
    emit(json.dumps(plain(document), indent=2, allow_nan=False) + "\n" if format == "json" else render(blocks()))


def save(path: Path, data: bytes) -> None:
    write_bytes(path, data)
    remark(f"Wrote {path}")


def save_chart(path: Path, svg: bytes) -> None:
    from selector.reports.charts.drawing import image_bytes

    save(path, image_bytes(svg, path.name))


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Give a function that shows a stage and its fraction done: as a bar on a terminal, else as a line now and then."""
    import time

    from rich.console import Console
    from rich.progress import Progress as Bar

    console, last = Console(stderr=True), time.monotonic()
    with Bar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1)

        def report(stage: str, fraction: float) -> None:
            nonlocal last
            bar.update(task, description=stage, completed=min(fraction, 0.999))
            if not console.is_terminal and time.monotonic() > last + 3:
                last = time.monotonic()
                remark(f"{stage}: {fraction:.0%}")

        yield report


def show(format: str, result: Answer) -> None:
    answer(format, result.to_dict() if format == "json" else None, result.blocks)


def prepare_streams() -> None:
    """What an old code page lacks is spelt out, and never becomes a question mark."""
    codecs.register_error("spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = unicodedata.normalize("NFKD", error.object[error.start : error.end].translate(_PLAIN_SIGNS))
    return "".join(each for each in letters if not unicodedata.combining(each)).encode(
        "ascii", "backslashreplace"
    ).decode(), error.end


def _for(stream: TextIO, output: str) -> str:
    """Whoever reads a stream that is not UTF-8 may take it for another code page, so its signs are plain ASCII."""
    return output if codecs.lookup(stream.encoding or "utf-8").name == "utf-8" else output.translate(_PLAIN_SIGNS)
