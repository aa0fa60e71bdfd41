"""Finding that a file is past a limit, in a small part of the time and memory of reading it.

Where a count is unsure it errs low, and the reader that follows has the last word.
"""

import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

_CHUNK = 1_000_000
_STEPS = np.zeros(256, dtype=np.int8)
_STEPS[[*b"[{"]], _STEPS[[*b"]}"]] = 1, -1
_ROW_NUMBER = re.compile(rb'<row r="(\d{1,9})"')


class JsonSize(NamedTuple):
    depth: int
    keys: int
    containers: int
    """Its mappings and lists."""


def _unquoted(content: bytes, marks: bytes, start: int = 0) -> Iterator[np.ndarray]:
    """Chunk by chunk, the bytes among `marks` that stand outside quotes."""
    others, is_inside = bytes(set(range(256)) - set(marks + b'"')), False
    for at in range(start, len(content), _CHUNK):
        kept = content[at : at + _CHUNK].translate(None, others)
        chars = np.frombuffer(b'"' * is_inside + kept, np.uint8)
        is_quote = chars == ord('"')
        inside = np.logical_xor.accumulate(is_quote)
        is_inside = bool(inside[-1:].any())
        yield chars.compress(~(inside | is_quote))


def _without_escapes(content: bytes) -> bytes:
    return re.sub(rb'\\[\\"]', b"", content) if b"\\" in content else content


def _depths(chunks: Iterator[np.ndarray]) -> Iterator[tuple[np.ndarray, int]]:
    """For each chunk of marks, the depth after each bracket, and the number of colons."""
    depth = 0
    for marks in chunks:
        brackets = marks.compress(marks != ord(":"))
        depths = _STEPS.take(brackets).cumsum(dtype=np.int32) + depth
        depth = int(depths[-1]) if depths.size else depth
        yield depths, marks.size - brackets.size


def measure_json(json: bytes, depth_limit: int) -> JsonSize:
    r"""How deep a JSON text is nested, and how much it holds. It stops beyond the limit.

    >>> measure_json(b'[{"a": []}]', 9), measure_json(rb'[{"[\":[": "\\"}, {}]', 9)
    (JsonSize(depth=3, keys=1, containers=3), JsonSize(depth=2, keys=1, containers=3))
    """
    deepest = keys = brackets = 0
    for depths, colons in _depths(_unquoted(_without_escapes(json), b"[]{}:")):
        deepest, keys = int(depths.max(initial=deepest)), keys + colons
        brackets += depths.size
        if deepest > depth_limit:
            break
    return JsonSize(deepest, keys, (brackets + 1) // 2)


def has_long_integer(json: bytes, digits: int) -> bool:
    """Whether that many digits stand in a row, other than after a decimal point.

    >>> [has_long_integer(text, 3) for text in (b"[12, 0.1234]", b"[-123]", b"123")]
    [False, True, True]
    """
    for at in range(0, len(json), _CHUNK):
        chars = np.frombuffer(
            b" " * (not at) + json[max(at - 1, 0) : at + _CHUNK + digits], np.uint8
        )
        is_digit = chars - np.uint8(ord("0")) < 10
        # Only the last of so many digits need be looked at, to rule out nearly every place.
        starts = np.flatnonzero(is_digit[digits:] & is_digit[1 : 1 - digits] & ~is_digit[:-digits])
        starts = starts[chars[starts] != ord(".")]
        if is_digit[starts[:, np.newaxis] + np.arange(1, digits)].all(axis=1).any():
            return True
    return False


def has_more_entries(json: bytes, key: str, limit: int) -> bool:
    """Whether the first list under that key has more entries than `limit`.

    >>> [has_more_entries(b'{"a": [{"b": {}}, {}], "c": [{}]}', "a", limit) for limit in (1, 2)]
    [True, False]
    """
    if len(json) < 2 * limit:
        return False
    json, count = _without_escapes(json), -1
    if not (match := re.search(rb'"%s"\s*:\s*\[' % key.encode(), json)):
        return False
    for depths, _ in _depths(_unquoted(json, b"[]{}", match.end() - 1)):
        ends = np.flatnonzero(depths == 0)
        count += int(np.count_nonzero(depths[: ends[0] if len(ends) else None] == 1))
        if count > limit or len(ends):
            break
    return count > limit


def has_more_lines(table: bytes, limit: int) -> bool:
    r"""Whether a CSV file has more than `limit` lines.

    Line ends within quotes do not count, nor do empty rows at the end.

    >>> [has_more_lines(b'a\n"b\nb"\nc\n;;\n;;\n', limit) for limit in (2, 3)]
    [True, False]
    """
    mark = b"\n" if b"\n" in table else b"\r"
    if table.count(mark) < limit:
        return False
    return sum(map(len, _unquoted(table.rstrip(b",;|\t\r\n \0\x1a"), mark))) >= limit


def has_longer_sheet(book: zipfile.ZipFile, limit: int) -> bool:
    """Whether a sheet of an XLSX or ODS file has more than `limit` rows."""
    for member in book.infolist():
        count = _ods_rows if member.filename == "content.xml" else _xlsx_rows
        # No row takes fewer than 20 bytes.
        if member.file_size > 20 * limit:
            with book.open(member) as xml:
                if any(rows > limit for rows in count(iter(lambda: xml.read(_CHUNK), b""))):
                    return True
    return False


def _xlsx_rows(chunks: Iterator[bytes]) -> Iterator[int]:
    """Up to the last value: rows that are only formatted do not count."""
    for chunk in chunks:
        value = chunk.rfind(b"</c>")
        if row := _ROW_NUMBER.match(chunk, max(chunk.rfind(b"<row ", 0, max(value, 0)), 0)):
            yield int(row[1]) if value >= 0 else 0


def _ods_rows(chunks: Iterator[bytes]) -> Iterator[int]:
    rows = 0
    for chunk in chunks:
        for number, of_one_sheet in enumerate(chunk.split(b"</table:table>")):
            rows = (0 if number else rows) + of_one_sheet.count(b"</table:table-row>")
            yield rows
