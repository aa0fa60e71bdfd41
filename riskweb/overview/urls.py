"""The routes of the overview of sites."""

from django.urls import path

from riskweb.overview import views

urlpatterns = [
    path("sites/", views.first_overview, name="first-overview"),
    path("organisations/<int:organisation_id>/sites/", views.overview, name="overview"),
    path(
        "organisations/<int:organisation_id>/sites/<int:project_id>/", views.mark, name="site-mark"
    ),
]
