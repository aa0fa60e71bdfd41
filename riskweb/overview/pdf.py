"""The overview of sites as a PDF."""

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from riskweb import __version__
from riskweb.accounts.models import Logo, Organisation
from riskweb.formatting import NO_FIGURE, brief
from riskweb.overview.forms import AIMS, LIMITS, STAGES
from riskweb.overview.plan import Plan
from riskweb.overview.presentation import build_section
from riskweb.overview.site_map import site_map
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import CoverInfo
from riskweb.ui.downloads import download
from riskweb.ui.value_text import value_text
from simulations.site.analyses.programme import ProgrammeResult


def pdf_response(
    organisation: Organisation, plan: Plan, programme: ProgrammeResult
) -> HttpResponse:
    query, section = plan.query, build_section(plan, programme)
    title = _("Programme of protective measures")
    cover = CoverInfo(organisation.name, timezone.now(), Logo.of(organisation.pk))
    document = Document(title, cover, f"Riskweb {__version__}")
    document.heading(title, numbered=False)
    document.text(" ".join(section.sentences))
    document.facts(
        [
            (_("Date"), cover.made_at.date().isoformat()),
            (_("Sites"), str(STAGES[query.stage])),
            (
                _("Budget"),
                NO_FIGURE
                if query.budget is None
                else f"{plan.currency} {brief(query.budget)} ({LIMITS[query.limits]})",
            ),
            (_("Sites above the individual limit first"), value_text("", query.people_first)),
            (_("For the greatest"), str(AIMS[query.aim])),
        ]
    )
    document.table(section.listings[0])
    document.note(" ".join(section.notes))
    document.chart(*section.charts[0])
    if figure := site_map(plan):
        document.add(
            "map", figure=figure, caption=_("The sites that have a location, by their numbers.")
        )
    with document.start_render() as render_job:
        return download(
            render_job.result().content,
            f"{organisation.name[:50]} {title}",
            ".pdf",
            "application/pdf",
        )
