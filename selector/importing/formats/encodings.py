"""Which encoding a text file is in."""

import codecs
import io
import re

from selector.errors import OptionError, SelectorError, quote
from selector.files import MEGABYTE
from selector.importing.findings import Log
from selector.importing.headers import CURVES

_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF8: "utf-8-sig", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}


_LETTER = rb"[A-Za-z\x80-\xff]"
_SIGNS = rb"(?<!%s)(?:(?:[cdm]?m|ft|in)[\xb2\xb3]|[\xd8\xf8\xd7\xbc-\xbe])(?!%s)|[\x85\x91-\x97\xa0\xb0]" % (
    _LETTER,
    _LETTER,
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950", "cp1252"]


def find_encoding(name: str, data: bytes, stated: str | None, log: Log) -> str:
    """Return an encoding in which all of the data is text."""
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"SQLite format", b"\x1f\x8b")):
        raise SelectorError(f"{name}: is not a table; give CSV, text, JSON, xlsx, xls or ods")
    encoding = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), stated)
    if encoding is None and b"\0" in data[:200]:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    if encoding is None:
        encoding = "utf-8" if _is_text(data, "utf-8") else _page_of_headers(data)
    if encoding is None:
        encoding = _code_page(data)
        if word := _doubtful_word(data[:MEGABYTE], encoding):
            guess = f"is not UTF-8, and is read as {encoding}, which gives {quote(word)}"
            log.warn(
                "encoding_guessed", f"{name}: {guess}; if that is wrong, give --encoding, such as cp1250 or cp1254"
            )
    if not _is_text(data, encoding):
        raise SelectorError(
            f"{name}: is not {encoding} text; save it as UTF-8 CSV, or name its encoding with --encoding"
        )
    return encoding


def _is_text(data: bytes, encoding: str) -> bool:
    try:
        text = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
        return not any("\0" in piece for piece in iter(lambda: text.read(MEGABYTE), ""))
    except UnicodeError:
        return False
    except (LookupError, ValueError):
        raise OptionError("encoding", f"{quote(encoding)} is not an encoding; try utf-8 or cp1252") from None


def _page_of_headers(data: bytes) -> str | None:
    """Return the code page in which the most headers of the trade appear, if they do not in the Western one."""

    def known(page: str) -> int:
        found = re.findall(r"[^\W\d_]{2,}", data[:4000].decode(page, "replace"))
        return sum(CURVES.header(word, misspelt=False) is not None for word in found if not word.isascii())

    page = max(("cp1252", "cp1251", "gb18030", "cp866", "koi8-r", "cp850", "mac-roman"), key=known)
    return page if page != "cp1252" and _is_text(data, page) else None


def _code_page(data: bytes) -> str:
    """Lone accents and signs are Western; detectors guess wildly on those, and well on whole foreign words."""
    if re.search(rb"[\x80-\xff]{4}", data[:MEGABYTE]):
        from charset_normalizer import from_bytes

        letters = re.findall(rb"[\x80-\xff]", data[:100_000])
        if sum(letter >= b"\xe0" for letter in letters) > 0.7 * len(letters) and re.search(
            rb"[\xc0-\xdf][\xe0-\xff]{3}", data[:100_000]
        ):
            return "cp1251"  # capitals followed by small letters; a few such words are too little for the detector
        lines = dict.fromkeys(re.findall(rb"[^\n,;\t]*[\x80-\xff][^\n,;\t]*", data[:MEGABYTE][:200_000]))
        if best := from_bytes(b" ".join(lines), cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "cp1252" if _is_text(data, "cp1252") else "latin-1"


def _doubtful_word(data: bytes, encoding: str) -> str | None:
    """Return a word that another code page would spell otherwise. Units such as m³ and °C say that it is Western."""
    for word in re.findall(_LETTER + b"+", re.sub(_SIGNS, b" ", data)):
        readings = {word.decode(page, "replace") for page in (encoding, "cp1250", "cp1254")}
        if not word.isascii() and (len(readings) > 1 or not re.search(rb"[A-Za-z]", word)):
            return str(word.decode(encoding, "replace"))
    return None
