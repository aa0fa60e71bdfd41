"""CSV and TSV, as spreadsheets in four languages save them."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from itertools import islice

from riskweb.exchange.files.input_file import MAX_ROWS, MAX_SHEET_ROWS
from riskweb.exchange.issues import FileIssue, file_error, file_issue
from simulations.validation.faults import InvalidInput, escape_and_truncate

_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
# Western words have an accent or two in a row. Other scripts misread have many, or symbols.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f«»\xa0]{3}|[^\x00-\x7f\w€’‘“”„«»‹›–—…°´§£¥±·×©®™•‰†\xa0]"
    r"|[^\W\d][©®™•‰†‹›][^\W\d]"
)
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_LINE_END = re.compile(r"\r\n|\r|\n")
_ROWS_LOOKED_AT = 40
_BYTES_LOOKED_AT = 200_000

# A footprint in well-known text is one cell.
csv.field_size_limit(50_000_000)


def read_rows(
    content: bytes, encoding: str | None, is_header: Callable[[str], bool], notes: list[FileIssue]
) -> list[list[str]]:
    """The rows of a text table, with its encoding and delimiter detected.

    Row n, as a spreadsheet would number it, is element n − 1. `is_header` says whether a cell is a
    known header, which helps to find the delimiter.
    """
    text = _decode(content, encoding, notes).lstrip("\ufeff").rstrip("\x1a")
    # A sheet that is formatted to its end is saved with a million empty rows.
    if last_row_end := _LINE_END.search(text, len(text.rstrip(_DELIMITERS + "\r\n "))):
        text = text[: last_row_end.end()]
    if "\0" in text[:4096]:
        raise file_error("not_a_text_table")
    if declared := _SEP_LINE.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(
            _DELIMITERS, key=lambda mark: _score(text[:_BYTES_LOOKED_AT], mark, is_header)
        )
    rows: list[list[str]] = []
    try:
        rows.extend(islice(_reader(text, delimiter, strict=True), MAX_SHEET_ROWS + 1))
    except csv.Error as error:
        # A space after a closing quote is harmless, but an open quote swallows the rows after it.
        if "end of data" in str(error) or any(
            "\n" in cell
            for row in islice(_reader(text, delimiter), len(rows), None)
            for cell in row
        ):
            raise InvalidInput([FileIssue("broken_quotes", row=len(rows) + 1)]) from None
        rows = list(islice(_reader(text, delimiter), MAX_SHEET_ROWS + 1))
    if len(rows) > MAX_SHEET_ROWS:
        raise file_error("too_many_rows", limit=MAX_ROWS)
    return rows


def first_rows(
    content: bytes, encoding: str | None, is_header: Callable[[str], bool]
) -> list[list[str]]:
    """The first rows of a long file, which are enough to find its header."""
    start = content[:_BYTES_LOOKED_AT]
    try:
        text = start.decode(encoding or json.detect_encoding(start), errors="replace")
    except (LookupError, ValueError):
        raise file_error(
            "unknown_encoding", "encoding", name=escape_and_truncate(encoding or "")
        ) from None
    return list(_reader(text, max(_DELIMITERS, key=lambda mark: _score(text, mark, is_header))))


def _reader(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    source = io.StringIO(text, newline="")
    return csv.reader(source, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=strict)


def _score(text: str, delimiter: str, is_header: Callable[[str], bool]) -> tuple[int, int, int]:
    """How well a delimiter fits: by known headers, then rows of one width, then that width."""
    rows = [row for row in islice(_reader(text, delimiter), _ROWS_LOOKED_AT) if any(row)]
    widths = [len(row) for row in rows if len(row) > 1]
    usual = max(widths, key=widths.count, default=0)
    known = max((sum(map(is_header, row[:200])) for row in rows if len(row) > 1), default=0)
    return known, widths.count(usual), usual


def _decode(content: bytes, named: str | None, notes: list[FileIssue]) -> str:
    try:
        return content.decode(named or json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
    except (LookupError, ValueError):
        line = 0
    if named:
        raise file_error("unknown_encoding", "encoding", name=escape_and_truncate(named))
    text = content.decode("cp1252", errors="replace")
    if "\0" in text[:4096]:
        return text
    if _NOT_WESTERN.search(text) or _UTF8_LETTER.search(content):
        raise file_error("encoding_needed", "encoding", line=line)
    if word := re.search(r"\w{0,30}[^\x00-\x7f]\w{0,30}", text):
        notes.append(file_issue("read_as_cp1252", "encoding", sample=word[0]))
    return text
