"""One table of a system file, whose errors say where they are."""

from collections.abc import Collection
from typing import Any

from selector.errors import OptionError, SystemFileError, quote, suggestion
from selector.text.options import Option
from selector.text.units import Unit

MOST_PARTS = 50  # on each side


class TomlTable:
    """One table of the file, which knows where it is."""

    def __init__(
        self, place: str, entries: object, keys: Collection[str], units: str | None, lengths: list[Unit]
    ) -> None:
        self.place, self.units = place, units
        self.lengths = lengths  # the units of the whole file's levels and lengths
        if not isinstance(entries, dict):
            raise self.error("must be a table of keys and values, as in 'selector calc system --example'")
        self.entries: dict[str, Any] = entries
        for key in entries:
            if key not in keys:
                raise self.error(
                    f"has no key {quote(key)}.{suggestion(key, keys) or ' It takes ' + ', '.join(keys) + '.'}"
                )

    def error(self, problem: str) -> OptionError:
        return SystemFileError(self.place, None, problem)

    def read(self, key: str, kind: str, **limits: Any) -> Any:
        if key not in self.entries:
            return None
        try:
            return Option(key, kind, "", **limits).read(str(self.entries[key]).strip(), self.units)
        except OptionError as error:
            raise SystemFileError(self.place, key, error.problem) from None

    def si(self, key: str, kind: str, **limits: Any) -> float | None:
        quantity = self.read(key, kind, **limits)
        if quantity and quantity.si and kind == "length":
            self.lengths.append(quantity.unit)
        return None if quantity is None else float(quantity.si)

    def span(self, key: str, kind: str, **limits: Any) -> tuple[float, ...]:
        """Read one value, or a range of two; return them from the lowest."""
        given = self.entries.get(key, [])
        if isinstance(given, list) and key in self.entries and len(given) != 2:
            raise self.error(f"has {len(given)} values for {key}; a range has two, its lowest and its highest")
        ends = given if isinstance(given, list) else [given]
        tables = (TomlTable(self.place, {key: end}, [key], self.units, self.lengths) for end in ends)
        return tuple(sorted({table.si(key, kind, **limits) or 0 for table in tables}))

    def one_of(self, *keys: str) -> str:
        given = [key for key in keys if key in self.entries]
        if len(given) != 1:
            raise self.error(f"needs {'exactly one of ' * (len(keys) > 1)}{', '.join(keys)}")
        return given[0]

    def blocks(self, key: str, keys: Collection[str]) -> list["TomlTable"]:
        blocks = self.entries.get(key, [])
        blocks = blocks if isinstance(blocks, list) else [blocks]
        if len(blocks) > MOST_PARTS:
            raise self.error(f"is past the limit of {MOST_PARTS} of {key}; join those of one size")
        return [
            TomlTable(f"{self.place.strip('[]')} {key} {n}", block, keys, self.units, self.lengths)
            for n, block in enumerate(blocks, 1)
        ]
