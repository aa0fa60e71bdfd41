"""What every page of a submission shows around its content."""

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import current_user
from riskweb.reviews.models import Submission
from riskweb.reviews.permissions import SubmissionPermissions, submissions_for
from simulations.validation.paths import JsonDict


def page_context(request: HttpRequest, submission: Submission, tab: str) -> JsonDict:
    """The context of the bar and the tabs around a submission's page.

    It never holds `project`, since the agency must learn nothing of the draft.
    """
    user = current_user(request)
    permissions = SubmissionPermissions(user, submission)
    names = {
        "submission": _("Review"),
        "submission-results": _("Results"),
        "submission-map-page": _("Map"),
        "submission-changes": _("Changes"),
    }
    if not submission.project_type.has_objects:
        del names["submission-map-page"]
    return {
        "submission": submission,
        "texts": submission.project_type.texts,
        "permissions": permissions,
        "may": permissions.allowed(),
        "revisions": list(submissions_for(user).filter(series=submission.series)),
        "tabs": [
            {"label": label, "url": reverse(name, args=[submission.pk]), "is_current": name == tab}
            for name, label in names.items()
        ],
    }
