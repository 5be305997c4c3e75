"""Reading and writing users' files: within a size limit, and never half written."""

import os
import re
import secrets
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from selector.errors import SelectorError, quote

MEGABYTE = 1_000_000
FilePath = str | os.PathLike[str]


def user_path(path: FilePath) -> Path:
    """Expand a leading ~, as a shell would have."""
    if not isinstance(path, str | os.PathLike):
        raise SelectorError(f"{quote(path)} is not the name of a file; give a path")
    return Path(os.path.expanduser(path))


def read_bytes(path: FilePath, limit: int) -> bytes:
    try:
        with open(user_path(path), "rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > limit else file.read() if size else file.read(limit + 1)  # a pipe has no size
    except FileNotFoundError:
        raise SelectorError(f"{path}: there is no such file; check the name") from None
    except (OSError, ValueError) as error:
        raise SelectorError(f"{path}: cannot be read ({getattr(error, 'strerror', error)})") from None
    if max(size, len(data)) > limit:
        raise SelectorError(f"{path}: is larger than the limit of {limit / MEGABYTE:g} MB for such a file; split it")
    return data


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch file beside `path`, which takes its place only once the block has finished."""
    target = Path(os.path.realpath(user_path(path)))
    if target.exists() and not target.is_file():
        raise SelectorError(f"{path}: is not a regular file; name a file to write")
    scratch = target.with_name(f".{secrets.token_hex(6)}{path.suffix}")
    try:
        scratch.touch(exist_ok=False)
        try:
            yield scratch
            with scratch.open("r+b") as file:
                os.fsync(file.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise SelectorError(
            f"{path}: cannot be written ({error.strerror}). Check that the folder exists and has room, "
            "and that the file is not open elsewhere. Nothing was changed."
        ) from None


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


@dataclass(frozen=True)
class Source:
    """A user's file, on disk or uploaded. Its name is only a label."""

    name: str
    load: Callable[[], bytes]
    path: str = ""  # with its folders, parted by /
    tracings: str = ""  # of its charts, as the web page sends them back
    read_pages: str | None = None  # the pages that were read to make those: "" for all, None for none


_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


def file_stem(tag: str, taken: set[str]) -> str:
    """Return a name that stays in its folder on any system, and differs from those `taken`, to which it is added.

    >>> file_stem("../P-101/A", {"p-101_a"})
    'P-101_A-2'
    """
    stem = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", tag))[:50].strip("._-") or "pump"
    stem = f"_{stem}" if _DEVICES.fullmatch(stem) else stem
    name, count = stem, 1
    while name.casefold() in taken:
        count += 1
        name = f"{stem}-{count}"
    taken.add(name.casefold())
    return name
