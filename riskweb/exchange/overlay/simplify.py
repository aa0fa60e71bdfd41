"""A map that has been read, reduced to one shape per class that a browser can draw."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from riskweb.exchange.files.input_file import TILE_SIDE
from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.exchange.overlay.apply import OverlayResult
from riskweb.exchange.overlay.object_readings import classify
from riskweb.exchange.overlay.raster_map import RasterMap
from simulations.geo import crs as geo_crs
from simulations.geo.geometry import keep_dimension, to_geojson, to_shapely
from simulations.site.schema.choices import CLASSES
from simulations.validation.paths import JsonDict

_MAX_CELLS = 4_000_000
_MAX_EDGES = 40_000
_DETAIL = 1 / 8000
"""The tolerance for simplifying polygons, as a share of the map's longer side."""


def simplified_maps(overlaid: OverlayResult) -> Iterator[tuple[ScenarioKey, JsonDict]]:
    """Each scenario with its perimeter and a zone for each class, as GeoJSON in WGS 84."""
    source = overlaid.source

    def in_degrees(shape: Any) -> JsonDict | None:
        converted = shapely.make_valid(
            geo_crs.convert(np.array([shape]), source.crs, geo_crs.WGS84)
        )
        return to_geojson(np.array([keep_dimension(converted, 2)]))[0]

    for scope, zones in overlaid.scopes.items():
        by_class: dict[int, Any] = {}
        if isinstance(source, RasterMap):
            by_class = _raster_zones(source)
        elif zones:
            classes = classify(zones.values, source.limits)
            worse: Any = shapely.Polygon()
            tolerance = _DETAIL * float(
                np.ptp(shapely.get_coordinates(overlaid.perimeter), axis=0).max()
            )
            for index in np.unique(classes[classes >= 0])[::-1].tolist():
                zone = shapely.union_all(
                    shapely.simplify(zones.polygons[classes == index], tolerance)
                )
                by_class[index], worse = zone.difference(worse), zone.union(worse)
        shapes = {
            CLASSES[index]: in_degrees(zone)
            for index, zone in by_class.items()
            if not zone.is_empty
        }
        yield scope, {"perimeter": in_degrees(overlaid.perimeter), "zones": shapes}


def _raster_zones(raster: RasterMap) -> dict[int, Any]:
    """A shape for each class index, coarsened (the worst cell wins) until it is quick to draw."""
    from rasterio import Affine
    from rasterio.features import shapes

    values, factor = raster.values, 1
    places = raster.tiles.places if raster.tiles else np.zeros((1, 2), dtype=int)
    while True:
        if values.size <= _MAX_CELLS:
            classes = classify(values, raster.limits).astype(np.int16)
            if sum(np.count_nonzero(np.diff(classes, axis=axis)) for axis in (0, 1)) <= _MAX_EDGES:
                break
        for _ in range(2):
            halved = values[::2].copy()
            np.fmax(halved[: len(values) // 2], values[1::2], out=halved[: len(values) // 2])
            values = halved.T
        factor *= 2
    patches = [
        patch
        for (row, column), part in zip(
            places * TILE_SIDE, np.split(classes, len(places)), strict=True
        )
        for patch in shapes(
            np.ascontiguousarray(part),
            mask=np.ascontiguousarray(part >= 0),
            transform=Affine(factor, 0, column, 0, factor, row),
        )
    ]
    polygons = to_shapely([shape for shape, _ in patches])
    indices = np.array([value for _, value in patches], dtype=int)
    join = shapely.union_all if raster.tiles else shapely.multipolygons
    return {
        index: raster.from_cells(np.array([join(polygons[indices == index])]))[0]
        for index in np.unique(indices).tolist()
    }
