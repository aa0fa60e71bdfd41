"""What a revision holds: its results, its map and its files."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import current_user
from riskweb.analyses import views as questions
from riskweb.maps.page import MAX_OBJECTS, MapData, map_response
from riskweb.reports.downloads import file_response
from riskweb.results.factor_views import Page
from riskweb.reviews.downloads import record_response, uploaded_map
from riskweb.reviews.permissions import get_site_submission, get_submission
from riskweb.reviews.source import FrozenSource
from riskweb.reviews.views.context import page_context
from simulations.geo.crs import read_crs


def results(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(current_user(request), pk)
    context = page_context(request, submission, "submission-results")
    context |= submission.project_type.results_context(request, FrozenSource(submission))
    return render(request, submission.project_type.results_template, context)


def factors(request: HttpRequest, pk: int, page: Page) -> HttpResponse:
    """Show one of the pages of factors for the revision."""
    submission = get_site_submission(current_user(request), pk)
    return page(
        request, FrozenSource(submission), page_context(request, submission, "submission-results")
    )


def question(request: HttpRequest, pk: int, question: str) -> HttpResponse:
    """Answer one of the questions from the frozen input, with this engine."""
    submission = get_site_submission(current_user(request), pk)
    if corrections := submission.report.corrections():
        text = _(
            "This answer is worked out by today's engine, and may differ from the report's, which "
            "was made with engine %(version)s."
        ) % {"version": submission.report.summary["engine_version"]}
        messages.warning(request, " ".join([text, *corrections]))
    context = questions.analysis_context(
        request, FrozenSource(submission), submission.report.result(), question
    )
    return questions.page(
        request, page_context(request, submission, "submission-results") | context
    )


def map_page(request: HttpRequest, pk: int) -> HttpResponse:
    report = (submission := get_site_submission(current_user(request), pk)).report
    project_data, context = (
        report.project_data(),
        page_context(request, submission, "submission-map-page"),
    )
    crs = read_crs(project_data.crs)
    if crs is None or len(project_data.objects) > MAX_OBJECTS:
        return render(request, "maps/map.html", context | {"is_too_large": crs is not None})
    maps = {row.scope: row.details for row in report.maps.all()}
    mapped = MapData(project_data, crs, report.result(), maps, lambda _scenarios: maps)
    return map_response(
        request, mapped, context | {"factors_url": reverse("submission-factors", args=[pk])}
    )


def file(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    """Download one of the submitted report's files."""
    return file_response(get_submission(current_user(request), pk).report, kind)


def map_file(request: HttpRequest, pk: int, map_id: int) -> HttpResponse:
    return uploaded_map(get_submission(current_user(request), pk), map_id)


def record(request: HttpRequest, pk: int) -> HttpResponse:
    """Download the decision record."""
    submission = get_submission(current_user(request), pk)
    if not submission.is_decided:
        raise Http404
    return record_response(submission)
