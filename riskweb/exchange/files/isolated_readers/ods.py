"""The errors, merged cells, formats and hidden parts of an ODS file."""

import math
import re
import zipfile
from pathlib import Path
from xml.parsers import expat

from riskweb.exchange.tables.sheets import UNCALCULATED, Format, Sheet, unit_among

_SHOWN_NUMBER = re.compile(r"[-+−]?\d(?:[\d.,'’\s]*\d)?(?:[eE][-+]?\d+)?")
_SIGNS_OF_MARKUP = (
    *(b'"error"', b"table:formula", b"-spanned", b"table:visibility"),
    *(b'"percentage"', b'"currency"', b"<number:text>", b"display-factor"),
)
_CELLS = ("table:table-cell", "table:covered-table-cell")
_HIDDEN = ("collapse", "filter")
_SIGNS_OF_A_RESULT = {"office:value-type", "calcext:value-type", "office:string-value"}


def add_markup(path: Path, sheets: dict[str, Sheet]) -> None:
    """Adds the file's errors, merged cells, formats and hidden parts to the sheets."""
    with zipfile.ZipFile(path) as archive:
        content = archive.read("content.xml")
        styles = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b""
    if any(sign in part for sign in _SIGNS_OF_MARKUP for part in (content, styles)):
        may_be_scaled = any(b"display-factor" in part for part in (content, styles))
        _Scanner(sheets, may_be_scaled).parser.Parse(content, True)


class _Scanner:
    """Parses content.xml. A cell's format is inferred from the text stored beside its value."""

    def __init__(self, sheets: dict[str, Sheet], may_be_scaled: bool) -> None:
        self._sheets, self._may_be_scaled = sheets, may_be_scaled
        self._sheet = Sheet([])
        self._row = self._rows_alike = self._column = self._columns_described = 0
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        is_hidden = attributes.get("table:visibility") in _HIDDEN
        if tag in _CELLS:
            self._cell = attributes
            self._text.clear()
        elif tag == "table:table-row":
            self._row, self._column = self._row + self._rows_alike, 0
            self._rows_alike = int(attributes.get("table:number-rows-repeated", 1))
            if is_hidden:
                self._sheet.hide_rows(self._row, self._rows_alike)
        elif tag == "table:table-column":
            count = int(attributes.get("table:number-columns-repeated", 1))
            if is_hidden:
                self._sheet.hide_columns(self._columns_described, count)
            self._columns_described += count
        elif tag == "table:table":
            self._sheet = self._sheets.get(attributes.get("table:name", ""), Sheet([]))
            self._row = self._rows_alike = self._columns_described = 0

    def _end(self, tag: str) -> None:
        if tag == "office:annotation":
            self._text.clear()
        elif tag in _CELLS:
            count = int(self._cell.get("table:number-columns-repeated", 1))
            self._note_cell(count, "".join(self._text).strip())
            self._column += count

    def _note_cell(self, count: int, text: str) -> None:
        cell, sheet, top, left = self._cell, self._sheet, self._row, self._column
        down = int(cell.get("table:number-rows-spanned", 1))
        across = int(cell.get("table:number-columns-spanned", 1))
        if down * across > 1:
            sheet.merged.append([top, left, top + down - 1, left + across - 1])
        error, number_format = None, None
        if cell.get("calcext:value-type") == "error":
            error = text
        elif "table:formula" in cell and not (text or cell.keys() & _SIGNS_OF_A_RESULT):
            error = UNCALCULATED
        elif "office:value" in cell:
            number_format = self._format(text)
        if error is None and number_format is None:
            return
        # An error may lie just past the last value, but a million repeats of one do not.
        for row in range(top, min(top + self._rows_alike, max(len(sheet.rows), top + 1))):
            for column in range(left, min(left + count, max(sheet.width, left + 1))):
                if number_format:
                    sheet.add_format(row, column, number_format)
                else:
                    sheet.errors.append((row, column, error or UNCALCULATED))

    def _format(self, text: str) -> Format | None:
        kind = self._cell.get("office:value-type")
        if kind == "percentage":
            return Format("%", 2)
        number = _SHOWN_NUMBER.search(text)
        unit = unit_among(text.replace(number[0], " ", 1) if number else "")
        value = float(self._cell["office:value"])
        power = _power_shown(number[0], value) if number and self._may_be_scaled else 0
        unit = unit or (self._cell.get("office:currency", "") if kind == "currency" else "")
        return Format(unit, power) if unit or power else None


def _power_shown(digits: str, value: float) -> int:
    """The power of ten that turns the value into the digits, whichever their decimal mark.

    >>> _power_shown("1,200", 1_200_000), _power_shown("2,5", 2_480_000), _power_shown("1,2", 1.2)
    (-3, -6, 0)
    """
    readings = []
    for mark in ".,":
        whole, _mark, fraction = (re.sub(r"\D", "", part) for part in digits.partition(mark))
        readings.append((float(f"0{whole}.{fraction}"), 10.0 ** -len(fraction)))
    return next(
        (
            power
            for power in (0, -3, -6, -9)
            for number, step in readings
            if math.isclose(abs(value) * 10.0**power, number, abs_tol=0.51 * step)
        ),
        0,
    )
