"""Finding that a file is past a limit, in a small part of the time and memory of reading it.

Where a count is unsure it errs low, and the reader that follows has the last word.
"""

import re
import zipfile
from collections.abc import Iterator

import numpy as np

_CHUNK = 4_000_000
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_QUOTED = re.compile(rb'"[^"]*"?')
_ROW_NUMBER = re.compile(rb'<row r="(\d{1,9})"')


def _unquoted(content: bytes, marks: bytes, start: int = 0) -> Iterator[bytes]:
    """Those of the marks that stand outside quotes."""
    others, is_inside = bytes(set(range(256)) - set(marks + b'"')), False
    for at in range(start, len(content), _CHUNK):
        kept = b'"' * is_inside + content[at : at + _CHUNK].translate(None, others)
        kept = kept.replace(b'""', b"")
        is_inside = kept.count(b'"') % 2 == 1
        yield _QUOTED.sub(b"", kept)


def _without_escapes(content: bytes) -> bytes:
    return re.sub(rb'\\[\\"]', b"", content) if b'\\"' in content else content


def _depths(content: bytes, start: int = 0) -> Iterator[np.ndarray]:
    """After each bracket."""
    depth = 0
    for brackets in filter(None, _unquoted(content, b"[]{}", start)):
        depths = np.frombuffer(brackets.translate(_STEPS), np.int8).cumsum(dtype=np.int32) + depth
        depth = int(depths[-1])
        yield depths


def is_deeper(json: bytes, limit: int) -> bool:
    r"""
    >>> is_deeper(b'[{"a": []}]', 2), is_deeper(rb'[{"[\"[": "\\"}, {}]', 2)
    (True, False)
    """
    return any(depths.max() > limit for depths in _depths(_without_escapes(json)))


def has_more_entries(json: bytes, key: str, limit: int) -> bool:
    """In the first list under that key.

    >>> [has_more_entries(b'{"a": [{"b": {}}, {}], "c": [{}]}', "a", limit) for limit in (1, 2)]
    [True, False]
    """
    if json.count(b"{") <= limit:
        return False
    json, count = _without_escapes(json), -1
    if not (match := re.search(rb'"%s"\s*:\s*\[' % key.encode(), json)):
        return False
    for depths in _depths(json, match.end() - 1):
        ends = np.flatnonzero(depths == 0)
        count += int(np.count_nonzero(depths[: ends[0] if len(ends) else None] == 1))
        if count > limit or len(ends):
            break
    return count > limit


def has_more_lines(table: bytes, limit: int) -> bool:
    r"""Line ends within quotes do not count, nor do empty rows at the end.

    >>> [has_more_lines(b'a\n"b\nb"\nc\n;;\n;;\n', limit) for limit in (2, 3)]
    [True, False]
    """
    mark = b"\n" if b"\n" in table else b"\r"
    if table.count(mark) < limit:
        return False
    return sum(map(len, _unquoted(table.rstrip(b",;|\t\r\n \0\x1a"), mark))) >= limit


def has_longer_sheet(book: zipfile.ZipFile, limit: int) -> bool:
    """Of an XLSX or ODS file."""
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
