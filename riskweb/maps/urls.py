"""The routes of the map page."""

from django.urls import path

from riskweb.maps import views

urlpatterns = [
    path("projects/<int:project_id>/map/", views.map_page, name="project-map"),
    path("projects/<int:project_id>/map/place/", views.place, name="map-place"),
    path("projects/<int:project_id>/map/confirm/", views.confirm, name="map-confirm"),
]
