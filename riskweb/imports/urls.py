"""The addresses of uploads and of table downloads."""

from django.urls import path

from riskweb.imports import download_views, views

_PROJECT = "projects/<int:project_id>"
_CATALOGUE = "organisations/<int:organisation_id>/catalogue"

urlpatterns = [
    path(f"{_PROJECT}/import/<slug:kind>/", views.upload_to_project, name="import-new"),
    path(
        f"{_PROJECT}/tables/<slug:table>.<slug:suffix>",
        download_views.project_table,
        name="project-table",
    ),
    path(f"{_CATALOGUE}/import/", views.upload_to_catalogue, name="catalogue-import"),
    path(
        f"{_CATALOGUE}/table.<slug:suffix>", download_views.catalogue_table, name="catalogue-table"
    ),
    path("imports/<int:pk>/", views.check, name="import"),
    path("imports/<int:pk>/progress/", views.progress, name="import-progress"),
]
