"""The routes of the analyses and of their assumptions."""

from django.urls import path

from riskweb.analyses import sliders, views
from riskweb.analyses.assumptions import views as assumptions

_ASSUMPTIONS = "projects/<int:project_id>/results/assumptions/<slug:key>/"

urlpatterns = [
    path(
        "projects/<int:project_id>/results/questions/<slug:question>/",
        views.project_page,
        name="question",
    ),
    path(f"{_ASSUMPTIONS}new/", assumptions.edit, name="assumption-new"),
    path(f"{_ASSUMPTIONS}<slug:mark>/edit/", assumptions.edit, name="assumption-edit"),
    path(f"{_ASSUMPTIONS}<slug:mark>/delete/", assumptions.delete, name="assumption-delete"),
    path("what-if/", sliders.update_sliders, name="what-if"),
]
