"""A column of a study file: a plain list or, if it is long, the same values packed as text."""

import base64
import zlib
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import WithJsonSchema

from simulations.arrays import Floats
from simulations.validation.faults import Fault, InvalidInput

MAX_VALUES = 25_000_000
_MAX_BYTES = 8 * MAX_VALUES
_LONGEST_PLAIN = 500
_TYPES = ("u1", "u2", "i4", "f8")
_TEXT = "text"


def _column_schema(entry: str) -> WithJsonSchema:
    packed = {"type": "string", "description": "TYPE:, then Base64 of the zlib-packed values."}
    plain = {"type": "array", "items": {"anyOf": [{"type": entry}, {"type": "null"}]}}
    return WithJsonSchema({"anyOf": [plain, packed]})


Numbers = Annotated[Any, _column_schema("number")]
Texts = Annotated[Any, _column_schema("string")]


def _pack(kind: str, content: bytes) -> str:
    return f"{kind}:{base64.b64encode(zlib.compress(content, 1)).decode()}"


def pack_numbers(values: Any) -> Any:
    """Numbers as a column: a list with None for NaN, or packed text if there are over 500.

    >>> pack_numbers([1.5, np.nan, 2.0])
    [1.5, None, 2]
    >>> unpack_numbers(pack_numbers(range(1000)))[-1].item()
    999.0
    """
    numbers = np.asarray(values, dtype=float).ravel()
    if numbers.size <= _LONGEST_PLAIN:
        return [None if n != n else int(n) if n.is_integer() else n for n in numbers.tolist()]
    with np.errstate(invalid="ignore"):
        fits = (kind for kind in _TYPES if (numbers.astype(kind) == numbers).all())
        kind = next(fits, "f8")
    return _pack(kind, numbers.astype(f"<{kind}").tobytes())


def pack_texts(texts: Sequence[str | None]) -> Any:
    """Texts as a column: a list, or packed text if there are over 500."""
    if len(texts) <= _LONGEST_PLAIN:
        return list(texts)
    return _pack(_TEXT, "\n".join(text or "" for text in texts).encode())


def _unpack(column: Any, kinds: Sequence[str]) -> tuple[str, bytes]:
    """The type and the bytes of a packed column. Its size is bounded, since users supply it."""
    kind, _colon, text = column.partition(":") if isinstance(column, str) else ("", "", "")
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.b64decode(text, validate=True), _MAX_BYTES + 1)
    except (ValueError, zlib.error):
        raise _damage_error() from None
    width = np.dtype(kind).itemsize if kind in _TYPES else None
    count = len(content) // width if width else content.count(b"\n")
    if len(content) > _MAX_BYTES or count > MAX_VALUES:
        raise InvalidInput([Fault("too_many", (), {"limit": MAX_VALUES})])
    if kind not in kinds or not inflater.eof or len(content) % (width or 1):
        raise _damage_error()
    return kind, content


def _damage_error() -> InvalidInput:
    return InvalidInput([Fault("not_a_column")])


def _require(column: list[Any], types: tuple[type, ...], code: str) -> None:
    wrong = (at for at, cell in enumerate(column) if cell is not None and type(cell) not in types)
    if (first := next(wrong, None)) is not None:
        raise InvalidInput([Fault(code, (first,), {"given": ascii(column[first])[:40]})])


def unpack_numbers(column: Any) -> Floats:
    """A column's numbers, with NaN for an empty cell. Raises `InvalidInput` if it is damaged."""
    if isinstance(column, list):
        _require(column, (int, float), "not_a_number")
        return np.array(column, dtype=float)
    kind, content = _unpack(column, _TYPES)
    return np.frombuffer(content, f"<{kind}").astype(float)


def unpack_texts(column: Any) -> list[str]:
    """A column's texts, with "" for an empty cell. Raises `InvalidInput` if it is damaged."""
    if isinstance(column, list):
        _require(column, (str,), "not_text")
        return [text or "" for text in column]
    try:
        return _unpack(column, [_TEXT])[1].decode().split("\n")
    except UnicodeDecodeError:
        raise _damage_error() from None
