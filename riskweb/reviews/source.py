"""A revision as the source of the pages of results and factors."""

from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from riskweb.reviews.models import Submission
from simulations.site import Project


class FrozenSource:
    """The frozen input of a revision, and the addresses of its pages."""

    def __init__(self, submission: Submission) -> None:
        self.submission = submission

    @cached_property
    def project_data(self) -> Project:
        return self.submission.report.project_data()

    @property
    def results_url(self) -> str:
        return reverse("submission-results", args=[self.submission.pk])

    def url(self, page: str, **query: Any) -> str:
        """The address of one of the revision's pages, with those query values that are not None."""
        given = {key: value for key, value in query.items() if value is not None}
        return f"{reverse(f'submission-{page}', args=[self.submission.pk])}?{urlencode(given)}"
