"""The progress bar that pages poll while a run is active."""

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from riskweb.runs.models import Run


def progress_response(request: HttpRequest, runs: QuerySet[Run]) -> HttpResponse:
    """The progress bar or, once the run is over, a header that makes htmx reload the page."""
    run = runs.defer("result_text").first()
    if run is None or not run.is_active:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "runs/_progress.html", {"run": run})
