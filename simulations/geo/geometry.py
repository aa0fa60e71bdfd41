"""Between GeoJSON and Shapely, with quick paths for points and simple footprints."""

import json
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from simulations.arrays import Flags, Geometries
from simulations.validation.paths import JsonDict

_POINT, _POLYGON = shapely.GeometryType.POINT, shapely.GeometryType.POLYGON
_COLLECTION = shapely.GeometryType.GEOMETRYCOLLECTION
DIMENSIONS = {"point": (0, 2), "line": (1,), "area": (2,)}
"""The dimensions that a geometry may have, by shape of object. A point may have a footprint."""


def to_shapely(geometries: Sequence[JsonDict | None]) -> Geometries:
    """2D Shapely geometries from GeoJSON, with None for what is missing or cannot be built."""
    built = np.full(len(geometries), None, dtype=object)
    simple = [
        index
        for index, g in enumerate(geometries)
        if g
        and g["type"] == "Polygon"
        and len(g["coordinates"]) == 1
        and len(g["coordinates"][0]) > 3
    ]
    rings = [geometries[index]["coordinates"][0] for index in simple]  # type: ignore[index]
    sizes = np.fromiter(map(len, rings), dtype=np.intp, count=len(rings))
    flat = np.fromiter(chain.from_iterable(chain.from_iterable(rings)), dtype=float)
    if simple and flat.size == 2 * sizes.sum():
        owners = np.repeat(np.arange(sizes.size), sizes)
        built[simple] = shapely.polygons(shapely.linearrings(flat.reshape(-1, 2), indices=owners))
    points = [
        (i, g["coordinates"][:2]) for i, g in enumerate(geometries) if g and g["type"] == "Point"
    ]
    if points:
        built[[index for index, _ in points]] = shapely.points([xy for _, xy in points])
    for index in np.flatnonzero(shapely.is_missing(built)).tolist():
        if geometry := geometries[index]:
            try:
                built[index] = shapely.force_2d(shape(geometry))
            except (ValueError, TypeError, IndexError, shapely.errors.ShapelyError):
                continue
    return built


def to_geojson(geometries: Geometries) -> list[JsonDict | None]:
    geojson: list[JsonDict | None] = [None] * len(geometries)
    kinds = shapely.get_type_id(geometries)
    simple = (kinds == _POINT) | (
        (kinds == _POLYGON) & (shapely.get_num_interior_rings(geometries) == 0)
    )
    vertices = shapely.get_coordinates(geometries[simple]).tolist()
    ends = np.cumsum([0, *shapely.get_num_coordinates(geometries[simple])]).tolist()
    for index, (start, end) in zip(np.flatnonzero(simple).tolist(), pairwise(ends), strict=True):
        is_point = end - start == 1
        # A ring ends where it starts; sharing that vertex saves a tenth of a footprint's memory.
        vertices[end - 1] = vertices[start]
        coordinates = vertices[start] if is_point else [vertices[start:end]]
        geojson[index] = {"type": "Point" if is_point else "Polygon", "coordinates": coordinates}
    for index in np.flatnonzero(~simple & (kinds >= 0)).tolist():
        geojson[index] = json.loads(shapely.to_geojson(geometries[index]))
    return geojson


def make_valid(geometries: Geometries) -> tuple[Geometries, Flags]:
    """The geometries made valid, and flags for the polygons that needed repair.

    A collection keeps only its highest dimension. An empty geometry becomes None.
    """
    tidy = geometries.copy()
    tidy[shapely.is_empty(tidy) | ~np.isfinite(shapely.bounds(tidy)).all(axis=1)] = None
    repaired = (shapely.get_dimensions(tidy) == 2) & ~shapely.is_valid(tidy)
    tidy[repaired] = shapely.make_valid(tidy[repaired], method="structure", keep_collapsed=False)
    for index in np.flatnonzero(shapely.get_type_id(tidy) == _COLLECTION):
        tidy[index] = keep_dimension(tidy[index], shapely.get_dimensions(tidy[index]))
    lone = shapely.get_num_geometries(tidy) == 1
    tidy[lone] = shapely.get_geometry(tidy[lone], 0)
    tidy[shapely.is_empty(tidy)] = None
    return tidy, repaired


def keep_dimension(geometry: Any, dimension: int) -> Any:
    """The union of the parts of one dimension, which drops the stray bits of an intersection."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.union_all(parts[shapely.get_dimensions(parts) == dimension])
