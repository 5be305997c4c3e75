"""PNG and JPEG files."""

import io
import warnings

from PIL import Image, ImageOps

from selector.errors import SelectorError

MOST_PIXELS = 60_000_000


def open_picture(name: str, data: bytes) -> Image.Image:
    """Return it upright, and on white where it is transparent."""
    too_large = SelectorError(f"{name}: is past the limit of {MOST_PIXELS // 1_000_000} million pixels; scale it down")
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Image.open(io.BytesIO(data), formats=("PNG", "JPEG"))
            if picture.width * picture.height > MOST_PIXELS:
                raise too_large
            if min(picture.size) < max(100, max(picture.size) / 12):
                raise SelectorError(
                    f"{name}: is too small or narrow to hold a chart, at {picture.width} × {picture.height} pixels"
                )
            upright = ImageOps.exif_transpose(picture) or picture
            upright = (upright.point(lambda level: level / 256) if upright.mode.startswith("I") else upright).convert(
                "RGBA"
            )
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError):
        raise SelectorError(f"{name}: is a damaged picture; save it again as PNG or JPEG") from None
    return Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB")


def resized(picture: Image.Image, longer_side: int, turn: float = 0) -> Image.Image:
    width, height = (round(side * longer_side / max(picture.size)) for side in picture.size)
    picture = picture.resize(
        (width, height), Image.Resampling.LANCZOS if width < picture.width else Image.Resampling.BICUBIC
    )
    return picture.rotate(turn, Image.Resampling.BICUBIC, fillcolor=picture.getpixel((1, 1))) if turn else picture
