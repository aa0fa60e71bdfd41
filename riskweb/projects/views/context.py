"""What every page of a project shows around its content."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest

from riskweb.accounts.permissions import Permission, current_user, has_permission
from riskweb.projects.models import Project
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_project


def open_for_form(
    request: HttpRequest, pk: int, get: Callable[..., Project] = get_project
) -> Project:
    """The project of a page that all members may see, and only those who may edit can post to."""
    permission = Permission.EDIT if request.method == "POST" else Permission.READ
    return get(current_user(request), pk, permission)


def page_context(request: HttpRequest, project: Project, step: str | None) -> dict[str, Any]:
    """The context of the bar and the steps around a project's page, with `step` marked."""
    done, names = project.project_type.steps_done(project), project.project_type.steps
    steps = [
        {"name": name, "label": label, "url": step_url(project, name), "done": done.get(name)}
        for name, label in names.items()
    ]
    following = steps[list(names).index(step) + 1 :] if step else []
    return {
        "project": project,
        "step": step,
        "steps": steps,
        "texts": project.project_type.texts,
        **{f"{page}_url": step_url(project, page) for page in ("history", "export", "report")},
        "next_step": following[0] if following else None,
        "latest_revision": project.submissions.select_related("report").last(),
        "may_edit": has_permission(current_user(request), Permission.EDIT, project.organisation_id),
    }
