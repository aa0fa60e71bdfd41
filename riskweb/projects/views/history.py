"""Who changed what in a project."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from riskweb.accounts.permissions import current_user
from riskweb.projects.history import log
from riskweb.projects.history.diff import describe_changes
from riskweb.projects.models import Change, Project
from riskweb.projects.permissions import get_project
from riskweb.projects.views.context import page_context
from simulations.validation.paths import JsonDict

_ENTRIES_PER_PAGE = 200


def changes(request: HttpRequest, project: Project) -> HttpResponse:
    """The History page: the log, newest first."""
    rows, project_type = (
        project.changes.select_related("user").order_by("-pk"),
        project.project_type,
    )
    page = Paginator(rows, project_type.history_page_size).get_page(request.GET.get("page"))
    lines = map(_line, page, project_type.history_lines(project, page))
    context = page_context(request, project, None) | {"page": page, "lines": list(lines)}
    return render(request, "projects/history.html", context)


def change(request: HttpRequest, project_id: int, pk: int) -> HttpResponse:
    """All the entries of one line of a site project's log."""
    project = get_project(current_user(request), project_id)
    row = get_object_or_404(project.changes, pk=pk)
    page = Paginator(log.entry_changes(row), _ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
    lines = [_line(row, {"differences": describe_changes(page)})]
    context = page_context(request, project, None) | {"page": page, "lines": lines}
    return render(request, "projects/history.html", context | {"is_single": True})


def _line(row: Change, content: JsonDict) -> JsonDict:
    return content | {"change": row, "remarks": list(log.remarks(row))}
