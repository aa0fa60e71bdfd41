"""An organisation's logo. Whatever was uploaded is encoded anew as a PNG."""

import io
import warnings

from PIL import Image, ImageOps

from simulations.validation.faults import Fault, InvalidInput

MAX_LOGO_MB = 10
MAX_LOGO_BYTES = MAX_LOGO_MB * 1_000_000
MAX_LOGO_MEGAPIXELS = 40
_LONGEST_SIDE = 1500
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")


def read_logo(content: bytes) -> bytes:
    """The uploaded picture as a PNG of limited size. Raises `InvalidInput`."""
    if len(content) > MAX_LOGO_BYTES:
        raise InvalidInput([Fault("file_too_large", (), {"limit": MAX_LOGO_MB})])
    too_large = InvalidInput([Fault("logo_too_large", (), {"limit": MAX_LOGO_MEGAPIXELS})])
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            opened = Image.open(io.BytesIO(content), formats=_FORMATS)
        if opened.width * opened.height > MAX_LOGO_MEGAPIXELS * 1_000_000:
            raise Image.DecompressionBombError
        image = ImageOps.exif_transpose(opened)
        if image.mode.startswith("I"):
            # Converting would clip 16-bit greys to white.
            image = image.point(lambda grey: grey / 256)
        image = image.convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise InvalidInput([Fault("logo_unreadable")]) from None
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    written = io.BytesIO()
    # A colour profile of the original may be for CMYK.
    image.save(written, "PNG", icc_profile=None)
    return written.getvalue()


def logo_ratio(logo: bytes) -> float:
    """The logo's width divided by its height."""
    width, height = Image.open(io.BytesIO(logo), formats=["PNG"]).size
    return width / height
