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
    project_data: site.Project
    crs: CRS
    result: Result | None
    scopes: Collection[ScenarioKey]
    """Those that have a map."""
    maps_of: Callable[[list[ScenarioKey]], Maps]
    """At least those of these scenarios, in every variant."""
    rows: Mapping[str, list[int]] = field(default_factory=dict)
    """By id: the pk and version of each object that can be edited."""


def map_response(request: HttpRequest, mapped: MapData, context: JsonDict) -> HttpResponse:
    project_data, wanted, variants = mapped.project_data, request.GET, mapped.project_data.variants
    themes = {key: label for key, label in THEMES.items() if variants or key not in NEEDS_A_VARIANT}
    theme = wanted["theme"] if wanted.get("theme") in themes else "risk"
    variant = next((entry for entry in variants if entry.id == wanted.get("variant")), None)
    variant = variant or (variants[0] if theme in NEEDS_A_VARIANT else None)
    symbol = symbols.symbol_for(variant) if variant else "nut"
    symbol = wanted["symbol"] if wanted.get("symbol") in symbols.NAMES else symbol
    choices, scenarios = _scenarios(request, mapped, theme)
    drawing = MapBuilder(
        project_data,
        Objects.of(project_data),
        mapped.result,
        variant.id if variant else None,
        scenarios,
        mapped.maps_of(scenarios),
        symbol,
    )
    base = wanted.get("base") if wanted.get("base") in BASE_MAPS else None
    if base:
        drawing.canvas.base_map(base)
    drawing.draw(theme)

    shown = [*drawing.objects.shapes, *drawing.drawn]
    area = mapped.crs.area_of_use.bounds if mapped.crs.area_of_use else (-180, -60, 180, 60)
    bounds = np.array(shapely.total_bounds(shown) if shown else area).tolist()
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
            "legend": drawing.legend,
            "has_result": mapped.result is not None,
            "unplaced": len(project_data.objects) - len(drawing.objects.indices),
            "stale": [item.id for item in project_data.objects if item.is_stale],
            "without_matrix": drawing.without_matrix,
            "data": drawing.canvas.figure()
            | {"bounds": bounds, "objects": _details(mapped, drawing)},
        }
    )
    return allow_base_map(render(request, "maps/map.html", context), base)


def allow_base_map(response: HttpResponse, base: str | None) -> HttpResponse:
    if base:
        # The one exception to the policy, and only for the host that the user has switched on.
        host = BASE_MAPS[base][0]
        response["Content-Security-Policy"] = f"{POLICY} {host}; connect-src 'self' {host}"
        response["Referrer-Policy"] = "strict-origin-when-cross-origin"
    return response


def _scenarios(
    request: HttpRequest, mapped: MapData, theme: str
) -> tuple[JsonDict, list[ScenarioKey]]:
    """Hazard levels take all scenarios of the chosen hazards; other themes lie over one map."""
    hazards = mapped.project_data.hazards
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
    with_map = {scope._replace(variant=None) for scope in mapped.scopes}
    offered = {f"{s.return_period} {s.hazard}": s for s in every if s in with_map}
    key = request.GET.get("scenario")
    if key not in (*offered, "none"):
        key = max(offered, key=lambda name: offered[name].return_period, default=None)
    choices = {
        "scenarios": {name: every[scope] for name, scope in offered.items()},
        "scenario": key,
    }
    return choices, [offered[key]] if key in offered else []


def _details(mapped: MapData, drawing: MapBuilder) -> list[list[object]]:
    """Per drawn object: pk, version, id, name, then its figures as the panel lists them."""
    items = [drawing.project_data.objects[index] for index in drawing.objects.indices]
    details: list[list[object]] = [
        [*mapped.rows.get(item.id, [0, 0]), item.id, item.label] for item in items
    ]
    for with_variant in (False, True) if drawing.variant else (False,):
        for line, row in zip(details, drawing.rows(with_variant), strict=False):
            individual = (
                scientific(row["individual_risk"]) if row["deaths_assessed"] else _("not assessed")
            )
            if row["individual_risk"] and not row["has_people"]:
                individual += f" ({_('no people')})"
            line += [fixed(row["material"] + row["human"]), individual]
    return details
