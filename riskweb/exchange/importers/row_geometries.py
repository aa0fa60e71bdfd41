"""The geometries of a table's rows: a layer's own, well-known text, or x and y."""

import re

import numpy as np
import shapely
from pyproj import CRS

from riskweb.exchange.files.crs_checks import datum_warnings
from riskweb.exchange.tables.columns import Columns
from simulations.arrays import Geometries
from simulations.geo import crs as geo_crs
from simulations.validation.faults import Fault, InvalidInput

_ARCS = re.compile(r"curve|circular|surface", re.IGNORECASE)


def read_geometries(columns: Columns) -> tuple[Geometries | None, str | None]:
    """Each row's geometry, and the CRS that the file names. Either is None if it has none."""
    if columns.table.geometries is not None:
        # A layer's own geometry goes before columns that repeat it.
        for name in ("x", "y", "geometry"):
            columns.explained |= {columns.index.pop(name)} if name in columns.index else set()
        return columns.table.geometries, columns.table.crs
    if not (columns.has("geometry") or columns.has("x") or columns.has("y")):
        return None, None
    texts = columns.texts("geometry")
    header = columns.table.header[columns.index["x"]].casefold() if "x" in columns.index else ""
    is_in_degrees = header.startswith(("lon", "lng"))
    straight = [None if text and _ARCS.search(text) else text for text in texts]
    with np.errstate(all="ignore"):
        parsed = shapely.from_wkt(np.array(straight, dtype=object), on_invalid="ignore")
    geometries = shapely.force_2d(parsed)
    has_text = np.fromiter(map(bool, texts), bool, len(texts))
    x, y = (np.array(columns.numbers(name, None), dtype=float) for name in ("x", "y"))
    has_x, has_y = ~np.isnan(x), ~np.isnan(y)
    for row in np.flatnonzero(
        np.where(has_text, shapely.is_missing(geometries), has_x != has_y)
    ).tolist():
        if has_text[row]:
            code = "not_wkt" if straight[row] else "geometry_has_arcs"
            columns.blame(row, "geometry", Fault(code))
        else:
            columns.blame(row, "y" if has_x[row] else "x", Fault("required"))
    is_point = ~has_text & has_x & has_y
    geometries[is_point] = shapely.points(x[is_point], y[is_point])
    named = {text for text in columns.texts("crs") if text}
    return geometries, named.pop() if len(named) == 1 else "EPSG:4326" if is_in_degrees else None


def reproject_rows(
    columns: Columns, geometries: Geometries, source: CRS, target: CRS
) -> Geometries:
    """The geometries converted to `target`, with a fault on each row that is out of place."""
    centre = geo_crs.median_centre(geometries)
    converted, points = geo_crs.convert(geometries, source, target), geo_crs.centres(geometries)
    columns.notes += datum_warnings(source, target, centre)
    rows = np.flatnonzero(~shapely.is_missing(geometries))
    astray = shapely.is_missing(converted[rows])
    if geo_crs.are_plausible(centre, source)[0]:
        astray |= ~geo_crs.are_plausible(points[rows], source) | ~points[rows].any(axis=1)
    for row in rows[astray].tolist():
        facts = {"sample": geo_crs.sample_text(points[row]), "crs": source.name}
        columns.blame(
            row, "x" if columns.has("x") else "geometry", Fault("coordinates_astray", (), facts)
        )
    if source.is_geographic:
        # Both orders are valid degrees, so only the other rows can show that one is swapped.
        as_given, turned = (np.abs(xy - centre).max(axis=1) for xy in (points, points[:, ::-1]))
        for row in np.flatnonzero((as_given > 3) & (turned < 1)).tolist():
            swapped = Fault("axes_swapped", (), {"sample": geo_crs.sample_text(points[row])})
            columns.blame(row, "x" if columns.has("x") else "geometry", swapped)
    if astray.all():
        raise InvalidInput([])
    return converted
