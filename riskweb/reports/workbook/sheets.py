"""Tables as worksheets. Only a `Formula` becomes a formula: text always stays text."""

from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from riskweb.reports.workbook.bulk_rows import FIRST_ROW, Formula, Pending
from riskweb.ui.data_tables import Column, DataTable, Format
from simulations.verdicts import LEAST_RATIO

MAX_ROWS = 1_000_000

_NUMBER_FORMATS: dict[Format, str] = {
    "text": "General",
    "figure": "General",
    "rough": "General",
    "money": "#,##0.00",
    "cents": "#,##0.00",
    "scientific": "0.00E+00",
    # As on the pages, one that falls short must not read as 1.00.
    "ratio": f"[<0.995]0.00;[<{LEAST_RATIO}]0.0000;0.00",
    "percent": "0.0%",
    "rate": "0.0##%",
}
_ACCENT, _SHADE = "#0c6b61", "#e3f2ef"
_ROWS_MEASURED, _COLUMNS_A_PAGE, _A4 = 200, 13, 9


class Address:
    """Where a table's cells are in the workbook, for formulas that refer to them."""

    def __init__(self, sheet_name: str, columns: Sequence[Column]) -> None:
        self.name, self._sheet = sheet_name, quote_sheetname(sheet_name)
        self.letters = {column.key: xl_col_to_name(n) for n, column in enumerate(columns)}

    def cell(self, key: str, index: int) -> str:
        """The reference to the column `key` in the row at `index`, counted from 0."""
        return f"{self._sheet}!{self.letters[key]}{index + FIRST_ROW}"

    def sum(self, key: str, rows: range) -> str:
        """The formula that adds up these rows of the column `key`."""
        end = f"{self.letters[key]}{rows.stop - 1 + FIRST_ROW}"
        return f"SUM({self.cell(key, rows.start)}:{end})" if rows else "0"


class WorkbookWriter:
    """Adds formatted sheets to an XlsxWriter workbook. `with_rows` writes `pending` later."""

    def __init__(self, workbook: Any, footer: str) -> None:
        self.workbook, self._footer = workbook, footer
        self.pending: list[Pending] = []
        add = workbook.add_format
        self.numbers = {name: add({"num_format": code}) for name, code in _NUMBER_FORMATS.items()}
        # With the prefix, text that starts with = stays text even after its cell is edited.
        self.text = add({"quote_prefix": True, "indent": 1})
        self.title = add({"bold": True, "font_size": 14, "font_color": _ACCENT})
        self.bold = add({"bold": True})
        self.wrapped = add({"text_wrap": True, "valign": "top", "quote_prefix": True})
        head = {"bold": True, "bottom": 1, "text_wrap": True, "bg_color": _SHADE, "valign": "top"}
        self._heads = {False: add(head | {"indent": 1}), True: add(head | {"align": "right"})}

    def add(self, name: str, listing: DataTable) -> None:
        """Add a table as a sheet, or as several if it is too long. One with no rows gets none."""
        for part, start in enumerate(range(0, len(listing.rows), MAX_ROWS), start=1):
            rows = listing.rows[start : start + MAX_ROWS]
            sheet = self.sheet(name if part == 1 else f"{name} {part}", listing.columns, rows)
            self.fill(sheet, [*rows, *filter(None, [listing.total])])

    def sheet(self, name: str, columns: Sequence[Column], sample: Sequence[Sequence[Any]]) -> Any:
        """Add an empty sheet with its header, and with columns as wide as the sample needs."""
        sheet = self.workbook.add_worksheet(name)
        for index, column in enumerate(columns):
            texts = [row[index] for row in sample[:_ROWS_MEASURED] if isinstance(row[index], str)]
            longest = max(map(len, [*texts, *column.label.split()]))
            sheet.set_column(index, index, min(max(longest + 4, 14), 60), self._format(column))
        self.write_header(sheet, 0, columns)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        self.set_up_pages(sheet, 1 + len(columns) // _COLUMNS_A_PAGE)
        return sheet

    def set_up_pages(self, sheet: Any, across: int = 1) -> None:
        """Print the sheet on A4 in landscape, `across` pages wide."""
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(across, 0)
        sheet.set_header("&L&A")
        sheet.set_footer(f"&L{self._footer}&R&P / &N")

    def fill(self, sheet: Any, rows: Iterable[Sequence[Any]]) -> None:
        """Queue a sheet's rows. They are read only once the workbook is closed."""
        self.pending.append(Pending(sheet, rows))

    def _format(self, column: Column) -> Any:
        return self.numbers[column.format] if column.is_number else self.text

    def write_header(self, sheet: Any, row: int, columns: Sequence[Column]) -> None:
        sheet.set_row(row, 46)
        for index, column in enumerate(columns):
            text = f"{column.label}\n({column.unit})" if column.unit else column.label
            sheet.write_string(row, index, text, self._heads[column.is_number])

    def write_rows(
        self, sheet: Any, first: int, columns: Sequence[Column], rows: Iterable[Sequence[Any]]
    ) -> None:
        """Write a few rows at once, from row `first` on, as the summary needs."""
        formats = [self.numbers[column.format] for column in columns]
        for number, row in enumerate(rows, start=first):
            for index, cell in enumerate(row):
                if isinstance(cell, Formula):
                    sheet.write_formula(number, index, cell.text, formats[index], cell.value)
                elif isinstance(cell, str):
                    sheet.write_string(number, index, cell, self.text)
                elif cell is not None:
                    sheet.write_number(number, index, cell, formats[index])
