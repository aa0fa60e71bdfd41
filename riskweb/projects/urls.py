"""The addresses of site projects, and those that all types of project share."""

from collections.abc import Callable

from django.http import HttpResponse
from django.urls import URLPattern, include, path
from django.views.decorators.http import require_POST

from riskweb.accounts.permissions import Permission, current_user
from riskweb.projects.models import Project
from riskweb.projects.permissions import get_project
from riskweb.projects.views import entries, history, intensities, projects, steps

View = Callable[..., HttpResponse]


def common_urls(url_name: str, get: Callable[..., Project]) -> list[URLPattern]:
    """The pages that projects of every type have. `get` finds one by the id in the address."""

    def with_project(view: View, permission: Permission = Permission.READ) -> View:
        return lambda request, **ids: view(
            request, get(current_user(request), *ids.values(), permission)
        )

    duplicate = require_POST(with_project(projects.duplicate_project, Permission.EDIT))
    return [
        path("export/", with_project(projects.export_project), name=f"{url_name}-export"),
        path("duplicate/", duplicate, name=f"{url_name}-duplicate"),
        path("history/", with_project(history.changes), name=f"{url_name}-history"),
    ]


_project = [
    path("", projects.open_project, name="project"),
    path("settings/", projects.settings, name="project-settings"),
    *common_urls("project", get_project),
    path("delete/", projects.delete_project, name="project-delete"),
    path("history/<int:pk>/", history.change, name="project-change"),
    path("objects/", steps.objects, name="project-objects"),
    path("hazards/", steps.hazards, name="project-hazards"),
    path("measures/", steps.measures, name="project-measures"),
    path("intensities/", intensities.intensities, name="project-intensities"),
    path("intensities/save/", intensities.save_intensities, name="intensities-save"),
    path("<slug:kind>/new/", entries.new, name="entry-new"),
    path("<slug:kind>/<int:pk>/edit/", entries.edit, name="entry-edit"),
    path("<slug:kind>/<int:pk>/duplicate/", entries.duplicate, name="entry-duplicate"),
    path("<slug:kind>/<int:pk>/delete/", entries.delete, name="entry-delete"),
]

urlpatterns = [
    path("projects/", projects.project_list, name="projects"),
    path("projects/new/", projects.new_project, name="project-new"),
    path("projects/import/", projects.import_project, {"type_name": "project"}, "project-import"),
    path("projects/<int:project_id>/", include(_project)),
]
