"""Vector files: GeoPackage and Shapefile through GDAL in a child process, GeoJSON without it."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from riskweb.exchange.files.input_file import MAX_COLUMNS, MAX_ROWS, InputFile
from riskweb.exchange.files.isolation import read_isolated
from riskweb.exchange.files.json_file import read_json
from riskweb.exchange.issues import FileIssue, file_error
from simulations.arrays import Geometries
from simulations.geo.geometry import to_shapely
from simulations.site.schema.geometry import is_geometry
from simulations.validation.faults import InvalidInput


class Layer(NamedTuple):
    """One layer's attribute columns and geometries. `names` lists its GeoPackage's layers."""

    name: str
    names: list[str]
    header: list[str]
    columns: list[list[Any]]
    geometries: Geometries
    crs: str | None


def read_layer(file: InputFile, name: str | None, encoding: str | None) -> Layer:
    """The layer of a vector file. `name` chooses among those of a GeoPackage."""
    kind = file.kind()
    if kind == "geojson":
        file.require_few_rows()
        return _read_geojson(file.content)
    if kind == "shp" and (lacking := [f".{s}" for s in ("shx", "dbf") if s not in file.sidecars]):
        raise file_error("shapefile_incomplete", parts=", ".join(lacking))
    layer = read_isolated(file, kind, sheet=name if kind == "gpkg" else None, encoding=encoding)
    packed, ends = layer["wkb"].tobytes(), [0, *layer["wkb_sizes"].cumsum().tolist()]
    shapes = np.array([packed[start:end] or None for start, end in pairwise(ends)], dtype=object)
    geometries = shapely.from_wkb(shapes, on_invalid="fix")
    names = layer["names"] if kind == "gpkg" else []
    return Layer(
        layer["name"] if names else "",
        names,
        layer["header"],
        layer["columns"],
        geometries,
        layer["crs"],
    )


def _read_geojson(content: bytes) -> Layer:
    """Parses GeoJSON without GDAL, which would fetch a linked CRS from wherever it points."""
    data = read_json(content)[0]
    features = data.get("features", [data] if data.get("type") == "Feature" else None)
    if not isinstance(features, list) or not all(isinstance(f, dict) for f in features):
        raise file_error("file_kind_unknown", kinds="GeoJSON (FeatureCollection)")
    if "geometryType" in data or any("attributes" in feature for feature in features[:1]):
        raise file_error("esri_json")
    if len(features) > MAX_ROWS:
        raise file_error("too_many_rows", limit=MAX_ROWS)
    rows = [
        ({"id": f["id"]} if "id" in f else {})
        | (f["properties"] if isinstance(f.get("properties"), dict) else {})
        for f in features
    ]
    header = list(dict.fromkeys(key for row in rows for key in row))
    if len(header) > MAX_COLUMNS:
        raise file_error("too_many_columns", limit=MAX_COLUMNS)
    shapes = [_without_extra_members(feature.get("geometry")) for feature in features]
    broken = [
        n for n, shape in enumerate(shapes, start=1) if shape is not None and not is_geometry(shape)
    ]
    if broken:
        raise InvalidInput(FileIssue("not_a_geometry", row=number) for number in broken)
    geometries = to_shapely(shapes)
    columns = [[row.get(key) for row in rows] for key in header]
    return Layer("", [], header, columns, geometries, _named_crs(data.get("crs"), geometries))


def _without_extra_members(geometry: Any) -> Any:
    if not isinstance(geometry, dict):
        return geometry
    return {key: geometry[key] for key in ("type", "coordinates", "geometries") if key in geometry}


def _named_crs(member: Any, geometries: Geometries) -> str | None:
    """The CRS that the "crs" member names; with no member, WGS 84 if the coordinates fit it."""
    if member is None:
        return None if (np.abs(shapely.bounds(geometries)) > 360).any() else "EPSG:4326"
    properties = member.get("properties") if isinstance(member, dict) else None
    name = properties.get("name") if isinstance(properties, dict) else None
    return name if isinstance(name, str) else None
