"""What every page of a submission shows around its content."""

from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import current_user
from riskweb.reviews.models import Submission
from riskweb.reviews.permissions import SubmissionPermissions, submissions_for
from simulations.site import Project
from simulations.validation.paths import JsonDict


def page_context(request: HttpRequest, submission: Submission, tab: str) -> JsonDict:
    """Never `project`: the agency must learn nothing of the draft."""
    user = current_user(request)
    permissions = SubmissionPermissions(user, submission)
    names = {
        "submission": _("Review"),
        "submission-results": _("Results"),
        "submission-map-page": _("Map"),
        "submission-changes": _("Changes"),
    }
    if submission.report.is_of_study:
        del names["submission-map-page"]
    return {
        "submission": submission,
        "permissions": permissions,
        "may": permissions.allowed(),
        "revisions": list(submissions_for(user).filter(series=submission.series)),
        "tabs": [
            {"label": label, "url": reverse(name, args=[submission.pk]), "is_current": name == tab}
            for name, label in names.items()
        ],
    }


class FrozenSource:
    """Lets the pages of results and factors show a revision."""

    def __init__(self, submission: Submission) -> None:
        self._submission = submission

    @cached_property
    def project_data(self) -> Project:
        return self._submission.report.project_data()

    @property
    def results_url(self) -> str:
        return reverse("submission-results", args=[self._submission.pk])

    def url(self, page: str, **query: Any) -> str:
        given = {key: value for key, value in query.items() if value is not None}
        return f"{reverse(f'submission-{page}', args=[self._submission.pk])}?{urlencode(given)}"
