"""The files of an import, and the details that their paths give."""

import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePosixPath

from selector.errors import OptionError, SelectorError, quote
from selector.files import FilePath, Source, read_bytes, user_path
from selector.importing.formats.tables import LARGEST_FILE
from selector.importing.options import DETAIL_OPTIONS, PLACEHOLDER

# Of a folder, the first kind that it holds is read: tables often lie beside the charts that they were made from.
_KINDS = (
    (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".inp"),
    (".json", ".tar"),
    (".pdf", ".png", ".jpg", ".jpeg", ".webp"),
)
SUFFIXES = tuple(suffix for kind in _KINDS for suffix in kind)
_NAMES = (*DETAIL_OPTIONS, "quantity")
_NUMBER = r"(?<!\d)(?<!\d[.,])\d+(?:[.,]\d+)?(?!\d)"
_SHAPES = {"speed": rf"{_NUMBER}(?: ?rpm)?", "diameter": rf"{_NUMBER}(?: ?(?:mm|inch|in))?", "stages": _NUMBER}


class PathPattern:
    """The end of a path, such as "{model} at {speed}/*/{diameter}.csv". Case does not count."""

    def __init__(self, text: str) -> None:
        self.text = text
        if unknown := [name for name in PLACEHOLDER.findall(text) if name not in _NAMES]:
            raise OptionError("path", f"{{{unknown[0]}}} is not one of {', '.join(f'{{{name}}}' for name in _NAMES)}")
        self._shortest, self._longest = self._compiled("?"), self._compiled("")

    def _compiled(self, lazy: str) -> re.Pattern[str]:
        parts, seen = [], set()
        for part in re.split(r"(\{\w+\}|\*+)", re.sub(r"^\./", "", self.text.replace("\\", "/"))):
            if not PLACEHOLDER.fullmatch(part):
                parts.append(f"[^/]*{lazy}" if part.startswith("*") else re.escape(_composed(part)))
            elif (name := part[1:-1]) in seen:
                parts.append(f"(?P={name})")
            else:
                parts.append(f"(?P<{name}>{_SHAPES.get(name, f'[^/]+{lazy}')})")
                seen.add(name)
        return re.compile(rf"(?:^|/){''.join(parts)}$", re.IGNORECASE)

    def details(self, path: str) -> dict[str, str] | None:
        short, long = (pattern.search(_composed(path)) for pattern in (self._shortest, self._longest))
        if not short or not long:
            return None
        for name, value in short.groupdict().items():
            if value != long[name]:
                both = f"the {name} in {quote(short[0].lstrip('/'))} could be {quote(value)} or {quote(long[name])}"
                raise OptionError("path", f"{both}; spell out more of the name")
        return short.groupdict()


def _whole(path: Path) -> str:
    return Path(os.path.abspath(path)).as_posix()


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def path_details(path: str, patterns: Sequence[PathPattern]) -> dict[str, str] | None:
    """Return what the first pattern that matches gives."""
    return next((found for pattern in patterns if (found := pattern.details(path)) is not None), None)


def names_in(source: Source) -> dict[str, str]:
    path = PurePosixPath(source.path or source.name)
    return {"file": path.stem, "folder": path.parent.name}


def sources_at(paths: Iterable[FilePath | Source]) -> list[Source]:
    return matching_sources(paths, [])[0]


def matching_sources(paths: Iterable[FilePath | Source], patterns: Sequence[PathPattern]) -> tuple[list[Source], int]:
    """List the files, and those in the folders; and count those of a folder that are passed over.

    They are known by their names, without the path that led to them.
    """
    found: dict[Path, str] = {}
    given, skipped = list(paths), 0
    for path in (user_path(each) for each in given if not isinstance(each, Source)):
        if not path.is_dir():
            if not path.exists():
                raise SelectorError(f"{path}: there is no such file; check the name")
            found.setdefault(path, path.name)
            continue
        inside = {file: file.relative_to(path).as_posix() for file in sorted(path.rglob("*")) if file.is_file()}
        inside = {file: name for file, name in inside.items() if not re.search(r"(?:^|/)(?:\.|~\$)", name)}
        if patterns:
            wanted = [file for file in inside if path_details(_whole(file), patterns) is not None]
            skipped += len(inside) - len(wanted)
        else:
            kinds = [own for kind in _KINDS if (own := [file for file in inside if file.suffix.lower() in kind])]
            wanted, skipped = kinds[0] if kinds else [], skipped + sum(map(len, kinds[1:]))
        if not wanted and patterns and inside:
            some = ", ".join(map(quote, list(inside.values())[:3]))
            raise OptionError("path", f"matches no file in {path}, which has {some}")
        if not wanted:
            raise SelectorError(f"{path}: holds no file of the kinds {', '.join(SUFFIXES)}")
        found |= {file: inside[file] for file in wanted}

    def source(path: Path, name: str) -> Source:
        return Source(name.encode(errors="replace").decode(), lambda: read_bytes(path, LARGEST_FILE), _whole(path))

    return [source(*each) for each in found.items()] + [each for each in given if isinstance(each, Source)], skipped
