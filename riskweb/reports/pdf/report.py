"""The order of the report's parts."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from riskweb.exchange.project_file import project_text
from riskweb.reports.dossier import Dossier
from riskweb.reports.pdf import annex, chapters, methods, site_maps, summary
from riskweb.reports.pdf.document import Document


def footer(input_hash: str, seed: int, engine_version: str) -> str:
    return _("Input %(hash)s · Seed %(seed)s · Riskweb %(version)s") % {
        "hash": input_hash[:12],
        "seed": seed,
        "version": engine_version,
    }


def compose(dossier: Dossier, still_wanted: Callable[[], None] = lambda: None) -> Document:
    result = dossier.result
    document = Document(
        dossier.content.name,
        dossier.sender,
        footer(result["input_hash"], result["simulation"]["seed"], result["engine_version"]),
    )
    document.cover(
        _("Risk analysis and economic appraisal of protective measures"),
        dossier.cover_facts(),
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
