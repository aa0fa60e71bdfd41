"""The routes of results, their factors and their runs."""

from django.urls import URLPattern, URLResolver, include, path

from riskweb.results import factor_views, views

_run = [
    path("", views.run, name="run"),
    path("progress/", views.progress, name="run-progress"),
    path("cancel/", views.cancel, name="run-cancel"),
    path("delete/", views.delete, name="run-delete"),
    path("input/", views.run_file, {"part": "input"}, name="run-input"),
    path("result/", views.run_file, {"part": "result"}, name="run-result"),
]
_results: list[URLPattern | URLResolver] = [
    path("", views.results, name="project-results"),
    path("factors/", factor_views.project_page, {"page": factor_views.factors}, name="factors"),
    path(
        "ratio/",
        factor_views.project_page,
        {"page": factor_views.ratio_factors},
        name="ratio-factors",
    ),
    path("runs/<int:pk>/", include(_run)),
]

urlpatterns = [path("projects/<int:project_id>/results/", include(_results))]
