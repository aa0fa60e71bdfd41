"""The sites that a user sees of an organisation: what was submitted to it, and its own projects."""

import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet
from django.http import Http404
from django.urls import reverse

from riskweb.accounts.models import Organisation, User
from riskweb.overview.models import Digest, SiteMark
from riskweb.projects.models import SITE, Project
from riskweb.projects.storage import serialize
from riskweb.reports.models import Report
from riskweb.reports.services import SiteSummary, site_summary
from riskweb.reviews.models import State, Submission
from riskweb.reviews.permissions import submissions_for
from simulations import __version__
from simulations.site import assess
from simulations.validation.faults import InvalidInput

Stage = Literal["all", "submitted", "approved"]

SECONDS_A_REQUEST = 5.0
"""After this long, no further draft is assessed until the next request."""


@dataclass(frozen=True)
class Site:
    """One project in the overview, with the figures of its draft or of a revision."""

    name: str
    office: str
    figures: SiteSummary
    series: int
    mark: SiteMark
    draft: Project | None = None
    """Only if it is the organisation's own."""
    submission: Submission | None = None
    """The revision that the figures are of. Without one, they are the draft's."""

    @property
    def url(self) -> str:
        if self.submission:
            return reverse("submission", args=[self.submission.pk])
        return reverse("project-results", args=[self.series])

    @property
    def is_edited_since(self) -> bool:
        """Whether the draft has changed since the revision was made."""
        draft, submission = self.draft, self.submission
        return bool(draft and submission and draft.edit_count != submission.report.based_on)


@dataclass
class Sites:
    """An organisation's projects, by whether they have figures."""

    assessed: list[Site] = field(default_factory=list)
    """The excluded ones too."""
    unfinished: list[Project] = field(default_factory=list)
    pending: int = 0
    """Drafts that have not been assessed yet."""


def _revisions(user: User, organisation: Organisation) -> QuerySet[Submission]:
    """The open or approved revisions that the organisation sent or received, the latest last."""
    rows = submissions_for(user).filter(Q(agency=organisation) | Q(office=organisation))
    binding = rows.filter(report__kind=SITE, state__in=(State.APPROVED, State.SUBMITTED))
    return binding.order_by("number")


def site_names(user: User, organisation: Organisation) -> dict[int, str]:
    """The name of each site by its series, without assessing any."""
    drafts = organisation.projects.filter(kind=SITE).values_list("pk", "name")
    return dict([*drafts, *_revisions(user, organisation).values_list("series", "report__name")])


def sites_for(user: User, organisation: Organisation, stage: Stage) -> Sites:
    """The sites at this stage, by currency and then by falling risk.

    A project counts once: by its latest revision that is open or approved, or else as a draft.
    """
    revisions = _revisions(user, organisation)
    if stage == "approved":
        revisions = revisions.filter(state=State.APPROVED)
    latest = {row.series: row for row in revisions}
    drafts = organisation.projects.filter(kind=SITE).select_related("digest").in_bulk()
    marks = defaultdict(SiteMark, {row.series: row for row in organisation.site_marks.all()})
    sites = Sites()
    for pk, row in latest.items():
        name, figures = row.report.name, _report_figures(row.report)
        sites.assessed.append(
            Site(name, row.office_name, figures, pk, marks[pk], drafts.get(pk), row)
        )
    deadline = time.monotonic() + SECONDS_A_REQUEST
    for pk, project in drafts.items():
        if stage != "all" or pk in latest:
            continue
        digest = getattr(project, "digest", None)
        if not digest or (digest.edit_count, digest.engine_version) != (
            project.edit_count,
            __version__,
        ):
            if time.monotonic() > deadline:
                sites.pending += 1
                continue
            digest = refresh_digest(project)
        if figures := digest.figures:
            sites.assessed.append(
                Site(project.name, organisation.name, figures, pk, marks[pk], project)
            )
        else:
            sites.unfinished.append(project)
    sites.assessed.sort(
        key=lambda site: (site.figures["currency"], -site.figures["risk"], site.name)
    )
    return sites


def _report_figures(report: Report) -> SiteSummary:
    """The figures from the report's summary, or from its result if an older summary lacks them."""
    return report.summary.get("site") or site_summary(report.project_data(), report.result())


def refresh_digest(project: Project) -> Digest:
    """Assess a draft and store its figures. The project may be deleted meanwhile."""
    figures = None
    with suppress(InvalidInput, Http404):
        project_data = serialize.load_from_db(project)
        figures = (
            site_summary(project_data, assess(project_data)) if project_data.intensities else None
        )
    fields = {"edit_count": project.edit_count, "engine_version": __version__, "figures": figures}
    with suppress(IntegrityError), transaction.atomic():
        Digest.objects.update_or_create(project_id=project.pk, defaults=fields)
    return Digest(**fields)
