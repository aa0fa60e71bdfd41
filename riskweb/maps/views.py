"""The map page of a draft, and the changes made on it."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from riskweb.accounts.permissions import Permission, current_user
from riskweb.exceptions import EditConflict
from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.exchange.parsing.numbers import read_number
from riskweb.formatting import editable
from riskweb.maps import services
from riskweb.maps.features import Maps
from riskweb.maps.page import MAX_OBJECTS, MapData, map_response
from riskweb.projects.models import Project
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_project
from riskweb.projects.storage import serialize
from riskweb.projects.storage.intensity_maps import maps_by_scope
from riskweb.projects.views.context import page_context
from riskweb.ui.editing import submitted_version
from riskweb.ui.labels import fault_text
from riskweb.ui.query import whole_number
from simulations.geo import crs as geo_crs
from simulations.site import assess
from simulations.validation.faults import InvalidInput


def map_page(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_project(current_user(request), project_id)
    context = page_context(request, project, "map") | {
        "factors_url": reverse("factors", args=[project.pk])
    }
    crs = geo_crs.read_crs(project.details.get("crs"))
    if crs is None or project.siteobject_set.count() > MAX_OBJECTS:
        return render(request, "maps/map.html", context | {"is_too_large": crs is not None})
    project_data = serialize.load_from_db(project)
    try:
        result = assess(project_data)
    except InvalidInput:
        result = None

    def load_maps(scenarios: list[ScenarioKey]) -> Maps:
        periods = {scope.return_period for scope in scenarios}
        rows = maps_by_scope(project, scenario__return_period__in=periods)
        return {scope: row.details for scope, row in rows.items()}

    columns = ("variant__key", "scenario__hazard__key", "scenario__return_period")
    scopes = [ScenarioKey(*row) for row in project.intensitymap_set.values_list(*columns)]
    stored = project.siteobject_set.values_list("key", "pk", "version")
    rows = {key: [pk, version] for key, pk, version in stored}
    return map_response(
        request, MapData(project_data, crs, result, scopes, load_maps, rows), context
    )


def _back(request: HttpRequest, project: Project) -> HttpResponse:
    return redirect(f"{step_url(project, 'map')}?{request.GET.urlencode()}")


@require_POST
def place(request: HttpRequest, project_id: int) -> HttpResponse:
    """Move the named object to the point clicked, or open the form of a new object there."""
    project = get_project(current_user(request), project_id, Permission.EDIT)
    try:
        longitude, latitude = (
            read_number(request.POST.get(name, "")) for name in ("longitude", "latitude")
        )
        if not request.POST.get("object"):
            x, y = map(editable, services.to_project_crs(project, longitude, latitude).tolist())
            query = urlencode({"x": x, "y": y, "from": "map"})
            return redirect(f"{reverse('entry-new', args=[project.pk, 'objects'])}?{query}")
        row = get_object_or_404(project.siteobject_set, pk=whole_number(request.POST["object"]))
        services.move(current_user(request), row, submitted_version(request), longitude, latitude)
        messages.success(request, _("“%(name)s” was moved.") % {"name": row})
    except InvalidInput as error:
        messages.error(request, fault_text(error.faults[0]))
    except EditConflict:
        messages.error(request, _("Somebody changed this object meanwhile, so it was not moved."))
    return _back(request, project)


@require_POST
def confirm(request: HttpRequest, project_id: int) -> HttpResponse:
    """Accept the intensities of the objects that have moved."""
    project = get_project(current_user(request), project_id, Permission.EDIT)
    services.confirm_intensities(current_user(request), project)
    return _back(request, project)
