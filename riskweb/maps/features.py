"""A project's objects and intensity maps, in WGS 84."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from riskweb.exchange.importers.merge_state import ScenarioKey
from simulations import site
from simulations.arrays import Geometries
from simulations.geo import crs as geo_crs
from simulations.geo.geometry import keep_dimension, make_valid, to_shapely
from simulations.site.schema.choices import CLASSES
from simulations.site.schema.hazard_levels import LEVELS, Level, level_of
from simulations.site.schema.project import Hazard
from simulations.validation.paths import JsonDict

_SLIVER_DEGREES = 5e-7

Maps = Mapping[ScenarioKey, JsonDict]
"""The intensity maps by scenario. Each has its `perimeter`, and its `zones` by class."""


@dataclass
class Objects:
    """The objects that can be drawn on a map, with their shapes in WGS 84."""

    indices: list[int]
    """Their positions among the project's objects."""
    shapes: Geometries
    points: np.ndarray
    """(objects, 2): a longitude and latitude on each."""

    @classmethod
    def from_project(cls, project_data: site.Project) -> "Objects":
        shapes = to_shapely([item.geometry for item in project_data.objects])
        crs = geo_crs.read_crs(project_data.crs)
        shapes = make_valid(geo_crs.convert(shapes, crs, geo_crs.WGS84) if crs else shapes[:0])[0]
        placed = np.flatnonzero(
            np.abs(shapely.bounds(shapes)[:, [1, 3]]).max(axis=1, initial=0) < 85
        )
        shapes, is_line = shapes[placed], shapely.get_dimensions(shapes[placed]) == 1
        points = shapely.point_on_surface(shapes)
        points[is_line] = shapely.line_interpolate_point(shapes[is_line], 0.5, normalized=True)
        return cls(placed.tolist(), shapes, shapely.get_coordinates(points))


def centre(project_data: site.Project) -> list[float] | None:
    """Longitude and latitude of the middle of the objects. A sample of them is enough."""
    placed = [item for item in project_data.objects if item.geometry]
    sample = project_data.model_copy(update={"objects": placed[:: len(placed) // 200 + 1]})
    points = Objects.from_project(sample).points if placed else np.empty((0, 2))
    return np.median(points, axis=0).round(6).tolist() if points.size else None


def _shape(geometry: Any) -> Any:
    return to_shapely([geometry])[0] or shapely.Polygon()


def without_slivers(zone: Any) -> Any:
    """The zone without the thin strips that appear where two maps' edges meet in degrees."""
    parts = shapely.get_parts(keep_dimension(zone, 2))
    return shapely.MultiPolygon(
        list(parts[shapely.area(parts) > _SLIVER_DEGREES * shapely.length(parts)])
    )


def zones(maps: Maps, scope: ScenarioKey) -> dict[str, Any]:
    """The area of each intensity class. Outside a variant's own map, the baseline's stands."""
    baseline = maps.get(scope._replace(variant=None))
    changed = maps.get(scope) if scope.variant else None
    by_class = {
        name: _shape(zone) for name, zone in (baseline["zones"] if baseline else {}).items()
    }
    if changed:
        by_class = {
            name: zone.difference(_shape(changed["perimeter"])) for name, zone in by_class.items()
        }
        for name, zone in changed["zones"].items():
            by_class[name] = shapely.union_all([by_class.get(name), _shape(zone)])
    polygons = {name: without_slivers(by_class[name]) for name in CLASSES if name in by_class}
    return {name: zone for name, zone in polygons.items() if not zone.is_empty}


def level_zones(
    project_data: site.Project, maps: Maps, scenarios: list[ScenarioKey], variant: str | None
) -> dict[Level, Any]:
    """The area of each hazard level: the worst over the scenarios whose hazard has a matrix."""
    hazards = {hazard.id: hazard for hazard in project_data.hazards}
    parts: dict[Level, list[Any]] = {level: [] for level in LEVELS}
    for scenario in scenarios:
        if (hazard := hazards.get(scenario.hazard)) and hazard.matrix:
            for name, zone in zones(maps, scenario._replace(variant=variant)).items():
                parts[level_of(hazard.matrix, scenario.return_period, name)].append(zone)
    by_level: dict[Level, Any] = {}
    worse: Any = shapely.Polygon()
    for level in reversed(LEVELS):
        zone = shapely.union_all(parts[level])
        if parts[level] and not (visible := without_slivers(zone.difference(worse))).is_empty:
            by_level[level], worse = visible, zone.union(worse)
    return by_level


def object_levels(
    project_data: site.Project, hazards: list[Hazard], variant_id: str | None
) -> dict[str, Level]:
    """Each object's worst hazard level by its id, from its intensities and not from a map."""
    matrices = {hazard.id: hazard.matrix for hazard in hazards}
    tables = [v.intensities for v in project_data.variants if v.id == variant_id]
    cells: dict[tuple[str, str, float], list[int]] = {}
    for table in (project_data.intensities, *tables):
        classes: list[list[int]] = [[] for _ in range(len(table))]
        for row, index in zip(table.amounts.row, table.amounts.intensity_class, strict=True):
            classes[row].append(index)
        cells.update(zip(table.row_keys(), classes, strict=True))
    levels: dict[str, Level] = {}
    for (key, hazard, period), indices in cells.items():
        for index in indices if (matrix := matrices.get(hazard)) else ():
            level = level_of(matrix or [], period, CLASSES[index])
            levels[key] = max(levels.get(key, level), level, key=LEVELS.index)
    return levels
