"""PNG, JPEG and WebP files."""

import io
import struct
import warnings

from PIL import ExifTags, Image

from selector.errors import SelectorError
from selector.importing.formats.drawings import PAGE, Box, Drawing

MOST_PIXELS = 60_000_000
_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_PNG_NOTES = (b"tEXt", b"zTXt", b"iTXt", b"iCCP")
_TURNS = Image.Transpose
_UPRIGHT = {  # by the orientation that a camera records
    2: _TURNS.FLIP_LEFT_RIGHT,
    3: _TURNS.ROTATE_180,
    4: _TURNS.FLIP_TOP_BOTTOM,
    5: _TURNS.TRANSPOSE,
    6: _TURNS.ROTATE_270,
    7: _TURNS.TRANSVERSE,
    8: _TURNS.ROTATE_90,
}


def open_picture(name: str, data: bytes) -> Image.Image:
    """Return it upright, and on white where it is transparent."""
    too_large = SelectorError(f"{name}: is past the limit of {MOST_PIXELS // 1_000_000} million pixels; scale it down")
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Image.open(io.BytesIO(_without_notes(data)), formats=("PNG", "JPEG", "WEBP"))
            if picture.width * picture.height > MOST_PIXELS:
                raise too_large
            if min(picture.size) < max(100, max(picture.size) / 12):
                raise SelectorError(
                    f"{name}: is too small or narrow to hold a chart, at {picture.width} × {picture.height} pixels"
                )
            upright = _upright(picture)
            if upright.mode.startswith("I"):  # 16 bits of grey
                upright = upright.point(lambda level: level / 256)
            upright = upright.convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError):
        raise SelectorError(f"{name}: is a damaged picture; save it again as PNG or JPEG") from None
    return Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB")


def _without_notes(data: bytes) -> bytes:
    """Return a PNG without its texts and colour profile, since Pillow refuses the file if one of them is long."""
    if not data.startswith(_PNG_SIGNATURE):
        return data
    chunks, start = [_PNG_SIGNATURE], len(_PNG_SIGNATURE)
    while start < len(data):
        end = start + 12 + int.from_bytes(data[start : start + 4])
        if data[start + 4 : start + 8] not in _PNG_NOTES:
            chunks.append(data[start:end])
        start = end
    return b"".join(chunks)


def _upright(picture: Image.Image) -> Image.Image:
    """Only the orientation is read. Pillow's `exif_transpose` writes all other tags anew, and fails on odd ones."""
    try:
        turn = _UPRIGHT.get(picture.getexif().get(ExifTags.Base.Orientation, 1))
    except (struct.error, SyntaxError, TypeError):
        return picture
    return picture if turn is None else picture.transpose(turn)


def resized(picture: Image.Image, longer_side: float) -> Image.Image:
    width, height = (max(round(side * longer_side / max(picture.size)), 1) for side in picture.size)
    return picture.resize(
        (width, height), Image.Resampling.LANCZOS if width < picture.width else Image.Resampling.BICUBIC
    )


def turned(picture: Image.Image, degrees: float) -> Image.Image:
    """Turn it anticlockwise. Quarter turns swap its sides; the rest of the angle leaves them as they are."""
    quarters = round(degrees / 90)
    if quarters:
        picture = picture.rotate(90 * quarters, expand=True)
    if rest := degrees - 90 * quarters:
        picture = picture.rotate(rest, Image.Resampling.BICUBIC, fillcolor=picture.getpixel((1, 1)))
    return picture


class PicturePage:
    """A picture file, as a page that holds nothing else."""

    def __init__(self, name: str, data: bytes) -> None:
        self._picture = open_picture(name, data)
        width, height = (side * PAGE / max(self._picture.size) for side in self._picture.size)
        self.box = Box(0, 0, width, height)

    def picture(self, pixels: float, part: Box | None = None) -> Image.Image:
        """Return it, or a part of it, at a size that gives the whole so many pixels on its longer side."""
        part = part or self.box
        return resized(part_of(self._picture, part), pixels * max(part.width, part.height) / PAGE)

    def lettering(self, pixels: float, part: Box | None = None) -> Image.Image:
        return self.picture(pixels, part)

    def drawing(self) -> Drawing:
        return Drawing([], [], [self.box])


def part_of(page: Image.Image, part: Box) -> Image.Image:
    left, top, right, bottom = (round(side * max(page.size) / PAGE) for side in part)
    return page.crop((left, top, right, bottom))
