"""The errors, uncalculated formulas, formats and hidden parts of an XLSX file."""

import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat

from riskweb.exchange.files.isolated_readers.number_formats import BUILT_IN, read_format
from riskweb.exchange.tables.sheets import UNCALCULATED, Format, Sheet

_SIGNS_OF_MARKUP = re.compile(rb"""t=["']e["']|hidden=["'][1t]|[<:]f[ >]""")
_TRUE = ("1", "true")


def add_markup(path: Path, sheets: dict[str, Sheet]) -> None:
    """Adds the file's errors, uncalculated formulas, formats and hidden parts to the sheets."""
    with zipfile.ZipFile(path) as archive:

        def part(name: str) -> ElementTree.Element:
            exists = name in archive.namelist()
            return ElementTree.fromstring(archive.read(name) if exists else "<none/>")

        book, formats = part("xl/workbook.xml"), _formats(part("xl/styles.xml"))
        targets = {
            link.get("Id"): link.get("Target") for link in part("xl/_rels/workbook.xml.rels")
        }
        # Programs that cannot calculate store 0, and ask the spreadsheet to do it on loading.
        is_uncalculated = any(
            element.get("fullCalcOnLoad") in _TRUE for element in book.iterfind("{*}calcPr")
        )
        for entry in book.iterfind("{*}sheets/{*}sheet"):
            if (sheet := sheets.get(entry.get("name", ""))) is None:
                continue
            link = next(value for key, value in entry.items() if key.endswith("}id"))
            xml = archive.read("xl/" + str(targets[link]).removeprefix("/xl/"))
            if formats or _SIGNS_OF_MARKUP.search(xml):
                _SheetScanner(sheet, formats, is_uncalculated).parser.Parse(xml, True)


def _formats(styles: ElementTree.Element) -> dict[str, Format]:
    """The number formats that name a unit or scale the value, by the index of the cell style."""
    codes = BUILT_IN | {
        int(element.get("numFmtId", 0)): element.get("formatCode", "")
        for element in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        str(number): number_format
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (number_format := read_format(codes.get(int(style.get("numFmtId", 0)), "")))
    }


class _SheetScanner:
    def __init__(self, sheet: Sheet, formats: dict[str, Format], is_uncalculated: bool) -> None:
        self._sheet, self._formats, self._is_uncalculated = sheet, formats, is_uncalculated
        self._row = self._column = -1
        self._type = ""
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, sheet = name.rpartition(":")[2], self._sheet
        if tag == "c":
            address, self._type = attributes.get("r"), attributes.get("t", "n")
            self._column = _column_index(address) if address else self._column + 1
            if number_format := self._formats.get(attributes.get("s", "0")):
                sheet.add_format(self._row, self._column, number_format)
        elif tag == "v" and self._type == "e":
            self.parser.CharacterDataHandler = self._error
        elif tag == "f" and self._type in ("n", "str"):
            value = sheet.value(self._row, self._column)
            if (value == "" and self._type == "n") or (self._is_uncalculated and value in (0, "0")):
                sheet.errors.append((self._row, self._column, UNCALCULATED))
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                sheet.hide_rows(self._row)
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            first = int(attributes["min"]) - 1
            sheet.hide_columns(first, int(attributes["max"]) - first)

    def _error(self, text: str) -> None:
        self._sheet.errors.append((self._row, self._column, text))
        self.parser.CharacterDataHandler = None


def _column_index(address: str) -> int:
    """The column of a cell address, counted from 0.

    >>> _column_index("A7"), _column_index("AB12")
    (0, 27)
    """
    column = 0
    for letter in address.rstrip("0123456789"):
        column = column * 26 + ord(letter) - ord("A") + 1
    return column - 1
