"""The visible sheets of an XLSX, XLS or ODS file."""

from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from riskweb.exchange.files.input_file import MAX_ROWS, MAX_SHEET_ROWS
from riskweb.exchange.files.isolated_readers import ods, xls, xlsx
from riskweb.exchange.issues import file_error
from riskweb.exchange.tables.sheets import Sheet

_ADD_MARKUP = {".xlsx": xlsx.add_markup, ".ods": ods.add_markup, ".xls": xls.add_markup}


def read(path: Path) -> dict[str, dict[str, Any]]:
    """The fields of each `Sheet`, by its name.

    Calamine reads the values. It reports an error or an uncalculated formula as an empty cell,
    and nothing of formats and hidden rows, so each kind of file is searched for those.
    """
    book, sheets = CalamineWorkbook.from_path(path), {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            if sheet.height > MAX_SHEET_ROWS:
                raise file_error("too_many_rows", limit=MAX_ROWS)
            merged = [[*first, *last] for first, last in sheet.merged_cell_ranges or []]
            sheets[about.name] = Sheet(sheet.to_python(skip_empty_area=False), merged)
    _ADD_MARKUP[path.suffix](path, sheets)
    return {name: vars(sheet) for name, sheet in sheets.items()}
