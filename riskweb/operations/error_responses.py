"""Answers that need no database, for when the server itself is in trouble."""

import sys

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.api.errors import ApiError, describe_outage
from riskweb.api.routing import ROOT
from riskweb.config import logs
from riskweb.outages import find_outage


def error_response(request: HttpRequest, status: int, title: str, advice: str) -> HttpResponse:
    """An error as JSON for the API, and as a page for any other path."""
    if request.path.startswith(f"/{ROOT}"):
        return ApiError(status, f"{title}. {advice}").response()
    context = {"title": title, "advice": advice, "request_id": logs.CONTEXT.get().get("request_id")}
    if request.path == reverse("status") and "HX-Request" in request.headers:
        # htmx drops an answer with an error status, which would leave the last good state on show.
        return HttpResponse(render_to_string("operations/_status_unknown.html", context))
    return HttpResponse(render_to_string("operations/refusal.html", context), status=status)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's 500 handler, which tells an outage apart from a fault in the program."""
    if outage := find_outage(sys.exception()):
        return error_response(request, *describe_outage(outage))
    advice = _("What you were saving was not stored. The server's log has the details.")
    return error_response(request, 500, _("Something went wrong on the server"), advice)
