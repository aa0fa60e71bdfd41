"""The addresses of a project's reports."""

from django.urls import include, path

from riskweb.reports import views

_report = [
    path("", views.report_page, name="project-report"),
    path("<int:pk>/progress/", views.progress, name="report-progress"),
    path("<int:pk>/cancel/", views.cancel, name="report-cancel"),
    path("<int:pk>/files/<slug:kind>/", views.report_file, name="report-file"),
]

urlpatterns = [path("projects/<int:project_id>/report/", include(_report))]
