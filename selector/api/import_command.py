"""The command line that does an import, with a ? for each thing that only the user knows."""

from collections.abc import Mapping, Sequence

from selector.errors import flag, typeable
from selector.importing.options import IMPORT_OPTIONS
from selector.importing.records.collector import Reading
from selector.importing.seen import Seen
from selector.text.options import as_texts

# After these, it is the reading of the file that is in doubt, and not the pump.
LAYOUT_ERRORS = {
    "unreadable",
    "no_chart",
    "unit",
    "two_curves",
    "no_such_column",
    "missing_manufacturer",
    "missing_model",
    "missing_speed",
}
_NEEDED = ("manufacturer", "model", "speed")


def import_command(files: Sequence[str], options: Mapping[str, object], found: Reading, db: str | None) -> str:
    texts, codes = as_texts(IMPORT_OPTIONS, options), {finding.code for finding in found.log.findings}
    if codes & LAYOUT_ERRORS:
        namings = _namings(found.seen)
        texts["column"] = "\n".join([*texts.get("column", "").splitlines(), *namings])
        stated = {(column.taken_as or "").partition(" in ")[0] for each in found.seen for column in each.columns}
        for name in _NEEDED:
            unknown = "unreadable" in codes and name not in stated and f"{{{name}}}" not in texts.get("path", "")
            if unknown or f"missing_{name}" in codes:
                texts.setdefault(name, "?")
        if "unit" in codes and not any("[?]" in text for text in namings):
            texts.setdefault("units", "?")
    return command_line(files, texts, db)


def command_line(files: Sequence[str], options: Mapping[str, object], db: str | None) -> str:
    texts = as_texts(IMPORT_OPTIONS, options)
    words = ["selector catalog import", *map(typeable, files)]
    for option in (each for each in IMPORT_OPTIONS if each.name in texts):
        for text in texts[option.name].splitlines():
            words += [flag(option.name)] if option.kind == "flag" else [flag(option.name), typeable(text)]
    return " ".join(words + (["--db", typeable(db)] if db else []))


def _namings(seen: Sequence[Seen]) -> list[str]:
    """What every sheet needs is said once."""
    own = [[text.removeprefix(each.scope) for text in each.namings] for each in seen if each.namings]
    common = [text for text in own[0] if all(text in others for others in own)] if own else []
    return list(
        dict.fromkeys(common + [t for each in seen for t in each.namings if t.removeprefix(each.scope) not in common])
    )
