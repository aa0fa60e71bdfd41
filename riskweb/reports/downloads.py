"""A report's files, for the pages and the API."""

from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _

from riskweb.reports.files import FILE_TYPES
from riskweb.reports.models import Report
from riskweb.ui import labels
from riskweb.ui.downloads import download

DOWNLOADS = (*FILE_TYPES, "input", "result")


def file_response(report: Report, kind: str) -> HttpResponse:
    """One of a report's stored files as a download, named after its revision."""
    if kind not in DOWNLOADS or not report.files.filter(kind=kind).exists():
        raise Http404
    content = report.read(kind)
    # Several reports may bear one number, and only the submitted one is that revision.
    is_draft = report.project_id is not None
    name = _("%(name)s draft %(number)s") if is_draft else _("%(name)s revision %(number)s")
    name %= {"name": report.name[:50], "number": report.revision}
    if kind in FILE_TYPES:
        return download(content, name, f".{kind}", FILE_TYPES[kind])
    return download(content, f"{name} {labels.FROZEN_FILES[kind]}", ".json", "application/json")
