from urllib.parse import urlencode

import numpy as np
import shapely
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from riskweb.accounts.access import Right, signed_in
from riskweb.exchange.draft import Scope
from riskweb.exchange.gis import crs as systems
from riskweb.exchange.numbers import read_number
from riskweb.formatting import editable, fixed, scientific
from riskweb.maps import services, symbols
from riskweb.maps.features import Objects
from riskweb.maps.figure import BASE_MAPS
from riskweb.maps.themes import NEEDS_A_VARIANT, THEMES, Drawing
from riskweb.projects import documents
from riskweb.projects.access import get_project
from riskweb.projects.intensity_maps import maps_by_scope
from riskweb.projects.models import Json, Project, Scenario
from riskweb.projects.views.frame import frame, step_url
from riskweb.ui.editing import Conflict, submitted_version
from riskweb.ui.labels import fault_text
from riskweb.ui.middleware import POLICY
from riskweb.ui.query import whole_number
from simulations.faults import InvalidInput
from simulations.site import assess

MOST_OBJECTS = 200_000


def map_page(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_project(signed_in(request), project_id)
    context, wanted = frame(request, project, "map"), request.GET
    crs = systems.read_crs(project.details.get("crs"))
    if crs is None or project.siteobject_set.count() > MOST_OBJECTS:
        return render(request, "maps/map.html", context | {"is_too_large": crs is not None})
    content, variants = documents.read(project), list(project.variant_set.all())
    themes = {
        name: label for name, label in THEMES.items() if variants or name not in NEEDS_A_VARIANT
    }
    theme = wanted["theme"] if wanted.get("theme") in themes else "risk"
    variant = next((row for row in variants if row.pk == whole_number(wanted.get("variant"))), None)
    variant = variant or (variants[0] if theme in NEEDS_A_VARIANT else None)
    try:
        result = assess(content)
    except InvalidInput:
        result = None

    choices, scenarios = _scenarios(request, project, theme)
    own = next((entry for entry in content.variants if variant and entry.id == variant.key), None)
    symbol = (
        wanted["symbol"]
        if wanted.get("symbol") in symbols.NAMES
        else symbols.symbol_for(own)
        if own
        else "nut"
    )
    drawing = Drawing(
        content,
        Objects.of(content),
        result,
        variant.key if variant else None,
        [Scope(None, row.hazard.key, row.return_period) for row in scenarios],
        {
            scope: row.details
            for scope, row in maps_by_scope(project, scenario__in=scenarios).items()
        },
        symbol,
    )
    base = wanted.get("base") if wanted.get("base") in BASE_MAPS else None
    if base:
        drawing.canvas.base_map(base)
    drawing.draw(theme)

    shown = [*drawing.objects.shapes, *drawing.drawn]
    area = crs.area_of_use.bounds if crs.area_of_use else (-180, -60, 180, 60)
    context |= choices | {
        "themes": themes,
        "theme": theme,
        "variants": variants,
        "variant": variant,
        "needs_variant": theme in NEEDS_A_VARIANT,
        "symbols": symbols.NAMES,
        "symbol": symbol,
        "base": base,
        "legend": drawing.legend,
        "has_result": result is not None,
        "unplaced": len(content.objects) - len(drawing.objects.indices),
        "stale": [item.id for item in content.objects if item.is_stale],
        "without_matrix": drawing.without_matrix,
        "data": drawing.canvas.figure()
        | {
            "bounds": np.array(shapely.total_bounds(shown) if shown else area).tolist(),
            "objects": _details(project, drawing),
        },
    }
    response = render(request, "maps/map.html", context)
    if base:
        # The one exception to the policy, and only for the host that the user has switched on.
        host = BASE_MAPS[base][0]
        response["Content-Security-Policy"] = f"{POLICY} {host}; connect-src 'self' {host}"
        response["Referrer-Policy"] = "strict-origin-when-cross-origin"
    return response


def _scenarios(request: HttpRequest, project: Project, theme: str) -> tuple[Json, list[Scenario]]:
    """Hazard levels take all scenarios of the chosen hazards; other themes lie over one map."""
    every = list(project.scenario_set.select_related("hazard").order_by("hazard", "return_period"))
    if theme in ("levels", "protected"):
        hazard = whole_number(request.GET.get("hazard"))
        chosen = [scenario for scenario in every if hazard in (None, scenario.hazard_id)]
        return {"hazards": project.hazard_set.all(), "hazard": hazard}, chosen
    mapped = set(project.intensitymap_set.values_list("scenario", flat=True))
    offered = [scenario for scenario in every if scenario.pk in mapped]
    chosen = [s for s in offered if s.pk == whole_number(request.GET.get("scenario"))]
    if not chosen and request.GET.get("scenario") != "none":
        chosen = sorted(offered, key=lambda scenario: -scenario.return_period)[:1]
    return {"scenarios": offered, "scenario": chosen[0] if chosen else None}, chosen


def _details(project: Project, drawing: Drawing) -> list[list[object]]:
    """Per drawn object: pk, version, id, name, then its figures as the panel lists them."""
    rows = {
        key: [pk, version]
        for key, pk, version in project.siteobject_set.values_list("key", "pk", "version")
    }
    items = [drawing.content.objects[index] for index in drawing.objects.indices]
    details: list[list[object]] = [
        [*rows.get(item.id, [0, 0]), item.id, item.label] for item in items
    ]
    for with_variant in (False, True) if drawing.variant else (False,):
        for line, row in zip(details, drawing.rows(with_variant), strict=False):
            individual = (
                scientific(row["individual_risk"]) if row["deaths_assessed"] else _("not assessed")
            )
            line += [fixed(row["material"] + row["human"]), individual]
    return details


def _back(request: HttpRequest, project: Project) -> HttpResponse:
    return redirect(f"{step_url(project, 'map')}?{request.GET.urlencode()}")


@require_POST
def place(request: HttpRequest, project_id: int) -> HttpResponse:
    """Moves the object named, or leads to the form of a new one."""
    project = get_project(signed_in(request), project_id, Right.EDIT)
    try:
        longitude, latitude = (
            read_number(request.POST.get(name, "")) for name in ("longitude", "latitude")
        )
        if not request.POST.get("object"):
            x, y = map(editable, services.in_project_system(project, longitude, latitude).tolist())
            query = urlencode({"x": x, "y": y, "from": "map"})
            return redirect(f"{reverse('entry-new', args=[project.pk, 'objects'])}?{query}")
        row = get_object_or_404(project.siteobject_set, pk=whole_number(request.POST["object"]))
        services.move(signed_in(request), row, submitted_version(request), longitude, latitude)
        messages.success(request, _("“%(name)s” was moved.") % {"name": row})
    except InvalidInput as error:
        messages.error(request, fault_text(error.faults[0]))
    except Conflict:
        messages.error(request, _("Somebody changed this object meanwhile, so it was not moved."))
    return _back(request, project)


@require_POST
def confirm(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_project(signed_in(request), project_id, Right.EDIT)
    services.confirm_intensities(signed_in(request), project)
    return _back(request, project)
