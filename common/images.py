"""Uploaded pictures are decoded and written anew, which drops their location data and anything that is no picture."""

import io
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

LARGEST_UPLOAD = 25_000_000
MOST_PIXELS = 60_000_000


@dataclass(frozen=True)
class Picture:
    data: bytes
    content_type: str
    width: int
    height: int


def read_upload(file: Any) -> bytes:
    if file.size > LARGEST_UPLOAD:
        raise ValidationError(_("The file is larger than the limit of %d MB.") % (LARGEST_UPLOAD // 10**6))
    data: bytes = file.read()
    return data


def clean_image(data: bytes, *, longest_side: int, as_png: bool = False) -> Picture:
    from PIL import Image, ImageFile, ImageOps

    ImageFile.LOAD_TRUNCATED_IMAGES = False  # WeasyPrint turns this on

    too_large = ValidationError(_("The picture has more than the limit of %d million pixels.") % (MOST_PIXELS // 10**6))
    try:
        with Image.open(io.BytesIO(data), formats=["JPEG", "PNG", "WEBP", "GIF", "TIFF", "BMP"]) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise too_large
            as_png = as_png or opened.format not in ("JPEG", "MPO")
            opened.draft("RGB", (longest_side, longest_side))
            upright = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError, EOFError):
        raise ValidationError(_("The file is not a picture that can be read. Use JPEG, PNG or WebP.")) from None
    upright.thumbnail((longest_side, longest_side))
    picture = Image.new("RGB", upright.size, "white")
    picture.paste(upright, mask=upright)
    buffer = io.BytesIO()
    picture.save(buffer, "PNG" if as_png else "JPEG", quality=88)
    return Picture(buffer.getvalue(), "image/png" if as_png else "image/jpeg", *picture.size)
