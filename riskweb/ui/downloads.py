"""Responses that download a file."""

import re

from django.http import HttpResponse
from django.utils.http import content_disposition_header


def download(content: str | bytes, name: str, suffix: str, content_type: str) -> HttpResponse:
    """A file named after user text, of which only letters and digits are kept."""
    stem = re.sub(r"\W+", "-", name).strip("-")[:80] or "riskweb"
    disposition = str(content_disposition_header(True, stem + suffix))
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})
