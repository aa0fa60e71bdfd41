"""How a revision differs from another, or from the draft."""

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import current_user
from riskweb.projects.models import Project
from riskweb.reports.models import Report
from riskweb.reviews.comparison import Comparison
from riskweb.reviews.permissions import get_submission
from riskweb.reviews.views.context import page_context
from simulations.validation.paths import JsonDict

DRAFT = "draft"
_ENTRIES_PER_PAGE = 200


def changes(request: HttpRequest, pk: int) -> HttpResponse:
    """Compare a revision with the one that ?with numbers, or with the draft. The older is first."""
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
        sides: list[Report | Project] = [
            submission.report,
            draft if draft and chosen == DRAFT else others[chosen].report,
        ]
        names = [_("Revision %(number)s") % {"number": submission.number}, choices[chosen]]
        if chosen in earlier:
            sides, names = sides[::-1], names[::-1]
        context |= comparison_context(request, Comparison(submission, *sides)) | {"names": names}
    return render(request, "reviews/changes.html", context | {"choices": choices, "chosen": chosen})


def comparison_context(request: HttpRequest, comparison: Comparison) -> JsonDict:
    """The context of reviews/_comparison.html, with one page of the differences."""
    before, after = comparison.before, comparison.after
    page = Paginator(comparison.changes(), _ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
    maps = [] if page.has_previous() else comparison.changed_maps()
    return {
        "page": page,
        "differences": maps + comparison.project_type.describe(page, after.document),
        "figures": list(comparison.figures()),
        "objects": comparison.objects(),
        "currency": " / ".join(dict.fromkeys((before.currency, after.currency))),
        "is_incomplete": None in (before.result, after.result),
    }
