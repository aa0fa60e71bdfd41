"""The routes of the catalogue's pages."""

from django.urls import include, path

from riskweb.catalogue import views

_catalogue = [
    path("", views.catalogue, name="catalogue"),
    path("<slug:table>/edit/", views.edit, name="catalogue-edit"),
    path("<slug:table>/delete/", views.delete, name="catalogue-delete"),
]

urlpatterns = [
    path("catalogue/", views.first_catalogue, name="first-catalogue"),
    path("organisations/<int:organisation_id>/catalogue/", include(_catalogue)),
]
