"""The errors, formats and hidden parts of an XLS file."""

import io
from pathlib import Path

import xlrd

from riskweb.exchange.files.isolated_readers.number_formats import BUILT_IN, read_format
from riskweb.exchange.tables.sheets import UNCALCULATED, Sheet

_FIRST_OWN_FORMAT = 164


def add_markup(path: Path, sheets: dict[str, Sheet]) -> None:
    """Adds the file's errors, formats and hidden parts to the sheets."""
    book = xlrd.open_workbook(path, formatting_info=True, logfile=io.StringIO())
    # For the built-in formats of money, xlrd fills in dollars whatever the file's country.
    codes = BUILT_IN | {
        key: entry.format_str
        for key, entry in book.format_map.items()
        if key >= _FIRST_OWN_FORMAT or "$" not in (entry.format_str or "$")
    }
    formats = [read_format(codes.get(style.format_key) or "") for style in book.xf_list]
    for source in book.sheets():
        if (sheet := sheets.get(source.name)) is None:
            continue
        for column in (index for index, about in source.colinfo_map.items() if about.hidden):
            sheet.hide_columns(column)
        for row in range(source.nrows):
            if row in source.rowinfo_map and source.rowinfo_map[row].hidden:
                sheet.hide_rows(row)
            for column, cell in enumerate(source.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    text = xlrd.error_text_from_code.get(cell.value, UNCALCULATED)
                    sheet.errors.append((row, column, text))
                elif number_format := formats[cell.xf_index]:
                    sheet.add_format(row, column, number_format)
