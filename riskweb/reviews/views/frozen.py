"""What a revision holds: its results, its map, its files, and how it differs from another."""

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.access import signed_in
from riskweb.exchange.gis.crs import read_crs
from riskweb.maps.page import MOST_OBJECTS, Mapped, map_response
from riskweb.projects.history import differences_of
from riskweb.projects.models import Project
from riskweb.questions import views as questions
from riskweb.reports.downloads import file_response
from riskweb.results import sections
from riskweb.results.factor_views import Page
from riskweb.results.tables import Tables
from riskweb.reviews import of_studies
from riskweb.reviews.access import get_submission
from riskweb.reviews.comparison import Comparison, Side
from riskweb.reviews.downloads import record_response, uploaded_map
from riskweb.reviews.models import Submission
from riskweb.reviews.views.frame import FrozenSource, frame
from riskweb.studies.differences import differences
from riskweb.studies.views.contexts import inputs_shown, result_context
from riskweb.studies.wording import currency_of
from riskweb.ui.labels import fault_text
from simulations.faults import Fault
from simulations.places import Json

DRAFT = "draft"
_ENTRIES_PER_PAGE = 200


def results(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(signed_in(request), pk)
    if submission.report.is_of_study:
        shown = of_studies.shown_of(submission)
        page = frame(request, submission, "submission-results") | result_context(shown)
        return render(
            request, "reviews/study_results.html", page | {"inputs": inputs_shown(shown.words)}
        )
    result, report = submission.report.result(), submission.report
    variant_id = request.GET.get("variant", report.summary["variant"])
    tables = Tables(FrozenSource(submission), result, variant_id)
    context = frame(request, submission, "submission-results") | {
        "warnings": [{"text": fault_text(Fault.from_dict(w))} for w in result["warnings"]],
        "simulation": sections.simulation_section(tables, result["simulation"]),
    }
    return render(
        request, "reviews/results.html", context | sections.point_sections(request, tables)
    )


def factors(request: HttpRequest, pk: int, page: Page) -> HttpResponse:
    submission = get_submission(signed_in(request), pk)
    return page(request, FrozenSource(submission), frame(request, submission, "submission-results"))


def question(request: HttpRequest, pk: int, question: str) -> HttpResponse:
    submission = get_submission(signed_in(request), pk)
    context = questions.page_context(
        request, FrozenSource(submission), submission.report.result(), question
    )
    return questions.page(request, frame(request, submission, "submission-results") | context)


def map_page(request: HttpRequest, pk: int) -> HttpResponse:
    report = (submission := get_submission(signed_in(request), pk)).report
    content, context = report.content(), frame(request, submission, "submission-map-page")
    crs = read_crs(content.crs)
    if crs is None or len(content.objects) > MOST_OBJECTS:
        return render(request, "maps/map.html", context | {"is_too_large": crs is not None})
    maps = {row.scope: row.details for row in report.maps.all()}
    mapped = Mapped(content, crs, report.result(), maps, lambda _scenarios: maps)
    return map_response(
        request, mapped, context | {"factors_url": reverse("submission-factors", args=[pk])}
    )


def file(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    return file_response(get_submission(signed_in(request), pk).report, kind)


def map_file(request: HttpRequest, pk: int, map_id: int) -> HttpResponse:
    return uploaded_map(get_submission(signed_in(request), pk), map_id)


def record(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(signed_in(request), pk)
    if not submission.is_decided:
        raise Http404
    return record_response(submission)


def changes(request: HttpRequest, pk: int) -> HttpResponse:
    """?with names another revision's number, or the draft; the older side always comes first."""
    submission = get_submission(signed_in(request), pk)
    context = frame(request, submission, "submission-changes")
    others = {str(row.number): row for row in context["revisions"] if row != submission}
    choices = {key: _("Revision %(number)s") % {"number": key} for key in others}
    draft = submission.project if context["standing"].office_role else None
    if draft:
        choices[DRAFT] = _("The draft")
    earlier = [key for key, row in others.items() if row.number < submission.number]
    chosen = request.GET.get("with", earlier[-1] if earlier else next(iter(choices), None))
    if chosen is not None:
        if chosen not in choices:
            raise Http404
        sides: list[Submission | Project] = [
            submission,
            draft if draft and chosen == DRAFT else others[chosen],
        ]
        names = [_("Revision %(number)s") % {"number": submission.number}, choices[chosen]]
        if chosen in earlier:
            sides, names = sides[::-1], names[::-1]
        context |= compared(request, *sides) | {"names": names}
    return render(request, "reviews/changes.html", context | {"choices": choices, "chosen": chosen})


def compared(request: HttpRequest, *sides: Submission | Project) -> Json:
    """Of two, each a revision or a draft."""
    if of_studies.is_of_study(sides[0]):
        before, after = map(of_studies.StudySide.of, sides)
        found = differences(before.document, after.document)
        shown = Paginator(found, _ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
        return {
            "page": shown,
            "differences": shown,
            "figures": list(of_studies.figures(before, after)),
            "currency": " / ".join(dict.fromkeys(currency_of(s.document) for s in (before, after))),
            "is_incomplete": None in (before.result, after.result),
            "is_of_study": True,
        }
    comparison = Comparison(*map(Side.of, sides))
    page = Paginator(comparison.changed(), _ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
    maps = [] if page.has_previous() else comparison.changed_maps()
    currencies = dict.fromkeys(
        side.content.currency for side in (comparison.before, comparison.after)
    )
    return {
        "page": page,
        "differences": maps + differences_of(list(page)),
        "figures": list(comparison.figures()),
        "objects": comparison.objects(),
        "currency": " / ".join(currencies),
        "is_incomplete": None in (comparison.before.result, comparison.after.result),
    }
