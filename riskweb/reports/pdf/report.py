"""The order of the report's parts."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from riskweb.exchange.files.project_file import project_text
from riskweb.reports.pdf import annex, chapters, methods, site_maps, summary
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import ReportData, cover_facts


def compose(
    report_data: ReportData, check_cancelled: Callable[[], None] = lambda: None
) -> Document:
    """The whole report of a site, ready to render. `check_cancelled` may raise to stop it."""
    document = Document(report_data.project_data.name, report_data.cover, report_data.footer)
    document.cover(
        _("Risk analysis and economic appraisal of protective measures"),
        cover_facts(report_data.details, report_data.cover),
        report_data.origin(),
    )
    summary.write(document, report_data)
    document.end_summary()
    document.add("contents", text=_("Contents"))
    for write in (
        site_maps.write,
        chapters.assumptions,
        chapters.departures,
        chapters.risks,
        chapters.people,
        chapters.variants,
        chapters.uncertainty,
        chapters.questions,
        chapters.commentary,
        methods.write,
        annex.write,
    ):
        check_cancelled()
        write(document, report_data)
    document.attach(
        "project.json",
        project_text(report_data.project_data).encode(),
        "application/json",
        _("The project file that this report was made from"),
    )
    return document
