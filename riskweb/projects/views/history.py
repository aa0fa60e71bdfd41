"""Who changed what in a project."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from riskweb.accounts.permissions import current_user
from riskweb.projects.history import log
from riskweb.projects.history.diff import describe_changes
from riskweb.projects.models import Change
from riskweb.projects.permissions import get_project
from riskweb.projects.views.context import page_context
from simulations.validation.paths import JsonDict

_CHANGES_PER_PAGE = 30
_ENTRIES_IN_THE_LIST, _ENTRIES_PER_PAGE = 5, 200


def _line(change: Change) -> JsonDict:
    changed = log.entry_changes(change)
    return {
        "change": change,
        "remarks": list(log.remarks(change)),
        "differences": describe_changes(changed[:_ENTRIES_IN_THE_LIST]),
        "count": len(changed) if len(changed) > _ENTRIES_IN_THE_LIST else 0,
    }


def changes(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_project(current_user(request), project_id)
    log = project.changes.select_related("user").order_by("-pk")
    page = Paginator(log, _CHANGES_PER_PAGE).get_page(request.GET.get("page"))
    context = page_context(request, project, None) | {"page": page, "lines": list(map(_line, page))}
    return render(request, "projects/history.html", context)


def change(request: HttpRequest, project_id: int, pk: int) -> HttpResponse:
    project = get_project(current_user(request), project_id)
    found = get_object_or_404(project.changes, pk=pk)
    page = Paginator(log.entry_changes(found), _ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
    line = {
        "change": found,
        "remarks": list(log.remarks(found)),
        "differences": describe_changes(list(page)),
    }
    context = page_context(request, project, None) | {
        "page": page,
        "lines": [line],
        "is_single": True,
    }
    return render(request, "projects/history.html", context)
