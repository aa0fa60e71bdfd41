"""The reviewer's queue, and each user's notices."""

from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from riskweb.accounts.permissions import Permission, current_user, organisations_for
from riskweb.reviews import notice_text
from riskweb.reviews.agency_reference import departs_from_fixed
from riskweb.reviews.models import State
from riskweb.reviews.notices import notices_for
from riskweb.reviews.permissions import submissions_for
from riskweb.ui.query import search_text

_PER_PAGE = 50


def reviews(request: HttpRequest) -> HttpResponse:
    """The submissions that wait for the user's decision, and all others that they may see."""
    user, text = current_user(request), search_text(request)
    reviewed = organisations_for(user, Permission.REVIEW)
    named = Q(report__name__icontains=text) | Q(office_name__icontains=text)
    visible = submissions_for(user).filter(named)
    waiting = Q(state=State.SUBMITTED, agency__in=reviewed) & ~Q(submitted_by=user)
    lists = {
        "queue": visible.filter(waiting).order_by("pk"),
        "others": visible.exclude(waiting).order_by("-updated_at", "-pk"),
    }
    context: dict[str, object] = {"is_reviewer": reviewed.exists()}
    for key, rows in lists.items():
        page = Paginator(rows, _PER_PAGE).get_page(request.GET.get(key))
        flagged = [(row, departs_from_fixed(row.report.summary, row.fixed)) for row in page]
        context[key] = {"page": page, "rows": flagged, "key": key}
    return render(request, "reviews/list.html", context)


def notices(request: HttpRequest) -> HttpResponse:
    """The user's notices. A post marks them all as read."""
    visible_notices = notices_for(current_user(request))
    if request.method == "POST":
        visible_notices.update(is_read=True)
        return redirect("notices")
    rows = visible_notices.select_related("submission__report", "comment")
    page = Paginator(rows, _PER_PAGE).get_page(request.GET.get("page"))
    lines = [(row, notice_text.sentence(row), notice_text.quoted(row)) for row in page]
    return render(request, "reviews/notices.html", {"page": page, "lines": lines})
