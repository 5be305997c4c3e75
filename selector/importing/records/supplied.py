"""The details that options and paths supply, with their placeholders filled in."""

from collections.abc import Mapping
from typing import Any

from selector.errors import OptionError, SelectorError, quote
from selector.importing.blocks import CellBlock
from selector.importing.formats.tables import with_unit
from selector.importing.labels import detail_in
from selector.importing.options import DETAIL_OPTIONS, PLACEHOLDER
from selector.importing.records.identity import type_named
from selector.text.options import Option
from selector.text.units import Quantity


class Supplied:
    """What is supplied for one file."""

    def __init__(self, options: Mapping[str, Any], names: Mapping[str, str]) -> None:
        """`names` are those of the file, its folder, and whatever --path takes from its path."""
        self.options, self.names = options, names
        self.templates = {name: f"{{{name}}}" for name in DETAIL_OPTIONS if name in names} | options["templates"]

    def to(self, block: CellBlock) -> dict[str, Any]:
        found = {name: self.options[name] for name in DETAIL_OPTIONS if self.options.get(name) is not None}
        names = {"sheet": block.table.part or self.names["file"], "column": block.tag, **self.names}
        for name, template in self.templates.items():
            text = PLACEHOLDER.sub(lambda match: names.get(match[1], match[0]), template)
            try:
                found[name] = self._read(DETAIL_OPTIONS[name], text.strip())
            except OptionError as error:
                raise SelectorError(
                    f"{block.table.place}: the {name} from {quote(template)}: {error.problem}"
                ) from None
        return {name: value.si if isinstance(value, Quantity) else value for name, value in found.items()}

    def _read(self, option: Option, text: str) -> Any:
        if not text:
            raise OptionError(option.name, "it is empty here; name it in another way")
        if option.choices:
            return option.read(type_named(text) or text)
        if option.kind == "text":
            return option.read(text)
        text, unit = detail_in(text, option.name), self.options.get(f"{option.name}_unit")
        return option.read(str(with_unit(text, unit.symbol)) if unit else text, self.options["units"])
