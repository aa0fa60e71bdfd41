"""The root of all addresses, which includes those of each package."""

from django.urls import include, path
from django.views.generic import RedirectView

from riskweb.operations.status import status
from riskweb.ui.pending_forms import unsent_form

handler500 = "riskweb.operations.error_responses.server_error"

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="projects"), name="home"),
    path("status/", status, name="status"),
    path("unsent/<slug:token>/", unsent_form, name="unsent-form"),
    path("", include("riskweb.accounts.urls")),
    path("", include("riskweb.imports.urls")),
    path("", include("riskweb.maps.urls")),
    path("", include("riskweb.catalogue.urls")),
    path("", include("riskweb.projects.urls")),
    path("", include("riskweb.results.urls")),
    path("", include("riskweb.analyses.urls")),
    path("", include("riskweb.reports.urls")),
    path("", include("riskweb.studies.urls")),
    path("", include("riskweb.reviews.urls")),
    path("", include("riskweb.overview.urls")),
    path("", include("riskweb.api.urls")),
]
