"""The order of the workbook's sheets."""

import io
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import xlsxwriter
from django.utils.translation import gettext as _

from riskweb.reports.report_data import ReportData
from riskweb.reports.tables import inputs, results
from riskweb.reports.workbook.bulk_rows import FIRST_ROW, Formula, with_rows
from riskweb.reports.workbook.calculation import RISKS, Calculation, risk_columns
from riskweb.reports.workbook.input_sheets import InputSheets
from riskweb.reports.workbook.sheets import Address, WorkbookWriter
from riskweb.reports.workbook.summary import Summary
from riskweb.ui.data_tables import Column, field

MAX_FORMULA_ROWS = 300_000
"""A spreadsheet program would take minutes to open more."""


def write_workbook(
    report_data: ReportData, check_cancelled: Callable[[], None] = lambda: None
) -> bytes:
    """The whole workbook of a site. `check_cancelled` may raise to stop it."""
    project, tables, content = report_data.project_data, report_data.tables, io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties(
            {
                "title": project.name,
                "company": report_data.cover.organisation,
                "created": report_data.cover.made_at,
                "keywords": report_data.result["input_hash"],
            }
        )
        book, sheets = WorkbookWriter(workbook, report_data.footer), InputSheets(report_data)
        summary, failures = Summary(book, report_data), inputs.failures(project)
        summary.write(_add_formulas(book, report_data, sheets), sheets.measures)
        for name, listing in {
            **sheets.listings,
            _("Intensities"): inputs.intensities(project),
            _("Changes to objects"): inputs.protections(project),
            **({_("Failures"): failures} if failures.rows else {}),
            _("Departures"): inputs.departures(report_data),
            _("Results by object"): results.objects_in_every_situation(tables),
            _("Results by scenario"): results.hazards(tables),
            _("Individual risk"): results.people(tables),
            _("Integration rules"): results.rules(tables),
            _("Spread of the risk"): results.risk_spread(report_data),
            _("Spread of the ratio"): results.ratio_spread(report_data),
            **{
                name: table
                for a in report_data.answers.values()
                for name, table in a.sheets.items()
            },
        }.items():
            check_cancelled()
            book.add(name, listing)
    return with_rows(content.getvalue(), book.pending, check_cancelled)


def _add_formulas(
    book: WorkbookWriter, report_data: ReportData, sheets: InputSheets
) -> Address | None:
    """Add the two sheets of formulas, and give the address of that by object. None if too large."""
    calculation, objects = Calculation(report_data, sheets), report_data.project_data.objects
    if max(calculation.size, len(objects) * len(report_data.model.situations)) > MAX_FORMULA_ROWS:
        return None
    columns = [
        field("object", "text"),
        field("name", "text"),
        Column(_("Variant")),
        *risk_columns(report_data),
        Column(_("Risk"), "cents", report_data.tables.money, "risk"),
    ]
    address = Address(_("Risk by object"), columns)
    longest = max((row["name"] for row in report_data.tables.situations()), key=len)
    sample = [[item.id, item.label, longest, *[None] * 4] for item in objects[:200]]
    by_object = book.sheet(address.name, columns, sample)
    names = [[row[0], longest, *[None] * (len(calculation.columns) - 2)] for row in sample]
    parts = book.sheet(calculation.address.name, calculation.columns, names)
    book.fill(parts, calculation.rows())
    book.fill(by_object, _object_rows(report_data, calculation, address))
    return address


def _object_rows(
    report_data: ReportData, calculation: Calculation, address: Address
) -> Iterator[list[Any]]:
    number, unreached = FIRST_ROW, (range(0), np.zeros(len(RISKS)))
    material, human = address.letters["material"], address.letters["human"]
    for situation_index, situation in enumerate(report_data.tables.situations()):
        for index, item in enumerate(report_data.project_data.objects):
            rows, sums = calculation.by_object.get((situation_index, index), unreached)
            risks = [
                Formula(calculation.address.sum(key, rows), value) if rows else 0.0
                for key, value in zip(RISKS, sums.tolist(), strict=True)
            ]
            total = Formula(f"{material}{number}+{human}{number}", float(sums[0] + sums[1]))
            yield [item.id, item.name, situation["name"], *risks, total]
            number += 1
