"""The order of the report's parts."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from riskweb.exchange.files.project_file import project_text
from riskweb.reports.pdf import annex, chapters, methods, site_maps, summary
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import Dossier, cover_facts


def compose(dossier: Dossier, still_wanted: Callable[[], None] = lambda: None) -> Document:
    document = Document(dossier.content.name, dossier.sender, dossier.footer)
    document.cover(
        _("Risk analysis and economic appraisal of protective measures"),
        cover_facts(dossier.details, dossier.sender),
        dossier.origin(),
    )
    summary.write(document, dossier)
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
        still_wanted()
        write(document, dossier)
    document.attach(
        "project.json",
        project_text(dossier.content).encode(),
        "application/json",
        _("The project file that this report was made from"),
    )
    return document
