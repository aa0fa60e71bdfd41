"""The sites that a user sees of an organisation: what was submitted to it, and its own drafts."""

import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from django.db import IntegrityError, transaction
from django.http import Http404
from django.urls import reverse

from riskweb.accounts.models import Organisation, User
from riskweb.overview.models import Digest
from riskweb.projects import documents
from riskweb.projects.models import SITE, Project
from riskweb.reports.models import Report
from riskweb.reports.services import located_figures
from riskweb.reviews.access import submissions_of
from riskweb.reviews.models import State, Submission
from simulations import __version__
from simulations.faults import InvalidInput
from simulations.places import Json
from simulations.site import assess

Stage = Literal["all", "submitted", "approved"]

SECONDS_A_REQUEST = 5.0
"""After this long, no further draft is assessed until the next request."""


@dataclass(frozen=True)
class Site:
    name: str
    office: str
    figures: Json
    project: int | None = None
    submission: Submission | None = None

    @property
    def url(self) -> str:
        if self.submission:
            return reverse("submission", args=[self.submission.pk])
        return reverse("project-results", args=[self.project])


@dataclass
class Sites:
    found: list[Site] = field(default_factory=list)
    unfinished: list[Project] = field(default_factory=list)
    pending: int = 0
    """Drafts that have not been assessed yet."""


def sites_of(user: User, organisation: Organisation, stage: Stage) -> Sites:
    """A project counts once: by its latest revision that is open or approved, else as a draft."""
    received = submissions_of(user).filter(agency=organisation, report__kind=SITE)
    states = [State.APPROVED] if stage == "approved" else [State.APPROVED, State.SUBMITTED]
    latest = {row.series: row for row in received.filter(state__in=states).order_by("number")}
    sites = Sites(
        [
            Site(row.report.name, row.office_name, _of_report(row.report), submission=row)
            for row in latest.values()
        ]
    )
    drafts = (
        organisation.projects.filter(kind=SITE).select_related("digest") if stage == "all" else ()
    )
    deadline = time.monotonic() + SECONDS_A_REQUEST
    for project in (project for project in drafts if project.pk not in latest):
        digest = getattr(project, "digest", None)
        if not digest or (digest.edit_count, digest.engine_version) != (
            project.edit_count,
            __version__,
        ):
            if time.monotonic() > deadline:
                sites.pending += 1
                continue
            digest = renewed(project)
        if digest.figures:
            sites.found.append(Site(project.name, organisation.name, digest.figures, project.pk))
        else:
            sites.unfinished.append(project)
    sites.found.sort(key=lambda site: (site.figures["currency"], -site.figures["risk"], site.name))
    return sites


def _of_report(report: Report) -> Json:
    """Not every stored summary has them."""
    return report.summary.get("site") or located_figures(report.content(), report.result())


def renewed(project: Project) -> Digest:
    """The project may be deleted at any moment."""
    figures = None
    with suppress(InvalidInput, Http404):
        content = documents.read(project)
        figures = located_figures(content, assess(content)) if content.intensities else None
    fields = {"edit_count": project.edit_count, "engine_version": __version__, "figures": figures}
    with suppress(IntegrityError), transaction.atomic():
        Digest.objects.update_or_create(project_id=project.pk, defaults=fields)
    return Digest(**fields)
