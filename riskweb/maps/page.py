"""The map page of any state of a project: its draft, or a frozen revision."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from pyproj import CRS

from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.formatting import fixed, scientific
from riskweb.maps import symbols
from riskweb.maps.features import Maps, Objects
from riskweb.maps.figure import BASE_MAPS
from riskweb.maps.themes import NEEDS_A_VARIANT, THEMES, MapBuilder
from riskweb.ui import labels
from riskweb.ui.middleware import POLICY
from simulations import site
from simulations.site.result_types import Result
from simulations.validation.paths import JsonDict

MAX_OBJECTS = 200_000


@dataclass
class MapData:
    """What the map page shows of a draft or a revision."""

    project_data: site.Project
    crs: CRS
    result: Result | None
    scopes: Collection[ScenarioKey]
    """The scenarios that have a map."""
    load_maps: Callable[[list[ScenarioKey]], Maps]
    """Gives at least the maps of these scenarios, in every variant."""
    rows: Mapping[str, list[int]] = field(default_factory=dict)
    """By id: the pk and version of each object that can be edited."""


def map_response(request: HttpRequest, map_data: MapData, context: JsonDict) -> HttpResponse:
    """The map page, with the theme, variant, scenario and base map that the query asks for."""
    project_data, query, variants = (
        map_data.project_data,
        request.GET,
        map_data.project_data.variants,
    )
    themes = {key: label for key, label in THEMES.items() if variants or key not in NEEDS_A_VARIANT}
    theme = query["theme"] if query.get("theme") in themes else "risk"
    variant = next((entry for entry in variants if entry.id == query.get("variant")), None)
    variant = variant or (variants[0] if theme in NEEDS_A_VARIANT else None)
    symbol = symbols.symbol_for(variant) if variant else "nut"
    symbol = query["symbol"] if query.get("symbol") in symbols.NAMES else symbol
    choices, scenarios = _scenarios(request, map_data, theme)
    builder = MapBuilder(
        project_data,
        Objects.from_project(project_data),
        map_data.result,
        variant.id if variant else None,
        scenarios,
        map_data.load_maps(scenarios),
        symbol,
    )
    base = query.get("base") if query.get("base") in BASE_MAPS else None
    if base:
        builder.canvas.base_map(base)
    builder.draw(theme)

    shapes = [*builder.objects.shapes, *builder.zones]
    area = map_data.crs.area_of_use.bounds if map_data.crs.area_of_use else (-180, -60, 180, 60)
    bounds = np.array(shapely.total_bounds(shapes) if shapes else area).tolist()
    context = (
        context
        | choices
        | {
            "currency": project_data.currency,
            "themes": themes,
            "theme": theme,
            "variants": variants,
            "variant": variant,
            "needs_variant": theme in NEEDS_A_VARIANT,
            "symbols": symbols.NAMES,
            "symbol": symbol,
            "base": base,
            "legend": builder.legend,
            "has_result": map_data.result is not None,
            "unplaced": len(project_data.objects) - len(builder.objects.indices),
            "stale": [item.id for item in project_data.objects if item.is_stale],
            "without_matrix": builder.without_matrix,
            "data": builder.canvas.figure()
            | {"bounds": bounds, "objects": _details(map_data, builder)},
        }
    )
    return allow_base_map(render(request, "maps/map.html", context), base)


def allow_base_map(response: HttpResponse, base: str | None) -> HttpResponse:
    """Let the browser load tiles from the base map's host, if one is switched on."""
    if base:
        # The one exception to the policy, and only for the host that the user has switched on.
        host = BASE_MAPS[base][0]
        response["Content-Security-Policy"] = f"{POLICY} {host}; connect-src 'self' {host}"
        response["Referrer-Policy"] = "strict-origin-when-cross-origin"
    return response


def _scenarios(
    request: HttpRequest, map_data: MapData, theme: str
) -> tuple[JsonDict, list[ScenarioKey]]:
    """The context of the scenario picker, and the scenarios to draw.

    Hazard levels take all scenarios of the chosen hazards. Other themes lie over one map.
    """
    hazards = map_data.project_data.hazards
    every = {
        ScenarioKey(
            None, hazard.id, s.return_period
        ): f"{labels.years(s.return_period)}, {hazard.label}"
        for hazard in hazards
        for s in hazard.sorted_scenarios
    }
    if theme in ("levels", "protected"):
        chosen = [scope for scope in every if scope.hazard == request.GET.get("hazard")]
        return {"hazards": hazards, "hazard": request.GET.get("hazard")}, chosen or list(every)
    with_map = {scope._replace(variant=None) for scope in map_data.scopes}
    offered = {f"{s.return_period} {s.hazard}": s for s in every if s in with_map}
    key = request.GET.get("scenario")
    if key not in (*offered, "none"):
        key = max(offered, key=lambda name: offered[name].return_period, default=None)
    choices = {
        "scenarios": {name: every[scope] for name, scope in offered.items()},
        "scenario": key,
    }
    return choices, [offered[key]] if key in offered else []


def _details(map_data: MapData, builder: MapBuilder) -> list[list[object]]:
    """Per drawn object: pk, version, id, name, then its figures as the panel lists them."""
    items = [builder.project_data.objects[index] for index in builder.objects.indices]
    details: list[list[object]] = [
        [*map_data.rows.get(item.id, [0, 0]), item.id, item.label] for item in items
    ]
    for with_variant in (False, True) if builder.variant else (False,):
        for line, row in zip(details, builder.rows(with_variant), strict=False):
            individual = (
                scientific(row["individual_risk"]) if row["deaths_assessed"] else _("not assessed")
            )
            if row["individual_risk"] and not row["has_people"]:
                individual += f" ({_('no people')})"
            line += [fixed(row["material"] + row["human"]), individual]
    return details
