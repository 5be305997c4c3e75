"""Mistakes that a user can mend. Each front end catches `SelectorError` once; anything else is a bug."""

import difflib
import os
import re
import shlex
from collections.abc import Iterable
from typing import Any


class SelectorError(Exception):
    """Bad input, or a catalog that cannot be used. The message says where, what and how to mend it."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Cross between processes whole, whatever arguments the subclass takes."""
        return type(self).__new__, (type(self), *self.args), vars(self)


class OptionError(SelectorError):
    """A bad value for one named option, so that a form can show the message beside its field."""

    def __init__(self, option: str, problem: str) -> None:
        super().__init__(f"{flag(option)}: {problem}")
        self.option = option
        self.problem = problem


class SystemFileError(OptionError):
    """It also names the table, such as "suction pipe 1", and the key if one is at fault."""

    def __init__(self, table: str, key: str | None, fault: str) -> None:
        super().__init__("system", f"{table}, {key}: {fault}" if key else f"{table} {fault}")
        self.table, self.key, self.fault = table, key, fault


class CatalogError(SelectorError):
    """The database is missing, busy, damaged or not a catalog."""


class MissingCatalogError(CatalogError):
    """Nothing is stored at that path or URL yet."""


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return " Did you mean ...?" with the known names nearest to `word`, or nothing if none is near."""
    names = {name.casefold(): name for name in known}
    word = word.casefold()[:100]
    near = difflib.get_close_matches(word, names, n=3, cutoff=0.6) or sorted(n for n in names if word in n)[:3]
    return f" Did you mean {' or '.join(repr(names[name]) for name in near)}?" if near else ""


def quote(value: object) -> str:
    """Quote a user's value in a message, cut short if it is long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def typeable(text: str) -> str:
    """Write a value for a command line. Double quotes work in every shell, and single ones not in Windows' cmd."""
    if re.search(r'["$`]|![\w!]|\\$', text) and os.name != "nt":  # a POSIX shell reads these even in double quotes
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w./:=-]+", text) else '"{}"'.format(text.replace('"', '""'))
