"""How a revision differs from another, or from the draft."""

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import current_user
from riskweb.projects.history.diff import describe_changes
from riskweb.projects.models import Project
from riskweb.reviews import studies
from riskweb.reviews.comparison import Comparison, ComparisonSide
from riskweb.reviews.models import Submission
from riskweb.reviews.permissions import get_submission
from riskweb.reviews.views.context import page_context
from riskweb.studies.diff import differences
from riskweb.studies.labels import study_currency
from simulations.validation.paths import JsonDict

DRAFT = "draft"
_ENTRIES_PER_PAGE = 200


def changes(request: HttpRequest, pk: int) -> HttpResponse:
    """?with names another revision's number, or the draft; the older side always comes first."""
    submission = get_submission(current_user(request), pk)
    context = page_context(request, submission, "submission-changes")
    others = {str(row.number): row for row in context["revisions"] if row != submission}
    choices = {key: _("Revision %(number)s") % {"number": key} for key in others}
    draft = submission.project if context["permissions"].office_role else None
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
        context |= comparison_context(request, *sides) | {"names": names}
    return render(request, "reviews/changes.html", context | {"choices": choices, "chosen": chosen})


def comparison_context(request: HttpRequest, *sides: Submission | Project) -> JsonDict:
    """Of two, each a revision or a draft."""
    if studies.is_of_study(sides[0]):
        before, after = map(studies.StudySide.of, sides)
        found = differences(before.document, after.document)
        shown = Paginator(found, _ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
        return {
            "page": shown,
            "differences": shown,
            "figures": list(studies.figures(before, after)),
            "currency": " / ".join(
                dict.fromkeys(study_currency(s.document) for s in (before, after))
            ),
            "is_incomplete": None in (before.result, after.result),
            "is_of_study": True,
        }
    comparison = Comparison(*map(ComparisonSide.of, sides))
    page = Paginator(comparison.changed(), _ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
    maps = [] if page.has_previous() else comparison.changed_maps()
    currencies = dict.fromkeys(
        side.project_data.currency for side in (comparison.before, comparison.after)
    )
    return {
        "page": page,
        "differences": maps + describe_changes(list(page)),
        "figures": list(comparison.figures()),
        "objects": comparison.objects(),
        "currency": " / ".join(currencies),
        "is_incomplete": None in (comparison.before.result, comparison.after.result),
    }
