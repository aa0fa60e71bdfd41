"""The inputs that formulas refer to, with the address of each value."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from riskweb.reports.report_data import ReportData
from riskweb.reports.tables import inputs
from riskweb.reports.workbook.bulk_rows import FIRST_ROW, Formula
from riskweb.reports.workbook.sheets import Address
from riskweb.ui.data_tables import DataTable
from simulations.site import Project

VALUE_OF_LIFE, INTEREST_RATE = "value_of_life", "interest_rate"
"""The names of two cells of the summary."""


class InputSheets:
    """The tables of inputs by sheet name, and an `Address` for each."""

    def __init__(self, report_data: ReportData) -> None:
        project = report_data.project_data
        self.listings: dict[str, DataTable] = {}
        self.objects = self._add(_("Objects"), inputs.objects(project))
        self.traffic = self._add(_("Traffic"), inputs.traffic(project))
        self.types = self._add(_("Types"), inputs.object_types(report_data))
        self.hazards = self._add(_("Hazards"), inputs.hazards(project))
        self.scenarios = self._add(
            _("Scenarios"), _with_bands(project, inputs.scenarios(report_data))
        )
        self.measures = self._add(_("Measures"), _with_costs(project, inputs.measures(project)))
        travelled = (index for index, item in enumerate(project.objects) if item.traffic)
        self.traffic_row = {index: row for row, index in enumerate(travelled)}
        self.table_row = {
            (project.object_types[index].id, name, process): row
            for row, (index, name, process) in enumerate(inputs.table_places(project))
        }

    def _add(self, name: str, listing: DataTable) -> Address:
        self.listings[name] = listing
        return Address(name, listing.columns)


def _with_formulas(listing: DataTable, key: str, texts: list[str]) -> DataTable:
    """The table with a formula in each row of the column `key`.

    A text names the cells of its own row as {key}, and those of the next as {below[key]}.
    """
    letters = Address("", listing.columns).letters
    column, rows = [column.key for column in listing.columns].index(key), []
    for number, (row, text) in enumerate(zip(listing.rows, texts, strict=True), start=FIRST_ROW):
        cells: dict[str, Any] = {name: f"{letter}{number}" for name, letter in letters.items()}
        below = {name: f"{letter}{number + 1}" for name, letter in letters.items()}
        formula = Formula(text.format(**cells, below=below), row[column])
        rows.append([*row[:column], formula, *row[column + 1 :]])
    return replace(listing, rows=rows)


def _with_bands(project: Project, listing: DataTable) -> DataTable:
    texts = [
        "1/{return_period}" + ("-1/{below[return_period]}" if left else "")
        for hazard in project.hazards
        for left in reversed(range(len(hazard.scenarios)))
    ]
    return _with_formulas(listing, "band", texts)


def _with_costs(project: Project, listing: DataTable) -> DataTable:
    rate = INTEREST_RATE
    capital = (
        "({investment}-{residual_value})/{lifetime_years}"
        f"+({{investment}}+{{residual_value}})/2*{rate}"
    )
    if project.settings.cost_method == "annuity":
        discount = f"(1+{rate})^(-{{lifetime_years}})"
        annuity = f"({{investment}}-{{residual_value}}*{discount})*{rate}/(1-{discount})"
        capital = f"IF({rate}<1E-9,{capital},{annuity})"
    text = capital + "+{operation_cost}+{maintenance_cost}+{repair_cost}"
    return _with_formulas(listing, "annual_cost", [text] * len(listing.rows))
