"""Compressing the largest inputs and results, since a field of either database ends at 1 GB."""

import base64
import gzip
from typing import Any

from django.db import models

PLAIN_BYTES = 50_000_000
"""Anything up to this size is stored as it is."""
MAX_PACKED_BYTES = 500_000_000
"""Bytes travel to PostgreSQL as two characters each."""
_GZIP_MAGIC = b"\x1f\x8b"
_TEXT_MARK = "gzip,"


class TooLarge(Exception):
    """The content would not fit into a database field, even when compressed."""


def compress(content: bytes) -> bytes:
    """Gzip the content if it is larger than `PLAIN_BYTES`.

    `decompress` recognises gzip by its first bytes, which JSON, PDF and zip never start with.
    """
    if len(content) <= PLAIN_BYTES:
        return content
    small = gzip.compress(content, compresslevel=1, mtime=0)
    if len(small) > MAX_PACKED_BYTES:
        raise TooLarge
    return small


def decompress(stored: bytes) -> bytes:
    return gzip.decompress(stored) if stored.startswith(_GZIP_MAGIC) else stored


class PackedJsonText(models.TextField[str, str]):
    """JSON as text, which is compressed in the database when it is very long."""

    def get_prep_value(self, value: Any) -> Any:
        text = super().get_prep_value(value)
        if text is None or len(text) <= PLAIN_BYTES or text.startswith(_TEXT_MARK):
            return text
        return _TEXT_MARK + base64.b64encode(compress(text.encode())).decode()

    def from_db_value(self, value: str | None, *_details: object) -> str | None:
        if value is None or not value.startswith(_TEXT_MARK):
            return value
        return decompress(base64.b64decode(value.removeprefix(_TEXT_MARK))).decode()
