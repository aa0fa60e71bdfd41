"""An estimate of the memory that a project takes with its result. Each size is in bytes."""

from typing import Any

from simulations import site
from simulations.site.schema.project import SiteObject
from simulations.validation.paths import JsonDict

_PROJECT, _TYPE, _ENTRY = 100_000, 10_000, 2000
_OBJECT, _INTENSITY, _RESULT_ROW = 1600, 120, 450
_GEOMETRY, _NESTED, _PAIR = 450, 150, 150


def estimate_bytes(project: site.Project) -> int:
    """The approximate memory that the project and its result take."""
    cells = [project.intensities, *(variant.intensities for variant in project.variants)]
    scenarios = sum(len(hazard.scenarios) for hazard in project.hazards)
    entries = scenarios + sum(len(v.measures) + len(v.protections) for v in project.variants)
    # A scenario also has its point on the loss curve.
    result_rows = (len(project.objects) + len(project.hazards) + 2 * scenarios) * len(cells)
    nested = [
        value
        for table in cells
        for key in ("extent", "magnitudes", "mapped_part")
        for value in table.columns[key].values
        if value
    ]
    return (
        _PROJECT
        + _TYPE * len(project.object_types)
        + _ENTRY * entries
        + sum(map(_object_bytes, project.objects))
        + _INTENSITY * sum(map(len, cells))
        + _NESTED * len(nested)
        + _PAIR * sum(map(len, nested))
        + _RESULT_ROW * result_rows
    )


def _object_bytes(item: SiteObject) -> int:
    size = _OBJECT + len(item.departure_reason or "") + _RESULT_ROW * len(item.stale)
    return size + (_geometry_bytes(item.geometry) if item.geometry else 0)


def _geometry_bytes(geometry: JsonDict) -> int:
    if "geometries" in geometry:
        return sum(map(_geometry_bytes, geometry["geometries"]))
    return _GEOMETRY + _PAIR * _count_vertices(geometry["coordinates"])


def _count_vertices(node: Any) -> int:
    if not (node and isinstance(node[0], list | tuple)):
        return 1
    is_ring = node[0] and not isinstance(node[0][0], list | tuple)
    return len(node) if is_ring else sum(map(_count_vertices, node))
