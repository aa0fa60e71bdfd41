"""The annexes: all inputs, and the results that are too long for a chapter."""

from dataclasses import replace

from django.utils.translation import gettext as _

from riskweb.reports.pdf import site_maps
from riskweb.reports.pdf.chapters import MAX_DEPARTURES, MAX_ROWS, departures_table
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import ReportData
from riskweb.reports.tables import inputs, results
from riskweb.results.sections import damage_curves
from riskweb.ui import labels


def write(document: Document, report_data: ReportData) -> None:
    document.add("annex")
    _inputs(document, report_data)
    _results(document, report_data)


def _inputs(document: Document, report_data: ReportData) -> None:
    project = report_data.project_data
    document.heading(_("Annex: all inputs"))
    document.text(
        _(
            "Settings, scenarios and measures stand in the chapters above. The project file, "
            "with the objects' locations and every digit, is attached to this PDF as project.json."
        )
    )
    if len(report_data.departed) > MAX_DEPARTURES:
        departures_table(document, report_data)
    document.table(inputs.hazards(project))
    document.table(inputs.object_types(report_data))
    for group in damage_curves(project):
        process = labels.PROCESSES[group["process"]]
        document.chart(group["chart"], _("Curves for: %(process)s.") % {"process": process})
    for listing in (inputs.objects, inputs.traffic, inputs.protections):
        document.table(listing(project))
    document.heading(_("Intensities"), 2)
    document.text(
        _(
            "Today, an empty cell is not reached. In a variant, it stays as today. A figure after "
            "a class is its length in m or its area in m², “at” gives a measured intensity, and "
            "“p” the object's own spatial probability."
        ),
        leads=True,
    )
    for grid in inputs.intensity_grids(project):
        document.table(grid, keeps_empty=True)
    if report_data.maps:
        site_maps.intensity_maps(document, report_data)


def _results(document: Document, report_data: ReportData) -> None:
    project, tables = report_data.project_data, report_data.tables
    document.heading(_("Annex: results in full"))
    title = _("Totals to two decimals, for checking against the workbook")
    exact = results.variants(tables, "cents")
    document.table(replace(exact, title=title))
    has_many = len(project.objects) > MAX_ROWS
    if has_many:
        document.table(results.objects(tables))
    if len(project.hazards) > 1:
        by_hazard = results.objects_by_hazard(report_data)
        if len(by_hazard.rows) > MAX_ROWS:
            document.table(by_hazard)
    if has_many and len((people := results.people(tables)).rows) > MAX_ROWS:
        document.table(people)
