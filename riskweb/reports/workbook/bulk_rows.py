"""Adds rows to the sheets of a finished workbook.

XlsxWriter takes 25 µs for a cell, and a large report has a million. Writing their XML here is
eight times as quick.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

from riskweb.exchange.exporters.writers import LONGEST_CELL

FIRST_ROW = 2
"""As a spreadsheet counts: the one under the header."""

_ROWS_A_WRITE = 1000
# What XML cannot hold, and an underscore that would be taken for the start of such an escape.
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Formula(NamedTuple):
    """A cell's formula, with the value that it gives."""

    text: str
    value: float | str
    """Shown by programs that do not calculate. Text only in a summary."""


class Pending(NamedTuple):
    """The rows that are still to be added to a sheet."""

    sheet: Any
    rows: Iterable[Sequence[Any]]
    """Each cell takes the format of its column, so every column must have been set."""


def with_rows(
    workbook: bytes, pending: list[Pending], check_cancelled: Callable[[], None]
) -> bytes:
    """The workbook's bytes with the pending rows added. They are read in the order given."""
    written = io.BytesIO()
    parts = {f"xl/worksheets/sheet{entry.sheet.index + 1}.xml": entry for entry in pending}
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as target,
    ):
        for name in source.namelist():
            if name not in parts:
                target.writestr(name, source.read(name))
        for name, entry in parts.items():
            # The stated size is optional, and would be that of the header alone.
            xml = re.sub(rb"<dimension [^>]*/>", b"", source.read(name), count=1)
            head, end, tail = xml.partition(b"</sheetData>")
            with target.open(name, "w") as part:
                part.write(head)
                for chunk in _chunks(entry.rows, _columns(xml)):
                    check_cancelled()
                    part.write(chunk.encode())
                part.write(end + tail)
    return written.getvalue()


def _columns(sheet_xml: bytes) -> list[tuple[str, str]]:
    """The letter and the style number of each column."""
    return [
        (xl_col_to_name(index), span.get("style", "0"))
        for span in ElementTree.fromstring(sheet_xml).iterfind(".//{*}col")
        for index in range(int(span.attrib["min"]) - 1, int(span.attrib["max"]))
    ]


def _chunks(rows: Iterable[Sequence[Any]], columns: list[tuple[str, str]]) -> Iterator[str]:
    xml: list[str] = []
    for number, row in enumerate(rows, start=FIRST_ROW):
        xml.append(f'<row r="{number}">')
        for (letter, style), cell in zip(columns, row, strict=True):
            if cell is None:
                continue
            if type(cell) is Formula:
                text = cell.text.replace("&", "&amp;").replace("<", "&lt;")
                rest = f"><f>{text}</f><v>{cell.value}</v>"
            elif isinstance(cell, str):
                rest = f' t="inlineStr">{_inline(cell)}'
            else:
                rest = f"><v>{cell}</v>"
            xml.append(f'<c r="{letter}{number}" s="{style}"{rest}</c>')
        xml.append("</row>")
        if not number % _ROWS_A_WRITE:
            yield "".join(xml)
            xml = []
    yield "".join(xml)


@lru_cache(maxsize=1024)
def _inline(text: str) -> str:
    if len(text) > LONGEST_CELL:
        text = text[: LONGEST_CELL - 1] + "…"
    safe = _ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text))
    return f'<is><t xml:space="preserve">{safe}</t></is>'
