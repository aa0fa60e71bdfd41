"""All inputs, and the results that are too long for a chapter."""

from dataclasses import replace

from django.utils.translation import gettext as _

from riskweb.reports.pdf import site_maps
from riskweb.reports.pdf.chapters import MOST_DEPARTURES, MOST_ROWS, departures_table
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import Dossier
from riskweb.reports.tables import inputs, results
from riskweb.results.sections import damage_curves
from riskweb.ui import labels


def write(document: Document, dossier: Dossier) -> None:
    document.add("annex")
    _inputs(document, dossier)
    _results(document, dossier)


def _inputs(document: Document, dossier: Dossier) -> None:
    project = dossier.content
    document.heading(_("Annex: all inputs"))
    document.text(
        _(
            "Settings, scenarios and measures stand in the chapters above. The project file, "
            "with the objects' locations and every digit, is attached to this PDF as project.json."
        )
    )
    if len(dossier.departed) > MOST_DEPARTURES:
        departures_table(document, dossier)
    document.table(inputs.hazards(project))
    document.table(inputs.object_types(dossier))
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
    if dossier.maps:
        site_maps.intensity_maps(document, dossier)


def _results(document: Document, dossier: Dossier) -> None:
    project, tables = dossier.content, dossier.tables
    document.heading(_("Annex: results in full"))
    title = _("Totals to two decimals, for checking against the workbook")
    exact = results.variants(tables, "cents")
    document.table(replace(exact, title=title))
    has_many = len(project.objects) > MOST_ROWS
    if has_many:
        document.table(results.objects(tables))
    if len(project.hazards) > 1:
        by_hazard = results.objects_by_hazard(dossier)
        if len(by_hazard.rows) > MOST_ROWS:
            document.table(by_hazard)
    if has_many and len((people := results.people(tables)).rows) > MOST_ROWS:
        document.table(people)
