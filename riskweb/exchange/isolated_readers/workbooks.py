"""The visible sheets of an XLSX, XLS or ODS file."""

import html
import re
import zipfile
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from riskweb.exchange.files import MAX_ROWS, MAX_SHEET_ROWS, MergedPart, SpreadsheetError
from riskweb.exchange.findings import refusal

_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*? t="e"[^>]*>.*?<v>([^<]*)</v>', re.DOTALL)
_UNCALCULATED_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def read(path: Path) -> dict[str, list[list[Any]]]:
    book, sheets = CalamineWorkbook.from_path(path), {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            if sheet.height > MAX_SHEET_ROWS:
                raise refusal("too_many_rows", limit=MAX_ROWS)
            sheets[about.name] = sheet.to_python(skip_empty_area=False)
            _mark_merged(sheets[about.name], sheet.merged_cell_ranges or [])
    if path.suffix == ".xlsx":
        _restore_errors(path, sheets)
    return sheets


def _mark_merged(rows: list[list[Any]], ranges: list[Any]) -> None:
    for (top, left), (bottom, right) in ranges:
        if top < len(rows) and left < len(rows[top]) and rows[top][left] != "":
            for row in rows[top : bottom + 1]:
                part = row[left : right + 1]
                row[left : right + 1] = [MergedPart() if cell == "" else cell for cell in part]


def _restore_errors(path: Path, sheets: dict[str, list[list[Any]]]) -> None:
    """Calamine reports errors, and formulas that were never calculated, as empty cells."""

    def attributes(tag: str, part: str) -> list[dict[str, str]]:
        elements = re.findall(rf"<(?:\w+:)?{tag} [^>]*>", archive.read(part).decode())
        return [dict(re.findall(r'(\w+)="([^"]*)"', element)) for element in elements]

    with zipfile.ZipFile(path) as archive:
        targets = {
            a["Id"]: a["Target"] for a in attributes("Relationship", "xl/_rels/workbook.xml.rels")
        }
        for sheet in attributes("sheet", "xl/workbook.xml"):
            if (rows := sheets.get(html.unescape(sheet["name"]))) is None:
                continue
            xml = archive.read("xl/" + targets[sheet["id"]].removeprefix("/xl/"))
            cells = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
            if b"<f>" in xml:
                cells += [
                    (*cell, b"a formula that was never calculated")
                    for cell in _UNCALCULATED_CELL.findall(xml)
                ]
            for letters, number, text in cells:
                column = sum((code - 64) * 26**n for n, code in enumerate(reversed(letters))) - 1
                if int(number) <= len(rows) and column < len(rows[0]):
                    rows[int(number) - 1][column] = SpreadsheetError(text.decode())
