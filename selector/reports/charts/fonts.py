"""The fonts of sheets and pictures, and what they lack."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import chain
from pathlib import Path

import matplotlib
import typst
from matplotlib.font_manager import findSystemFonts
from matplotlib.ft2font import FT2Font


@cache
def fonts() -> typst.Fonts:
    """DejaVu Sans comes with Matplotlib; the system's fonts serve the scripts that it lacks."""
    return typst.Fonts(font_paths=[str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")])


def missing_glyphs(text: str) -> str:
    """Return the characters that no font of this machine has, and that would be drawn as boxes."""
    missing = {each for each in text if not each.isascii() and each.isprintable()}
    own = Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"
    for path in chain([str(own)], _system_fonts()):
        with suppress(OSError, RuntimeError):
            font = FT2Font(path)
            missing = {each for each in missing if not font.get_char_index(ord(each))}
        if not missing:
            break
    return "".join(sorted(missing))


def _system_fonts() -> Iterator[str]:
    """They are listed only if they are needed."""
    yield from findSystemFonts()


def warn_of_boxes(text: str) -> str:
    """Return the warning too, which is empty if there is none."""
    if not (missing := missing_glyphs(text)):
        return ""
    codes = " ".join(f"U+{ord(each):04X}" for each in missing[:6])
    warning = f"Some characters print as boxes ({codes}): install a font that has them, such as Noto Sans CJK."
    warnings.warn(warning, stacklevel=1)
    return warning
