from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from riskweb.runs.models import Run


def progress_response(request: HttpRequest, run: QuerySet[Run]) -> HttpResponse:
    """For a page that polls: the progress bar or, once the run is over, the word to reload."""
    found = run.defer("result_text").first()
    if found is None or not found.is_active:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "runs/_progress.html", {"run": found})
