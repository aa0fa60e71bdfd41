"""The first sheet: what the workbook is of, its settings, and its totals."""

import textwrap
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from xlsxwriter.utility import quote_sheetname

from riskweb.reports import recommendation
from riskweb.reports.report_data import ReportData, cover_facts
from riskweb.reports.tables import inputs, results
from riskweb.reports.workbook.bulk_rows import Formula
from riskweb.reports.workbook.input_sheets import INTEREST_RATE, VALUE_OF_LIFE
from riskweb.reports.workbook.sheets import Address, WorkbookWriter
from riskweb.ui import labels
from riskweb.ui.data_tables import Column, DataTable, Format

_COLUMNS, _LINE_LENGTH, _LINES_A_CELL, _LINE_POINTS = 8, 140, 12, 15


class Summary:
    """The first sheet. It is created before the sheets that it refers to, and written after."""

    def __init__(self, book: WorkbookWriter, report_data: ReportData) -> None:
        self._book, self._report_data, self._row = book, report_data, 0
        self._sheet = book.workbook.add_worksheet(_("Summary"))
        self._sheet.set_column(0, 0, 38)
        self._sheet.set_column(1, _COLUMNS - 1, 16)
        self._sheet.hide_gridlines(2)
        book.set_up_pages(self._sheet)

    def write(self, by_object: Address | None, measures: Address) -> None:
        """Fill the sheet. `by_object` is None if the project is too large for formulas."""
        report_data, project = self._report_data, self._report_data.project_data
        self._line(project.name, self._book.title)
        cover = [(_("Organisation"), report_data.cover.organisation)]
        self._facts(
            [
                *filter(all, cover),
                *cover_facts(report_data.details, report_data.cover),
                *report_data.origin(),
            ]
        )
        self._heading(_("Recommendation"))
        self._prose(recommendation.recommendation_text(report_data))
        self._prose(report_data.details.recommendation or "")
        self._table(results.variants(report_data.tables))
        if by_object:
            self._table(self._check(by_object, measures))
            self._prose(
                _(
                    "These totals come from the sheet “%(by_object)s”, and that from the sheet "
                    "“Calculation”. They follow the two values below and the figures on the "
                    "sheets of objects, traffic, types, scenarios and measures. All else holds "
                    "the engine's results, and does not change."
                )
                % {"by_object": by_object.name}
            )
        else:
            self._prose(_("The project is too large for a calculation in formulas."))
        self._settings()
        for title, texts in (
            (_("Reservations"), report_data.warnings),
            (_("Commentary"), [project.commentary] if project.commentary else []),
        ):
            if texts:
                self._heading(title)
                self._prose("\n".join(texts))

    def _settings(self) -> None:
        project = self._report_data.project_data
        self._heading(_("Settings"))
        live: dict[str, Format] = {VALUE_OF_LIFE: "money", INTEREST_RATE: "rate"}
        for name, format in live.items():
            columns = [Column(""), Column("", format)]
            row = [str(labels.FIELDS[name]), getattr(project.settings, name)]
            self._book.write_rows(self._sheet, self._row, columns, [row])
            self._row += 1
            cell = f"={quote_sheetname(self._sheet.name)}!$B${self._row}"
            self._book.workbook.define_name(name, cell)
        self._facts([(_("Currency"), project.currency), *inputs.settings(project)[len(live) :]])

    def _check(self, by_object: Address, measures: Address) -> DataTable:
        """The totals from the workbook's formulas, beside the engine's."""
        tables = self._report_data.tables
        count, step = len(tables.project.objects), tables.result["integration_rules"]["step"]
        top = self._row + 4

        def row(index: int, name: str, risk: float, economics: list[Formula | None]) -> list[Any]:
            total = by_object.sum("risk", range(index * count, (index + 1) * count))
            difference = Formula(f"ROUND(B{top + index}-F{top + index},2)", 0.0)
            return [name, Formula(total, risk), *economics, risk, difference]

        rows, first_measure = [row(0, _("Doing nothing"), step["risk"], [None] * 3)], 0
        pairs = zip(tables.variants(), step["variants"], strict=True)
        for index, (variant, under_step) in enumerate(pairs, start=1):
            here, risk, ratio = top + index, under_step["risk"], under_step["benefit_cost_ratio"]
            listed = range(first_measure, first_measure := first_measure + len(variant["measures"]))
            economics: list[Formula | None] = [
                Formula(measures.sum("annual_cost", listed), variant["annual_cost"]),
                Formula(f"B{top}-B{here}", step["risk"] - risk),
                Formula(f'IF(C{here}>0,D{here}/C{here},"–")', "–" if ratio is None else ratio),
            ]
            rows.append(row(index, variant["name"], risk, economics))
        money = (_("Risk"), _("Annual cost"), _("Benefit"))
        columns = [
            Column(_("Variant")),
            *(Column(label, "cents", tables.money) for label in money),
            Column(_("Ratio"), "ratio"),
            Column(_("The engine's risk"), "cents", _("step rule")),
            Column(_("Difference"), "cents"),
        ]
        title = _("The same from this workbook's formulas")
        if tables.project.settings.integration != "step":
            title = _("From this workbook's formulas: the step rule, not the project's own rule")
        return DataTable(title, columns, rows)

    def _line(self, text: str, style: Any) -> None:
        self._sheet.write_string(self._row, 0, text, style)
        self._row += 1

    def _heading(self, text: str) -> None:
        self._row += 1
        self._line(text, self._book.bold)

    def _facts(self, pairs: Sequence[tuple[str, str]]) -> None:
        self._book.write_rows(self._sheet, self._row, [Column(""), Column("")], pairs)
        self._row += len(pairs)

    def _prose(self, text: str) -> None:
        """Write text in merged cells, sized by hand since they do not grow with their content."""
        for paragraph in filter(str.strip, text.splitlines()):
            lines = textwrap.wrap(paragraph, _LINE_LENGTH, drop_whitespace=False)
            for start in range(0, len(lines), _LINES_A_CELL):
                chunk = lines[start : start + _LINES_A_CELL]
                self._sheet.set_row(self._row, _LINE_POINTS * len(chunk) + 2)
                self._sheet.merge_range(
                    self._row, 0, self._row, _COLUMNS - 1, "", self._book.wrapped
                )
                self._line("".join(chunk), self._book.wrapped)

    def _table(self, listing: DataTable) -> None:
        self._heading(listing.title)
        self._book.write_header(self._sheet, self._row, listing.columns)
        self._book.write_rows(self._sheet, self._row + 1, listing.columns, listing.rows)
        self._row += 1 + len(listing.rows)
