"""A revision's maps and its decision record, for the pages and the API."""

from pathlib import PurePath

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from riskweb.reviews import decision_record
from riskweb.reviews.models import Submission
from riskweb.ui.downloads import download


def uploaded_map(submission: Submission, map_id: int) -> HttpResponse:
    """A revision's map as a download, just as it was uploaded."""
    stored = get_object_or_404(submission.report.maps, pk=map_id).file
    name = PurePath(stored.name)
    suffix = name.suffix if name.suffix[1:].isalnum() else ""
    return download(bytes(stored.content), name.stem, suffix, "application/octet-stream")


def record_response(submission: Submission) -> HttpResponse:
    """The decision record as a download."""
    name = _("%(name)s revision %(number)s decision") % {
        "name": submission.report.name[:50],
        "number": submission.number,
    }
    return download(
        decision_record.decision_record_pdf(submission), name, ".pdf", "application/pdf"
    )
