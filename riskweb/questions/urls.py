from django.urls import path

from riskweb.questions import sliders, views

urlpatterns = [
    path(
        "projects/<int:project_id>/results/questions/<slug:question>/",
        views.of_project,
        name="question",
    ),
    path("what-if/", sliders.moved, name="what-if"),
]
